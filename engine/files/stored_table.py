"""A table that has been read, in the form that a study keeps. This module loads neither NumPy nor pandas."""

from datetime import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from .. import limits
from ..formatting import name_rows
from ..records import Record

Kind = Literal["number", "date", "time", "text"]
DecimalMark = Literal[".", ","]
DateOrder = Literal["day-first", "month-first", "year-first"]

KIND_NAMES = {"number": "a number", "date": "a date", "time": "a time"}


class Reading(Record):
    """What was understood about a file. What does not apply to it is None, and `header_row` is 0 if it has none."""

    name: str = ""
    encoding: str | None = None
    encoding_guessed: bool = False
    separator: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    header_row: int = 0
    units_row: int | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None


class LeftOut(Record):
    """Rows that are not used, numbered as a spreadsheet shows the file. `text` quotes a single row."""

    reason: str
    rows: tuple[int, ...]
    text: str = ""

    def __str__(self) -> str:
        quoted = f" ({self.text})" if self.text else ""
        return f"Left out {name_rows(self.rows)}: {self.reason}{quoted}."


class BadCell(Record):
    """A cell that does not hold what the rest of its column does."""

    row: int
    column: str
    text: str
    expected: str

    def __str__(self) -> str:
        return f"Row {self.row}, column {self.column!r} holds {self.text[:60]!r}, which is not {self.expected}."


class StoredColumn(Record):
    """Dates are ISO text, times are seconds, and an empty cell is None.

    A column that repeats itself holds each value once, and `codes` gives each row's position among them.
    """

    name: str
    kind: Kind
    unit: str = ""
    values: tuple[int | float | str | None, ...]
    codes: tuple[int, ...] | None = None

    def __len__(self) -> int:
        return len(self.values if self.codes is None else self.codes)

    @model_validator(mode="after")
    def _values_suit_the_kind(self) -> Self:
        for value in self.values:
            if value is not None and not _suits(value, self.kind):
                raise ValueError(f"The {self.kind} column {self.name!r} cannot hold {value!r}.")
        if self.codes and not 0 <= min(self.codes) <= max(self.codes) < len(self.values):
            raise ValueError(f"The codes of column {self.name!r} point outside its values.")
        return self


class StoredTable(Record):
    """Made by `Table.stored()`, and undone by `Table.restored`. `row_runs` are the source rows, as (first, last)."""

    columns: tuple[StoredColumn, ...] = Field(min_length=1)
    row_runs: tuple[tuple[int, int], ...]
    reading: Reading = Reading()
    left_out: tuple[LeftOut, ...] = ()
    bad_cells: tuple[BadCell, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def row_count(self) -> int:
        return sum(last - first + 1 for first, last in self.row_runs)

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @model_validator(mode="after")
    def _is_rectangular(self) -> Self:
        previous = 0
        for first, last in self.row_runs:
            if not previous < first <= last < 2**31:
                raise ValueError(f"The source rows must rise from 1, but rows {first} to {last} follow {previous}.")
            previous = last
        size = self.row_count
        limits.within_limit(size, limits.EVENTS, "rows")
        if len(set(self.headings)) < len(self.columns):
            raise ValueError("Two columns have the same name.")
        for column in self.columns:
            if len(column) != size:
                raise ValueError(f"Column {column.name!r} has {len(column):,} values for {size:,} rows.")
        return self


def _suits(value: float | str, kind: Kind) -> bool:
    if not isinstance(value, str):
        return (kind == "number" and (isinstance(value, float) or abs(value) <= 2**53)) or (
            kind == "time" and abs(value) < 1e12
        )
    if kind != "date":
        return kind == "text"
    try:
        return value[4:8:3] == "--" and datetime.fromisoformat(value).tzinfo is None
    except ValueError:
        return False
