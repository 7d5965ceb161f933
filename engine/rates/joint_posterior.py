"""The posterior of both rates together, on a grid for drawing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..distributions import Distribution
from ..errors import InputError
from .joint import JointPrior

_TAIL = 2e-4


@dataclass(frozen=True, eq=False)
class JointPosterior:
    """`density[i, j]` is the density at the target rate `first[i]` and the related rate `second[j]`.

    The points are the centres of equal cells, which span all but 0.04% of each rate's own posterior.
    """

    first: Floats
    second: Floats
    density: Floats

    @property
    def covered(self) -> float:
        """The probability that the grid shows. It is far from 1 if a ridge or a spike is thinner than a cell."""
        return float(self.density.sum() * self._cell)

    def contour(self, probability: float) -> float:
        """The density along the line round the smallest region that holds `probability`, as far as the grid shows."""
        outside = 1 - checks.between(probability, "the probability", 0, 1)
        # Adding up from the lowest cells leaves out a spike on an axis, which the grid cannot weigh.
        heights = np.sort(self.density, axis=None)
        return float(np.interp(outside, heights.cumsum() * self._cell, heights))

    @property
    def _cell(self) -> float:
        return (self.first[1] - self.first[0]) * (self.second[1] - self.second[0])


def joint_posterior(prior: JointPrior, counts: ArrayLike, exposures: ArrayLike, points: int = 81) -> JointPosterior:
    """The joint density on `points` × `points` rates. Perfectly correlated rates have none, and raise `InputError`."""
    failures, exposed = checks.observations(counts, exposures, 2)
    if (points := checks.count(points, "the number of points", 1000)) < 2:
        raise InputError(f"The number of points must be 2 or more, but is {points}.")
    first = _cell_centres(prior.posterior(failures, exposed), points)
    second = _cell_centres(prior.swapped().posterior(failures[::-1], exposed[::-1]), points)
    logs = prior.log_pdf(first[:, None], second) - prior.log_evidence(failures, exposed)
    for count, means in zip(failures, (first[:, None] * exposed[0], second * exposed[1]), strict=True):
        logs += special.xlogy(count, means) - means - special.gammaln(count + 1)
    density = np.exp(logs)
    for values in (first, second, density):
        read_only(values)
    return JointPosterior(first, second, density)


def _cell_centres(posterior: Distribution, points: int) -> Floats:
    low, high = posterior.quantile((_TAIL, 1 - _TAIL))
    return low + (high - low) * (np.arange(points) + 0.5) / points
