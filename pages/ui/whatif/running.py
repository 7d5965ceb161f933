"""Work whose size is known before it starts."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from engine.jobs import JobSize, Progress

from .. import jobs, text

Result = TypeVar("Result")
_UNASKED_SECONDS = 5


def sized(
    label: str, key: str, inputs: object, size: JobSize, work: Callable[[Progress], Result], ask: bool = False
) -> Result | None:
    """Short work starts at once unless `ask` is set; longer work waits for its button, or is refused."""
    with st.container():
        if size.too_large:
            text.warn(size.sentence)
            return None
        forecast = st.empty()
        with forecast:
            text.aside(size.sentence)
        result = jobs.on_request(label, f"what-if/{key}", inputs, work, not ask and size.seconds < _UNASKED_SECONDS)
        if result is not None:
            forecast.empty()
        return result
