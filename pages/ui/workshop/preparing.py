"""Before the workshop: the evidence notes and the list of questions."""

from functools import partial
from typing import get_args

import streamlit as st

from engine.study.answers import DEPENDENCE_METHODS, KINDS
from engine.study.model import Study
from engine.study.workshop import printing, rounds
from engine.study.workshop.room_model import Method, Question

from .. import fields, frame, session, stepping, tables, text
from ..binding import at
from .forms import forms

_WHICH_WAY = (
    "Percentiles suit most rooms. Tertiles avoid long odds, and in roulette the experts place chips. For a dependence, "
    "use direct calculation if one quantity drives the other, and otherwise adjusted expectation."
)


def show(study: Study) -> None:
    st.header("Evidence notes", anchor=False)
    fields.words(
        study,
        "What every expert should know before answering",
        at("room", "evidence"),
        long=True,
        height=140,
        placeholder="The equipment, its duty, what counts as a failure, and any records or handbook figures",
    )
    st.header("Questions, in order", anchor=False)
    if not study.quantities:
        frame.needs("There is nothing to ask about yet. Add the quantities first.", "quantities")
    with st.container(gap="small"):
        for place, question in enumerate(study.room.questions):
            _row(study, question, place)
        if not study.room.questions:
            text.aside("None yet. Ask about each quantity by itself first, and then about how two are related.")
    _new_question(study)
    if study.room.questions:
        sheets = partial(printing.answer_forms, study, forms(study))
        with st.container(horizontal=True, vertical_alignment="center"):
            tables.download("Blank answer forms, to print", sheets, f"{study.name} forms", "html")
            frame.link("expert_scores", "Add seed questions, to weigh the experts by skill")
        stepping.onward("add the experts", "step", "invite")


def _row(study: Study, question: Question, place: int) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        seed = " (seed question)" * (not question.is_dependence and study.panel.is_seed(question.about[0]))
        text.prose(f"{place + 1}. {rounds.title(study, question)}{seed}")
        with st.container(horizontal=True, width="content"):
            _row_buttons(study, question, place)


def _row_buttons(study: Study, question: Question, place: int) -> None:
    for label, position in (("Earlier", place - 1), ("Later", place + 1)):
        move = partial(rounds.move_question, question_id=question.id, position=position)
        stuck = not 0 <= position < len(study.room.questions)
        fields.save_button(label, f"{label}/{question.id}", move, type="tertiary", disabled=stuck)
    remove = partial(rounds.remove_question, question_id=question.id)
    fields.save_button("Remove", f"remove/{question.id}", remove, write=session.write_with_sealed, type="tertiary")


def _new_question(study: Study) -> None:
    names = {quantity.id: quantity.name for quantity in study.quantities}
    ways = {
        method: ("Dependence: " if method in DEPENDENCE_METHODS else "") + KINDS[method].title
        for method in get_args(Method)
        if len(names) > 1 or method not in DEPENDENCE_METHODS
    }
    way, first, second = st.columns(3)
    with way:
        method = fields.pick("Way of asking", "way", ways, help=_WHICH_WAY)
    with first:
        about: tuple[str, ...] = (fields.pick("About", "about", names),)
    if method in DEPENDENCE_METHODS:
        with second:
            others = {key: name for key, name in names.items() if key not in about}
            about += (fields.pick("Related to", "related-to", others, help="Put first the one that drives the other."),)
    add = partial(rounds.add_question, method=method, about=about)
    fields.save_button(
        "Add this question", "add question", add, type="secondary" if study.room.questions else "primary"
    )
