"""The classical model's settings, its scores, and how much they rest on one expert or one seed."""

from functools import partial

import streamlit as st

from engine import checks
from engine.elicit import robustness
from engine.elicit.cooke import ClassicalModel
from engine.elicit.panel import Panel
from engine.study import paths
from engine.study.model import Study
from engine.study.workshop import panel_pools, panel_scores, panel_seeds
from engine.study.workshop.panel_model import Scoring

from .. import charts, fields, frame, jobs, tables, text
from ..binding import at
from . import named_rows

_LEAVE_OUT = {"expert": robustness.leave_one_expert_out, "seed": robustness.leave_one_item_out}
_OPTIMISING = "Leave out the worst calibrated experts, as many as gives the weighted pool its best score."


def settings(study: Study, path: tuple[str, ...]) -> Scoring:
    """The widgets for the `Scoring` at `path`."""
    scoring: Scoring = paths.get(study, path)
    weights, optimise, cutoff = st.columns([3, 2, 2], vertical_alignment="bottom")
    with weights:
        ways = {"global": "Global", "item": "By item", "equal": "Equal"}
        meaning = "Global weights are the same for every question. Item weights favour whoever is surer of each one."
        fields.choice(study, "Weights", at(*path, "weights"), ways, "row", help=meaning)
    if scoring.weights != "equal":
        with optimise:
            fields.toggle(study, "Optimise the cut-off", at(*path, "optimise"), help=_OPTIMISING)
        with cutoff:
            if not scoring.optimise:
                fields.number(
                    study,
                    "Cut-off, from 0 to 1",
                    at(*path, "cutoff"),
                    lambda value: checks.between(value, "the cut-off", 0, 1),
                    help="An expert whose calibration is lower gets no weight.",
                )
    return scoring


def experts(panel: Panel, model: ClassicalModel) -> None:
    names = [expert.name for expert in model.experts]
    weights = [100 * expert.weight for expert in model.experts]
    chart = charts.figure(
        [charts.bars(weights, names, "Weight (%)", charts.POSTERIOR, orientation="h")],
        "Weight (%)",
        "",
        height=named_rows.height(names, 28),
        y=named_rows.axis(names) | {"type": "category"},
    )
    charts.show(chart, "weights", "Each expert's weight")
    tables.show(panel_scores.score_rows(panel, model), "expert scores", digits=4)
    text.aside(panel_scores.MEANING)


def adopt(study: Study, imported: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if imported and len(study.experts) > 1:
            label, done = "Give these weights to the study's experts", "They are now the typed weights of the pools."
            fields.save_button(label, "adopt imported", panel_pools.with_imported_weights, done)
        elif imported:
            return
        elif study.panel.weighting == "cooke":
            text.good("The study's pools use these weights, and follow any change here.")
        else:
            use = partial(paths.put, path=("panel", "weighting"), value="cooke")
            fields.save_button("Use these weights for pooling", "adopt weights", use, type="primary")
        frame.link("combine")


def left_out(panel: Panel, model: ClassicalModel, scoring: Scoring, kind: str) -> None:
    work = partial(_LEAVE_OUT[kind], panel, *panel_seeds.settings(scoring))
    results = jobs.on_request(f"Leave out each {kind}", f"without {kind}", (panel, scoring), work, start=True)
    if results is None:
        return
    text.lead(panel_scores.left_out_lead(model, results))
    if worked := {one.name: one.model.combined_score for one in results if one.model}:
        chart = charts.figure(
            [charts.points(list(worked.values()), list(worked), f"Without that {kind}", charts.POSTERIOR)],
            "The pool's calibration × information",
            "",
            height=named_rows.height(list(worked), 32),
            x={"rangemode": "tozero", "showgrid": True},
            y=named_rows.axis(list(worked)) | {"type": "category"},
            shapes=[charts.upright(model.combined_score, charts.MARK, "With nothing left out")],
            showlegend=True,
        )
        charts.show(chart, "left out", f"The pool's score with each {kind} left out in turn")
    tables.show(panel_scores.left_out_rows(model, results), f"one {kind} left out", digits=4)
    if kind == "expert":
        text.aside(panel_scores.WITHOUT_AN_EXPERT)
