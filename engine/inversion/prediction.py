"""What a solution says of any further formula: one value with an interval, or a curve over a free variable."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from ..formatting import significant
from . import weighted
from .evaluation import run
from .model import Inversion
from .points import DEFAULT_POINTS, Points
from .spec import Sweep

_CURVE_STEPS = 41


@dataclass(frozen=True)
class Prediction:
    """The formula lies from `low` to `high` with chance `level`."""

    formula: str
    mean: float
    sd: float
    low: float
    median: float
    high: float
    level: float


@dataclass(frozen=True, eq=False)
class Curve:
    """A prediction `at` each value of the free `variable`. The interval holds at each value separately."""

    formula: str
    variable: str
    at: Floats
    mean: Floats
    low: Floats
    median: Floats
    high: Floats
    level: float


def predict(inversion: Inversion, formula: str, level: float = 0.9) -> Prediction:
    return summarise(formula, inversion.values(formula), inversion.weights, level)


def predict_curve(inversion: Inversion, formula: str, over: Sweep, level: float = 0.9) -> Curve:
    """Predict a formula that also uses the variable of `over`, along its stretch."""
    if not over.start < over.stop:
        raise InputError(f"A curve must end above its start, {over.start:g}, but ends at {over.stop:g}.")
    if over.logarithmic:
        checks.positive(over.start, "the start of a logarithmic axis")
    at = (np.geomspace if over.logarithmic else np.linspace)(over.start, over.stop, _CURVE_STEPS)
    points, values_at = along(inversion, formula, over.variable)
    weights = np.exp(points.log_weights)
    return join(over.variable, at, [summarise(formula, values_at(value), weights, level) for value in at])


def summarise(formula: str, values: Floats, weights: Floats, level: float) -> Prediction:
    tail = (1 - checks.between(level, "the interval's level", 0, 1)) / 2
    low, median, high = weighted.quantiles(values, weights, (tail, 0.5, 1 - tail)).tolist()
    return Prediction(formula, *weighted.mean_and_sd(values, weights), low, median, high, level)


def join(variable: str, at: Floats, predictions: list[Prediction]) -> Curve:
    mean, low, median, high = read_only([(item.mean, item.low, item.median, item.high) for item in predictions]).T
    return Curve(predictions[0].formula, variable, read_only(at), mean, low, median, high, predictions[0].level)


def along(inversion: Inversion, formula: str, variable: str) -> tuple[Points, Callable[[float], Floats]]:
    """Points that stand for the solution, and a function that gives the formula on them at a value of `variable`."""
    scope = inversion.scope
    parsed = scope.parse(formula, variable)
    points = inversion.thinned(DEFAULT_POINTS)
    inputs = scope.inputs(parsed.names, points)

    def values_at(value: float) -> Floats:
        values = np.broadcast_to(run(parsed, inputs | {variable: value}), points.size)
        return scope.finite(values, parsed, points, f", when {variable} is {significant(value)},")

    return points, values_at
