"""The bivariate gamma's finite mixture for every unit of a pool at once, with the slopes that a fit needs.

Exposures here are divided by the prior's rate parameter, so nothing depends on their unit. A unit with one count
is a pair whose second count and exposure are 0.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..checks import Floats

Integers = NDArray[np.intp]

# The sums below leave out, or alias, a share of about exp(-28) = 7e-13.
_LOG_ACCURACY = 28.0
# No unit needs over 80 terms, so a batch's arrays stay within a few megabytes.
_BATCH_UNITS = 4096
# Standing in for ρ = 0 or 1 − ρ = 0, it changes no value and keeps the slope in ρ from being 0/0.
_NEXT_TO_ZERO = 1e-100
_STIRLING_FROM = 100.0


@dataclass(frozen=True)
class Terms:
    """Each unit's posterior for its first rate, laid end to end.

    Component j is Gamma(shape + n₁ + j, `rates`), with `rates` as a multiple of the prior's rate parameter.
    """

    j: Integers
    weights: Floats
    owners: Integers
    offsets: Integers
    rates: Floats
    log_total: Floats

    def expectation(self, values: Any) -> Floats:
        return np.add.reduceat(self.weights * values, self.offsets)


def batches(units: int) -> Iterator[slice]:
    return (slice(start, start + _BATCH_UNITS) for start in range(0, units, _BATCH_UNITS))


def terms(shape: float, rho: float, counts: Integers, exposures: Floats) -> Terms:
    """The terms that matter, at most 80 for a unit however large its counts.

    The weights are those of a sum of independent coin tosses (their polynomial is Jacobi's, with real roots). So
    Bernstein's inequality bounds the tails, and every h-th term gives the sum to exp(−σ²(1 − cos 2π/h)).
    """
    (n1, n2), (x1, x2) = counts.T, exposures.T
    rho, slack = max(rho, _NEXT_TO_ZERO), max(1 - rho, _NEXT_TO_ZERO)
    delta = 1 + x1 + x2 + slack * x1 * x2
    share = rho / delta
    mode, variance = _mode_and_variance(shape, n1, n2, share / (share + slack), slack / (share + slack))
    reach = _LOG_ACCURACY / 3 + np.sqrt(_LOG_ACCURACY**2 / 9 + 2 * _LOG_ACCURACY * variance)
    angle = np.arccos(1 - _LOG_ACCURACY / np.maximum(variance, _LOG_ACCURACY / 2))
    stride = np.where(variance > _LOG_ACCURACY / 2, 2 * np.pi / angle, 1).astype(np.intp)
    first = np.maximum(mode - reach, 0).astype(np.intp)
    sizes = (np.minimum(mode + reach + 1, n2).astype(np.intp) - first) // stride + 1

    offsets = np.cumsum(sizes) - sizes
    owners = np.repeat(np.arange(sizes.size), sizes)
    j = (first - offsets * stride)[owners] + np.arange(owners.size) * stride[owners]
    rest = n2[owners] - j
    logs = (
        _tabulated(lambda k: _log_rising(shape, k), n1[owners] + j)
        - _tabulated(lambda k: _log_rising(shape, k) + special.gammaln(k + 1), j)
        - _tabulated(lambda k: special.gammaln(k + 1) - k * np.log(slack), rest)
        + j * np.log(share)[owners]
    )
    peak = np.maximum.reduceat(logs, offsets)
    weights = np.exp(logs - peak[owners])
    total = np.add.reduceat(weights, offsets)
    return Terms(j, weights / total[owners], owners, offsets, delta / (1 + slack * x2), peak + np.log(total * stride))


def log_chances(shape: float, rho: float, counts: Integers, exposures: Floats) -> tuple[Floats, Floats]:
    """Each unit's log P(n₁, n₂), and its slopes in the shape, ρ and the two log exposures, as four columns."""
    parts = [_log_chances(shape, rho, counts[batch], exposures[batch]) for batch in batches(len(counts))]
    return np.concatenate([values for values, _ in parts]), np.concatenate([slopes for _, slopes in parts])


def posterior_means(shape: float, rho: float, counts: Integers, exposures: Floats) -> Floats:
    """Each unit's posterior mean for its first rate, times the prior's rate parameter."""
    means = np.empty(len(counts))
    for batch in batches(len(counts)):
        found = terms(shape, rho, counts[batch], exposures[batch])
        means[batch] = (shape + counts[batch, 0] + found.expectation(found.j)) / found.rates
    return means


def _log_chances(shape: float, rho: float, counts: Integers, exposures: Floats) -> tuple[Floats, Floats]:
    found = terms(shape, rho, counts, exposures)
    (n1, n2), (x1, x2) = counts.T, exposures.T
    rho, slack = max(rho, _NEXT_TO_ZERO), max(1 - rho, _NEXT_TO_ZERO)
    excess = x1 + x2 + slack * x1 * x2
    log_delta = np.log1p(excess)
    values = (
        found.log_total
        + _log_rising(shape, n2)
        - special.gammaln(n1 + 1)
        + special.xlogy(n1, x1)
        + special.xlogy(n2, x2)
        + (n1 - n2) * np.log1p(slack * x2)
        - (shape + n1) * log_delta
    )

    def rising_slope(k: Any) -> Floats:
        return _log_rising_slope(shape, k)

    shared = found.expectation(found.j)
    pull = (shape + n1 + shared) / (1 + excess)
    lead = (n1 - n2) * x2 / (1 + slack * x2)
    in_shape = found.expectation(
        _tabulated(rising_slope, n1[found.owners] + found.j) - _tabulated(rising_slope, found.j)
    )
    slopes = (
        in_shape + rising_slope(n2) - log_delta,
        shared / rho - found.expectation(n2[found.owners] - found.j) / slack - lead + pull * x1 * x2,
        n1 - pull * x1 * (1 + slack * x2),
        n2 + slack * lead - pull * x2 * (1 + slack * x1),
    )
    return values, np.column_stack(slopes)


def _mode_and_variance(shape: float, n1: Integers, n2: Integers, p: Floats, q: Floats) -> tuple[Floats, Floats]:
    # Neighbouring terms are equal where p(n₂ − j)(α + n₁ + j) = q·j(α + j), a quadratic in j.
    linear = q * shape + p * (shape + n1 - n2)
    constant = p * n2 * (shape + n1)
    larger = (np.sqrt(linear * linear + 4 * constant) + np.abs(linear)) / 2
    mode = np.minimum(np.where(linear > 0, constant / np.maximum(larger, 1e-300), larger), n2)
    own = shape + mode + 0.5
    return mode, 1 / (1 / (n2 - mode + 0.5) + 1 / (mode + 0.5) + 1 / own - 1 / (own + n1))


def _tabulated(function: Callable[[Any], Floats], integers: Integers) -> Floats:
    top = int(integers.max())
    return function(np.arange(top + 1))[integers] if top < integers.size else function(integers)


def _log_rising(shape: float, k: Any) -> Floats:
    """log Γ(shape + k)/Γ(shape). For a large shape, the difference of two log-gammas would lose its digits."""
    if shape < _STIRLING_FROM:
        return special.gammaln(shape + k) - special.gammaln(shape)
    a, b = 1 / shape, 1 / (shape + k)
    return (shape + k - 0.5) * np.log1p(k * a) + k * (np.log(shape) - 1) - k * a * b / 12 + (a**3 - b * b * b) / 360


def _log_rising_slope(shape: float, k: Any) -> Floats:
    if shape < _STIRLING_FROM:
        return special.digamma(shape + k) - special.digamma(shape)
    a, b = 1 / shape, 1 / (shape + k)
    return np.log1p(k * a) + k * a * b * (0.5 + (a + b) * (1 / 12 - (a * a + b * b) / 120))
