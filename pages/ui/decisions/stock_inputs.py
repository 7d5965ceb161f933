"""Asking what the spares must do."""

from dataclasses import replace
from functools import partial

import streamlit as st

from engine import InputError, checks, units
from engine.study import paths
from engine.study.model import Study
from engine.study.plant import spares
from engine.study.plant.datasets import PlantData
from engine.study.plant.horizons import Horizon
from engine.study.quantity import Quantity
from engine.typed import as_typed

from .. import fields, pickers
from ..binding import Binding, at
from ..plant import widgets

_HORIZON = "Running until the next delivery"
_STOCK = ("plant", "decisions", "stock")
_COSTS = {
    "part": ("Cost of a spare", "What it costs to hold one spare until the next delivery, in any one currency."),
    "stop": ("Cost of a stop", "What a failure costs if it finds no spare, in the same currency."),
}


def source(study: Study) -> str:
    stored = at(*_STOCK, "source")
    shown = Binding(stored.key, spares.source_in_use, stored.put)
    offered = spares.sources(study)
    return fields.choice(study, "Work from", shown, offered, "row") if len(offered) > 1 else next(iter(offered))


def estimator(study: Study) -> None:
    advice = (
        "How much to borrow from the related record, where ρ is the correlation. “Did borrowing help?” compares them."
    )
    fields.choice(study, "Estimator", at(*_STOCK, "estimator"), spares.estimators(study), "menu", help=advice)


def rate_horizon(study: Study, rate: Quantity, horizon: Horizon) -> None:
    pickers.exposure(study, rate, "horizon", _HORIZON, placeholder=horizon.said)


def data_horizon(study: Study, data: PlantData, horizon: Horizon) -> None:
    working, size = data.working_unit
    # The data's own unit is stored by name where it has one, so that the horizon keeps its meaning with other data.
    own = working if size == 1 and working != "units" else None
    amount, unit = at(*_STOCK, "horizon", "amount"), at(*_STOCK, "horizon", "unit")

    def with_unit(latest: Study, value: float | None) -> Study:
        # A unit chosen for other data gives way if it does not convert.
        stored = unit.get(latest)
        return amount.put(unit.put(latest, stored if stored in units.exposure_units(working) else own), value)

    pinning = replace(amount, put=with_unit)
    shown = widgets.translated(
        unit,
        lambda stored: "own" if stored in (None, own) else stored,
        lambda chosen: own if chosen == "own" else chosen,
    )
    names = {"own": data.exposure_label} | {
        one: one for one in units.exposure_units(working) if one not in (own, "units")
    }
    fields.number(study, _HORIZON, pinning, partial(checks.positive, name="the running"), placeholder=horizon.said)
    fields.choice(study, "Unit", shown, names, "menu")


def aim(study: Study) -> None:
    aims = {"cost": "The least cost", "service": "A service level"}
    with st.container(horizontal=True):
        by_service = fields.choice(study, "Stock for", at(*_STOCK, "aim"), aims, "menu") == "service"
        if by_service:
            meaning = "The chance with which each stock must last until the next delivery."
            fields.number(study, "Service level (%)", at(*_STOCK, "service_level"), _level, True, help=meaning)
        for name, (label, meaning) in _COSTS.items():
            optional = "optional" if by_service else None
            fields.number(study, label, at(*_STOCK, "costs", name), _cost, help=meaning, placeholder=optional)


def own_costs(study: Study, row: str) -> None:
    """Costs for one cause, unit or rate, which take the place of the usual ones."""
    usual = study.plant.decisions.stock.costs
    for column, (name, (label, _)) in zip(st.columns(2), _COSTS.items(), strict=True):
        binding = Binding(f"own costs/{row}/{name}", partial(_own_cost, row, name), partial(_with_own_cost, row, name))
        with column:
            fields.number(study, f"Its own {label.lower()}", binding, _cost, placeholder=as_typed(getattr(usual, name)))


def clear_own_costs(study: Study) -> None:
    """The way out when such a cost stops the plan, since its field is drawn only with one."""
    if study.plant.decisions.stock.own_costs:
        clear = partial(paths.put, path=(*_STOCK, "own_costs"), value=())
        fields.save_button("Go back to the usual costs for every part", "clear own costs", clear)


def _own_cost(row: str, name: str, study: Study) -> float | None:
    return getattr(spares.own_costs(study.plant.decisions.stock, row), name)


def _with_own_cost(row: str, name: str, study: Study, cost: float | None) -> Study:
    stock = study.plant.decisions.stock
    return paths.put(study, _STOCK, spares.with_own_costs(stock, spares.own_costs(stock, row).replace(**{name: cost})))


def _cost(value: float) -> float:
    return checks.positive(value, "a cost")


def _level(share: float) -> float:
    if not 0 < share < 1:
        raise InputError(f"A service level must be above 0% and below 100%, but is {100 * share:g}%. Try 95.")
    return share
