"""The results for related counts or trials: each unit, what is to come, and the check against the exact answer."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.files.safe_csv import to_csv
from engine.formatting import percent
from engine.study.linked import group_readings, groups
from engine.study.linked.group_readings import Result
from engine.study.linked.groups import Kind
from engine.study.linked.likeness import LINK_NAMES
from engine.study.model import Study

from .. import charts, fields, pickers, tables, text
from ..binding import Binding, at
from ..waiting import QUICK_LINKED, spinner_if
from . import result_charts

_UNITS_IN_A_CHART = 24
_MOST_IN_WORDS = 40


def settings(study: Study, part: str) -> DeltaGenerator:
    """The choice of version and of interval, for "counts", "trials" or "lives". Returns the room beside them."""
    links = ("log", "untransformed") if part == "counts" else ("cloglog", "logit")
    beside, version, level = st.columns([10, 5, 3] if part == "counts" else [9, 6, 3], gap="medium")
    with version:
        hint = (
            "The scale on which one count informs the others. The first is the usual choice. If the second gives "
            "much the same answer, the choice does not matter."
        )
        fields.choice(
            study, "Version", at("linked", part, "link"), {one: LINK_NAMES[one] for one in links}, "row", help=hint
        )
    with level:
        pickers.interval_level(study)
    return beside


def show(study: Study, kind: Kind) -> None:
    headline = st.container()
    beside = settings(study, kind)
    with spinner_if(len(groups.group_of(study, kind).units) > QUICK_LINKED, "Updating every unit"):
        found = group_readings.result(study, kind)
    with headline:
        text.lead(group_readings.lead(found))
        if found.warning:
            text.warn(found.warning)
    view = "units"
    if kind == "counts":
        views = {"units": "Each unit", "future": "Predicted total and next test"}
        if len(found.update.names) == 2:
            views["exact"] = "Beside the exact answer"
        with beside:
            view = fields.pick("Show", "result", views, "row")
    if view == "future":
        _future(study, found)
    elif view == "exact":
        _exact(found)
    else:
        _each_unit(found)
    if source := groups.group_of(study, kind).source:
        text.aside(f"Source: {source}")


def _each_unit(found: Result) -> None:
    names, first = found.update.names, 0
    if len(names) > _UNITS_IN_A_CHART:
        starts = range(0, len(names), _UNITS_IN_A_CHART)
        spans = {str(row): f"{names[row]} to {names[row : row + _UNITS_IN_A_CHART][-1]}" for row in starts}
        first = int(fields.pick("Units in the chart", "units-from", spans, width=420))
    chart = result_charts.unit_intervals(found, slice(first, first + _UNITS_IN_A_CHART))
    charts.show(chart, "units", "Each unit's interval before the data, with its own data, and with everyone's")
    if isinstance(found.other, str):
        text.aside(found.other)
    level = percent(found.intervals.level)
    text.aside(f"Means, with {level} intervals. “Own data” uses only the unit's own count; “Adjusted” also borrows.")
    # A long table is a grid, where plain numbers can be sorted.
    rows = group_readings.unit_rows if len(names) > _MOST_IN_WORDS else group_readings.compact_unit_rows
    tables.show(rows(found))
    tables.download(
        "Download as CSV", lambda: to_csv(group_readings.unit_rows(found)), "related units", "csv", type="tertiary"
    )


def _future(study: Study, found: Result) -> None:
    unit = groups.exposure_unit(study)
    named = "as in the table" if unit == "units" else unit
    total, test = st.columns(2, gap="large")
    with total:
        st.subheader("The predicted total", anchor=False)
        future = _ask_exposure(study, f"Future exposure of each unit ({named})", "future_exposure")
    with test:
        st.subheader("The best unit to test", anchor=False)
        planned = _ask_exposure(study, f"Exposure planned for the test ({named})", "planned_exposure")
        names, stored = found.update.names, at("linked", "counts", "target")
        shown = Binding(stored.key, lambda latest: name if (name := stored.get(latest)) in names else "", stored.put)
        targets = {"": "The total of all the rates"} | {name: name for name in names}
        target = fields.choice(study, "To learn most about", shown, targets, "menu")
    if future is not None:
        with total:
            text.lead(group_readings.total_sentence(found, future, unit))
            text.aside("The range allows for chance, for doubt about each rate, and for their being related.")
    if planned is not None:
        with test:
            sentence, rows = group_readings.to_test(found, planned, unit, target)
            text.lead(sentence)
            tables.show(rows, "units to test")


def _ask_exposure(study: Study, label: str, field: str) -> float | None:
    return fields.number(study, label, at("linked", "counts", field), placeholder="Type a number, then Enter")


def _exact(found: Result) -> None:
    if reason := group_readings.why_no_exact_answer(found):
        text.note(reason)
        return
    text.lead(group_readings.exact_sentence(found))
    looks = {"log": charts.OTHER, "untransformed": charts.POOLED}
    for row, (area, one) in enumerate(zip(st.columns(2), group_readings.exact_answers(found), strict=True)):
        curves = {"Exact": (one.exact, charts.POSTERIOR)}
        curves |= {LINK_NAMES[link]: (gamma, looks[link]) for link, gamma in one.approximations.items()}
        with area:
            chart = result_charts.densities(curves, one.name, found.unit)
            charts.show(chart, f"exact/{row}", "The exact posterior beside the kinematic ones")
    tables.show(group_readings.exact_rows(found), "kinematic and exact answers", digits=4)
    text.aside(
        "“Kinematic” is this page's quick update, which works for any number of units. “Low” and “High” are the ends "
        f"of the {percent(found.intervals.level)} interval, and sd is the standard deviation."
    )
