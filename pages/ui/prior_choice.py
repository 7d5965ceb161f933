"""Choosing a quantity's prior, typing one directly, and showing the gamma that stands in for it."""

import streamlit as st

from engine import Distribution, Gamma, InputError
from engine.formatting import family_name, percent
from engine.study import beliefs, fitting, readings
from engine.study.answers import PARAMETERS
from engine.study.borrowing.joint import gap_sentence
from engine.study.judgements import Topic
from engine.study.model import Study
from engine.study.quantity import PriorChoice, Quantity
from engine.units import rate_label, rate_units

from . import belief_charts, charts, fields, frame, pickers, tables, text
from .binding import at
from .questions.sheet import Sheet, in_unit

_PARAMETER_LABELS = {
    "shape": "Shape",
    "rate": "Rate (mean = shape ÷ rate)",
    "scale": "Scale",
    "mu": "Mean",
    "sigma": "Standard deviation",
    "a": "First shape, a",
    "b": "Second shape, b",
    "mean": "Mean",
    "error_factor": "Error factor (95th percentile ÷ median)",
}
# Less than this outside the bounds changes no decision.
_NOTABLE_CHANCE = 0.001


def choose(study: Study, quantity: Quantity) -> None:
    offered = beliefs.candidates(study, quantity) + beliefs.pools(study, quantity)
    options = {found.choice: found.origin for found in offered}
    with st.container():
        if study.panel.is_seed(quantity.id):
            text.note("This is a seed question, asked only to score the experts. It needs no prior.")
        try:
            in_use = beliefs.prior_in_use(study, quantity) if quantity.prior else None
        except InputError as error:
            in_use = None
            text.problem(error)
        if in_use and quantity.prior:
            options[quantity.prior] = in_use.origin
            span = quantity.view.say_span(in_use.distribution.interval(0.9))
            text.lead(f"9 times in 10, “{quantity.name}” lies from {span}.")
        elif not options and not study.panel.is_seed(quantity.id):
            text.note("It has no prior yet. Answer three questions in either way, or type one below.")
        if options:
            names = {choice: origin[0].upper() + origin[1:] for choice, origin in options.items()}
            fields.choice(
                study, "Prior in use", at("quantities", quantity.id, "prior"), names, "menu", placeholder="Choose one"
            )
        with st.container(horizontal=True):
            frame.link("tertiles", "Give tertiles")
            frame.link("percentiles", "Give percentiles")
            if len(study.experts) > 1:
                frame.link("combine")
        if in_use:
            _picture(quantity, in_use.distribution)
    with st.expander("Type a prior directly"):
        _typed(Sheet(study, Topic("typed", (quantity.id,))), quantity)


def all_priors(study: Study) -> None:
    rows = []
    for quantity in study.quantities:
        row: dict[str, object] = {"Quantity": quantity.name, "Unit": quantity.linear_view.label}
        try:
            in_use = beliefs.prior_in_use(study, quantity)
            row["Prior in use"] = in_use.origin
            row |= readings.summary_row(in_use.distribution, quantity.linear_view, 0.9)
        except InputError:
            none = "seed question" if study.panel.is_seed(quantity.id) else "none"
            row["Prior in use"] = none if quantity.prior is None else "cannot be used"
        rows.append(row)
    st.header("All quantities", anchor=False)
    tables.show(rows, "priors")


def say_parameters(quantity: Quantity, distribution: Distribution) -> None:
    """The distribution for those who want it, and a warning if it spills over the quantity's bounds."""
    unit = quantity.working_view.label
    text.aside(f"{beliefs.describe_distribution(distribution)}{f', for values {unit}' if quantity.is_rate else ''}.")
    warn_of_bounds(quantity, distribution)


def warn_of_bounds(quantity: Quantity, distribution: Distribution) -> None:
    if (outside := fitting.chance_outside_bounds(quantity, distribution)) > _NOTABLE_CHANCE:
        text.warn(
            f"This prior gives a chance of {percent(outside, 2)} to values outside the bounds of “{quantity.name}”. "
            "A family fitted to percentiles stays within them."
        )


def _picture(quantity: Quantity, distribution: Distribution) -> None:
    curves = [("Prior", distribution, charts.PRIOR)]
    gap = None
    if quantity.is_rate and not isinstance(distribution, Gamma):
        try:
            gap = gap_sentence(quantity, distribution)
            curves.append(("Nearest gamma", beliefs.as_gamma(distribution).gamma, charts.OTHER))
        except InputError as error:
            gap = str(error)
    charts.show(belief_charts.densities(quantity, curves), "prior", "The density of the prior in use")
    say_parameters(quantity, distribution)
    if gap:
        text.note(gap)


def _typed(sheet: Sheet, quantity: Quantity) -> None:
    study, answer = sheet.study, sheet.answer
    ways = {"parameters": "Its parameters", "error_factor": "A mean and an error factor"}
    fields.choice(study, "What do you have?", sheet.binding("by"), ways, "row")
    families = PARAMETERS if answer.by == "parameters" else ("gamma", "lognormal")
    left, right = st.columns(2)
    with left:
        fields.choice(study, "Family", sheet.binding("family"), {name: name.capitalize() for name in families}, "menu")
    if quantity.exposure_unit:
        linear = {
            unit: rate_label(unit) for unit in rate_units(quantity.exposure_unit) if not quantity.view_in(unit).inverted
        }
        with right:
            fields.choice(study, "The figures are for a rate", sheet.binding("unit"), linear, "menu")
    for column, name in zip(st.columns(2), answer.needed, strict=True):
        label = _PARAMETER_LABELS[name]
        if answer.family == "lognormal" and name in ("mu", "sigma"):
            label += " of the natural logarithm"
        elif name in ("mean", "mu", "sigma", "scale"):
            label += in_unit(quantity.view_in(answer.unit).label)
        with column:
            sheet.number(label, name)
    with st.container():
        try:
            if answer.complete:
                typed = fitting.typed_distribution(quantity, answer)
                text.prose(f"That puts it from {quantity.view.say_span(typed.interval(0.9))}, 9 times in 10.")
                pickers.use_prior_button(
                    quantity, PriorChoice(source="typed"), f"the typed {family_name(answer.family)}"
                )
        except InputError as error:
            text.problem(error)
    sheet.reason_and_history()
