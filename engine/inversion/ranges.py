"""What can still be answered: linear programmes over the weights of the points.

An optimum rests on one more point than there are constraints. So each programme is solved on a small pool of
points, and its prices show which others could improve it (column generation), until none could.
"""

import bisect
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..checks import Floats
from ..errors import InputError
from .solver import combine, moments
from .weighted import mean_and_sd, quantiles

FULL_PRECISION = 2e-9
_TIE = 1e-8
_ENTERING = 128
_MOST_ROUNDS = 100
# HiGHS's own tolerances are the second choice, for when earlier answers on an edge make the tight ones fail.
_SETTINGS = (
    {"maxiter": 10_000, "presolve": False, "primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9},
    {"maxiter": 10_000},
)


class _UnsettledError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "The feasible range cannot be found to full precision, because the earlier answers leave almost no room. "
            "Move the most extreme of them away from the edge of its range."
        )


class FeasibleSet:
    """All the distributions on the points that meet the same constraints as the solution `log_weights`.

    It keeps its pool from one programme to the next, so make one for each run of related questions. `precision`
    is how near to an optimum is near enough, as a share of the cost's range.
    """

    def __init__(self, columns: Sequence[Floats], log_weights: Floats, precision: float) -> None:
        self._precision = precision
        self._columns, self._weights = columns, np.exp(log_weights)
        self._centres, products = moments(columns, log_weights)
        self._scales = np.maximum(np.sqrt(np.diag(products)), 1e-7)
        self._pool = np.empty(0, dtype=np.intp)

    def expectations(self, values: Floats) -> tuple[float, float]:
        """The lowest and the highest expectation of `values`."""
        ends = (self.extreme(values, [values])[0], self.extreme(-values, [values])[0])
        low, high = np.clip(sorted(ends), values.min(), values.max())
        return float(low), float(high)

    def quantiles(self, values: Floats, level: float) -> tuple[float, float] | None:
        """The lowest and the highest v for which the chance of a value at or below v can be `level`."""
        candidates = np.unique(values)

        def can_reach(bound: float, sign: int, goal: float) -> bool:
            signed = sign * (values <= bound).astype(float)
            return self.extreme(signed, [signed], sign * goal)[0] <= sign * goal

        # Both extremes of the chance rise with v, and the solution's own quantile lies between the two ends.
        middle = int(np.searchsorted(candidates, quantiles(values, self._weights, level)))
        last = candidates.size - 1
        tie = _TIE * min(level, 1 - level)
        low = bisect.bisect_left(candidates, True, 0, middle, key=lambda v: can_reach(v, -1, level - tie))
        beyond = bisect.bisect_left(candidates, True, middle, last, key=lambda v: not can_reach(v, 1, level + tie))
        return (float(candidates[low]), math.nextafter(candidates[beyond], -math.inf)) if low < beyond else None

    def extreme(self, costs: Floats, reported: Sequence[Floats], goal: float | None = None) -> list[float]:
        """The expectations of `reported` under the distribution with the lowest expected cost.

        With a `goal`, stop as soon as it is known whether that cost is as low as the goal.
        """
        if not self._columns:
            return [float(values[costs.argmin()]) for values in reported]
        usual = float(self._weights @ costs)
        unit = usual - float(costs.min())
        shares, rows = np.ones(1), self._pool[:0]
        if unit > 0:
            shares, rows = self._cheapest((costs - usual) / unit, None if goal is None else (goal - usual) / unit)
            # Where the answers keep a wide-ranging cost tiny, its whole range is too coarse a unit.
            finer = max(float(shares[1:] @ (usual - costs[rows])), mean_and_sd(costs, self._weights)[1], 1e-12 * unit)
            if goal is None and finer < 1e-3 * unit:
                with suppress(_UnsettledError):  # then the first pass stands, at its stated precision
                    shares, rows = self._cheapest((costs - usual) / finer, None)
        return [float(shares[0] * (self._weights @ values) + shares[1:] @ values[rows]) for values in reported]

    def _cheapest(self, costs: Floats, goal: float | None) -> tuple[Floats, Any]:
        previous, noise = 0.0, 1 + np.abs(costs)  # a large cost is known less exactly, and so is its gain
        for _ in range(_MOST_ROUNDS):
            rows = self._pool
            shares, value, prices = self._solve_on(rows, costs)
            if goal is not None and value <= goal:
                return shares, rows
            factors = prices[1:] / self._scales
            gains = combine(self._columns, factors, costs.size)
            gains += prices[0] - factors @ self._centres
            gains -= costs
            if goal is not None and value - gains.max() > goal:
                return shares, rows
            pool_gains = gains[rows]
            gains[rows] = 0
            gains /= noise
            entering = _best_of_each_stretch(gains)
            entering = entering[gains[entering] > self._precision]
            if not entering.size:
                return shares, rows
            # Points leave only after real progress, which rules out a cycle.
            if value < previous - self._precision:
                nearest = np.argsort(np.where(shares[1:] > 0, -np.inf, -pool_gains))
                rows = rows[nearest[: _ENTERING + 4 * len(self._columns)]]
            self._pool, previous = np.concatenate([rows, entering]), value
        raise _UnsettledError

    def _solve_on(self, rows: Any, costs: Floats) -> tuple[Floats, float, Floats]:
        """The best mixture of the pool and the solution itself, which comes first and keeps the programme feasible."""
        from scipy.optimize import linprog

        matrix = np.zeros((len(self._columns) + 1, rows.size + 1))
        matrix[0] = 1
        matrix[1:, 1:] = ([column[rows] for column in self._columns] - self._centres[:, None]) / self._scales[:, None]
        # A point far out in a tail can be 1e12 standard deviations away, so its column is scaled down.
        sizes = np.abs(matrix).max(axis=0) ** 0.5
        scaled = np.minimum(np.append(0.0, costs[rows]) / sizes, 1e12)
        for settings in _SETTINGS:
            result = linprog(scaled, A_eq=matrix / sizes, b_eq=matrix[:, 0], method="highs-ds", options=settings)
            if result.status == 0:
                shares = np.maximum(result.x, 0) / sizes
                return shares / shares.sum(), float(result.fun), result.eqlin.marginals
        raise _UnsettledError


def _best_of_each_stretch(gains: Floats) -> Any:
    # On a grid the best points overall are neighbours, and would all teach the programme the same thing.
    length = -(-gains.size // _ENTERING)
    return np.array([start + gains[start : start + length].argmax() for start in range(0, gains.size, length)])
