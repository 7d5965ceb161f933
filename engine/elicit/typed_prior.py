"""Priors typed from a handbook, and the gamma that stands in for a prior of another family."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from .. import checks
from ..checks import Floats
from ..distributions import Distribution, Gamma, Lognormal
from ..errors import InputError
from ..formatting import percent
from .curves import GammaCurve
from .gamma_shape import shape_for_ratio
from .quantile_fit import least_squares

MOST_NEGATIVE_MASS = 0.1
_LEVELS = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True)
class NearestGamma:
    """`gap` is the most by which `gamma` and the original differ on the chance of a value below any point."""

    gamma: Gamma
    gap: float


def from_error_factor(family: str, mean: float, error_factor: float) -> Gamma | Lognormal:
    """The gamma or lognormal with this mean whose 95th percentile is `error_factor` times its median."""
    checks.one_of(family, "the family", ("gamma", "lognormal"))
    mean = checks.positive(mean, "the mean")
    factor = checks.finite(error_factor, "the error factor")
    if factor <= 1:
        raise InputError(
            f"The error factor must be above 1, but is {factor:.10g}. It is the 95th percentile divided by the median."
        )
    if family == "lognormal":
        sigma = math.log(factor) / special.ndtri(0.95)
        return Lognormal(math.log(mean) - sigma * sigma / 2, sigma)
    subject = f"With an error factor of {factor:.15g}, the median and the 95th percentile"
    shape = shape_for_ratio(math.log(factor), 0.5, 0.95, subject)
    return Gamma(shape, shape / mean)


def gamma_from_moments(mean: float, sd: float) -> Gamma:
    """The gamma with this mean and standard deviation."""
    mean, sd = checks.positive(mean, "a gamma's mean"), checks.positive(sd, "a gamma's standard deviation")
    ratio = mean / sd
    return Gamma(ratio * ratio, ratio / sd)


def nearest_gamma(distribution: Distribution) -> NearestGamma:
    """The gamma that makes the largest difference between the two CDFs as small as it can be.

    This keeps probabilities, not moments: the mean of a long-tailed prior can move a good deal.
    """
    if isinstance(distribution, Gamma):
        return NearestGamma(distribution, 0.0)
    negative = distribution.cdf(0.0)
    if negative > MOST_NEGATIVE_MASS:
        raise InputError(
            f"This prior gives a {percent(negative)} chance to values below 0, which no gamma can hold (the limit is "
            f"{percent(MOST_NEGATIVE_MASS)}). Choose a prior that stays above 0, such as a gamma or a lognormal."
        )
    values = distribution.quantile(_LEVELS)
    usable = (values > 0) & np.isfinite(values)
    if np.unique(values[usable]).size < 2:
        raise InputError("This prior is too narrow or too wide for a gamma to stand in for it. Check its parameters.")
    with np.errstate(all="ignore"):
        curve = GammaCurve(np.log(values[usable]), _LEVELS[usable])
        gamma = curve.distribution(*_least_worst_miss(curve, least_squares(curve)))
    return NearestGamma(gamma, _largest_gap(distribution, gamma, values))


def _least_worst_miss(curve: GammaCurve, start: Floats) -> Floats:
    """Minimise a third variable that bounds every miss from both sides."""

    def room(point: Floats) -> Floats:
        misses = curve.misses(point[:2])
        return np.concatenate([point[2] - misses, point[2] + misses])

    def room_slopes(point: Floats) -> Floats:
        slopes = curve.slopes(point[:2]).T
        return np.column_stack([np.vstack([-slopes, slopes]), np.ones(2 * len(slopes))])

    def worst(point: Floats) -> float:
        return float(np.abs(curve.misses(point)).max())

    found = optimize.minimize(
        lambda point: point[2],
        np.append(start, worst(start)),
        jac=lambda _: np.array([0.0, 0.0, 1.0]),
        method="SLSQP",
        constraints={"type": "ineq", "fun": room, "jac": room_slopes},
        options={"ftol": 1e-12},
    )
    return min(start, found.x[:2], key=worst)


def _largest_gap(distribution: Distribution, gamma: Gamma, values: Floats) -> float:
    # Neither CDF rises by more than one level between neighbouring points, so no large gap can hide there.
    corners = np.unique(np.concatenate([[0.0, *distribution.support], values, gamma.quantile(_LEVELS)]))
    corners = corners[np.isfinite(corners)]
    points = np.linspace(corners[:-1], corners[1:], 8).ravel()
    return float(np.abs(distribution.cdf(points) - gamma.cdf(points)).max())
