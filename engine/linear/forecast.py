"""What adjusted failure rates say of the future: the total to expect, and which unit is best to test next."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Floats
from ..distributions import Gamma
from ..errors import InputError
from ..formatting import significant
from ..rates.predictive import FailureCount, predict_failures
from .intervals import relative_covariance
from .kinematics import PoissonKinematics
from .labels import position
from .matrices import NEGLIGIBLE

_LARGEST_TOTAL = 1e12


@dataclass(frozen=True)
class UnitToTest:
    """`resolution` is the share of the target's variance that testing this unit can be expected to remove."""

    name: str
    resolution: float
    expected_failures: float


def predicted_total(update: PoissonKinematics, exposures: ArrayLike) -> FailureCount:
    """The failures to come in `exposures`, one for all units or one each.

    It is the negative binomial with the total's mean and variance.
    """
    expected = _expected_failures(update, exposures, "future")
    mean = float(expected.sum())
    if mean == 0:
        return predict_failures(Gamma(1, 1), 0)
    shares = expected / mean
    dispersion = max(float(shares @ _relative_covariance(update) @ shares), NEGLIGIBLE)
    return predict_failures(Gamma(1 / dispersion, 1 / dispersion), mean)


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
