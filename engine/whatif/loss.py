"""What the what-if methods need from a model: the squared error of each assumption under each truth."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError

CRITERIA = ("relative", "absolute")


@dataclass(frozen=True, eq=False)
class Surface:
    """The mean squared error of the target rate's estimate, for each assumed and each true correlation.

    `mse[i, j]` is the error of assuming `assumed[i]` when `true[j]` holds, and `best[j]` that of knowing the truth.
    `classical` is the error of failures/exposure, infinite with no exposure. `error` estimates the largest relative
    error in `mse`, and `exact` says that it comes from a complete sum over the counts.
    """

    assumed: Floats
    true: Floats
    mse: Floats
    best: Floats
    classical: float
    exact: bool
    error: float

    def __post_init__(self) -> None:
        for values in (self.assumed, self.true, self.mse, self.best):
            read_only(values)

    def regret(self, criterion: str = "relative") -> Floats:
        """What each assumption loses against knowing the truth: as a share of `best`, or as a difference."""
        checks.one_of(criterion, "the criterion", CRITERIA)
        # No estimate beats the true posterior mean, so a negative difference is rounding.
        excess = np.maximum(self.mse - self.best, 0)
        return excess / self.best if criterion == "relative" else excess


class LossModel(Protocol):
    """A prior and two exposures, with the correlation left open."""

    @property
    def correlations(self) -> tuple[float, float]:
        """The lowest and highest correlation that the model can hold."""

    def surface(self, assumed: Floats, true: Floats) -> Surface:
        """The errors at any correlations in that range.

        A search calls this many times with the same `true` and a few `assumed`, so a model does well to keep
        the work it has done for each correlation.
        """

    def equivalent_exposure(self, mse: float) -> float:
        """The extra exposure on the target alone that would give this error; negative if it is worse than none."""


def checked_correlations(model: LossModel, values: ArrayLike, name: str, length: int | None = None) -> Floats:
    """A list of correlations that `model` can hold."""
    correlations = checks.sequence(values, name, length)
    for extreme in (correlations.min(), correlations.max()):
        checks.between(extreme, f"each of {name}", *model.correlations)
    return correlations


def checked_bounds(model: LossModel, bounds: Any) -> tuple[float, float]:
    """The plausible range of the true correlation; `None` stands for all that the model can hold."""
    if bounds is None:
        return model.correlations
    low, high = checked_correlations(model, bounds, "the bounds on the correlation", 2).tolist()
    if low > high:
        raise InputError(f"The lower bound on the correlation, {low:.10g}, must not be above the upper, {high:.10g}.")
    return low, high
