"""From what a study stores to the solved inversion. Every answer is kept, and told what became of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from ..distributions import Distribution
from ..errors import IncoherentError, InputError
from ..jobs import Progress, unwatched
from .backgrounds import Background, read_backgrounds
from .diagnostics import Diagnostics, diagnose
from .hazard import Hazards, hazard_curves
from .model import Inversion
from .prediction import Curve, Prediction, predict, predict_curve
from .spec import (
    Answer,
    FiniteBackground,
    HazardSpec,
    InversionSpec,
    NormalBackground,
    Parameter,
    Question,
    RangeBackground,
    Target,
)

Status = Literal["accepted", "redundant", "infeasible", "invalid", "withdrawn"]


@dataclass(frozen=True, eq=False)
class Outcome:
    """What became of an answer. An "invalid" one has a formula or a level that cannot be used.

    `before` is the inversion that it was put to. `coherent_range` is given for an infeasible answer, in the answer's
    own units; for any other, ask `feasible(before, answer)`. `information_added` is in nats.
    """

    answer: Answer
    status: Status
    before: Inversion
    message: str = ""
    coherent_range: tuple[float, float] | None = None
    information_added: float = 0.0

    @property
    def flagged(self) -> bool:
        return self.status in ("infeasible", "invalid")


@dataclass(frozen=True, eq=False)
class Forecast:
    """A stored prediction or hazard with its `result`, or else the `problem` that prevents one."""

    spec: Target
    result: Prediction | Curve | Hazards | None
    problem: str = ""


@dataclass(frozen=True, eq=False)
class Solved:
    """The inversion under the accepted answers, and one outcome for each stored answer, in order.

    The rest is worked out on first use.
    """

    spec: InversionSpec
    inversion: Inversion
    outcomes: tuple[Outcome, ...]

    @cached_property
    def diagnostics(self) -> Diagnostics:
        return diagnose(self.inversion)

    @cached_property
    def predictions(self) -> tuple[Forecast, ...]:
        return tuple(forecast(self.inversion, item) for item in self.spec.predictions)

    @cached_property
    def hazards(self) -> tuple[Forecast, ...]:
        return tuple(forecast(self.inversion, item) for item in self.spec.hazards)


def solve(spec: InversionSpec, priors: Mapping[str, Distribution] | None = None) -> Solved:
    """Apply the answers in order. `priors` holds the distribution of each quantity in `spec.quantity_ids`.

    A fault in a parameter, an observable or the points setting raises `InputError`; a fault in an answer does not.
    """
    return solve_under(spec, backgrounds_of(spec, priors or {}))


def backgrounds_of(spec: InversionSpec, priors: Mapping[str, Distribution]) -> dict[str, Background]:
    return read_backgrounds({item.name: _background(item, priors) for item in spec.parameters})


def solve_under(
    spec: InversionSpec,
    backgrounds: Mapping[str, Background],
    earlier: Solved | None = None,
    progress: Progress = unwatched,
) -> Solved:
    """Solve with these backgrounds in place of the stored ones, reusing the steps that `earlier` has in common."""
    shared = None if earlier is None else shared_steps(earlier, spec, backgrounds)
    if earlier is None or shared is None:
        inversion, outcomes = _unanswered(spec, backgrounds), []
    else:
        inversion = earlier.outcomes[shared].before if shared < len(earlier.outcomes) else earlier.inversion
        outcomes = [replace(old, answer=new) for old, new in zip(earlier.outcomes[:shared], spec.answers, strict=False)]
    waiting = spec.answers[len(outcomes) :]
    for done, answer in enumerate(waiting):
        progress(done / len(waiting))
        outcome, inversion = apply(inversion, answer)
        outcomes.append(outcome)
    return Solved(spec, inversion, tuple(outcomes))


def shared_steps(earlier: Solved, spec: InversionSpec, backgrounds: Mapping[str, Background]) -> int | None:
    """How many answers, from the first on, `earlier` has already applied. None if it is of another model."""

    def model(one: InversionSpec, own: Mapping[str, Background]) -> object:
        return list(own.items()), [(item.name, item.formula) for item in one.observables], one.points

    def step(answer: Answer) -> object:
        return answer.kind, answer.formula, answer.level, answer.value, answer.withdrawn

    if model(earlier.spec, earlier.inversion.backgrounds) != model(spec, backgrounds):
        return None
    same = [step(old) == step(new) for old, new in zip(earlier.spec.answers, spec.answers, strict=False)]
    return [*same, False].index(False)


def _unanswered(spec: InversionSpec, backgrounds: Mapping[str, Background]) -> Inversion:
    on_grid = spec.points.kind == "grid"
    return Inversion(
        backgrounds,
        spec.points.count if on_grid else None,
        points=None if on_grid else spec.points.count,
        observables={item.name: item.formula for item in spec.observables},
    )


def apply(before: Inversion, answer: Answer) -> tuple[Outcome, Inversion]:
    """Put one answer to an inversion. One that cannot be used leaves it as it was."""
    if answer.withdrawn:
        return Outcome(answer, "withdrawn", before), before
    try:
        if answer.level is not None:
            after = before.constrain_quantile(answer.formula, answer.level, answer.value)
        elif answer.kind == "probability":
            after = before.constrain_probability(answer.formula, answer.value)
        else:
            after = before.constrain(answer.formula, answer.value)
    except IncoherentError as error:
        return Outcome(answer, "infeasible", before, str(error), error.coherent_range), before
    except InputError as error:
        return Outcome(answer, "invalid", before, str(error)), before
    if after.constraints[-1].redundant:
        message = "This follows from the backgrounds and the earlier answers, so it changes nothing."
        return Outcome(answer, "redundant", before, message), after
    return Outcome(answer, "accepted", before, information_added=max(after.information - before.information, 0)), after


def feasible(inversion: Inversion, question: Question) -> tuple[float, float]:
    """The range of answers to a question that can still be met."""
    if question.level is not None:
        return inversion.feasible_quantiles(question.formula, question.level)
    if question.kind == "probability":
        return inversion.feasible_probabilities(question.formula)
    return inversion.feasible_range(question.formula)


def implied(inversion: Inversion, question: Question) -> float:
    """The answer that would add no information. Seen beforehand, it anchors the expert."""
    if question.level is not None:
        return inversion.quantile(question.formula, question.level)
    if question.kind == "probability":
        return inversion.probability(question.formula)
    return inversion.expectation(question.formula)


def forecast(inversion: Inversion, spec: Target) -> Forecast:
    try:
        if isinstance(spec, HazardSpec):
            return Forecast(spec, hazard_curves(inversion, spec.formula, spec.until, spec.variable))
        if spec.over is not None:
            return Forecast(spec, predict_curve(inversion, spec.formula, spec.over, spec.level))
        return Forecast(spec, predict(inversion, spec.formula, spec.level))
    except InputError as error:
        return Forecast(spec, None, str(error))


def _background(parameter: Parameter, priors: Mapping[str, Distribution]) -> Any:
    stored = parameter.background
    if isinstance(stored, RangeBackground):
        return stored.kind, stored.low, stored.high
    if isinstance(stored, NormalBackground):
        low, high = -math.inf if stored.low is None else stored.low, math.inf if stored.high is None else stored.high
        return stored.kind, stored.mean, stored.sd, low, high
    if isinstance(stored, FiniteBackground):
        return stored.kind, stored.values
    if stored.quantity_id not in priors:
        raise InputError(
            f"The background of {parameter.name!r} is a quantity of the study that has no prior yet. "
            "Elicit that quantity first, or choose another background."
        )
    return priors[stored.quantity_id]
