"""One failure rate, from its own failures alone."""

import math
from dataclasses import dataclass

from scipy import special

from .. import checks
from ..distributions import Gamma


@dataclass(frozen=True)
class ClassicalEstimate:
    """Failures over exposure, with its confidence interval. With no exposure `rate` is None, and any rate fits."""

    rate: float | None
    low: float
    high: float


def classical_estimate(count: int, exposure: float, level: float = 0.9) -> ClassicalEstimate:
    """The estimate that uses no prior, with Garwood's exact Poisson interval, which covers at least `level`."""
    count, exposure = _observation(count, exposure)
    tail = (1 - checks.between(level, "the interval's level", 0, 1)) / 2
    if exposure == 0:
        return ClassicalEstimate(None, 0.0, math.inf)
    low = float(special.gammaincinv(count, tail)) if count else 0.0
    return ClassicalEstimate(count / exposure, low / exposure, float(special.gammainccinv(count + 1, tail)) / exposure)


def conjugate_update(prior: Gamma, count: int, exposure: float) -> Gamma:
    """The posterior of a rate after `count` failures in `exposure`."""
    count, exposure = _observation(count, exposure)
    return Gamma(prior.shape + count, prior.rate + exposure)


def _observation(count: int, exposure: float) -> tuple[int, float]:
    count, exposure = checks.count(count, "the count"), checks.non_negative(exposure, "the exposure")
    checks.observations([count], [exposure])
    return count, exposure
