"""What the kinematic approximation costs, in the one case with an exact answer: two rates under a bivariate gamma."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..distributions import Distribution, Gamma
from ..errors import InputError
from ..rates.bivariate_gamma import BivariateGamma
from .kinematics import poisson_kinematics
from .scales import RATE_SCALES, trigamma

_LOG_STEP = 0.05
_NODES = np.exp(np.arange(-50, 4.5, _LOG_STEP))


@dataclass(frozen=True)
class Approximation:
    """One version's answer for the first rate. Errors are shares of the exact value: 0.02 is 2% too high."""

    distribution: Gamma
    correlation: float
    mean_error: float
    sd_error: float


@dataclass(frozen=True)
class TwoRateComparison:
    """The exact posterior of the first rate, with each version's answer, or its reason for having none, by link."""

    exact: Distribution
    approximations: dict[str, Approximation]
    unsolved: dict[str, str]


def compare_two_rates(
    shape: float,
    rate: float,
    rho: float,
    counts: Sequence[float],
    exposures: Sequence[float],
    scales: tuple[float, float] = (1, 1),
    names: Sequence[str] | None = None,
) -> TwoRateComparison:
    """The arguments are `BivariateGamma`'s. Each version gets the correlation that this prior has on its scale."""
    exact = BivariateGamma(shape, rate, rho, scales).posterior(counts, exposures)
    rates = rate / np.asarray(scales, dtype=float)
    approximations, unsolved = {}, {}
    for link in RATE_SCALES:
        correlation = log_scale_correlation(shape, rho) if link == "log" else rho
        matrix = [[1, correlation], [correlation, 1]]
        try:
            update = poisson_kinematics([shape, shape], rates, matrix, counts, exposures, link, names)
        except InputError as error:
            unsolved[link] = str(error)
            continue
        found = Gamma(update.shapes[0], update.rates[0])
        approximations[link] = Approximation(found, correlation, found.mean / exact.mean - 1, found.sd / exact.sd - 1)
    return TwoRateComparison(exact, approximations, unsolved)


def log_scale_correlation(shape: float, rho: float) -> float:
    """The correlation of the logarithms of a bivariate gamma's two rates.

    Their covariance is ∫₀¹ (1 − t)^(shape − 1)·(−log(1 − ρt))/t dt, taken here over log(−shape·log(1 − t)).
    """
    shape, rho = checks.positive(shape, "the shape"), checks.between(rho, "the correlation", 0, 1)
    if rho in (0, 1):
        return rho
    t = -np.expm1(-_NODES / shape)
    covariance = _LOG_STEP * np.sum(_NODES * np.exp(-_NODES) * -np.log1p(-rho * t) / t) / shape
    return float(covariance / trigamma(np.array(shape)))


def pearson_correlation(shape: float, log_correlation: float) -> float:
    """The ρ of the bivariate gamma whose logarithms have this correlation: `log_scale_correlation` reversed."""
    from scipy.optimize import brentq

    wanted = checks.between(log_correlation, "the correlation of a bivariate gamma's logarithms", 0, 1)
    return float(brentq(lambda rho: log_scale_correlation(shape, rho) - wanted, 0, 1, xtol=math.ulp(1.0)))
