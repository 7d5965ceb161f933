"""Prior, own-data and adjusted intervals for every unit of an update."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from .kinematics import Kinematics, PoissonKinematics
from .scales import Pair


@dataclass(frozen=True, eq=False)
class Band:
    """Estimates, each with the ends of its central interval."""

    estimate: Floats
    low: Floats
    high: Floats

    def __post_init__(self) -> None:
        for values in (self.estimate, self.low, self.high):
            read_only(values)


@dataclass(frozen=True)
class UnitIntervals:
    """Each unit's mean and interval: before the data, given its own data alone, and given everyone's."""

    names: tuple[str, ...]
    level: float
    prior: Band
    own_data: Band
    adjusted: Band


def unit_intervals(update: Kinematics, level: float = 0.95) -> UnitIntervals:
    band = _gamma_band if isinstance(update, PoissonKinematics) else _beta_band
    ends = tails(level)
    return UnitIntervals(
        update.names, level, band(update.prior, ends), band(update.own_data, ends), band(update.adjusted, ends)
    )


def tails(level: float) -> Floats:
    """The chances below the two ends of a central interval, as a column."""
    if not 0 < checks.finite(level, "the interval's level") < 1:
        raise InputError(f"The interval's level must lie between 0 and 1, such as 0.95, but is {level:.10g}.")
    return np.array([[1 - level], [1 + level]]) / 2


def relative_covariance(correlation: Floats, relative_variances: Floats) -> Floats:
    """cov/(mean·mean) of positive quantities, given each variance/mean² and the correlations of their logarithms.

    The form is the lognormal's, exp(Vᵢⱼ) − 1, with each Vᵢᵢ chosen so that the variances stay as given.
    """
    spreads = np.sqrt(np.log1p(relative_variances))
    return np.expm1(correlation * spreads[:, None] * spreads)


def _gamma_band(parameters: Pair, ends: Floats) -> Band:
    shapes, rates = parameters
    return Band(shapes / rates, *(special.gammaincinv(shapes, ends) / rates))


def _beta_band(parameters: Pair, ends: Floats) -> Band:
    a, b = parameters
    return Band(a / (a + b), *special.betaincinv(a, b, ends))
