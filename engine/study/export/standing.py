"""Where a study's priors and correlations stand. One that cannot be used gets a sentence, and spoils no other."""

from dataclasses import dataclass
from functools import lru_cache

from ...errors import InputError
from ...formatting import percent
from .. import beliefs, fitting, links, settling
from ..borrowing.joint import Joint, joint_in_use
from ..judgements import in_force
from ..model import Judgement, Study
from ..plant.warnings import trend_warning
from ..quantity import OWNER, Quantity

_NOTABLE_CHANCE_OUTSIDE = 0.001


@dataclass(frozen=True)
class QuantityStanding:
    """A quantity has a `belief`; or only the moments that a DC answer has `implied`; or neither."""

    quantity: Quantity
    belief: beliefs.Belief | None
    implied: links.Marginal | None
    remarks: tuple[str, ...]
    judgements: tuple[Judgement, ...]

    @property
    def origin(self) -> str | None:
        return self.belief.origin if self.belief else "implied by a direct calculation (DC)" if self.implied else None


@dataclass(frozen=True)
class PairStanding:
    """A pair with a `correlation` in use, or with `remarks` on why it has none."""

    first: Quantity
    second: Quantity
    correlation: settling.Correlation | None
    remarks: tuple[str, ...]
    judgements: tuple[Judgement, ...]

    @property
    def subject(self) -> str:
        return f"“{self.first.name}” and “{self.second.name}”"


@lru_cache(maxsize=2)
def quantity_standings(study: Study) -> tuple[QuantityStanding, ...]:
    """Every quantity but the seed questions, which are asked only to score the experts."""
    return tuple(_quantity_standing(study, one) for one in study.quantities if not study.panel.is_seed(one.id))


@lru_cache(maxsize=2)
def pair_standings(study: Study) -> tuple[PairStanding, ...]:
    """Every pair that anything has been said about, in the order of the study's quantities."""
    places = {quantity.id: place for place, quantity in enumerate(study.quantities)}
    said: dict[tuple[int, ...], list[Judgement]] = {}
    for judgement in in_force(study):
        if len(judgement.about) == 2 and not any(map(study.panel.is_seed, judgement.about)):
            said.setdefault(tuple(sorted(places[one] for one in judgement.about)), []).append(judgement)
    found = []
    for pair, judgements in sorted(said.items()):
        first, second = (study.quantities[place] for place in pair)
        try:
            correlation = settling.correlation_in_use(study, first.id, second.id)
            remarks = () if correlation else ("No correlation has been settled on yet.",)
        except InputError as error:
            correlation, remarks = None, (f"The settled correlation cannot be used. {error}",)
        behind = dict.fromkeys([*judgements, *(correlation.judgements if correlation else ())])
        found.append(PairStanding(first, second, correlation, remarks, tuple(behind)))
    return tuple(found)


def joint_standing(study: Study) -> tuple[Joint | None, tuple[str, ...]]:
    """The joint prior in use and how it departs from what was said; or None, and why."""
    if len(study.rates) < 2:
        return None, ()
    try:
        joint = joint_in_use(study)
    except InputError as error:
        return None, (f"There is no joint prior for the target and the related rate. {error}",)
    if study.borrowing.average_over_range and joint.plausible:
        averaged = "The Posterior page averages over the plausible range of the correlation; this prior has one value."
        return joint, (*joint.notes, averaged)
    return joint, joint.notes


def _quantity_standing(study: Study, quantity: Quantity) -> QuantityStanding:
    try:
        belief = beliefs.prior_in_use(study, quantity)
    except InputError as error:
        implied = _implied(study, quantity) if quantity.prior is None else None
        if implied is None:
            return QuantityStanding(quantity, None, None, (str(error),), tuple(in_force(study, (quantity.id,))))
        remark = f"Only a mean and a standard deviation are known for “{quantity.name}”, and no family."
        behind = [
            one
            for one in in_force(study)
            if (one.answer.method, one.expert, one.about[-1]) == ("dc", OWNER, quantity.id)
        ]
        return QuantityStanding(quantity, None, implied, (remark,), tuple(behind))
    remarks = [trend_warning(study, quantity)]
    if (outside := fitting.chance_outside_bounds(quantity, belief.distribution)) > _NOTABLE_CHANCE_OUTSIDE:
        chance = percent(outside, 2)
        remarks.append(f"The prior of “{quantity.name}” gives a {chance} chance to values outside its bounds.")
    return QuantityStanding(quantity, belief, None, tuple(filter(None, remarks)), belief.judgements)


def _implied(study: Study, quantity: Quantity) -> links.Marginal | None:
    try:
        found = links.marginal(study, quantity)
    except InputError:
        return None
    return found if found.implied else None
