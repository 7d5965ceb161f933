"""The floor for launching: a Streamlit page with one line of text."""

import streamlit as st

st.write("A bare page")
