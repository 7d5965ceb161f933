"""What each column holds, and its values. Decimal mark and date order are settled on the evidence of the whole file."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .ambiguity import AmbiguityError, clear_winner
from .date_cells import DateCells, dates_from_numbers, is_date_or_time, parse_times
from .grid import Cell, Grid, Indices, Mask, is_missing, spelling
from .headings import names_a_date, names_an_identifier
from .number_cells import is_number, parse_numbers, without_unit
from .stored_table import KIND_NAMES, BadCell, Kind

_SAMPLE_CELLS = 200
# Leading zeros, and more digits than a float holds, would be lost in a number.
_CODE = re.compile(r"0\d+|\d{16,}")
_WHOLE = re.compile(r"-?\d+(\.0)?|\d(\.\d+)?[eE]\+\d+")
_ARGUMENTS = {"number": "decimal", "date": "date_order"}


@dataclass(eq=False)
class Column:
    """The distinct `cells` of a column, with each row's position among them in `codes`.

    `readings` holds their values under each convention that matters: two decimal marks, or the orders of a date.
    """

    name: str
    rows: Indices
    codes: Indices
    cells: list[Cell]
    kind: Kind = "text"
    unit: str = ""
    readings: dict[str, NDArray[Any]] = field(default_factory=dict)
    customary: str | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, name: str, grid: Grid, body: Indices, position: int, as_text: bool) -> "Column":
        codes, distinct = pd.factorize(grid.codes[body, position])
        column = cls(name, grid.rows[body], codes, grid.cells[distinct].tolist())
        if not as_text:
            column._find_kind()
        return column

    @property
    def votes(self) -> Counter[str]:
        """How many cells make sense under one convention alone."""
        if len(self.readings) < 2:
            return Counter()
        (one, first), (other, second) = list(self.readings.items())[:2]
        weights, lost, other_lost = np.bincount(self.codes), pd.isna(first), pd.isna(second)
        return Counter({one: int(weights[other_lost & ~lost].sum()), other: int(weights[lost & ~other_lost].sum())})

    def settle(self, stated: str | None, elsewhere: Counter[str]) -> str | None:
        """The convention to read by, or None if they all agree. The column's own cells count before the others'."""
        if len(self.readings) < 2:
            return None
        if stated is not None:
            return stated
        own = +self.votes
        if winner := clear_winner(own) if own else clear_winner(elsewhere):
            return winner
        if not own and self.customary:
            return self.customary
        if own and self.kind == "date" and not self._differing().any():
            return own.most_common(1)[0][0]
        raise self._question()

    def values(self, convention: str | None) -> tuple[Any, list[BadCell]]:
        """The value in each row, and the cells that have none though they are not empty."""
        if self.kind == "text":
            return pd.array([spelling(cell) or None for cell in self.cells], dtype="str").take(self.codes), []
        distinct = self.readings.get(convention or "", next(iter(self.readings.values())))
        bad = pd.isna(distinct)
        bad[bad] = [not is_missing(self.cells[code]) for code in np.flatnonzero(bad)]
        bad_cells = [
            BadCell(row=row, column=self.name, text=spelling(self.cells[code]), expected=KIND_NAMES[self.kind])
            for row, code in zip(*(part[bad[self.codes]].tolist() for part in (self.rows, self.codes)), strict=True)
        ]
        if self.kind == "number" and names_a_date(self.name):
            dates = dates_from_numbers(distinct)
            if (np.isnat(dates) == np.isnan(distinct)).all():
                self.kind = "date"
                self.notes.append(f"The numbers in column {self.name!r} were read as dates.")
                return dates[self.codes], bad_cells
        return typed_values(distinct, self.kind)[self.codes], bad_cells

    def _find_kind(self) -> None:
        present = np.array([not is_missing(cell) for cell in self.cells])
        places = np.flatnonzero(present)
        if places.size == 0:
            return
        bare, unit = without_unit([self.cells[place] for place in places])
        cells = np.array(self.cells, dtype=object)
        cells[places] = bare
        filled = self.codes[present[self.codes]]
        sample = cells[filled[:: -(-filled.size // _SAMPLE_CELLS)]]
        numbers = sum(not isinstance(cell, str) or is_number(cell) for cell in sample)
        dates = sum(isinstance(cell, str) and is_date_or_time(cell) for cell in sample)
        if 2 * (numbers + dates) < len(sample) + (len(sample) > 2):
            return
        if dates >= numbers:
            self._read_dates()
        elif not self._is_identifier(bare):
            self._read_numbers(cells.tolist())
            self.unit = unit

    def _is_identifier(self, cells: Sequence[Cell]) -> bool:
        texts = [cell for cell in cells if isinstance(cell, str)]
        if names_an_identifier(self.name) and not all(map(_WHOLE.fullmatch, texts)):
            return True
        return any(map(_CODE.fullmatch, texts))

    def _read_numbers(self, cells: list[Cell]) -> None:
        self.kind, self.readings = "number", {".": parse_numbers(cells, ".")}
        marked = [isinstance(cell, str) and ("." in cell or "," in cell) for cell in cells]
        if any(marked):
            self.readings[","] = parse_numbers(cells, ",")
            if np.array_equal(self.readings["."], self.readings[","], equal_nan=True):
                del self.readings[","]

    def _read_dates(self) -> None:
        texts = [spelling(cell) for cell in self.cells]
        found, weights = DateCells.of(texts), np.bincount(self.codes)
        if 2 * weights[found.shaped].sum() < self.codes.size:
            times = parse_times(texts)
            if weights[~np.isnan(times)].sum() > weights[found.shaped].sum():
                self.kind, self.readings = "time", {"": times}
                return
        orders = ("day-first", "month-first", "year-first") if found.unordered.any() else ("",)
        readings = {order: found.dates(order) for order in orders}
        if all(np.isnat(dates).all() for dates in readings.values()):
            return
        self.kind, self.readings = "date", readings
        if found.unordered.any():
            if all(np.isnat(readings[order][found.unordered]).all() for order in orders[:2]):
                self.customary = "year-first"
            elif found.dotted[found.unordered].all() or not (self._differing().any() or +self.votes):
                # No country writes the month first with dots, and 01/01 is the same in either order.
                self.customary = "day-first"
        if found.short_year.any():
            self.notes.append(f"The two-digit years in column {self.name!r} were taken to lie from 1969 to 2068.")
        if found.mixed_zones:
            self.notes.append(f"Column {self.name!r} has times from several zones, so all were changed to UTC.")

    def _differing(self) -> Mask:
        first, second = list(self.readings.values())[:2]
        return (first != second) & pd.notna(first) & pd.notna(second)

    def _question(self) -> AmbiguityError:
        (one, first), (other, second) = list(self.readings.items())[:2]
        differing = self._differing()
        code = int(np.argmax(differing if differing.any() else pd.isna(first) != pd.isna(second)))
        where = f"Row {self.rows[np.argmax(self.codes == code)]}, column {self.name!r} holds {self.cells[code]!r}"
        doubt = "the column is written in both ways" if +self.votes else "the rest of the file does not settle it"
        asked = "Is the decimal mark a point or a comma?" if self.kind == "number" else "Is the day or the month first?"
        question = f"{where}, and {doubt}. {asked}"
        meanings = [_in_words(values[code]) for values in (first, second)]
        return AmbiguityError(question, _ARGUMENTS[self.kind], dict(zip((one, other), meanings, strict=True)))


def typed_values(values: NDArray[Any], kind: Kind) -> NDArray[Any]:
    """Seconds as durations, and numbers as integers where they all are."""
    if kind == "time":
        return np.rint(values * 1e6).astype("timedelta64[us]")
    if kind == "number" and (np.abs(values) <= 2**53).all() and (values == np.floor(values)).all():
        return values.astype(np.int64)
    return values


def _in_words(value: Any) -> str:
    if pd.isna(value):
        return "a bad cell"
    return f"{value.item():%d %B %Y}".lstrip("0") if isinstance(value, np.datetime64) else f"{value:.15g}"
