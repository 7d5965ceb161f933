"""A spinner costs the browser a redraw of its own, so quick work does without."""

from contextlib import AbstractContextManager, nullcontext

import streamlit as st

# Work on this many linked quantities, or rows of data, is over before a spinner would show.
QUICK_LINKED = 60
_QUICK_ROWS = 1_000


def spinner_if(slow: bool, words: str) -> AbstractContextManager[object]:
    return st.spinner(words) if slow else nullcontext()


def on_rows(words: str, rows: int) -> AbstractContextManager[object]:
    """For work on the `rows` of a pool or a log."""
    return spinner_if(rows > _QUICK_ROWS, words)
