"""What a log says, in sentences and rows, for the pages and the report."""

from functools import lru_cache

import numpy as np

from ...files.stored_table import LeftOut
from ...formatting import percent, significant
from ...rates.event_log import EventLog
from ...rates.log_counts import LogCounts, Pareto, select_units
from ...rates.observation import Observation
from ...rates.trend import TrendCheck, TrendSeries, check_trend
from ...rates.trend_tests import TrendTest
from ..rows import Row
from . import adopting
from .datasets import PlantData

MOST_BARS = 25
_VITAL_SHARE = 0.8
_STATUSES = {"constant": "Looks constant", "doubtful": "Weak evidence of a change", "too few": "Too few to tell"}

pareto = lru_cache(maxsize=8)(LogCounts.pareto)


def contents(log: EventLog) -> str:
    """What a log holds, before anything is chosen."""
    sizes = ((len(log), "event"), (len(log.units), "unit"), (len(log.causes), "cause"))
    events, units, causes = (f"{size:,} {noun}{'s' * (size != 1)}" for size, noun in sizes)
    span = f", from {log.describe_time(log.times[0])} to {log.describe_time(log.times[-1])}" if len(log) else ""
    return f"The log has {events} on {units}{f', with {causes}' * (len(log.causes) > 1)}{span}."


def pool_contents(data: PlantData) -> str:
    size = len(data.pool)
    return f"The pool has {size:,} unit{'s' * (size != 1)}, with {adopting.say_record(data, None)}."


def uncounted(data: PlantData, log: LogCounts) -> list[LeftOut]:
    """Every row of the table that is not among the failures, once, with the reason."""
    later = [(reason, rows) for reason, rows in log.observation.left_out.items() if reason != "filtered out"]
    return [*data.left_out, *(LeftOut(reason=reason, rows=tuple(rows.tolist())) for reason, rows in later)]


def basis(observation: Observation) -> str:
    """Where the windows come from, and how many events are tied."""
    ties = observation.tied_rows.size
    tied = (
        f" In the whole log, {ties:,} event{'s are' if ties > 1 else ' is'} tied with an earlier one on the same unit."
    )
    return observation.notes[0] + tied * bool(ties)


def other_notes(data: PlantData, log: LogCounts) -> list[str]:
    """The notes that neither `basis` nor the warning on the list of causes gives."""
    return [note for note in data.notes if note not in (log.observation.notes[0], data.never_failed_warning)]


def headline(data: PlantData, log: LogCounts) -> str:
    sentence, ranking = f"The log gives {adopting.say_record(data, None)}.", pareto(log, False)
    if data.dataset.log.compare == "periods":
        sentence += f" The later one starts at {log.observation.failures.describe_time(log.target.start)}."
    if len(ranking.labels) < 2 or not ranking.counts.any():
        return sentence
    vital = int(np.searchsorted(ranking.cumulative_shares, _VITAL_SHARE - 1e-12)) + 1
    whose = f" for {log.target.name}" * (log.related is not None)
    worst = f"The worst {log.by}{whose} is {ranking.labels[0]}, with {percent(ranking.shares[0], 2)}"
    if vital == 1:
        return f"{sentence} {worst} of the failures."
    share = percent(ranking.cumulative_shares[vital - 1], 2)
    return f"{sentence} {worst}; the worst {vital:,} of {len(ranking.labels):,} make up {share}."


def count_rows(data: PlantData, most: int | None = None) -> list[Row]:
    """Each row's counts and exposures, those with the most failures of the target first."""
    order = np.argsort(-data.pool.counts[:, 0], kind="stable")[:most].tolist()
    rows: list[Row] = [{data.row_noun.capitalize(): data.labels[row]} for row in order]
    for column, series in enumerate(data.series):
        counts, exposures = data.pool.counts[order, column].tolist(), data.pool.exposures[order, column].tolist()
        failures = series if "failure" in series.casefold() else f"Failures, {series}"
        for row, count, exposure in zip(rows, counts, exposures, strict=True):
            row |= {failures: count, f"{data.exposure_heading}, {series}": exposure}
    return rows


def window_rows(counts: LogCounts, most: int | None = None) -> list[Row]:
    """A row for each unit of the log, with the target's and the related ones first."""
    observation = counts.observation
    chosen = (*counts.target.unit_codes, *(counts.related.unit_codes if counts.related else ()))
    codes = list(dict.fromkeys((*chosen, *range(len(observation.windows)))))[:most]
    log, exposures, stopped = observation.failures, observation.exposures(), observation.stopped
    failures = np.bincount(log.unit_codes, minlength=len(log.units))
    return [
        {
            "Unit": window.unit,
            "Start": log.describe_time(window.start),
            "End": log.describe_time(window.end),
            f"Running ({log.time_unit})": float(exposures[code]),
            f"Stopped ({log.time_unit})": float(stopped[code]),
            "Failures": int(failures[code]),
            "Window runs": window.source,
        }
        for code, window in ((code, observation.windows[code]) for code in codes)
    ]


def pareto_note(ranking: Pareto, noun: str) -> str | None:
    if len(ranking.labels) <= MOST_BARS:
        return None
    return f"The worst {MOST_BARS} of the {len(ranking.labels):,} {noun}s are drawn."


@lru_cache(maxsize=8)
def unit_trend(observation: Observation, unit: str) -> TrendCheck:
    """The check for one unit by itself, over its whole window."""
    return check_trend(observation, select_units(observation, unit))


def series_rows(trend: TrendCheck, unit: str) -> list[Row]:
    return [
        {
            "Failures of": series.name,
            "Failures": series.times.size,
            f"Running time ({unit})": series.exposure,
            "The rate": _STATUSES.get(series.status, series.status.capitalize()),
            "Come in bunches": series.bunched,
        }
        for series in trend.series
    ]


def statistic_rows(trend: TrendCheck) -> list[Row]:
    """A row for each test, with each series' p-value first, since a phone shows only the first columns."""
    rows: list[Row] = []
    for test in max((series.tests for series in trend.series), key=len, default=()):
        found = {
            series.name: next((one for one in series.tests if one.name == test.name), None) for series in trend.series
        }
        row: Row = {"Test": test.name}
        row |= {f"p, {name}": _p_value(one) if one else "" for name, one in found.items()}
        row["A small p points to"] = test.finding
        rows.append(row | {f"Statistic, {name}": one.statistic if one else None for name, one in found.items()})
    return rows


def steady_counts(series: TrendSeries) -> np.ndarray:
    """How many failures a constant rate would have brought by the time of each one."""
    return series.ttt[1] * series.times.size


def _p_value(test: TrendTest) -> str:
    if test.p_value is None:
        return "not run"
    return "<0.0001" if test.p_value < 1e-4 else f"{test.bound}{significant(test.p_value, 2)}"
