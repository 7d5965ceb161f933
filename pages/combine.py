"""Every expert's belief, the two pools and the consensus, and which of them the study goes on with."""

import streamlit as st

from engine.study.workshop import panel_comparison, panel_seeds
from pages.ui import fields, frame, session
from pages.ui.panel import example, pools, weights

frame.heading("combine", "Turn several experts' answers into the one prior that Posterior, What-if and Export use.")
if session.open_id() is None:
    example.needs("This page combines the experts of a study. Create one, or open the example.", "home")
study = frame.require_study()
quantities = {one.id: one for one in panel_seeds.answered_targets(study)}
pairs = {f"{x.id}.{y.id}": (x, y) for x, y in panel_comparison.answered_pairs(study)}
if not quantities and not pairs:
    example.needs(
        "No expert's answer is here to combine yet. Add experts and reveal a round in the workshop, or import their "
        "answers from a spreadsheet.",
        "workshop",
        "data_files",
    )

names = {key: one.name for key, one in quantities.items()}
names |= {key: f"Correlation of {x.name} and {y.name}" for key, (x, y) in pairs.items()}
what, curve = st.columns([3, 2])
with what:
    chosen = fields.pick("Combine the answers on", "combine", names, first=session.recall("quantity"))
weights.choose(study)
if chosen in quantities:
    with curve:
        family = pools.choose_family(quantities[chosen])
    with st.spinner("Weighing the experts"):
        found = panel_comparison.compare(study, quantities[chosen], family)
    pools.quantity_view(study, found)
else:
    pools.correlation_view(study, *pairs[chosen])
frame.onward("posterior", "add the failures that you have seen")
