"""The posterior of the first rate under a copula prior, by nested adaptive quadrature over the two ranks."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from ..checks import Floats
from ..distributions import Distribution
from .copulas import Copula
from .panels import Panels, Rows, integrate
from .ranks import FARTHEST_RANK, Marginal, log_poisson, log_rank_density, log_rate_at, rank_at

_OUTER_TOLERANCE = 1e-6
_INNER_TOLERANCE = 1e-4
_PRIOR_BREAKS = np.array([-25.0, -8.0, -2.5, 2.5, 8.0, 25.0])
_ROWS_AT_ONCE = 2000


@dataclass(frozen=True)
class CopulaPosterior(Distribution):
    """The first rate, given both counts. `CopulaPrior.posterior` makes one from checked data."""

    copula: Copula
    marginals: tuple[Marginal, Marginal]
    counts: tuple[float, float]
    exposures: tuple[float, float]
    family = "copula posterior"

    @property
    def log_evidence(self) -> float:
        """The log chance of both counts under the prior."""
        return float(self._panels.log_totals[0, 0])

    @cached_property
    def mean(self) -> float:
        log_rates, log_masses = self._atoms
        with np.errstate(over="ignore"):
            return float(np.exp(special.logsumexp(log_masses + log_rates)))

    @cached_property
    def variance(self) -> float:
        log_rates, log_masses = self._atoms
        log_mean = special.logsumexp(log_masses + log_rates)
        with np.errstate(divide="ignore", over="ignore"):
            log_gaps = np.maximum(log_rates, log_mean) + np.log(-np.expm1(-np.abs(log_rates - log_mean)))
            return float(np.exp(special.logsumexp(log_masses + 2 * log_gaps)))

    def _log_pdf(self, x: Floats) -> Floats:
        flat = np.clip(x.ravel(), math.ulp(0), 1e300)
        log_rates = np.log(flat)
        ranks = rank_at(self.marginals[0], log_rates)
        blocks = np.array_split(ranks, ranks.size // _ROWS_AT_ONCE + 1)
        related = np.concatenate([self._log_related(block) for block in blocks])
        own = self.marginals[0].log_pdf(x.ravel()) + log_poisson(self.counts[0], self.exposures[0], log_rates)
        density = np.where((x.ravel() == 0) & (self.counts[0] > 0), -np.inf, own + related - self.log_evidence)
        return density.reshape(x.shape)

    def _cdf(self, x: Floats) -> Floats:
        lows, widths, series, before = self._running
        ranks = rank_at(self.marginals[0], np.log(np.clip(x, math.ulp(0), 1e300)))
        panel = np.maximum(np.searchsorted(lows, ranks) - 1, 0)
        place = np.clip(2 * (ranks - lows[panel]) / widths[panel] - 1, -1, 1)
        share = before[panel] + chebyshev.chebval(place, series[:, panel], tensor=False)
        return np.select([x == 0, np.isinf(x)], [0.0, 1.0], np.clip(share, before[panel], before[panel + 1]))

    def _quantile(self, p: Floats) -> Floats:
        lows, widths, series, before = self._running
        panel = np.clip(np.searchsorted(before, p) - 1, 0, len(lows) - 1)
        wanted, own_series, place = p - before[panel], series[:, panel], np.zeros_like(p)
        for halving in range(1, 41):
            place = place + np.sign(wanted - chebyshev.chebval(place, own_series, tensor=False)) / 2**halving
        rates = np.exp(log_rate_at(self.marginals[0], lows[panel] + widths[panel] * (place + 1) / 2))
        return np.select([p == 0, p == 1], [0.0, np.inf], rates)

    def _log_likelihood(self, which: int, ranks: Floats) -> Floats:
        return log_poisson(self.counts[which], self.exposures[which], log_rate_at(self.marginals[which], ranks))

    @cached_property
    def _data_breaks(self) -> tuple[Floats, Floats]:
        """For each rate, ranks at and around the place where its own count would put it."""

        def around(marginal: Marginal, count: float, exposure: float) -> Floats:
            if exposure == 0:
                return np.empty(0)
            centre = math.log(count + 1) - math.log(exposure)
            return rank_at(marginal, centre + np.array([-5.0, 0.0, 3.5]) / math.sqrt(count + 1))

        first, second = map(around, self.marginals, self.counts, self.exposures)
        return first, second

    @cached_property
    def _ends(self) -> Floats:
        farthest = np.abs(np.concatenate(self._data_breaks)).max(initial=0)
        return np.array([-1.0, 1.0]) * min(1000 + 2 * farthest, FARTHEST_RANK)

    def _log_related(self, ranks: Floats) -> Floats:
        """The log chance of the second count, given the first rate's rank."""
        if self.exposures[1] == 0 or ranks.size == 0:
            return np.zeros_like(ranks)
        if self.copula.is_perfect:
            return self._log_likelihood(1, self.copula.sign * ranks)

        def integrand(rows: Rows, second: Floats) -> Floats:
            link = self.copula.log_density(ranks[rows, None], second)
            return (link + log_rank_density(second) + self._log_likelihood(1, second))[None]

        width = 6 * math.sqrt(1 - abs(self.copula.spearman))
        ridge = self.copula.sign * ranks[:, None] + np.array([-width, 0, width])
        shared = np.concatenate([self._ends, self._data_breaks[1], [-20.0, 0.0, 20.0]])
        breaks = np.hstack([ridge, np.tile(shared, (len(ranks), 1))])
        return integrate(integrand, breaks, _INNER_TOLERANCE).log_totals[0]

    @cached_property
    def _panels(self) -> Panels:
        def integrands(_: Rows, ranks: Floats) -> Floats:
            related = self._log_related(ranks.ravel()).reshape(ranks.shape)
            density = log_rank_density(ranks) + self._log_likelihood(0, ranks) + related
            # The second integrand draws panels into a heavy tail that holds much of the variance.
            return np.stack([density, density + 2 * log_rate_at(self.marginals[0], ranks)])

        own, related = self._data_breaks
        breaks = np.concatenate([self._ends, _PRIOR_BREAKS, own, self.copula.sign * related[1:2]])
        return integrate(integrands, breaks[None], _OUTER_TOLERANCE)

    @cached_property
    def _atoms(self) -> tuple[Floats, Floats]:
        """The quadrature's log rates, and the log of the chance that each stands for."""
        panels = self._panels
        log_masses = special.log_softmax(panels.log_values[0] + panels.log_weights)
        return log_rate_at(self.marginals[0], panels.nodes), log_masses

    @cached_property
    def _running(self) -> tuple[Floats, Floats, Floats, Floats]:
        """In order, each panel's start and width, the series of the chance within it, and the chance before it."""
        panels = self._panels
        order = np.argsort(panels.lows)
        series = panels.running_shares()[:, order]
        before = np.concatenate([[0], np.cumsum(series.sum(axis=0))])
        return panels.lows[order], (panels.highs - panels.lows)[order], series / before[-1], before / before[-1]
