"""An expert's page: the evidence notes, the question now open, and a question to practise on."""

import threading

import streamlit as st

from engine import InputError
from engine.study.judgements import Topic, answer_to
from engine.study.model import Study
from engine.study.quantity import Quantity
from engine.study.store import Change
from engine.study.workshop import answering, reveal, rounds
from engine.study.workshop.keys import Holder
from engine.study.workshop.room_model import Question

from .. import access, pulse, text
from ..binding import Writer
from ..questions import percentiles
from ..questions.sheet import Sheet
from . import asking, revealing

_DANUBE_KM = 2850
_PRACTICE = Study(name="Practice", quantities=(Quantity(id="danube", name="The Danube's length", unit="km", lower=0),))
_DRAWING = threading.Lock()
_LONGEST_WAIT_SECONDS = 10


class _PracticeSheet(Sheet):
    def reason_and_history(self) -> None:
        """Nothing is kept, so there is no reason to give and no time of saving."""


def show(seat: Holder) -> None:
    """Phones are drawn one at a time; an answer is stored before its phone joins the queue.

    Python runs one thread at a time anyway, and thirty that competed would hold up the saves and the projector.
    """
    has_turn = _DRAWING.acquire(timeout=_LONGEST_WAIT_SECONDS)
    try:
        _draw(seat)
    finally:
        if has_turn:
            _DRAWING.release()


def _draw(seat: Holder) -> None:
    assert seat.study is not None and seat.expert is not None
    key = access.offered_key()
    try:
        study = access.unchecked_store().load(seat.study)
        view = answering.view_for(study, seat.expert)
    except InputError:
        pulse.watch(seat, seat.study, None)
        text.problem("This workshop cannot be opened just now. Tell the facilitator.")
        return
    pulse.watch(seat, seat.study, study)
    room = view.room
    text.aside(f"{view.name}. You are answering as {view.expert(seat.expert).name}.")
    with st.container():
        if room.evidence:
            with st.expander("Evidence notes", expanded=room.current is None):
                text.prose(room.evidence)
    with st.container():
        if late := st.session_state.pop("late", None):
            text.problem(late)
        if room.last_closed:
            _what_counted(view, room.question(room.last_closed), seat.expert)
    with st.container():
        if room.current is None:
            st.header("Welcome", anchor=False)
            text.note("The first question will appear here when the facilitator opens it. Meanwhile, try the practice.")
        else:
            _question(view, room.question(room.current), seat, key)
    practice = st.expander("Practice question", room.current is None, key=f"practice/{room.current}", on_change="rerun")
    if practice.open:
        with practice:
            _practise()


def _question(view: Study, question: Question, seat: Holder, key: str | None) -> None:
    assert seat.expert is not None
    number = question.rounds[-1].number
    st.header(text.plain(rounds.subject_of(view, question)), anchor=False)
    if question.state == "open":
        text.aside(f"Round {number} is open. Nobody sees your answer until the facilitator reveals them all.")
        asking.definitions(view, question)
        asking.ask(view, question, seat.expert, _guard(seat, key, question.id, number))
    elif question.state == "closed":
        text.note("Wait for the facilitator to reveal the answers, or to open the next question.")
    else:
        revealing.show(view, question, seat.expert)


def _guard(seat: Holder, key: str | None, question_id: str, number: int) -> Writer:
    def write(change: Change) -> Study:
        try:
            return answering.answer_with_key(access.unchecked_store(), key, seat, question_id, number, change)
        except answering.RoundClosedError as error:
            # The field is about to leave the page, and would take its message with it.
            st.session_state["late"] = str(error)
            raise

    return write


def _what_counted(view: Study, question: Question, expert: str) -> None:
    """Said on every load, since the phone may have slept through the close or lost a half-typed entry to it."""
    ended = [one.number for one in question.rounds if one.state != "open"]
    if not ended:
        return
    own = reveal.response(view, question, expert, ended[-1])
    closed = f"Round {ended[-1]} of “{rounds.subject_of(view, question)}” has closed."
    if own.reading and not own.remark.startswith(reveal.CONTRADICTORY):
        text.aside(f"{closed} What counts is: {own.said}. Nothing typed after that is counted.")
    elif own.said:
        text.warn(f"{closed} Your answer was unfinished or could not be used, so it is not counted.")
    else:
        text.warn(f"{closed} No answer of yours had arrived, so none is counted.")


def _practise() -> None:
    state = st.session_state

    def write(change: Change) -> Study:
        state["practice"] = change(state.get("practice", _PRACTICE))
        return state["practice"]

    study, topic = state.get("practice", _PRACTICE), Topic("percentiles", ("danube",))
    text.prose("How long is the river Danube? Do not look it up. This answer is not kept, and nobody else sees it.")
    if percentiles.ask(_PracticeSheet(study, topic, write)):
        answer = answer_to(study, topic)
        verdict = "inside your range" if answer.p05 <= _DANUBE_KM <= answer.p95 else "outside your range"
        text.note(
            f"It is about {_DANUBE_KM} km, which is {verdict}. The truth should fall outside only 1 time in 10; "
            "most people make their ranges too narrow."
        )
