"""What the two pages on experts show while they have nothing to work on."""

from typing import NoReturn

import streamlit as st

from engine.study.workshop.panel_example import example_panel

from .. import fields, frame, session, text


def offer() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        fields.action("Open an example panel", "example panel", lambda: session.start(example_panel()))
        text.aside("Four illustrative experts, two pumps and eight seed questions. It opens as a new study.")


def needs(what: str, *pages: str) -> NoReturn:
    text.note(what)
    with st.container(horizontal=True):
        for page in pages:
            frame.link(page)
    offer()
    st.stop()
