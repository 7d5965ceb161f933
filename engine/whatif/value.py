"""Whether it is worth asking the experts for the correlation."""

from dataclasses import dataclass

import numpy as np

from ..checks import Floats
from ..formatting import percent
from .loss import LossModel, Surface
from .safest import Minimax

# Shares of the mean squared error. They only choose the words; the figure is always given with them.
_SLIGHT, _CLEAR = 0.01, 0.05
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


@dataclass(frozen=True)
class Policy:
    """A way to choose the correlation, and its error averaged over the plausible range.

    `rho` is None for knowing the truth. `extra_exposure` on the target alone would do as well; it is negative for
    a policy that is worse than ignoring the related unit.
    """

    name: str
    rho: float | None
    mse: float
    extra_exposure: float


@dataclass(frozen=True)
class ValueOfEliciting:
    """Four policies. The gap between the last two is the most that eliciting the correlation can buy."""

    ignore: Policy
    pool: Policy
    minimax: Policy
    know: Policy

    @property
    def policies(self) -> tuple[Policy, Policy, Policy, Policy]:
        return self.ignore, self.pool, self.minimax, self.know

    @property
    def gap(self) -> float:
        """The mean squared error that knowing the truth would save over the minimax assumption."""
        return max(self.minimax.mse - self.know.mse, 0.0)

    @property
    def gap_share(self) -> float:
        """The gap as a share of the minimax assumption's error."""
        return self.gap / self.minimax.mse

    @property
    def gap_exposure(self) -> float:
        """The gap as extra exposure on the target."""
        return max(self.know.extra_exposure - self.minimax.extra_exposure, 0.0)

    @property
    def worth_it(self) -> bool:
        return self.gap_share >= _CLEAR

    @property
    def verdict(self) -> str:
        if self.gap_share < 1e-6:
            return "Eliciting the correlation is not worth it: knowing it exactly would not improve the estimate."
        if self.worth_it:
            advice = "is worth it"
        else:
            advice = "is worth it only if it comes cheap" if self.gap_share >= _SLIGHT else "is not worth it"
        return (
            f"Eliciting the correlation {advice}: knowing it exactly would cut the mean squared error by "
            f"{percent(self.gap_share, 2)} on average, against assuming the safest value."
        )


def plausible_truths(bounds: tuple[float, float]) -> tuple[Floats, Floats]:
    """Correlations, and weights that average evenly over `bounds`. They crowd at the top, where errors move fastest."""
    low, high = bounds
    depth = (1 - _NODES) / 2
    return high - (high - low) * depth**2, _WEIGHTS * depth


def fixed_assumptions(model: LossModel, safest: Minimax) -> Floats:
    """The correlations that ignore the related unit, pool with it as fully as the model can, and are safest."""
    return np.array([0.0, model.correlations[1], safest.rho])


def averaged_policies(model: LossModel, errors: Surface, weights: Floats) -> ValueOfEliciting:
    """The four policies, from the errors of `fixed_assumptions` under `plausible_truths`."""
    names = ("Ignore the related unit", "Pool the two units", "Assume the safest correlation", "Know the correlation")
    averages = [*(errors.mse @ weights).tolist(), float(errors.best @ weights)]
    # Measured from the first policy, which is then worth exactly nothing rather than a rounding error.
    exposures = [model.equivalent_exposure(mse) for mse in averages]
    return ValueOfEliciting(
        *(
            Policy(name, rho, mse, exposure - exposures[0])
            for name, rho, mse, exposure in zip(
                names, [*errors.assumed.tolist(), None], averages, exposures, strict=True
            )
        )
    )
