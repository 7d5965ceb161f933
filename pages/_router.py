"""Runs before every page: the menu, the open study, and the explanation of any refusal."""

import streamlit as st

from engine import InputError
from engine.study.assets import ASSETS
from pages.ui import catalogue, frame, session, text

st.set_page_config(page_icon=str(ASSETS / "icon.svg"), layout="wide", initial_sidebar_state=250)
page = st.navigation(catalogue.menu(), position="top")
st.set_page_config(page_title=f"{page.title} · Tertile")
st.html(ASSETS / "pages.css")

try:
    session.restore_from_address()
    frame.sidebar()
    page.run()
except InputError as error:
    text.problem(error)
