"""Choosing the weights of every pool."""

from functools import partial

import streamlit as st

from engine.study.model import Study
from engine.study.opinions import shown_names
from engine.study.workshop import panel_pools

from .. import fields, frame, text
from ..binding import Binding, at

_FIELD_WIDTH = 165


def choose(study: Study) -> None:
    ways = {"equal": "Equal", "typed": "Typed", "cooke": "Cooke's, earned on seed questions"}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        weighting = fields.choice(study, "Weights, for every pool in the study", at("panel", "weighting"), ways, "row")
        if weighting == "cooke":
            frame.link("expert_scores", "See the scores")
    with st.container():
        if weighting == "typed":
            _typed(study)


def _typed(study: Study) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for expert, name in shown_names(study).items():
            with st.container(width=_FIELD_WIDTH):
                binding = Binding(f"panel/weight/{expert}", partial(_weight, expert), partial(_with_weight, expert))
                fields.number(study, f"Weight of {name}", binding)
    text.aside("Only the ratios matter: 2 counts twice as much as 1, and 0 leaves an expert out.")


def _weight(expert: str, study: Study) -> float:
    return study.panel.typed_weight(expert)


def _with_weight(expert: str, study: Study, weight: float | None) -> Study:
    return panel_pools.with_weight(study, expert, weight)
