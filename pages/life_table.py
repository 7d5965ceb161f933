"""Failures grouped by age, or counted in pass/fail trials, with related beta priors."""

from engine.study.linked import examples
from pages.ui import fields, frame
from pages.ui.linked import group_steps, life_steps, steps

CLOTHS = steps.Example(
    "Open the centrifuge cloths",
    "Its lives and prior are published by Wilson and Farrow.",
    examples.centrifuge_cloths,
    {"data": "lives", "lives": "results"},
)
VALVES = steps.Example(
    "Open the relief valve trials",
    "All its figures are illustrative.",
    examples.valve_trials,
    {"data": "trials", "trials": "results"},
)

frame.heading(
    "life_table", "From failures grouped by age to a reliability curve, or from trials to chances of failure."
)
study = steps.require_study(CLOTHS, VALVES)
only_trials = study.linked.trials.units and not study.linked.lives.intervals
kinds = {"lives": "A life table", "trials": "Pass/fail trials of related units"}
if (
    fields.pick(
        "Your data",
        "data",
        kinds,
        "menu",
        "trials" if only_trials else "lives",
        width=340,
        label_visibility="collapsed",
    )
    == "lives"
):
    life_steps.show(study, CLOTHS)
else:
    group_steps.show(study, "trials", VALVES)
