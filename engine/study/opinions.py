"""One person's answer about one quantity, as a belief."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_uppercase

from ..distributions import Distribution, Moments
from ..errors import InputError
from ..formatting import family_name
from . import chips, fitting
from .answers import AnyAnswer, Family, Percentiles, Roulette, Tertiles, TypedPrior
from .judgements import concerning, in_force
from .model import Judgement, Study
from .quantity import OWNER, Exposure, PriorChoice, Quantity


@dataclass(frozen=True)
class Belief:
    """A distribution in the quantity's working units, with where it came from.

    `moments` are Pearson–Tukey's when the source is percentiles, so they can differ from the fitted distribution's.
    """

    distribution: Distribution
    moments: Moments
    choice: PriorChoice
    origin: str
    judgements: tuple[Judgement, ...]


@dataclass(frozen=True)
class Opinion:
    """One expert's belief; or none, with the `problem` if they did answer."""

    expert: str
    name: str
    belief: Belief | None
    problem: str | None = None


def shown_names(study: Study) -> dict[str, str]:
    """Every expert but the owner, by name or by letter as the workshop has it."""
    return {
        expert.id: f"Expert {_letters(index)}" if study.room.letters else expert.name
        for index, expert in enumerate(study.experts[1:])
    }


def stated_belief(study: Study, quantity: Quantity, judgement: Judgement, family: Family | None = None) -> Belief:
    """With no `family`, percentiles and chips get the closest fit."""
    levels = study.settings.levels
    distribution, moments, fitted, origin = _fitted(bare(quantity), judgement.answer, family, levels)
    choice = PriorChoice.checked(source=judgement.answer.method, family=fitted, expert=judgement.expert)
    whose = "" if judgement.expert == OWNER else f", by {shown_names(study)[judgement.expert]}"
    return Belief(distribution, moments, choice, origin + whose, (judgement,))


def latest_answers(study: Study, quantity: Quantity) -> dict[str, list[Judgement]]:
    """Each expert's answers in force about the quantity, the latest first."""
    order = {id(judgement): place for place, judgement in concerning(study, (quantity.id,))}
    found: dict[str, list[Judgement]] = {}
    for one in sorted(in_force(study, (quantity.id,)), key=lambda one: (one.time, one.round, order[id(one)])):
        found.setdefault(one.expert, []).insert(0, one)
    return found


def first_usable(
    study: Study, quantity: Quantity, answers: Iterable[Judgement], family: Family | None = None
) -> Belief:
    """The belief from the first of `answers` that gives one. Raises with the first's fault if none does."""
    faults = []
    for judgement in answers:
        try:
            return stated_belief(study, quantity, judgement, family)
        except InputError as error:
            faults.append(str(error))
    raise InputError(faults[0] if faults else f"Nothing has been said of “{quantity.name}” yet.")


def opinions(study: Study, quantity: Quantity, family: Family | None = None) -> tuple[Opinion, ...]:
    """What each expert but the owner last said of the quantity."""
    answers, found = latest_answers(study, quantity), []
    for expert, name in shown_names(study).items():
        try:
            found.append(Opinion(expert, name, first_usable(study, quantity, answers.get(expert, ()), family)))
        except InputError as error:
            found.append(Opinion(expert, name, None, str(error) if expert in answers else None))
    return tuple(found)


def bare(quantity: Quantity) -> Quantity:
    """The quantity without its prior and its data, so that a change to those does not refit every answer."""
    return quantity.model_copy(update={"prior": None, "failures": None, "exposure": _NONE, "horizon": _NONE})


_NONE = Exposure()


@lru_cache(maxsize=4096)
def _fitted(
    quantity: Quantity, answer: AnyAnswer, family: str | None, levels: tuple[float, float]
) -> tuple[Distribution, Moments, str | None, str]:
    if isinstance(answer, Percentiles):
        family = family or fitting.closest(fitting.percentile_fits(quantity, answer)[0])
        curve = fitting.fit_percentiles(quantity, answer, family).distribution
        return (
            curve,
            fitting.percentile_moments(quantity, answer),
            family,
            f"{family_name(family)} fitted to percentiles",
        )
    if isinstance(answer, Roulette):
        family = family or fitting.closest(chips.chip_fits(quantity, answer)[0])
        curve = chips.fit_chips(quantity, answer, family).distribution
        return curve, curve.moments, family, f"{family_name(family)} fitted to chips"
    if isinstance(answer, Tertiles):
        curve = fitting.fit_thirds(quantity, answer, levels).distribution
        return curve, curve.moments, None, "gamma from tertiles"
    assert isinstance(answer, TypedPrior)
    curve = fitting.typed_distribution(quantity, answer)
    return curve, curve.moments, None, f"{family_name(answer.family)} typed directly"


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + ascii_uppercase[index % 26]
