"""What every prior for two related failure rates offers."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Floats
from ..distributions import Distribution


class JointPrior(Protocol):
    """A prior for a target rate and a related one. `counts` and `exposures` are pairs, with the target first."""

    @property
    def marginals(self) -> tuple[Distribution, Distribution]:
        """The prior of each rate on its own."""

    def posterior(self, counts: ArrayLike, exposures: ArrayLike) -> Distribution:
        """The distribution of the first rate, given both counts."""

    def log_evidence(self, counts: ArrayLike, exposures: ArrayLike) -> float:
        """The logarithm of the chance that the prior gives to this pair of counts."""

    def swapped(self) -> "JointPrior":
        """The same prior with the two rates exchanged."""

    def log_pdf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """The logarithm of the joint density, with `x` and `y` broadcast. Raises `InputError` if there is none."""

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Pairs of rates, as an array of shape (size, 2)."""
