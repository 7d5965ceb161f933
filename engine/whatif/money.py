"""What knowing the correlation is worth in money: the expected cost of spares under each way of choosing it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import checks, limits
from ..checks import Floats
from ..errors import InputError
from ..formatting import percent, significant
from ..jobs import Progress, unwatched
from ..rates.bivariate_gamma import BivariateGamma, correlation
from ..rates.demand import MixtureDemand
from ..rates.pool import relative_exposures
from ..rates.pool_data import Pool
from ..rates.pool_terms import Integers, log_chances
from ..rates.predictive import predict_failures
from ..rates.spares import SparesRule
from .safest import Minimax
from .value import plausible_truths

_TAIL = 1e-8
_MOST_CELLS = 2500
_REPLICATES, _DRAWS = 8, 64


@dataclass(frozen=True)
class ValueInMoney:
    """The expected cost of one kind of part and its stops, for each of `ValueOfEliciting.policies` in order.

    `exact` says that every pair of counts was summed. Otherwise they were sampled, and `cost_error` and
    `saving_error` are standard errors.
    """

    costs: tuple[float, ...]
    exact: bool
    cost_error: float
    saving_error: float

    @property
    def saving(self) -> float:
        """What knowing the truth saves over the safest assumption: the most that eliciting can be worth."""
        return max(self.costs[2] - self.costs[3], 0.0)

    @property
    def verdict(self) -> str:
        safest = self.costs[2]
        if self.saving <= 1e-6 * safest:
            return "Knowing the correlation would not change the stock, so eliciting it saves nothing on this part."
        margin = "" if self.exact else f" (± {significant(2 * self.saving_error, 1)})"
        return (
            f"Eliciting the correlation is worth at most {significant(self.saving, 2)}{margin} for this part over "
            f"this horizon, which is {percent(self.saving / safest, 2)} of its expected cost."
        )


def value_in_money(
    shape: float, rate: float, exposures: ArrayLike, safest: Minimax, rule: SparesRule, progress: Progress = unwatched
) -> ValueInMoney:
    """Average the cost of spares over the counts still to be seen, and evenly over the correlations in `safest`.

    Each policy stocks for least cost under the correlation it assumes, and pays under the true one. A service level
    in `rule` is not used: under one, a wrong assumption could look cheaper by failing to meet it.
    """
    if rule.part_cost is None:
        raise InputError("The value in money needs the cost of a part and the cost of a stop.")
    rule = replace(rule, service_level=None)
    prior, exposed = BivariateGamma(shape, rate, 0), checks.observations((0, 0), exposures, 2)[1]
    truths, weights = plausible_truths((correlation(safest.bounds[0]), correlation(safest.bounds[1])))
    assumed = (0.0, 1.0, correlation(safest.rho))
    ranges = [predict_failures(prior.marginals[0], exposure).interval(1 - 2 * _TAIL) for exposure in exposed]
    exact = math.prod(high - low + 1 for low, high in ranges) <= _MOST_CELLS
    if exact:
        counts = np.stack(np.meshgrid(*(np.arange(low, high + 1) for low, high in ranges)), axis=-1).reshape(-1, 2)
        cells = Pool(counts, np.broadcast_to(exposed, counts.shape))
        stocks = _stocks(prior, assumed, cells, rule)
    totals = np.zeros((len(assumed) + 1, 1 if exact else _REPLICATES))
    for seed, (rho, weight) in enumerate(zip(truths, weights, strict=True)):
        progress(seed / truths.size)
        truth = replace(prior, rho=rho)
        if exact:
            chances = np.exp(log_chances(truth.shape, truth.rho, cells.counts, relative_exposures(truth, cells))[0])
            totals[:, 0] += weight * _costs(truth, cells, stocks, rule) @ chances / chances.sum()
        else:
            counts, draws = np.unique(_drawn_counts(truth, exposed, seed), axis=0, return_inverse=True)
            cells = Pool(counts, np.broadcast_to(exposed, counts.shape))
            costs = _costs(truth, cells, _stocks(prior, assumed, cells, rule), rule)[:, draws.ravel()]
            totals += weight * costs.reshape(-1, _REPLICATES, _DRAWS).mean(axis=2)
    errors = [0.0 if exact else row.std(ddof=1) / math.sqrt(_REPLICATES) for row in (totals[3], totals[2] - totals[3])]
    return ValueInMoney(tuple(totals.mean(axis=1).tolist()), exact, *map(float, errors))


def _stocks(prior: BivariateGamma, rhos: tuple[float, ...], cells: Pool, rule: SparesRule) -> list[Floats]:
    risks = np.full(len(cells), rule.risk)
    return [MixtureDemand.of(replace(prior, rho=rho), cells, rule.horizon).stock_for(risks) for rho in rhos]


def _costs(truth: BivariateGamma, cells: Pool, stocks: list[Floats], rule: SparesRule) -> Floats:
    """A row for each of `stocks` and a last for the right stock; a column for each pair of counts."""
    demand, (part, stop) = MixtureDemand.of(truth, cells, rule.horizon), rule.costs
    right = demand.stock_for(np.full(len(cells), rule.risk))
    return np.array([part * stock + stop * demand.shortage(stock) for stock in (*stocks, right)])


def _drawn_counts(truth: BivariateGamma, exposures: Floats, seed: int) -> Integers:
    """Pairs of counts from scrambled Sobol points: n₂, then the number j of them that are shared, then n₁."""
    from scipy import stats

    generator = np.random.default_rng(seed)
    points = np.vstack([stats.qmc.Sobol(3, rng=generator).random(_DRAWS) for _ in range(_REPLICATES)])
    u2, shared, u1 = points.clip(_TAIL, 1 - _TAIL).T
    (t1, t2), rho = exposures / truth.rate, truth.rho
    n2 = stats.nbinom.ppf(u2, truth.shape, 1 / (1 + t2))
    j = stats.binom.ppf(shared, n2, rho / (1 + (1 - rho) * t2))
    worth = 1 + rho * t2 / (1 + (1 - rho) * t2)
    counts = np.column_stack([stats.nbinom.ppf(u1, truth.shape + j, worth / (worth + t1)), n2])
    limits.within_limit(counts.max(), limits.COUNT, "failures in a plausible count at these exposures")
    return counts.astype(np.intp)
