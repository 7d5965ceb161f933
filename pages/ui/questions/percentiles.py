"""The 5th, 95th and 50th percentiles, and the picture and statement that they give."""

import streamlit as st

from engine import InputError
from engine.formatting import percent, significant
from engine.study import fitting
from engine.study.answers import ExtraQuantile
from engine.study.fitting import Fit
from engine.typed import as_typed, parse_number

from .. import belief_charts, charts, fields, session, text
from .sheet import Sheet, in_unit


def percentile_questions(noun: str, unit: str) -> dict[str, str]:
    """The extremes come first, so that the middle does not anchor them."""
    surprise = "that you would be surprised, 1 chance in 20, if the true one were"
    return {
        "p05": f"Give {noun} so low {surprise} lower{in_unit(unit)}",
        "p95": f"Give {noun} so high {surprise} higher{in_unit(unit)}",
        "p50": f"Give {noun} that the true one is as likely to be above as below{in_unit(unit)}",
    }


def noun_for(sheet: Sheet) -> str:
    quantity = sheet.study.quantity(sheet.topic.about[0])
    return "an MTBF" if quantity.view_in(sheet.answer.unit).inverted else "a rate" if quantity.is_rate else "a value"


def ask(sheet: Sheet) -> dict[str, Fit]:
    """Ask, and read the answer back. Returns each family's fit, once the answer is complete and coherent."""
    quantity, answer = sheet.study.quantity(sheet.topic.about[0]), sheet.answer
    view = quantity.view_in(answer.unit)
    asking, picture = st.columns([2, 3], gap="large")
    fits: dict[str, Fit] = {}
    with asking:
        complete = sheet.in_turn(percentile_questions(noun_for(sheet), view.label))
        with st.container():
            try:
                fitting.check_so_far(quantity, view, answer)
                if complete:
                    fits, _ = fitting.percentile_fits(quantity, answer)
            except InputError as error:
                text.problem(error)
        if complete or answer.extra:
            _extra_quantiles(sheet, view.label)
        sheet.reason_and_history()
    if fits:
        with picture:
            _read_back(sheet, fits)
    return fits


def _read_back(sheet: Sheet, fits: dict[str, Fit]) -> None:
    quantity, answer = sheet.study.quantity(sheet.topic.about[0]), sheet.answer
    view = quantity.view_in(answer.unit)
    text.lead(
        f"So you would bet 9 to 1 that “{quantity.name}” lies from {significant(answer.p05, 4)} to "
        f"{significant(answer.p95, 4)} {view.label}".strip()
        + ". If you would not, change an answer."
    )
    # The mean of an MTBF is not the inverse of the mean rate, so an MTBF gets both.
    for column_view in dict.fromkeys((view, quantity.linear_view) if view.inverted else (view,)):
        moments = fitting.percentile_moments(quantity, answer, column_view)
        mean, sd = st.columns(2)
        mean.metric(text.plain(f"Mean{in_unit(column_view.label)}"), significant(moments.mean, 4))
        sd.metric(text.plain(f"Standard deviation{in_unit(column_view.label)}"), significant(moments.sd, 4))
    curves = [
        (name.capitalize(), fit.distribution, charts.series_look(index))
        for index, (name, fit) in enumerate(fits.items())
    ]
    marks = [("5th", answer.p05), ("50th", answer.p50), ("95th", answer.p95)]
    chart = belief_charts.densities(quantity, curves, view, marks)
    charts.show(chart, sheet.key("chart"), "Each family's fitted density, with the stated percentiles marked")
    text.aside(
        "The mean and standard deviation are Pearson and Tukey's. They come from your three answers, not from a curve."
    )


def _extra_quantiles(sheet: Sheet, unit: str) -> None:
    with st.expander("Extra quantiles (optional)"):
        for index, point in enumerate(sheet.answer.extra):
            with st.container(horizontal=True, vertical_alignment="center"):
                text.prose(f"{percent(point.probability)} chance of being below {as_typed(point.value)}")
                without = sheet.changing(
                    lambda answer, point=point: answer.replace(extra=tuple(one for one in answer.extra if one != point))  # type: ignore[misc]
                )
                fields.save_button("Remove", sheet.key(f"remove/{index}"), without, write=sheet.write, type="tertiary")
        value_key, chance_key = (session.scoped(sheet.key(name)) for name in ("extra value", "extra chance"))
        st.text_input(text.plain(f"Take any other value{in_unit(unit)}"), key=value_key, autocomplete="off")
        st.text_input(
            "What is the chance, in percent, that the true one is below it?", key=chance_key, autocomplete="off"
        )

        def add() -> None:
            state = st.session_state
            value, chance = parse_number(state[value_key]), parse_number(state[chance_key].strip().removesuffix("%"))
            point = ExtraQuantile(probability=chance / 100, value=value)
            sheet.write(sheet.changing(lambda answer: answer.replace(extra=(*answer.extra, point))))
            state[value_key] = state[chance_key] = ""

        fields.action("Add this quantile", sheet.key("add"), add)
