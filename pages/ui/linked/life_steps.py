"""The steps from a life table and a few judgements to hazards and a reliability curve."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.formatting import significant
from engine.study.linked import editing, importing, likeness, lives
from engine.study.linked.model import Interval
from engine.study.model import Study

from .. import charts, fields, stepping, tables, text
from ..binding import Binding, at
from ..questions.sheet import in_unit
from ..waiting import QUICK_LINKED, spinner_if
from . import entry, result_charts
from .answers import CHANCE, Answer, ask_likeness, ask_thirds
from .group_results import settings
from .group_steps import tertile_levels
from .steps import Example, Steps

_STEPS = Steps("lives", {"data": "Table", "prior": "Prior hazard", "likeness": "How alike", "results": "Results"})
_TERMS = "The actuarial estimate uses the table alone. “Adjusted” adds your prior, and borrows from nearby ages."
_COLUMNS = {
    "start": "Start",
    "end": "End",
    "failures": "Failures",
    "censored": "Withdrawn",
    "at_risk": "Number entering",
}


def show(study: Study, example: Example) -> None:
    has_rows = bool(study.linked.lives.intervals)
    step = _STEPS.choose(has_rows, example)
    try:
        {"data": _data, "prior": _prior, "likeness": _likeness, "results": _results}[step](study)
    except InputError as error:
        _STEPS.explain(error, step)
    else:
        if has_rows:
            _STEPS.onward(step)


def _data(study: Study) -> None:
    stored = study.linked.lives
    text.prose(
        "One row for each interval of age: how many items failed in it, and how many were withdrawn still working."
    )
    typing, table = entry.way_in(study, "lives", "life table", bool(stored.intervals))
    if table is not None:
        columns = entry.choose_columns(table, _COLUMNS, importing.guess_life_columns)
        entry.offer_import("lives", partial(importing.lives_from, table, columns), len(stored.intervals))
    if not typing:
        return
    rows, picture = st.columns([4, 3], gap="large")
    with rows:
        has_betas = any(row.a is not None or row.b is not None for row in stored.intervals)
        hint = "Beta(a, b) is like having seen a items fail and b survive. Leave this off to give tertiles in step 2."
        betas = st.toggle(
            "I have a beta prior for every interval", has_betas, key=f"lives/betas/{has_betas}", help=hint
        )
        headings = {"start": "Start", "end": "End", "failures": "Failures", "withdrawn": "Withdrawn"}
        entry.grid(
            study,
            at("linked", "lives", "intervals"),
            Interval,
            headings | ({"a": "Prior a", "b": "Prior b"} if betas else {}),
        )
        with st.container(horizontal=True):
            fields.number(study, "Items at the start", at("linked", "lives", "items"), placeholder="All in the table")
            fields.words(study, "Unit of age", at("linked", "lives", "time_unit"), placeholder="Such as weeks")
        fields.words(study, "Where the data came from (optional)", at("linked", "lives", "source"))
    if stored.intervals:
        with picture:
            _table_alone(study)


def _table_alone(study: Study) -> None:
    stored = study.linked.lives
    table = lives.table_of(stored)
    text.lead(lives.actuarial_lead(stored))
    chart = result_charts.reliability(table, None, lives.age_title(stored))
    charts.show(chart, "actuarial", "The actuarial estimate of the reliability curve")
    text.aside(lives.table_sentence(table))


def _prior(study: Study) -> None:
    stored = study.linked.lives
    table = lives.table_of(stored)
    if any(row.a is not None for row in stored.intervals):
        lives.prior_of(study)
        text.note("The table gives every interval its own beta prior. To use tertiles, empty its “Prior” columns.")
        stepping.button("Go to the table", "lives", "data")
        return
    asking, picture = st.columns([2, 3], gap="large")
    with asking:
        names = {str(row): f"{name} {stored.time_unit}".strip() for row, name in enumerate(table.names)}
        hint = "Judge an early interval and a late one. Those between are filled in."
        row = int(fields.pick("Interval to judge", "interval", names, help=hint))
        start, end = float(table.starts[row]), float(table.ends[row])
        text.prose(
            f"Think of an item that is still working at age {significant(start, 6)}. What is its hazard: its chance of "
            f"failing before age {significant(end, 6)}? Set aside the data that you entered."
        )
        given = partial(editing.hazard_answer, start=start, end=end)
        answer = Answer(study, Binding(editing.hazard_place(start, end), given, editing.with_hazard_answer))
        ask_thirds(answer, "a value", CHANCE)
        answer.reason_and_history()
        tertile_levels(study)
    with picture:
        _stray_answers(study)
        if any(map(likeness.triple, stored.hazards)) and (elicited := lives.prior_of(study).elicited):
            text.lead(lives.prior_read_back(stored, elicited))
            chart = result_charts.prior_hazards(table, elicited, lives.age_title(stored))
            charts.show(chart, "prior hazards", "The prior hazard of every interval, with your tertiles marked")
            tables.show(lives.judged_rows(table, elicited))
            text.aside(
                "A wider interval has a higher hazard, as there is longer to fail in it. One spread is held "
                "throughout, so the prior can differ a little from what you said."
            )


def _stray_answers(study: Study) -> None:
    for stray in lives.stray_answers(study.linked.lives):
        span = f"{significant(stray.start, 6)} to {significant(stray.end, 6)}"
        text.warn(f"Your tertiles for {span} are not used, as the table no longer has that interval.")
        fields.save_button(
            f"Remove those for {span}", f"stray/{span}", partial(editing.remove_hazard_answer, answer=stray)
        )


def _likeness(study: Study) -> None:
    stored, prior = study.linked.lives, lives.prior_of(study)
    if prior.a.size == 1:
        text.note("With one interval there is nothing to relate.")
        return
    asking, _ = st.columns([3, 2])
    with asking:
        text.prose("Hazards at nearby ages are more alike than those far apart. One answer fixes them all.")
        with st.container(horizontal=True):
            fields.number(study, "Compare two intervals this far apart", at("linked", "lives", "lag"))
            ways = {"intervals": "Intervals", "age": (stored.time_unit or "age").capitalize()}
            hint = "Age suits a table whose intervals differ in width."
            fields.choice(study, "Measured in", at("linked", "lives", "lag_in"), ways, "row", help=hint)
        own, other = lives.compared_names(study)
        answer, worked_out = Answer(study, at("linked", "lives", "at_lag")), partial(lives.correlation_at_lag, study)
        ask_likeness(answer, (f"the hazard at ages {own}", other), prior.tertiles, CHANCE, stored.link, worked_out)


def _results(study: Study) -> None:
    stored = study.linked.lives
    table, headline = lives.table_of(stored), st.container()
    view, age = settings(study, "lives").columns(2)
    try:
        with spinner_if(len(stored.intervals) > QUICK_LINKED, "Updating every interval"):
            found = lives.analysis(study)
    except InputError as error:
        _STEPS.explain(error, "results")
        _table_alone(study)
        tables.show(lives.reliability_rows(table, None), "reliability")
        return
    with view:
        views = {"curve": "Reliability", "hazards": "Hazards"}
        shown = fields.pick("Show", "result", views, "row")
    with age:
        ages = {str(row): significant(end, 6) for row, end in enumerate(table.ends)}
        label = f"Read the curve at{in_unit(stored.time_unit)}"
        row = fields.pick(label, "age", ages, first=str(lives.halfway_row(found.reliability.estimate)))
    with headline:
        text.lead(lives.lead(stored, found, int(row)))
    if shown == "curve":
        chart = result_charts.reliability(table, found, lives.age_title(stored))
        charts.show(chart, "reliability", "The reliability curve with its band, beside the actuarial estimate")
        text.aside(_TERMS)
        tables.show(lives.reliability_rows(table, found), "reliability")
    else:
        charts.show(result_charts.hazards(found, lives.age_title(stored)), "hazards", "The hazard of each interval")
        text.aside(
            f"A hazard is the chance that an item which enters an interval fails in it. {_TERMS} “Beta a” and "
            "“Beta b” give the adjusted hazard's distribution, for use in another tool."
        )
        tables.show(lives.hazard_rows(found), "hazards")
    text.aside(lives.table_sentence(table) + f" Source: {stored.source}" * bool(stored.source))
