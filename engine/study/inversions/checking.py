"""What can be said of a model's formulas from its backgrounds alone, before it is solved."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...errors import InputError
from ...inversion.backgrounds import Background
from ...inversion.model import Inversion
from ...inversion.region import Region, feasible_region
from ...inversion.replay import Solved
from ...inversion.spec import InversionSpec
from ..model import Study
from . import solving


@dataclass(frozen=True)
class Mark:
    """An answer on an axis of the feasible region."""

    number: int
    value: float
    flagged: bool


def faults(study: Study, spec: InversionSpec) -> tuple[str, ...]:
    """Where each observable is infinite or undefined. A model that cannot be read raises."""
    formulas = tuple((item.name, item.formula) for item in spec.observables)
    return _faults(tuple(solving.backgrounds(study, spec).items()), formulas) if formulas else ()


@lru_cache(maxsize=16)
def _faults(backgrounds: tuple[tuple[str, Background], ...], formulas: tuple[tuple[str, str], ...]) -> tuple[str, ...]:
    inversion, found = Inversion(dict(backgrounds), observables=dict(formulas)), []
    for name, _ in formulas:
        try:
            inversion.values(name)
        except InputError as error:
            found.append(str(error))
    return tuple(found)


def is_event(inversion: Inversion, formula: str) -> bool:
    """Whether the formula is only ever true or false."""
    return bool(np.isin(inversion.values(formula), (0, 1)).all())


def region(solved: Solved, across: str, up: str) -> tuple[Region, list[Mark], list[Mark]]:
    """The feasible region of two observables, with the standing answers on each, including those that miss it."""

    def marks(formula: str) -> list[Mark]:
        return [
            Mark(number, outcome.answer.value, outcome.flagged)
            for number, outcome in enumerate(solved.outcomes, 1)
            if outcome.answer.level is None
            and outcome.status not in ("withdrawn", "invalid")
            and scope.definition(scope.parse(outcome.answer.formula)).steps
            == scope.definition(scope.parse(formula)).steps
        ]

    scope = solved.inversion.scope
    return solving.derived(feasible_region, solved.inversion, across, up), marks(across), marks(up)
