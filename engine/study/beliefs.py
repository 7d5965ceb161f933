"""What each expert believes about a quantity, and the one prior that is in use for it."""

from dataclasses import dataclass, fields
from functools import lru_cache

from ..distributions import Distribution, Moments, Shifted
from ..elicit.typed_prior import NearestGamma, nearest_gamma
from ..errors import InputError
from ..formatting import significant
from . import chips, fitting
from .answers import Percentiles, Roulette, Tertiles, TypedPrior
from .judgements import Topic, latest
from .model import TERTILE_LEVELS, Judgement, Study
from .quantity import OWNER, PriorChoice, PriorSource, Quantity

OWN_SOURCES: tuple[PriorSource, ...] = ("percentiles", "tertiles", "roulette", "typed")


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


def belief(study: Study, quantity: Quantity, choice: PriorChoice) -> Belief:
    """The belief that `choice` points to. With no family chosen, percentiles get the closest fit."""
    judgement = latest(study, Topic(choice.source, (quantity.id,), choice.expert))
    answer = judgement.answer if judgement else None
    moments = None
    if isinstance(answer, Percentiles):
        if choice.family is None:
            fits, _ = fitting.percentile_fits(quantity, answer)
            choice = choice.replace(family=min(fits, key=lambda family: fits[family].largest_miss))
        distribution = fitting.fit_percentiles(quantity, answer, choice.family).distribution
        moments = fitting.percentile_moments(quantity, answer)
        origin = f"{choice.family} fitted to percentiles"
    elif isinstance(answer, Roulette):
        if choice.family is None:
            choice = choice.replace(family=fitting.closest(chips.chip_fits(quantity, answer)[0]))
        distribution = chips.fit_chips(quantity, answer, choice.family).distribution
        origin = f"{choice.family} fitted to chips"
    elif isinstance(answer, Tertiles):
        levels = TERTILE_LEVELS[study.settings.tertile_levels]
        distribution, origin = fitting.fit_thirds(quantity, answer, levels).distribution, "gamma from tertiles"
    elif isinstance(answer, TypedPrior):
        distribution, origin = fitting.typed_distribution(quantity, answer), f"{answer.family} typed directly"
    else:
        raise InputError(f"“{quantity.name}” has no answer of the kind “{choice.source}” yet.")
    assert judgement is not None
    whose = "" if choice.expert == OWNER else f", by {study.expert(choice.expert).name}"
    return Belief(distribution, moments or distribution.moments, choice, origin + whose, (judgement,))


def prior_in_use(study: Study, quantity: Quantity) -> Belief:
    if quantity.prior is None:
        raise InputError(f"“{quantity.name}” has no prior in use yet. Choose one on the Quantities page.")
    try:
        return belief(study, quantity, quantity.prior)
    except InputError as error:
        raise InputError(f"The prior of “{quantity.name}” cannot be used as it stands. {error}") from None


def own_belief(study: Study, quantity: Quantity, expert: str) -> Belief | None:
    """What this expert said of the quantity: the prior in use if it is theirs, or else their latest answer."""
    answered = [latest(study, Topic(source, (quantity.id,), expert)) for source in OWN_SOURCES]
    latest_first = sorted(filter(None, answered), key=lambda judgement: judgement.time, reverse=True)
    choices = [PriorChoice.checked(source=judgement.answer.method, expert=expert) for judgement in latest_first]
    if quantity.prior is not None and quantity.prior.expert == expert:
        choices.insert(0, quantity.prior)
    return next(iter(_usable(study, quantity, choices)), None)


def candidates(study: Study, quantity: Quantity, expert: str = OWNER) -> list[Belief]:
    """Every prior that this expert's answers can give, for the user to choose from."""
    families = fitting.allowed_families(quantity.bounds)
    choices = [PriorChoice.checked(source="percentiles", family=family, expert=expert) for family in families]
    choices += [PriorChoice(source=source, expert=expert) for source in OWN_SOURCES if source != "percentiles"]
    return _usable(study, quantity, choices)


@lru_cache(maxsize=128)
def as_gamma(distribution: Distribution) -> NearestGamma:
    """The gamma that stands in for a prior where a step needs one, with the gap between the two."""
    return nearest_gamma(distribution)


def parameters(distribution: Distribution) -> tuple[str, dict[str, float]]:
    """A named family and its parameters. One that starts at a bound other than 0 also has a `shift`."""
    if isinstance(distribution, Shifted):
        family, named = parameters(distribution.base)
        return family, named | {"shift": distribution.shift}
    return distribution.family, {field.name: getattr(distribution, field.name) for field in fields(distribution)}  # type: ignore[arg-type]


def describe_distribution(distribution: Distribution) -> str:
    """Such as "Gamma(shape 2.3506, rate 0.13513)"."""
    family, named = parameters(distribution)
    return f"{family.capitalize()}({', '.join(f'{name} {significant(value, 5)}' for name, value in named.items())})"


def _usable(study: Study, quantity: Quantity, choices: list[PriorChoice]) -> list[Belief]:
    found = []
    for choice in choices:
        try:
            found.append(belief(study, quantity, choice))
        except InputError:
            # Its own page explains an answer that is unfinished or incoherent.
            continue
    return found
