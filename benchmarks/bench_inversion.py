"""Probabilistic inversion: a step with its feasible range, and the plume on the paper's full grid."""

import math
from collections.abc import Iterator

from engine.inversion.examples import example
from engine.inversion.model import Inversion
from engine.inversion.replay import solve

from .harness import Figure, peak_megabytes, seconds


def _answer(inversion: Inversion, answers: list[tuple[str, float]]) -> Inversion:
    for formula, value in answers:
        inversion.feasible_range(formula)
        inversion = inversion.constrain(formula, value)
    return inversion


def figures() -> Iterator[Figure]:
    plume = example("plume")
    answers = [(answer.formula, answer.value) for answer in plume.answers]
    third = solve(plume).outcomes[3].before
    yield Figure("4 parameters: a step with its range", seconds(lambda: _answer(third, answers[3:])), "s", 1)

    def quantile_step() -> None:
        third.feasible_quantiles("lateral_2", 0.9)
        third.constrain_quantile("lateral_2", 0.9, 150)

    yield Figure("4 parameters: a quantile step with its range", seconds(quantile_step), "s", 1)

    twelve = {f"x{i}": ("uniform", 0, 1) for i in range(12)}
    twenty = [(f"x{i}", 0.55) for i in range(12)] + [(f"x{i} * x{i + 1}", 0.32) for i in range(8)]
    yield Figure(
        "12 parameters: all 20 steps with their ranges", seconds(lambda: _answer(Inversion(twelve), twenty), 3), "s", 10
    )
    full = _answer(Inversion(twelve), twenty)
    yield Figure(
        "12 parameters, 20 constraints: a quantile's range",
        seconds(lambda: full.feasible_quantiles("x0 + x1 + x2", 0.5), 1, warm=False),
        "s",
        10,
    )

    def on_grid() -> None:
        spread, power = ("log-uniform", 1, math.exp(4)), ("uniform", 0, 2)
        backgrounds = {"ay": spread, "by": power, "az": spread, "bz": power}
        _answer(Inversion(backgrounds, 50, observables={o.name: o.formula for o in plume.observables}), answers)

    yield Figure("The plume on a grid of 50: 4 steps with their ranges", seconds(on_grid, 1, warm=False), "s", 60)
    yield Figure("The plume on a grid of 50: peak memory", peak_megabytes(on_grid), "MB", 2000)
