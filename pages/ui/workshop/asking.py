"""The open question, put to one expert: on their own phone, or typed in for them."""

from collections.abc import Callable

import streamlit as st

from engine import InputError
from engine.formatting import listed
from engine.study import judgements
from engine.study.answers import IMPLIED
from engine.study.model import Study
from engine.study.workshop import answering, reveal, rounds
from engine.study.workshop.room_model import Question

from .. import fields, text
from ..binding import Writer
from ..questions import dependence, percentiles, roulette, tertiles
from ..questions.sheet import Sheet

ASK_ABOUT_ONE: dict[str, Callable[[Sheet], object]] = {
    "percentiles": percentiles.ask,
    "tertiles": tertiles.ask,
    "roulette": roulette.ask,
}


def definitions(study: Study, question: Question) -> None:
    with st.container(gap="small"):
        for definition in rounds.definitions(study, question):
            text.prose(definition)


def ask(view: Study, question: Question, expert: str, write: Writer) -> None:
    """`view` is the study as this expert may see it, and `write` stores their answer to the question's last round."""
    number = question.rounds[-1].number
    sheet = Sheet(view, answering.topic_for(question, expert, number), write)
    with st.container():
        earlier = answering.earlier_answer(view, question, expert, number)
        if earlier:
            text.aside(f"In round {earlier.round} you said: {judgements.describe(view, earlier)}.")
        if earlier and answering.may_carry_forward(view, question, earlier, number):
            fields.save_button(
                "Start from that answer",
                sheet.key("again"),
                lambda latest: answering.carry_forward(latest, question, expert, number),
                write=write,
            )
    with st.container():
        if question.is_dependence:
            _ask_about_two(sheet, question, number)
        else:
            ASK_ABOUT_ONE[question.method](sheet)
    with st.container(key="answer-status", horizontal=True, vertical_alignment="center"):
        _status(reveal.response(view, question, expert, number))
        # Leaving a field saves it. This gives a keyboard with no Enter key somewhere to go.
        st.button("Save", key="save-answer")


def _ask_about_two(sheet: Sheet, question: Question, number: int) -> None:
    relation = Sheet(sheet.study, answering.relation_for(question, sheet.topic.expert, number), sheet.write)
    direction = dependence.ask_relation(relation, question.about)
    if direction is None:
        return
    if direction in IMPLIED:
        text.prose("That is a whole answer, so no numbers are needed.")
        relation.reason_and_history()
        return
    with st.container():
        if skipped := [f"“{name}”" for name in answering.stood_in_for(sheet.study, question, sheet.topic.expert)]:
            text.aside(
                f"You have given no usable answer on {listed(skipped)}, so the study's figures stand in for yours."
            )
    try:
        dependence.ask(sheet, question.about)
    except InputError:
        text.note(
            "This question builds on an answer about each quantity by itself. You have not given one that can be "
            "used, and there is no agreed prior to stand in for it. Tell the facilitator."
        )


def _status(response: reveal.Response) -> None:
    if response.remark.startswith(reveal.CONTRADICTORY):
        text.warn("Saved, but your numbers do not agree with your first choice. See why above.")
    elif response.reading:
        text.good(f"Complete and saved: {response.said}.")
    elif response.remark.startswith(reveal.UNUSABLE):
        text.warn("Saved, but it cannot be used yet. See why above.")
    else:
        text.note("Saved so far, but not finished." if response.said else "Not answered yet.")
