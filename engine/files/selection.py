"""Taking values from a table's columns, while keeping account of every row that is left out."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .. import limits
from ..checks import Floats
from ..errors import InputError
from ..formatting import name_rows
from ..rates.event_log import label_key
from .date_cells import NO_DATE, DateCells, Dates, dates_from_numbers, parse_times
from .grid import Mask, is_missing
from .mappings import RowChoice, RowFilter
from .number_cells import parse_numbers
from .stored_table import BadCell, LeftOut
from .table import Table

_MOST_NAMED_CELLS = 3


class BadCellsError(InputError):
    """Cells that cannot play their column's role. A mapping with `skip_bad_rows` leaves their rows out instead."""

    def __init__(self, message: str, cells: tuple[BadCell, ...] = ()) -> None:
        super().__init__(message)
        self.cells = cells


class Selection:
    """The rows of a table that are still in use. Values are returned for every row; `kept` says which count."""

    def __init__(self, table: Table, choice: RowChoice) -> None:
        self.table = table
        self.kept: Mask = np.ones(len(table.rows), dtype=bool)
        self.left_out: list[LeftOut] = []
        self.notes: list[str] = []
        self._skip_bad_rows = choice.skip_bad_rows

    def leave_out(self, rows: Mask, reason: str) -> None:
        if (rows := rows & self.kept).any():
            self.left_out.append(LeftOut(reason=reason, rows=tuple(self.table.rows[rows].tolist())))
            self.kept = self.kept & ~rows

    def note(self, rows: Mask, sentence: str) -> None:
        """Add `sentence` to the notes if it concerns any row in use. It is completed by the rows' numbers."""
        if (rows := rows & self.kept).any():
            self.notes.append(f"{sentence} {name_rows(self.table.rows[rows].tolist())}.")

    def reject(self, rows: Mask, column: str, expected: str) -> None:
        """Refuse the rows in use whose cell in `column` is not what is `expected`."""
        places, name = np.flatnonzero(rows & self.kept), self.table.find(column)
        if places.size == 0 or self._skip_bad_rows:
            self.leave_out(rows, f"{name!r} is not {expected}")
            return
        codes, labels = self.table.labels(name)
        cells = tuple(
            BadCell(row=int(self.table.rows[place]), column=name, text=labels[codes[place]], expected=expected)
            for place in places[:1000]
        )
        more = f" There are {places.size:,} such rows." if places.size > _MOST_NAMED_CELLS else ""
        named = " ".join(map(str, cells[:_MOST_NAMED_CELLS]))
        raise BadCellsError(f"{named}{more} Correct the file, choose another column, or leave bad rows out.", cells)

    def require_rows(self) -> None:
        if not self.kept.any():
            raise InputError(" ".join(["No rows are left.", *map(str, self.left_out)]))

    def filter(self, filters: Iterable[RowFilter], exempt: Mask | bool = False) -> None:
        for rule in filters:
            if rule.values or rule.low is not None or rule.high is not None:
                failing = self._picked(rule) == rule.exclude
                self.leave_out(failing & ~np.array(exempt), f"by the filter on {self.table.find(rule.column)!r}")

    def holds(self, column: str, values: Iterable[str], key: Callable[[str], str] = label_key) -> Mask:
        codes, labels = self.table.labels(column)
        wanted = {key(value) for value in values}
        return np.array([key(label) in wanted for label in labels], dtype=bool)[codes]

    def texts(self, column: str | None) -> NDArray[Any]:
        """Each row's label in its first spelling. No column gives empty text."""
        if column is None:
            return np.full(self.kept.size, "", dtype=object)
        codes, labels = self.table.labels(column)
        return np.array(labels, dtype=object)[codes]

    def numbers(self, column: str, among: Mask | bool = True) -> Floats:
        """NaN where a cell is empty. Only the rows `among` need make sense."""
        values = self._numbers(column)
        self._reject_unread(np.isnan(values) & among, column, "a number")
        return values

    def amounts(self, column: str, among: Mask | bool = True) -> Floats:
        values = self.numbers(column, among)
        self.reject((values < 0) & among, column, "0 or more")
        return values

    def counts(self, column: str, among: Mask | bool = True) -> Floats:
        values = self.amounts(column, among)
        self.reject((np.floor(values) < values) & among, column, "a whole number")
        self.reject((values > limits.COUNT) & among, column, f"within Tertile's limit of {limits.COUNT:,} for a count")
        return values

    def dates(self, column: str) -> Dates:
        values = self._dates(column)
        self._reject_unread(np.isnat(values), column, "a date")
        return values

    def times_of_day(self, column: str) -> Floats:
        """Seconds since midnight. Numbers are a spreadsheet's fractions of a day, or clock times such as 1730."""
        series, kind = self.table.frame[self.table.find(column)], self.table.kind(column)
        if kind == "date":
            seconds = (series - series.dt.normalize()).dt.total_seconds().to_numpy()
        elif kind == "time":
            seconds = series.dt.total_seconds().to_numpy()
        else:
            numbers = self._numbers(column)
            if (numbers >= 100).any():
                seconds = np.where(numbers % 100 < 60, 3600 * (numbers // 100) + 60 * (numbers % 100), np.nan)
            else:
                seconds = np.rint(np.where((numbers >= 0) & (numbers < 1), numbers, np.nan) * 86_400)
            codes, labels = self.table.labels(column)
            seconds = np.where(np.isnan(numbers), parse_times(labels)[codes], seconds)
        self._reject_unread(~((seconds >= 0) & (seconds <= 86_400)), column, "a time of day")
        return seconds

    def _reject_unread(self, unread: Mask, column: str, expected: str) -> None:
        if (unread & self.kept).any():
            codes, labels = self.table.labels(column)
            self.reject(unread & ~np.array([*map(is_missing, labels)])[codes], column, expected)

    def _numbers(self, column: str) -> Floats:
        series, kind = self.table.frame[self.table.find(column)], self.table.kind(column)
        if kind == "number":
            return series.to_numpy(dtype=float)
        if kind == "time":
            return series.dt.total_seconds().to_numpy() / 3600
        codes, labels = self.table.labels(column)
        marks = self.table.reading.decimal or ".,"
        return _undisputed([parse_numbers(labels, mark) for mark in marks], np.nan)[codes]

    def _dates(self, column: str) -> Dates:
        kind = self.table.kind(column)
        if kind == "date":
            return self.table.frame[self.table.find(column)].to_numpy()
        if kind == "number":
            return dates_from_numbers(self._numbers(column))
        codes, labels = self.table.labels(column)
        stated, found = self.table.reading.date_order, DateCells.of(labels)
        orders = [stated] if stated else ["day-first", "month-first"]
        return _undisputed([found.dates(order) for order in orders], NO_DATE)[codes]

    def _picked(self, rule: RowFilter) -> Mask:
        picked = self.holds(rule.column, rule.values) if rule.values else np.ones_like(self.kept)
        dated = self.table.kind(rule.column) == "date"
        for end, within in ((rule.low, np.greater_equal), (rule.high, np.less_equal)):
            if end is None:
                continue
            try:
                bound = np.datetime64(datetime.fromisoformat(str(end)).replace(tzinfo=None)) if dated else float(end)
            except ValueError:
                wanted = "a date such as 2024-01-31" if dated else "a number"
                raise InputError(f"The filter on {rule.column!r} needs {wanted}, but has {end!r}.") from None
            values: Any = self._dates(rule.column) if dated else self._numbers(rule.column)
            # An end without a time of day takes in the whole of its day.
            picked &= within(values.astype("datetime64[D]") if dated and len(str(end)) <= 10 else values, bound)
        return picked


def _undisputed(readings: Sequence[NDArray[Any]], missing: Any) -> NDArray[Any]:
    """The value of each cell that has just one, whichever way it is read."""
    first, last = readings[0], readings[-1]
    return np.where(pd.isna(first), last, np.where(pd.isna(last) | (first == last), first, missing))
