"""Define the quantities, and choose the prior in use for each."""

import streamlit as st

from engine import InputError, units
from engine.records import new_id
from engine.study import editing
from engine.study.model import Study
from engine.study.quantity import Quantity
from pages.ui import fields, frame, pickers, prior_choice, session, text
from pages.ui.binding import Binding, at

KINDS = {"rate": "A failure rate", "other": "Something else, such as a test result"}
UNIT_NAMES = {unit: "some other unit" if unit == "units" else unit for unit in units.EXPOSURE_UNITS}


def add() -> None:
    state, quantity_id = st.session_state, new_id()
    if not state["new name"].strip():
        raise InputError("Give the quantity a name, such as “New pump”.")
    measure = {"exposure_unit": state["new exposure"]} if state["new kind"] == "rate" else {"unit": state["new unit"]}
    session.write(lambda study: editing.add_quantity(study, state["new name"], quantity_id, **measure))
    session.remember("quantity", quantity_id)
    state["new name"] = ""


def new_quantity_form(study: Study) -> None:
    with st.container(border=True):
        name, kind, measure, button = st.columns([3, 3, 2, 1.6], vertical_alignment="bottom")
        name.text_input("Name of a new quantity", key="new name", placeholder="Such as: New pump", autocomplete="off")
        if kind.selectbox("What is it?", list(KINDS), format_func=KINDS.__getitem__, key="new kind") == "rate":
            offered = list(UNIT_NAMES)
            usual = offered.index(study.rates[-1].exposure_unit or "hours") if study.rates else 0
            measure.selectbox("Its use is measured in", offered, usual, UNIT_NAMES.__getitem__, key="new exposure")
        else:
            measure.text_input("Its unit", key="new unit", placeholder="Such as: hours")
        with button:
            fields.action("Add quantity", "add quantity", add, "Added", type="primary")


def definition(study: Study, quantity: Quantity) -> None:
    place = ("quantities", quantity.id)
    fields.words(study, "Name", at(*place, "name"))
    hint = "So exact that someone who knew everything could give one number: what counts as a failure, and in what duty"
    fields.words(study, "Exact definition", at(*place, "definition"), long=True, placeholder=hint)
    if quantity.is_rate:
        whole = at(*place)
        exposure_unit = Binding(
            f"{whole.key}/exposure_unit",
            lambda latest: whole.get(latest).exposure_unit,
            lambda latest, unit: whole.put(latest, whole.get(latest).with_exposure_unit(unit)),
        )
        left, right = st.columns(2)
        with left:
            fields.choice(study, "Unit of exposure", exposure_unit, UNIT_NAMES, "menu")
        with right:
            pickers.rate_unit(study, quantity)
    else:
        fields.words(study, "Unit", at(*place, "unit"))
    view = quantity.linear_view
    for column, end, word in zip(st.columns(2), ("lower", "upper"), ("Lower", "Upper"), strict=True):
        with column:
            fields.number(
                study,
                f"{word} bound" + (f" ({view.label})" if view.label else ""),
                at(*place, end).converted(view.shown, view.working),
                placeholder="0" if quantity.is_rate and end == "lower" else "No bound",
                help="A hard limit, not a guess. The bounds decide which families can be fitted.",
            )


def remove(study: Study, quantity: Quantity) -> None:
    session.write(lambda latest: editing.remove_quantity(latest, quantity.id))
    st.session_state[session.scoped("removed")] = study, quantity


def offer_undo() -> None:
    if (removed := st.session_state.get(session.scoped("removed"))) is None:
        return
    before, quantity = removed

    def undo() -> None:
        session.write(lambda latest: editing.bring_back_quantity(latest, before, quantity.id))
        del st.session_state[session.scoped("removed")]

    with st.container(horizontal=True, vertical_alignment="center"):
        text.note(f"“{quantity.name}” and the answers about it were removed.")
        fields.action("Undo", "undo removal", undo, "Restored")


frame.heading(
    "quantities", "Say exactly what you are unsure of, and give it a prior: what you believe before any data."
)
study = frame.require_study()
new_quantity_form(study)
with st.container():
    offer_undo()
if not study.quantities:
    frame.needs("Add the failure rate that you want to estimate. To borrow from related equipment, add its rate too.")

names = {one.id: one.name for one in study.quantities}
quantity = study.quantity(fields.pick("Quantity", "quantity", names, "row" if len(names) <= 6 else "menu"))
left, right = st.columns([5, 6], gap="large")
with left:
    st.header("Definition", anchor=False)
    definition(study, quantity)
    fields.action(
        "Remove this quantity", f"remove/{quantity.id}", lambda: remove(study, quantity), icon=":material/delete:"
    )
with right:
    st.header("Prior in use", anchor=False)
    prior_choice.choose(study, quantity)
prior_choice.all_priors(study)
if quantity.prior is None:
    frame.onward("tertiles" if quantity.is_rate else "percentiles", f"say what you know of “{quantity.name}”")
else:
    pickers.onward_from(study, quantity)
