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
        two_priors = sum(bool(rate.prior) for rate in study.rates) > 1
        if two_priors and spares.spares_rule(study) and _asked("the study's target rate"):
            _open_what_if(None)
        return
    try:
        scenario = pricing.scenario_of(study, data)
        if _asked(f"one middling {data.row_noun}"):
            _open_what_if(pricing.narrowed(study, data, scenario))
    except InputError as lack:
        text.aside(f"{_QUESTION} What-if can price that. {lack}")


def _asked(subject: str) -> bool:
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        text.prose(f"{_QUESTION} What-if prices that for {subject}, at these costs.")
        return st.button("Price the value of eliciting", icon=":material/payments:")


def _open_what_if(scenario: Scenario | None) -> None:
    # What-if reads its address only while this tab has no settings of its own there.
    st.session_state.pop(session.scoped("what-if"), None)
    address = to_address(Settings(scenario, Display(view="worth"), None))
    st.switch_page(catalogue.page("what_if"), query_params=address | {"study": session.open_id() or ""})
