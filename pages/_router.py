"""Runs before every page: who is asking, their menu, the open study, and the explanation of any refusal."""

import streamlit as st

from engine import InputError
from engine.study.assets import ASSETS
from engine.study.workshop.keys import FACILITATOR
from pages.ui import access, components, menus, pulse, session, sidebar, text

# Before the menu, or the browser would fetch the page's own icon from an outside service.
st.set_page_config(page_icon=str(ASSETS / "icon.svg"), layout="wide", initial_sidebar_state=250)
pulse.redraw_on_reconnecting()
try:
    holder = access.admit()
except InputError:
    # The cause names a path on the server, which is not for someone whose key could not be checked.
    text.problem("Tertile cannot read its store, so it cannot check your link. Tell the facilitator, then reload.")
    st.stop()
page = menus.page_for(holder)
st.set_page_config(page_title=f"{page.title} · Tertile")
components.dress_page()

try:
    if holder == FACILITATOR:
        session.restore_from_address()
        sidebar.show(page.url_path)
    page.run()
except InputError as error:
    text.problem(error)
