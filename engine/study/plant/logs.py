"""A stored log and the user's choices, as an observation and as counts. Every step is cached."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ... import checks, limits
from ...errors import InputError
from ...files.log_rows import LogRows, log_from
from ...files.mappings import LogMapping
from ...files.table import Table
from ...rates import log_counts
from ...rates.event_log import Moment, label_key
from ...rates.log_counts import LogCounts, Selection
from ...rates.observation import Observation, PlannedStop, observe
from ...typed import parse_number
from .model import LogChoices, moment_of

_SELECTING = ("compare", "target", "related", "split", "by", "causes_never_failed", "units_never_failed")

log_rows = lru_cache(maxsize=6)(log_from)


def observation_of(table: Table, mapping: LogMapping, choices: LogChoices) -> Observation:
    """Each unit's window and running time, and the failures that count."""
    return _observed(table, mapping, choices.replace(**{name: getattr(LogChoices(), name) for name in _SELECTING}))


def selections(observation: Observation, choices: LogChoices) -> tuple[Selection, Selection | None]:
    """The target, and what it is compared with."""
    target = log_counts.select_units(observation, choices.target or None)
    if choices.compare == "periods":
        split = _moment(choices.split)
        if split is None:
            split = sum(target.span(observation)) / 2
        later, earlier = log_counts.select_periods(observation, split, choices.target or None)
        return replace(later, name="the later period"), replace(earlier, name="the earlier period")
    if choices.compare == "nothing":
        return target, None
    if not choices.target:
        raise InputError("Choose the target unit: the one whose rate you want to know.")
    if choices.related:
        return target, log_counts.select_units(observation, choices.related)
    others = log_counts.select_others(observation, target)
    if len(others.unit_codes) == 1:
        return target, log_counts.select_units(observation, observation.failures.units[others.unit_codes[0]])
    return target, others


def grouping(choices: LogChoices) -> str:
    """Two different units have only their causes in common."""
    return "cause" if choices.compare == "units" else choices.by


@lru_cache(maxsize=6)
def counts_of(table: Table, mapping: LogMapping, choices: LogChoices) -> LogCounts:
    observation = observation_of(table, mapping, choices)
    target, related = selections(observation, choices)
    return log_counts.count_log(observation, target, related, never_failed(mapping, choices), grouping(choices))


def never_failed(mapping: LogMapping, choices: LogChoices) -> int | tuple[str, ...] | None:
    if grouping(choices) == "unit":
        return choices.units_never_failed
    # With no column of causes, "Any cause" is the whole list.
    return choices.causes_never_failed if mapping.cause else 0


def read_never_failed(entry: str) -> int | tuple[str, ...] | None:
    """A number, or names parted by semicolons or, failing those, by commas. A lone name in digits needs its ";"."""
    if ";" not in entry and re.fullmatch(r"[-+]?[0-9][0-9. ]*|[1-9][0-9]{0,2},[0-9]{3}", entry):
        return checks.count(parse_number(entry), "the number that never failed", limits.POOL_UNITS)
    if entry.casefold() == "none":
        return 0
    return tuple(filter(None, map(str.strip, entry.split(";" if ";" in entry else ",")))) or None


def say_never_failed(stated: int | tuple[str, ...] | None) -> str:
    """What `read_never_failed` would read back."""
    if not isinstance(stated, tuple):
        return "" if stated is None else str(stated)
    return "; ".join(stated) + ";" * (len(stated) == 1)


def first_choices(rows: LogRows) -> LogChoices:
    """Where to start: of two units, the one with the shorter record borrows from the other."""
    log = rows.log
    if len(log.units) == 2:
        shorter = np.bincount(log.unit_codes, minlength=2).argmin()
        return LogChoices(compare="units", target=(log.units[shorter],))
    return LogChoices(by="unit" if len(log.causes) < 2 < len(log.units) else "cause")


@lru_cache(maxsize=4)
def _observed(table: Table, mapping: LogMapping, choices: LogChoices) -> Observation:
    filtered = log_rows(table, mapping).log
    watched = log_rows(table, _without_failure_filters(table, mapping, choices.filtered_rows_show_use)).log
    stops = [
        PlannedStop(moment_of(stop.start), moment_of(stop.end), stop.unit)
        for stop in choices.planned_stops
        if stop.start is not None and stop.end is not None
    ]
    observation = observe(
        watched,
        {window.unit: (_moment(window.start), _moment(window.end)) for window in choices.windows},
        stops,
        choices.planned_causes,
        choices.remove_repairs,
        choices.merge_ties,
        None if watched is filtered else np.isin(watched.rows, filtered.rows),
    )
    # A cause that was filtered out, or is a planned stop, must not enter the pool as one that never failed.
    wanted = {*map(label_key, filtered.causes)} - {*map(label_key, choices.planned_causes)}
    kept = np.array([label_key(cause) in wanted for cause in watched.causes], dtype=bool)
    if kept.all():
        return observation
    if not kept.any():
        raise InputError("Every cause is filtered out or is a planned stop, so no failures are left.")
    failures = observation.failures
    causes = tuple(cause for cause, keep in zip(watched.causes, kept, strict=True) if keep)
    codes = (np.cumsum(kept) - 1)[failures.cause_codes]
    return replace(observation, failures=replace(failures, causes=causes, cause_codes=codes))


def _without_failure_filters(table: Table, mapping: LogMapping, every_other: bool) -> LogMapping:
    """The mapping without the filters that pick failures, which must not shorten the time a unit was watched."""
    of_failures = {table.find(name) for name in (mapping.cause, mapping.kind, mapping.downtime) if name}
    of_exposure = {table.find(name) for name in (mapping.unit, mapping.time) if name}
    remaining = tuple(
        rule
        for rule in mapping.filters
        if table.find(rule.column) in of_exposure or not (every_other or table.find(rule.column) in of_failures)
    )
    return mapping.replace(filters=remaining)


def _moment(when: float | str | None) -> Moment | None:
    return None if when is None else moment_of(when)
