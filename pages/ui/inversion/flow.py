"""What the views share: the steps, the examples, and getting a solution."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine import InputError
from engine.formatting import significant
from engine.inversion.replay import Solved
from engine.inversion.spec import InversionSpec, PointsSetting
from engine.records import new_id
from engine.study import paths
from engine.study.inversions import editing, solving
from engine.study.inversions.examples import example_study
from engine.study.model import Study

from .. import fields, jobs, session, stepping, text
from .draft import explain, needed

STEP = "step"
STEPS = {"model": "Model", "questions": "Questions", "results": "Results", "predictions": "Predictions"}
_EXAMPLES = {
    "coins": ("Two coins", "The smallest case: how one answer limits the next. The answers are illustrative."),
    "plume": ("A Gaussian plume", "Four coefficients that nobody can observe, from four published answers."),
    "deposition": ("Plume and deposition", "One model feeds another. Published answers, with settings of ours."),
    "machines": ("Two ageing machines", "Hazard curves from five published answers and two illustrative ones."),
}


def offer_new_model() -> None:
    def start() -> None:
        title = needed(st.session_state["new model"].strip(), "the model a name, such as “Bearing wear”")
        spec = InversionSpec.checked(id=new_id(), title=title)
        if session.study_if_readable() is None:
            session.start(Study(name=title))
        session.write(lambda study: paths.append(study, editing.MODELS, spec))
        session.remember("model", spec.id)
        stepping.go_to(STEP, "model")
        st.session_state["new model"] = ""

    st.text_input("Name of a new model", key="new model", placeholder="Such as: Bearing wear", width=420)
    fields.action("Start the model", "start model", start, type="primary")


def offer_examples() -> None:
    def open_example(name: str) -> None:
        session.start(example_study(name))
        # The address still names what was being looked at in the study before.
        st.query_params.clear()
        stepping.go_to(STEP, "model")

    text.aside("Each opens as a new study, and says which settings are the paper's and which are ours.")
    for column, (name, (title, summary)) in zip(st.columns(len(_EXAMPLES)), _EXAMPLES.items(), strict=True):
        with column, st.container(border=True, height="stretch"):
            fields.action(f"Open “{title}”", f"inversion/{name}", partial(open_example, name))
            st.write(summary)


def points_button(label: str, spec: InversionSpec, points: PointsSetting) -> None:
    fields.save_button(label, f"points/{label}", lambda study: editing.set_points(study, spec.id, points))


def solution(study: Study, spec: InversionSpec) -> Solved | None:
    """The solved model; or None, having shown what it is waiting for."""
    found: list[Solved] = []

    def work(progress: Callable[[float], None]) -> None:
        # A job's result stays with its tab for good, so the solution goes round it, to the cache that is bounded.
        found.append(solving.solution(study, spec, progress))
        solving.diagnostics(found[0])

    try:
        effort = solving.effort(study, spec)
        if effort.quick:
            return solving.solution(study, spec)
    except InputError as error:
        explain(error)
        stepping.button("Go to the model", STEP, "model")
    else:
        with st.container():
            label = f"Solve on {significant(effort.points)} points"
            jobs.on_request(label, "inversion", object(), work, start=not effort.slow)
        if found:
            return found[0]
        text.aside("With this many points and answers, solving takes a while. Later answers carry on from it.")
    if spec.points != PointsSetting():
        points_button("Go back to the usual points", spec, PointsSetting())
    return None
