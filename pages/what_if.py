"""What a wrong correlation, a wrong family or a small pool would cost. It needs no study."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import InputError
from engine.study.borrowing import whatif
from engine.study.borrowing.scenario import Scenario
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


def draw_in(place: DeltaGenerator, draw: Callable[[state.Bench], None]) -> None:
    with place:
        try:
            draw(bench)
        except InputError as error:
            text.problem(error)


def follow_slider(drawn_for: Scenario) -> None:
    """All that the plausible range changes, with the chart first. Any other change needs the fields drawn again."""
    if bench.scenario.replace(low=drawn_for.low, high=drawn_for.high) != drawn_for:
        st.rerun()
    draw_in(left, result)
    draw_in(above, controls.origin)
    draw_in(right, controls.plausible_range)
    bench.keep_in_address()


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
above = st.container()
left, right = st.columns([7, 3], gap="large")
if view in ("safest", "surface") and all(map(whatif.is_quick, filter(None, (bench.scenario, bench.pinned)))):
    frame.redrawn_alone(partial(follow_slider, bench.scenario), bench.study)
    draw_in(right, correlation_views.priors)
else:
    # The result may be a job, and the address and the settings must be usable while it runs.
    bench.keep_in_address()
    if view != "design":
        draw_in(above, controls.origin)
    draw_in(right, settings)
    draw_in(left, result)
if bench.own:
    frame.onward("export", "take the priors away")
