"""A spinner costs the browser a redraw of its own, so quick work does without."""

from contextlib import AbstractContextManager, nullcontext

import streamlit as st

# Quantities, units or intervals. An update of this many is over before a spinner would show.
QUICK_SIZE = 60


def spinner_if(slow: bool, words: str) -> AbstractContextManager[object]:
    return st.spinner(words) if slow else nullcontext()
