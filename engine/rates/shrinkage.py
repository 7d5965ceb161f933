"""Every unit's raw rate, and the estimate that the pool draws it to."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .. import checks
from ..checks import Floats
from .bivariate_gamma import BivariateGamma
from .pool import relative_exposures
from .pool_data import Pool
from .pool_terms import Terms, batches, terms

_SMALLEST = 1e-300


@dataclass(frozen=True, eq=False)
class Shrinkage:
    """One entry for each row of the pool, as rates.

    The raw interval is the exact Poisson one; without exposure, it and the raw rate are NaN. The estimate's
    interval takes the prior as known, so it is somewhat narrow for a small pool.
    """

    raw: Floats
    raw_low: Floats
    raw_high: Floats
    estimate: Floats
    low: Floats
    high: Floats
    prior_mean: float
    level: float


def shrink(pool: Pool, prior: BivariateGamma, level: float = 0.9, column: int = 0) -> Shrinkage:
    """Each unit's rate in `column` (0 or 1), from its own counts and `prior`, with intervals at `level`."""
    tail = (1 - checks.between(level, "the intervals' level", 0.01, 0.9999)) / 2
    column = checks.count(column, "the column", 1)
    order = [column, 1 - column]
    counts, exposures = pool.counts[:, order], relative_exposures(prior, pool)[:, order]
    posterior = np.empty((3, len(pool)))
    for batch in batches(len(pool)):
        found = terms(prior.shape, prior.rho, counts[batch], exposures[batch])
        shapes = prior.shape + counts[batch, 0][found.owners] + found.j
        summary = found.expectation(shapes), _quantiles(found, shapes, tail), _quantiles(found, shapes, 1 - tail)
        posterior[:, batch] = summary / found.rates
    unit = prior.scales[column] / prior.rate
    estimate, low, high = posterior * unit
    own = counts[:, 0]
    exposure = np.where(pool.exposures[:, column] > 0, pool.exposures[:, column], np.nan)
    raw_low = np.where(own > 0, special.gammaincinv(np.maximum(own, 1), tail), 0) / exposure
    raw_high = special.gammainccinv(own + 1, tail) / exposure
    return Shrinkage(own / exposure, raw_low, raw_high, estimate, low, high, prior.shape * unit, level)


def _quantiles(found: Terms, shapes: Floats, chance: float) -> Floats:
    """One quantile of each unit's mixture of unit-rate gammas, by Newton's method in log x within a bracket."""

    def log_quantile(shape: Floats) -> Floats:
        return np.log(np.maximum(special.gammaincinv(shape, chance), _SMALLEST))

    low = log_quantile(shapes[found.offsets]) - 1e-9
    high = log_quantile(np.maximum.reduceat(shapes, found.offsets)) + 1e-9
    mean = found.expectation(shapes)
    stretch = 1 + found.expectation((shapes - mean[found.owners]) ** 2) / mean
    guess = np.clip(log_quantile(mean / stretch) + np.log(stretch), low, high)
    log_norms = special.gammaln(shapes)
    unsettled = np.ones(guess.size, dtype=bool)
    for _ in range(100):
        live = unsettled[found.owners]
        owners, weights, shape = found.owners[live], found.weights[live], shapes[live]
        log_x = guess[owners]
        x = np.exp(log_x)
        miss = np.bincount(owners, weights * special.gammainc(shape, x), guess.size) - chance
        slope = np.bincount(owners, weights * np.exp(shape * log_x - x - log_norms[live]), guess.size)
        low, high = np.where(miss < 0, guess, low), np.where(miss < 0, high, guess)
        newton = guess - miss / np.maximum(slope, _SMALLEST)
        better = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
        guess = np.where(unsettled, better, guess)
        unsettled &= (np.abs(miss) > 1e-6 * min(chance, 1 - chance)) & (high - low > 1e-8)
        if not unsettled.any():
            break
    return np.exp(guess)
