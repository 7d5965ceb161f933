"""The cells of a file, before anything is made of them."""

import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import limits
from ..errors import InputError

# Text, or a number that a workbook holds as a number.
Cell = str | float
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

MOST_CELLS = 60_000_000
MOST_COLUMNS = 16_384
# With room for titles and notes.
MOST_FILLED_ROWS = limits.EVENTS + 1_000
# Empty rows are no data, and so are allowed beyond the limit on rows.
MOST_LINES = 3 * limits.EVENTS
TOO_MANY_ROWS = f"The file has more than {limits.EVENTS:,} rows, which is Tertile's limit."
MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "nat", "null", "none", "-", "--", "–", "—", ".", "?"}
)
_MOST_REMEMBERED = 10_000
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


@dataclass(frozen=True, eq=False)
class Grid:
    """Each distinct cell is held once, so it is trimmed and parsed once. Code 0 is the empty cell.

    Only rows with something in them are here. `rows` are their numbers in the file, and `lengths` their numbers of
    fields, empty ones included.
    """

    codes: NDArray[np.int32]
    cells: NDArray[Any]
    rows: Indices
    lengths: Indices

    @classmethod
    def of(cls, records: Iterable[Sequence[Cell]]) -> "Grid":
        known: dict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
        cells: list[Cell] = []
        flat, rows, lengths = array("i"), array("i"), array("i")
        for row, record in enumerate(records, 1):
            if record.count("") < len(record):
                flat.extend(map(known.__getitem__, record))
                rows.append(row)
                lengths.append(len(record))
                # A dictionary that outgrows the processor's cache slows every look-up; repeats are merged below.
                if len(known) > _MOST_REMEMBERED:
                    cells.extend(map(_trimmed, known))
                    known.clear()
                if len(rows) > MOST_FILLED_ROWS or row > MOST_LINES:
                    raise InputError(TOO_MANY_ROWS)
        sizes = np.array(lengths, dtype=np.intp)
        width = int(sizes.max(initial=1))
        limits.within_limit(width, MOST_COLUMNS, "columns")
        limits.within_limit(width * sizes.size, MOST_CELLS, "cells")
        cells.extend(map(_trimmed, known))
        recode, distinct = pd.factorize(np.array(cells, dtype=object), use_na_sentinel=False)
        codes = np.zeros((sizes.size, width), dtype=np.int32)
        codes[np.arange(width) < sizes[:, None]] = recode[np.array(flat, dtype=np.int32)]
        filled = codes.any(axis=1)
        return cls(codes[filled], distinct, np.array(rows, dtype=np.intp)[filled], sizes[filled])

    def texts(self, index: int) -> list[str]:
        return [spelling(cell) for cell in self.cells[self.codes[index]]]

    def quote(self, index: int) -> str:
        text = ", ".join(filter(None, self.texts(index)))
        return text if len(text) <= 120 else f"{text[:119]}…"


def spelling(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def is_missing(cell: Cell) -> bool:
    """Whether a cell in a column of numbers or dates says that it has no value."""
    return isinstance(cell, str) and cell.lower() in MISSING


def _trimmed(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        cell = _INVISIBLE.sub("", unicodedata.normalize("NFC", cell))
    cell = cell.strip()
    # Exports write ="007" to make a spreadsheet keep the zeros.
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2 else cell
