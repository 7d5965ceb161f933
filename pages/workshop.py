"""The facilitator's side of a workshop: prepare the questions, invite the experts, and run the rounds."""

import streamlit as st

from engine.study.workshop import room_example
from pages.ui import fields, frame, session, stepping
from pages.ui.workshop import inviting, preparing, running

STEPS = {"prepare": "Prepare", "invite": "Experts and links", "run": "Run the room"}
SCREENS = {"prepare": preparing.show, "invite": inviting.show, "run": running.show}


def open_example() -> None:
    session.start(room_example.half_way())
    session.remember("step", "run")


frame.heading("workshop", "Experts answer alone, see the answers together, discuss them, and agree.")
with st.container():
    if (opened := session.study_if_readable()) is None or not opened.room.questions:
        fields.action("See an illustrative workshop, as a new study", "workshop example", open_example)
study = frame.require_study()
step = stepping.choose("step", STEPS, "run" if study.room.current else "prepare")
with st.container(key=f"workshop-{step}"):
    SCREENS[step](study)
