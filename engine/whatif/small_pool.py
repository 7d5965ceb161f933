"""What it costs to estimate the prior from a small pool of comparable units, by simulation.

Each pool has pairs of rates from the bivariate gamma and a Poisson count for each rate. The prior's shape and rate
are estimated by moments from all its counts, and each first rate is then estimated at the assumed correlation.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..distributions import Gamma
from ..errors import InputError
from ..formatting import percent
from ..jobs import JobSize, Progress, part_of, unwatched
from ..rates.bivariate_gamma import BivariateGamma, relative_exposure
from .count_space import checked_exposures
from .loss import Surface, checked_correlations
from .pool_estimates import MOST_DIRECT_TOTAL, estimate_rates
from .safest import Minimax, safest_assumption
from .surface import GammaLoss

POOL_SIZES = (2, 5, 10, 20, 40, 80, 160, 320)
PAIRS = 20_000
_PAIRS_AT_ONCE = 2_000
_ASSUMED_AT_ONCE = 16
_MOST_CORRELATIONS = 1_001
_MOST_REPLICATIONS = 10**15


@dataclass(frozen=True)
class PoolSetting:
    """The prior that the pool's units really come from, as in `BivariateGamma`, and each pair's exposures."""

    shape: float
    rate: float = 1.0
    exposures: tuple[float, float] = (1.0, 1.0)
    scales: tuple[float, float] = (1.0, 1.0)

    def __post_init__(self) -> None:
        prior = BivariateGamma(self.shape, self.rate, 0, self.scales)
        for name in ("shape", "rate", "scales"):
            object.__setattr__(self, name, getattr(prior, name))
        object.__setattr__(self, "exposures", checked_exposures(self.exposures))
        if not any(self.exposures):
            raise InputError("Both exposures are 0, so a pool would hold no data. Give at least one above 0.")
        limits.within_limit(self.shape * self.relative_exposures.max(), limits.COUNT, "failures expected of each unit")

    @cached_property
    def relative_exposures(self) -> Floats:
        """The exposures in units of the prior's rate."""
        return np.array([relative_exposure(t, self.rate / h) for t, h in zip(self.exposures, self.scales, strict=True)])

    @cached_property
    def known_prior(self) -> GammaLoss:
        """The exact errors with a prior that need not be estimated: the limit of a very large pool."""
        return GammaLoss(self.shape, self.rate, self.exposures, self.scales)


@dataclass(frozen=True, eq=False)
class PoolSimulation:
    """`mse[i, j]` and its `standard_error` are for assuming `assumed[i]` when `true[j]` holds.

    For each true value, `best` is the error of assuming it, and `underdispersed` the share of pools whose counts
    vary too little to estimate a prior. In a small pool, a wrong assumption can do slightly better than `best`.
    """

    setting: PoolSetting
    pool_size: int
    replications: int
    assumed: Floats
    true: Floats
    mse: Floats
    standard_error: Floats
    best: Floats
    best_standard_error: Floats
    underdispersed: Floats

    def __post_init__(self) -> None:
        for values in vars(self).values():
            if isinstance(values, np.ndarray):
                read_only(values)

    @cached_property
    def known_prior(self) -> Surface:
        """The exact surface to show beside this one."""
        return self.setting.known_prior.surface(self.assumed, self.true)

    @property
    def surface(self) -> Surface:
        """The simulation as a `Surface`, whose `error` is the largest relative standard error."""
        relative = np.divide(self.standard_error, self.mse, out=np.zeros_like(self.mse), where=self.mse > 0)
        return replace(self.known_prior, mse=self.mse, best=self.best, exact=False, error=float(relative.max()))

    def minimax(self, bounds: ArrayLike | None = None, criterion: str = "relative") -> Minimax:
        """The safest correlation to assume, interpolated between those simulated. `bounds` default to all of them."""
        return safest_assumption(_InterpolatedLoss(self), bounds, criterion)


@dataclass(frozen=True, eq=False)
class PoolSizeCurve:
    """The error at each pool size, and `limit`, the exact error with a known prior."""

    pool_sizes: tuple[int, ...]
    mse: tuple[float, ...]
    standard_error: tuple[float, ...]
    underdispersed: tuple[float, ...]
    limit: float

    def units_needed(self, within: float = 0.1) -> int | None:
        """The least size tried from which on the error is at most a share `within` above the limit, if any."""
        ceiling, needed = self.limit * (1 + checks.positive(within, "the share")), None
        for size, mse in zip(self.pool_sizes[::-1], self.mse[::-1], strict=True):
            if mse > ceiling:
                break
            needed = size
        return needed

    def sentence(self, within: float = 0.1) -> str:
        goal = f"the mean squared error within {percent(within)} of what a known prior would give"
        if (needed := self.units_needed(within)) is None:
            return f"Even {self.pool_sizes[-1]:,} pairs of comparable units do not bring {goal}."
        return f"A pool of {needed:,} pairs of comparable units brings {goal}."


def simulate_pool_mse(
    shape: float,
    pool_size: int,
    assumed: ArrayLike,
    true: ArrayLike,
    replications: int,
    seed: int,
    progress: Progress = unwatched,
) -> PoolSimulation:
    """Simulate `replications` pools of `pool_size` pairs for each true correlation, at a rate and exposures of 1."""
    return simulate_pools(PoolSetting(shape), pool_size, assumed, true, replications, seed, progress)


def simulate_pools(
    setting: PoolSetting,
    pool_size: int,
    assumed: ArrayLike,
    true: ArrayLike,
    replications: int,
    seed: int,
    progress: Progress = unwatched,
) -> PoolSimulation:
    """The same in any setting. Every assumption meets the same draws, and no column depends on the others."""
    guesses = checked_correlations(setting.known_prior, assumed, "the assumed correlations")
    truths = checked_correlations(setting.known_prior, true, "the true correlations")
    limits.within_limit(max(guesses.size, truths.size), _MOST_CORRELATIONS, "correlations")
    units, pools = _pool_size(pool_size), _replications(replications)
    simulation_size(setting, units, pools, guesses.size, truths.size).refuse_if_too_large()
    columns = [
        _column(setting, units, np.append(guesses, rho), pools, _seed(seed), part_of(progress, index, truths.size))
        for index, rho in enumerate(truths.tolist())
    ]
    mse, error, shares = (np.array(part).T for part in zip(*columns, strict=True))
    return PoolSimulation(setting, units, pools, guesses, truths, mse[:-1], error[:-1], mse[-1], error[-1], shares)


def mse_by_pool_size(
    setting: PoolSetting,
    assumed: float,
    true: float,
    seed: int,
    pool_sizes: ArrayLike = POOL_SIZES,
    pairs: int = 10 * PAIRS,
    progress: Progress = unwatched,
) -> PoolSizeCurve:
    """How the error falls as the pool grows, from about `pairs` simulated pairs at each size."""
    curve_size(setting, pool_sizes, pairs).refuse_if_too_large()
    sizes = _pool_sizes(pool_sizes)
    runs = [
        simulate_pools(setting, m, [assumed], [true], pools_for(pairs, m), seed, part_of(progress, index, len(sizes)))
        for index, m in enumerate(sizes)
    ]
    figures = zip(*((r.mse.item(), r.standard_error.item(), r.underdispersed.item()) for r in runs), strict=True)
    mse, errors, shares = figures
    return PoolSizeCurve(sizes, mse, errors, shares, runs[0].known_prior.mse.item())


def pools_for(pairs: int, pool_size: int) -> int:
    """How many pools hold this many pairs; at least the two that a standard error needs."""
    return max(math.ceil(checks.count(pairs, "the number of pairs", _MOST_REPLICATIONS) / _pool_size(pool_size)), 2)


def simulation_size(
    setting: PoolSetting, pool_size: int, replications: int, assumed: int = 11, true: int = 11
) -> JobSize:
    """The size of a simulation with this many assumed and true correlations."""
    units, rows = _pool_size(pool_size), assumed + 1
    means = Gamma(setting.shape, 1).upper_quantile(1e-4) * setting.relative_exposures
    terms = means.min() + 2 * math.sqrt(means.min()) + 1
    if means.sum() > MOST_DIRECT_TOTAL:
        each = 3e-6 * rows
    else:
        each = 2e-8 * rows + terms * (8e-9 * math.ceil(rows / _ASSUMED_AT_ONCE) + 1e-8 * rows / units)
    seconds = true * (1e-3 + _replications(replications) * units * (3e-7 + each))
    return JobSize(seconds, "Use fewer replications or fewer correlations.")


def curve_size(setting: PoolSetting, pool_sizes: ArrayLike = POOL_SIZES, pairs: int = 10 * PAIRS) -> JobSize:
    seconds = sum(simulation_size(setting, m, pools_for(pairs, m), 1, 1).seconds for m in _pool_sizes(pool_sizes))
    return JobSize(seconds, "Use fewer pairs or fewer pool sizes.")


def _column(
    setting: PoolSetting, units: int, assumed: Floats, pools: int, seed: int, progress: Progress
) -> tuple[Floats, Floats, float]:
    """Errors, their standard errors and the underdispersed share, when the last of `assumed` is true."""
    true, exposures = float(assumed[-1]) + 0.0, setting.relative_exposures
    rng = np.random.default_rng([seed, units, *np.array([setting.shape, true]).view(np.uint64).tolist()])
    prior, batch = BivariateGamma(setting.shape, 1, true), max(_PAIRS_AT_ONCE // units, 1)
    sums, squares, underdispersed = np.zeros(assumed.size), np.zeros(assumed.size), 0
    for done in range(0, pools, batch):
        progress(done / pools)
        rates = prior.sample(min(batch, pools - done) * units, rng).T.reshape(2, -1, units)
        first, second = rng.poisson(rates * exposures[:, None, None]).astype(float)
        for start in range(0, assumed.size, _ASSUMED_AT_ONCE):
            rows = slice(start, start + _ASSUMED_AT_ONCE)
            estimates, too_even = estimate_rates(first, second, exposures, assumed[rows])
            estimates -= rates[0, ..., None]
            # Units in a pool share an estimated prior, so only whole pools are independent.
            errors = np.einsum("pua,pua->pa", estimates, estimates) / units
            sums[rows] += errors.sum(axis=0)
            squares[rows] += (errors**2).sum(axis=0)
        underdispersed += int(too_even.sum())
    progress(1.0)
    mse, unit = sums / pools, (setting.scales[0] / setting.rate) ** 2
    return mse * unit, np.sqrt(np.maximum(squares / pools - mse**2, 0) / (pools - 1)) * unit, underdispersed / pools


class _InterpolatedLoss:
    """A finished simulation as a `LossModel`, so that the search draws nothing new."""

    def __init__(self, simulation: PoolSimulation) -> None:
        from scipy.interpolate import PchipInterpolator

        assumed, rows = np.unique(simulation.assumed, return_index=True)
        self._true, columns = np.unique(simulation.true, return_index=True)
        self.correlations = float(max(assumed[0], self._true[0])), float(min(assumed[-1], self._true[-1]))
        if assumed.size < 3 or self.correlations[0] > self.correlations[1]:
            raise InputError("A minimax needs at least three assumed correlations, over the range of the true ones.")
        self._whole, self._best = simulation.surface, simulation.best[columns]
        self._excess = PchipInterpolator(assumed, simulation.mse[np.ix_(rows, columns)] - self._best)
        self.equivalent_exposure = simulation.setting.known_prior.equivalent_exposure

    def surface(self, assumed: Floats, true: Floats) -> Surface:
        best = np.interp(true, self._true, self._best)
        excess = np.array([np.interp(true, self._true, row) for row in self._excess(assumed)])
        return replace(self._whole, assumed=assumed.copy(), true=true.copy(), mse=best + excess, best=best)


def _pool_size(value: float) -> int:
    return checks.count(checks.positive(value, "the pool size"), "the pool size", limits.POOL_UNITS)


def _pool_sizes(values: ArrayLike) -> tuple[int, ...]:
    return tuple(sorted({_pool_size(size) for size in checks.sequence(values, "the pool sizes")}))


def _replications(value: int) -> int:
    if (pools := checks.count(value, "the number of replications", _MOST_REPLICATIONS)) < 2:
        raise InputError(f"A standard error needs at least 2 replications, but got {pools}.")
    return pools


def _seed(value: int) -> int:
    whole = checks.count(value, "the seed", 2**128)
    # A large integer would lose digits on its way through a float.
    return int(value) if isinstance(value, Integral) else whole
