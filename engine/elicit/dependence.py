"""The dependence between two quantities, from Revie's four ways of asking about it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .. import checks
from ..distributions import Distribution, Moments
from ..errors import IncoherentError, InputError
from ..formatting import significant
from .percentiles import pearson_tukey, three_percentiles

RELATIONS = ("none", "positive", "negative", "exact")
# An answer on the very edge of the coherent range must not be refused for its last binary digit.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Dependence:
    """Y = slope·X + R, with R uncorrelated with X. `x` and `y` are the moments that the correlation joins."""

    x: Moments
    y: Moments
    correlation: float

    @property
    def covariance(self) -> float:
        return self.correlation * self.x.sd * self.y.sd

    @property
    def slope(self) -> float:
        """How far the expectation of Y moves for each unit that X moves."""
        return self.correlation * self.y.sd / self.x.sd

    @property
    def residual_variance(self) -> float:
        """The variance of Y that would remain if X were known."""
        return self.y.variance * (1 - self.correlation) * (1 + self.correlation)


def direct_calculation(x: Moments, slope: float, given_x: float, y_percentiles: Sequence[float]) -> Dependence:
    """DC: the expectation of Y moves by `slope` for each unit of X, and were X known to be `given_x`,
    the 5th, 50th and 95th percentiles of Y would be `y_percentiles`.

    Every such answer is coherent. The result's `.y` holds the mean and sd that it implies for Y.
    """
    x = _uncertain(x, "X")
    slope = checks.finite(slope, "the slope")
    given_x = checks.finite(given_x, "the supposed value of X")
    given = pearson_tukey(*three_percentiles(y_percentiles))
    y = Moments(given.mean + slope * (x.mean - given_x), math.hypot(slope * x.sd, given.sd))
    return Dependence(x, y, slope * x.sd / y.sd)


def stated_correlation(x: Moments, y: Moments, correlation: float) -> Dependence:
    """C: the expert gives the correlation itself."""
    x, y = _uncertain(x, "X"), _uncertain(y, "Y")
    correlation = checks.finite(correlation, "the correlation")
    if abs(correlation) > 1:
        raise IncoherentError(f"A correlation must lie from -1 to 1, but this one is {correlation:.10g}.", (-1.0, 1.0))
    return Dependence(x, y, correlation)


def adjusted_expectation(x: Moments, y: Moments, observed_y: float, adjusted_mean_x: float) -> Dependence:
    """AE: on learning that Y is `observed_y`, the expert would expect X to be `adjusted_mean_x`."""
    x, y = _uncertain(x, "X"), _uncertain(y, "Y")
    adjusted = checks.finite(adjusted_mean_x, "the new expectation")
    low, high = coherent_expectations(x, y, observed_y)
    slack = _ROUNDING * (high - low) + 4 * math.ulp(x.mean)
    if not low - slack <= adjusted <= high + slack:
        raise IncoherentError(
            f"A new expectation of {adjusted:.10g} is a larger move from {significant(x.mean, 4)} than learning the "
            f"value {observed_y:.10g} could justify, even if the two quantities were exactly related. "
            f"Give a value from {significant(low, 4)} to {significant(high, 4)}, or revisit the earlier answers.",
            (low, high),
        )
    correlation = ((adjusted - x.mean) / x.sd) / ((float(observed_y) - y.mean) / y.sd)
    return Dependence(x, y, max(-1.0, min(1.0, correlation)))


def adjusted_uncertainty(x: Moments, y: Moments, adjusted_percentiles_x: Sequence[float], sign: int = 1) -> Dependence:
    """AU: on learning that Y is as expected, the 5th, 50th and 95th percentiles of X would be these.

    `sign` is 1 if the two tend to be high together, and -1 if one is low when the other is high.
    """
    x, y = _uncertain(x, "X"), _uncertain(y, "Y")
    direction = checks.finite(sign, "the sign")
    if direction not in (1, -1):
        raise InputError(f"The sign must be 1 (they rise together) or -1 (one falls), but is {direction:.10g}.")
    low, median, high = three_percentiles(adjusted_percentiles_x)
    remaining = pearson_tukey(low, median, high).sd / x.sd
    if remaining > 1 + _ROUNDING:
        widths = coherent_widths(x, adjusted_percentiles_x)
        raise IncoherentError(
            f"The new 5th and 95th percentiles are {high - low:.10g} apart, which is more uncertainty than before, and "
            f"learning the other quantity cannot add any. Bring them within {significant(widths[1], 4)} of each other.",
            widths,
        )
    if remaining > 1 - _ROUNDING:
        return Dependence(x, y, 0.0)
    return Dependence(x, y, direction * math.sqrt((1 - remaining) * (1 + remaining)))


def coherent_expectations(x: Moments, y: Moments, observed_y: float) -> tuple[float, float]:
    """The range of coherent AE answers: new expectations of X on learning that Y is `observed_y`."""
    x, y = _uncertain(x, "X"), _uncertain(y, "Y")
    observed = checks.finite(observed_y, "the supposed value")
    if math.isclose(observed, y.mean, rel_tol=1e-15, abs_tol=_ROUNDING * y.sd):
        raise InputError(
            f"The supposed value, {observed:.10g}, is just what was expected, so it could not move an expectation. "
            f"Suppose a more surprising one, such as {significant(y.mean + y.sd, 4)}."
        )
    reach = abs(observed - y.mean) / y.sd * x.sd
    return x.mean - reach, x.mean + reach


def coherent_widths(x: Moments, percentiles: Sequence[float] = (-1, 0, 1)) -> tuple[float, float]:
    """The range of coherent AU answers: distances from the new 5th percentile of X to the new 95th.

    The limit depends on how lopsided the answer is; it is for one shaped like `percentiles`.
    """
    low, median, high = three_percentiles(percentiles)
    return 0.0, (high - low) / pearson_tukey(low, median, high).sd * _uncertain(x, "X").sd


def inconsistency(correlation: float, relation: str) -> str | None:
    """Why a coherent `correlation` contradicts the `relation` that the expert first stated, or None.

    "positive" and "negative" mean partly related; "exact" means that either quantity fixes the other.
    """
    correlation = checks.between(correlation, "the correlation", -1, 1)
    checks.one_of(relation, "the relation", RELATIONS)
    unrelated, exact = abs(correlation) < 1e-9, abs(correlation) > 1 - 1e-9
    found = f"This answer gives a correlation of {significant(correlation)}"
    if relation == "none":
        return None if unrelated else f"{found}, but you said that the two are unrelated, which means 0."
    if relation == "exact":
        return None if exact else f"{found}, but you said that one fixes the other, which means exactly 1 or -1."
    said, wanted = (
        ("they tend to rise together", "between 0 and 1")
        if relation == "positive"
        else ("one tends to fall as the other rises", "between -1 and 0")
    )
    if unrelated:
        return f"This answer makes the two unrelated, but you said that {said}, which means a correlation {wanted}."
    if (correlation > 0) != (relation == "positive"):
        return f"{found}, but you said that {said}, which means one {wanted}."
    if exact:
        return f"{found}, so that one fixes the other. You said they are only partly related, which means one {wanted}."
    return None


def recommend_method(one_drives_other: bool, same_unit: bool) -> str:
    """The method, "dc" or "ae", most likely to give an acceptable answer, going by Revie's trial."""
    return "dc" if one_drives_other or same_unit else "ae"


def _uncertain(quantity: object, name: str) -> Moments:
    if isinstance(quantity, Distribution):
        quantity = quantity.moments
    if not isinstance(quantity, Moments):
        raise InputError(f"{name} must be given as Moments(mean, sd), but is a {type(quantity).__name__}.")
    if quantity.sd == 0:
        raise InputError(f"{name} has a standard deviation of 0. Only an uncertain quantity can have a correlation.")
    return quantity
