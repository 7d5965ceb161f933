"""A joint prior for two failure rates: any two marginals, joined by a copula."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from .copula_posterior import CopulaPosterior
from .copulas import Copula
from .rank_grid import RankGrid, plan_grid
from .ranks import Marginal, checked_marginals, log_poisson, log_rate_at, rank_at

_GRID_REACH = 36.0
_MOST_GRID_NODES = 2500
_GRID_TOLERANCE = 1e-5
_PAIRS_AT_ONCE = 500
_MOST_DRAWS = 10_000_000


@dataclass(frozen=True, eq=False)
class PairSummaries:
    """For each pair of counts, the posterior mean of the first rate and the log chance of the pair."""

    means: Floats
    log_evidence: Floats


@dataclass(frozen=True)
class CopulaPrior:
    """Two rates with gamma, lognormal or Weibull `marginals`, whose ranks have the correlation `spearman`.

    `family` is "gaussian", "frank", "gumbel" or "clayton". Only the first two allow a negative correlation.
    """

    family: str
    spearman: float
    marginals: tuple[Marginal, Marginal]

    def __post_init__(self) -> None:
        object.__setattr__(self, "spearman", self.copula.spearman)
        object.__setattr__(self, "marginals", checked_marginals(self.marginals))

    @classmethod
    def from_pearson(cls, family: str, pearson: float, marginals: Sequence[Marginal]) -> "CopulaPrior":
        """The prior whose rates have an elicited (Pearson) correlation."""
        pair = checked_marginals(marginals)
        return cls(family, Copula.from_pearson(family, pearson, pair).spearman, pair)

    @cached_property
    def copula(self) -> Copula:
        return Copula(self.family, self.spearman)

    @property
    def parameter(self) -> float:
        return self.copula.parameter

    @property
    def kendall(self) -> float:
        return self.copula.kendall

    @cached_property
    def pearson(self) -> float:
        return self.copula.pearson(self.marginals)

    @property
    def tails(self) -> str:
        return self.copula.tails

    def swapped(self) -> "CopulaPrior":
        """The same prior with the second rate first."""
        return CopulaPrior(self.family, self.spearman, self.marginals[::-1])

    def posterior(self, counts: ArrayLike, exposures: ArrayLike) -> CopulaPosterior:
        """The distribution of the first rate, after both rates' failures in their exposures."""
        failures, exposed = checks.observations(counts, exposures, 2)
        return CopulaPosterior(self.copula, self.marginals, tuple(failures.tolist()), tuple(exposed.tolist()))

    def log_evidence(self, counts: ArrayLike, exposures: ArrayLike) -> float:
        """The log chance of both counts."""
        return self.posterior(counts, exposures).log_evidence

    def summaries(self, counts: ArrayLike, exposures: ArrayLike) -> PairSummaries:
        """Posterior means and log evidence for many pairs, one a row. `exposures` may be one pair for all.

        The pairs share a grid. Any pair on which it disagrees with a coarser one is integrated on its own.
        """
        data, repeats = np.unique(_checked_pairs(counts, exposures), axis=0, return_inverse=True)
        found = self._on_shared_grid(data)
        for row in np.flatnonzero(np.isnan(found[0])):
            posterior = self.posterior(data[row, :2], data[row, 2:])
            found[:, row] = posterior.mean, posterior.log_evidence
        found = found[:, repeats.ravel()]
        read_only(found)
        return PairSummaries(*found)

    def log_pdf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """The log of the joint density, at first rates `x` and second rates `y`. It is taken as 0 on the axes."""
        if self.copula.is_perfect:
            raise InputError(
                f"At a correlation of {self.spearman:g} the two rates lie on one curve, and have no joint density. "
                "Draw a sample instead."
            )
        ranks, own = [], []
        for marginal, given in zip(self.marginals, (x, y), strict=True):
            rates = checks.array(given, "the rates")
            own.append(np.where(rates > 0, marginal.log_pdf(rates), -np.inf))
            ranks.append(rank_at(marginal, np.log(np.clip(rates, 1e-300, 1e300))))
        return (own[0] + own[1] + self.copula.log_density(*ranks))[()]

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """`size` pairs of rates, one pair a row."""
        ranks = self.copula.sample(checks.count(size, "the sample's size", _MOST_DRAWS), rng)
        return np.exp(np.column_stack(list(map(log_rate_at, self.marginals, ranks.T))))

    def _on_shared_grid(self, data: Floats) -> Floats:
        """Rows of means and log evidence, with NaN for each pair that the grid cannot be trusted with."""
        largest = data.max(axis=0).tolist()
        plan = plan_grid(self.marginals, largest[2:], largest[:2], self.spearman, _GRID_REACH, fineness=1.6)
        if plan.size > _MOST_GRID_NODES:
            return np.full((2, len(data)), np.nan)
        grid = plan.grid()
        fine, coarse = self._integrated(grid, data), self._integrated(grid.halved(), data)
        trusted = (np.abs(fine - coarse) < _GRID_TOLERANCE).all(axis=0)
        return np.where(trusted, [np.exp(fine[0]), fine[1]], np.nan)

    def _integrated(self, grid: RankGrid, data: Floats) -> Floats:
        """Rows of log means and log evidence; NaN where the posterior underflows or reaches the grid's edge."""
        joint = np.exp(np.maximum(grid.log_links(self.copula) + grid.log_weights[:, None], -230))
        top = grid.log_rates[0, -1]
        results = []
        for block in np.array_split(data, len(data) // _PAIRS_AT_ONCE + 1):
            logs = [log_poisson(block[:, [i]], block[:, [i + 2]], grid.log_rates[i]) for i in (0, 1)]
            peaks = [each.max(axis=1, keepdims=True) for each in logs]
            first, second = (np.exp(np.maximum(each - peak, -230)) for each, peak in zip(logs, peaks, strict=True))
            masses = first * (second @ joint.T)
            totals = masses.sum(axis=1)
            log_moments = special.logsumexp(np.log(masses) + grid.log_rates[0], axis=1)
            on_edge = masses[:, 0] + (second[:, [0, -1]] * (first @ joint[:, [0, -1]])).sum(axis=1)
            inside = (on_edge < 1e-8 * totals) & (np.log(masses[:, -1]) + top < log_moments - 18) & (totals > 1e-80)
            found = [log_moments - np.log(totals), np.log(totals) + (peaks[0] + peaks[1])[:, 0]]
            results.append(np.where(inside, found, np.nan))
        return np.hstack(results)


def _checked_pairs(counts: ArrayLike, exposures: ArrayLike) -> Floats:
    """Rows of two counts and their two exposures."""
    failures, exposed = checks.array(counts, "the counts"), checks.array(exposures, "the exposures")
    if failures.ndim != 2 or failures.shape[1] != 2 or exposed.shape not in (failures.shape, (2,)):
        raise InputError(
            "The counts and exposures must be tables of two columns and equal length, "
            f"but their shapes are {failures.shape} and {exposed.shape}."
        )
    limits.within_limit(len(failures), limits.POOL_UNITS, "pairs of counts")
    exposed = np.broadcast_to(exposed, failures.shape)
    checks.observations(failures.ravel(), exposed.ravel())
    return np.hstack([failures, exposed])
