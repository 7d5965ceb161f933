"""What is done in the open study, what is stale, and what comes next."""

import streamlit as st

from engine.study import progress
from pages.ui import catalogue, fields, frame, text
from pages.ui.binding import at

study = frame.require_study()
st.title(text.plain(study.name), anchor=False)
steps = progress.main_path(study)
coming = progress.next_step(steps)
elsewhere = progress.other_work(study)
if elsewhere and not study.quantities:
    text.lead(f"This study's work is off the main path, on the page “{catalogue.PAGES[elsewhere[0]].title}”.")
elif coming.page == "posterior" and not study.rates:
    # Posterior has nothing to offer quantities that are not failure rates.
    text.lead(f"Next: {catalogue.PAGES['network'].title}. Observe one quantity, and see how the others adjust.")
    elsewhere = list(dict.fromkeys(["network", *elsewhere]))
else:
    text.lead(f"Next: {catalogue.PAGES[coming.page].title}. {coming.remark}")

for number, (column, step) in enumerate(zip(st.columns(len(steps)), steps, strict=True), 1):
    with column, st.container(border=True, height="stretch"):
        frame.link(step.page, f"{number}. {catalogue.PAGES[step.page].title}", catalogue.STATE_ICONS[step.state])
        st.markdown(f"**{step.state.capitalize()}.** {text.plain(step.remark)}")

with st.container(horizontal=True, vertical_alignment="center"):
    if elsewhere:
        st.markdown("Also in this study:", width="content")
    for name in elsewhere:
        frame.link(name)

with st.container():
    if any(rate.prior for rate in study.rates):
        # Imported here, so that a study with no results yet opens without waiting for SciPy.
        from engine.study.borrowing import posterior, whatif_report

        if findings := [found for found in (posterior.headline(study), whatif_report.headline(study)) if found]:
            st.header("What it says so far", anchor=False)
            text.prose("\n\n".join(findings))

st.header("About this study", anchor=False)
text.prose(study.notes)
with st.expander("Edit the name and notes", expanded=not study.notes):
    fields.words(study, "Name", at("name"))
    fields.words(
        study, "Notes", at("notes"), long=True, placeholder="The decision that this study serves, and its sources"
    )
