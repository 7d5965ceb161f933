"""Changes to the linked quantities of a study. No version of an answer is dropped."""

from collections.abc import Sequence
from typing import Any

from ... import units
from ...errors import InputError
from ...records import new_id, now
from ...typed import as_typed
from .. import paths
from ..model import Study
from .model import Definition, Earlier, IntervalThirds, Likeness, Observation, Said, StatedMatrix, Term

DEFINITIONS = ("linked", "network", "definitions")
_HAZARDS = ("linked", "lives", "hazards")
_OBSERVATIONS = ("linked", "network", "observations")


def keep_earlier(study: Study, place: str, answer: Said) -> Study:
    return paths.append(study, ("linked", "earlier"), Earlier.checked(place=place, answer=answer))


def revise(study: Study, place: str, answer: Said, path: Sequence[paths.Step], value: Any) -> tuple[Study, Any]:
    """The answer with `value` at `path`, and the study that keeps its last version unless that only had a blank."""
    before = paths.get(answer, path)
    if before == value:
        return study, answer
    changed_mind = before not in (None, "", ()) and answer.time is not None
    revised = paths.put(answer, path, value).replace(time=now())
    return keep_earlier(study, place, answer) if changed_mind else study, revised


def earlier_versions(study: Study, place: str) -> list[Any]:
    return [earlier.answer for earlier in study.linked.earlier if earlier.place == place]


def describe(answer: Said) -> str:
    """An answer's numbers in one line."""
    if isinstance(answer, StatedMatrix):
        return "; ".join(" ".join(as_typed(value) or "?" for value in row) for row in answer.rows)
    said = [f"{name.replace('_', ' ')} {as_typed(value)}" for name, value in answer if isinstance(value, float)]
    if isinstance(answer, Likeness):
        if answer.by == "correlation":
            return f"correlation {as_typed(answer.correlation) or '?'}"
        way = "" if answer.rise_together else ", moving in opposite ways"
        return f"revised tertiles {as_typed(answer.lower) or '?'} and {as_typed(answer.upper) or '?'}{way}"
    if isinstance(answer, Definition):
        said.insert(0, "weights " + ", ".join(as_typed(term.weight) or "?" for term in answer.terms))
    return ", ".join(said) or "left empty"


def hazard_answer(study: Study, start: float, end: float) -> IntervalThirds:
    given = (answer for answer in study.linked.lives.hazards if (answer.start, answer.end) == (start, end))
    return next(given, IntervalThirds(start=start, end=end))


def with_hazard_answer(study: Study, answer: IntervalThirds) -> Study:
    others = [one for one in study.linked.lives.hazards if (one.start, one.end) != (answer.start, answer.end)]
    return paths.put(study, _HAZARDS, tuple(sorted([*others, answer], key=lambda one: one.start)))


def remove_hazard_answer(study: Study, answer: IntervalThirds) -> Study:
    kept = tuple(one for one in study.linked.lives.hazards if one != answer)
    return paths.put(keep_earlier(study, hazard_place(answer.start, answer.end), answer), _HAZARDS, kept)


def hazard_place(start: float, end: float) -> str:
    return f"{'/'.join(_HAZARDS)}/{start!r}-{end!r}"


def observed_value(study: Study, node: str) -> float | None:
    """In the unit that the quantity is now shown in."""
    found = next((one for one in study.linked.network.observations if one.id == node), None)
    return None if found is None else found.value * shown_per_stated(study, node, found.unit)


def observe(study: Study, node: str, value: float | None) -> Study:
    kept = tuple(one for one in study.linked.network.observations if one.id != node)
    added = () if value is None else (Observation.checked(id=node, value=value, unit=_shown_unit(study, node)),)
    return paths.put(study, _OBSERVATIONS, kept + added)


def shown_per_stated(study: Study, node: str, unit: units.RateUnit | None) -> float:
    """What turns a figure stated in `unit` into the unit that the network shows. It is 1 for a weighted sum."""
    for quantity in study.quantities:
        if quantity.id == node:
            return quantity.linear_view.factor / quantity.view_in(unit).factor
    return 1.0


def node_names(study: Study) -> dict[str, str]:
    """The study's quantities and weighted sums, by id."""
    sums = {one.id: one.name for one in study.linked.network.definitions if one.name}
    return {quantity.id: quantity.name for quantity in study.quantities} | sums


def node_units(study: Study) -> dict[str, str]:
    """The label of the unit that the network shows, by id."""
    sums = {one.id: one.unit_label for one in study.linked.network.definitions if one.name}
    return {quantity.id: quantity.linear_view.label for quantity in study.quantities} | sums


def node_unit(study: Study, node: str, unit: units.RateUnit | None = None) -> str:
    """The label of `unit`, or of the unit that the network shows."""
    if unit is not None:
        return units.rate_label(unit)
    sums = {one.id: one.unit_label for one in study.linked.network.definitions if one.name}
    return sums[node] if node in sums else study.quantity(node).linear_view.label


def add_sum(study: Study, name: str, parts: Sequence[str]) -> Study:
    """A sum with weights of 1. Rates that can share a unit are all taken in that of the first."""
    name = name.strip()
    if not name or name in node_names(study).values():
        raise InputError("Give the sum a name that no other quantity has, such as “Whole system”.")
    _require_terms(study, parts, "Choose the quantities to add up.")
    common = next(filter(None, (_shown_unit(study, part) for part in parts)), None)
    convertible = {
        one.id for one in study.quantities if one.exposure_unit and common in units.rate_units(one.exposure_unit)
    }
    terms = [
        Term(id=part, weight=1, unit=common if part in convertible else _shown_unit(study, part)) for part in parts
    ]
    label = node_unit(study, parts[0], terms[0].unit)
    added = Definition.checked(id=new_id(), name=name, unit_label=label, terms=tuple(terms), time=now())
    return paths.append(study, DEFINITIONS, added)


def add_parents(study: Study, child: str, parents: Sequence[str]) -> Study:
    name = study.quantity(child).name
    _require_terms(study, parents, f"Choose the quantities that “{name}” depends on.")
    if child in parents:
        raise InputError(f"“{name}” cannot be its own parent. Choose other quantities.")
    if any(one.id == child for one in study.linked.network.definitions):
        raise InputError(f"“{name}” already has parents. Remove that link, and add one that names them all.")
    terms = tuple(Term(id=parent, unit=_shown_unit(study, parent)) for parent in parents)
    return paths.append(study, DEFINITIONS, Definition(id=child, unit=_shown_unit(study, child), terms=terms))


def remove_definition(study: Study, node: str) -> Study:
    removed = paths.get(study, (*DEFINITIONS, node))
    for other in study.linked.network.definitions:
        if removed.name and any(term.id == node for term in other.terms):
            raise InputError(f"“{node_names(study)[other.id]}” is built on “{removed.name}”. Remove that first.")
    study = keep_earlier(study, "/".join((*DEFINITIONS, node)), removed)
    return paths.remove(observe(study, node, None) if removed.name else study, (*DEFINITIONS, node))


def _require_terms(study: Study, nodes: Sequence[str], request: str) -> None:
    if not nodes or not set(nodes) <= node_names(study).keys():
        raise InputError(request)


def _shown_unit(study: Study, node: str) -> units.RateUnit | None:
    return next((quantity.linear_view.unit for quantity in study.quantities if quantity.id == node), None)
