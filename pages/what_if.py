"""What a wrong correlation, a wrong family or a small pool would cost. It needs no study."""

import streamlit as st

from engine import InputError
from engine.study.borrowing import whatif
from pages.ui import fields, frame, text
from pages.ui.whatif import controls, correlation_views, family_view, pool_views, state

VIEWS = {
    "safest": ("Safest correlation", correlation_views.settings, correlation_views.safest),
    "surface": ("Cost of being wrong", correlation_views.settings, correlation_views.surface),
    "worth": ("Worth of eliciting", correlation_views.settings, correlation_views.worth),
    "family": ("Wrong family", family_view.settings, family_view.result),
    "pool": ("Small pool", pool_views.settings, pool_views.result),
    "design": ("Published study", pool_views.design_settings, pool_views.design),
}


frame.heading("what_if", "You borrow from a related unit without knowing how alike the two are. What could that cost?")
try:
    bench = state.open_bench()
except InputError as error:
    text.problem(f"This link's settings cannot be used. {error}")
    st.button("Start without them", on_click=state.write_address, args=({},))
    st.stop()

names = {view: name for view, (name, *_) in VIEWS.items()}
view = fields.choice(state.NO_STUDY, "View", bench.option("view"), names, "row", label_visibility="collapsed")
_, settings, result = VIEWS[view]
with st.container():
    if view != "design":
        controls.origin(bench)
left, right = st.columns([7, 3], gap="large")
# A quick chart goes out first, to be drawn sooner. Otherwise the settings and the address do, in case a job runs.
quick = view in ("safest", "surface") and whatif.is_quick(bench.scenario)
parts = ((left, result), (right, settings), (right, state.Bench.keep_in_address))
for column, draw in parts if quick else reversed(parts):
    with column:
        try:
            draw(bench)
        except InputError as error:
            text.problem(error)
if bench.own:
    frame.onward("export", "take the priors away")
