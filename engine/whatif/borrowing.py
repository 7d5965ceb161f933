"""The bivariate gamma's posterior mean and variance at many counts and correlations at once.

With the prior's rate as the unit of exposure, the target's posterior mean is (shape + n₁ + J)/r. The related unit
lends J failures, and r − 1 − t₁ of exposure. With s = 1 − ρ and w = ρ/((1 + s·t₁)(1 + s·t₂)),

    J = w·n₂ + (1 − w)·E[k],    where k has weights C(n₁, k)·C(n₂, k)·k!·wᵏ/Γ(shape + k).
"""

import numpy as np

from ..checks import Floats

_DEPTH = 4


class Borrowing:
    """What the target takes from the related unit. Each attribute is a column, with a row for each correlation."""

    def __init__(self, shape: float, exposures: tuple[float, float], correlations: Floats) -> None:
        t1, t2 = exposures
        rho = correlations[:, None]
        apart = 1 - rho
        spread = (1 + apart * t1) * (1 + apart * t2)
        self.shape = shape
        self.weight = rho / spread
        # 1 − weight, without the subtraction.
        self.rest = apart * (1 + t1 + t2 + apart * t1 * t2) / spread
        self.lent_exposure = rho * t2 / (1 + apart * t2)
        self.lent_share = self.lent_exposure / (1 + t1)
        self.rate = 1 + t1 + self.lent_exposure

    def shift(self, n1: Floats, n2: Floats) -> Floats:
        """The posterior mean, less the one that ignores the related unit."""
        borrowed = self.weight * n2 + self.rest * self._common(n1, n2)[0]
        return (borrowed - self.lent_share * (self.shape + n1)) / self.rate

    def variance(self, n1: Floats, n2: Floats) -> Floats:
        """The posterior variance."""
        mean, inner = self._common(n1, n2)
        # For a huge k the difference is lost in rounding, and the limiting form is right to a millionth.
        variance = mean * np.where(mean < 1e6, 1 + inner - mean, self._limit(n1, n2, self.shape)[1])
        borrowed = self.weight * n2 + self.rest * mean
        borrowed_variance = self.rest * (self.weight * (n2 - mean) + self.rest * variance)
        return (self.shape + n1 + borrowed + borrowed_variance) / self.rate**2

    def _common(self, n1: Floats, n2: Floats) -> tuple[Floats, Floats]:
        """μ₀ = E[k] and μ₁ = E[k(k − 1)]/E[k], from the hypergeometric equation as a continued fraction:

            μᵢ = w(n₁ − i)(n₂ − i) / (shape + i + w(n₁ + n₂ − 2i − 1) + (1 − w)·μᵢ₊₁).

        It ends at the smaller count. A few levels are enough, if the last starts from its large-count limit.
        """
        mean = inner = self._limit(np.maximum(n1 - _DEPTH, 0), np.maximum(n2 - _DEPTH, 0), self.shape + _DEPTH)[0]
        for level in reversed(range(_DEPTH)):
            first, second = np.maximum(n1 - level, 0), np.maximum(n2 - level, 0)
            below = self.shape + level + self.weight * np.maximum(first + second - 1, 0) + self.rest * mean
            mean, inner = self.weight * (first * second) / below, mean
        return mean, inner

    def _limit(self, n1: Floats, n2: Floats, shape: float) -> tuple[Floats, Floats]:
        """E[k] to second order, and its variance over its mean to first order, for large counts or shape."""
        twice = self.weight * (2 * n1 * n2)
        linear, cross = shape + self.weight * (n1 + n2), 2 * self.rest * twice
        root = np.sqrt(linear * linear + cross)
        dispersion = (shape + twice / (linear + root)) / root
        linear = np.maximum(linear - 1 + self.rest * dispersion, shape / 2)
        return twice / (linear + np.sqrt(linear * linear + cross)), dispersion
