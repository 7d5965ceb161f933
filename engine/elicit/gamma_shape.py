"""The gamma shape that two quantiles fix. Their ratio does not depend on the rate, so neither does the search."""

import math

from scipy import optimize

# For one number at a time, these skip the cost of a NumPy call.
from scipy.special.cython_special import gammaincinv, ndtri

from ..errors import InputError

SMALLEST_SHAPE = 1e-3
LARGEST_SHAPE = 1e15
# Below exp(−40), the first term of the incomplete gamma series is exact in double precision.
_SERIES_BELOW = -40.0
_SECANT_STEPS = 8


def log_quantile(shape: float, level: float) -> float:
    """The logarithm of a quantile of Gamma(shape, 1), even where the quantile itself would underflow."""
    first_term = (math.log(level) + math.lgamma(shape + 1)) / shape
    return first_term if first_term < _SERIES_BELOW else math.log(gammaincinv(shape, level))


def shape_for_ratio(log_ratio: float, low_level: float, high_level: float, subject: str) -> float:
    """The shape whose quantiles at the two levels have the ratio exp(`log_ratio`).

    `subject` names the two values in the plural, for the error raised when no usable shape does.
    """

    def excess(log_shape: float) -> float:
        shape = math.exp(log_shape)
        spread = log_quantile(shape, high_level) - log_quantile(shape, low_level)
        # On these scales the curve is nearly straight, so the search takes few steps.
        return math.log(max(spread, 1e-300)) - target

    target = math.log(max(log_ratio, 1e-200))
    ends = math.log(SMALLEST_SHAPE), math.log(LARGEST_SHAPE)
    # Secant steps from a normal approximation to the logarithm settle every ordinary shape in four or five.
    variance = math.exp(2 * max(target, -16)) / (ndtri(high_level) - ndtri(low_level)) ** 2
    guess, slope = math.log((1 + math.sqrt(1 + 2 * variance)) / (2 * variance)), -0.6
    miss = excess(guess)
    for _ in range(_SECANT_STEPS):
        step = -miss / slope
        guess += step
        if not ends[0] < guess < ends[1]:
            break
        if abs(step) < 1e-9:
            return math.exp(guess)
        last, miss = miss, excess(guess)
        slope = (miss - last) / step
        if slope >= 0:
            break
    try:
        return math.exp(optimize.brentq(excess, *ends, xtol=1e-13))
    except ValueError:
        if excess(ends[0]) < 0:
            raise InputError(
                f"{subject} are too far apart for a gamma: its shape would be below {SMALLEST_SHAPE:g}. "
                "Bring them closer together."
            ) from None
        raise InputError(
            f"{subject} are so close that they leave no uncertainty to describe. Move them further apart."
        ) from None
