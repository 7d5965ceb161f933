"""An event log from a table."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from .. import checks
from ..checks import Floats
from ..errors import InputError
from ..formatting import name_rows
from ..rates.event_log import NOT_STATED, ONLY_UNIT, EventLog, hours_since
from .grid import Mask
from .headings import HOURS_IN, heading_key, time_unit_in
from .mappings import LogMapping
from .selection import Selection
from .stored_table import LeftOut
from .table import Table

_MOST_COMPARED = 2_000
_NO_CAUSE = ("NA", "N/A", "#N/A", "NaN", "null", "-", "?")


@dataclass(frozen=True, eq=False)
class LogRows:
    """The log, and the rows that are not among its events."""

    log: EventLog
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]


def log_from(table: Table, mapping: LogMapping) -> LogRows:
    """The events in order of time. A dated log counts hours from the midnight before its first row."""
    selection = Selection(table, mapping)
    opening, closing = (
        selection.holds(mapping.kind, words, heading_key) if mapping.kind else np.zeros_like(selection.kept)
        for words in (mapping.start_words, mapping.end_words)
    )
    marks = opening | closing
    origin = None
    if mapping.time_is == "gaps":
        # A gap counts from the row before, whether or not a filter keeps that row.
        times = _running_totals(selection, mapping, opening)
        _filter(selection, mapping, marks)
    else:
        _filter(selection, mapping, marks)
        if mapping.time_is == "date":
            times, origin = _dated(selection, mapping)
        else:
            times = selection.amounts(mapping.time)
            selection.leave_out(np.isnan(times), f"nothing in {table.find(mapping.time)!r}")
    downtime = _downtime(selection, mapping, ~marks)
    selection.require_rows()

    units = selection.texts(mapping.unit)
    if mapping.unit is not None:
        selection.note(units == "", f"The unit is {NOT_STATED.lower()} in")
    units[units == ""] = NOT_STATED if mapping.unit else ONLY_UNIT
    starts, ends = (_marks(selection, *found, units, times) for found in ((opening, "Start"), (closing, "End")))
    selection.leave_out(marks, "the start or end of observation, not a failure")
    causes = selection.texts(mapping.cause)
    if mapping.cause is not None:
        unstated = selection.holds(mapping.cause, _NO_CAUSE) | (causes == "")
        selection.note(unstated, f"The cause is {NOT_STATED.lower()} in")
        causes[unstated] = NOT_STATED
    kept = selection.kept
    log = EventLog.of(
        times[kept],
        units[kept].tolist(),
        None if mapping.cause is None else causes[kept].tolist(),
        downtime[kept],
        table.rows[kept],
        starts,
        ends,
        origin,
        mapping.time_unit if origin is None else "hours",
    )
    return LogRows(
        log, tuple(selection.left_out), (*selection.notes, *_lookalikes(log.units), *_lookalikes(log.causes))
    )


def _lookalikes(labels: tuple[str, ...]) -> list[str]:
    """A note if two labels differ only in punctuation or accents, and may be one that was mistyped."""
    seen: dict[str, str] = {}
    for label in labels[:_MOST_COMPARED]:
        if (twin := seen.setdefault(heading_key(label), label)) != label:
            return [f"{twin!r} and {label!r} look alike, but are counted apart."]
    return []


def _filter(selection: Selection, mapping: LogMapping, marks: Mask) -> None:
    """Start and End rows outlive a filter on what describes a failure, since they describe the unit."""
    find = selection.table.find
    of_failures = {find(name) for name in (mapping.kind, mapping.cause, mapping.downtime) if name}
    for rule in mapping.filters:
        exempt = marks
        if marks.any() and find(rule.column) not in of_failures:
            exempt = marks & selection.holds(rule.column, ["", *_NO_CAUSE])
        selection.filter([rule], exempt)


def _dated(selection: Selection, mapping: LogMapping) -> tuple[Floats, datetime]:
    dates = selection.dates(mapping.time)
    selection.leave_out(np.isnat(dates), f"no date in {selection.table.find(mapping.time)!r}")
    if mapping.time_of_day is not None:
        seconds = selection.times_of_day(mapping.time_of_day)
        selection.note(np.isnan(seconds), "The time of day is missing, so the date alone is used, in")
        timed = selection.kept & ~np.isnan(seconds)
        clock = np.rint(np.where(timed, seconds, 0) * 1e6).astype("timedelta64[us]")
        dates = np.where(timed, dates.astype("datetime64[D]") + clock, dates)
    selection.require_rows()
    origin = dates[selection.kept].min().astype("datetime64[D]").astype("datetime64[us]").item()
    return hours_since(origin, dates), origin


def _running_totals(selection: Selection, mapping: LogMapping, opening: Mask) -> Floats:
    gaps = selection.amounts(mapping.time)
    selection.reject(np.isnan(gaps) & ~opening, mapping.time, "a gap, which every later time needs")
    if not selection.kept.all():
        selection.notes.append("The gaps in the rows left out are unknown, so the times after them are too early.")
    units = selection.table.labels(mapping.unit)[0] if mapping.unit else np.zeros(gaps.size)
    return pd.Series(np.where(selection.kept, np.nan_to_num(gaps), 0)).groupby(units).cumsum().to_numpy()


def _downtime(selection: Selection, mapping: LogMapping, failures: Mask) -> Floats:
    """Downtime in the log's own unit."""
    if mapping.downtime is None:
        return np.full(failures.size, np.nan)
    values = selection.amounts(mapping.downtime, failures)
    selection.note(failures & np.isnan(values), "The downtime is not recorded in")
    # A duration such as 1:30 is always hours and minutes.
    unit = "hours" if selection.table.kind(mapping.downtime) == "time" else mapping.downtime_unit
    if unit is None:
        return values
    own = "hours" if mapping.time_is == "date" else time_unit_in([mapping.time_unit])
    if own is None:
        raise InputError(
            f"Downtime in {unit} cannot be set against a log in {mapping.time_unit!r}. "
            "Give the log a unit of time, or give the downtime in the log's own unit."
        )
    with np.errstate(over="ignore"):
        return values * (HOURS_IN[checks.one_of(unit, "the unit of downtime", HOURS_IN)] / HOURS_IN[own])


def _marks(selection: Selection, marked: Mask, word: str, units: np.ndarray, times: Floats) -> dict[str, float]:
    places: dict[str, int] = {}
    for place in np.flatnonzero(marked & selection.kept).tolist():
        first = places.setdefault(units[place], place)
        if times[first] != times[place]:
            rows = name_rows(selection.table.rows[[first, place]].tolist())
            raise InputError(
                f"Unit {units[place]!r} has two {word} times, in {rows}. Keep one, or choose the column of units."
            )
    return {unit: float(times[place]) for unit, place in places.items()}
