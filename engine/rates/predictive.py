"""How many failures to expect over an exposure, when the failure rate is itself uncertain."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import checks
from ..checks import Floats
from ..distributions import Distribution, Gamma
from ..errors import InputError
from .mixture import GammaMixture
from .negative_binomial import log_negative_binomial

_LARGEST_COUNT = 2**53
_CELLS_AT_ONCE = 500_000
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_TAILS = special.ndtr(-np.arange(0.5, 9, 0.5))


@dataclass(frozen=True)
class FailureCount(ABC):
    """The number of failures in `exposure`: Poisson, at a rate that follows `distribution`.

    `pmf`, `cdf`, `sf` and `quantile` take a number or an array, and return the same kind.
    """

    distribution: Distribution
    exposure: float

    @property
    def mean(self) -> float:
        return self.distribution.mean * self.exposure if self.exposure else 0.0

    @property
    def variance(self) -> float:
        spread = self.distribution.sd * self.exposure if self.exposure else 0.0
        return self.mean + spread * spread

    @property
    def sd(self) -> float:
        return math.sqrt(self.variance)

    @property
    def chance_of_none(self) -> float:
        return self.cdf(0)

    def pmf(self, n: ArrayLike) -> Any:
        """The chance of exactly `n` failures."""
        counts = _counts(n)
        possible = (counts >= 0) & (counts == np.floor(counts)) & np.isfinite(counts)
        if self.exposure == 0:
            return self._fill(counts == 0, self._pmf, counts, np.zeros_like(possible))
        return self._fill(0, self._pmf, counts, possible)

    def cdf(self, n: ArrayLike) -> Any:
        """The chance of `n` failures or fewer."""
        counts = np.floor(_counts(n))
        return self._fill(counts >= 0, self._cdf, counts, self._uncertain(counts))

    def sf(self, n: ArrayLike) -> Any:
        """The chance of more than `n` failures."""
        counts = np.floor(_counts(n))
        return self._fill(counts < 0, self._sf, counts, self._uncertain(counts))

    def quantile(self, p: ArrayLike) -> Any:
        """The least count that is enough with chance `p`: an int, or infinity if no count is."""
        chances = checks.array(p, "the probabilities")
        found = [self._quantile(checks.between(chance, "a probability", 0, 1)) for chance in chances.flat]
        return found[0] if chances.ndim == 0 else np.reshape(found, chances.shape)

    def interval(self, level: float = 0.9) -> tuple[int, int]:
        """The central range of counts, ends included, that holds at least the chance `level`."""
        tail = (1 - checks.between(level, "the interval's level", 0, 1)) / 2
        return self.quantile(tail), self.quantile(1 - tail)

    def _quantile(self, p: float) -> float:
        if self.exposure == 0 or p == 0:
            return 0
        if p == 1:
            return math.inf

        def enough(n: int) -> bool:
            count = np.array([float(n)])
            # A tie must count as enough, whichever way it rounds.
            return self._cdf(count)[0] >= p * (1 - 1e-13) if p <= 0.5 else self._sf(count)[0] <= (1 - p) * (1 + 1e-13)

        guess = self.distribution.quantile(p) * self.exposure
        if guess > _LARGEST_COUNT:
            raise InputError(
                f"An exposure of {self.exposure:.10g} implies about {guess:.3g} failures, too many to count one by "
                "one. Check that the rate and the exposure have the same unit."
            )
        # Poisson noise stretches the rate's own spread, which usually puts the guess within a few counts.
        if self.mean < self.variance < math.inf:
            guess = self.mean + (guess - self.mean) * math.sqrt(self.variance / (self.variance - self.mean))
        low = high = int(max(guess, 0))
        step = 1
        while not enough(high):
            low, high, step = high, high + step, 2 * step
        while low >= 0 and (low == high or enough(low)):
            low, high, step = max(low - step, -1), low, 2 * step
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if enough(middle) else (middle, high)
        return high

    def _uncertain(self, counts: Floats) -> Any:
        return (counts >= 0) & np.isfinite(counts) & (self.exposure > 0)

    def _fill(self, otherwise: Any, method: Callable[[Floats], Floats], counts: Floats, where: Any) -> Any:
        result = np.full(np.shape(counts), otherwise, dtype=float)
        wanted = np.asarray(counts)[where]
        if wanted.size:
            blocks = min(wanted.size * self._cells_per_count // _CELLS_AT_ONCE + 1, wanted.size)
            result[where] = np.concatenate([method(block) for block in np.array_split(wanted, blocks)]).clip(0, 1)
        return float(result) if result.ndim == 0 else result

    @property
    @abstractmethod
    def _cells_per_count(self) -> int: ...

    @abstractmethod
    def _pmf(self, n: Floats) -> Floats: ...

    @abstractmethod
    def _cdf(self, n: Floats) -> Floats: ...

    @abstractmethod
    def _sf(self, n: Floats) -> Floats: ...


@dataclass(frozen=True)
class _NegativeBinomials(FailureCount):
    """The closed form: each gamma component gives a negative binomial."""

    mixture: GammaMixture

    @property
    def _cells_per_count(self) -> int:
        return self.mixture.weights.size

    def _pmf(self, n: Floats) -> Floats:
        logs = log_negative_binomial(n[:, None], self.mixture.shapes, self.exposure / self.mixture.rates)
        return np.exp(logs) @ self.mixture.weights

    def _cdf(self, n: Floats) -> Floats:
        return self._tail(n, special.betainc, special.betaincc)

    def _sf(self, n: Floats) -> Floats:
        return self._tail(n, special.betaincc, special.betainc)

    def _tail(self, n: Floats, direct: np.ufunc, mirrored: np.ufunc) -> Floats:
        # The incomplete beta gets whichever of its two arguments is far from 1, so that none of it is lost.
        weights, shapes, odds = self.mixture.weights, self.mixture.shapes, self.exposure / self.mixture.rates
        long, after = odds > 1, n[:, None] + 1
        return (
            direct(shapes[long], after, 1 / (1 + odds[long])) @ weights[long]
            + mirrored(after, shapes[~long], odds[~long] / (1 + odds[~long])) @ weights[~long]
        )


class _Integrated(FailureCount):
    """Any other rate. There are at most n failures if the rate is below G/exposure, where G is Gamma(n + 1, 1).

    So the rate's cdf, which is bounded where its density need not be, is averaged over G. Panels end at quantiles
    of both, so neither can be too narrow to be seen.
    """

    @property
    def _cells_per_count(self) -> int:
        return _NODES.size * (2 * _TAILS.size + self._log_landmarks.size)

    @cached_property
    def _log_landmarks(self) -> Floats:
        low, high = self.distribution.support
        median = self.distribution.quantile(0.5)
        marks = [[median], self.distribution.quantile(_TAILS[:14]), self.distribution.upper_quantile(_TAILS[:14])]
        # The cdf may have an infinite slope at a bound.
        closing_in = 4.0 ** -np.arange(16)
        if low > 0:
            marks += [[low], low + max(median - low, low) * closing_in]
        if high < math.inf:
            marks += [[high], high - (high - low) * closing_in]
        rates = np.unique(np.concatenate(marks))
        return np.log(rates[rates > 0]) + math.log(self.exposure)

    def _pmf(self, n: Floats) -> Floats:
        counts = np.union1d(n, n[n > 0] - 1)
        upper = counts > self.distribution.quantile(0.5) * self.exposure
        # The cdf, less 1 in the upper tail, where the sf keeps more digits.
        levels = np.empty(counts.size)
        levels[~upper], levels[upper] = self._cdf(counts[~upper]), -self._sf(counts[upper])
        at = np.searchsorted(counts, n)
        return levels[at] - np.where(n > 0, levels[at - 1], 0) + (upper[at] & ~((n > 0) & upper[at - 1]))

    def _cdf(self, n: Floats) -> Floats:
        return self._average(self.distribution.cdf, n)

    def _sf(self, n: Floats) -> Floats:
        return self._average(self.distribution.sf, n)

    def _average(self, tail: Callable[[Floats], Floats], n: Floats) -> Floats:
        if n.size == 0:
            return n
        shape = n[:, None] + 1
        own = np.log(np.hstack((special.gammaincinv(shape, _TAILS), shape, special.gammainccinv(shape, _TAILS))))
        marks = self._log_landmarks.clip(own.min(axis=1, keepdims=True), own.max(axis=1, keepdims=True))
        edges = np.sort(np.hstack((own, marks)), axis=1) - np.log(shape)
        row, panel = np.nonzero(np.diff(edges))
        half = (edges[row, panel + 1] - edges[row, panel])[:, None] / 2
        offsets = edges[row, panel, None] + half * (1 + _NODES)
        weights = half * _WEIGHTS * np.exp(shape[row] * (offsets - np.expm1(offsets)))
        values = tail(shape[row] * np.exp(offsets) / self.exposure)
        return np.bincount(row, (weights * values).sum(axis=1)) / np.bincount(row, weights.sum(axis=1))


def predict_failures(distribution: Distribution, exposure: float) -> FailureCount:
    """The number of failures in a future `exposure`, given the `distribution` of the rate per unit of exposure."""
    exposure = checks.non_negative(exposure, "the exposure")
    if not isinstance(distribution, Distribution):
        raise InputError(f"Predicting failures needs the rate's distribution, but got {distribution!r}.")
    if distribution.support[0] < 0:
        raise InputError(
            f"A failure rate cannot be negative, but this {distribution.family} distribution allows it. "
            "Use one that starts at 0 or above, such as a gamma or a lognormal."
        )
    if isinstance(distribution, GammaMixture):
        return _NegativeBinomials(distribution, exposure, distribution)
    if isinstance(distribution, Gamma):
        return _NegativeBinomials(distribution, exposure, GammaMixture([1], [distribution.shape], distribution.rate))
    return _Integrated(distribution, exposure)


def _counts(n: ArrayLike) -> Floats:
    counts = checks.array(n, "the counts")
    if np.isnan(counts).any():
        raise InputError("A count is missing (NaN); give a number.")
    return counts
