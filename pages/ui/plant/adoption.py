"""Putting a dataset's figures to use in the rest of the study."""

import streamlit as st

from engine.study.model import Study
from engine.study.plant import adopting
from engine.study.plant.datasets import PlantData

from .. import fields, frame, session, text
from . import widgets


def destination(study: Study, data: PlantData) -> bool:
    """Say where adopted figures go, and offer new rates instead. False if the present ones cannot take them."""
    problem = adopting.unit_problem(study, data)
    with st.container(horizontal=True, vertical_alignment="center"):
        if problem:
            text.note(problem)
        else:
            text.prose(adopting.destination(study, data))
        if study.rates:
            fields.save_button(
                "Make new rates for these data",
                "new rates",
                lambda latest: adopting.with_new_rates(latest, data),
                "The new rates are in use",
                help="They become the target and the related rate. The present ones stay in the study.",
            )
    return problem is None


def counts(data: PlantData, together: bool) -> None:
    """Choose a row of the pool, or with `together` all of them, and give its record to the rates."""
    noun, labels = data.row_noun, data.labels
    everything = f"All {noun}s together"
    offered = widgets.in_order(labels) if len(labels) > 1 else []
    chosen = st.selectbox(
        f"The {noun} whose rate you want",
        [everything, *offered] if together else offered,
        0 if together else None,
        key=session.scoped(f"{data.dataset.id}/row/{together}"),
        accept_new_options=len(labels) > widgets.MOST_OPTIONS,
        placeholder="Choose or type its name",
    )
    if chosen is None:
        return
    if chosen != everything and chosen not in labels:
        text.problem(f"No {noun} is called “{chosen}”.")
        return
    row = None if chosen == everything else labels.index(chosen)
    text.prose(f"That is {adopting.say_record(data, row)}.")
    if row is None and len(labels) > 1:
        text.aside(f"The prior on the Pool page is for one {noun}. To go with that prior, choose one here.")
    fields.save_button(
        "Use these counts",
        "adopt counts",
        lambda latest: adopting.adopt_counts(latest, data, row),
        "The counts are in use",
        type="primary",
    )


def in_use(study: Study, data: PlantData) -> None:
    with st.container():
        if held := adopting.holdings(study, data):
            text.note(held)
        if mismatch := adopting.mismatch(study, data):
            text.warn(mismatch)
        if rates := adopting.receivers(study, data):
            if rates[0].prior:
                frame.link("posterior", "See the posterior", "area_chart")
            else:
                frame.link("tertiles", "Elicit a prior")
