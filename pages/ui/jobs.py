"""Work that takes over a second: it runs from a button, shows progress, and can be stopped."""

import time
from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from engine import InputError

from . import session, text

Result = TypeVar("Result")
_SECONDS_BETWEEN_UPDATES = 0.1


def on_request(
    label: str, key: str, inputs: object, work: Callable[[Callable[[float], None]], Result], start: bool = False
) -> Result | None:
    """The result of `work(progress)` for these `inputs`, or None until the button has been pressed for them.

    The tab keeps the last result of each job, and nothing is written to the study. `start` runs it unasked.
    """
    slot = session.scoped(f"job/{key}")
    area = st.empty()
    kept = st.session_state.get(slot)
    if kept is not None and kept[0] == inputs:
        return kept[1]
    stopped = st.session_state.get(f"{slot}#stop", False)
    with area.container():
        pressed = st.button(text.plain(label), key=f"{slot}#run", type="primary", icon=":material/play_arrow:")
        if stopped:
            text.aside("Stopped. Nothing in the study was changed.")
    if not (pressed or (start and not stopped)):
        return None
    with area.container():
        bar = st.progress(0.0, "Working")
        # Any click ends this run at the bar's next update; this button is the plain way to make one.
        st.button("Stop", key=f"{slot}#stop", icon=":material/stop:")
    updated = 0.0

    def progress(share: float) -> None:
        nonlocal updated
        if time.monotonic() - updated > _SECONDS_BETWEEN_UPDATES:
            bar.progress(min(share, 1.0), f"Working: {share:.0%}")
            updated = time.monotonic()

    try:
        result = work(progress)
    except InputError as error:
        with area.container():
            text.problem(error)
        return None
    st.session_state[slot] = inputs, result
    area.empty()
    return result
