"""Minimum-information probabilistic inversion.

Judgements on what a model predicts become the distribution of its parameters that meets them and adds the least
information to a background.
"""

import copy
import reprlib
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import checks, limits
from ..checks import Floats
from ..errors import IncoherentError, InputError
from ..formatting import percent, significant
from . import solver, weighted
from .backgrounds import Background, read_backgrounds
from .evaluation import Scope
from .points import Points, lay_points
from .ranges import FULL_PRECISION, FeasibleSet
from .spec import MOST_ANSWERS, Kind

_ROUNDING = 8 * sys.float_info.epsilon
# An answer adds nothing if it is met, and could not have differed, to this many standard deviations.
_SETTLED = 5e-7
_MOST_STORED_VALUES = 160_000_000


@dataclass(frozen=True)
class Constraint:
    """An accepted answer. `level` is a quantile's; a `redundant` answer follows from the earlier ones."""

    kind: Kind
    formula: str
    value: float
    level: float | None = None
    redundant: bool = False

    @property
    def target(self) -> float:
        """The expectation that it fixes: for a quantile, the chance of a value at or below the one given."""
        return self.value if self.level is None else self.level

    @property
    def function(self) -> str:
        """The formula whose expectation is `target`."""
        return self.formula if self.level is None else f"({self.formula}) <= {self.value!r}"

    @property
    def subject(self) -> str:
        if self.level is not None:
            return f"the {percent(self.level)} quantile of {self.formula!r}"
        return f"the {self.kind} of {self.formula!r}"


@dataclass(frozen=True, eq=False)
class _Column:
    """A constraint as the solver sees it: (h − target)/scale at each point."""

    values: Floats
    scale: float
    rounding: float


class Inversion:
    """The joint distribution of a model's parameters, given the answers so far. It never changes.

    `backgrounds` gives each parameter's name with ("uniform", low, high), ("log-uniform", low, high),
    ("normal", mean, sd), ("normal", mean, sd, low, high), ("finite", values) or a distribution. `grid` asks for a full
    grid with that many values for each parameter, ends included; otherwise there are `points` scrambled Sobol points.
    `observables` names formulas, each of which may use the earlier ones.
    """

    def __init__(
        self,
        backgrounds: Mapping[str, Any],
        grid: int | None = None,
        *,
        points: int | None = None,
        observables: Mapping[str, str] | None = None,
    ) -> None:
        if observables is not None and not isinstance(observables, Mapping):
            raise InputError(f"The observables must map names to formulas, but are {reprlib.repr(observables)}.")
        self.backgrounds: Mapping[str, Background] = read_backgrounds(backgrounds)
        self.scope = Scope.of(self.backgrounds, observables or {})
        self.points: Points = lay_points(self.backgrounds, grid, points)
        self.constraints: tuple[Constraint, ...] = ()
        self._columns: tuple[_Column, ...] = ()
        self._tilt = solver.Tilt(np.empty(0), self.points.log_weights, 0.0)

    def __repr__(self) -> str:
        return f"<Inversion of {', '.join(self.backgrounds)}: {len(self.constraints)} constraints>"

    @property
    def multipliers(self) -> tuple[float, ...]:
        """The λ of each constraint in order, per unit of its formula. A redundant constraint has 0."""
        own = (float(found) / column.scale for found, column in zip(self._tilt.multipliers, self._columns, strict=True))
        return tuple(0.0 if constraint.redundant else next(own) for constraint in self.constraints)

    @property
    def weights(self) -> Floats:
        """The probability of each point."""
        return np.exp(self._tilt.log_weights)

    @property
    def information(self) -> float:
        """What the answers have added to the background, in nats."""
        return max(float(self._tilt.information), 0.0)

    @property
    def effective_size(self) -> float:
        """How many equally weighted points the result is worth."""
        return weighted.effective_size(self.weights)

    def values(self, formula: str) -> Floats:
        """The formula's value at each point."""
        return self.scope.values(self.scope.parse(formula), self.points)

    def expectation(self, formula: str) -> float:
        return weighted.mean_and_sd(self.values(formula), self.weights)[0]

    def probability(self, event: str) -> float:
        """The chance that a formula such as "a < b" is true."""
        return weighted.mean_and_sd(self._event(event), self.weights)[0]

    def quantile(self, formula: str, level: float) -> float:
        """The value of the formula with chance `level` at or below it."""
        return float(weighted.quantiles(self.values(formula), self.weights, _level(level)))

    def feasible_set(self, precision: float = FULL_PRECISION) -> FeasibleSet:
        return FeasibleSet([column.values for column in self._columns], self._tilt.log_weights, precision)

    def feasible_range(self, formula: str) -> tuple[float, float]:
        """The lowest and the highest expectation of the formula that the answers so far allow."""
        return self.feasible_set().expectations(self.values(formula))

    def feasible_probabilities(self, event: str) -> tuple[float, float]:
        return self.feasible_set().expectations(self._event(event))

    def feasible_quantiles(self, formula: str, level: float) -> tuple[float, float]:
        """The lowest and the highest value, in the formula's units, that can have chance `level` at or below it."""
        found = self.feasible_set().quantiles(self.values(formula), _level(level))
        if found is None:
            raise IncoherentError(
                f"No value of {formula!r} can have exactly a {percent(level)} chance at or below it, because that "
                "chance jumps from one value to the next. Ask for a probability instead."
            )
        return found

    def constrain(self, formula: str, value: float) -> "Inversion":
        """A new inversion in which the formula's expectation is `value`."""
        return self._with(Constraint("expectation", formula, checks.finite(value, "the expectation")))

    def constrain_probability(self, event: str, probability: float) -> "Inversion":
        return self._with(Constraint("probability", event, checks.finite(probability, "the probability")))

    def constrain_quantile(self, formula: str, level: float, value: float) -> "Inversion":
        """A new inversion in which the formula is at or below `value` with chance `level`."""
        return self._with(Constraint("quantile", formula, checks.finite(value, "the quantile"), _level(level)))

    def unconstrained(self) -> "Inversion":
        """The background alone, on the same points."""
        return self._changed((), (), solver.Tilt(np.empty(0), self.points.log_weights, 0.0))

    def constrained_values(self, constraint: Constraint) -> Floats:
        """At each point, the quantity whose expectation the constraint fixes."""
        if constraint.kind == "probability":
            return self._event(constraint.formula)
        values = self.values(constraint.formula)
        return (values <= constraint.value).astype(float) if constraint.kind == "quantile" else values

    def thinned(self, most: int) -> Points:
        """The solution on at most `most` points: all of them, or else a seeded draw."""
        weights = self.weights
        if weights.size <= most:
            rows = np.flatnonzero(weights)
            return self.points.subset(rows, weights[rows])
        rows, repeats = np.unique(weighted.draw_rows(weights, most), return_counts=True)
        return self.points.subset(rows, repeats / most)

    def on(self, points: Points) -> "Inversion":
        """The same answers met on other points, whose weights are taken as the background."""
        moved = copy.copy(self)
        moved.points = points
        moved = moved.unconstrained()
        for constraint in self.constraints:
            moved = moved if constraint.redundant else moved._with(constraint)
        return moved

    def _event(self, event: str) -> Floats:
        values = self.values(event)
        other = (values != 0) & (values != 1)
        if other.any():
            raise InputError(
                f"A probability needs a formula that is true or false, such as 'a < 2', but {event!r} takes "
                f"the value {significant(values[other.argmax()])}."
            )
        return values

    def _with(self, constraint: Constraint) -> "Inversion":
        limits.within_limit(len(self.constraints) + 1, MOST_ANSWERS, "answers")
        stored = (len(self._columns) + 1) * self.points.size
        limits.within_limit(stored, _MOST_STORED_VALUES, "values to hold (points times answers)")
        values, target = self.constrained_values(constraint), constraint.target
        lowest, highest = float(values.min()), float(values.max())
        rounding = _ROUNDING * abs(target)
        if not lowest - rounding <= target <= highest + rounding:
            raise self._refusal(constraint, values)
        if self._already_fixed(values, target):
            return self._changed((*self.constraints, replace(constraint, redundant=True)), self._columns, self._tilt)

        scale = weighted.mean_and_sd(values, np.exp(self.points.log_weights))[1] or highest - lowest
        columns = (*self._columns, _Column((values - target) / scale, scale, rounding / scale))
        found = solver.tilt(
            [column.values for column in columns],
            np.array([column.rounding for column in columns]),
            solver.Tilt(np.append(self._tilt.multipliers, 0.0), self._tilt.log_weights, self._tilt.information),
            float(self.points.log_weights.min()),
        )
        if found is None:
            raise self._refusal(constraint, values)
        return self._changed((*self.constraints, constraint), columns, found)

    def _already_fixed(self, values: Floats, target: float) -> bool:
        mean, sd = weighted.mean_and_sd(values, self.weights)
        slack = _SETTLED * sd + 4 * _ROUNDING * abs(target)
        if abs(mean - target) > slack:
            return False
        low, high = self.feasible_set().expectations(values)
        return high - low <= slack

    def _refusal(self, constraint: Constraint, values: Floats) -> IncoherentError:
        if constraint.level is None:
            low, high = self.feasible_set().expectations(values)
        else:
            low, high = self.feasible_quantiles(constraint.formula, constraint.level)
        value = constraint.value
        # Enough digits to tell the answer from the end that it missed.
        ends = (low, high)
        digits = next((n for n in range(4, 12) if all(significant(value, n) != significant(end, n) for end in ends)), 4)
        shown, low_shown, high_shown = (significant(number, digits) for number in (value, low, high))
        opening = f"T{constraint.subject[1:]} cannot be {shown}."
        cause = "the backgrounds and the earlier answers" if self._columns else "the backgrounds"
        if low_shown == high_shown:
            advice = f"Given {cause}, it can only be {low_shown}."
        elif low <= value <= high:
            advice = (
                f"That is too near the edge of its range, {low_shown} to {high_shown}, for the points to carry it. "
                "Move it inwards, or use more points."
            )
        else:
            advice = f"Given {cause}, it must lie from {low_shown} to {high_shown}."
        return IncoherentError(f"{opening} {advice}", (low, high))

    def _changed(
        self, constraints: tuple[Constraint, ...], columns: tuple[_Column, ...], tilt: solver.Tilt
    ) -> "Inversion":
        changed = copy.copy(self)
        changed.constraints, changed._columns, changed._tilt = constraints, columns, tilt
        return changed


def _level(level: Any) -> float:
    found = checks.finite(level, "a quantile's level")
    if not 0 < found < 1:
        raise InputError(f"A quantile's level must lie between 0 and 1, such as 0.95, but is {found:.10g}.")
    return found
