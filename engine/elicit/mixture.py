"""The weighted mixture of any distributions."""

import math
from dataclasses import dataclass

import numpy as np

from ..checks import Floats
from ..distributions import Distribution
from .solved import SolvedDistribution


@dataclass(frozen=True)
class Mixture(SolvedDistribution):
    """With chance `weights[i]`, the value comes from `components[i]`. Build one with `linear_pool`."""

    components: tuple[Distribution, ...]
    weights: tuple[float, ...]
    family = "mixture"

    @property
    def mean(self) -> float:
        return sum(weight * part.mean for weight, part in self._parts)

    @property
    def variance(self) -> float:
        mean = self.mean
        if not math.isfinite(mean):
            return math.inf
        return sum(weight * (part.variance + (part.mean - mean) * (part.mean - mean)) for weight, part in self._parts)

    @property
    def support(self) -> tuple[float, float]:
        lows, highs = zip(*(part.support for part in self.components), strict=True)
        return min(lows), max(highs)

    @property
    def _parts(self) -> list[tuple[float, Distribution]]:
        return list(zip(self.weights, self.components, strict=True))

    def _log_pdf(self, x: Floats) -> Floats:
        return np.logaddexp.reduce([math.log(weight) + part.log_pdf(x) for weight, part in self._parts])

    def _cdf(self, x: Floats) -> Floats:
        return self._averaged([part.cdf(x) for part in self.components])

    def _sf(self, x: Floats) -> Floats:
        return self._averaged([part.sf(x) for part in self.components])

    def _averaged(self, chances: list[Floats]) -> Floats:
        # Both sums round alike, which keeps a certainty at exactly 1.
        total, certainty = np.zeros(np.shape(chances[0])), 0.0
        for weight, chance in zip(self.weights, chances, strict=True):
            total += weight * chance
            certainty += weight
        return total / certainty

    def _bracket(self, tail: Floats, upper: bool) -> tuple[Floats, Floats]:
        each = np.array([part.upper_quantile(tail) if upper else part.quantile(tail) for part in self.components])
        return each.min(axis=0), each.max(axis=0)
