"""What the study asks of its spares."""

from ...rates.spares import SparesRule
from ..borrowing.joint import rates_in_use
from ..model import Study
from .decision_model import Costs, Stock


def costs_of(stock: Stock, row: str) -> Costs:
    """The costs for one cause, unit or failure rate: its own where it has them, and otherwise the usual ones."""
    own = next((costs for costs in stock.own_costs if costs.row == row), stock.costs)
    return Costs(part=own.part or stock.costs.part, stop=own.stop or stock.costs.stop)


def spares_rule(study: Study) -> SparesRule | None:
    """The least-cost rule for the target rate, in its own unit of exposure; None without both costs and a horizon."""
    if not study.rates:
        return None
    target, stock = rates_in_use(study)[0], study.plant.decisions.stock
    costs, horizon = costs_of(stock, target.id), target.working_exposure(target.horizon)
    return SparesRule(horizon, costs.part, costs.stop) if horizon and costs.part and costs.stop else None
