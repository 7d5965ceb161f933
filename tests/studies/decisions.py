"""A joint prior, spares and a way to hold data back. All the figures are illustrative."""

from engine.study import paths
from engine.study.plant.decision_model import Costs, Decisions, HoldOut, OwnCosts, Stock
from engine.study.quantity import Exposure


def fill(study):
    stock = Stock(
        source="posterior",
        estimator="settled",
        aim="service",
        service_level=0.95,
        costs=Costs(part=200, stop=5000),
        own_costs=(OwnCosts(row="old", stop=2000),),
        horizon=Exposure(amount=4000, unit="hours"),
    )
    study = paths.put(study, ("plant", "decisions"), Decisions(stock=stock, hold_out=HoldOut(blocks=2, seed=1)))
    return paths.put(study, ("borrowing", "average_over_range"), True)
