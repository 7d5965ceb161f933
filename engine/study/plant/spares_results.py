"""A plan for spares in sentences and tables, for the page and the report."""

from functools import lru_cache

from ...formatting import percent, significant
from ...jobs import Progress, kept
from ...rates.estimators import ESTIMATORS
from ...rates.event_log import ONLY_CAUSE
from ...rates.spares import SparesComparison, Stocking, stock_curve
from ..borrowing.results import CLASSICAL
from ..rows import Row
from .spares import Plan
from .validation import BORROWING_KEY


def total_sentence(plan: Plan) -> str:
    if len(plan.labels) == 1:
        return row_sentence(plan, 0)
    advised, rows = plan.spares.advised, len(plan.labels)
    stocked = int((advised.stock > 0).sum())
    among = f"all {rows:,}" if stocked == rows else f"{stocked:,} of the {rows:,}"
    across = f", across {among} {plan.noun}s" if stocked else ""
    cost = f", at an expected cost of {significant(advised.total_cost)} in all" if plan.costed else ""
    return (
        f"Hold {_spares(advised.total_stock)} for the next {plan.horizon}{across}. "
        f"Expect {significant(plan.spares.expected_failures.sum())} failures, of which "
        f"{significant(advised.total_shortage, 2)} will find no spare{cost}."
    )


def row_sentence(plan: Plan, row: int) -> str:
    advised = plan.spares.advised
    cost = f", and the expected cost is {significant(advised.cost[row])}" if plan.rules[row].part_cost else ""
    whose = f" for “{plan.labels[row]}”" * (plan.labels != (ONLY_CAUSE,))
    return (
        f"Hold {_spares(advised.stock[row])}{whose} for the next {plan.horizon}, in which "
        f"{significant(plan.spares.expected_failures[row])} failures are expected. "
        f"The chance of running out is {percent(advised.run_out[row], 2)}{cost}."
    )


def aim_sentence(plan: Plan) -> str:
    rule, costs = plan.rules[0], {(one.part_cost, one.stop_cost) for one in plan.rules}
    if rule.service_level is None:
        aim = "Each stock has the least expected cost of spares and stops."
    else:
        aim = f"Each stock is the least that lasts with a chance of {percent(rule.service_level, 6)}."
    if len(costs) > 1 or not plan.costed:
        return aim
    part, stop = (significant(cost, 6) for cost in rule.costs)
    return f"{aim} A spare costs {part}, and a stop {stop}."


def rounding_sentence(plan: Plan) -> str:
    """What the simple rule, expected failures rounded, would do instead."""
    advised, rounded = plan.spares.advised, plan.spares.rounded
    if (advised.stock == rounded.stock).all():
        return "Rounding the expected failures gives the same stock."
    cost = f", at an expected cost of {significant(rounded.total_cost)}" if plan.costed else ""
    return (
        f"Simply rounding the expected failures would hold {_spares(rounded.total_stock)}, and leave "
        f"{significant(rounded.total_shortage, 2)} failures without one{cost}."
    )


@lru_cache(maxsize=4)
def stock_rows(plan: Plan) -> list[Row]:
    found, rows = plan.spares, []
    advised, rounded = found.advised, found.rounded
    costs_differ = len({(rule.part_cost, rule.stop_cost) for rule in plan.rules}) > 1
    for row in plan.order:
        rule = plan.rules[row]
        rows.append(
            {
                plan.noun.capitalize(): plan.labels[row],
                "Hold": int(advised.stock[row]),
                "Failures so far": plan.seen[row],
                "Expected failures": found.expected_failures[row],
                "Chance of running out (%)": 100 * advised.run_out[row],
                **({"Cost of a spare": rule.part_cost, "Cost of a stop": rule.stop_cost} if costs_differ else {}),
                **({"Expected cost": advised.cost[row]} if plan.costed or costs_differ else {}),
                "By rounding": int(rounded.stock[row]),
                "Runs out by rounding (%)": 100 * rounded.run_out[row],
            }
        )
    return rows


@lru_cache(maxsize=16)
def curve(plan: Plan, row: int) -> Stocking:
    return stock_curve(plan.rate_of(row), plan.rules[row])


def curve_rows(found: Stocking, costed: bool) -> list[Row]:
    return [
        {"Stock": int(stock), "Chance of running out (%)": 100 * chance, "Expected failures with no spare": short}
        | ({"Expected cost": cost} if costed else {})
        for stock, chance, short, cost in zip(found.stock, found.run_out, found.shortage, found.cost, strict=True)
    ]


@kept(4)
def comparison(plan: Plan, progress: Progress) -> SparesComparison:
    return plan.compare(progress)


def comparison_sentence(plan: Plan, found: SparesComparison) -> str:
    stocks = [one.advised.total_stock for one in found.by_estimator.values()]
    costs = [one.advised.total_cost for one in found.by_estimator.values()]
    if min(stocks) == max(stocks):
        return f"Every estimator would hold {_spares(stocks[0])} in all."
    money = f", at expected costs from {significant(min(costs))} to {significant(max(costs))}" if plan.costed else ""
    return f"The estimators would hold from {significant(min(stocks))} to {_spares(max(stocks))} in all{money}."


def comparison_key(found: SparesComparison) -> str:
    copulas = any("copula" in ESTIMATORS.get(name, name) for name in found.by_estimator)
    rounding = "“By rounding” simply rounds the failures that the estimator expects."
    classical = ["n/t is the failures over the exposure."] * (CLASSICAL in found.by_estimator)
    return " ".join((*found.notes, *[BORROWING_KEY] * copulas, *classical, rounding))


def comparison_rows(plan: Plan, found: SparesComparison) -> list[Row]:
    return [
        {
            "Estimator": ESTIMATORS.get(name, name),
            "Total stock": one.advised.total_stock,
            "Expected failures with no spare": one.advised.total_shortage,
            **({"Expected cost": one.advised.total_cost} if plan.costed else {}),
            "Stock by rounding": one.rounded.total_stock,
            **({"Cost by rounding": one.rounded.total_cost} if plan.costed else {}),
        }
        for name, one in found.by_estimator.items()
    ]


def _spares(number: float) -> str:
    return "no spares" if number == 0 else f"{significant(number)} spare{'s' * (int(number) != 1)}"
