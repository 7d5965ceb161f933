"""Choosing who answers, about what, and in which unit."""

from typing import Literal

import streamlit as st

from engine import checks, units
from engine.formatting import percent
from engine.study import editing, paths
from engine.study.model import Study
from engine.study.quantity import OWNER, PriorChoice, Quantity

from . import fields, frame, session, text
from .binding import Binding, at


def expert(study: Study) -> str:
    """Whose answers the page shows. Someone working alone is never asked."""
    if len(study.experts) == 1:
        return OWNER
    return fields.pick("Answering as", "expert", {one.id: one.name for one in study.experts})


def quantity_to_ask_about(study: Study) -> tuple[Quantity, str]:
    """The top of a page that asks about one quantity: which, in what unit, and who answers."""
    if not study.quantities:
        frame.needs("There is nothing to ask about yet. Add a quantity first.", "quantities")
    which, unit, who = st.columns([2, 2, 1.5] if len(study.experts) > 1 else [2, 2, 1])
    with which:
        quantity = study.quantity(fields.pick("Quantity", "quantity", {one.id: one.name for one in study.quantities}))
    with unit:
        rate_unit(study, quantity)
    with who:
        answering = expert(study)
    with st.container():
        if quantity.definition:
            text.prose(quantity.definition)
    return quantity, answering


def rate_unit(study: Study, quantity: Quantity, label: str = "Give and read it") -> None:
    if quantity.exposure_unit is None:
        return
    stored = at("quantities", quantity.id, "rate_unit")
    shown = Binding(stored.key, lambda latest: latest.quantity(quantity.id).view.unit, stored.put)
    names = {unit: units.rate_label(unit) for unit in units.rate_units(quantity.exposure_unit)}
    fields.choice(study, label, shown, names, "menu", help="Answers are converted. A year is 8760 hours.")


def exposure(
    study: Study, quantity: Quantity, field: Literal["exposure", "horizon"], label: str, **options: object
) -> None:
    """An amount of exposure beside its unit, which may be any that converts to the rate's own."""
    assert quantity.exposure_unit is not None
    path = ("quantities", quantity.id, field)
    with st.container(horizontal=True):
        fields.number(
            study,
            label,
            at(*path, "amount"),
            lambda value: checks.non_negative(value, f"the {field}"),
            False,
            **options,
        )
        stored = at(*path, "unit")
        shown = Binding(
            stored.key, lambda latest: paths.get(latest, (*path, "unit")) or quantity.exposure_unit, stored.put
        )
        fields.choice(study, "Unit", shown, {one: one for one in units.exposure_units(quantity.exposure_unit)}, "menu")


def interval_level(study: Study) -> float:
    levels = sorted({0.5, 0.8, 0.9, 0.95, 0.99, study.settings.interval_level})
    return fields.choice(
        study, "Intervals hold", at("settings", "interval_level"), {one: percent(one) for one in levels}, "menu"
    )


def use_prior_button(quantity: Quantity, choice: PriorChoice, what: str) -> None:
    """Offer to make `choice` the prior in use, or say that it is."""
    if quantity.prior == choice:
        text.good(f"This is the prior in use for “{quantity.name}”: {what}.")
    else:
        fields.save_button(
            "Use this as the prior",
            f"use/{quantity.id}/{choice.source}",
            lambda study: editing.use_prior(study, quantity.id, choice),
            type="primary",
        )


def onward_from(study: Study, quantity: Quantity) -> None:
    """The next step after giving `quantity` a prior."""
    waiting = [rate for rate in study.rates if rate.prior is None and rate.id != quantity.id]
    if waiting:
        st.divider()
        label = f"Next: the prior of “{waiting[0].name}”"
        fields.action(
            label, "next quantity", lambda: session.remember("quantity", waiting[0].id), icon=":material/arrow_forward:"
        )
    elif len(study.quantities) > 1:
        frame.onward("dependence", "say how two quantities are related")
    else:
        frame.onward(
            "posterior" if quantity.is_rate else "export", "add the failures seen" if quantity.is_rate else "export it"
        )
        frame.link("quantities", "Or add a related quantity to borrow from", "add")
