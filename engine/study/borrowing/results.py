"""A rate's estimates and predictions as tables and curves, for the page and the report."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...checks import Floats
from ...distributions import Distribution
from ...formatting import percent
from ...rates.predictive import predict_failures
from ...rates.single_rate import classical_estimate
from ...units import View
from .. import readings
from ..quantity import Quantity
from ..rows import Row
from .posterior import Case, interval, observed

CLASSICAL = "Classical, n/t"
_MOST_BARS = 60


@dataclass(frozen=True)
class Estimate:
    """As shown. `value` is at the mean rate; the classical estimate has no median, and can be infinite as an MTBF."""

    name: str
    value: float
    median: float | None
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """Estimates of one rate, and the density of each that has one, on a shared axis."""

    axis: readings.Axis
    curves: dict[str, tuple[Floats, Floats]]
    estimates: tuple[Estimate, ...]


@dataclass(frozen=True, eq=False)
class Forecast:
    """`chances[i]` is that of a count from `starts[i]` to `starts[i] + width − 1`; `usual` ends the central range."""

    sentence: str
    horizon: str
    starts: Floats
    width: int
    chances: Floats
    usual: tuple[int, int]
    rows: list[Row]


def comparison(case: Case, level: float) -> Comparison:
    return compared(tuple(case.estimates.items()), case.quantity.view, level, classical(case.quantity, level))


def classical(quantity: Quantity, level: float) -> Estimate | None:
    found = classical_estimate(*observed(quantity), level)
    if found.rate is None:
        return None
    return Estimate(CLASSICAL, quantity.view.shown(found.rate), None, *quantity.view.span((found.low, found.high)))


@lru_cache(maxsize=32)
def compared(
    named: tuple[tuple[str, Distribution], ...], view: View, level: float, raw: Estimate | None = None
) -> Comparison:
    axis = readings.axis_for([distribution for _, distribution in named], view)
    if raw and 0 < raw.value < math.inf:
        axis = replace(axis, low=min(axis.low, raw.value / 1.1), high=max(axis.high, raw.value * 1.1))
    estimates = [
        Estimate(name, view.shown(one.mean), view.shown(one.quantile(0.5)), *view.span(interval(one, level)))
        for name, one in named
    ]
    curves = {name: readings.density_curve(one, axis) for name, one in named}
    return Comparison(axis, curves, (*estimates, *([raw] if raw else [])))


def estimate_rows(estimates: tuple[Estimate, ...], view: View, level: float, heading: str = "Estimate") -> list[Row]:
    return [
        {
            f"{heading} ({view.label})": one.name,
            "At the mean rate" if view.inverted else "Mean": one.value,
            "Median": one.median,
            f"{percent(level)} from": one.low,
            f"{percent(level)} to": one.high,
        }
        for one in estimates
    ]


def data_rows(quantities: tuple[Quantity, ...]) -> list[Row]:
    return [
        {
            "Rate": quantity.name,
            "Failures seen": quantity.failures,
            "Exposure": "" if quantity.exposure.amount is None else quantity.say_exposure(quantity.exposure),
        }
        for quantity in quantities
    ]


@lru_cache(maxsize=16)
def forecast(case: Case, level: float) -> Forecast:
    """The failures to expect over the rate's horizon, or over a round exposure if it has none."""
    quantity, posterior = case.quantity, case.posterior
    horizon = readings.horizon_of(quantity, posterior)
    exposure = quantity.working_exposure(horizon) or 0.0
    rows: list[Row] = []
    for name, distribution in case.estimates.items():
        failures = predict_failures(distribution, exposure)
        low, high = failures.interval(level)
        rows.append(
            {
                "Estimate": name,
                "Expected failures": failures.mean,
                f"{percent(level)} from": low,
                f"{percent(level)} to": high,
                "Chance of none (%)": 100 * failures.chance_of_none,
            }
        )
    failures = predict_failures(posterior, exposure)
    first, last = failures.interval(max(level, 0.995))
    width = (last - first) // _MOST_BARS + 1
    edges = np.arange(first, max(last, first + 3) + width + 1, width, dtype=float)
    return Forecast(
        f"For “{quantity.name}”, expect {readings.failures_sentence(quantity, posterior, level)}.",
        quantity.say_exposure(horizon),
        edges[:-1],
        width,
        np.diff(failures.cdf(edges - 1)),
        failures.interval(level),
        rows,
    )
