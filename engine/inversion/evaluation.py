"""Working out formulas on arrays. True is 1 and false is 0; what is undefined is NaN, and stays so."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from .. import limits
from ..checks import Floats
from ..errors import InputError
from ..formatting import listed, percent, significant
from .formula import Formula, FormulaError, check_name, parse
from .points import Points, blocks
from .spec import MOST_OBSERVABLES


def _truth(value: Any) -> Any:
    return np.abs(np.sign(value))


def _where(condition: Any, if_true: Any, if_false: Any) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, if_true, if_false))


def _and(left: Any, right: Any) -> Any:
    # One false side settles it, so `x > 0 and log(x) < 1` is defined everywhere.
    return np.where((left == 0) | (right == 0), 0.0, _truth(left) * _truth(right))


def _not(value: Any) -> Any:
    return 1 - _truth(value)


def _defined(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """NumPy gives NaN < 1 and NaN**0 a value, which would hide that a part of the formula has none."""
    return lambda left, right: np.where(np.isnan(left) | np.isnan(right), np.nan, operation(left, right))


_COMPARISONS = {
    "<": _defined(np.less),
    "<=": _defined(np.less_equal),
    ">": _defined(np.greater),
    ">=": _defined(np.greater_equal),
    "==": _defined(np.equal),
    "!=": _defined(np.not_equal),
}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": _defined(np.power),
    "negative": np.negative,
    "and": _and,
    "or": lambda left, right: _not(_and(_not(left), _not(right))),
    "not": _not,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "where": _where,
}


def run(formula: Formula, values: Mapping[str, Any]) -> Any:
    """The formula's value, given a number or an array for each of its names."""
    stack: list[Any] = []
    with np.errstate(all="ignore"):
        for operation, arity, detail in formula.steps:
            operands = [stack.pop() for _ in range(arity)][::-1]
            if operation == "number":
                stack.append(detail)
            elif operation == "name":
                stack.append(values[detail])
            elif operation == "compare":
                pairs = zip(detail, pairwise(operands), strict=True)
                stack.append(reduce(_and, (_COMPARISONS[sign](*pair) for sign, pair in pairs)))
            else:
                stack.append(_OPERATIONS[operation](*operands))
    return stack[0]


@dataclass(frozen=True)
class Scope:
    """The names that a formula may use: the parameters, and observables defined one after another."""

    parameters: tuple[str, ...]
    observables: Mapping[str, Formula]

    @classmethod
    def of(cls, parameters: Iterable[str], observables: Mapping[str, str]) -> "Scope":
        limits.within_limit(len(observables), MOST_OBSERVABLES, "observables")
        names = tuple(check_name(name) for name in parameters)
        parsed: dict[str, Formula] = {}
        for name, text in observables.items():
            known = (*names, *parsed)
            check_name(name, known)
            try:
                parsed[name] = parse(text, known)
            except FormulaError as error:
                message = f"The observable {name!r} cannot be read. {error}"
                raise FormulaError(message, error.formula, error.position, error.suggestion) from None
        return cls(names, parsed)

    def parse(self, text: str, variable: str | None = None) -> Formula:
        """Read a formula, which may also use one free `variable`."""
        known = (*self.parameters, *self.observables)
        return parse(text, known if variable is None else (*known, check_name(variable, known)))

    def definition(self, formula: Formula) -> Formula:
        """The formula itself; or, if it is just the name of an observable, that observable's formula."""
        while len(formula.steps) == 1 and formula.steps[0].detail in self.observables:
            formula = self.observables[formula.steps[0].detail]
        return formula

    def inputs(self, names: Iterable[str], points: Points, rows: Any = slice(None)) -> dict[str, Any]:
        """The named values and all those behind them. Each is worked out once, however often it is used."""
        needed = self._behind(names)
        values = {name: points.column(name, rows) for name in self.parameters if name in needed}
        for name, observable in self.observables.items():
            if name in needed:
                values[name] = run(observable, values)
        return values

    def table(self, names: Sequence[str], points: Points) -> Floats:
        """A column for each parameter or observable named. What is undefined stays NaN."""
        values = self.inputs(names, points)
        return np.column_stack([np.broadcast_to(values[name], points.size) for name in names])

    def values(self, formula: Formula, points: Points) -> Floats:
        """The formula's value at every point, which must be finite."""
        values = np.empty(points.size)
        for rows in blocks(points.size):
            values[rows] = run(formula, self.inputs(formula.names, points, rows))
        return self.finite(values, formula, points)

    def finite(self, values: Floats, formula: Formula, points: Points, when: str = "") -> Floats:
        """Pass finite values on; otherwise say where the formula fails."""
        faulty = ~np.isfinite(values)
        if not faulty.any():
            return values
        kinds = [kind for kind, test in (("undefined", np.isnan), ("infinite", np.isinf)) if test(values).any()]
        raise InputError(
            f"{formula.text!r} is {' or '.join(kinds)}{when} {self.region(faulty, formula, points)}. "
            "Change the formula, narrow a background, or give that part a value with where(condition, a, b)."
        )

    def region(self, chosen: Any, formula: Formula, points: Points) -> str:
        """Words for where the `chosen` points lie, in terms of the formula's parameters."""
        if chosen.all():
            return "everywhere"
        needed = self._behind(formula.names)
        spans = {}
        for name in (name for name in self.parameters if name in needed):
            column = points.column(name)
            low, high = column[chosen].min(), column[chosen].max()
            span = f"from {significant(low)} to {significant(high)}" if low < high else significant(low)
            spans[f"{name} is {span}"] = np.mean((column >= low) & (column <= high))
        telling = [words for words, share in spans.items() if share < 0.98] or list(spans)
        share = min(float(np.exp(points.log_weights[chosen]).sum()), 1.0)
        return f"at points where {listed(telling)} ({percent(share, 2)} of the background)"

    def _behind(self, names: Iterable[str]) -> set[str]:
        needed = set(names)
        for name in reversed(tuple(self.observables)):
            if name in needed:
                needed |= self.observables[name].names
        return needed
