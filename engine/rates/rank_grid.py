"""One grid of ranks on which a copula prior meets many counts at once, so that integrals become matrix products."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from ..checks import Floats
from .ranks import Marginal, log_rank_density, log_rate_at

# Nodes to one unit of log-odds, and to one standard deviation of a count.
_PER_RANK = 3.0
_PER_DEVIATION = 0.8


class Link(Protocol):
    """What a grid needs of a copula."""

    @property
    def is_independent(self) -> bool: ...

    @property
    def is_perfect(self) -> bool: ...

    def log_density(self, first: Floats, second: Floats) -> Floats: ...


@dataclass(frozen=True, eq=False)
class RankGrid:
    """The trapezoid rule in a variable that is stretched wherever counts can tell rates apart.

    At node i the first rate has rank `ranks[i]` and the second `sign * ranks[i]`, so that the ridge of a strong
    copula runs along the diagonal. `log_rates` has a row for each rate.
    """

    ranks: Floats
    log_weights: Floats
    log_rates: Floats
    sign: int

    def halved(self) -> "RankGrid":
        """Every second node: a coarser rule to check this one against."""
        return RankGrid(self.ranks[::2], self.log_weights[::2] + math.log(2), self.log_rates[:, ::2], self.sign)

    def log_links(self, copula: Link) -> Floats:
        """The log chance of the second rate's node (columns), given the first rate's (rows)."""
        if copula.is_perfect:
            return np.where(np.eye(len(self.ranks), dtype=bool), 0.0, -np.inf)
        links = copula.log_density(self.ranks[:, None], self.sign * self.ranks) + self.log_weights
        # A ridge narrower than the grid leaves a row's total wrong. Making that up on the diagonal keeps both
        # marginals exact, and leads smoothly to the perfect copula.
        on_ridge = links.diagonal().copy()
        np.fill_diagonal(links, -np.inf)
        rest = 1 - np.exp(np.maximum(links, -700)).sum(axis=1)
        wrong = (np.abs(rest - np.exp(on_ridge)) > 1e-6) & (rest > 0)
        np.fill_diagonal(links, np.where(wrong, np.log(np.where(wrong, rest, 1)), on_ridge))
        return links


@dataclass(frozen=True, eq=False)
class GridPlan:
    """Where nodes are needed: `places` counts them up to each of `ranks`. Cheap, so it can size a job."""

    marginals: Sequence[Marginal]
    sign: int
    ranks: Floats
    places: Floats

    @property
    def size(self) -> int:
        return math.ceil(self.places[-1] - self.places[0]) + 1

    def grid(self) -> RankGrid:
        from scipy.interpolate import CubicSpline

        places, step = np.linspace(self.places[0], self.places[-1], self.size, retstep=True)
        spline = CubicSpline(self.places, self.ranks)
        ranks = spline(places)
        log_rates = np.stack([log_rate_at(self.marginals[0], ranks), log_rate_at(self.marginals[1], self.sign * ranks)])
        return RankGrid(ranks, np.log(step * spline(places, 1)) + log_rank_density(ranks), log_rates, self.sign)


def plan_grid(
    marginals: Sequence[Marginal],
    exposures: Sequence[float],
    largest_counts: Sequence[float],
    spearman: float,
    reach: float,
    fineness: float = 1.0,
) -> GridPlan:
    """A grid over log-odds within ±`reach`, for counts and exposures up to those given."""
    sign = -1 if spearman < 0 else 1
    ranks = 4 * np.sinh(np.linspace(-1, 1, 2001) * math.asinh(reach / 4))
    # A copula's ridge narrows as √(1 − |ρ|). Past three times the usual density, the diagonal makes up the rest.
    ridge = 1.0 if abs(spearman) == 1 else min(max(0.4 / math.sqrt(1 - abs(spearman)), 1.0), 3.0)
    places = _PER_RANK * ridge * ranks
    for marginal, exposure, largest, side in zip(marginals, exposures, largest_counts, (1, sign), strict=True):
        if exposure > 0:
            log_means = np.minimum(log_rate_at(marginal, side * ranks) + math.log(exposure), 200)
            # 2√mean moves by one for each standard deviation of a count, until the counts run out.
            deviations = 2 * np.exp(-np.logaddexp(-4 * log_means, -8 * math.log(1.25 * math.sqrt(largest) + 6)) / 8)
            places = places + side * (_PER_DEVIATION * deviations + np.logaddexp(0, log_means + 7))
    return GridPlan(marginals, sign, ranks, fineness * places)


def log_matmul(left: Floats, right: Floats) -> Floats:
    """log(exp(left) @ exp(right)), right even where the product underflows."""
    row_peaks, column_peaks = left.max(axis=1, keepdims=True), right.max(axis=0, keepdims=True)
    # The floor keeps subnormal numbers, which are very slow, out of the product.
    product = np.exp(np.maximum(left - row_peaks, -350)) @ np.exp(np.maximum(right - column_peaks, -350))
    result = np.log(product) + row_peaks + column_peaks
    lost = product < 1e-135
    if not lost.any():
        return result
    if left.shape[1] <= 8:
        rows, columns = np.nonzero(lost)
        result[lost] = special.logsumexp(left[rows] + right.T[columns], axis=1)
        return result
    # Shorter stretches of the sum span fewer orders of magnitude, so each can have a scale that suits it.
    block = np.ix_(lost.any(axis=1), lost.any(axis=0))
    left, right = left[lost.any(axis=1)], right[:, lost.any(axis=0)]
    half = left.shape[1] // 2
    result[block] = np.logaddexp(log_matmul(left[:, :half], right[:half]), log_matmul(left[:, half:], right[half:]))
    return result
