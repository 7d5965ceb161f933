"""How many spares to hold: for one rate, for every row of a pool, and in total under each estimator."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..checks import Floats
from ..distributions import Distribution, Gamma
from ..errors import InputError
from ..jobs import Progress, unwatched
from .bivariate_gamma import BivariateGamma
from .demand import Demand, GeneralDemand, MixtureDemand, PoissonDemand
from .estimators import ESTIMATORS, applicable, classical_rates, joint_prior
from .pool_data import Pool
from .predictive import predict_failures

_LEAST_RISK = 1e-9
_CURVE_POINTS = 120


@dataclass(frozen=True)
class SparesRule:
    """What the stock must do over `horizon`, the target's running time until the next delivery.

    Each spare costs `part_cost`, and each failure that finds no spare costs `stop_cost`. With a `service_level`,
    the stock lasts with at least that chance, and the costs are optional; without one, it costs least on average.
    """

    horizon: float
    part_cost: float | None = None
    stop_cost: float | None = None
    service_level: float | None = None

    def __post_init__(self) -> None:
        checks.positive(self.horizon, "the horizon")
        if self.service_level is None and self.part_cost is None and self.stop_cost is None:
            raise InputError("Give the cost of a part and the cost of a stop, or else a service level.")
        if self.part_cost is not None or self.stop_cost is not None:
            checks.positive(self.part_cost, "the cost of a part")
            checks.positive(self.stop_cost, "the cost of a stop")
        if self.service_level is not None:
            checks.between(self.service_level, "the service level", 0, 1)
        if self.risk < _LEAST_RISK:
            raise InputError(
                f"This allows a chance of only {self.risk:.3g} of running out, and no stock can promise that. Use a "
                f"service level below 1, or a part that costs at least {_LEAST_RISK:g} of a stop."
            )

    @property
    def costs(self) -> tuple[float, float]:
        """Of a part and of a stop; NaN if they were not given."""
        return self.part_cost or np.nan, self.stop_cost or np.nan

    @property
    def risk(self) -> float:
        """The largest chance of running out that the rule accepts."""
        part, stop = self.costs
        return min(part / stop, 1.0) if self.service_level is None else 1 - self.service_level


@dataclass(frozen=True, eq=False)
class Stocking:
    """Stock levels and what follows from each. `cost` is parts plus expected stops, and NaN without costs."""

    stock: Floats
    run_out: Floats
    shortage: Floats
    cost: Floats

    @property
    def total_stock(self) -> int:
        return int(self.stock.sum())

    @property
    def total_shortage(self) -> float:
        return float(self.shortage.sum())

    @property
    def total_cost(self) -> float:
        return float(self.cost.sum())


@dataclass(frozen=True, eq=False)
class Spares:
    """For each row: the `advised` stock, and beside it the thesis's rule, the expected failures `rounded`."""

    expected_failures: Floats
    advised: Stocking
    rounded: Stocking


@dataclass(frozen=True, eq=False)
class SparesComparison:
    """Each estimator's stock. All are judged under one prior, since each would flatter its own choice."""

    by_estimator: Mapping[str, Spares]
    notes: tuple[str, ...]


def spares_for(rates: Sequence[Distribution], rules: SparesRule | Sequence[SparesRule]) -> Spares:
    """Spares for rates with any distributions, such as elicited priors. `rules` is one for all, or one for each."""
    each = _Rules.of(rules, len(rates))
    demand = GeneralDemand.of(rates, each.horizons)
    return each.spares(demand, demand)


def spares_for_pool(
    pool: Pool, prior: BivariateGamma, rules: SparesRule | Sequence[SparesRule], estimator: str = "partial"
) -> Spares:
    """Spares for the target in each row, those that never failed included, as `estimator` sees it."""
    each = _Rules.of(rules, len(pool))
    demand = _demand(estimator, prior, pool, each.horizons)
    return each.spares(demand, demand)


def compare_spares(
    pool: Pool, prior: BivariateGamma, rules: SparesRule | Sequence[SparesRule], progress: Progress = unwatched
) -> SparesComparison:
    """What every estimator would stock, and the risk and cost of that if `prior` is right."""
    each, names = _Rules.of(rules, len(pool)), applicable(pool)
    judge = _demand("partial", prior, pool, each.horizons)
    found, notes = {}, ["Every stock is judged under the fitted prior, which favours the estimator built on it."]
    for done, name in enumerate(names, 1):
        try:
            found[name] = each.spares(_demand(name, prior, pool, each.horizons), judge)
        except InputError as fault:
            if name == "classical":
                raise
            notes.append(f"{ESTIMATORS[name]} is left out. {fault}")
        progress(done / len(names))
    return SparesComparison(found, tuple(notes))


def compare_beliefs(
    rivals: Mapping[str, Sequence[Distribution] | Floats],
    judge: Sequence[Distribution],
    rules: SparesRule | Sequence[SparesRule],
) -> SparesComparison:
    """What each rival would stock, and its risk and cost if `judge` is right. An array is of rates taken as known."""
    each = _Rules.of(rules, len(judge))

    def demand(rates: Sequence[Distribution] | Floats) -> Demand:
        if isinstance(rates, np.ndarray):
            return PoissonDemand(rates * each.horizons)
        return GeneralDemand.of(rates, each.horizons)

    truth = demand(judge)
    found = {name: each.spares(demand(rates), truth) for name, rates in rivals.items()}
    return SparesComparison(found, ("Every stock is judged under the estimate in use, which favours that estimate.",))


def stock_curve(rate: Distribution, rule: SparesRule) -> Stocking:
    """The chance of running out and the expected cost, from no stock to well past the advised one."""
    forecast = predict_failures(rate, rule.horizon)
    advised = forecast.quantile(1 - rule.risk)
    top = max(forecast.quantile(1 - min(rule.risk / 10, 0.005)), advised + 3)
    stock = np.union1d(np.round(np.linspace(0, top, min(int(top) + 1, _CURVE_POINTS))), [advised]).astype(float)
    return _Rules.of(rule, stock.size).stocking(GeneralDemand([forecast], np.zeros(stock.size, dtype=np.intp)), stock)


def rate_from_count(count: int, exposure: float) -> Gamma:
    """A rate with neither a pool nor an expert behind it: the posterior under Jeffreys' prior."""
    return Gamma(checks.count(count, "the count") + 0.5, checks.positive(exposure, "the exposure"))


@dataclass(frozen=True, eq=False)
class _Rules:
    horizons: Floats
    risks: Floats
    part_costs: Floats
    stop_costs: Floats

    @classmethod
    def of(cls, rules: SparesRule | Sequence[SparesRule], rows: int) -> "_Rules":
        each = [rules] * rows if isinstance(rules, SparesRule) else rules
        if len(each) != rows or not rows:
            raise InputError(f"Spares need one or more rates with a rule for each, but got {rows} and {len(each)}.")
        return cls(*np.array([(rule.horizon, rule.risk, *rule.costs) for rule in each], dtype=float).T)

    def spares(self, believed: Demand, judge: Demand) -> Spares:
        advised, rounded = believed.stock_for(self.risks), np.floor(believed.means + 0.5)
        return Spares(believed.means, self.stocking(judge, advised), self.stocking(judge, rounded))

    def stocking(self, demand: Demand, stock: Floats) -> Stocking:
        shortage = demand.shortage(stock)
        return Stocking(stock, demand.run_out(stock), shortage, self.part_costs * stock + self.stop_costs * shortage)


def _demand(estimator: str, prior: BivariateGamma, pool: Pool, horizons: Floats) -> Demand:
    if estimator == "classical":
        return PoissonDemand(classical_rates(prior, pool) * horizons)
    joint = joint_prior(estimator, prior, pool)
    if isinstance(joint, BivariateGamma):
        return MixtureDemand.of(joint, pool, horizons)
    cases, rows = np.unique(np.column_stack([pool.counts, pool.exposures, horizons]), axis=0, return_inverse=True)
    return GeneralDemand([predict_failures(joint.posterior(case[:2], case[2:4]), case[4]) for case in cases], rows)
