"""What the room agrees on. The facilitator enters it as their own answer."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.formatting import significant
from engine.study import editing, settling
from engine.study.model import Study
from engine.study.quantity import PriorChoice
from engine.study.workshop import panel_pools, reveal
from engine.study.workshop.room_model import Question

from .. import fields, pickers, session, text
from ..questions.sheet import Sheet
from .asking import ASK_ABOUT_ONE


def show(study: Study, question: Question) -> None:
    area = st.expander("Record the consensus", key=session.scoped(f"consensus/{question.id}"), on_change="rerun")
    if not area.open:
        return
    with area:
        text.prose("What would an impartial observer believe, having heard the whole discussion? Give the reasons too.")
        sheet = Sheet(study, reveal.consensus_topic(question))
        with st.container():
            if sheet.answer.complete and reveal.consensus(study, question) is None:
                text.warn("These are your own figures, from before the room answered. Change them, or confirm them.")
                confirm = partial(editing.confirm, topic=sheet.topic)
                fields.save_button("The room agrees with them", sheet.key("confirm"), confirm)
        if question.is_dependence:
            _correlation(sheet)
        elif ASK_ABOUT_ONE[question.method](sheet):
            choice = PriorChoice.checked(source=question.method)
            pickers.use_prior_button(study.quantity(question.about[0]), choice, "the consensus")


def _correlation(sheet: Sheet) -> None:
    questions = {
        "correlation": "The agreed correlation, from -1 to 1",
        "low": "The lowest that is still plausible",
        "high": "The highest that is still plausible",
    }
    for column, (name, question) in zip(st.columns(3), questions.items(), strict=True):
        with column:
            sheet.number(question, name)
    sheet.reason_and_history()
    try:
        settling.check_settled(sheet.answer)
    except InputError as error:
        text.problem(f"{error} The figures are kept.")
        return
    if not sheet.answer.complete:
        return
    for caution in settling.cautions(sheet.study, sheet.topic):
        text.warn(caution)
    pair = sheet.topic.about
    if not sheet.study.panel.is_pooled(*pair):
        text.good(f"This is the correlation in use: {significant(sheet.answer.correlation, 4)}.")
        return
    unpool = partial(panel_pools.with_pair_pooled, first=pair[0], second=pair[1], pooled=False)
    fields.save_button("Use this in place of the pooled correlation", sheet.key("use"), unpool, type="primary")
