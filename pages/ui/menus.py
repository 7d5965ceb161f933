"""The pages that each kind of visitor can reach. A page that is not in their menu cannot be run for them."""

from functools import partial

import streamlit as st

from engine.study.workshop.keys import FACILITATOR, Holder

from . import access, catalogue, frame, text

_OPEN_TO_ALL = "what_if"


def page_for(holder: Holder | None) -> st.Page:
    if holder == FACILITATOR:
        return st.navigation(catalogue.menu(), position="top")
    if holder is not None:
        return st.navigation([st.Page(partial(_phone, holder), title="Workshop", url_path="phone")], position="hidden")
    locked = [
        st.Page(_locked, title="A link is needed", url_path=catalogue.address(name))
        for name in catalogue.PAGES
        if name not in ("home", _OPEN_TO_ALL)
    ]
    front = st.Page(_front_door, title="A link is needed", default=True)
    return st.navigation([front, catalogue.page(_OPEN_TO_ALL), *locked], position="hidden")


def _phone(seat: Holder) -> None:
    # It brings in SciPy and Plotly, which the home page does without.
    from .workshop import phone

    phone.show(seat)


def _front_door() -> None:
    if access.offered_key() is None:
        frame.go_to(_OPEN_TO_ALL)
    _locked()


def _locked() -> None:
    st.title("Tertile", anchor=False)
    if access.offered_key() is None:
        text.note("This page needs a private link. Open yours, or ask the facilitator for one.")
    else:
        text.warn("Your link is no longer valid. Ask the facilitator for a new one.")
    frame.link(_OPEN_TO_ALL, "What-if is open to everyone", "arrow_forward")
