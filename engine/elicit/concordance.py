"""The Gaussian copula under two marginals: from a concordance to Pearson's correlation, and back to a picture.

Write each quantity as a function of a normal score, with coefficients aₖ and bₖ in the normalised Hermite polynomials.
Then Pearson's correlation is Σ aₖ·bₖ·rᵏ in the copula's parameter r (Mehler's formula).
"""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import polynomial
from scipy import optimize, special

from .. import checks
from ..checks import Floats
from ..distributions import Distribution
from ..errors import IncoherentError, InputError
from ..formatting import family_name, significant
from .dependence import Dependence, stated_correlation

_STEP = 1 / 32
# As far as a normal tail can be stored: the variance of a lognormal comes from scores near 2σ.
_SCORES = np.arange(-37 / _STEP, 37 / _STEP + 1) * _STEP
_ROOT_WEIGHTS = np.exp(-(_SCORES**2) / 4) * math.sqrt(_STEP / math.sqrt(2 * math.pi))
_TERMS = 256
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def concordance(x_distribution: Distribution, y_distribution: Distribution, probability: float) -> Dependence:
    """The dependence when both quantities fall on the same side of their medians with chance `probability`."""
    probability = checks.finite(probability, "the chance of falling on the same side")
    if not 0 <= probability <= 1:
        raise IncoherentError(f"A chance must lie from 0 to 1, but this one is {probability:.10g}.", (0.0, 1.0))
    series = _correlation_series(x_distribution, y_distribution)
    correlation = _pearson(math.sin(math.pi * (probability - 0.5)), series)
    return stated_correlation(x_distribution.moments, y_distribution.moments, correlation)


def reachable_correlations(x_distribution: Distribution, y_distribution: Distribution) -> tuple[float, float]:
    """The lowest and highest Pearson correlation that any joint distribution with these marginals has."""
    series = _correlation_series(x_distribution, y_distribution)
    return _pearson(-1, series), _pearson(1, series)


def gaussian_parameter(x_distribution: Distribution, y_distribution: Distribution, correlation: float) -> float:
    """The correlation of the normal scores that gives quantities with these distributions this Pearson correlation."""
    correlation = checks.between(correlation, "the correlation", -1, 1)
    series = _correlation_series(x_distribution, y_distribution)
    low, high = _pearson(-1, series), _pearson(1, series)
    if not low - 1e-9 <= correlation <= high + 1e-9:
        raise IncoherentError(
            f"Two quantities with these distributions cannot have a correlation of {correlation:.10g}. "
            f"Their shapes allow {significant(low)} to {significant(high)}.",
            (low, high),
        )
    target = min(max(correlation, low), high)
    return optimize.brentq(lambda r: _pearson(r, series) - target, -1, 1) if target else 0.0


def joint_points(
    x_distribution: Distribution, y_distribution: Distribution, correlation: float, size: int = 500
) -> tuple[Floats, Floats]:
    """The x and y of `size` evenly spread points, always the same, from the Gaussian copula with this Pearson value."""
    size = checks.count(checks.positive(size, "the number of points"), "the number of points")
    parameter = gaussian_parameter(x_distribution, y_distribution, correlation)
    steps = np.arange(size) + 0.5
    first, other = special.ndtri(steps / size), special.ndtri(steps * _GOLDEN_RATIO % 1)
    second = parameter * first + math.sqrt(1 - parameter * parameter) * other
    return x_distribution.at_scores(first), y_distribution.at_scores(second)


def _pearson(parameter: float, series: Floats) -> float:
    return max(-1.0, min(1.0, float(polynomial.polyval(parameter, series))))


def _correlation_series(x_distribution: Distribution, y_distribution: Distribution) -> Floats:
    x, y = _standardised(x_distribution), _standardised(y_distribution)
    series = np.zeros(2 * _TERMS + 2)
    series[1:_TERMS] = (_hermite_functions()[1:] @ x) * (_hermite_functions()[1:] @ y)
    # A mixture with distant peaks has a long series. Its values at r = ±1 are plain integrals, so
    # one even and one odd term can stand for all the terms left out, and make both ends exact.
    rest_at_one, rest_at_minus_one = x @ y - series.sum(), x @ y[::-1] - polynomial.polyval(-1, series)
    series[-2:] = (rest_at_one + rest_at_minus_one) / 2, (rest_at_one - rest_at_minus_one) / 2
    return series


@lru_cache(maxsize=128)
def _standardised(distribution: Distribution) -> Floats:
    """The standardised value at each score, times the root of its weight: a vector of length 1."""
    for reach in (9, 37):
        used = np.abs(_SCORES) <= reach
        values = distribution.at_scores(_SCORES[used]) - distribution.quantile(0.5)
        known = np.isfinite(values)
        weighted = np.zeros(_SCORES.size)
        weighted[used] = np.where(known, values, 0) * _ROOT_WEIGHTS[used]
        largest = np.abs(weighted).max()
        if largest == 0:
            break
        if np.abs(weighted[used][known][[0, -1]]).max() < (1e-5 if reach == 9 else 1e-2) * largest:
            weighted /= largest
            weighted -= (weighted @ _ROOT_WEIGHTS) * _ROOT_WEIGHTS
            return weighted / np.linalg.norm(weighted)
    raise InputError(
        f"This {family_name(distribution.family)} distribution is too wide or too narrow for a correlation to be "
        "worked out. Check its parameters."
    )


@cache
def _hermite_functions() -> Floats:
    rows = np.empty((_TERMS, _SCORES.size))
    rows[0], rows[1] = _ROOT_WEIGHTS, _SCORES * _ROOT_WEIGHTS
    for order in range(2, _TERMS):
        rows[order] = (_SCORES * rows[order - 1] - math.sqrt(order - 1) * rows[order - 2]) / math.sqrt(order)
    return rows
