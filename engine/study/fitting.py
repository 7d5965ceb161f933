"""One answer about one quantity, as a distribution in the quantity's working units.

Answers are checked in the unit that they were given in, so that a message quotes the number as it was typed.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from .. import checks, limits
from ..distributions import FAMILIES, Beta, Distribution, Gamma, Lognormal, Moments, Normal, Shifted, Weibull
from ..elicit.geometric import GeometricPool
from ..elicit.mixture import Mixture
from ..elicit.percentiles import pearson_tukey, rising
from ..elicit.quantile_fit import allowed_families, fit_quantiles
from ..elicit.tertiles import fit_tertiles
from ..elicit.typed_prior import from_error_factor
from ..errors import InputError
from ..formatting import family_name, percent, significant
from ..typed import as_typed
from ..units import View
from .answers import PARAMETERS, AdjustedUncertainty, DirectCalculation, Percentiles, Tertiles, TypedPrior
from .quantity import Quantity

_PERCENTILES = {"p05": "the 5th percentile", "p50": "the 50th percentile", "p95": "the 95th percentile"}
_TERTILES = {"lower": "the lower tertile", "median": "the median", "upper": "the upper tertile"}
_SUPPORT = {
    "gamma": "it has no upper bound",
    "lognormal": "it has no upper bound",
    "weibull": "it has no upper bound",
    "normal": "it has no bounds",
    "beta": "it needs a lower and an upper bound",
}


@dataclass(frozen=True)
class Fit:
    """A fitted distribution. `values` are as stated, with the stated and achieved chances of a value below each."""

    distribution: Distribution
    values: tuple[float, ...]
    stated: tuple[float, ...]
    achieved: tuple[float, ...]

    @property
    def largest_miss(self) -> float:
        return max(abs(stated - achieved) for stated, achieved in zip(self.stated, self.achieved, strict=True))


def check_within_bounds(quantity: Quantity, view: View, value: float, name: str) -> None:
    low, high = view.span(quantity.bounds)
    if not low < value < high:
        limits = [
            f"{word} {significant(end, 6)}" for word, end in (("above", low), ("below", high)) if math.isfinite(end)
        ]
        raise InputError(
            f"{name[0].upper()}{name[1:]} is {as_typed(value)}, which is not within the bounds of “{quantity.name}”. "
            f"Give a value {' and '.join(limits)}."
        )


def check_so_far(
    quantity: Quantity, view: View, answer: Percentiles | Tertiles | DirectCalculation | AdjustedUncertainty
) -> list[float]:
    """The values given so far, lowest first. Raises if they are out of bounds or out of order."""
    names = _TERTILES if isinstance(answer, Tertiles) else _PERCENTILES
    given = {name: value for field, name in names.items() if (value := getattr(answer, field)) is not None}
    for name, value in given.items():
        check_within_bounds(quantity, view, value, name)
    return rising(list(given.values()), list(given))


def percentile_moments(quantity: Quantity, answer: Percentiles, view: View | None = None) -> Moments:
    """Pearson–Tukey moments in working units, or in `view`. An MTBF's quantiles invert first; its moments would not."""
    given_in = quantity.view_in(answer.unit)
    values = [given_in.working(value) for value in _all_three(quantity, answer)]
    return pearson_tukey(*sorted(values if view is None else map(view.shown, values)))


@lru_cache(maxsize=2 * limits.LINKED_QUANTITIES)
def fit_percentiles(quantity: Quantity, answer: Percentiles, family: str) -> Fit:
    view = quantity.view_in(answer.unit)
    points = sorted(
        [*zip((0.05, 0.5, 0.95), _all_three(quantity, answer), strict=True)]
        + [(point.probability, point.value) for point in answer.extra]
    )
    for probability, value in points:
        if not 0 < probability < 1:
            raise InputError(f"An extra quantile has the chance {percent(probability)}. Give one between 0% and 100%.")
        check_within_bounds(quantity, view, value, f"the {percent(probability)} quantile")
    for (probability, low), (next_probability, high) in pairwise(points):
        if probability == next_probability:
            raise InputError(
                f"The {percent(probability)} quantile is given twice, as {low:g} and {high:g}. Remove one."
            )
    chances, values = zip(*points, strict=True)
    rising(values, [f"the {percent(chance)} quantile" for chance in chances])
    return fit_stated(quantity, view, family, values, chances)


def fit_stated(quantity: Quantity, view: View, family: str, values: Sequence[float], chances: Sequence[float]) -> Fit:
    """Fit `family` to the chances of a value below each of `values`, both as stated in `view`."""
    if family not in allowed_families(quantity.bounds):
        raise InputError(
            f"A {family_name(family)} distribution does not suit the bounds of “{quantity.name}”: {_SUPPORT[family]}."
        )
    working = [view.working(value) for value in values]
    fitted = fit_quantiles(family, working, [view.level(chance) for chance in chances], quantity.bounds)
    return _beside_stated(fitted.distribution, view, values, chances)


def percentile_fits(quantity: Quantity, answer: Percentiles) -> tuple[dict[str, Fit], dict[str, str]]:
    """Every family's fit, and for each family without one the reason. Raises if no family has one."""
    return every_family(quantity, lambda family: fit_percentiles(quantity, answer, family))


def closest(fits: dict[str, Fit]) -> str:
    return min(fits, key=lambda family: fits[family].largest_miss)


def every_family(quantity: Quantity, fit: Callable[[str], Fit]) -> tuple[dict[str, Fit], dict[str, str]]:
    allowed = allowed_families(quantity.bounds)
    if not allowed:
        raise InputError(f"“{quantity.name}” has an upper bound but no lower one. Give it both, or neither.")
    fits, reasons = {}, {}
    for family in FAMILIES:
        try:
            fits[family] = fit(family)
        except InputError as error:
            reasons[family] = str(error) if family in allowed else _SUPPORT[family]
    if not fits:
        raise InputError(reasons[allowed[0]])
    return fits, reasons


def fit_thirds(quantity: Quantity, answer: Tertiles, levels: tuple[float, float]) -> Fit:
    view = quantity.view_in(answer.unit)
    values = _all_three(quantity, answer)
    lower, median, upper = sorted(view.working(value) for value in values)
    return _beside_stated(fit_tertiles(lower, median, upper, levels), view, values, (levels[0], 0.5, levels[1]))


def typed_distribution(quantity: Quantity, answer: TypedPrior) -> Distribution:
    view = quantity.view_in(answer.unit)
    if view.inverted:
        raise InputError("A typed prior describes the rate, not the MTBF. State it per unit of exposure.")
    first, second = (checks.finite(getattr(answer, name), f"the {name.replace('_', ' ')}") for name in answer.needed)
    if answer.by == "error_factor":
        check_within_bounds(quantity, view, first, "the mean")
        return rescaled(from_error_factor(answer.family, first, second), 1 / view.factor)
    if answer.family == "beta":
        if not all(map(math.isfinite, quantity.bounds)):
            raise InputError(f"A beta needs a lower and an upper bound. Give “{quantity.name}” both.")
        return Beta(first, second, *quantity.bounds)
    parameters = dict(zip(PARAMETERS[answer.family], (first, second), strict=True))
    return rescaled(FAMILIES[answer.family](**parameters), 1 / view.factor)


def rescaled(distribution: Distribution, factor: float) -> Distribution:
    """The distribution of `factor` times the value."""
    match distribution:
        case Gamma(shape, rate):
            return Gamma(shape, rate / factor)
        case Lognormal(mu, sigma):
            return Lognormal(mu + math.log(factor), sigma)
        case Normal(mu, sigma):
            return Normal(mu * factor, sigma * factor)
        case Weibull(shape, scale):
            return Weibull(shape, scale * factor)
        case Beta(a, b, low, high):
            return Beta(a, b, low * factor, high * factor)
        case Shifted(base, shift):
            return Shifted(rescaled(base, factor), shift * factor)
        case Mixture(components) | GeometricPool(components):
            return replace(distribution, components=tuple(rescaled(part, factor) for part in components))
    raise TypeError(f"cannot rescale {distribution!r}")


def chance_outside_bounds(quantity: Quantity, distribution: Distribution) -> float:
    low, high = quantity.bounds
    return distribution.cdf(low) + distribution.sf(high)


def _all_three(quantity: Quantity, answer: Percentiles | Tertiles) -> list[float]:
    for field, name in (_TERTILES if isinstance(answer, Tertiles) else _PERCENTILES).items():
        if getattr(answer, field) is None:
            raise InputError(f"For “{quantity.name}”, {name} is missing.")
    return check_so_far(quantity, quantity.view_in(answer.unit), answer)


def _beside_stated(distribution: Distribution, view: View, values: Sequence[float], chances: Sequence[float]) -> Fit:
    achieved = tuple(view.level(distribution.cdf(view.working(value))) for value in values)
    return Fit(distribution, tuple(values), tuple(chances), achieved)
