"""Moving through a page that shows one step at a time. `name` is the key of the step in the address."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from engine.records import new_id

from . import fields, session

_JUMP = "jump to a step"
# A step opened from the foot of another would start scrolled past its lead sentence, with the keyboard's place lost.
# Streamlit has no call for this. The comment makes each jump's script a new one, and no user's text enters it.
_TO_TOP = """<script>{
const main = document.querySelector('[data-testid=stMain]');
main?.querySelectorAll('.st-key-steps input')[%d]?.focus({preventScroll: true});
main?.scrollTo(0, 0);
} /* %s */</script>"""


def choose(name: str, titles: Mapping[str, str], first: str | None = None) -> str:
    numbered = {step: f"{number}. {title}" for number, (step, title) in enumerate(titles.items(), 1)}
    with st.container(horizontal=True, key="steps"):
        step = fields.pick("Step", name, numbered, "row", first, label_visibility="collapsed")
        if jump := st.session_state.pop(_JUMP, None):
            st.html(_TO_TOP % (list(titles).index(step), jump), unsafe_allow_javascript=True, width="content")
    return step


def go_to(name: str, step: str) -> None:
    session.remember(name, step)
    st.session_state[_JUMP] = new_id()


def button(label: str, name: str, step: str, **options: Any) -> None:
    fields.action(label, f"{name}/{label}", partial(go_to, name, step), **options)


def onward(label: str, name: str, step: str) -> None:
    st.divider()
    button(f"Next: {label}", name, step, type="primary", icon=":material/arrow_forward:")
