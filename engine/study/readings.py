"""A distribution as people read it: curves, table rows and sentences, in the view that they chose."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..checks import Floats
from ..distributions import Distribution, Gamma
from ..formatting import percent, significant
from ..rates.predictive import predict_failures
from ..units import View, say_exposure
from .quantity import Exposure, Quantity

_POINTS = 160
# Past this ratio of the 95th to the 5th percentile, a linear axis shows a spike and nothing else.
_LOG_AXIS_FROM = 150


@dataclass(frozen=True)
class Axis:
    """The stretch of shown values that a chart of densities covers."""

    view: View
    low: float
    high: float
    log: bool


def axis_for(distributions: Sequence[Distribution], view: View) -> Axis:
    ends = np.array([view.span(distribution.interval(0.9)) for distribution in distributions])
    positive = all(distribution.support[0] >= 0 for distribution in distributions)
    log = bool(positive and ends.max() > (_LOG_AXIS_FROM / 10 if view.inverted else _LOG_AXIS_FROM) * ends.min())
    if not log:
        wide = np.array([view.span(distribution.interval(0.99)) for distribution in distributions])
        low, high = max(wide.min(), 2 * ends.min() - ends.max()), min(wide.max(), 2 * ends.max() - ends.min())
        return Axis(view, 0.0 if positive and low < high / 4 else float(low), float(high), log=False)
    # A vague prior can reach hundreds of powers of ten into the tail where nothing is decided.
    low, high = float(ends.min()) / 5, float(ends.max()) * 5
    return (
        Axis(view, low, min(high, low * 1e12), True) if view.inverted else Axis(view, max(low, high / 1e12), high, True)
    )


def density_curve(
    distribution: Distribution, axis: Axis, part: tuple[float, float] | None = None
) -> tuple[Floats, Floats]:
    """Shown values and the density at each, such that equal areas on the chart are equal chances.

    `part` limits the curve to a range of shown values.
    """
    view = axis.view
    low, high = (axis.low, axis.high) if part is None else (max(part[0], axis.low), min(part[1], axis.high))
    spaced = np.geomspace if axis.log else np.linspace
    grid = spaced(low, max(low, high), _POINTS)
    # A narrow posterior beside a wide prior needs points of its own.
    first, last = np.clip(view.span(distribution.interval(0.999)), low, max(low, high))
    shown = np.unique(np.concatenate([grid, spaced(first, last, _POINTS // 2)]))
    with np.errstate(all="ignore"):
        working = view.working(shown)
        density = distribution.pdf(working) * (working / shown if view.inverted else 1 / view.factor)
        density = density * shown if axis.log else density
    drawable = np.isfinite(density)
    return shown[drawable], density[drawable]


def summary_row(distribution: Distribution, view: View, level: float) -> dict[str, float]:
    """The mean, median and interval. The mean of an MTBF can be infinite, so it gets the MTBF at the mean rate."""
    low, high = view.span(distribution.interval(level))
    return {
        "At the mean rate" if view.inverted else "Mean": view.shown(distribution.mean),
        "Median": view.shown(distribution.quantile(0.5)),
        f"{percent(level)} from": low,
        f"{percent(level)} to": high,
    }


def odds(level: float) -> str:
    """A chance in plain words, such as "9 times in 10"."""
    for total in (2, 5, 10, 20, 100):
        if abs(level * total - round(level * total)) < 1e-9:
            times = round(level * total)
            return f"{times} time{'s' * (times != 1)} in {total}"
    return f"with a chance of {percent(level)}"


def horizon_of(quantity: Quantity, distribution: Distribution) -> Exposure:
    """The horizon that the user chose; without one, a round exposure in which a few failures are expected."""
    if quantity.horizon.amount is not None:
        return quantity.horizon
    typical = max(float(distribution.quantile(0.75)), distribution.mean / 100, 1e-300)
    return Exposure(amount=10.0 ** np.ceil(np.log10(2 / typical)), unit=quantity.exposure_unit)


def failures_sentence(quantity: Quantity, distribution: Distribution, level: float) -> str:
    """Such as "2 to 9 failures in 1 year, 9 times in 10; the chance of none is 0.4%"."""
    horizon = horizon_of(quantity, distribution)
    failures = predict_failures(distribution, quantity.working_exposure(horizon) or 0.0)
    low, high = failures.interval(level)
    counts = "no failures" if high == 0 else f"{significant(low)} to {significant(high)} failure{'s' * (high != 1)}"
    return (
        f"{counts} in {quantity.say_exposure(horizon)}, {odds(level)}. "
        f"The chance of none is {percent(failures.chance_of_none, 2)}"
    )


def worth_sentence(quantity: Quantity, gamma: Gamma) -> str:
    exposure = say_exposure(gamma.rate, quantity.exposure_unit or "units")
    return (
        f"This belief is worth as much as seeing {significant(gamma.shape)} failures in {exposure}. "
        "With more exposure than that, the data will outweigh it."
    )


def shown_quantiles(distribution: Distribution, view: View, chances: Sequence[float]) -> list[float]:
    """The shown values with these chances of a shown value below them."""
    return [view.shown(distribution.quantile(view.level(chance))) for chance in chances]
