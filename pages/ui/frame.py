"""What surrounds a page's content: its heading, links, and what an empty page says."""

from collections.abc import Callable
from typing import NoReturn

import streamlit as st

from engine import InputError
from engine.study.model import Study

from . import catalogue, session, text


def heading(name: str, purpose: str) -> None:
    """The page's title from the catalogue, and one line on what it is for."""
    st.title(catalogue.PAGES[name].title, anchor=False)
    text.aside(purpose)


def link(name: str, label: str | None = None, icon: str | None = None) -> None:
    st.page_link(
        catalogue.page(name),
        label=text.plain(label) if label else None,
        icon=f":material/{icon}:" if icon else None,
        query_params={"study": study_id} if (study_id := session.open_id()) else None,
    )


def go_to(name: str) -> NoReturn:
    st.switch_page(catalogue.page(name))


def onward(name: str, label: str) -> None:
    """The link at the foot of a page to the next step."""
    st.divider()
    link(name, f"Next: {label}", "arrow_forward")


def needs(what: str, *names: str) -> NoReturn:
    """End the page by saying what it needs, with links to the pages that supply it."""
    text.note(what)
    with st.container(horizontal=True):
        for name in names:
            link(name)
    st.stop()


def require_study() -> Study:
    try:
        study = session.study()
    except InputError as error:
        text.problem(error)
        link("home")
        st.stop()
    if study is None:
        # With a store that cannot be opened, its fault is the thing to say.
        session.store()
        needs("This page works on a study. Create one, or open a worked example.", "home")
    return study


@st.fragment
def redrawn_alone(draw: Callable[[], None], study: Study | None) -> None:
    """Draw the part of a page that a slider changes. Its widgets redraw nothing else, until `study` is out of date."""
    if session.study_if_readable() != study:
        st.rerun()
    try:
        draw()
    except InputError as error:
        text.problem(error)
