"""The correlation in use for two quantities: the one settled on, or the experts' pool."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean

from .. import checks
from ..elicit import dependence
from ..elicit.pooling import pool_correlations
from ..errors import InputError
from ..typed import as_typed
from .answers import IMPLIED, Relation, Settled
from .judgements import Topic, answer_to, latest, record
from .links import assessments
from .model import Judgement, Study
from .opinions import shown_names
from .quantity import OWNER
from .workshop import panel_pools


@dataclass(frozen=True)
class Correlation:
    """The Pearson correlation in use for a pair, with its plausible range if one was given."""

    value: float
    plausible: tuple[float, float] | None
    judgements: tuple[Judgement, ...]
    origin: str = "settled on in this study"


def check_settled(answer: Settled) -> tuple[float, float] | None:
    """The plausible range, if it was given. Raises if the three numbers cannot hold together."""
    names = {
        "correlation": "the correlation",
        "low": "the lowest plausible value",
        "high": "the highest plausible value",
    }
    for field, name in names.items():
        if getattr(answer, field) is not None:
            checks.between(getattr(answer, field), name, -1, 1)
    if answer.low is None or answer.high is None:
        return None
    low, high = as_typed(answer.low), as_typed(answer.high)
    if answer.low > answer.high:
        raise InputError(
            f"The lowest plausible value, {low}, is above the highest, {high}. Give one of {high} or less."
        )
    if answer.correlation is not None and not answer.low <= answer.correlation <= answer.high:
        raise InputError(
            f"The correlation, {as_typed(answer.correlation)}, is outside its own plausible range. "
            f"Give one from {low} to {high}, or widen the range."
        )
    return answer.low, answer.high


def implied_by(judgement: Judgement | None) -> Correlation | None:
    """The correlation that this judgement gives outright, if it calls the pair unrelated or completely related."""
    if judgement is None or not isinstance(judgement.answer, Relation) or judgement.answer.direction not in IMPLIED:
        return None
    origin = "said to be unrelated" if judgement.answer.direction == "none" else "said to be exactly related"
    return Correlation(IMPLIED[judgement.answer.direction], None, (judgement,), origin)


def correlation_in_use(study: Study, first: str, second: str) -> Correlation | None:
    """The experts' pool if it was chosen, or else the one settled on, or None. Raises if it cannot be used."""
    if study.panel.is_pooled(first, second):
        return pooled_correlation(study, first, second)
    return _settlement(study, Topic("settled", (first, second)))


def settle(study: Study, pair: tuple[str, str], answer: Settled, reason: str) -> Study:
    """Record the owner's settled correlation and put it in use, in place of the experts' pool if that was."""
    return panel_pools.with_pair_pooled(record(study, Topic("settled", pair), answer, reason), *pair, pooled=False)


def expert_correlations(study: Study, first: str, second: str) -> tuple[Correlation | None, ...]:
    """For each expert but the owner: their settled value, or else the mean of their acceptable answers.

    Failing both, it is 0 or 1 if they called the pair unrelated or completely related, and otherwise None.
    """
    # Only these parts bear on the result, so a change to any other finds it in the cache.
    parts = {name: getattr(study, name) for name in ("settings", "experts", "judgements", "room", "panel")}
    quantities = tuple(one.model_copy(update={"failures": None}) for one in study.quantities)
    return _expert_correlations(Study.model_construct(name="", quantities=quantities, **parts), (first, second))


def pooled_correlation(study: Study, first: str, second: str) -> Correlation:
    """The weighted mean. Its plausible range holds the value and range of every expert who has any weight."""
    found = expert_correlations(study, first, second)
    try:
        shares = panel_pools.shares(study, found)
    except InputError as error:
        pair = f"“{study.quantity(first).name}” and “{study.quantity(second).name}”"
        raise InputError(f"The experts' correlations for {pair} cannot be pooled. {error}") from None
    pooled = pool_correlations([one and one.value for one in found], shares, [one and one.plausible for one in found])  # type: ignore[misc]
    counted = [one for one, share in zip(found, shares, strict=True) if one and share]
    low, high = pooled.widest_range
    return Correlation(
        pooled.correlation,
        (low, high) if low < high else None,
        tuple(judgement for one in counted for judgement in one.judgements),
        f"pooled from {len(counted)} expert{'s' * (len(counted) > 1)}",
    )


@lru_cache(maxsize=32)
def _expert_correlations(study: Study, pair: tuple[str, str]) -> tuple[Correlation | None, ...]:
    return tuple(
        coherent_settlement(study, Topic("settled", pair, expert)) or _answered_correlation(study, pair, expert)
        for expert in shown_names(study)
    )


def _answered_correlation(study: Study, pair: tuple[str, str], expert: str) -> Correlation | None:
    acceptable = {
        one.topic: one.dependence.correlation
        for one in assessments(study, pair, expert)
        if one.dependence and not one.problem
    }
    if not acceptable:
        return implied_by(latest(study, Topic("relation", pair, expert)))
    low, high = min(acceptable.values()), max(acceptable.values())
    return Correlation(
        min(max(fmean(acceptable.values()), low), high),
        (low, high) if low < high else None,
        tuple(filter(None, (latest(study, topic) for topic in acceptable))),
        "the mean of their acceptable answers",
    )


def coherent_settlement(study: Study, topic: Topic) -> Correlation | None:
    """One expert's settled correlation, or None if it is missing or incoherent."""
    try:
        return _settlement(study, topic)
    except InputError:
        return None


def cautions(study: Study, topic: Topic) -> list[str]:
    """What the user should know about a settled correlation that is coherent in itself."""
    settled = coherent_settlement(study, topic)
    if settled is None:
        return []
    direction = answer_to(study, Topic("relation", topic.about, topic.expert)).direction
    found = [dependence.inconsistency(settled.value, direction) if direction else None]
    lowest = settled.plausible[0] if settled.plausible else settled.value
    if lowest < 0 and all(study.quantity(quantity_id).is_rate for quantity_id in topic.about):
        found.append(
            f"The negative correlation {as_typed(min(settled.value, 0) or lowest)} is kept. The bivariate gamma holds "
            "only 0 to 1, so choose a Gaussian or Frank copula on the Posterior page to use it."
        )
    return [caution for caution in found if caution]


def _settlement(study: Study, topic: Topic) -> Correlation | None:
    judgement = latest(study, topic)
    if judgement is None or not isinstance(judgement.answer, Settled) or judgement.answer.correlation is None:
        return None
    origin = "settled on in this study" if topic.expert == OWNER else "their settled value"
    return Correlation(judgement.answer.correlation, check_settled(judgement.answer), (judgement,), origin)
