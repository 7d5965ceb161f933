"""From a log to a pool: a target and a related selection, counted by cause or by unit."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import checks, limits
from ..checks import Floats
from ..errors import InputError
from ..formatting import listed
from .event_log import ONLY_UNIT, Codes, Moment, encode
from .observation import Observation
from .pool_data import Pool

GROUPINGS = ("cause", "unit")


@dataclass(frozen=True)
class Selection:
    """Some units of a log, by their codes, from `start` up to but not including `end`."""

    name: str
    unit_codes: tuple[int, ...]
    start: float = -math.inf
    end: float = math.inf

    def within(self, start: float, end: float) -> "Selection":
        low = max(self.start, start)
        return Selection(self.name, self.unit_codes, low, max(min(self.end, end), low))

    def failures(self, observation: Observation) -> NDArray[Any]:
        """A mask over the observation's failures."""
        log = observation.failures
        return np.isin(log.unit_codes, self.unit_codes) & (log.times >= self.start) & (log.times < self.end)

    def span(self, observation: Observation) -> tuple[float, float]:
        """The first and last time at which any of these units was watched."""
        spans = observation.spans[list(self.unit_codes)].clip(self.start, self.end)
        watched = spans[spans[:, 1] > spans[:, 0]]
        if not watched.size:
            raise InputError(f"There is no exposure for {self.name}. Type a window, or choose another unit or period.")
        return float(watched.min()), float(watched.max())


def select_units(observation: Observation, units: str | Sequence[str] | None = None) -> Selection:
    """One unit, several taken together, or all of them if None."""
    log = observation.failures
    if units is None:
        return Selection(
            _called(log.units[0]) if len(log.units) == 1 else "all units together", tuple(range(len(log.units)))
        )
    codes = tuple(dict.fromkeys(log.unit_codes_of([units] if isinstance(units, str) else units)))
    if not codes:
        raise InputError("Choose at least one unit.")
    names = [_called(log.units[code]) for code in codes]
    return Selection(listed(names) if len(codes) < 4 else f"{len(codes)} units", codes)


def _called(unit: str) -> str:
    """A unit's name as it reads in a sentence, where a bare number would be taken for a count."""
    return "the unit" if unit == ONLY_UNIT else f"unit {unit}" if unit.isdecimal() else unit


def select_others(observation: Observation, target: Selection) -> Selection:
    """Every unit that is not in `target`, taken together."""
    codes = sorted(set(range(len(observation.windows))) - set(target.unit_codes))
    if not codes:
        raise InputError(f"The log has no unit other than {target.name}. Compare two periods instead.")
    return Selection("all the others", tuple(codes))


def select_periods(
    observation: Observation, split: Moment, units: str | Sequence[str] | None = None
) -> tuple[Selection, Selection]:
    """The period from `split` on, which is the natural target, and then the period before it."""
    log, chosen = observation.failures, select_units(observation, units)
    time = inner_time(observation, chosen, split)
    when = log.describe_time(time)
    return (
        Selection(f"{chosen.name} from {when}", chosen.unit_codes, start=time),
        Selection(f"{chosen.name} before {when}", chosen.unit_codes, end=time),
    )


def inner_time(observation: Observation, selection: Selection, split: Moment) -> float:
    """The time of `split`, which must leave some of the selection on each side."""
    log = observation.failures
    time, (first, last) = log.time_of(split), selection.span(observation)
    if not first < time < last:
        raise InputError(
            f"The split must lie between {log.describe_time(first)} and {log.describe_time(last)}, "
            f"but is {log.describe_time(time)}."
        )
    return time


@dataclass(frozen=True, eq=False)
class Pareto:
    """Rows from the most failures to the fewest. `shares` are of all failures; `downtime` is as recorded."""

    labels: tuple[str, ...]
    counts: Codes
    shares: Floats
    cumulative_shares: Floats
    downtime: Floats


@dataclass(frozen=True, eq=False)
class LogCounts:
    """A log as a pool, with one row for each of `labels`: the target's column, then the related one."""

    observation: Observation
    target: Selection
    related: Selection | None
    by: str
    labels: tuple[str, ...]
    pool: Pool
    notes: tuple[str, ...]

    def between(self, start: float, end: float) -> Pool:
        """The same rows for a stretch of time alone. A failure may then stand beside an exposure of 0."""
        selections = [selection.within(start, end) for selection in (self.target, self.related) if selection]
        return _tally(self.observation, selections, self.by, len(self.labels))

    def pareto(self, related: bool = False) -> Pareto:
        """For the target, or for the `related` selection."""
        selection = self.related if related else self.target
        if selection is None:
            raise InputError("There is no related unit or period. Choose one first.")
        counts, log = self.pool.counts[:, int(related)], self.observation.failures
        chosen = selection.failures(self.observation)
        rows = (log.cause_codes if self.by == "cause" else log.unit_codes)[chosen]
        downtime = np.bincount(rows, np.nan_to_num(log.downtime[chosen]), counts.size).astype(float)
        order = np.argsort(-counts, kind="stable")
        ranked, total = counts[order], max(counts.sum(), 1)
        labels = tuple(self.labels[row] for row in order)
        return Pareto(labels, ranked, ranked / total, np.cumsum(ranked) / total, downtime[order])


def count_log(
    observation: Observation,
    target: Selection,
    related: Selection | None = None,
    never_failed: int | Iterable[str] | None = None,
    by: str = "cause",
) -> LogCounts:
    """Counts and exposures with a row for each cause, or with `by="unit"` for each unit.

    `never_failed` names the causes or units that could have failed and are not in the log, or says how many there
    are; they stay as zeros. None means that nobody has said, and brings a warning.
    """
    checks.one_of(by, "the grouping", GROUPINGS)
    log, selections = observation.failures, [target, *([related] if related else [])]
    for selection in selections:
        selection.span(observation)
    if related and set(target.unit_codes) & set(related.unit_codes):
        overlap = target.within(related.start, related.end)
        if overlap.end > overlap.start:
            raise InputError(
                f"The target ({target.name}) and the related selection ({related.name}) overlap, so failures would "
                "count twice. Choose different units or different periods."
            )
    known = log.causes if by == "cause" else log.units
    labels = _with_never_failed(known, never_failed, by)
    limits.within_limit(len(labels), limits.POOL_UNITS, f"{by}s")
    found = _tally(observation, selections, by, len(labels))
    unexposed = found.exposures == 0
    notes = []
    if never_failed is None:
        notes.append(
            f"The list of {by}s comes from the log alone, which cannot show those that never failed. Leaving them out "
            "makes the mean rate too high and the correlation too low. Give their names or number, even if it is 0."
        )
    if by == "unit" and len(labels) > len(known):
        notes.append("Each unit that never failed is given the mean exposure of the others.")
    if lost := int(found.counts[unexposed].sum()):
        notes.append(f"Failures in a period with no running time cannot give a rate, and are left out: {lost:,}.")
    if by == "cause" and any(len(selection.unit_codes) > 1 for selection in selections):
        notes.append("Units taken together are treated as having one rate for each cause.")
    pool = Pool.of(np.where(unexposed, 0, found.counts), found.exposures)
    return LogCounts(observation, target, related, by, labels, pool, tuple(notes))


def _with_never_failed(known: tuple[str, ...], never_failed: int | Iterable[str] | None, by: str) -> tuple[str, ...]:
    if never_failed is None:
        return known
    if isinstance(never_failed, Iterable):
        names = [never_failed] if isinstance(never_failed, str) else never_failed
        return encode([*known, *(name for name in names if str(name).strip())])[1]
    number = checks.count(never_failed, f"the number of {by}s that never failed", limits.POOL_UNITS)
    return (*known, *(f"Never failed {index + 1}" for index in range(number)))


def _tally(observation: Observation, selections: Sequence[Selection], by: str, rows: int) -> Pool:
    log = observation.failures
    counts, exposures = np.zeros((rows, 2), dtype=np.intp), np.zeros((rows, 2))
    for column, selection in enumerate(selections):
        codes = (log.cause_codes if by == "cause" else log.unit_codes)[selection.failures(observation)]
        counts[:, column] = np.bincount(codes, minlength=rows)
        units = list(selection.unit_codes)
        running = observation.exposures(selection.start, selection.end)[units]
        if by == "cause":
            exposures[:, column] = running.sum()
        else:
            exposures[units, column] = running
            exposures[len(log.units) :, column] = running.mean()
    return Pool(counts, exposures)
