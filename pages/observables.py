"""From judgements on what a model predicts to the joint distribution of its parameters."""

import streamlit as st

from pages.ui import fields, frame, session, stepping, text
from pages.ui.inversion import flow, model_view, prediction_view, question_view, result_view

frame.heading("observables", "Ask experts about what they can observe, and learn the parameters that they cannot.")
study = frame.require_study() if session.open_id() else None
if study is None or not study.inversions.models:
    text.lead(
        "Write down a model and its unknown parameters. Experts then answer questions on what it predicts, and "
        "Tertile finds the parameters that meet their answers while assuming as little else as it can."
    )
    flow.offer_new_model()
    st.header("Or open an example", anchor=False)
    flow.offer_examples()
    st.stop()

models = {spec.id: spec for spec in study.inversions.models}
spec = study.inversions.models[0]
with st.container(horizontal=True, vertical_alignment="bottom"):
    if len(models) > 1:
        spec = models[fields.pick("Model", "model", {key: one.title for key, one in models.items()}, width=320)]
    step = stepping.choose(flow.STEP, flow.STEPS)

if step == "model":
    model_view.show(study, spec)
    st.stop()
with st.container():
    solved = flow.solution(study, spec)
if solved is None:
    st.stop()
if step == "questions":
    question_view.show(study, solved)
elif step == "results":
    result_view.show(study, solved)
else:
    prediction_view.show(solved)
