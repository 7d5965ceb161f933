"""What is done in the open study, what is stale, and what comes next."""

import streamlit as st

from engine.study import progress
from pages.ui import catalogue, fields, frame, text
from pages.ui.binding import at

study = frame.require_study()
st.title(text.plain(study.name), anchor=False)
steps = progress.main_path(study)
coming = progress.next_step(steps)
text.lead(f"Next: {catalogue.PAGES[coming.page].title}. {coming.remark}")

for number, (column, step) in enumerate(zip(st.columns(len(steps)), steps, strict=True), 1):
    with column, st.container(border=True, height="stretch"):
        frame.link(step.page, f"{number}. {catalogue.PAGES[step.page].title}", frame.STATE_ICONS[step.state])
        st.markdown(f"**{step.state.capitalize()}.** {text.plain(step.remark)}")

st.header("About this study", anchor=False)
text.prose(study.notes)
with st.expander("Edit the name and notes", expanded=not study.notes):
    fields.words(study, "Name", at("name"))
    fields.words(
        study, "Notes", at("notes"), long=True, placeholder="The decision that this study serves, and its sources"
    )
