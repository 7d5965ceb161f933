"""What the study asks of its spares, and the stock that answers it: from a pool, a log or one failure rate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache

import numpy as np

from ...checks import Floats
from ...distributions import Distribution
from ...errors import InputError
from ...formatting import significant
from ...jobs import Progress
from ...rates import spares
from ...rates.estimators import ESTIMATORS
from ...rates.event_log import NOT_STATED, label_key
from ...rates.spares import Spares, SparesComparison, SparesRule
from ...units import convert_exposure, exposure_units, say_exposure
from .. import settling
from ..borrowing import cautions, families, posterior, results
from ..borrowing.joint import pair_in_use, rates_in_use
from ..borrowing.posterior import Case
from ..model import Study
from ..quantity import Exposure, Quantity
from . import datasets, horizons
from .datasets import PlantData
from .decision_model import Costs, OwnCosts, Stock

Rivals = dict[str, Sequence[Distribution] | Floats]

_OWN_COUNT = "Own count, with its uncertainty"
_FEW_ROWS = 5


class NotAskedError(InputError):
    """The horizon, the costs or the service level has not been given yet."""


@dataclass(frozen=True, eq=False)
class Plan:
    """The stock for each row. `keys` tie rows to their own costs, and `seen` are their failures so far.

    `basis` says what the demand comes from. `rate_of` gives a row's rate, and `compare` tries the rival estimators.
    """

    noun: str
    labels: tuple[str, ...]
    keys: tuple[str, ...]
    seen: Sequence[int | None]
    rules: tuple[SparesRule, ...]
    horizon: str
    spares: Spares
    basis: str
    warnings: tuple[str, ...]
    rate_of: Callable[[int], Distribution] = field(repr=False)
    compare: Callable[[Progress], SparesComparison] = field(repr=False)

    @cached_property
    def order(self) -> list[int]:
        """The rows, from the most expected failures to the fewest."""
        return np.argsort(-self.spares.expected_failures, kind="stable").tolist()

    @cached_property
    def costed(self) -> bool:
        return all(rule.part_cost for rule in self.rules)


def sources(study: Study) -> dict[str, str]:
    """What this study's demand for spares could come from."""
    found = {"data": "A pool or a log"} if datasets.dataset_in_use(study) else {}
    if any(rate.prior for rate in study.rates):
        found |= {"posterior": "A rate's posterior", "prior": "A rate's prior alone"}
    return found


def source_in_use(study: Study) -> str | None:
    offered, chosen = sources(study), study.plant.decisions.stock.source
    return chosen if chosen in offered else next(iter(offered), None)


def own_costs(stock: Stock, row: str) -> OwnCosts:
    return next((costs for costs in stock.own_costs if costs.row == row), OwnCosts(row=row))


def with_own_costs(stock: Stock, own: OwnCosts) -> Stock:
    others = tuple(costs for costs in stock.own_costs if costs.row != own.row)
    return stock.replace(own_costs=(*others, own) if own.part or own.stop else others)


def costs_of(stock: Stock, row: str) -> Costs:
    """The costs for one cause, unit or failure rate: its own where it has them, and otherwise the usual ones."""
    own = own_costs(stock, row)
    return Costs(part=own.part or stock.costs.part, stop=own.stop or stock.costs.stop)


def spares_rule(study: Study) -> SparesRule | None:
    """The least-cost rule for the target rate, in its own unit of exposure; None without both costs and a horizon."""
    if not study.rates:
        return None
    target, stock = rates_in_use(study)[0], study.plant.decisions.stock
    horizon = horizons.for_rate(study, target).running
    try:
        return _rules(stock.replace(aim="cost"), (target.id,), target.working_exposure(horizon))[0]
    except InputError:
        return None


def plan_for_rate(study: Study, quantity: Quantity) -> Plan:
    alone = source_in_use(study) == "prior"
    case = (posterior.case_alone if alone else posterior.case_in_use)(study, quantity)
    plan = _rate_plan(case, alone, study.plant.decisions.stock, horizons.for_rate(study, quantity).running)
    rates = (quantity, case.lender) if case.joint else (quantity,)
    doubts = [warning for rate in rates for warning in cautions.about_record(study, rate)]
    return _with_warnings(plan, tuple(doubts)) if doubts else plan


def estimators(study: Study) -> dict[str, str]:
    """The ways in which a pool of pairs can borrow."""
    names = {name: ESTIMATORS[name] for name in ("partial", "independent", "pooled")}
    settled = _settled(study)
    return names if settled is None else names | {"settled": f"The study's correlation (ρ = {significant(settled)})"}


def plan_for_data(study: Study, data: PlantData) -> Plan:
    stock, rho = study.plant.decisions.stock, None
    if not data.pool.paired:
        rho = 0.0
    elif stock.estimator != "partial":
        rho = {"independent": 0.0, "pooled": 1.0, "settled": _settled(study)}[stock.estimator]
        if rho is None:
            raise InputError("The study no longer has a settled correlation from 0 to 1. Choose another estimator.")
    return _data_plan(data, stock, horizons.for_data(study, data).running, rho)


def scope(data: PlantData) -> str:
    """Whose failures the stock is for, and so whose running the horizon counts."""
    target = data.series[0]
    if data.log and data.row_noun == "cause":
        units = len(data.log.target.unit_codes)
        shared = f" The {units:,} units share one stock, so add up their running." * (units > 1)
        return f"The stock is for {target}.{shared}"
    each = "Each unit has a stock of its own, so the running is one unit's."
    if data.log:
        return f"The stock is for {target}. {each}"
    return f"The stock is for the rates in “{target}”. {each}" if len(data.series) == 2 else each


def _settled(study: Study) -> float | None:
    try:
        found = settling.correlation_in_use(study, *(rate.id for rate in pair_in_use(study)))
    except InputError:
        return None
    return found.value if found and found.value >= 0 else None


@lru_cache(maxsize=4)
def _data_plan(data: PlantData, stock: Stock, running: Exposure, rho: float | None) -> Plan:
    """With no `rho`, the rows borrow at the fitted one."""
    # A log counted by unit has a row for every unit, whether or not it was chosen.
    rows = np.flatnonzero(data.pool.exposures.any(axis=1)) if data.log else np.arange(len(data.pool))
    pool, labels = data.pool.rows(rows), tuple(data.labels[row] for row in rows)
    keys = tuple(map(label_key, labels))
    horizon, words = data_horizon(data, running)
    rules = _rules(stock, keys, horizon)
    common = data.row_noun, labels, keys, pool.counts[:, 0].tolist(), rules, words
    try:
        if len(pool) == 1:
            raise InputError(f"There is only one {data.row_noun}.")
        fitted = data.fit()
    except InputError as obstacle:
        rates = list(map(spares.rate_from_count, pool.counts[:, 0], pool.exposures[:, 0]))
        rivals: Rivals = {ESTIMATORS["classical"]: pool.raw_rates[:, 0], _OWN_COUNT: rates}
        basis = (
            f"No prior can be fitted to these data. {obstacle} So each rate rests on its own count, with Jeffreys' "
            "prior to allow for its uncertainty. To borrow from a related record, use the Posterior page."
        )
        return Plan(
            *common, spares.spares_for(rates, rules), basis, (), rates.__getitem__, _rivalry(rivals, rates, rules)
        )
    joint = fitted.prior if rho is None else fitted.prior.with_correlation(rho)
    source = f", and borrow from {data.series[-1]} at a correlation of {significant(joint.rho)}" if joint.rho else ""
    return Plan(
        *common,
        spares.spares_for_pool(pool, joint, rules),
        f"The rates use the prior fitted to all the {data.row_noun}s{source}.",
        (*(fitted.notes if fitted.underdispersed or len(pool) < _FEW_ROWS else ()), *_unnamed(data)),
        lambda row: joint.posterior(pool.counts[row], pool.exposures[row]),
        lambda progress: spares.compare_spares(pool, fitted.prior, rules, progress),
    )


def _unnamed(data: PlantData) -> list[str]:
    if data.row_noun != "cause" or NOT_STATED not in data.labels:
        return []
    return [
        f"The total includes a stock for “{NOT_STATED}”, the events with no cause. Any of those that used a part are "
        "missing from that part's stock. Fill in their causes, or filter them out on the Failure log page."
    ]


@lru_cache(maxsize=8)
def _rate_plan(case: Case, prior_alone: bool, stock: Stock, running: Exposure) -> Plan:
    quantity = case.quantity
    rules = _rules(stock, (quantity.id,), quantity.working_exposure(running))
    rate = case.prior if prior_alone else case.posterior
    count, exposure = posterior.observed(quantity)
    if prior_alone or not (exposure or case.joint):
        basis = f"The demand comes from the prior of “{quantity.name}” alone."
    elif case.joint:
        basis = f"The demand borrows from “{case.lender.name}”. {posterior.basis_sentence(case)}"
    else:
        basis = f"The demand comes from the prior of “{quantity.name}” and its own record."

    def compare(progress: Progress) -> SparesComparison:
        named = case.estimates | dict(families.posteriors(case) if case.joint else ())
        rivals: Rivals = {name: [one] for name, one in named.items()}
        raw = {results.CLASSICAL: np.array([count / exposure])} if exposure else {}
        return spares.compare_beliefs(rivals | raw, [rate], rules)

    return Plan(
        "rate",
        (quantity.name,),
        (quantity.id,),
        [quantity.failures],
        rules,
        quantity.say_exposure(running),
        spares.spares_for([rate], rules),
        " ".join((basis, *cautions.departures(case))),
        cautions.warnings(case),
        lambda _: rate,
        compare,
    )


@lru_cache(maxsize=8)
def _with_warnings(plan: Plan, warnings: tuple[str, ...]) -> Plan:
    return replace(plan, warnings=(*warnings, *plan.warnings))


def _rivalry(
    rivals: Rivals, judge: Sequence[Distribution], rules: Sequence[SparesRule]
) -> Callable[[Progress], SparesComparison]:
    return lambda _: spares.compare_beliefs(rivals, judge, rules)


def data_horizon(data: PlantData, running: Exposure) -> tuple[float | None, str]:
    """The horizon in the data's own unit of exposure, and in words."""
    amount, unit = running.amount, running.unit
    if amount is None:
        return None, ""
    if unit is None:
        return amount, f"{significant(amount)} {'× ' * data.exposure_label[0].isdigit()}{data.exposure_label}"
    working, size = data.working_unit
    if unit not in exposure_units(working):
        raise NotAskedError(
            f"The running is in {unit}, but “{data.name}” counts {data.exposure_label}. Type it again in that unit, "
            "or name the data's unit on the Data files page."
        )
    return convert_exposure(amount, unit, working) / size, say_exposure(amount, unit)


def _rules(stock: Stock, keys: Sequence[str], horizon: float | None) -> tuple[SparesRule, ...]:
    if horizon is None:
        raise NotAskedError("Give the running until the next delivery, which is how long the stock must last.")
    level = stock.service_level if stock.aim == "service" else None
    if stock.aim == "service" and level is None:
        raise NotAskedError("Give the service level: the chance with which the stock must last, such as 95%.")

    @cache
    def rule(row: str) -> SparesRule:
        costs = costs_of(stock, row)
        if costs.part and costs.stop:
            return SparesRule(horizon, costs.part, costs.stop, level)
        if level is None:
            raise NotAskedError("Give the cost of a spare and the cost of a stop, or stock for a service level.")
        return SparesRule(horizon, service_level=level)

    special = {costs.row for costs in stock.own_costs}
    return tuple(rule(key if key in special else "") for key in keys)
