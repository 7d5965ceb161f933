"""Saying which column is which, for each shape of table."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from engine import checks
from engine.files.headings import HOURS_IN
from engine.files.mappings import CountsMapping, ExpertsMapping, LevelColumn, LogMapping
from engine.files.table import Table
from engine.study import paths
from engine.study.model import Study
from engine.study.plant import keeping
from engine.study.plant.model import Dataset

from .. import fields, session, text
from ..binding import Binding, at
from . import filters, widgets
from .widgets import Path

_TIME_KINDS = {"date": "Dates", "cumulative": "Running totals", "gaps": "Gaps between events"}


def edit(study: Study, dataset: Dataset, table: Table) -> None:
    path, mapping = ("plant", "datasets", dataset.id, "mapping"), dataset.mapping
    if isinstance(mapping, CountsMapping):
        _counts(study, path, mapping, table)
    elif isinstance(mapping, LogMapping):
        _log(study, path, mapping, table)
    elif isinstance(mapping, ExpertsMapping):
        _experts(study, path, mapping, table)


def _optional(study: Study, path: Path, table: Table, roles: Sequence[tuple[str, str]]) -> None:
    for column, (label, field) in zip(st.columns(4), roles, strict=False):
        with column:
            widgets.one_of(study, label, at(*path, field), table.headings, "No such column")


def _counts(study: Study, path: Path, mapping: CountsMapping, table: Table) -> None:
    names, group, how_many = st.columns([2, 2, 1.4])
    with names:
        widgets.several(study, "Columns that name a unit", at(*path, "labels"), table.headings, placeholder="None")
    with group:
        help_text = "For a long table, with one row for each unit and period."
        widgets.one_of(study, "Column of periods", at(*path, "group"), table.headings, "None", help=help_text)
    with how_many:
        size = Binding(
            f"{at(*path).key}/size",
            lambda latest: len(paths.get(latest, (*path, "series"))),
            lambda latest, wanted: keeping.with_counts(latest, str(path[2]), wanted),
        )
        fields.choice(study, "Counts for each unit", size, {1: "One", 2: "Two"}, "row")
    text.aside(
        "An exposure is the running in which a count was seen, such as hours or km."
        + " The target is the rate that you want to know; it borrows from the related one." * (len(mapping.series) == 2)
    )
    roles = ("Target", "Related") if len(mapping.series) == 2 else ("Each unit's",)
    for place, (role, series) in enumerate(zip(roles, mapping.series, strict=True)):
        own = (*path, "series", place)
        count, exposure, *spare = st.columns(4)
        with count:
            widgets.one_of(study, f"{role} count", at(*own, "count"), table.headings)
        with exposure:
            widgets.one_of(study, f"{role} exposure", at(*own, "exposure"), table.headings, "The same for every row")
        if series.exposure is None:
            with spare.pop(0):
                check = partial(checks.positive, name="the exposure")
                fields.number(study, f"{role} exposure in every row", at(*own, "constant"), check)
        if mapping.group in table.headings:
            with spare[0]:
                widgets.one_of(
                    study, f"{role} period", at(*own, "group_value"), filters.values_in(table, mapping.group)
                )
    multiplier, unit, repeats, exchange = st.columns(4, vertical_alignment="bottom")
    with multiplier:
        factor = widgets.translated(at(*path, "multiplier"), lambda value: value, lambda value: value or 1.0)
        fields.number(study, "Multiply exposures by", factor, partial(checks.positive, name="the multiplier"))
    with unit:
        fields.words(study, "They are then in", at(*path, "exposure_unit"), placeholder="Such as hours", max_chars=60)
    if mapping.group is None:
        with repeats:
            fields.toggle(study, "Add up rows with one name", at(*path, "add_repeats"))
    if len(mapping.series) == 2:
        with exchange:
            exchanged = mapping.series[::-1]
            fields.save_button("Exchange target and related", "exchange", partial(_put, (*path, "series"), exchanged))


def _put(path: Path, value: object, study: Study) -> Study:
    return paths.put(study, path, value)


def _log(study: Study, path: Path, mapping: LogMapping, table: Table) -> None:
    time, kind, detail, _ = st.columns(4)
    with time:
        widgets.one_of(study, "When it happened", at(*path, "time"), table.headings)
    with kind:
        fields.choice(study, "That column holds", at(*path, "time_is"), _TIME_KINDS, "menu")
    with detail:
        if mapping.time_is == "date":
            widgets.one_of(study, "Time of day", at(*path, "time_of_day"), table.headings, "No separate column")
        else:
            unit = widgets.translated(at(*path, "time_unit"), str, lambda entry: entry or "hours")
            fields.words(study, "Counted in", unit, help="Such as hours, days, cycles or km.", max_chars=60)
    roles = [("Unit or machine", "unit"), ("Cause", "cause"), ("Downtime", "downtime"), ("Kind of event", "kind")]
    _optional(study, path, table, roles)
    starts, ends, downtime, _ = st.columns(4)
    if mapping.kind in table.headings:
        words = filters.values_in(table, mapping.kind)
        with starts:
            widgets.several(study, "Kinds that start a window", at(*path, "start_words"), words)
        with ends:
            widgets.several(study, "Kinds that end a window", at(*path, "end_words"), words)
    if mapping.downtime is not None:
        with downtime:
            widgets.one_of(study, "Downtime is in", at(*path, "downtime_unit"), list(HOURS_IN), "The log's own unit")


def _experts(study: Study, path: Path, mapping: ExpertsMapping, table: Table) -> None:
    _optional(
        study, path, table, [("Expert", "expert"), ("Quantity", "quantity"), ("Unit", "unit"), ("Reason", "reason")]
    )
    if not mapping.levels:
        _optional(study, path, table, [("Column of percentiles", "level"), ("Column of values", "value")])
    for first in range(0, len(mapping.levels), 4):
        for column, place in zip(st.columns(4), range(first, len(mapping.levels)), strict=False):
            own, level = (*path, "levels", place), mapping.levels[place]
            with column:
                fields.number(study, f"Percentile in “{level.column}” (%)", at(*own, "probability"), percent=True)
                widgets.remove_button("Leave this column out", own, level)
    taken = {mapping.expert, mapping.quantity, mapping.unit, mapping.reason, *(one.column for one in mapping.levels)}
    if not (free := [name for name in table.headings if name not in taken]):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        added = st.selectbox("Another column that holds one percentile", free, key=session.scoped("level"), width=320)
        fields.save_button(
            "Add the column",
            "add level",
            lambda latest: paths.append(latest, (*path, "levels"), LevelColumn.checked(column=added, probability=0.5)),
        )
