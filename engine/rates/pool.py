"""A prior for failure rates, estimated from a pool of units or causes (empirical Bayes)."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Floats
from ..errors import InputError
from ..formatting import significant
from .bivariate_gamma import BivariateGamma
from .pool_data import Pool
from .pool_likelihood import LIKENESS, MEAN, SCALE, SPREAD, Likelihood
from .pool_terms import log_chances

METHODS = ("mle", "moments")

_FEW_UNITS = 5
_NO_SPREAD = {
    "mle": "The counts differ no more than chance alone would make them (underdispersion), so the likelihood rises "
    "without end as the shape grows.",
    "moments": "The moments find no spread in the rates (underdispersion), so their shape and rate are negative or "
    "infinite. With unequal exposures, maximum likelihood often finds spread that they miss.",
}


@dataclass(frozen=True, eq=False)
class PoolFit:
    """A fitted pool. `shape`, `rate` and `rho` are the estimates as they fall; `prior` is what to compute with.

    The two differ only where a moment estimate has left its range, and `notes` then say so. `rho` is None when no
    unit has two counts. `scale` is h₂, the second column's mean rate over the first's. `log_likelihood` is that of
    `prior`. An `underdispersed` pool shows no spread in its rates, and `prior` gives every unit the pooled mean.
    """

    method: str
    shape: float
    rate: float
    rho: float | None
    scale: float
    scale_estimated: bool
    log_likelihood: float
    prior: BivariateGamma
    underdispersed: bool
    notes: tuple[str, ...]
    pool: Pool = field(repr=False)

    @property
    def mean(self) -> float:
        """The mean rate in the first column."""
        return self.prior.shape / self.prior.rate

    @property
    def typical_exposures(self) -> tuple[float, float]:
        """A middling unit's two exposures, with the scale applied: what `minimax` needs beside shape and rate."""
        exposures = self.pool.exposures
        first, second = np.median(exposures[exposures.all(axis=1) if self.pool.paired else exposures.any(axis=1)], 0)
        return float(first), float(second * self.scale)


def fit_pool(counts: ArrayLike, exposures: ArrayLike, method: str = "mle", scale: float | str = 1) -> PoolFit:
    """Estimate the gamma prior that a pool's rates come from and, for pairs, the correlation within a pair.

    `counts` and `exposures` have a row for each unit, shaped (m,) or (m, 2). `method` is "mle" for maximum
    likelihood, or "moments". `scale` is how many times higher the second column's rates run than the first's, or
    "estimate".
    """
    return fit(Pool.of(counts, exposures), method, scale)


def fit(pool: Pool, method: str = "mle", scale: float | str = 1) -> PoolFit:
    """`fit_pool`, for a pool that is already checked."""
    checks.one_of(method, "the method", METHODS)
    scaled = ScaledPool.of(pool, scale)
    likelihood = scaled.likelihood
    flat_point, flat_height = likelihood.poisson_maximum()
    if method == "mle":
        point, height = likelihood.maximum()
        underdispersed = point[SPREAD] <= flat_point[SPREAD] or height <= flat_height
        prior = scaled.prior_at(flat_point if underdispersed else point)
        shape, rate, rho = prior.shape, prior.rate, prior.rho
    else:
        shape, rho = _moments(pool, scaled.expected)
        rate = shape / scaled.mean
        underdispersed = not 0 < shape < math.inf
        usable = (shape, rate, min(max(rho, 0.0), 1.0) if pool.paired else 0.0, (1, scaled.scale))
        prior = scaled.prior_at(flat_point) if underdispersed else BivariateGamma(*usable)
        height = float(log_chances(prior.shape, prior.rho, pool.counts, relative_exposures(prior, pool))[0].sum())
    estimated_rho = rho if pool.paired else None
    return PoolFit(
        method,
        shape,
        rate,
        estimated_rho,
        prior.scales[1],
        SCALE in likelihood.free,
        flat_height if underdispersed else height,
        prior,
        bool(underdispersed),
        _notes(pool, method, prior, estimated_rho, underdispersed),
        pool,
    )


def relative_exposures(prior: BivariateGamma, pool: Pool) -> Floats:
    """The pool's exposures, homogenised, as multiples of the prior's rate parameter."""
    return pool.exposures / prior.rate * prior.scales


@dataclass(frozen=True)
class ScaledPool:
    """A pool in the unit that makes its pooled rate 1, so that no result depends on the unit of exposure."""

    mean: float
    scale: float
    expected: Floats
    likelihood: Likelihood

    @classmethod
    def of(cls, pool: Pool, scale: float | str) -> "ScaledPool":
        watched = int(pool.exposures.any(axis=1).sum())
        if watched < 2:
            raise InputError(f"A pool needs at least 2 units or causes with exposure, but this one has {watched}.")
        if not pool.counts.any():
            raise InputError(
                "Every count in the pool is 0, so it gives no prior. Add units that have failed, or elicit a prior."
            )
        factor = _scale(pool, scale)
        largest = pool.exposures.max()
        shares = pool.exposures / largest * (1, factor)
        per_share = pool.counts.sum() / shares.sum()
        free = [SPREAD, MEAN, *[LIKENESS] * pool.paired, *[SCALE] * isinstance(scale, str)]
        expected = shares * per_share
        return cls(float(per_share / largest), factor, expected, Likelihood.of(pool.counts, expected, free))

    def prior_at(self, point: Floats) -> BivariateGamma:
        shape = self.likelihood.shape_at(point)
        rate = shape / (self.mean * math.exp(point[MEAN]))
        return BivariateGamma(shape, rate, self.likelihood.rho_at(point), (1, self.scale * math.exp(point[SCALE])))


def _scale(pool: Pool, scale: float | str) -> float:
    """The factor given, or else the ratio of the two columns' pooled rates."""
    if not isinstance(scale, str):
        factor = checks.positive(scale, "the scale")
        if factor != 1 and not pool.exposures[:, 1].any():
            raise InputError(f"The scale is {factor:g}, but it applies to a second count and this pool has none.")
        return factor
    if scale != "estimate":
        raise InputError(f"The scale must be a number above 0 or 'estimate', but is {scale!r}.")
    failures = pool.counts.sum(axis=0)
    if not failures.all():
        raise InputError(
            f"The scale cannot be estimated, because column {failures.argmin() + 1} has no failures. Give a number."
        )
    first, second = failures / (pool.exposures / pool.exposures.max()).sum(axis=0)
    return float(second / first)


def _moments(pool: Pool, expected: Floats) -> tuple[float, float]:
    """Shape and ρ. The pooled rate U is 1 in these units."""
    counts = pool.counts.astype(float)
    variance = float((counts * (counts - 1)).sum() / (expected * expected).sum()) - 1
    # W = U² exactly is common with small whole counts, and rounding must not turn it into a huge shape of either sign.
    if abs(variance) < 1e-12:
        return math.inf, math.nan
    if not pool.paired:
        return 1 / variance, math.nan
    return 1 / variance, (float(counts.prod(axis=1).sum() / expected.prod(axis=1).sum()) - 1) / variance


def _notes(pool: Pool, method: str, prior: BivariateGamma, rho: float | None, underdispersed: bool) -> tuple[str, ...]:
    notes = []
    if underdispersed:
        notes.append(
            f"{_NO_SPREAD[method]} Every unit gets the pooled rate, {significant(prior.shape / prior.rate)}, from a "
            f"prior whose shape is held at {prior.shape:.0e}, which leaves practically no spread"
            + (" and gives ρ no effect" if pool.paired else "")
            + ". This does not prove that the rates are equal, and intervals from this prior are too narrow."
        )
    elif rho is not None and rho != prior.rho:
        notes.append(
            f"The moment estimate of ρ is {significant(rho)}, outside the model's range of 0 to 1, so the moment "
            f"prior uses {prior.rho:g}. Maximum likelihood stays in range and is the better guide."
        )
    elif rho in (0, 1):
        notes.append(
            f"The best correlation ρ is {rho:g}, at the edge of its range. Its interval shows what else the data allow."
        )
    if not pool.paired and pool.exposures[:, 1].any():
        notes.append("No unit has exposure in both columns, so the pool says nothing about ρ. The prior uses 0.")
    watched = int(pool.exposures.any(axis=1).sum())
    if watched < len(pool):
        notes.append(f"Rows with no exposure carry no information: {len(pool) - watched:,} of the {len(pool):,} here.")
    if watched < _FEW_UNITS:
        notes.append(f"A pool of only {watched} gives a rough prior. Check it against an expert's judgement.")
    return tuple(notes)
