"""Is the rate constant? Plots and tests for a log's target, its related selection, and both together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..checks import Floats
from ..formatting import listed, percent
from . import trend_tests
from .log_counts import Selection
from .observation import Observation
from .trend_tests import TrendTest

_CHANGES = {"rising": "rises", "falling": "falls", "changing": "goes up and down"}
# A share this near an end is at the end, but for rounding.
_EDGE = 1e-11


@dataclass(frozen=True, eq=False)
class TrendSeries:
    """The failures of one selection, or of two together, on a clock that counts running time only.

    `times` are in the log's own time, and `running_times` are the total time on test at each. Plot `cumulative`
    against either, and `ttt` for the TTT plot. `status` is "constant", "rising", "falling", "changing", "doubtful"
    or "too few". `bunched` says that the gaps vary more than a constant rate allows.
    """

    name: str
    times: Floats
    running_times: Floats
    exposure: float
    gaps: Floats
    tests: tuple[TrendTest, ...]
    status: str
    bunched: bool

    @property
    def cumulative(self) -> Floats:
        return np.arange(1.0, self.times.size + 1)

    @property
    def ttt(self) -> tuple[Floats, Floats]:
        """The share of the failures, and the share of the running time. A constant rate follows the diagonal."""
        return self.cumulative / max(self.times.size, 1), self.running_times / (self.exposure or 1)

    def gap_histogram(self) -> tuple[Floats, Floats, Floats]:
        """Bin edges, the gaps in each bin, and the number that a constant rate would put there."""
        bins = int(np.clip(np.sqrt(self.gaps.size), 4, 40))
        top, mean = (self.gaps.max(), self.gaps.mean()) if self.gaps.any() else (1.0, 1.0)
        found, edges = np.histogram(self.gaps, bins, (0, top))
        return edges, found.astype(float), -self.gaps.size * np.diff(np.exp(-edges / mean))


@dataclass(frozen=True, eq=False)
class TrendCheck:
    """`warning` is for every result that rests on this log, and is None when the rate looks constant."""

    series: tuple[TrendSeries, ...]
    verdict: str
    warning: str | None
    notes: tuple[str, ...]


def check_trend(
    observation: Observation, target: Selection, related: Selection | None = None, level: float = 0.05
) -> TrendCheck:
    """Test each selection and both together. `level` is the chance of a false alarm, shared out among them."""
    level = checks.between(level, "the significance level", 0.001, 0.5)
    groups = [[target], [related], [target, related]] if related else [[target]]
    ages = observation.ages()
    series = tuple(_series(observation, ages, group, level, level / len(groups)) for group in groups)
    verdict, warning = _verdict(series)
    notes = [
        f"The Anderson–Darling test decides the verdict, at the {percent(level / len(groups), 2)} level. "
        "A failure at the very start or end of its unit's window is left out of the trend tests."
    ]
    if any(len(one.tests) > len(series[0].tests) for one in series) or len(target.unit_codes) > 1:
        notes.append(
            "Units with different rates and different windows can look like a trend when taken together, "
            "so for several units the deciding test lets each have its own rate."
        )
    if short := [one.name for one in series if any(test.p_value is None for test in one.tests)]:
        notes.append(
            f"Some tests could not be run for {listed(short)}. Trend tests need {trend_tests.LEAST_FOR_TREND} "
            f"failures, and ADF and KPSS need {trend_tests.LEAST_FOR_STATIONARITY} irregular gaps."
        )
    return TrendCheck(series, verdict, warning, tuple(notes))


def _series(
    observation: Observation, ages: Floats, selections: Sequence[Selection], level: float, strict: float
) -> TrendSeries:
    log = observation.failures
    chosen = np.any([selection.failures(observation) for selection in selections], axis=0)
    times, codes = log.times[chosen], log.unit_codes[chosen]
    running, own, totals = np.zeros(times.size), np.zeros(times.size), np.zeros(len(log.units))
    for selection in selections:
        limits = selection.span(observation)
        on_test = observation.time_on_test(selection.unit_codes, [limits[0], *np.clip(times, *limits)])
        running += on_test[1:] - on_test[0]
        members = np.isin(np.arange(totals.size), selection.unit_codes)
        exposures = observation.exposures(selection.start, selection.end) * members
        own += np.clip(ages[chosen] - observation.exposures(end=selection.start)[codes], 0, exposures[codes])
        totals += exposures
    exposure = float(totals.sum())
    own_shares = np.divide(own, totals[codes], out=np.zeros(own.size), where=totals[codes] > 0)
    started = own_shares > _EDGE
    inside = started & (own_shares < 1 - _EDGE)
    shares = np.clip(running[inside] / exposure, _EDGE, 1 - _EDGE) if exposure else running[:0]
    gaps = np.maximum(np.diff(running[started], prepend=0), 0)

    trends = [trend_tests.laplace(shares), trend_tests.military_handbook(shares), trend_tests.anderson_darling(shares)]
    if len({code for selection in selections for code in selection.unit_codes}) > 1:
        trends.append(trend_tests.anderson_darling(own_shares[inside], "Anderson–Darling, each unit at its own rate"))
    exponential = trend_tests.exponential_gaps(gaps)
    return TrendSeries(
        selections[0].name if len(selections) == 1 else "both together",
        times,
        running,
        exposure,
        gaps,
        (*trends, *exponential, *trend_tests.stationary_gaps(gaps)),
        _status(trends[-1], own_shares[inside], level, strict),
        exponential[1].rejects(strict) and bool(gaps.std() > gaps.mean()),
    )


def _status(deciding: TrendTest, shares: Floats, level: float, strict: float) -> str:
    if deciding.p_value is None:
        return "too few"
    direction = trend_tests.laplace(shares)
    if deciding.rejects(strict):
        return "changing" if not direction.rejects(level) else "rising" if shares.mean() > 0.5 else "falling"
    hinted = direction.rejects(strict) or trend_tests.military_handbook(shares).rejects(strict)
    return "doubtful" if hinted or deciding.rejects(level) else "constant"


def _verdict(series: Sequence[TrendSeries]) -> tuple[str, str | None]:
    def named(*statuses: str) -> str:
        return listed([one.name for one in series if one.status in statuses])

    bunching = ""
    if bunched := listed([one.name for one in series if one.bunched]):
        bunching = f" Failures come in bunches for {bunched}, so counts will vary more than the intervals say."
    untested = f" There are too few failures to tell for {named('too few')}." if named("too few") else ""
    if changes := [f"{verb} for {named(status)}" for status, verb in _CHANGES.items() if named(status)]:
        finding = f"The failure rate is not constant: it {'; it '.join(changes)}."
        warning = f"{finding} Results from this log describe its average, and may not hold for the future."
        return f"{finding} Consider using only the recent period.{bunching}{untested}", warning + bunching
    if named("doubtful"):
        finding = f"There is weak evidence that the failure rate changes for {named('doubtful')}."
        return f"{finding} Look at the plots before relying on it.{bunching}{untested}", finding + bunching
    if not named("constant"):
        return f"There are too few failures to tell whether the rate is constant.{bunching}", None
    return f"The failure rate looks constant: there is no sign of a trend.{bunching}{untested}", bunching[1:] or None
