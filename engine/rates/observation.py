"""When each unit of a log was running, and which of its events count as failures."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import checks
from ..checks import Floats
from ..errors import InputError
from ..formatting import listed, name_rows, significant
from .event_log import Codes, EventLog, Moment, label_key

Span = tuple[Moment | None, Moment | None]

START_SOURCES = {"typed": "the typed start", "row": "the Start row", "zero": "zero", "event": "the first event"}
END_SOURCES = {"typed": "the typed end", "row": "the End row", "event": "the last event"}


@dataclass(frozen=True)
class PlannedStop:
    """A time when `unit`, or every unit if None, was not meant to run. An `end` that is a date includes that day."""

    start: Moment
    end: Moment
    unit: str | None = None


@dataclass(frozen=True)
class Window:
    """When a unit was watched. The sources are keys of `START_SOURCES` and `END_SOURCES`."""

    unit: str
    start: float
    end: float
    start_source: str
    end_source: str

    @property
    def source(self) -> str:
        return f"from {START_SOURCES[self.start_source]} to {END_SOURCES[self.end_source]}"


@dataclass(frozen=True, eq=False)
class Stops:
    """Stretches of time in which a unit was not running."""

    unit_codes: Codes
    starts: Floats
    ends: Floats


@dataclass(frozen=True, eq=False)
class Observation:
    """A log made ready for analysis by `observe`.

    `failures` holds the events that count. `stops` lie inside the windows and do not overlap. `tied_rows` are the
    source rows that repeat an earlier row's unit and time; `left_out` lists the rows that do not count, by reason.
    """

    failures: EventLog
    windows: tuple[Window, ...]
    spans: Floats
    stops: Stops
    tied_rows: Codes
    left_out: Mapping[str, Codes]
    notes: tuple[str, ...]

    def exposures(self, start: float = -math.inf, end: float = math.inf) -> Floats:
        """Each unit's running time between two times."""
        watched, lengths = (
            np.clip(end, lows, highs) - np.clip(start, lows, highs)
            for lows, highs in (self.spans.T, (self.stops.starts, self.stops.ends))
        )
        return np.maximum(watched - np.bincount(self.stops.unit_codes, lengths, len(self.windows)), 0)

    @property
    def stopped(self) -> Floats:
        """Each unit's time lost to repairs and planned stops."""
        return np.diff(self.spans)[:, 0] - self.exposures()

    def ages(self) -> Floats:
        """For each failure, how long its own unit had run by then."""
        log, stops = self.failures, self.stops
        times = np.concatenate([log.times, stops.starts, stops.ends])
        order = np.lexsort((times, np.concatenate([log.unit_codes, stops.unit_codes, stops.unit_codes])))
        down = np.cumsum(np.repeat([0, 1, -1], [len(log), stops.starts.size, stops.ends.size])[order])
        lost = np.zeros(times.size)
        lost[order[1:]] = np.cumsum(down[:-1] * np.diff(times[order]))
        by_unit = np.bincount(stops.unit_codes, stops.ends - stops.starts, len(self.windows))
        by_earlier_units = np.cumsum(by_unit) - by_unit
        return log.times - (self.spans[:, 0] - by_earlier_units)[log.unit_codes] - lost[: len(log)]

    def time_on_test(self, unit_codes: Sequence[int], times: ArrayLike) -> Floats:
        """The running time that these units had built up together by each of `times`."""
        spans, chosen = self.spans[list(unit_codes)], np.isin(self.stops.unit_codes, unit_codes)
        rises = np.concatenate([spans[:, 0], self.stops.ends[chosen]])
        knots = np.concatenate([rises, spans[:, 1], self.stops.starts[chosen]])
        order = np.argsort(knots, kind="stable")
        running = np.cumsum(np.where(order < rises.size, 1, -1))[:-1]
        totals = np.concatenate([[0], np.cumsum(running * np.diff(knots[order]))])
        return np.interp(np.asarray(times, dtype=float), knots[order], totals)


def observe(
    log: EventLog,
    windows: Mapping[str | None, Span] | None = None,
    planned_stops: Iterable[PlannedStop] = (),
    planned_causes: Iterable[str] = (),
    remove_repairs: bool = True,
    merge_ties: bool = False,
    counted: ArrayLike | None = None,
) -> Observation:
    """Work out each unit's window and running time, and the failures within them.

    `windows` gives typed (start, end) by unit, with the key None for every unit; either end may be None. Events with
    one of the `planned_causes` are stops, not failures. `merge_ties` keeps the first of a unit's rows at one time.
    `counted` is a mask over the log's events: the others are no failures, but still show that the unit was being
    watched, and their downtime still comes out.
    """
    if not log.units:
        raise InputError("The log has no events and no Start or End rows.")
    unit_windows = _windows(log, windows or {})
    spans = np.array([(window.start, window.end) for window in unit_windows])
    planned_keys = {label_key(cause) for cause in planned_causes}
    planned = np.array([label_key(cause) in planned_keys for cause in log.causes], dtype=bool)[log.cause_codes]
    down = (log.downtime > 0) & (planned | remove_repairs)
    repairs = Stops(log.unit_codes[down], log.times[down], log.times[down] + log.downtime[down])
    stops = _merged([repairs, *(_planned(log, stop) for stop in planned_stops)], spans)

    wanted = np.ones(len(log), dtype=bool) if counted is None else np.asarray(counted, dtype=bool)
    if wanted.shape != (len(log),):
        raise InputError(f"The filter has {wanted.size:,} entries, but the log has {len(log):,} events.")
    first, last = spans[log.unit_codes].T
    reasons = {
        "filtered out": ~wanted,
        "planned stop": planned,
        "outside the unit's window": (log.times < first) | (log.times > last),
        "the unit's window has no length": first == last,
    }
    keep = np.ones(len(log), dtype=bool)
    left_out = {}
    for reason, applies in reasons.items():
        left_out[reason] = np.sort(log.rows[keep & applies])
        keep &= ~applies
    tied = _tied(log, keep)
    tied_rows = np.sort(log.rows[tied])
    if merge_ties:
        left_out["merged with an earlier row at the same time"] = tied_rows
        keep &= ~tied
    left_out = {reason: rows for reason, rows in left_out.items() if rows.size}

    notes = [*_window_notes(unit_windows), *(f"Not counted ({why}): {_rows(rows)}." for why, rows in left_out.items())]
    if tied_rows.size and not merge_ties:
        notes.append(
            f"Tied with an earlier event on the same unit: {_rows(tied_rows)}. Each counts as a failure; "
            "merge them if they record one stop."
        )
    notes += _downtime_notes(log, stops, remove_repairs)
    return Observation(log.subset(keep), unit_windows, spans, stops, tied_rows, left_out, tuple(notes))


def end_time(log: EventLog, moment: Moment) -> float:
    """The time of an end. Whoever types a last day means to include it."""
    whole_day = isinstance(moment, date) and not isinstance(moment, datetime)
    return log.time_of(moment) + 24 * whole_day


def _windows(log: EventLog, typed: Mapping[str | None, Span]) -> tuple[Window, ...]:
    named = {unit: span for unit, span in typed.items() if unit is not None}
    own = dict(zip(log.unit_codes_of(named), named.values(), strict=True))
    firsts, lasts = np.full((2, len(log.units)), np.nan)
    np.fmin.at(firsts, log.unit_codes, log.times)
    np.fmax.at(lasts, log.unit_codes, log.times)
    windows = []
    for code, unit in enumerate(log.units):
        spans = own.get(code, (None, None)), typed.get(None, (None, None))
        starts = [(log.time_of(start), "typed") for start, _ in spans if start is not None]
        ends = [(end_time(log, end), "typed") for _, end in spans if end is not None]
        starts += [(log.starts[unit], "row")] if unit in log.starts else []
        ends += [(log.ends[unit], "row")] if unit in log.ends else []
        # A meter with a known last reading is taken to have started from zero.
        if log.origin is None and ends and not firsts[code] < 0:
            starts.append((0.0, "zero"))
        start, start_source = starts[0] if starts else (float(firsts[code]), "event")
        end, end_source = ends[0] if ends else (float(lasts[code]), "event")
        if not start <= end:
            if start_source == end_source != "event":
                raise InputError(
                    f"The window of {unit!r} ends ({log.describe_time(end)}) before it starts "
                    f"({log.describe_time(start)}). Give an end after the start."
                )
            # The unit has no events, or its life lies wholly outside a typed limit: it was not watched.
            start = end = next((time for time in (start, end) if math.isfinite(time)), 0.0)
        windows.append(Window(unit, start, end, start_source, end_source))
    return tuple(windows)


def _planned(log: EventLog, stop: PlannedStop) -> Stops:
    start, end = log.time_of(stop.start), end_time(log, stop.end)
    checks.non_negative(end - start, f"the length of the planned stop at {log.describe_time(start)}")
    codes = np.arange(len(log.units)) if stop.unit is None else np.array(log.unit_codes_of([stop.unit]))
    return Stops(codes, np.full(codes.size, start), np.full(codes.size, end))


def _merged(parts: Sequence[Stops], spans: Floats) -> Stops:
    """The union of each unit's stops within its window, so that an overlap is counted once."""
    codes = np.tile(np.concatenate([part.unit_codes for part in parts]), 2)
    times = np.concatenate([*(part.starts for part in parts), *(part.ends for part in parts)])
    times = np.clip(times, *spans[codes].T)
    order = np.lexsort((times, codes))
    opening = order < codes.size // 2
    depth = np.cumsum(np.where(opening, 1, -1))
    first, last = order[opening & (depth == 1)], order[depth == 0]
    return Stops(codes[first], times[first], times[last])


def _tied(log: EventLog, among: NDArray[Any]) -> NDArray[Any]:
    order = np.flatnonzero(among)
    order = order[np.argsort(log.unit_codes[order], kind="stable")]
    tied = np.zeros(len(log), dtype=bool)
    tied[order[1:]] = (np.diff(log.unit_codes[order]) == 0) & (np.diff(log.times[order]) == 0)
    return tied


def _window_notes(windows: Sequence[Window]) -> list[str]:
    sources = Counter(window.source for window in windows)
    if len(sources) == 1:
        notes = [f"{'The' if len(windows) == 1 else 'Each'} unit is watched {windows[0].source}."]
    else:
        notes = [f"Windows run {listed([f'{source} ({units:,})' for source, units in sources.items()])}."]
    if any("event" in (window.start_source, window.end_source) for window in windows):
        notes.append(
            "A window that starts or ends at an event misses the quiet time beyond it, so rates come out high, "
            "markedly so with few events. Type the true window if you know it."
        )
    return notes


def _downtime_notes(log: EventLog, stops: Stops, remove_repairs: bool) -> list[str]:
    notes = []
    if lost := float((stops.ends - stops.starts).sum()):
        whose = f" of all {len(log.units):,} units" * (len(log.units) > 2)
        notes.append(
            f"Stops take {significant(lost)} {log.time_unit} out of the exposure{whose}, overlaps counted once."
        )
    unknown = np.isnan(log.downtime)
    if remove_repairs and unknown.any() and not unknown.all():
        notes.append(f"No downtime is recorded, so none is taken out, for {_rows(np.sort(log.rows[unknown]))}.")
    return notes


def _rows(rows: Codes) -> str:
    return name_rows(rows.tolist())
