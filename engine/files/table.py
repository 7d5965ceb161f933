"""A table that has been read, with everything that was understood, noticed and left out on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..formatting import listed
from ..rates.event_log import label_key
from .columns import typed_values
from .grid import Indices, spelling
from .headings import heading_key
from .stored_table import BadCell, Kind, LeftOut, Reading, StoredColumn, StoredTable

_KINDS: dict[str, Kind] = {"i": "number", "f": "number", "M": "date", "m": "time"}
_SEPARATOR_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` holds the file's number for each row of `frame`, where a bad cell is empty. `units` is by heading."""

    frame: pd.DataFrame
    rows: Indices
    units: Mapping[str, str] = field(default_factory=dict)
    reading: Reading = field(default_factory=Reading)
    left_out: tuple[LeftOut, ...] = ()
    bad_cells: tuple[BadCell, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(self.frame.columns)

    def kind(self, heading: str) -> Kind:
        return _KINDS.get(self.frame[self.find(heading)].dtype.kind, "text")

    def find(self, heading: str) -> str:
        """The table's own spelling of a heading. Case, spacing and punctuation count only to break a tie."""
        if heading in self.frame.columns:
            return heading
        for key in (label_key, heading_key):
            matches = [name for name in self.headings if key(name) == key(heading)]
            if len(matches) == 1:
                return matches[0]
        some = listed([repr(name) for name in self.headings[:20]])
        raise InputError(f"The table has no column {heading!r}. Its columns include {some}.")

    def bad_cells_in(self, heading: str) -> dict[int, BadCell]:
        """The bad cells of a column, by their position in the frame."""
        name = self.find(heading)
        cells = [cell for cell in self.bad_cells if cell.column == name]
        places = np.searchsorted(self.rows, [cell.row for cell in cells]).tolist()
        return {place: cell for place, cell in zip(places, cells, strict=True) if place < len(self.rows)}

    def labels(self, heading: str) -> tuple[Indices, tuple[str, ...]]:
        """Any column as text: a code for each row, and the labels as first spelt.

        Labels that differ only in case or spacing are one. An empty cell has the label "".
        """
        codes, distinct = pd.factorize(self.frame[self.find(heading)], use_na_sentinel=False)
        texts = [_label(value) for value in distinct.tolist()]
        for place, cell in self.bad_cells_in(heading).items():
            codes[place] = len(texts)
            texts.append(cell.text)
        merged, _ = pd.factorize(np.array([label_key(text) for text in texts], dtype=object))
        final, _ = pd.factorize(merged[codes])
        return final, tuple(texts[code] for code in codes[np.unique(final, return_index=True)[1]])

    def preview(self, size: int = 200) -> pd.DataFrame:
        """The first rows as text, indexed by their numbers in the file, with bad cells as they were found."""
        head = Table(self.frame.head(size), self.rows[:size], bad_cells=self.bad_cells)
        texts = {name: [_label(value) for value in head.frame[name].tolist()] for name in self.headings}
        for name in {cell.column for cell in self.bad_cells}:
            for place, cell in head.bad_cells_in(name).items():
                texts[name][place] = cell.text
        return pd.DataFrame(texts, index=pd.Index(head.rows, name="Row"))

    def summary(self) -> str:
        """What was understood, in one sentence."""
        reading, (height, width) = self.reading, self.frame.shape
        separator = _SEPARATOR_NAMES.get(reading.separator or "", repr(reading.separator))
        facts = [
            reading.sheet is not None and f"from sheet {reading.sheet!r}",
            reading.encoding and f"in {reading.encoding}",
            reading.separator and width > 1 and f"separated by {separator}",
            f"with headings in row {reading.header_row}" if reading.header_row else "with no headings",
            reading.units_row and f"units in row {reading.units_row}",
            reading.decimal and f"a decimal {'point' if reading.decimal == '.' else 'comma'}",
            reading.date_order and f"{reading.date_order} dates",
        ]
        size = f"{height:,} row{'s' * (height != 1)} and {width:,} column{'s' * (width != 1)}"
        return f"Read {size}, {', '.join(fact for fact in facts if isinstance(fact, str))}."

    def stored(self) -> StoredTable:
        """The table in the form that a study keeps, from which `restored` gives it back exactly."""
        breaks = np.flatnonzero(np.diff(self.rows) != 1)
        firsts, lasts = np.r_[self.rows[:1], self.rows[breaks + 1]], np.r_[self.rows[breaks], self.rows[-1:]]
        return StoredTable(
            columns=tuple(self._stored_column(name) for name in self.headings),
            row_runs=tuple(zip(firsts.tolist(), lasts.tolist(), strict=True)),
            reading=self.reading,
            left_out=self.left_out,
            bad_cells=self.bad_cells,
            notes=self.notes,
        )

    @classmethod
    def restored(cls, stored: StoredTable) -> "Table":
        runs = [np.arange(first, last + 1) for first, last in stored.row_runs]
        return cls(
            pd.DataFrame({column.name: _restored_values(column) for column in stored.columns}),
            np.concatenate([np.arange(0), *runs]),
            {column.name: column.unit for column in stored.columns if column.unit},
            stored.reading,
            stored.left_out,
            stored.bad_cells,
            stored.notes,
        )

    def _stored_column(self, name: str) -> StoredColumn:
        kind, series = self.kind(name), self.frame[name]
        codes, distinct = pd.factorize(series, use_na_sentinel=False)
        repeats = kind != "number" and 2 * len(distinct) <= len(series)
        source = (distinct if repeats else series).to_numpy()
        if kind == "date":
            values = np.datetime_as_string(source, unit="auto").astype(object)
        else:
            values = (source / np.timedelta64(1, "s") if kind == "time" else source).astype(object)
        values[pd.isna(source)] = None
        return StoredColumn(
            name=name,
            kind=kind,
            unit=self.units.get(name, ""),
            values=tuple(values),
            codes=tuple(codes.tolist()) if repeats else None,
        )


def _restored_values(column: StoredColumn) -> Any:
    if column.kind == "text":
        values: Any = pd.array(column.values, dtype="str")
    else:
        dtype = "datetime64[us]" if column.kind == "date" else "float64"
        values = typed_values(np.array(column.values, dtype=dtype), column.kind)
    return values if column.codes is None else values.take(np.array(column.codes, dtype=np.intp))


def _label(value: Any) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp | pd.Timedelta):
        return str(value).removeprefix("0 days ").removesuffix(" 00:00:00")
    return spelling(value)
