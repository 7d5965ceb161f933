"""Experts' answers from a spreadsheet, as the study's experts, quantities and judgements."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from ... import units
from ...errors import InputError
from ...files.expert_rows import ExpertAnswer, ExpertRows, answers_from
from ...files.mappings import ExpertsMapping
from ...formatting import name_rows, percent
from ...rates.event_log import label_key
from ...records import new_id, now
from ...typed import as_typed
from ...units import ExposureUnit, RateUnit
from ..answers import ExtraQuantile, Percentiles, Tertiles
from ..judgements import in_force
from ..model import Expert, Judgement, Study
from ..quantity import Quantity
from . import datasets
from .model import Dataset

_PERCENTILES = {0.05: "p05", 0.5: "p50", 0.95: "p95"}
_TERTILES = (1 / 3, 0.5, 2 / 3)
# Close enough to take 33% and 67% for thirds.
_NEARLY = 0.004
_SHORT_WORDS = {"h": "hour", "hr": "hour", "yr": "year", "y": "year", "a": "year", "annum": "year", "demand": "cycle"}

_answers = lru_cache(maxsize=4)(answers_from)


@dataclass(frozen=True)
class Import:
    """What adding a sheet's answers would bring. `preview` has a row for each answer."""

    experts: tuple[Expert, ...]
    quantities: tuple[Quantity, ...]
    judgements: tuple[Judgement, ...]
    preview: tuple[dict[str, object], ...]
    sheet: ExpertRows

    @property
    def summary(self) -> str:
        if not self.judgements:
            return "Every answer in this table is in the study."
        answers, experts, quantities = len(self.judgements), len(self.experts), len(self.quantities)
        return (
            f"This table would add {answers:,} answer{'s' * (answers != 1)} to the study, with {experts} new "
            f"expert{'s' * (experts != 1)} and {quantities:,} new quantit{'y' if quantities == 1 else 'ies'}."
        )


def add_answers(study: Study, dataset: Dataset) -> Study:
    """An answer that differs from the one in force becomes its next version. If any is refused, none is added."""
    planned = plan(study, dataset)
    return study.replace(
        experts=study.experts + planned.experts,
        quantities=study.quantities + planned.quantities,
        judgements=study.judgements + planned.judgements,
    )


def plan(study: Study, dataset: Dataset) -> Import:
    """Experts and quantities are matched by name. With no such column, the owner answers about the dataset's name."""
    if not isinstance(dataset.mapping, ExpertsMapping):
        raise InputError(f"“{dataset.name}” is not a table of experts' answers.")
    sheet = _answers(datasets.table_of(study, dataset), dataset.mapping)
    experts = {label_key(expert.name): expert for expert in study.experts}
    quantities = {label_key(quantity.name): quantity for quantity in study.quantities}
    known_experts, known_quantities = len(experts), len(quantities)
    standing = {(found.expert, found.about, found.answer.method): found for found in in_force(study)}
    judgements = []
    preview: list[dict[str, object]] = []
    for said in sheet.answers:
        try:
            who, what = said.expert or study.experts[0].name, said.quantity or dataset.name
            expert = experts.setdefault(label_key(who), Expert.checked(id=new_id(), name=who))
            quantity = quantities.get(label_key(what)) or _new_quantity(what, said.unit)
            quantities[label_key(what)] = quantity
            answer = _answer(said, _unit_for(quantity, said.unit))
            last = standing.get((expert.id, (quantity.id,), answer.method))
            if last is None or last.answer != answer:
                fields = {"reason": said.reason, "round": last.round if last else 0, "time": now()}
                judgements.append(Judgement.checked(expert=expert.id, about=(quantity.id,), answer=answer, **fields))
        except InputError as error:
            raise InputError(f"In {name_rows(said.rows)}: {error}") from None
        stated = zip(said.probabilities, said.values, strict=True)
        preview.append(
            {
                "Expert": expert.name,
                "Quantity": quantity.name,
                "Read as": answer.title,
                "Answer": "; ".join(f"{percent(level)}: {as_typed(value)}" for level, value in stated),
                "Unit": quantity.view_in(answer.unit).label,
                "Remark": _remark(said, answer, last),
            }
        )
    new_experts, new_quantities = [*experts.values()][known_experts:], [*quantities.values()][known_quantities:]
    return Import(tuple(new_experts), tuple(new_quantities), tuple(judgements), tuple(preview), sheet)


def rate_unit_named(stated: str) -> tuple[RateUnit, ExposureUnit] | None:
    """The way of stating a rate that "per year", "failures/h" or "hours between failures" names."""
    for exposure_unit in units.EXPOSURE_UNITS:
        for unit in units.rate_units(exposure_unit):
            view = units.rate_view(unit, exposure_unit)
            own = exposure_unit == "hours" if unit == "per_million_hours" else view.factor in (1, 1e6)
            if own and _unit_key(stated) in (_unit_key(view.label), _unit_key(unit), _unit_key(units.rate_label(unit))):
                return unit, exposure_unit
    return None


def _unit_key(stated: str) -> str:
    words = re.findall(r"\w+", re.sub(r"^(?:failures?|1) ?(?=/|per)", "", stated.casefold()).replace("/", " per "))
    singular = (word.removesuffix("s") for part in words for word in part.split("_"))
    return " ".join(_SHORT_WORDS.get(word, word) for word in singular)


def _new_quantity(name: str, stated: str) -> Quantity:
    named = rate_unit_named(stated)
    if named is None:
        return Quantity.checked(id=new_id(), name=name, unit=stated)
    return Quantity.checked(id=new_id(), name=name, rate_unit=named[0], exposure_unit=named[1])


def _unit_for(quantity: Quantity, stated: str) -> RateUnit | None:
    if not stated or _unit_key(stated) == _unit_key(quantity.view.label):
        return quantity.view.unit
    named = rate_unit_named(stated)
    if named is None or quantity.exposure_unit not in units.exposure_units(named[1]):
        own = f"in “{quantity.view.label}”" if quantity.view.label else "with no unit"
        raise InputError(f"“{quantity.name}” is stated {own}, and “{stated}” cannot be converted to that.")
    return named[0]


def _answer(said: ExpertAnswer, unit: RateUnit | None) -> Percentiles | Tertiles:
    thirds = zip(said.probabilities, _TERTILES, strict=False)
    if len(said.values) == 3 and all(math.isclose(level, third, abs_tol=_NEARLY) for level, third in thirds):
        return Tertiles.checked(unit=unit, **dict(zip(("lower", "median", "upper"), said.values, strict=True)))
    stated = dict(zip(said.probabilities, said.values, strict=True))
    named = {field: stated.pop(level, None) for level, field in _PERCENTILES.items()}
    extra = tuple(ExtraQuantile(probability=level, value=value) for level, value in stated.items())
    return Percentiles.checked(unit=unit, extra=extra, **named)


def _remark(said: ExpertAnswer, answer: Percentiles | Tertiles, last: Judgement | None) -> str:
    remarks = []
    if any(low >= high for low, high in pairwise(said.values)):
        remarks.append("The values do not rise. It is kept, to be put right.")
    if not answer.complete:
        remarks.append("It gives a prior only once it has the 5th, 50th and 95th percentiles.")
    if last is not None:
        remarks.append("In the study." if last.answer == answer else "It takes the place of an earlier answer.")
    return " ".join(remarks)
