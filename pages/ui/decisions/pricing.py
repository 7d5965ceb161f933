"""The way from the spares to what eliciting the correlation could save on them."""

import streamlit as st

from engine import InputError
from engine.study.borrowing.scenario import Scenario
from engine.study.borrowing.whatif_address import Display, Settings, to_address
from engine.study.model import Study
from engine.study.plant import pricing, spares
from engine.study.plant.datasets import PlantData

from .. import catalogue, session, text

_QUESTION = "Would asking experts for the correlation pay?"


def offer(study: Study, data: PlantData | None) -> None:
    """For the `data`, or with none for the study's own two rates."""
    if data is None:
        if spares.spares_rule(study) and sum(bool(rate.prior) for rate in study.rates) > 1:
            _button(None, "What-if prices that for the study's target rate, at these costs.")
        return
    try:
        scenario = pricing.scenario_of(study, data)
    except InputError as lack:
        text.aside(f"{_QUESTION} What-if can price that. {lack}")
    else:
        _button(scenario, f"What-if prices that for one middling {data.row_noun}, at these costs.")


def _button(scenario: Scenario | None, answer: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        text.prose(f"{_QUESTION} {answer}")
        pressed = st.button("Price the value of eliciting", icon=":material/payments:")
    if pressed:
        # What-if reads its address only while this tab has no settings of its own there.
        st.session_state.pop(session.scoped("what-if"), None)
        address = to_address(Settings(scenario, Display(view="worth"), None))
        st.switch_page(catalogue.page("what_if"), query_params=address | {"study": session.open_id() or ""})
