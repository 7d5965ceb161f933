"""The squared error of the target rate's posterior mean under copula priors, as a `LossModel`.

    MSE(assumed, true) = Σ P_true(n₁, n₂)·[Var_true + (mean_assumed − mean_true)²]

Pass one to `overview` or `safest_assumption`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import count

import numpy as np

from .. import checks
from ..checks import Floats
from ..distributions import Gamma
from ..errors import InputError
from ..jobs import JobSize, Progress, unwatched
from ..rates.bivariate_gamma import BivariateGamma
from ..rates.copula_families import FAMILIES
from ..rates.copulas import Copula, pearson_range, spearman_range
from ..rates.prior_choice import BIVARIATE_GAMMA, PRIORS
from ..rates.rank_grid import Link, log_matmul
from ..rates.ranks import Marginal, checked_marginals, log_rate_at, rank_holding_square
from .count_space import TAIL_RANK, CountSpace, checked_exposures
from .loss import LossModel, Surface, checked_correlations
from .surface import GammaLoss

SCALES = ("spearman", "pearson")

_CACHE_BYTES = 300e6
# About how many correlations a whole overview visits.
_USUAL_VISITS = 60
_QUADRATURE_ERROR = 1e-5
# Past this correlation a ridge can be narrower than the grid. The error exceeds any found against finer grids.
_NARROW_RIDGE, _RIDGE_ERROR = 0.99, 1e-3

# The search for a copula costs more than its table, and a new range or exposure asks for most of the same ones.
_from_pearson = lru_cache(maxsize=2048)(Copula.from_pearson)


@dataclass(frozen=True, eq=False)
class _Table:
    """Under one prior: the chance and the posterior mean at each pair of counts, and the error of that mean."""

    chances: Floats
    means: Floats
    mse: float
    error: float


@dataclass(frozen=True)
class _GammaLink:
    """The copula inside the bivariate gamma."""

    shape: float
    rho: float

    @property
    def is_independent(self) -> bool:
        return self.rho == 0

    @property
    def is_perfect(self) -> bool:
        return self.rho == 1

    def log_density(self, first: Floats, second: Floats) -> Floats:
        marginal = Gamma(self.shape, 1)
        x, y = (np.exp(np.maximum(log_rate_at(marginal, ranks), -600)) for ranks in (first, second))
        return BivariateGamma(self.shape, 1, self.rho).log_pdf(x, y) - marginal.log_pdf(x) - marginal.log_pdf(y)


@dataclass(frozen=True)
class CopulaLoss:
    """The analyst assumes `family`, while `true_family` (by default the same) produces the rates.

    Either may be a copula family or "bivariate gamma", which needs gamma marginals of one shape. Correlations are
    on `scale`: "spearman", or "pearson", which is what experts give and the only scale of the bivariate gamma.
    `progress` is called before each new correlation is worked out, with a rough share of a whole overview.
    """

    family: str
    marginals: tuple[Marginal, Marginal]
    exposures: tuple[float, float] = (1.0, 1.0)
    true_family: str | None = None
    scale: str = "spearman"
    progress: Progress = field(default=unwatched, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "marginals", checked_marginals(self.marginals))
        object.__setattr__(self, "exposures", checked_exposures(self.exposures))
        checks.one_of(self.scale, "the scale of correlation", SCALES)
        for family in self._families:
            if checks.one_of(family, "the family", PRIORS) not in priors_for(self.marginals):
                raise InputError(
                    f"The bivariate gamma needs two gamma marginals of one shape, but got {self.marginals[0]} and "
                    f"{self.marginals[1]}. Choose a copula family."
                )
        if BIVARIATE_GAMMA in self._families and self.scale != "pearson":
            raise InputError("The bivariate gamma is set by Pearson's correlation, so the scale must be 'pearson'.")

    @cached_property
    def correlations(self) -> tuple[float, float]:
        """The correlations that both families can hold."""
        lows, highs = zip(*map(self._range, self._families), strict=True)
        return max(lows), min(highs)

    def size(self, correlations: int = _USUAL_VISITS) -> JobSize:
        """The size of a job that visits this many correlations. The default suits a whole overview."""
        space = self._space
        nodes = space.plan(0.9).size if space.feasible else math.inf
        link = 5e-7 if BIVARIATE_GAMMA in self._families else 5e-8
        each = link * nodes**2 + 2e-9 * nodes * space.cells + (0.03 if self.scale == "pearson" else 0.003)
        return JobSize(
            correlations * each,
            "Shorten the exposures or ask for fewer correlations. The bivariate gamma alone has no such limit.",
        )

    def surface(self, assumed: Floats, true: Floats) -> Surface:
        assumed = checked_correlations(self, assumed, "the assumed correlations")
        true = checked_correlations(self, true, "the true correlations")
        self.size(assumed.size * math.ceil(true.size / self._tables_held) + true.size).refuse_if_too_large()
        mse, best, error = np.empty((assumed.size, true.size)), np.empty(true.size), 0.0
        for start in range(0, true.size, self._tables_held):
            truths = [self._table(self._families[1], rho) for rho in true[start : start + self._tables_held].tolist()]
            for row, rho in enumerate(assumed.tolist()):
                guess = self._table(self.family, rho)
                for column, truth in enumerate(truths, start):
                    excess = truth.chances * (guess.means - truth.means) ** 2
                    mse[row, column], best[column] = truth.mse + excess.sum(), truth.mse
                    error = max(error, guess.error, truth.error + self._outermost(excess) / mse[row, column])
        first, exposure = self.marginals[0], self.exposures[0]
        classical = first.mean / exposure if exposure > 0 else math.inf
        return Surface(assumed, true, mse, best, classical, bool(error <= _QUADRATURE_ERROR), float(error))

    def equivalent_exposure(self, mse: float) -> float:
        """The extra exposure on the target alone that would give this error; negative if it is worse than none."""
        from scipy.optimize import brentq

        first = self.marginals[0]
        # What the best linear estimate needs. The posterior mean needs no more, and for a gamma they are the same.
        linear = first.mean / checks.positive(mse, "the mean squared error") - first.mean / first.variance
        if isinstance(first, Gamma) or linear <= 0:
            return linear - self.exposures[0]

        def excess(share: float) -> float:
            alone = CountSpace(self.marginals, (share * linear, 0.0), self._space.top_rank)
            return math.log(_tabulated(alone, Copula("gaussian", 0), 0).mse / mse)

        share = 1.0 if excess(1) >= 0 else 0.0 if excess(0) <= 0 else brentq(excess, 0, 1, xtol=1e-9)
        return share * linear - self.exposures[0]

    @property
    def _families(self) -> tuple[str, str]:
        return self.family, self.family if self.true_family is None else self.true_family

    def _range(self, family: str) -> tuple[float, float]:
        if family == BIVARIATE_GAMMA:
            return 0.0, 1.0
        return spearman_range(family) if self.scale == "spearman" else pearson_range(family, self.marginals)

    @cached_property
    def _space(self) -> CountSpace:
        top = max(TAIL_RANK, *(rank_holding_square(marginal, 1e-6) for marginal in self.marginals))
        return CountSpace(self.marginals, self.exposures, top)

    @property
    def _tables_held(self) -> int:
        return min(int(_CACHE_BYTES / (16 * self._space.cells)), 1000)

    @cached_property
    def _table(self) -> Callable[[str, float], _Table]:
        space, marginals, scale = self._space, self.marginals, self.scale
        progress, visits = self.progress, count()

        @lru_cache(maxsize=self._tables_held)
        def table(family: str, rho: float) -> _Table:
            progress(min(next(visits) / _USUAL_VISITS, 0.99))
            if family == BIVARIATE_GAMMA and isinstance(marginals[0], Gamma):
                return _tabulated(space, _GammaLink(marginals[0].shape, rho), rho)
            copula = Copula(family, rho) if scale == "spearman" else _from_pearson(family, rho, marginals)
            return _tabulated(space, copula, copula.spearman)

        return table

    def _outermost(self, terms: Floats) -> float:
        """Where a heavy tail was cut short, the sum over its last stretch: a guide to what lies beyond."""
        return sum(
            float(np.compress(axis.counts > axis.counts[-1] / 4, terms, axis=which).sum())
            for which, axis in enumerate(self._space.axes)
            if axis.left_out > 0
        )


def loss_model(
    family: str,
    marginals: tuple[Marginal, Marginal],
    exposures: tuple[float, float],
    true_family: str | None = None,
    scale: str = "pearson",
    progress: Progress = unwatched,
) -> LossModel:
    """The quickest model for any of `PRIORS`: the bivariate gamma's own where no copula is involved."""
    model = CopulaLoss(family, marginals, exposures, true_family, scale, progress)
    first, second = model.marginals
    if {family, true_family or family} == {BIVARIATE_GAMMA} and isinstance(first, Gamma):
        return GammaLoss(first.shape, first.rate, exposures, (1, second.mean / first.mean))
    return model


def priors_for(marginals: tuple[Marginal, Marginal]) -> tuple[str, ...]:
    """The joint priors that can have these marginals."""
    first, second = marginals
    one_shape = isinstance(first, Gamma) and isinstance(second, Gamma) and math.isclose(first.shape, second.shape)
    return PRIORS if one_shape else tuple(FAMILIES)


def _tabulated(space: CountSpace, link: Link, correlation: float) -> _Table:
    grid = space.plan(correlation).grid()
    own, related = space.log_factors(link, grid)
    stacked = np.vstack([own + power * grid.log_rates[0] for power in range(3)])
    log_evidence, first, second = np.split(log_matmul(stacked, related), 3)
    chances, means = np.exp(log_evidence + space.log_weights), np.exp(first - log_evidence)
    mse = float((chances * means**2 * np.expm1(second + log_evidence - 2 * first)).sum())
    if space.axes[0].left_out > 0:
        # Past the counts that were followed, the target's own count decides, with the error λ/t.
        mse += max(space.marginals[0].mean - float((chances * means).sum()), 0) / space.exposures[0]
    narrow = _NARROW_RIDGE < abs(correlation) < 1
    return _Table(chances, means, mse, (_RIDGE_ERROR if narrow else _QUADRATURE_ERROR) + space.left_out)
