"""Rates as ranks within their marginal distributions.

A rank u = F(x) rounds to 1 long before data stop being plausible, so a rank is always held as its log-odds,
log(u / (1 − u)), and a rate as its logarithm. Both tails then keep full precision.
"""

import math
import reprlib
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from ..checks import Floats
from ..distributions import Gamma, Lognormal, Weibull
from ..errors import InputError
from ..formatting import significant

Marginal = Gamma | Lognormal | Weibull

FARTHEST_RANK = 1e10
# Beyond this log-odds the incomplete gamma functions are close to underflow.
_FAR = 500.0
_FRACTION_TERMS = 20
# Outside these shapes they lose too many digits in the tails to be inverted.
_LEAST_SHAPE, _MOST_SHAPE = 1e-9, 1e7


def checked_marginals(marginals: Any) -> tuple[Marginal, Marginal]:
    try:
        first, second = marginals
    except (TypeError, ValueError):
        raise InputError(f"The marginals must be two distributions, but got {reprlib.repr(marginals)}.") from None
    for marginal in (first, second):
        if not isinstance(marginal, Marginal):
            raise InputError(
                f"A copula joins gamma, lognormal or Weibull distributions, but got {reprlib.repr(marginal)}."
            )
    return first, second


def softplus(x: Floats) -> Floats:
    """log(1 + eˣ). Of minus a log-odds, it is −log u."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def log_softplus(x: Floats) -> Floats:
    return np.where(x < -36, x, np.log(softplus(np.maximum(x, -36))))


def log_expm1(log_x: Floats) -> Floats:
    """log(eˣ − 1), given log x: the inverse of `log_softplus`."""
    x = np.exp(np.clip(log_x, -36, 700))
    return np.where(log_x < -36, log_x, x + np.log(-np.expm1(-x)))


def log_rank_density(rank: Floats) -> Floats:
    """The log density of the log-odds of a uniform rank."""
    size = np.abs(rank)
    return -size - 2 * np.log1p(np.exp(-size))


def normal_score(rank: Floats) -> Floats:
    return np.copysign(special.ndtri_exp(-softplus(np.abs(rank))), rank)


def rank_of_score(score: Floats) -> Floats:
    return special.log_ndtr(score) - special.log_ndtr(-score)


def log_rate_at(marginal: Marginal, rank: Floats) -> Floats:
    """The logarithm of the rate whose rank has these log-odds."""
    if isinstance(marginal, Lognormal):
        return marginal.mu + marginal.sigma * normal_score(rank)
    if isinstance(marginal, Weibull):
        return math.log(marginal.scale) + log_softplus(rank) / marginal.shape
    return _gamma_inverse(_shape(marginal))(np.arcsinh(rank)) - math.log(marginal.rate)


def rank_at(marginal: Marginal, log_rate: Floats) -> Floats:
    """The log-odds of a rate's rank, no farther out than `FARTHEST_RANK`."""
    if isinstance(marginal, Lognormal):
        rank = rank_of_score((log_rate - marginal.mu) / marginal.sigma)
    elif isinstance(marginal, Weibull):
        rank = log_expm1(marginal.shape * (log_rate - math.log(marginal.scale)))
    else:
        rank = _gamma_rank(_shape(marginal), log_rate + math.log(marginal.rate))
    return np.clip(rank, -FARTHEST_RANK, FARTHEST_RANK)


def rank_holding_square(marginal: Marginal, share_left: float) -> float:
    """The log-odds above which lies only `share_left` of the mean squared rate."""
    scores = np.linspace(-8, 36, 441)
    ranks = rank_of_score(scores)
    shares = special.softmax(2 * log_rate_at(marginal, ranks) - scores**2 / 2)
    return float(ranks[np.cumsum(shares[::-1])[::-1] > share_left][-1])


def log_poisson(count: Any, exposure: Any, log_rate: Floats) -> Floats:
    """The log chance of a count. It stays finite, so that differences of it are defined."""
    exposed = np.asarray(exposure) > 0
    log_mean = log_rate + np.log(np.where(exposed, exposure, 1))
    return count * log_mean - exposed * np.exp(np.minimum(log_mean, 200)) - special.gammaln(count + 1)


def _shape(gamma: Gamma) -> float:
    if not _LEAST_SHAPE <= gamma.shape <= _MOST_SHAPE:
        raise InputError(
            f"A copula needs gamma shapes from {significant(_LEAST_SHAPE)} to {significant(_MOST_SHAPE)}, but one is "
            f"{gamma.shape:.10g}. Use the bivariate gamma, or a prior with a more usual spread."
        )
    return gamma.shape


def _gamma_rank(shape: float, log_x: Floats) -> Floats:
    flat = np.minimum(np.ravel(log_x), 200)
    x = np.exp(flat)
    kernel = shape * flat - x - math.lgamma(shape)
    with np.errstate(divide="ignore"):
        below, above = np.log(special.gammainc(shape, x)), np.log(special.gammaincc(shape, x))
    low, high = (below < -_FAR) | (flat < -_FAR), (above < -_FAR) & (x > shape)
    if low.any():
        below[low] = kernel[low] - np.log(_lower_fraction(shape, x[low]))
        above[low] = np.log(-np.expm1(below[low]))
    if high.any():
        above[high] = kernel[high] - np.log(_upper_fraction(shape, x[high]))
    return (below - above).reshape(np.shape(log_x))


def _lower_fraction(shape: float, x: Floats) -> Floats:
    """xᵃ·e⁻ˣ / γ(a, x) as a continued fraction (DLMF §8.9), which converges at once this far out."""
    value = np.full_like(x, shape + 2 * _FRACTION_TERMS)
    for k in range(_FRACTION_TERMS, 0, -1):
        value = shape + 2 * k - 2 - (shape + k - 1) * x / (shape + 2 * k - 1 + k * x / value)
    return value


def _upper_fraction(shape: float, x: Floats) -> Floats:
    """xᵃ·e⁻ˣ / Γ(a, x), by Legendre's continued fraction."""
    value = x + 2 * _FRACTION_TERMS + 1 - shape
    for k in range(_FRACTION_TERMS, 0, -1):
        value = x + 2 * k - 1 - shape - k * (k - shape) / value
    return value


@lru_cache(maxsize=64)
def _gamma_inverse(shape: float) -> Callable[[Floats], Floats]:
    """A spline from arcsinh(log-odds) to log x. It is far quicker than inverting, and reaches where that cannot."""
    from scipy.interpolate import CubicSpline

    ranks = np.sinh(np.linspace(-1, 1, 1200) * math.asinh(_FAR))
    lower, upper = ranks[ranks < 0], ranks[ranks > 0]
    x = np.concatenate(
        [special.gammaincinv(shape, special.expit(lower)), special.gammainccinv(shape, special.expit(-upper))]
    )
    near_zero = (math.lgamma(shape + 1) - softplus(-ranks)) / shape
    middle = np.where(near_zero < -40, near_zero, np.log(np.maximum(x, 1e-300)))
    centre = math.log(shape)
    left = centre - np.geomspace(centre - middle[0], 50 + 2 * FARTHEST_RANK / shape, 1200)[:0:-1]
    right = centre + np.geomspace(middle[-1] - centre, 26 + max(-centre, 0), 500)[1:]
    log_x = np.concatenate([left, middle, right])
    return CubicSpline(np.arcsinh(_gamma_rank(shape, log_x)), log_x)
