"""Changes to a study's inversions. Each takes the latest study and returns a new one."""

from itertools import count
from typing import Any

from ... import limits
from ...errors import InputError
from ...inversion.formula import FormulaError, check_name, parse, renamed
from ...inversion.spec import (
    Answer,
    HazardSpec,
    InversionSpec,
    Observable,
    Parameter,
    PointsSetting,
    Question,
    Target,
    Version,
)
from ...records import now
from .. import paths
from ..model import Study
from . import solving, wording

MODELS = ("inversions", "models")


def model(study: Study, model_id: str) -> InversionSpec:
    return paths.get(study, (*MODELS, model_id))


def save_parameter(study: Study, model_id: str, old: Parameter | None, new: Parameter | None) -> Study:
    """Add `new`, put it in the place of `old`, or with none remove `old`. A new name is carried into every formula."""
    spec = model(study, model_id)
    if new is None:
        return _stored(study, _without(spec, "parameters", old))
    new = solving.in_working_unit(study, new)
    limits.within_limit(len(spec.parameters) + (old is None), limits.INVERSION_PARAMETERS, "parameters")
    _check_name(spec, old, new)
    solving.backgrounds(study, InversionSpec(parameters=(new,)))
    return _stored(study, _renamed(spec.replace(parameters=_swapped(spec.parameters, old, new)), old, new))


def save_observable(study: Study, model_id: str, old: Observable | None, new: Observable | None) -> Study:
    """As `save_parameter`. The formula may use the parameters, and the observables that stand before it."""
    spec = model(study, model_id)
    if new is None:
        return _stored(study, _without(spec, "observables", old))
    _check_name(spec, old, new)
    observables = _swapped(spec.observables, old, new)
    parse(new.formula, [item.name for item in spec.parameters + observables[: observables.index(new)]])
    return _stored(study, _renamed(spec.replace(observables=observables), old, new))


def save_target(study: Study, model_id: str, old: Target | None, new: Target | None) -> Study:
    """Add, change or, with no `new`, remove a prediction or a hazard."""
    spec = model(study, model_id)
    members = _swapped(spec.targets, old, new)
    if new is not None and sum(item.label == new.label for item in members) > 1:
        raise InputError(f"There is already a prediction called “{new.label}”. Choose another name.")
    hazards = tuple(item for item in members if isinstance(item, HazardSpec))
    predictions = tuple(item for item in members if not isinstance(item, HazardSpec))
    return _stored(study, spec.replace(predictions=predictions, hazards=hazards))


def set_points(study: Study, model_id: str, points: PointsSetting) -> Study:
    spec = model(study, model_id)
    if points.count is not None:
        solving.count_points(points, solving.backgrounds(study, spec))
    return _stored(study, spec.replace(points=points))


def next_answer_id(spec: InversionSpec) -> str:
    taken = {answer.id for answer in spec.answers}
    return next(name for number in count(len(taken) + 1) if (name := f"a{number}") not in taken)


def find_answer(spec: InversionSpec, answer_id: str, question: Question) -> Answer | None:
    """The answer to `question`. Another tab may have given it another id, or given its id to another question."""
    alike = [answer for answer in spec.answers if answer.question == question]
    return next((answer for answer in alike if answer.id == answer_id), next(iter(alike), None))


def give_answer(study: Study, model_id: str, answer_id: str, question: Question, value: float | None) -> Study:
    """Record a value, even one that cannot be met. It goes last, unless it replaces an earlier version."""
    spec = model(study, model_id)
    old = find_answer(spec, answer_id, question)
    if value is None:
        if old is not None:
            raise InputError("An answer cannot be left empty. Type another, or withdraw it.")
        return study
    if old is not None:
        return study if value == old.value else _revised(study, spec, old, value=value, withdrawn=False)
    answer = Answer.checked(**dict(question), id=next_answer_id(spec), value=value, time=now())
    return _stored(study, spec.replace(answers=(*spec.answers, answer)))


def give_reason(study: Study, model_id: str, answer_id: str, reason: str) -> Study:
    """A first reason completes the version in force; a changed one makes a new version."""
    spec = model(study, model_id)
    old = paths.get(spec.answers, (answer_id,))
    if old.reason in ("", reason):
        return _stored(study, paths.put(spec, ("answers", answer_id, "reason"), reason))
    return _revised(study, spec, old, reason=reason)


def set_withdrawn(study: Study, model_id: str, answer_id: str, withdrawn: bool) -> Study:
    spec = model(study, model_id)
    old = paths.get(spec.answers, (answer_id,))
    return study if old.withdrawn == withdrawn else _revised(study, spec, old, withdrawn=withdrawn)


def move_answer(study: Study, model_id: str, answer_id: str, places: int) -> Study:
    """Apply an answer later, or with negative `places` earlier."""
    spec = model(study, model_id)
    answers = list(spec.answers)
    index = answers.index(paths.get(spec.answers, (answer_id,)))
    answers.insert(max(index + places, 0), answers.pop(index))
    return _stored(study, spec.replace(answers=tuple(answers)))


def _revised(study: Study, spec: InversionSpec, old: Answer, **changes: Any) -> Study:
    version = Version(**{name: getattr(old, name) for name in Version.model_fields})
    new = old.replace(**changes, time=now(), earlier=(*old.earlier, version))
    return _stored(study, paths.put(spec, ("answers", old.id), new))


def _stored(study: Study, spec: InversionSpec) -> Study:
    return paths.put(study, (*MODELS, spec.id), spec)


def _without(spec: InversionSpec, field: str, item: Any) -> InversionSpec:
    """Take out a parameter or an observable that no observable needs. Answers about it are kept, and flagged."""
    for other in spec.observables:
        if other != item and renamed(other.formula, item.name, "") != other.formula:
            raise InputError(f"The observable {other.name} uses {item.name}. Change or remove that first.")
    return spec.replace(**{field: _swapped(getattr(spec, field), item, None)})


def _swapped(members: tuple[Any, ...], old: Any, new: Any) -> tuple[Any, ...]:
    if old is not None and old not in members:
        raise InputError("Not saved: another tab has just changed or removed this.")
    index = len(members) if old is None else members.index(old)
    return (*members[:index], *([] if new is None else [new]), *members[index + 1 :])


def _check_name(spec: InversionSpec, old: Parameter | Observable | None, new: Parameter | Observable) -> None:
    if old is not None and old.name == new.name:
        return
    check_name(new.name, wording.named(spec))
    try:
        parse(new.name, ())
    except FormulaError:
        return
    # The name is a constant's, and would silently change every formula that uses the constant.
    if _renamed(spec, new, new.replace(name="_")) != spec:
        raise InputError(f"A formula already uses {new.name} as the constant. Choose another name.")


def _renamed(spec: InversionSpec, old: Parameter | Observable | None, new: Parameter | Observable) -> InversionSpec:
    if old is None or old.name == new.name:
        return spec
    return spec.replace(
        **{
            field: tuple(
                item.replace(formula=renamed(item.formula, old.name, new.name)) for item in getattr(spec, field)
            )
            for field in ("observables", "answers", "predictions", "hazards")
        }
    )
