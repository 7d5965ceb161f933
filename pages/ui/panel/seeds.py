"""Choosing seed questions, and entering their true values out of the room's sight."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.study import paths
from engine.study.model import Study
from engine.study.workshop import panel_seeds, rounds

from .. import fields, frame, session, text
from ..binding import Binding, at
from ..questions.sheet import in_unit


def unfinished(study: Study) -> bool:
    """Whether seeds or true values were lacking at any time in this visit, so that their box is to stay open."""
    key = session.scoped("seeds unfinished")
    if not study.panel.seeds or any(seed.true_value is None for seed in study.panel.seeds):
        st.session_state[key] = True
    return key in st.session_state


def true_values_wanted(purpose: str) -> bool:
    """Off on every visit, since the page may be on a projector."""
    return st.toggle(f"Show the true values {purpose}", key=session.scoped(f"true values {purpose}"))


def edit(study: Study) -> None:
    text.prose(
        "A seed is a question from the experts' own field whose answer you know and they do not. Ask each in the "
        "workshop as an ordinary percentile question. Ten or so are usual."
    )
    if study.panel.seeds:
        shown = true_values_wanted("to enter or check them. Keep this off on a projector")
        for seed in study.panel.seeds:
            _row(study, seed.id, shown, seed.true_value is not None)
        text.aside("A log scale suits a positive value that is uncertain by factors, as a failure rate is.")
    _add(study)
    with st.container(horizontal=True, vertical_alignment="center"):
        if _unlisted(study):
            fields.save_button("Add the seeds to the workshop's questions", "list seeds", _with_seeds_listed)
        frame.link("workshop", "Ask them in the workshop")


def _unlisted(study: Study) -> list[str]:
    listed = {question.about for question in study.room.questions}
    return [seed.id for seed in study.panel.seeds if (seed.id,) not in listed]


def _with_seeds_listed(study: Study) -> Study:
    for seed_id in _unlisted(study):
        study = rounds.add_question(study, "percentiles", (seed_id,))
    return study


def _row(study: Study, seed_id: str, shown: bool, entered: bool) -> None:
    quantity = study.quantity(seed_id)
    # The border says which seed a button belongs to, once a phone has stacked the columns.
    value, rest = st.container(border=True).columns(2, vertical_alignment="bottom" if shown else "center")
    with value:
        if shown:
            binding = Binding(
                f"panel/true/{seed_id}/{quantity.view.unit}",
                partial(panel_seeds.shown_true_value, seed_id=seed_id),
                lambda latest, typed: panel_seeds.with_true_value(latest, seed_id, typed, quantity.view.unit),
            )
            fields.number(study, f"True value of “{quantity.name}”{in_unit(quantity.view.label)}", binding)
        else:
            text.prose(f"{quantity.name}: true value {'hidden' if entered else 'not entered yet'}")
    with rest, st.container(horizontal=True, vertical_alignment="center"):
        scales = {False: "Uniform scale", True: "Log scale"}
        place = at("panel", "seeds", seed_id, "log_scale")
        fields.choice(study, f"Scale of “{quantity.name}”", place, scales, "row", label_visibility="collapsed")
        without = partial(paths.remove, path=("panel", "seeds", seed_id))
        kept = "It is an ordinary quantity again, with its answers."
        fields.save_button("Remove", f"unseed/{seed_id}", without, kept, type="tertiary")


def _add(study: Study) -> None:
    state = st.session_state
    name_key, unit_key, which_key = (session.scoped(f"seed/{part}") for part in ("name", "unit", "which"))

    def add_new() -> None:
        if not state[name_key].strip():
            raise InputError("Name the seed question, such as “Seal changes last year”.")
        session.write(lambda latest: panel_seeds.add_new_seed(latest, state[name_key], state[unit_key]))
        state[name_key] = state[unit_key] = ""

    def add_existing() -> None:
        if state[which_key] is None:
            raise InputError("Choose a quantity first.")
        session.write(lambda latest: panel_seeds.add_seed(latest, state[which_key]))
        state[which_key] = None

    name, unit, button = st.columns([3, 2, 2.3], vertical_alignment="bottom")
    name.text_input("A new seed question", key=name_key, autocomplete="off")
    unit.text_input("Its unit", key=unit_key, autocomplete="off")
    with button:
        fields.action("Add this seed", "add seed", add_new)
    if others := {quantity.id: quantity.name for quantity in panel_seeds.targets(study)}:
        which, button = st.columns([5, 2.3], vertical_alignment="bottom")
        which.selectbox(
            "Or a quantity of the study", list(others), None, lambda one: others.get(one, ""), key=which_key
        )
        with button:
            fields.action("Make it a seed", "make seed", add_existing)
