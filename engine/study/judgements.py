"""Finding and recording judgements. No version of an answer is ever dropped."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from ..formatting import family_name, listed
from ..records import ByIdentity, now
from ..typed import as_typed
from .answers import (
    KINDS,
    AnyAnswer,
    Concordance,
    DirectedAnswer,
    PairAnswer,
    QuantityAnswer,
    Relation,
    Roulette,
    TypedPrior,
)
from .model import Judgement, Study
from .quantity import OWNER


@dataclass(frozen=True)
class Topic:
    """One question put to one expert. With no `round`, it stands for the latest round that they answered."""

    method: str
    about: tuple[str, ...]
    expert: str = OWNER
    case: int = 0
    round: int | None = None

    def __post_init__(self) -> None:
        kind = KINDS[self.method]
        if issubclass(kind, PairAnswer) and not issubclass(kind, DirectedAnswer):
            object.__setattr__(self, "about", tuple(sorted(self.about)))

    def in_round(self, number: int | None) -> "Topic":
        return replace(self, round=number)


def topic_of(judgement: Judgement) -> Topic:
    return Topic(judgement.answer.method, judgement.about, judgement.expert, judgement.case)


def concerning(study: Study, about: Iterable[str]) -> list[tuple[int, Judgement]]:
    """The judgements on just this quantity or pair, oldest first, each with its place among all the study's."""
    return _by_subject(ByIdentity(study.judgements)).get(frozenset(about), [])


@lru_cache(maxsize=16)
def _by_subject(judgements: ByIdentity[tuple[Judgement, ...]]) -> dict[frozenset[str], list[tuple[int, Judgement]]]:
    index: dict[frozenset[str], list[tuple[int, Judgement]]] = {}
    for place, judgement in enumerate(judgements.value):
        index.setdefault(frozenset(judgement.about), []).append((place, judgement))
    return index


def history(study: Study, topic: Topic) -> list[Judgement]:
    """Every version of the answer, oldest first."""
    wanted = topic.in_round(None)
    versions = [
        judgement
        for _, judgement in concerning(study, topic.about)
        if judgement.expert == topic.expert
        and judgement.answer.method == topic.method
        and topic.round in (None, judgement.round)
        and topic_of(judgement) == wanted
    ]
    return sorted(versions, key=lambda judgement: judgement.round)


def latest(study: Study, topic: Topic) -> Judgement | None:
    versions = history(study, topic)
    return versions[-1] if versions else None


def answer_to(study: Study, topic: Topic) -> Any:
    """The answer in force, or an empty one of the topic's kind."""
    judgement = latest(study, topic)
    return KINDS[topic.method]() if judgement is None else judgement.answer


def in_force(study: Study, about: tuple[str, ...] | None = None) -> list[Judgement]:
    """The last version of every answer; only those on one quantity or pair, if `about` is given."""
    chosen = study.judgements if about is None else [found for _, found in concerning(study, about)]
    return list({topic_of(found): found for found in sorted(chosen, key=lambda found: found.round)}.values())


def record(study: Study, topic: Topic, answer: AnyAnswer, reason: str | None = None) -> Study:
    """Store `answer`, keeping the reason unless one is given.

    A version that only fills in blanks takes the place of the last, so the history holds changes of mind.
    """
    last = latest(study, topic)
    if reason is None:
        reason = last.reason if last else ""
    if last is not None and (last.answer, last.reason) == (answer, reason):
        return study
    number = topic.round if topic.round is not None else last.round if last else 0
    judgement = Judgement.checked(
        expert=topic.expert, about=topic.about, answer=answer, case=topic.case, round=number, reason=reason, time=now()
    )
    kept = study.judgements
    if last is not None and last.reason in ("", reason) and _only_adds(last.answer, answer):
        kept = tuple(other for other in kept if other is not last)
    return study.replace(judgements=(*kept, judgement))


def describe(study: Study, judgement: Judgement) -> str:
    """The answer in one line, as it was given."""
    answer = judgement.answer
    names = answer.needed if isinstance(answer, TypedPrior) else [name for name in _WORDS if name in dict(answer)]
    said = [f"{_WORDS.get(name, name)} {_say(value)}" for name in names if (value := getattr(answer, name)) is not None]
    said += [
        f"{as_typed(100 * point.probability)}% below {as_typed(point.value)}" for point in getattr(answer, "extra", ())
    ]
    if isinstance(answer, Concordance) and answer.probability is not None:
        said = [f"a {100 * answer.probability:.10g}% chance that both are high or both low"]
    if isinstance(answer, Relation) and answer.direction:
        said[0] = _RELATIONS[answer.direction]
    if isinstance(answer, Roulette) and answer.complete:
        said = [f"chips {_say(answer.chips)} in equal bins from {_say(answer.low)} to {_say(answer.high)}"]
    if not said:
        return "left empty"
    quantities = [study.quantity(quantity_id) for quantity_id in judgement.about]
    stated_in: list[str] = []
    if isinstance(answer, QuantityAnswer):
        stated_in = [quantities[0].view_in(answer.unit).label]
    elif isinstance(answer, DirectedAnswer):
        stated_in = [quantities[0].view_in(answer.x_unit).label, quantities[1].view_in(answer.y_unit).label]
    unit = listed([label for label in dict.fromkeys(stated_in) if label])
    family = f"{family_name(answer.family)}: " if isinstance(answer, TypedPrior) else ""
    return family + ", ".join(said) + (f" ({unit})" if unit else "")


_RELATIONS = {
    "positive": "they tend to rise together",
    "negative": "one tends to fall as the other rises",
    "exact": "either one fixes the other",
    "none": "they are unrelated",
}
_WORDS = {
    "direction": "relation:",
    "one_drives_other": "one drives the other:",
    "step": "for a step of",
    "move": "a move of",
    "given_x": "given",
    "observed_y": "on learning",
    "adjusted_mean_x": "expects",
    "p05": "5th",
    "p50": "50th",
    "p95": "95th",
    "lower": "lower",
    "median": "median",
    "upper": "upper",
    "correlation": "correlation",
    "probability": "chance",
    "low": "from",
    "high": "to",
    "chips": "chips",
    "error_factor": "error factor",
}


def _say(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return " ".join(map(str, value))
    return as_typed(value) if isinstance(value, float) else str(value)


def _only_adds(before: AnyAnswer, after: AnyAnswer) -> bool:
    if isinstance(before, Roulette) and isinstance(after, Roulette) and before.chips and after.chips:
        # One more chip goes on with the same answer; taking one back is a change of mind.
        grown = len(before.chips) == len(after.chips) and all(map(int.__le__, before.chips, after.chips))
        before = before.replace(chips=None) if grown else before
    return all(value in (None, ()) or value == getattr(after, name) for name, value in before)
