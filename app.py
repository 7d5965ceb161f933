"""The Streamlit entry: `streamlit run app.py`."""

from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from pages.ui import entrance
from pages.ui.faults import explain_fault

# With a plain script here, a deep link to a fresh server would skip the router.
app = st.App(
    Path(__file__).parent / "pages" / "_router.py",
    routes=entrance.routes(),
    middleware=[Middleware(entrance.OwnPagesOnly)],
    lifespan=entrance.opening,
    on_script_error=explain_fault,
)
