"""Tertiles to a gamma, and what that gamma implies."""

import streamlit as st

from engine import Gamma
from engine.formatting import significant
from engine.study import readings
from engine.study.judgements import Topic
from engine.study.model import TERTILE_LEVELS
from engine.study.quantity import PriorChoice
from pages.ui import charts, fields, frame, pickers, prior_choice, tables, text
from pages.ui.binding import at
from pages.ui.questions import tertiles
from pages.ui.questions.sheet import Sheet

frame.heading("tertiles", "Split what is possible into three equally likely ranges. That gives a gamma prior.")
study = frame.require_study()
quantity, expert = pickers.quantity_to_ask_about(study)
sheet = Sheet(study, Topic("tertiles", (quantity.id,), expert))
fit = tertiles.ask(sheet)

with st.container():
    if fit and isinstance(gamma := fit.distribution, Gamma):
        pickers.use_prior_button(
            quantity, PriorChoice(source="tertiles", expert=expert), "the gamma from these tertiles"
        )
        left, right = st.columns([2, 3], gap="large")
        with left:
            st.header("What it implies", anchor=False)
            if quantity.is_rate:
                text.prose(readings.worth_sentence(quantity, gamma))
                usual = quantity.say_exposure(readings.horizon_of(quantity, gamma))
                pickers.exposure(study, quantity, "horizon", "Count failures over", placeholder=usual)
            with st.container(horizontal=True):
                st.metric("Shape α", significant(gamma.shape, 5))
                st.metric(charts.titled("Rate β", quantity.exposure_unit or ""), significant(gamma.rate, 5))
            prior_choice.warn_of_bounds(quantity, gamma)
        with right:
            st.header("Stated and fitted", anchor=False)
            view = quantity.view_in(sheet.answer.unit)
            fitted = readings.shown_quantiles(gamma, view, fit.stated)
            columns = {
                charts.titled("Answer", view.label): ("Lower tertile", "Median", "Upper tertile"),
                "You said": fit.values,
                "Fitted": fitted,
                "Chance below, said (%)": [100 * chance for chance in fit.stated],
                "Fitted (%)": [100 * chance for chance in fit.achieved],
            }
            rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
            tables.show(rows, "tertiles", digits=4)
            text.aside("Three answers fix two parameters: the gamma keeps your median and the ratio of your tertiles.")

if sheet.answer.complete:
    names = dict(zip(TERTILE_LEVELS, ("Exact thirds", "0.33 and 0.67, as Wilson and Farrow use"), strict=True))
    label = "Chances below the two tertiles, for the whole study"
    fields.choice(study, label, at("settings", "tertile_levels"), names, "row")
if fit:
    pickers.onward_from(study, quantity)
