"""Three equally likely ranges and a median, and the gamma that they give."""

import streamlit as st

from engine import Gamma, InputError
from engine.formatting import significant
from engine.study import fitting, readings
from engine.study.fitting import Fit
from engine.study.model import TERTILE_LEVELS

from .. import belief_charts, charts, text
from .percentiles import noun_for
from .sheet import Sheet, in_unit


def tertile_questions(noun: str, unit: str) -> dict[str, str]:
    return {
        "lower": f"Give {noun} with 1 chance in 3 that the true one is lower{in_unit(unit)}",
        "upper": f"Give {noun} with 1 chance in 3 that the true one is higher{in_unit(unit)}",
        "median": f"Between those two, give {noun} that the true one is as likely to be above as below{in_unit(unit)}",
    }


def ask(sheet: Sheet) -> Fit | None:
    """Ask, and read the answer back. Returns the fit, once the answer is complete and coherent."""
    study, answer = sheet.study, sheet.answer
    quantity = study.quantity(sheet.topic.about[0])
    view, levels = quantity.view_in(answer.unit), TERTILE_LEVELS[study.settings.tertile_levels]
    asking, picture = st.columns([2, 3], gap="large")
    fit = None
    with asking:
        complete = sheet.in_turn(tertile_questions(noun_for(sheet), view.label))
        with st.container():
            try:
                fitting.check_so_far(quantity, view, answer)
                fit = fitting.fit_thirds(quantity, answer, levels) if complete else None
            except InputError as error:
                text.problem(error)
        sheet.reason_and_history()
    if fit is None:
        return None
    with picture:
        lower, upper = significant(answer.lower, 4), significant(answer.upper, 4)
        if quantity.is_rate and isinstance(fit.distribution, Gamma):
            expected = readings.failures_sentence(quantity, fit.distribution, study.settings.interval_level)
            text.lead(f"So you expect {expected}.")
        else:
            text.lead(f"So 9 times in 10, “{quantity.name}” lies from {view.say_span(fit.distribution.interval(0.9))}.")
        chart = belief_charts.thirds(quantity, fit.distribution, view, levels, fit.values)
        charts.show(
            chart, sheet.key("chart"), "The fitted density in three equally likely ranges, with your answers marked"
        )
        text.aside(
            f"A check: would you as happily bet on “below {lower}” as on “{lower} to {upper}” or on “above {upper}”? "
            "If you prefer one bet, change an answer."
        )
    return fit
