"""Every pair of counts that a joint prior could plausibly produce, as a short weighted list for each count."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import checks
from ..checks import Floats
from ..rates.rank_grid import GridPlan, Link, RankGrid, log_matmul, plan_grid
from ..rates.ranks import Marginal, log_poisson, log_rate_at, rank_at

# The log-odds of the least likely rates that are followed: about 1 chance in 10⁹.
TAIL_RANK = 21.0
_ONE_BY_ONE = 24
_PANEL_NODES = 8
_PANEL_DEVIATIONS = 6
_MOST_NODES = 500
_MOST_LEFT_OUT = 1e-3
_LARGEST_COUNT = 1e9


@dataclass(frozen=True, eq=False)
class CountAxis:
    """A sum over one count: Σ f(n) ≈ Σ weight·f(count). `left_out` is the chance of counts too many to follow."""

    counts: Floats
    weights: Floats
    left_out: float


@dataclass(frozen=True, eq=False)
class CountSpace:
    """Both counts, followed up to the rates whose ranks have the log-odds `top_rank`."""

    marginals: Sequence[Marginal]
    exposures: Sequence[float]
    top_rank: float = TAIL_RANK

    @cached_property
    def axes(self) -> list[CountAxis]:
        return [_axis(*each, self.top_rank) for each in zip(self.marginals, self.exposures, strict=True)]

    @property
    def cells(self) -> int:
        return self.axes[0].counts.size * self.axes[1].counts.size

    @property
    def left_out(self) -> float:
        return self.axes[0].left_out + self.axes[1].left_out

    @property
    def feasible(self) -> bool:
        return self.left_out <= _MOST_LEFT_OUT

    @cached_property
    def log_weights(self) -> Floats:
        return np.log(np.outer(self.axes[0].weights, self.axes[1].weights))

    def plan(self, spearman: float, fineness: float = 1.0, margin: float = 9.0) -> GridPlan:
        largest = [float(axis.counts[-1]) for axis in self.axes]
        return plan_grid(self.marginals, self.exposures, largest, spearman, self.top_rank + margin, fineness)

    def log_factors(self, link: Link, grid: RankGrid) -> tuple[Floats, Floats]:
        """The logs of two matrices whose product is the chance of each pair of counts.

        The first is by own count and node: the chance of both. The second is by node and related count: the chance
        of that count, given that the first rate is at that node.
        """
        own, related = (
            log_poisson(axis.counts[:, None], exposure, log_rates)
            for axis, exposure, log_rates in zip(self.axes, self.exposures, grid.log_rates, strict=True)
        )
        if link.is_independent or self.exposures[1] == 0:
            given = np.tile(special.logsumexp(related + grid.log_weights, axis=1), (len(grid.ranks), 1))
        else:
            given = related.T if link.is_perfect else log_matmul(grid.log_links(link), related.T)
        return own + grid.log_weights, given


def checked_exposures(exposures: ArrayLike) -> tuple[float, float]:
    first, second = checks.observations((0, 0), exposures)[1].tolist()
    return first, second


def _axis(marginal: Marginal, exposure: float, top_rank: float) -> CountAxis:
    """Small counts are listed one by one. Larger ones come in runs, each summed by a Gauss rule for whole numbers."""
    if exposure == 0:
        return CountAxis(np.zeros(1), np.ones(1), 0.0)
    log_means = log_rate_at(marginal, np.array([-TAIL_RANK, top_rank])) + math.log(exposure)
    least, most = np.exp(np.minimum(log_means, 200)).tolist()
    if least > _LARGEST_COUNT:
        return CountAxis(np.zeros(1), np.ones(1), 1.0)
    start, end = max(math.floor(least - 6 * math.sqrt(least)), 0), math.ceil(most + 6 * math.sqrt(most) + 3)
    counts = list(map(float, range(start, min(_ONE_BY_ONE, end + 1))))
    weights = [1.0] * len(counts)
    start += len(counts)
    while start <= end and len(counts) < _MOST_NODES:
        length = math.floor(_PANEL_DEVIATIONS * math.sqrt(start))
        offsets, shares = _gauss_rule(length)
        counts.extend(start + offsets)
        weights.extend(length * shares)
        start += length
    beyond = special.expit(-rank_at(marginal, np.array(math.log(start) - math.log(exposure))))
    return CountAxis(np.array(counts), np.array(weights), float(beyond) if start <= end else 0.0)


def _gauss_rule(length: int) -> tuple[Floats, Floats]:
    """Nodes and shares that average a polynomial over 0 … length − 1, by Golub and Welsch's method."""
    k = np.arange(1.0, _PANEL_NODES)
    nodes, vectors = np.linalg.eigh(np.diag(k / 2 * np.sqrt((length**2 - k**2) / (4 * k**2 - 1)), -1))
    return nodes + (length - 1) / 2, vectors[0] ** 2
