"""A pool's likelihood, in coordinates where its maximum is easy to find."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import optimize, special

from ..checks import Floats
from .pool_terms import Integers, log_chances

SPREAD, MEAN, LIKENESS, SCALE = range(4)

# At this spread the rates add a millionth to the variance that chance alone gives a typical count.
_LEAST_SPREAD = 1e-6
_LEAST_SHAPE = 1e-10
_LOG_RANGE = 60.0
_SAMPLED_UNITS = 1500


@dataclass(frozen=True)
class Likelihood:
    """The log-likelihood of a point (spread, mean, likeness, scale).

    With n the typical count, spread is log(1 + n/shape): it reaches 0 where the shape is infinite, so a search can
    end there. Likeness stretches ρ near 1, where large counts make the likelihood steep. Mean and scale are the logs
    of factors on the `expected` counts. With `by_rate`, spread fixes the rate parameter instead of the shape.
    """

    counts: Integers
    expected: Floats
    repeats: Floats
    typical_count: float
    free: tuple[int, ...]
    by_rate: bool = False

    @classmethod
    def of(cls, counts: Integers, expected: Floats, free: Sequence[int]) -> "Likelihood":
        rows, repeats = np.unique(np.hstack([counts, expected]), axis=0, return_counts=True)
        typical = float((counts * counts).sum() / counts.sum())
        return cls(rows[:, :2].astype(np.intp), rows[:, 2:], repeats.astype(float), typical, tuple(free))

    @property
    def bounds(self) -> Floats:
        return np.array(
            [
                (_LEAST_SPREAD, self.spread_of(_LEAST_SHAPE)),
                (-_LOG_RANGE, _LOG_RANGE),
                (0, math.log1p(self.typical_count)),
                (-_LOG_RANGE, _LOG_RANGE),
            ]
        )

    def spread_of(self, shape: float) -> float:
        return math.log1p(self.typical_count / shape)

    def point_of(self, shape: float, mean: float, rho: float, scale: float) -> Floats:
        """The point for a prior whose `mean` and `scale` are given as factors on the expected counts."""
        spread = self.spread_of(shape / mean if self.by_rate else shape)
        likeness = -math.log1p(-rho / (1 + 1 / self.typical_count))
        return np.clip([spread, math.log(mean), likeness, math.log(scale)], *self.bounds.T)

    def shape_at(self, point: Floats) -> float:
        return self.typical_count / math.expm1(point[SPREAD]) * (math.exp(point[MEAN]) if self.by_rate else 1)

    def rho_at(self, point: Floats) -> float:
        return min(math.expm1(-point[LIKENESS]) / math.expm1(-math.log1p(self.typical_count)), 1.0) + 0.0

    def evaluate(self, point: Floats) -> tuple[float, Floats]:
        """The log-likelihood, and each distinct unit's slopes in the four coordinates."""
        shape = self.shape_at(point)
        factors = np.exp([point[MEAN], point[MEAN] + point[SCALE]]) / shape
        values, slopes = log_chances(shape, self.rho_at(point), self.counts, self.expected * factors)
        in_mean = slopes[:, 2] + slopes[:, 3]
        in_log_shape = shape * slopes[:, 0] - in_mean
        columns = (
            in_log_shape / math.expm1(-point[SPREAD]),
            in_mean + in_log_shape if self.by_rate else in_mean,
            slopes[:, 1] * math.exp(-point[LIKENESS]) * (1 + 1 / self.typical_count),
            slopes[:, 3],
        )
        return float(self.repeats @ values), np.column_stack(columns)

    def standard_errors(self, point: Floats) -> Floats:
        """Rough ones, each with the other coordinates held: enough to size a first step."""
        slopes = self.evaluate(point)[1]
        return 1 / np.sqrt(1 + self.repeats @ (slopes * slopes))

    def climb(self, start: Floats, held: int | None = None) -> tuple[Floats, float]:
        """The nearest maximum over the free coordinates other than `held`, and its log-likelihood."""
        moving = [axis for axis in self.free if axis != held]
        steps = self.standard_errors(start)[moving]
        low, high = self.bounds[moving].T
        limits = optimize.Bounds((low - start[moving]) / steps, (high - start[moving]) / steps)

        def point_at(moves: Floats) -> Floats:
            point = start.copy()
            inside = np.clip(start[moving] + moves * steps, low, high)
            point[moving] = np.where(moves <= limits.lb, low, np.where(moves >= limits.ub, high, inside))
            return point

        def descent(moves: Floats) -> tuple[float, Floats]:
            value, slopes = self.evaluate(point_at(moves))
            return -value, -(self.repeats @ slopes)[moving] * steps

        # Steps are in standard errors. A search need not go on below the rounding of the likelihood itself.
        rounding = 1e-15 * math.sqrt(self.repeats**2 @ (self.counts.sum(axis=1) + 1.0) ** 2)
        tolerance = max(1e-6 if held is None else 1e-4, 10 * math.sqrt(rounding))
        options = {"gtol": tolerance, "ftol": 1e-14, "maxfun": 300, "maxls": 12}
        found = optimize.minimize(
            descent, np.zeros(len(moving)), jac=True, method="L-BFGS-B", bounds=limits, options=options
        )
        return point_at(found.x), -float(found.fun)

    def maximum(self) -> tuple[Floats, float]:
        """The highest maximum. Unequal exposures can give several, so the search starts from several shapes."""
        if len(self.counts) > 2 * _SAMPLED_UNITS:
            return self.climb(self._sample().maximum()[0])
        top = math.log1p(self.typical_count)
        likenesses = (0.1 * top, 0.5 * top, 0.95 * top) if LIKENESS in self.free else (0.0,)
        spreads = np.linspace(0.1, self.spread_of(0.05), 6)
        starts = [np.array([spread, 0, likeness, 0]) for spread, likeness in product(spreads, likenesses)]
        heights = np.reshape([self.evaluate(start)[0] for start in starts], (len(spreads), -1))
        best = heights.argmax(axis=1) + np.arange(len(spreads)) * len(likenesses)
        chosen = {int(heights.argmax()), int(best[0]), int(best[-2])}
        return max((self.climb(starts[index]) for index in sorted(chosen)), key=lambda found: found[1])

    def poisson_maximum(self) -> tuple[Floats, float]:
        """The limit of an infinite shape, in which every unit has the pooled rate that `expected` is based on."""
        values = special.xlogy(self.counts, self.expected) - self.expected - special.gammaln(self.counts + 1)
        return np.array([_LEAST_SPREAD, 0, 0, 0]), float(self.repeats @ values.sum(axis=1))

    def _sample(self) -> "Likelihood":
        # The largest counts all stay, because a few of them can hold all the evidence of spread.
        order = np.argsort(-self.counts.sum(axis=1), kind="stable")
        largest, others = order[:100], order[100:]
        running = np.cumsum(self.repeats[others])
        step = running[-1] / _SAMPLED_UNITS
        drawn = others[np.searchsorted(running, (np.arange(_SAMPLED_UNITS) + 0.5) * step)]
        rows = np.concatenate([largest, drawn])
        repeats = np.concatenate([self.repeats[largest], np.full(_SAMPLED_UNITS, step)])
        return replace(self, counts=self.counts[rows], expected=self.expected[rows], repeats=repeats)
