"""Empirical Bayes estimates for thousands of simulated pools at once, each with its own estimated prior.

Under the bivariate gamma, with s = 1 − ρ, the posterior mean of the first rate is

    (α + n₁ + w·n₂ + (1 − w)·E[k]) / r,     r = β + t₁ + ρβt₂/(β + s·t₂),     w = ρβ² / (ρβ² + s·r·(β + s·t₂)),

where k = 0 … min(n₁, n₂) has weights C(n₁, k)·C(n₂, k)·k!·wᵏ/(α)ₖ. This is the posterior's finite mixture after
Pfaff's transformation. Only w depends on ρ, and only through the pool, so all assumed correlations together cost
one small matrix product for each pool.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..checks import Floats

# The weights sum to less than 4ⁿ/α, so up to this total of the two counts they fit in a double.
MOST_DIRECT_TOTAL = 900
_WINDOW = np.arange(-16.0, 17.0)


def estimate_rates(
    first: Floats, second: Floats, exposures: Floats, assumed: Floats
) -> tuple[Floats, NDArray[np.bool_]]:
    """Estimates by pool, unit and assumed correlation, and which pools are underdispersed.

    `first` and `second` hold counts by pool and unit. An underdispersed pool gets its pooled mean for every unit.
    """
    units, (t1, t2) = first.shape[1], exposures
    total = (first + second).sum(axis=1)
    pairs = (first * (first - 1) + second * (second - 1)).sum(axis=1)
    # W − U², scaled so that equal exposures leave whole numbers: a tie is common in a small pool, and must stay one.
    spread = (t1 + t2) ** 2 / (t1**2 + t2**2)
    excess = pairs * units * spread - total**2
    underdispersed = excess <= 1e-14 * total**2
    pooled = total / (units * (t1 + t2))
    estimates = np.empty((*first.shape, assumed.size))
    estimates[underdispersed] = pooled[underdispersed, None, None]
    if (usable := ~underdispersed).any():
        shapes = total[usable] ** 2 / excess[usable]
        estimates[usable] = posterior_means(
            first[usable], second[usable], shapes, shapes / pooled[usable], exposures, assumed
        )
    return estimates, underdispersed


def posterior_means(
    first: Floats, second: Floats, shapes: Floats, rates: Floats, exposures: Floats, assumed: Floats
) -> Floats:
    """Posterior means of the first rate by pool, unit and correlation, given each pool's shape and rate."""
    t1, t2 = exposures[:, None, None] / rates[:, None]
    related = 1 + (1 - assumed) * t2
    r = 1 + t1 + assumed * t2 / related
    w = assumed / (assumed + (1 - assumed) * r * related)
    direct = (first + second).max() <= MOST_DIRECT_TOTAL
    shared = (_mean_by_series if direct else _mean_by_window)(first, second, shapes[:, None], w)
    borrowed = shared + w[:, None] * (second[..., None] - shared)
    return (borrowed + (shapes[:, None] + first)[..., None]) / (r * rates[:, None])[:, None]


def _mean_by_series(first: Floats, second: Floats, shapes: Floats, w: Floats) -> Floats:
    terms = int(np.minimum(first, second).max()) + 1
    weights, powers = np.ones((terms, *first.shape)), np.ones((terms, *w.shape))
    for k in range(terms - 1):
        np.multiply(weights[k], (first - k) * (second - k) / ((k + 1) * (shapes + k)), out=weights[k + 1])
        np.multiply(powers[k], w, out=powers[k + 1])
    by_unit, by_term = weights.transpose(1, 2, 0), powers.transpose(1, 0, 2)
    sums = by_unit @ by_term
    # Either factor can carry the k of the first moment, and both views see the change.
    smaller = weights if weights.size < powers.size else powers
    smaller *= np.arange(terms)[:, None, None]
    return by_unit @ by_term / sums


def _mean_by_window(first: Floats, second: Floats, shapes: Floats, w: Floats) -> Floats:
    """For large counts: the weights have one smooth peak, so a few evenly spaced values of k around it suffice."""
    n1, n2, shape = first[..., None], second[..., None], shapes[..., None]
    last, means = np.minimum(n1, n2), []
    for column in w.T:
        odds = column[:, None, None]
        # The peak solves k·(α + k) = w·(n₁ − k)(n₂ − k).
        linear, constant = shape + odds * (n1 + n2), odds * n1 * n2
        peak = 2 * constant / (linear + np.sqrt(linear**2 - 4 * (odds - 1) * constant))
        curvature = 1 / (peak + 1) + 1 / (shape + peak) + 1 / (n1 - peak + 1) + 1 / (n2 - peak + 1)
        wanted = np.round(peak) + np.ceil(curvature**-0.5 / 2.6) * _WINDOW
        k = np.clip(wanted, 0, last)
        logs = special.xlogy(k, odds) - sum(map(special.gammaln, (k + 1, shape + k, n1 - k + 1, n2 - k + 1)))
        means.append((special.softmax(np.where(k == wanted, logs, -np.inf), axis=2) * k).sum(axis=2))
    return np.stack(means, axis=2)
