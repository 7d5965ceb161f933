"""The formulas of the four copula families, for a dependence strictly between none and perfect.

Ranks are log-odds (see `ranks`). Each formula is arranged so that nothing overflows or cancels in either tail.
"""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy import special

from ..checks import Floats
from .ranks import log_expm1, log_softplus, normal_score, rank_of_score, softplus


class Family(ABC):
    """`theta` is the family's usual parameter, here always on the side of positive dependence."""

    title: ClassVar[str]
    independent: ClassVar[float] = 0.0
    perfect: ClassVar[float] = math.inf
    allows_negative: ClassVar[bool] = False
    tails: ClassVar[str]

    @abstractmethod
    def log_density(self, theta: float, first: Floats, second: Floats) -> Floats: ...

    @abstractmethod
    def conditional_quantile(self, theta: float, first: Floats, level: Floats) -> Floats:
        """The second rank at a `level` (also log-odds) of its distribution given the first."""

    @abstractmethod
    def kendall(self, theta: float) -> float: ...

    @abstractmethod
    def spearman(self, theta: float) -> float: ...

    @abstractmethod
    def parameter(self, spearman: float) -> float: ...


class Gaussian(Family):
    title = "Gaussian"
    perfect = 1.0
    allows_negative = True
    tails = (
        "The rates are linked as closely when they are good as when they are bad, and the link reaches the extremes."
    )

    def log_density(self, theta: float, first: Floats, second: Floats) -> Floats:
        x, y = normal_score(first), normal_score(second)
        spread = (1 - theta) * (1 + theta)
        return (y * y - (y - theta * x) ** 2 / spread - math.log(spread)) / 2

    def conditional_quantile(self, theta: float, first: Floats, level: Floats) -> Floats:
        return rank_of_score(theta * normal_score(first) + math.sqrt(1 - theta * theta) * normal_score(level))

    def kendall(self, theta: float) -> float:
        return 2 / math.pi * math.asin(theta)

    def spearman(self, theta: float) -> float:
        return 6 / math.pi * math.asin(theta / 2)

    def parameter(self, spearman: float) -> float:
        return 2 * math.sin(math.pi * spearman / 6)


class _Archimedean(Family):
    """Spearman's correlation is 1 − 24·∬(v − C(u, v)) over v < u, which keeps its precision close to 1."""

    # Spearman's correlation per unit of the parameter, next to independence.
    slope: ClassVar[float]
    _WEAK = 1e-6

    @abstractmethod
    def _shortfall(self, theta: float, u: Floats, v: Floats) -> Floats:
        """v − C(u, v), for v ≤ u."""

    def spearman(self, theta: float) -> float:
        if (weak := self.slope * (theta - self.independent)) < self._WEAK:
            return weak
        # The tanh-sinh rule crowds its nodes into the corners and along the diagonal, where C bends.
        steps = np.arange(-30, 31) / 10
        nodes = special.expit(math.pi * np.sinh(steps))
        weights = math.pi / 10 * np.cosh(steps) * nodes * nodes[::-1]
        u = nodes[:, None]
        return float(1 - 24 * (weights * nodes) @ self._shortfall(theta, u, u * nodes) @ weights)

    def parameter(self, spearman: float) -> float:
        from scipy.optimize import brentq

        weak = spearman / self.slope
        if spearman < self._WEAK:
            return self.independent + weak

        def excess(log_step: float) -> float:
            return self.spearman(self.independent + math.exp(log_step)) - spearman

        guess = math.log(weak / math.sqrt(1 - spearman))
        return self.independent + math.exp(brentq(excess, guess - 2, guess + 2, xtol=1e-13))


class Frank(_Archimedean):
    title = "Frank"
    allows_negative = True
    slope = 1 / 6
    tails = "The rates are linked mainly when they are ordinary: an extreme in one says little more about the other."

    def _bracket(self, theta: float, u: Floats, v: Floats) -> Floats:
        return -np.expm1(-theta * (1 - v)) - np.exp(-theta * (u - v)) * np.expm1(-theta * v)

    def _shortfall(self, theta: float, u: Floats, v: Floats) -> Floats:
        return np.log(self._bracket(theta, u, v) / -math.expm1(-theta)) / theta

    def log_density(self, theta: float, first: Floats, second: Floats) -> Floats:
        one, other = special.expit(first), special.expit(second)
        u, v = np.maximum(one, other), np.minimum(one, other)
        scale = math.log(theta) + math.log(-math.expm1(-theta))
        return scale - theta * (u - v) - 2 * np.log(self._bracket(theta, u, v))

    def conditional_quantile(self, theta: float, first: Floats, level: Floats) -> Floats:
        def log_rank(given: Floats, odds: Floats) -> Floats:
            divisor = np.logaddexp(odds - theta, -theta * special.expit(given))
            return log_softplus(odds + math.log(-math.expm1(-theta)) - divisor)

        # The family is symmetric, so 1 − v comes from the same formula as v.
        return log_rank(first, level) - log_rank(-first, -level)

    def kendall(self, theta: float) -> float:
        if theta < 0.05:
            return theta / 9 - theta**3 / 900 + theta**5 / 52920
        rest = -math.expm1(-theta)
        debye = math.pi**2 / 6 + theta * math.log(rest) - float(special.spence(rest))
        return 1 - 4 / theta + 4 * debye / theta**2


class Gumbel(_Archimedean):
    title = "Gumbel"
    independent = 1.0
    slope = 3 / 2
    tails = "The rates are alike mainly when both are bad (high)."

    def _shortfall(self, theta: float, u: Floats, v: Floats) -> Floats:
        a, b = -np.log(v), -np.log(u)
        return -v * np.expm1(-a * np.expm1(np.log1p((b / a) ** theta) / theta))

    def log_density(self, theta: float, first: Floats, second: Floats) -> Floats:
        one, other = log_softplus(-first), log_softplus(-second)
        log_a, log_b = np.maximum(one, other), np.minimum(one, other)
        a, lift = np.exp(log_a), np.log1p(np.exp(theta * (log_b - log_a)))
        extra = a * np.expm1(lift / theta)
        powers = (theta - 1) * (log_b - log_a) - log_a + (1 / theta - 2) * lift
        return np.exp(log_b) - extra + powers + np.log(a + extra + (theta - 1))

    def conditional_quantile(self, theta: float, first: Floats, level: Floats) -> Floats:
        # With a = −log u, solve a·(eᵈ − 1) + (θ − 1)·d = −log(level). It is convex, so Newton descends to the root.
        a, target = softplus(-first), softplus(-level)
        d = np.minimum(np.log(a + target) - np.log(a) + 1e-12, target / (a + (theta - 1)))
        for _ in range(12):
            grown = a * np.expm1(d)
            d = d - (grown + (theta - 1) * d - target) / (grown + a + (theta - 1))
        return -log_expm1(np.log(a) + log_expm1(np.log(theta * d)) / theta)

    def kendall(self, theta: float) -> float:
        return 1 - 1 / theta


class Clayton(_Archimedean):
    title = "Clayton"
    slope = 3 / 4
    tails = "The rates are alike mainly when both are good (low)."

    def _lift(self, theta: float, a: Floats, b: Floats) -> Floats:
        return np.log1p(-np.exp(-theta * (a - b)) * np.expm1(-theta * b))

    def _shortfall(self, theta: float, u: Floats, v: Floats) -> Floats:
        return -v * np.expm1(-self._lift(theta, -np.log(v), -np.log(u)) / theta)

    def log_density(self, theta: float, first: Floats, second: Floats) -> Floats:
        one, other = softplus(-first), softplus(-second)
        a, b = np.maximum(one, other), np.minimum(one, other)
        return math.log1p(theta) - theta * (a - b) + b - (2 + 1 / theta) * self._lift(theta, a, b)

    def conditional_quantile(self, theta: float, first: Floats, level: Floats) -> Floats:
        stretch = log_expm1(math.log(theta / (1 + theta)) + log_softplus(-level))
        return -log_expm1(log_softplus(theta * softplus(-first) + stretch) - math.log(theta))

    def kendall(self, theta: float) -> float:
        return theta / (theta + 2)


FAMILIES: dict[str, Family] = {"gaussian": Gaussian(), "frank": Frank(), "gumbel": Gumbel(), "clayton": Clayton()}
