"""What a facilitator does to a workshop. Each change is safe to apply twice, as a double click would."""

from ...errors import InputError
from ...formatting import listed
from ...records import new_id
from .. import paths
from ..answers import KINDS
from ..model import Expert, Judgement, Study
from .room_model import Question, Round, State


def subject_of(study: Study, question: Question) -> str:
    return " and ".join(study.quantity(quantity_id).name for quantity_id in question.about)


def title(study: Study, question: Question) -> str:
    return f"{subject_of(study, question)}: {KINDS[question.method].title}"


def definitions(study: Study, question: Question) -> list[str]:
    """What the quantities asked about mean, each after its name if there are two."""
    defined = [one for one in map(study.quantity, question.about) if one.definition]
    return [f"{one.name}: {one.definition}" if question.is_dependence else one.definition for one in defined]


def in_round(judgement: Judgement, question: Question, number: int) -> bool:
    return judgement.round == number and frozenset(judgement.about) == question.subject


def add_experts(study: Study, names: str) -> Study:
    """`names` has one on each line."""
    added = [Expert.checked(id=new_id(), name=name) for line in names.splitlines() if (name := " ".join(line.split()))]
    if not added:
        raise InputError("Type at least one name, with each on a line of its own.")
    return study.replace(experts=(*study.experts, *added))


def remove_expert(study: Study, expert_id: str) -> Study:
    if any(judgement.expert == expert_id for judgement in study.judgements):
        name = study.expert(expert_id).name
        raise InputError(f"{name} has given answers, which stay on the record. Withdraw the link instead.")
    return study.replace(experts=tuple(expert for expert in study.experts if expert.id != expert_id))


def add_question(study: Study, method: str, about: tuple[str, ...], question_id: str | None = None) -> Study:
    question = Question.checked(id=question_id or new_id(), method=method, about=about)
    if any((other.method, other.about) == (method, about) for other in study.room.questions):
        raise InputError(f"“{title(study, question)}” is on the list already. To ask it again, open another round.")
    return paths.append(study, ("room", "questions"), question)


def move_question(study: Study, question_id: str, position: int) -> Study:
    others = [other for other in study.room.questions if other.id != question_id]
    others.insert(position, study.room.question(question_id))
    return paths.put(study, ("room", "questions"), tuple(others))


def remove_question(study: Study, question_id: str) -> Study:
    room, question = study.room, study.room.question(question_id)
    if any(in_round(found, question, one.number) for one in question.rounds for found in study.judgements):
        raise InputError("This question has answers, which stay on the record, so it cannot be removed.")
    cleared = {name: None for name in ("current", "last_closed") if getattr(room, name) == question_id}
    kept = tuple(other for other in room.questions if other.id != question_id)
    return study.replace(room=room.replace(questions=kept, **cleared))


def next_number(study: Study, question: Question) -> int:
    """The round that `open_round` would open. One that is not yet revealed is opened again."""
    if question.state in ("open", "closed"):
        return question.rounds[-1].number
    alike = [other for other in study.room.questions if other.subject == question.subject]
    used = [one.number for other in alike for one in other.rounds]
    used += [found.round for found in study.judgements if frozenset(found.about) == question.subject]
    return max(used, default=0) + 1


def awaited(study: Study, question: Question) -> list[Question]:
    """The sealed questions that must be revealed before this one opens.

    A correlation is read against the expert's answers on each quantity, so those must be the ones on show.
    """
    return [
        other
        for other in study.room.questions
        if other.id != question.id and other.subject <= question.subject and other.state in ("open", "closed")
    ]


def open_round(study: Study, question_id: str) -> Study:
    """Put the question on the phones. Any other open round closes, and stays sealed."""
    question = study.room.question(question_id)
    if question.state == "open":
        return study
    if waiting := [f"“{title(study, other)}”" for other in awaited(study, question)]:
        raise InputError(f"First reveal the answers to {listed(waiting)}. This question builds on them.")
    if study.room.current:
        study = close_round(study, study.room.current)
    study = paths.put(study, ("room", "current"), question_id)
    if question.state == "closed":
        return _with_state(study, question, "open")
    new = Round.checked(number=next_number(study, question))
    return paths.append(study, ("room", "questions", question_id, "rounds"), new)


def close_round(study: Study, question_id: str) -> Study:
    """Take no more answers, and show none."""
    question = study.room.question(question_id)
    if question.state != "open":
        return study
    return paths.put(_with_state(study, question, "closed"), ("room", "last_closed"), question_id)


def reveal(study: Study, question_id: str, number: int) -> Study:
    """Close round `number` and show its answers. A later round, opened in another tab, stays sealed."""
    question = study.room.question(question_id)
    if not question.rounds or question.rounds[-1].number != number:
        return study
    study = _with_state(close_round(study, question_id), question, "revealed")
    is_busy = any(other.state == "open" for other in study.room.questions)
    return study if is_busy else paths.put(study, ("room", "current"), question_id)


def _with_state(study: Study, question: Question, state: State) -> Study:
    return paths.put(study, ("room", "questions", question.id, "rounds", len(question.rounds) - 1, "state"), state)
