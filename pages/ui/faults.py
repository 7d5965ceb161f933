"""What the user sees in place of a traceback."""

import streamlit as st

FAULT = "Something went wrong inside Tertile."


def explain_fault(error: Exception) -> bool:
    """Streamlit has already logged the traceback to the terminal, where a maintainer can find it."""
    st.error(
        f"{FAULT} Every answer that was shown as saved is safe. Try again, or open another page. "
        f"The terminal that runs Tertile has the details ({type(error).__name__})."
    )
    return True
