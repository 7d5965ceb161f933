"""An answer is sealed until its round is revealed. Everything but its own author sees the study without it."""

from collections.abc import Callable
from heapq import merge

from ..model import Judgement, Study


def sealed(study: Study) -> list[Judgement]:
    """Every version of every answer in a round that is not yet revealed."""
    hidden = {
        (question.subject, question.rounds[-1].number)
        for question in study.room.questions
        if question.state in ("open", "closed")
    }
    if not hidden:
        return []
    return [one for one in study.judgements if one.round and (frozenset(one.about), one.round) in hidden]


def without_sealed(study: Study) -> Study:
    """The study as the room may see it. With nothing sealed, it is the very same object."""
    hidden = {id(judgement) for judgement in sealed(study)}
    if not hidden:
        return study
    return study.model_copy(update={"judgements": tuple(one for one in study.judgements if id(one) not in hidden)})


def around_sealed(study: Study, change: Callable[[Study], Study]) -> Study:
    """Apply `change` to the study as the room sees it, so that it can neither read nor lose a sealed answer."""
    visible = without_sealed(study)
    changed = change(visible)
    if visible is study:
        return changed
    if changed.judgements == visible.judgements:
        return changed.replace(judgements=study.judgements)
    return changed.replace(judgements=tuple(merge(changed.judgements, sealed(study), key=lambda one: one.time)))
