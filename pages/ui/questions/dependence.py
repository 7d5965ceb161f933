"""The ways to ask how two quantities are related, each in the two quantities' own names and units."""

from collections.abc import Callable

import streamlit as st

from engine import InputError
from engine.formatting import significant
from engine.study import links
from engine.study.links import Assessment
from engine.study.quantity import Quantity

from .. import belief_charts, charts, fields, tables, text
from .percentiles import percentile_questions
from .sheet import Sheet, in_unit

DIRECTIONS = {
    "positive": "Yes, partly: if one is higher than I expect, the other probably is too",
    "negative": "Yes, partly: if one is higher than I expect, the other is probably lower",
    "exact": "Yes, completely: they rise together, and either one fixes the other",
    "none": "No: learning one would tell me nothing about the other",
}


def ask_relation(sheet: Sheet, pair: tuple[str, ...]) -> str | None:
    """Whether and which way. `sheet` is for the method "relation"."""
    first, second = map(sheet.study.quantity, pair)
    question = f"Would learning “{first.name}” tell you anything about “{second.name}”?"
    return fields.choice(sheet.study, question, sheet.binding("direction"), DIRECTIONS)


def ask(sheet: Sheet, pair: tuple[str, ...]) -> Assessment | None:
    """Ask by the sheet's method, and read the answer back. Raises if a quantity that it needs has no answer yet.

    `pair` is X and Y in the order asked, which a topic forgets where the order does not change the answer.
    """
    x, y = map(sheet.study.quantity, pair)
    study, topic = sheet.study, sheet.topic
    for quantity in (x,) if topic.method == "dc" else (x, y):
        links.marginal(study, quantity, topic.expert)
    asking, picture = st.columns([2, 3], gap="large")
    with asking:
        _QUESTIONS[topic.method](sheet, x, y)
        found = links.assess(study, topic, pair)
        with st.container():
            if found and found.problem:
                (text.warn if found.dependence else text.problem)(f"{found.problem} Your answer is kept.")
        sheet.reason_and_history()
    if found and found.dependence:
        with picture:
            text.lead(links.consequence(found.dependence, x, y))
            st.metric("Correlation that this answer gives", significant(found.dependence.correlation, 4))
            show_joint(sheet, pair, found.dependence.correlation)
            if topic.method == "dc":
                _implied_beside_stated(sheet, y, found)
    return found


def show_joint(sheet: Sheet, pair: tuple[str, ...], correlation: float) -> None:
    try:
        pairs = links.joint_picture(sheet.study, pair, sheet.topic.expert, correlation)
    except InputError as error:
        text.note(f"There is no joint picture. {error}")
        return
    description = f"Equally likely pairs of the two quantities, at a correlation of {significant(correlation)}"
    x, y = map(sheet.study.quantity, pair)
    charts.show(belief_charts.joint(x, y, pairs), sheet.key("chart"), description)


def _expected(sheet: Sheet, quantity: Quantity) -> str:
    return quantity.linear_view.say(links.marginal(sheet.study, quantity, sheet.topic.expert).moments.mean)


def _direct_calculation(sheet: Sheet, x: Quantity, y: Quantity) -> None:
    answer, x_view, y_unit = sheet.answer, x.linear_view, y.linear_view.label
    step = "that much" if answer.step is None else x_view.with_unit(answer.step)
    given = "at that value" if answer.given_x is None else x_view.with_unit(answer.given_x)
    questions = {
        "step": f"You expect “{x.name}” to be {_expected(sheet, x)}. Suppose it proved higher. Pick a step up that "
        f"you can picture{in_unit(x_view.label)}",
        "move": f"If it were {step} higher, how much higher would you expect “{y.name}” to be? "
        f"Use a minus sign for lower{in_unit(y_unit)}",
        "given_x": f"Now suppose that you knew “{x.name}” for certain. Pick a value for it{in_unit(x_view.label)}",
    }
    percentiles = percentile_questions(f"a value of “{y.name}”", y_unit)
    known = f"You know that “{x.name}” is {given}."
    sheet.in_turn(questions | {name: f"{known} {question}" for name, question in percentiles.items()})


def _stated_correlation(sheet: Sheet, x: Quantity, y: Quantity) -> None:
    question = (
        f"What is the correlation between “{x.name}” and “{y.name}”? "
        "Give a number from -1 (exactly opposite) through 0 (unrelated) to 1 (exactly in step)"
    )
    sheet.number(question, "correlation")


def _adjusted_expectation(sheet: Sheet, x: Quantity, y: Quantity) -> None:
    observed = sheet.answer.observed_y
    learnt = "that" if observed is None else y.linear_view.with_unit(observed)
    sheet.in_turn(
        {
            "observed_y": f"You expect “{y.name}” to be {_expected(sheet, y)}. Suppose you learnt that it is something "
            f"else. Pick a value{in_unit(y.linear_view.label)}",
            "adjusted_mean_x": f"You expected “{x.name}” to be {_expected(sheet, x)}. Knowing that “{y.name}” is "
            f"{learnt}, what would you expect now?{in_unit(x.linear_view.label)}",
        }
    )


def _adjusted_uncertainty(sheet: Sheet, x: Quantity, y: Quantity) -> None:
    before = links.marginal(sheet.study, x, sheet.topic.expert).distribution.interval(0.9)
    text.prose(
        f"Suppose you learnt that “{y.name}” is {_expected(sheet, y)}, just as you expect. Does that make you surer "
        f"of “{x.name}”? Until now you put it at about {x.linear_view.say_span(before)}, 9 times in 10."
    )
    sheet.in_turn(percentile_questions(f"a value of “{x.name}”", x.linear_view.label))


def _concordance(sheet: Sheet, x: Quantity, y: Quantity) -> None:
    x_median, y_median = (
        one.linear_view.say(links.marginal(sheet.study, one, sheet.topic.expert).distribution.quantile(0.5))
        for one in (x, y)
    )
    question = (
        f"Your middle values are {x_median} for “{x.name}” and {y_median} for “{y.name}”. What is the chance, in "
        "percent, that both are above these or both below? 50 means unrelated"
    )
    sheet.number(question, "probability", percent=True)


def _implied_beside_stated(sheet: Sheet, y: Quantity, found: Assessment) -> None:
    assert found.dependence is not None
    sources = {"Implied by this answer": found.dependence.y}
    own = links.marginal(sheet.study, y, sheet.topic.expert)
    if not own.implied:
        sources["What you said of it directly"] = links.shown_moments(y, own.moments)
    title = charts.titled(y.name, y.linear_view.label)
    tables.show(
        [{title: name, "Mean": one.mean, "Standard deviation": one.sd} for name, one in sources.items()], digits=4
    )


_QUESTIONS: dict[str, Callable[[Sheet, Quantity, Quantity], None]] = {
    "dc": _direct_calculation,
    "c": _stated_correlation,
    "ae": _adjusted_expectation,
    "au": _adjusted_uncertainty,
    "concordance": _concordance,
}
