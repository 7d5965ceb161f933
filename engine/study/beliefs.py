"""What each expert believes about a quantity, and the one prior that is in use for it."""

from dataclasses import fields
from functools import lru_cache

from ..distributions import Distribution, Shifted
from ..elicit.geometric import GeometricPool
from ..elicit.mixture import Mixture
from ..elicit.typed_prior import NearestGamma, nearest_gamma
from ..errors import InputError
from ..formatting import listed, percent, significant
from . import fitting, opinions
from .judgements import Topic, latest
from .model import Study
from .opinions import Belief
from .quantity import OWNER, PriorChoice, PriorSource, Quantity
from .workshop.panel_pools import POOLS, pool_family, pooled_belief

OWN_SOURCES: tuple[PriorSource, ...] = ("percentiles", "tertiles", "roulette", "typed")
_MOST_PARTS_NAMED = 4


def belief(study: Study, quantity: Quantity, choice: PriorChoice) -> Belief:
    """The belief that `choice` points to. With no family chosen, percentiles and chips get the closest fit."""
    if choice.source in POOLS:
        return pooled_belief(study, quantity, choice)
    judgement = latest(study, Topic(choice.source, (quantity.id,), choice.expert))
    if judgement is None:
        raise InputError(f"“{quantity.name}” has no answer of the kind “{choice.source}” yet.")
    return opinions.stated_belief(study, quantity, judgement, choice.family)


def prior_in_use(study: Study, quantity: Quantity) -> Belief:
    if quantity.prior is None:
        raise InputError(f"“{quantity.name}” has no prior in use yet. Choose one on the Quantities page.")
    try:
        return belief(study, quantity, quantity.prior)
    except InputError as error:
        raise InputError(f"The prior of “{quantity.name}” cannot be used as it stands. {error}") from None


def own_belief(study: Study, quantity: Quantity, expert: str) -> Belief | None:
    """What this expert said of the quantity: the prior in use if it is theirs, or else their latest answer."""
    prior = quantity.prior
    theirs = [prior] if prior is not None and prior.expert == expert and prior.source not in POOLS else []
    return next(iter(_usable(study, quantity, theirs)), None) or _latest_belief(study, quantity, expert)


def consensus(study: Study, quantity: Quantity) -> Belief | None:
    """The owner's latest answer, which in a workshop is what the room agreed. It keeps the family chosen for it."""
    found, prior = _latest_belief(study, quantity, OWNER), quantity.prior
    if found and prior and (prior.source, prior.expert) == (found.choice.source, OWNER):
        return next(iter(_usable(study, quantity, [prior])), found)
    return found


def candidates(study: Study, quantity: Quantity, expert: str = OWNER) -> list[Belief]:
    """Every prior that this expert's answers can give, for the user to choose from."""
    families = fitting.allowed_families(quantity.bounds)
    choices = [
        PriorChoice.checked(source=source, family=family, expert=expert)
        for source in OWN_SOURCES
        for family in (families if source in ("percentiles", "roulette") else (None,))
    ]
    return _usable(study, quantity, choices)


def pools(study: Study, quantity: Quantity) -> list[Belief]:
    """The pools that the experts' answers can give, with the family of the one in use."""
    return _usable(study, quantity, [PriorChoice(source=source, family=pool_family(quantity)) for source in POOLS])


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
    if isinstance(distribution, Mixture | GeometricPool):
        kind = "A mixture" if isinstance(distribution, Mixture) else "A weighted geometric mean"
        if len(distribution.components) > _MOST_PARTS_NAMED:
            return f"{kind} of {len(distribution.components)} experts' curves"
        parts = zip(distribution.weights, distribution.components, strict=True)
        return f"{kind} of {listed([f'{percent(weight)} {describe_distribution(part)}' for weight, part in parts])}"
    family, named = parameters(distribution)
    return f"{family.capitalize()}({', '.join(f'{name} {significant(value, 5)}' for name, value in named.items())})"


def _latest_belief(study: Study, quantity: Quantity, expert: str) -> Belief | None:
    try:
        return opinions.first_usable(study, quantity, opinions.latest_answers(study, quantity).get(expert, ()))
    except InputError:
        return None


def _usable(study: Study, quantity: Quantity, choices: list[PriorChoice]) -> list[Belief]:
    found = []
    for choice in choices:
        try:
            found.append(belief(study, quantity, choice))
        except InputError:
            # Its own page explains an answer that is unfinished or incoherent.
            continue
    return found
