"""Related counts, or related pass/fail trials, from what the study keeps of them to their kinematic update."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from typing import Literal

from ... import units
from ...checks import Floats
from ...distributions import Beta, Gamma
from ...errors import InputError
from ...linear import structures
from ...linear.kinematics import Kinematics, binomial_kinematics, poisson_kinematics
from ...linear.labels import checked_names, quoted
from .. import beliefs
from ..answers import Tertiles
from ..model import Study
from . import full_matrix, likeness
from .likeness import Levels, Triple, UnfinishedError
from .model import Counts, Group, Trials

Kind = Literal["counts", "trials"]

_EVERY_UNIT = "each unit"


@dataclass(frozen=True)
class CommonPrior:
    """The prior of every unit that has none of its own, with the tertiles that a question on likeness revises."""

    distribution: Gamma | Beta
    tertiles: Triple
    origin: str


@dataclass(frozen=True)
class Question:
    """One question of a structure. `field` is where the group keeps its answer; `names` are a pair that it covers."""

    field: str
    title: str
    names: tuple[str, str]


@dataclass(frozen=True)
class Inputs:
    """All that an update rests on."""

    group: Group
    of_chances: bool
    link: str
    levels: Levels
    common: CommonPrior | None

    @property
    def tertiles(self) -> Triple:
        """Those that the questions on likeness start from."""
        own = (likeness.triple(unit) for unit in self.group.units)
        found = self.common.tertiles if self.common else next(filter(None, own), None)
        if found is None:
            raise UnfinishedError("prior", "Give the tertiles of a typical unit.")
        return found


def group_of(study: Study, kind: Kind) -> Counts | Trials:
    return study.linked.counts if kind == "counts" else study.linked.trials


def exposure_unit(study: Study) -> units.ExposureUnit:
    counts = study.linked.counts
    inherited = study.quantity(counts.prior_quantity).exposure_unit if counts.prior_quantity else None
    return counts.exposure_unit or inherited or "units"


def unit_names(group: Group) -> tuple[str, ...]:
    if not group.units:
        raise UnfinishedError("data", "Type, paste or upload the units and their failures.")
    names = [
        unit.name or f"{unit.first} {unit.second}".strip() or f"Unit {row}" for row, unit in enumerate(group.units, 1)
    ]
    return checked_names(names, len(names))


def common_prior(study: Study, kind: Kind) -> CommonPrior | None:
    group, levels = group_of(study, kind), study.settings.levels
    if isinstance(group, Counts) and group.prior_quantity:
        return _prior_of_quantity(study, group.prior_quantity, levels)
    if (tertiles := likeness.triple(group.prior)) is None:
        return None
    return CommonPrior(likeness.fitted(tertiles, levels, kind == "trials", _EVERY_UNIT), tertiles, "from tertiles")


def inputs_of(study: Study, kind: Kind) -> Inputs:
    stored = group_of(study, kind)
    group = Group.model_construct(**{name: getattr(stored, name) for name in Group.model_fields})
    levels = study.settings.levels
    return Inputs(group, kind == "trials", stored.link, levels, common_prior(study, kind))


def other_version(inputs: Inputs) -> Inputs:
    other = {"log": "untransformed", "untransformed": "log", "cloglog": "logit", "logit": "cloglog"}
    return replace(inputs, link=other[inputs.link])


def questions(group: Group) -> list[Question]:
    """What the structure needs to be told. A kind of pair that the units do not have is not asked about."""
    names = unit_names(group)
    if len(names) < 2 or group.structure == "full":
        return []
    if group.structure == "exchangeable":
        return [Question("any_pair", "Any two units", (names[0], names[1]))]
    if group.structure == "autoregressive":
        lag = likeness.checked_lag(group.lag)
        if lag % 1 or lag >= len(names):
            raise InputError(f"No two units are {lag:g} rows apart. Give a whole number from 1 to {len(names) - 1}.")
        title = "Neighbours in the table" if lag == 1 else f"Units {lag:g} rows apart"
        return [Question("at_lag", title, (names[0], names[int(lag)]))]
    return _crossed_questions(group, names)


def correlation(inputs: Inputs, question: Question) -> float:
    answer = getattr(inputs.group, question.field)
    return likeness.correlation(answer, inputs.tertiles, inputs.link, inputs.levels, question.names)


def all_usable(inputs: Inputs) -> bool:
    """Whether each question has an answer that is coherent on its own."""
    try:
        for question in questions(inputs.group):
            correlation(inputs, question)
    except InputError:
        return False
    return True


def matrix(inputs: Inputs) -> Floats:
    group, size = inputs.group, len(inputs.group.units)
    if group.structure == "full":
        return full_matrix.in_use(group, unit_names(group))
    values = {question.field: correlation(inputs, question) for question in questions(group)}
    if size == 1 or group.structure == "exchangeable":
        return structures.exchangeable(size, values.get("any_pair", 0))
    if group.structure == "autoregressive":
        return structures.autoregressive(size, values["at_lag"], likeness.checked_lag(group.lag))
    same_first, same_second, neither = (values.get(field, 0) for field in ("same_first", "same_second", "neither"))
    firsts, seconds = [unit.first for unit in group.units], [unit.second for unit in group.units]
    factors = (group.first_factor, group.second_factor)
    return structures.crossed(firsts, seconds, same_first, same_second, neither, factors)


@lru_cache(maxsize=4)
def update(inputs: Inputs) -> Kinematics:
    group, names = inputs.group, unit_names(inputs.group)
    for name, unit in zip(names, group.units, strict=True):
        if unit.failures is not None and unit.amount is None:
            amount = "number of trials" if inputs.of_chances else "exposure"
            raise UnfinishedError("data", f"“{name}” has a count but no {amount}. Give it one, or empty its count.")
    priors = [_unit_prior(inputs, row, name) for row, name in enumerate(names)]
    first, second = zip(*((one.a, one.b) if isinstance(one, Beta) else (one.shape, one.rate) for one in priors))  # noqa: B905
    failures, amounts = [unit.failures for unit in group.units], [unit.amount for unit in group.units]
    kinematics = binomial_kinematics if inputs.of_chances else poisson_kinematics
    return kinematics(first, second, matrix(inputs), failures, amounts, inputs.link, names)


def _unit_prior(inputs: Inputs, row: int, name: str) -> Gamma | Beta:
    unit = inputs.group.units[row]
    if own := likeness.triple(unit):
        return likeness.fitted(own, inputs.levels, inputs.of_chances, name)
    if (unit.lower, unit.median, unit.upper) != (None, None, None):
        raise UnfinishedError("data", f"“{name}” has only part of its own tertiles. Give all three values, or none.")
    if inputs.common is None:
        raise UnfinishedError("prior", "Give the tertiles of a typical unit.")
    return inputs.common.distribution


def _prior_of_quantity(study: Study, quantity_id: str, levels: Levels) -> CommonPrior:
    quantity = study.quantity(quantity_id)
    if quantity.exposure_unit is None:
        raise InputError(f"“{quantity.name}” is no longer a failure rate. Choose another prior.")
    if exposure_unit(study) not in units.exposure_units(quantity.exposure_unit):
        raise InputError(
            f"“{quantity.name}” is a rate in {quantity.exposure_unit}, but the exposures are in "
            f"{exposure_unit(study)}. Change their unit beside the counts, or choose another prior."
        )
    belief = beliefs.prior_in_use(study, quantity)
    gamma = beliefs.as_gamma(belief.distribution).gamma
    factor = units.convert_exposure(1, exposure_unit(study), quantity.exposure_unit)
    answer = belief.judgements[0].answer if belief.choice.source == "tertiles" else None
    if isinstance(answer, Tertiles):
        view = quantity.view_in(answer.unit)
        values = sorted(view.working(value) for value in (answer.lower, answer.median, answer.upper))
    else:
        values = [gamma.quantile(level) for level in (levels[0], 0.5, levels[1])]
    lower, median, upper = (float(value * factor) for value in values)
    nearest = "" if isinstance(belief.distribution, Gamma) else "the gamma nearest to "
    origin = f"{nearest}the prior of “{quantity.name}”"
    return CommonPrior(Gamma(gamma.shape, gamma.rate / factor), (lower, median, upper), origin)


def _crossed_questions(group: Group, names: tuple[str, ...]) -> list[Question]:
    first, second = group.first_factor, group.second_factor
    if lacking := [name for name, unit in zip(names, group.units, strict=True) if not (unit.first and unit.second)]:
        raise UnfinishedError("data", f"Crossed factors need a {first} and a {second} for {quoted(lacking)}.")
    wanted = {
        (True, False): ("same_first", f"Same {first}"),
        (False, True): ("same_second", f"Same {second}"),
        (False, False): ("neither", f"Different {first} and {second}"),
    }
    levels = [(unit.first, unit.second) for unit in group.units]
    firsts, seconds = (len(set(column)) for column in zip(*levels, strict=True))
    possible = (
        (firsts < len(levels) and seconds > 1) + (seconds < len(levels) and firsts > 1) + (min(firsts, seconds) > 1)
    )
    found: dict[tuple[bool, bool], tuple[str, str]] = {}
    for one, other in combinations(range(len(levels)), 2):
        shared = (levels[one][0] == levels[other][0], levels[one][1] == levels[other][1])
        if shared in wanted and shared not in found:
            found[shared] = names[one], names[other]
            if len(found) == possible:
                break
    return [Question(*wanted[shared], found[shared]) for shared in wanted if shared in found]
