"""One expert's side of a workshop: what they may see, what they may change, and how far they have got."""

from typing import Literal

from ...errors import InputError
from .. import beliefs, judgements, settling
from ..judgements import Topic
from ..model import Judgement, Study
from ..store import Change, Store
from . import keys, panel_pools, rounds, sealing
from .panel_model import Panel, TypedWeight
from .room_model import Question

Progress = Literal["waiting", "started", "answered"]


class RoundClosedError(InputError):
    def __init__(self, number: int) -> None:
        super().__init__(f"Round {number} had closed before your last entry arrived, so that entry is not counted.")


def topic_for(question: Question, expert: str, number: int) -> Topic:
    return Topic(question.method, question.about, expert, round=number)


def relation_for(question: Question, expert: str, number: int) -> Topic:
    return Topic("relation", question.about, expert, round=number)


def view_for(study: Study, expert: str) -> Study:
    """All that an expert's page is given: their own answers and the revealed ones, with no data or true values."""
    study.expert(expert)
    room = study.room
    revealed = {(one.subject, its.number) for one in room.questions for its in one.rounds if its.state == "revealed"}
    # A dependence question falls back on the prior in use, for a quantity that the expert skipped.
    leaned_on = {
        one for question in room.questions if question.is_dependence and question.rounds for one in question.about
    }
    hidden = set(map(id, sealing.sealed(study)))

    def may_see(found: Judgement) -> bool:
        if found.expert == expert or (frozenset(found.about), found.round) in revealed:
            return True
        if id(found) in hidden or len(found.about) > 1 or found.about[0] not in leaned_on:
            return False
        prior = study.quantity(found.about[0]).prior
        return prior is not None and (prior.source in panel_pools.POOLS or prior.expert == found.expert)

    return Study.model_construct(
        name=study.name,
        settings=study.settings,
        experts=study.experts,
        quantities=study.quantities,
        judgements=tuple(filter(may_see, study.judgements)),
        room=room,
        panel=_weights_alone(study, expert),
    )


def _weights_alone(study: Study, expert: str) -> Panel:
    """A pooled prior may stand in for a skipped answer. Cooke's weights go in as numbers, without their seeds."""
    panel = Panel(weighting=study.panel.weighting, typed_weights=study.panel.typed_weights)
    question = study.room.question(study.room.current) if study.room.current else None
    if panel.weighting != "cooke" or question is None or not question.is_dependence:
        return panel
    visible = sealing.without_sealed(study)
    pooled = [one for one in map(study.quantity, question.about) if one.prior and one.prior.source in panel_pools.POOLS]
    skipped = [one for one in pooled if beliefs.own_belief(visible, one, expert) is None]
    try:
        needed = {tuple(panel_pools.weights(visible, quantity)) for quantity in skipped}
    except InputError:
        return panel
    # Item weights can differ between the two quantities. The phone then says that no prior can stand in.
    if len(needed) != 1:
        return panel
    weighted = zip(study.experts[1:], needed.pop(), strict=True)
    return Panel(weighting="typed", typed_weights=tuple(TypedWeight(id=one.id, weight=its) for one, its in weighted))


def answer(study: Study, expert: str, question_id: str, number: int, change: Change) -> Study:
    """Apply `change` to the expert's view. It may alter only their answer in round `number`, while that is open."""
    question = study.room.question(question_id)
    if question.state != "open" or question.rounds[-1].number != number:
        raise RoundClosedError(number)

    def is_theirs(found: Judgement) -> bool:
        return found.expert == expert and rounds.in_round(found, question, number)

    def apart(whole: Study) -> dict[str, object]:
        return dict(whole) | {"judgements": [found for found in whole.judgements if not is_theirs(found)]}

    before = view_for(study, expert)
    after = change(before)
    if apart(after) != apart(before):
        raise InputError("Only your own answer to the open question can be changed here.")
    if after.judgements == before.judgements:
        return study
    others = (found for found in study.judgements if not is_theirs(found))
    return study.replace(judgements=(*others, *filter(is_theirs, after.judgements)))


def answer_with_key(
    store: Store, key: str | None, seat: keys.Holder, question_id: str, number: int, change: Change
) -> Study:
    """Store the answer of the expert in `seat`, and return their view.

    The key is checked inside the transaction, so no answer lands after its link was withdrawn.
    """
    assert seat.study is not None and seat.expert is not None
    expert = seat.expert

    def checked(study: Study) -> Study:
        if keys.holder_of(store.database, key) != seat:
            raise InputError("Your link is no longer valid. Ask the facilitator for a new one.")
        return answer(study, expert, question_id, number, change)

    return view_for(store.update(seat.study, checked), expert)


def progress(study: Study, question: Question, number: int) -> dict[str, Progress]:
    """How far each expert has got. This says nothing of what they answered."""
    found: dict[str, Progress] = {expert.id: "waiting" for expert in study.experts[1:]}
    for judgement in study.judgements:
        if judgement.expert in found and rounds.in_round(judgement, question, number):
            if judgement.answer.method == question.method:
                found[judgement.expert] = "answered" if judgement.answer.complete else "started"
            elif found[judgement.expert] == "waiting":
                found[judgement.expert] = "started"
    return found | {expert: "answered" for expert in found if outright_answer(study, question, expert, number)}


def outright_answer(study: Study, question: Question, expert: str, number: int) -> Judgement | None:
    """The expert's word that the pair is unrelated or completely related, which is a whole answer without numbers."""
    relation = judgements.latest(study, relation_for(question, expert, number)) if question.is_dependence else None
    return relation if settling.implied_by(relation) else None


def stood_in_for(view: Study, question: Question, expert: str) -> list[str]:
    """The names of the quantities in a dependence question that the expert skipped, so that the prior stands in."""
    quantities = map(view.quantity, question.about)
    return [one.name for one in quantities if one.prior and beliefs.own_belief(view, one, expert) is None]


def earlier_answer(study: Study, question: Question, expert: str, number: int) -> Judgement | None:
    """The expert's last finished answer to this question, before round `number`."""
    before = [one.number for one in reversed(question.rounds) if one.number < number]
    given = (
        outright_answer(study, question, expert, earlier)
        or judgements.latest(study, topic_for(question, expert, earlier))
        for earlier in before
    )
    return next((found for found in given if found and found.answer.complete), None)


def carry_forward(study: Study, question: Question, expert: str, number: int) -> Study:
    """Give the earlier answer again in round `number`, unless the expert has begun another."""
    earlier = earlier_answer(study, question, expert, number)
    if earlier is None or not may_carry_forward(study, question, earlier, number):
        return study
    parts = [earlier]
    if question.is_dependence:
        parts = [
            found
            for topic in (relation_for, topic_for)
            if (found := judgements.latest(study, topic(question, expert, earlier.round)))
        ]
    for part in parts:
        if not judgements.latest(study, again := judgements.topic_of(part).in_round(number)):
            study = judgements.record(study, again, part.answer, part.reason)
    return study


def may_carry_forward(study: Study, question: Question, earlier: Judgement, number: int) -> bool:
    """Whether round `number` still has room for the `earlier` answer."""
    begun = judgements.latest(study, judgements.topic_of(earlier).in_round(number))
    return not (begun or outright_answer(study, question, earlier.expert, number))
