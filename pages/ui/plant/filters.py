"""Filtering a dataset's rows by any column."""

from functools import lru_cache

import streamlit as st

from engine import InputError
from engine.files.mappings import RowFilter
from engine.files.table import Table
from engine.study import paths
from engine.study.model import Study
from engine.study.plant.model import Dataset

from .. import fields, session, text
from ..binding import at
from . import widgets

_FEW_NUMBERS = 60


@lru_cache(maxsize=32)
def values_in(table: Table, column: str) -> tuple[str, ...]:
    return tuple(sorted(table.labels(column)[1], key=widgets.natural_order))


def edit(study: Study, dataset: Dataset, table: Table) -> None:
    path = ("plant", "datasets", dataset.id, "mapping", "filters")
    for place, rule in enumerate(dataset.mapping.filters):
        with st.container(border=True):
            try:
                _one(study, (*path, place), rule, table)
            except InputError as error:
                text.problem(error)
            widgets.remove_button("Remove this filter", (*path, place), rule)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        column = st.selectbox(
            "Filter by the column", table.headings, key=session.scoped(f"{dataset.id}/filter"), width=320
        )
        fields.save_button(
            "Add the filter", "add filter", lambda latest: paths.append(latest, path, RowFilter(column=column))
        )


def _one(study: Study, path: widgets.Path, rule: RowFilter, table: Table) -> None:
    kind, values = table.kind(rule.column), values_in(table, rule.column)
    by_range = kind != "text"
    by_value = not by_range or len(values) <= _FEW_NUMBERS or bool(rule.values)
    way, *rest = st.columns([2, *[2] * by_value, 1.5, 1.5] if by_range else [2, 5])
    with way:
        fields.choice(
            study, f"Rows by “{rule.column}”", at(*path, "exclude"), {False: "Keep", True: "Leave out"}, "row"
        )
    if by_value:
        with rest.pop(0):
            widgets.several(study, "Those that hold", at(*path, "values"), values, placeholder="Choose values")
    for column, (label, end) in zip(rest, (("From", "low"), ("Up to and including", "high")), strict=False):
        with column:
            widgets.moment(study, label, at(*path, end), kind == "date")
