"""Quantiles for distributions that have a CDF and a density, but no formula for the inverse."""

from abc import abstractmethod
from functools import lru_cache

import numpy as np

from .. import checks
from ..checks import Floats
from ..distributions import Distribution

# Each step halves the bracket or the step before, and there are only 2⁶⁴ floats.
_MOST_STEPS = 200


class SolvedDistribution(Distribution):
    @abstractmethod
    def _bracket(self, tail: Floats, upper: bool) -> tuple[Floats, Floats]:
        """Values on either side of those with chance `tail` below them, or above them if `upper`."""

    def interval(self, level: float = 0.9) -> tuple[float, float]:
        return _interval(self, checks.between(level, "the interval's level", 0, 1))

    def _quantile(self, p: Floats) -> Floats:
        return self._from_nearer_tail(p, 1 - p)

    def _upper_quantile(self, p: Floats) -> Floats:
        return self._from_nearer_tail(1 - p, p)

    def _from_nearer_tail(self, below: Floats, above: Floats) -> Floats:
        values = np.where(below > above, self.support[1], self.support[0]).astype(float)
        for tail, upper, chosen in ((below, False, below <= above), (above, True, below > above)):
            wanted = chosen & (tail > 0)
            if wanted.any():
                values[wanted] = self._solve(np.asarray(tail)[wanted], upper)
        return values

    def _solve(self, tail: Floats, upper: bool) -> Floats:
        """Newton's method on the log of the tail's chance, with bisection whenever that is not closing in."""
        low, high = self._bracket(tail, upper)
        values = _midway(low, high)
        result, pending, last_step = high.copy(), np.arange(tail.size), np.full(tail.size, np.inf)
        for _ in range(_MOST_STEPS):
            chance = self._sf(values) if upper else self._cdf(values)
            excess = np.log(chance / tail[pending]) * (-1 if upper else 1)
            low, high = np.where(excess < 0, values, low), np.where(excess < 0, high, values)
            newton = values - excess * np.exp(np.log(chance) - self._log_pdf(values))
            step, middle = np.abs(newton - values), _midway(low, high)
            arrived = (np.abs(excess) < 1e-13) & np.isfinite(newton)
            result[pending] = np.where(arrived, values, high)
            closing = (newton > low) & (newton < high) & (step < last_step / 2)
            following = np.where(closing, newton, middle)
            going = ~arrived & (middle > low) & (middle < high)
            if not going.any():
                break
            last_step = np.abs(following - values)[going]
            pending, values, low, high = pending[going], following[going], low[going], high[going]
        return result


# Each redraw of a chart asks for the same few intervals, and here each of them is a search.
_interval = lru_cache(maxsize=256)(Distribution.interval)


def _midway(low: Floats, high: Floats) -> Floats:
    """The float with as many floats above it as below it in the range, which suits every unit alike."""
    ranks = [np.abs(end).view(np.int64) * np.where(end < 0, -1, 1) for end in (low, high)]
    middle = (ranks[0] >> 1) + (ranks[1] >> 1) + (ranks[0] & ranks[1] & 1)
    return np.abs(middle).view(np.float64) * np.sign(middle)
