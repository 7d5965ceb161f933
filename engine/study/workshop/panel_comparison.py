"""The experts, their pools and the consensus side by side, in sentences and rows for the page and the report."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ...distributions import Distribution
from ...errors import InputError
from ...formatting import listed, significant
from ...units import View
from .. import beliefs, links, readings, settling
from ..answers import DEPENDENCE_METHODS, Family
from ..judgements import Topic
from ..model import Study
from ..opinions import Belief, Opinion, opinions, shown_names
from ..quantity import PriorChoice, Quantity
from ..rows import Row
from ..settling import Correlation
from . import panel_pools, reveal
from .panel_pools import POOLS

CONSENSUS = "Consensus"
POOL = "Pool"
NOT_YET_AGREED = (
    "What stands as the consensus is the facilitator's own answer, from before the room answered. Change it or "
    "confirm it in the workshop."
)
_SHARE = "Weight (%)"
_MOST_NAMED = 6


@dataclass(frozen=True)
class Comparison:
    """`combined` holds the two pools and the consensus by title; `missing` says why any of the three is absent."""

    quantity: Quantity
    experts: tuple[Opinion, ...]
    combined: dict[str, Belief]
    missing: dict[str, str]
    in_use: str | None
    lead: str
    remarks: list[str]
    rows: list[Row]


@dataclass(frozen=True)
class CorrelationComparison:
    """`combined` holds the pool and the consensus by title; `missing` says why either is absent."""

    experts: dict[str, Correlation]
    combined: dict[str, Correlation]
    missing: dict[str, str]
    in_use: str
    lead: str
    remarks: list[str]
    rows: list[Row]


def answered_pairs(study: Study) -> list[tuple[Quantity, Quantity]]:
    """The pairs whose correlation an expert has said something of, or that use the pool."""
    names, methods = shown_names(study), (*DEPENDENCE_METHODS, "settled")
    about = [
        one.about
        for one in study.judgements
        if one.expert in names and (one.answer.method in methods or settling.implied_by(one))
    ]
    pairs = {frozenset(pair) for pair in (*about, *study.panel.pooled_pairs)}
    place = {quantity.id: index for index, quantity in enumerate(study.quantities)}
    places = sorted(sorted(place[one] for one in pair) for pair in pairs if len(pair & place.keys()) == 2)
    return [(study.quantities[first], study.quantities[second]) for first, second in places]


def compare(study: Study, quantity: Quantity, family: Family | None = None) -> Comparison:
    everyone, level, view = opinions(study, quantity, family), study.settings.interval_level, quantity.view
    combined, missing = {}, {}
    for source, title in POOLS.items():
        try:
            combined[title.capitalize()] = beliefs.belief(study, quantity, PriorChoice(source=source, family=family))
        except InputError as error:
            missing[title.capitalize()] = str(error)
    if agreed := beliefs.consensus(study, quantity):
        combined[CONSENSUS] = agreed
    else:
        missing[CONSENSUS] = "None is recorded yet. It is the facilitator's own answer, given once the room agrees."
    in_use = next((title for title, one in combined.items() if _is_in_use(quantity, one)), None)

    shares = _shares(study, [opinion.belief for opinion in everyone], quantity)
    rows: list[Row] = [
        {"Whose": opinion.name, _SHARE: share} | _summary(opinion.belief.distribution, view, level)
        for opinion, share in zip(everyone, shares, strict=True)
        if opinion.belief
    ]
    rows += [
        {"Whose": title, _SHARE: None} | _summary(one.distribution, view, level) for title, one in combined.items()
    ]
    answering = tuple(opinion for opinion in everyone if opinion.belief)
    remarks = [f"{one.name}'s answer is left out. {one.problem}" for one in everyone if one.problem]
    remarks += _attendance(
        [one.name for one in answering], [one.name for one in everyone if not (one.belief or one.problem)]
    )
    remarks += _disagreement(answering, level)
    if agreed:
        remarks += _not_yet_agreed(study, quantity)
    if quantity.prior is not None and in_use is None:
        remarks.append(_other_prior(study, quantity))
    return Comparison(
        quantity, answering, combined, missing, in_use, _lead(quantity, combined, in_use, level), remarks, rows
    )


def compare_correlations(study: Study, x: Quantity, y: Quantity) -> CorrelationComparison:
    found, names = settling.expert_correlations(study, x.id, y.id), list(shown_names(study).values())
    experts = {name: one for name, one in zip(names, found, strict=True) if one}
    combined, missing = {}, {}
    try:
        combined[POOL] = settling.pooled_correlation(study, x.id, y.id)
    except InputError as error:
        missing[POOL] = str(error)
    if agreed := settling.coherent_settlement(study, Topic("settled", (x.id, y.id))):
        combined[CONSENSUS] = agreed
    else:
        missing[CONSENSUS] = "None is recorded yet. It is the correlation that the facilitator settles on."
    in_use = POOL if study.panel.is_pooled(x.id, y.id) else CONSENSUS

    weighted = dict(zip(names, _shares(study, list(found)), strict=True))
    rows: list[Row] = [
        {"Whose": name, _SHARE: weighted[name]} | _correlation_cells(one) for name, one in experts.items()
    ] + [{"Whose": title, _SHARE: None} | _correlation_cells(one) for title, one in combined.items()]
    remarks = _attendance(list(experts), [name for name in names if name not in experts])
    if agreed:
        remarks += _not_yet_agreed(study, x, y)
    values = [one.value for one in experts.values()]
    if values and max(values) - min(values) > links.NOTABLE_SPREAD:
        remarks.append(
            f"The experts' correlations run from {significant(min(values))} to {significant(max(values))}. "
            "What-if shows whether a difference of that size matters."
        )
    pair = f"“{x.name}” and “{y.name}”"
    if in_use in combined:
        lead = f"The {in_use.lower()} is in use: {pair} have a correlation of {say_correlation(combined[in_use])}."
    else:
        lead = f"No correlation is in use for {pair}."
    return CorrelationComparison(experts, combined, missing, in_use, lead, remarks, rows)


def say_correlation(found: Correlation) -> str:
    if found.plausible is None:
        return significant(found.value)
    return (
        f"{significant(found.value)}, plausibly {significant(found.plausible[0])} to {significant(found.plausible[1])}"
    )


@lru_cache(maxsize=1024)
def _summary(distribution: Distribution, view: View, level: float) -> Row:
    return {**readings.summary_row(distribution, view, level), **({"Unit": view.label} if view.label else {})}


def _is_in_use(quantity: Quantity, found: Belief) -> bool:
    prior = quantity.prior
    if prior is None or found.choice.source in POOLS:
        return prior == found.choice
    return prior in (found.choice, found.choice.replace(family=None))


def _other_prior(study: Study, quantity: Quantity) -> str:
    try:
        return f"The prior in use is none of these. It is the {beliefs.prior_in_use(study, quantity).origin}."
    except InputError as error:
        return str(error)


def _shares(study: Study, answers: Sequence[object], quantity: Quantity | None = None) -> list[float | None]:
    try:
        return [100 * share for share in panel_pools.shares(study, answers, quantity)]
    except InputError:
        # The pool itself says why there are none.
        return [None] * len(answers)


def _lead(quantity: Quantity, combined: dict[str, Belief], in_use: str | None, level: float) -> str:
    if not combined:
        return f"There is nothing to use for “{quantity.name}” yet."
    title = in_use or next(iter(combined))
    span = _span(combined[title].distribution, quantity.view, level)
    if in_use:
        return f"The {title.lower()} is in use. It puts “{quantity.name}” at {span}."
    return f"The {title.lower()} puts “{quantity.name}” at {span}."


def _span(distribution: Distribution, view: View, level: float) -> str:
    return f"{view.say_span(distribution.interval(level))}, {readings.odds(level)}"


def _attendance(answering: list[str], silent: list[str]) -> list[str]:
    remarks = []
    if len(answering) == 1:
        remarks.append(f"Only {answering[0]} has a usable answer, so a pool is just that answer.")
    if silent and answering:
        who = listed(silent) if len(silent) <= _MOST_NAMED else f"{len(silent)} experts"
        remarks.append(f"There is no answer to pool from {who}. The weights are shared among the others.")
    return remarks


def _not_yet_agreed(study: Study, *about: Quantity) -> list[str]:
    subject = {quantity.id for quantity in about}
    asked = [one for one in study.room.questions if one.subject == subject and one.state == "revealed"]
    if not asked or any(reveal.consensus(study, question) for question in asked):
        return []
    return [NOT_YET_AGREED]


def _disagreement(answering: tuple[Opinion, ...], level: float) -> list[str]:
    ranges = {one.name: one.belief.distribution.interval(level) for one in answering if one.belief}
    if not ranges:
        return []
    first, second = min(ranges, key=lambda name: ranges[name][1]), max(ranges, key=lambda name: ranges[name][0])
    if ranges[first][1] >= ranges[second][0]:
        return []
    return [
        f"The ranges of {first} and {second} do not overlap. Ask what one knows that the other does not: the "
        "logarithmic pool may settle on values that neither finds likely."
    ]


def _correlation_cells(found: Correlation) -> Row:
    low, high = found.plausible or (None, None)
    return {"Correlation": found.value, "Plausible from": low, "Plausible to": high, "Source": found.origin}
