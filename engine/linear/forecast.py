"""What adjusted failure rates say of the future: the total to expect, and which unit is best to test next."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import checks
from ..checks import Floats
from ..errors import InputError
from ..formatting import significant
from .intervals import relative_covariance, tails
from .kinematics import PoissonKinematics
from .labels import position, quoted
from .matrices import NEGLIGIBLE

_LARGEST_TOTAL = 1e12
# Own-data means move by a few percent on the log scale for no fault, so only a clear overshoot earns a caution.
_OVERSHOOT = 0.8


@dataclass(frozen=True)
class PredictedTotal:
    """Failures over all units. The count lies from `low` to `high` with a chance of at least `level`."""

    mean: float
    sd: float
    low: int
    high: int
    level: float


@dataclass(frozen=True)
class UnitToTest:
    """`resolution` is the share of the target's variance that testing this unit can be expected to remove."""

    name: str
    resolution: float
    expected_failures: float


def predicted_total(update: PoissonKinematics, exposures: ArrayLike, level: float = 0.95) -> PredictedTotal:
    """The failures to come in `exposures`, one for all units or one each.

    The interval is that of the negative binomial with the total's mean and variance.
    """
    ends = tails(level).ravel()
    expected = _expected_failures(update, exposures, "future")
    mean = float(expected.sum())
    if mean == 0:
        return PredictedTotal(0.0, 0.0, 0, 0, level)
    shares = expected / mean
    dispersion = max(float(shares @ _relative_covariance(update) @ shares), 0)
    sd = math.sqrt(mean + dispersion * mean * mean)

    def chance_up_to(count: int) -> float:
        if dispersion < NEGLIGIBLE:
            return special.gammaincc(count + 1, mean)
        return special.betaincc(count + 1, 1 / dispersion, dispersion * mean / (1 + dispersion * mean))

    # Chebyshev's inequality bounds the search.
    counts = range(min(math.ceil(mean + sd / math.sqrt(ends[0])) + 1, 2**62))
    low, high = (bisect_left(counts, end, key=chance_up_to) for end in ends)
    return PredictedTotal(mean, sd, low, high, level)


def units_to_test(update: PoissonKinematics, exposure: ArrayLike, target: str | None = None) -> tuple[UnitToTest, ...]:
    """Every unit, best first, by what a further `exposure` of it alone would tell about the target.

    The target is the named unit's rate, or the sum of all the rates. `exposure` is one for all units or one each.
    """
    expected = _expected_failures(update, exposure, "planned")
    covariance = _relative_covariance(update)
    weights = update.means / update.means.sum()
    if target is not None:
        weights = 1.0 * (np.arange(weights.size) == position(target, update.names))
    shared = covariance @ weights
    removed = shared**2 * expected / (1 + expected * covariance.diagonal())
    variance = weights @ shared
    resolutions = removed / variance if variance > NEGLIGIBLE * covariance.diagonal().min() else 0 * removed
    order = np.argsort(-resolutions, kind="stable")
    return tuple(UnitToTest(update.names[unit], float(resolutions[unit]), float(expected[unit])) for unit in order)


def overshoot_caution(update: PoissonKinematics) -> str | None:
    """A warning if some mean has fallen below what the whole exposure, pooled and free of failures, could justify.

    On the log scale a count of 0 lowers the mean and leaves the variance, so many such counts compound.
    """
    shapes, rates = update.prior
    expected = (shapes * (update.own_data[1] / rates - 1)).sum()
    floors = shapes / rates * shapes / (shapes + expected)
    below = np.flatnonzero(update.means < _OVERSHOOT * floors)
    if below.size == 0:
        return None
    return (
        f"The adjusted means of {quoted(update.names[unit] for unit in below)} are lower than these data can "
        "justify: the method overreacts to many counts of 0 in closely related units. Compare the untransformed "
        "version, or pool the units that had no failures."
    )


def _relative_covariance(update: PoissonKinematics) -> Floats:
    if update.link == "log":
        return relative_covariance(update.correlation, 1 / update.shapes)
    return update.correlation / np.sqrt(np.outer(update.shapes, update.shapes))


def _expected_failures(update: PoissonKinematics, exposures: ArrayLike, kind: str) -> Floats:
    values = checks.array(exposures, f"the {kind} exposures")
    if values.ndim == 0:
        values = np.full(len(update.names), values)
    values = checks.sequence(values, f"the {kind} exposures", len(update.names))
    for unit in np.flatnonzero(values < 0)[:1]:
        checks.non_negative(values[unit], f"the {kind} exposure of “{update.names[unit]}”")
    with np.errstate(over="ignore"):
        expected = values * update.means
    if expected.max() > _LARGEST_TOTAL:
        raise InputError(
            f"The {kind} exposure would bring about {significant(expected.max())} failures of "
            f"“{update.names[expected.argmax()]}”. Check that it is in the same unit as the rates."
        )
    return expected
