"""The demand for spares over a horizon, for many causes or units at once."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ..checks import Floats
from ..distributions import Distribution
from ..errors import InputError
from .bivariate_gamma import BivariateGamma
from .pool import relative_exposures
from .pool_data import Pool
from .pool_terms import Integers, Terms, terms
from .predictive import FailureCount, predict_failures

_MOST_STOCK = 1e12
_SUMMED_COUNTS = 256


class Demand(ABC):
    """The number of failures N in each row. Arguments and results have one entry for each row."""

    @property
    @abstractmethod
    def means(self) -> Floats: ...

    @property
    @abstractmethod
    def variances(self) -> Floats: ...

    @abstractmethod
    def run_out(self, stock: Floats) -> Floats:
        """P(N > stock)."""

    @abstractmethod
    def shortage(self, stock: Floats) -> Floats:
        """The expected number of failures that find no spare."""

    def stock_for(self, risks: Floats) -> Floats:
        """The least stock whose chance of running out is at most `risks`."""
        if self.means.max() > _MOST_STOCK:
            raise InputError(
                f"The horizon implies about {self.means.max():.3g} failures. Give it in the unit of the exposures."
            )
        # A tie must count as enough, whichever way it rounds.
        allowed = risks * (1 + 1e-12)
        low, high = np.full(self.means.size, -1.0), np.full(self.means.size, np.inf)
        trial, step = self._rough_stock(risks), 1.0
        while (unsettled := high - low > np.maximum(1, 1e-15 * low)).any():
            # A row that is settled is asked about a stock of −1, which takes no work.
            short = self.run_out(np.where(unsettled, trial, -1)) > allowed
            low, high = np.where(unsettled & short, trial, low), np.where(unsettled & ~short, trial, high)
            middle = np.ceil((low + high) / 2)
            trial = np.where(short, np.minimum(low + step, middle), np.maximum(high - step, middle))
            step *= 4
        return high

    def _rough_stock(self, risks: Floats) -> Floats:
        """From the gamma with each row's mean and variance, which is seldom more than one part out."""
        with np.errstate(all="ignore"):
            scales = self.variances / self.means
            rough = special.gammainccinv(self.means / scales, risks) * scales
        return np.where(np.isfinite(rough), np.minimum(rough, _MOST_STOCK), self.means).round()


@dataclass(frozen=True, eq=False)
class PoissonDemand(Demand):
    """Rates taken as known."""

    expected: Floats

    @property
    def means(self) -> Floats:
        return self.expected

    @property
    def variances(self) -> Floats:
        return self.expected

    def run_out(self, stock: Floats) -> Floats:
        return special.gammainc(stock + 1, self.expected)

    def shortage(self, stock: Floats) -> Floats:
        reached = np.where(stock > 0, special.gammainc(np.maximum(stock, 1), self.expected), 1)
        return self.expected * reached - stock * self.run_out(stock)


@dataclass(frozen=True, eq=False)
class MixtureDemand(Demand):
    """Under the bivariate gamma, each row's demand is a mixture of negative binomials."""

    found: Terms
    shapes: Floats
    odds: Floats

    @classmethod
    def of(cls, prior: BivariateGamma, pool: Pool, horizons: Floats | float) -> "MixtureDemand":
        found = terms(prior.shape, prior.rho, pool.counts, relative_exposures(prior, pool))
        odds = horizons / prior.marginals[0].rate / found.rates
        return cls(found, prior.shape + pool.counts[found.owners, 0] + found.j, odds[found.owners])

    @cached_property
    def means(self) -> Floats:
        return self.found.expectation(self.shapes * self.odds)

    @property
    def variances(self) -> Floats:
        means = self.shapes * self.odds
        return self.found.expectation(means * (1 + self.odds) + (means - self.means[self.found.owners]) ** 2)

    def run_out(self, stock: Floats) -> Floats:
        return self.found.expectation(self._at_least(stock + 1, self.shapes))

    def shortage(self, stock: Floats) -> Floats:
        # n·P(N = n) is the mean times the chance of n − 1 under a shape that is larger by 1.
        beyond = self.found.expectation(self.shapes * self.odds * self._at_least(stock, self.shapes + 1))
        return beyond - stock * self.run_out(stock)

    def _at_least(self, counts: Floats, shapes: Floats) -> Floats:
        counts = counts[self.found.owners]
        chances, some = np.ones(counts.size), counts > 0
        chances[some] = special.betainc(counts[some], shapes[some], self.odds[some] / (1 + self.odds[some]))
        return chances


@dataclass(frozen=True, eq=False)
class GeneralDemand(Demand):
    """Any distributions of the rates. `rows` says which of the `forecasts` each row follows."""

    forecasts: Sequence[FailureCount]
    rows: Integers

    @classmethod
    def of(cls, rates: Sequence[Distribution], horizons: Floats) -> "GeneralDemand":
        return cls(list(map(predict_failures, rates, horizons)), np.arange(len(rates)))

    @cached_property
    def means(self) -> Floats:
        return np.array([forecast.mean for forecast in self.forecasts])[self.rows]

    @property
    def variances(self) -> Floats:
        return np.array([forecast.variance for forecast in self.forecasts])[self.rows]

    def run_out(self, stock: Floats) -> Floats:
        chances = np.empty(stock.size)
        for index, forecast in enumerate(self.forecasts):
            levels, where = np.unique(stock[self.rows == index], return_inverse=True)
            chances[self.rows == index] = forecast.sf(levels)[where]
        return chances

    def shortage(self, stock: Floats) -> Floats:
        used = np.empty(stock.size)
        for index, forecast in enumerate(self.forecasts):
            used[self.rows == index] = _parts_used(forecast, stock[self.rows == index])
        return np.maximum(self.means - used, 0)


def _parts_used(forecast: FailureCount, stock: Floats) -> Floats:
    """E min(N, stock), which is the sum of P(N > k) over k below the stock."""
    top = float(stock.max())
    sure = max(forecast.quantile(1e-12) - 1, 0) if top > _SUMMED_COUNTS else 0
    last = min(top, sure + _SUMMED_COUNTS)
    sums = np.concatenate([[0], np.cumsum(forecast.sf(np.arange(sure, last)))])
    used = np.minimum(stock, sure) + sums[np.clip(stock - sure, 0, sums.size - 1).astype(np.intp)]
    if top <= last:
        return used
    from scipy.interpolate import CubicSpline

    # A demand this wide has a smooth tail, so the rest of the sum is the area under a spline through it.
    offsets = np.geomspace(_SUMMED_COUNTS - 2, top - sure + 2, _SUMMED_COUNTS + int(math.log(top)) * 16)
    nodes = np.unique(np.round(sure + offsets))
    area = CubicSpline(nodes, forecast.sf(nodes)).antiderivative()
    return used + area(np.maximum(stock, last) - 0.5) - area(last - 0.5)
