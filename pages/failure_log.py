"""From a log of events to counts and exposures."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.files.mappings import LogMapping
from engine.rates.log_counts import LogCounts
from engine.study.plant import datasets, log_results, logs
from engine.study.plant.datasets import PlantData
from pages.ui import charts, fields, frame, text, waiting
from pages.ui.plant import adoption, filters, log_controls, picker, pictures, upload, widgets

VIEWS = {
    "counts": "Counts",
    "windows": "Windows (time watched)",
    "stops": "Stops and ties",
    "filters": "Filters",
    "use": "Use it in the study",
}


def counts(data: PlantData, log: LogCounts, related: bool) -> None:
    if len(data.labels) > 1:
        ranking = log_results.pareto(log, related)
        charts.show(pictures.pareto(ranking), "pareto", f"Failures by {log.by}, from the most to the fewest")
        if note := log_results.pareto_note(ranking, log.by):
            text.aside(note)
    widgets.long_table(partial(log_results.count_rows, data), len(data.labels), f"{data.name} counts")


def windows(data: PlantData, log: LogCounts) -> None:
    rows = partial(log_results.window_rows, log)
    widgets.long_table(rows, len(log.observation.windows), f"{data.name} windows")


frame.heading(
    "failure_log", "Turn a log of events into failures and running time, for a target and what it borrows from."
)
study, dataset = picker.require_dataset(("log",))
table, mapping = datasets.table_of(study, dataset), dataset.mapping
assert isinstance(mapping, LogMapping)
try:
    events = logs.log_rows(table, mapping).log
except InputError as error:
    text.problem(error)
    if mapping.filters:
        filters.edit(study, dataset, table)
    frame.needs("The log cannot be read as its columns and filters now stand.", "data_files")

log_controls.comparison(study, dataset, events)
data = None
with st.container():
    try:
        with waiting.on_rows("Counting, and testing for a trend", len(events)):
            data = datasets.data_of(study, dataset)
            warning = data.trend_warning
    except InputError as error:
        text.note(error)
    else:
        assert data.log is not None
        text.lead(log_results.headline(data, data.log))
        text.aside(log_results.basis(data.log.observation))
        if warning:
            text.warn(warning)
        picker.never_failed_warning(data, link=False)
with st.container():
    if mapping.cause or logs.grouping(dataset.log) == "unit":
        log_controls.never_failed(study, dataset)

showing, whose = st.columns([7, 3])
with showing:
    view = fields.pick("Show", "log", VIEWS, "row")
with whose:
    related = data is not None and view == "counts" and picker.column(data) == 1
with st.container():
    if view == "windows":
        log_controls.windows(study, dataset, events)
    elif view == "stops":
        log_controls.stops(study, dataset, events)
    elif view == "filters":
        filters.edit(study, dataset, table)
        log_controls.filtered_rows(study, dataset)
if data and data.log:
    if view == "counts":
        counts(data, data.log, related)
    elif view in ("windows", "stops"):
        windows(data, data.log)
    elif view == "use":
        if adoption.destination(study, data):
            with st.container(border=True):
                adoption.counts(data, together=True)
        adoption.in_use(study, data)
    if notes := log_results.other_notes(data, data.log):
        text.aside(" ".join(notes))
    upload.left_out((*table.left_out, *log_results.uncounted(data, data.log)), f"rows left out of {data.name}")
frame.onward("trend", "check that the rate is constant")
