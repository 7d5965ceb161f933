"""Solving a study's inversions, and keeping the last few solutions within a budget of memory."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from ...errors import InputError
from ...inversion.backgrounds import Background
from ...inversion.diagnostics import Diagnostics, diagnose
from ...inversion.model import Inversion
from ...inversion.points import point_count
from ...inversion.replay import Solved, backgrounds_of, shared_steps, solve_under
from ...inversion.spec import InversionSpec, Parameter, PointsSetting, QuantityBackground
from ...jobs import Progress, unwatched
from .. import beliefs
from ..model import Study

Result = TypeVar("Result")

_MOST_SOLUTIONS = 6
_MOST_BYTES = 200_000_000
_MOST_RESULTS = 64
# Points times steps. Up to the first takes about a second; past the second, nobody should wait unasked.
_QUICK_WORK = 1_000_000
_SLOW_WORK = 8_000_000

_lock = threading.Lock()
_recent: list[Solved] = []
_results: WeakKeyDictionary[Inversion, dict[Hashable, Any]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Effort:
    """What a solution would cost now. It is `slow` if it is long, and is no continuation of one that is kept."""

    points: int
    quick: bool
    slow: bool


def backgrounds(study: Study, spec: InversionSpec) -> dict[str, Background]:
    """Each parameter's background. That of a quantity is its prior in use, in working units."""
    if not spec.parameters:
        raise InputError("The model has no parameters yet.")
    priors = {}
    for parameter in spec.parameters:
        if isinstance(parameter.background, QuantityBackground):
            quantity = study.quantity(parameter.background.quantity_id)
            if parameter.unit != (unit := quantity.working_view.label):
                raise InputError(
                    f"The formulas take {parameter.name} in the unit “{parameter.unit}”, but “{quantity.name}” is now "
                    f"worked in “{unit}”. Check the formulas and answers, then save that parameter again."
                )
            priors[quantity.id] = beliefs.prior_in_use(study, quantity).distribution
    return backgrounds_of(spec, priors)


def in_working_unit(study: Study, parameter: Parameter) -> Parameter:
    """The parameter with the unit in which its formulas will see it."""
    if not isinstance(parameter.background, QuantityBackground):
        return parameter
    return parameter.replace(unit=study.quantity(parameter.background.quantity_id).working_view.label)


def count_points(setting: PointsSetting, chosen: dict[str, Background]) -> int:
    return point_count(chosen, *((setting.count, None) if setting.kind == "grid" else (None, setting.count)))


def effort(study: Study, spec: InversionSpec) -> Effort:
    chosen = backgrounds(study, spec)
    points = count_points(spec.points, chosen)
    earlier, shared = _nearest(spec, chosen)
    work = points * (len(spec.answers) - shared + (len(chosen) if earlier is None else 0))
    return Effort(points, work <= _QUICK_WORK, earlier is None and work > _SLOW_WORK)


def solution(study: Study, spec: InversionSpec, progress: Progress = unwatched) -> Solved:
    """The model under its answers. Only the steps that no kept solution has taken are worked out."""
    chosen = backgrounds(study, spec)
    earlier, _ = _nearest(spec, chosen)
    solved = earlier if earlier is not None and earlier.spec == spec else solve_under(spec, chosen, earlier, progress)
    with _lock:
        # A solution stands in for the one that it grew from, so each model is kept once.
        _recent[:] = [solved, *(one for one in _recent if one is not earlier)][:_MOST_SOLUTIONS]
        while len(_recent) > 1 and sum(map(_bytes, _recent)) > _MOST_BYTES:
            _recent.pop()
    return solved


def derived(work: Callable[..., Result], inversion: Inversion, *arguments: Hashable) -> Result:
    """`work(inversion, *arguments)`, kept for as long as the inversion is. The result must not refer to it."""
    key = (work, *arguments)
    with _lock:
        kept = _results.setdefault(inversion, {})
        if key in kept:
            return kept[key]
    result = work(inversion, *arguments)
    with _lock:
        kept[key] = result
        if len(kept) > _MOST_RESULTS:
            del kept[next(iter(kept))]
    return result


def diagnostics(solved: Solved) -> Diagnostics:
    return derived(diagnose, solved.inversion)


def _nearest(spec: InversionSpec, chosen: dict[str, Background]) -> tuple[Solved | None, int]:
    """The kept solution of the same model that has the most steps in common, and how many."""
    with _lock:
        kept = list(_recent)
    alike = [(one, shared) for one in kept if (shared := shared_steps(one, spec, chosen)) is not None]
    return max(alike, key=lambda found: found[1]) if alike else (None, 0)


def _bytes(solved: Solved) -> int:
    points = solved.inversion.points
    # Each answer holds its values and its weights at every point.
    weights_and_values = points.log_weights.nbytes * (1 + 2 * len(solved.inversion.constraints))
    return weights_and_values + sum(values.nbytes for values in points.values.values())
