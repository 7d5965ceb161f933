"""A distribution of a named family from any quantiles, by least squares on the probabilities."""

import math
import reprlib
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..distributions import FAMILIES, Beta, Distribution, Shifted
from ..errors import InputError
from ..formatting import family_name, listed
from .curves import BetaCurve, Curve, GammaCurve, LognormalCurve, NormalCurve, WeibullCurve

Bounds = tuple[float | None, float | None]

_FROM_A_BOUND: dict[str, type[Curve]] = {"gamma": GammaCurve, "lognormal": LognormalCurve, "weibull": WeibullCurve}
_MOST_ANCHORS = 12
_MOST_SEARCHES = 6


@dataclass(frozen=True, eq=False)
class QuantileFit:
    """A fitted distribution, with the stated `probabilities` below the `values` and those that it `achieved`."""

    distribution: Distribution
    values: Floats
    probabilities: Floats
    achieved: Floats

    @property
    def error(self) -> float:
        """The root mean square of achieved less stated probabilities, which the fit makes as small as it can."""
        return math.sqrt(np.mean((self.achieved - self.probabilities) ** 2))


def fit_quantiles(
    family: str, values: ArrayLike, probabilities: ArrayLike, bounds: Bounds | None = None
) -> QuantileFit:
    """Fit `family` to the judgements "the chance of a value below values[i] is probabilities[i]".

    `bounds` is the quantity's (low, high), with None or infinity for an open end. A gamma, lognormal or Weibull
    starts at the lower bound, or at 0 without one. A beta runs between the bounds, or from 0 to 1 if `bounds` is None.
    """
    family = checks.one_of(family.lower() if isinstance(family, str) else family, "the family", FAMILIES)
    stated = checks.sequence(values, "the values")
    chances = checks.sequence(probabilities, "the probabilities", stated.size)
    low, high = _support(family, bounds)
    order = np.lexsort((chances, stated))
    _check_judgements(stated[order], chances[order])
    _check_within(stated, chances, low, high, family)

    # A judgement at a bound is met by every member of the family.
    inside = order[(stated[order] > low) & (stated[order] < high)]
    with suppress(InputError), np.errstate(all="ignore"):
        curve = _curve(family, stated[inside], chances[inside], low, high)
        distribution = curve.distribution(*least_squares(curve))
        if isinstance(distribution, Beta):
            distribution = replace(distribution, low=low, high=high)
        elif family in _FROM_A_BOUND and low != 0:
            distribution = Shifted(distribution, low)
        achieved = distribution.cdf(stated)
        if not np.isnan(achieved).any():
            return QuantileFit(distribution, *map(read_only, (stated, chances, achieved)))
    raise InputError(
        f"No {family_name(family)} distribution can be fitted to values from {stated.min():.15g} to "
        f"{stated.max():.15g}: they are too close together or too far apart. Check them, or choose another family."
    )


def allowed_families(bounds: Bounds | None = None) -> tuple[str, ...]:
    """The families that put no probability outside `bounds`. The stated values may rule out more."""
    if bounds is None:
        return tuple(FAMILIES)
    low, high = _ends(bounds)
    if math.isfinite(high):
        return ("beta",) if math.isfinite(low) else ()
    return tuple(name for name in FAMILIES if name in _FROM_A_BOUND or (name == "normal" and math.isinf(low)))


def least_squares(curve: Curve) -> Floats:
    """The curve's best parameters. Giving up on one far judgement is often a local best, so try several starts."""
    informative = np.flatnonzero((curve.levels > 0) & (curve.levels < 1))
    anchors = informative[np.unique(np.linspace(0, informative.size - 1, _MOST_ANCHORS).round().astype(int))]
    starts = [
        np.array(start)
        for first, second in combinations(anchors, 2)
        if curve.levels[first] < curve.levels[second] and curve.offsets[first] < curve.offsets[second]
        for start in curve.starts(first, second)
    ]
    starts.sort(key=lambda start: round(float(np.sum(curve.misses(start) ** 2)), 12))
    best, least = None, math.inf
    for start in starts[:_MOST_SEARCHES]:
        point, _, details, *_ = optimize.leastsq(
            curve.misses, start, Dfun=curve.slopes, col_deriv=True, full_output=True, ftol=1e-14, xtol=1e-11, factor=1
        )
        total = float(np.sum(details["fvec"] ** 2))
        # Rounding must not choose between equal fits, or a change of unit would change the answer.
        if total < least * (1 - 1e-9):
            best, least = point, total
        if least < 1e-24:
            break
    if best is None or np.abs(curve.misses(best)).max() > 1:
        raise InputError("The values are too close together or too far apart to fit.")
    return best


def _curve(family: str, values: Floats, levels: Floats, low: float, high: float) -> Curve:
    if family == "normal":
        return NormalCurve(values, levels)
    if family == "beta":
        return BetaCurve(np.log((values - low) / (high - values)), levels)
    return _FROM_A_BOUND[family](np.log(values - low), levels)


def _ends(bounds: Any) -> tuple[float, float]:
    try:
        low, high = bounds
    except (TypeError, ValueError):
        raise InputError(f"The bounds must be a pair, (low, high), but are {reprlib.repr(bounds)}.") from None
    low = -math.inf if low is None else checks.number(low, "the lower bound")
    high = math.inf if high is None else checks.number(high, "the upper bound")
    if high <= low:
        raise InputError(f"The upper bound must be above the lower bound, {low:.10g}, but is {high:.10g}.")
    return low, high


def _support(family: str, bounds: Bounds | None) -> tuple[float, float]:
    if bounds is None:
        bounds = (0, 1) if family == "beta" else (None, None)
    low, high = _ends(bounds)
    allowed = allowed_families((low, high))
    if family not in allowed:
        remedy = f"They allow {listed(allowed, 'or')}." if allowed else "Add a lower bound, and fit a beta."
        raise InputError(
            f"A {family_name(family)} distribution does not suit the bounds {low:.10g} to {high:.10g}. {remedy}"
        )
    return (0.0 if family in _FROM_A_BOUND and math.isinf(low) else low), high


def _check_judgements(values: Floats, chances: Floats) -> None:
    """`values` are in rising order."""
    for chance in chances[(chances < 0) | (chances > 1)][:1]:
        checks.between(chance, "a probability", 0, 1)
    for index in np.flatnonzero((values[1:] == values[:-1]) & (chances[1:] != chances[:-1]))[:1]:
        raise InputError(
            f"The value {values[index]:.10g} is given for two probabilities, {chances[index]:.10g} and "
            f"{chances[index + 1]:.10g}. Give a larger value for the larger probability."
        )
    for index in np.flatnonzero(chances[1:] < chances[:-1])[:1]:
        raise InputError(
            f"The chance of a value below {values[index + 1]:.10g} is given as {chances[index + 1]:.10g}, less than "
            f"the {chances[index]:.10g} given for {values[index]:.10g}. A larger value needs a larger probability."
        )
    informative = np.unique(chances[(chances > 0) & (chances < 1)])
    if informative.size < 2:
        found = f"there is only {informative[0]:.10g}" if informative.size else "there are none"
        raise InputError(
            f"A fit needs two different probabilities above 0 and below 1, and {found}. "
            "Add a value for another, such as the 5th or the 95th percentile."
        )


def _check_within(values: Floats, chances: Floats, low: float, high: float, family: str) -> None:
    for value in values[(values < low) | ((values == low) & (chances > 0))][:1]:
        raise InputError(
            f"The value {value:.10g} is not above {low:.10g}, where this {family_name(family)} distribution starts. "
            "Give a larger value, set a lower bound below it, or fit a normal with no bounds."
        )
    for value in values[(values > high) | ((values == high) & (chances < 1))][:1]:
        raise InputError(
            f"The value {value:.10g} is not below {high:.10g}, where this {family_name(family)} distribution ends. "
            "Give a smaller value, or set an upper bound above it."
        )
