"""Bring in a table, and say which column is which."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.files.mappings import SHAPE_NAMES, Shape
from engine.files.selection import BadCellsError
from engine.files.table import Table
from engine.files.templates import TEMPLATES
from engine.study import paths
from engine.study.model import Study
from engine.study.plant import datasets, expert_answers, keeping, log_results, logs
from engine.study.plant.model import Dataset, KeptTable
from pages.ui import fields, frame, session, tables, text
from pages.ui.binding import Binding, at
from pages.ui.plant import columns, filters, picker, upload

SHAPES: tuple[Shape, ...] = ("counts", "log", "experts")
LOOKS_LIKE = {
    "counts": "a table of counts",
    "log": "an event log",
    "experts": "experts' answers",
    "life table": "a life table",
}
MOST_PREVIEWED = 8
REMOVED = "removed datasets"


def keep(table: Table) -> None:
    if session.open_id():
        session.write(lambda latest: keeping.add_dataset(latest, table))
    else:
        session.start(keeping.add_dataset(Study.checked(name=keeping.name_of(table)), table))
    upload.clear("data")
    session.remember("files", "kept")


def remove(dataset: Dataset, kept: KeptTable) -> None:
    session.write(partial(keeping.remove_dataset, dataset_id=dataset.id))
    st.session_state.setdefault(session.scoped(REMOVED), []).append((dataset, kept))


def restore() -> None:
    removed = st.session_state[session.scoped(REMOVED)]
    session.write(lambda latest: keeping.restore_dataset(latest, *removed[-1]))
    removed.pop()
    session.remember("files", "kept")


def offer_undo() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if removed := st.session_state.get(session.scoped(REMOVED)):
            text.note(f"“{removed[-1][0].name}” was removed. You can undo that until you close or reload this tab.")
            fields.action("Undo", f"restore dataset/{len(removed)}", restore, "Restored", icon=":material/undo:")


def add_a_table(study: Study | None) -> None:
    table = upload.read("data")
    if table is not None:
        try:
            shape = keeping.proposal(table, None).mapping.shape
        except InputError as error:
            text.problem(error)
            return
        text.lead(f"This looks like {LOOKS_LIKE[shape]}. Keep it, and then check which column is which.")
        fields.action(f"Keep it in {'the' if study else 'a new'} study", "keep", partial(keep, table), type="primary")
    if upload.is_given("data"):
        return
    st.subheader("No file yet?", anchor=False)
    text.aside("Fill in a template, whose figures are illustrative.")
    with st.container(horizontal=True):
        for template in TEMPLATES:
            tables.download(template.title, template.text, template.file_name.removesuffix(".csv"), "csv")
    if not (study and study.plant.datasets):
        picker.example_button(type="primary")


def name_and_shape(study: Study, dataset: Dataset) -> None:
    path = ("plant", "datasets", dataset.id)
    name, shape, removal = st.columns([2, 2, 1.4], vertical_alignment="bottom")
    with name:
        fields.words(study, "Name", at(*path, "name"))
    with shape:
        stored = Binding(
            f"{dataset.id}/shape",
            lambda latest: paths.get(latest, (*path, "mapping", "shape")),
            lambda latest, wanted: keeping.reshape(latest, dataset.id, wanted),
        )
        fields.choice(study, "Shape", stored, {one: SHAPE_NAMES[one] for one in SHAPES}, "menu")
    with removal:
        meaning = "The table and its settings leave the study. Figures adopted from it stay."
        work = partial(remove, dataset, paths.get(study, ("tables", dataset.id)))
        fields.action("Remove this dataset", "remove dataset", work, icon=":material/delete:", help=meaning)


def outcome(study: Study, dataset: Dataset, table: Table) -> None:
    """What the table gives as its columns now stand."""
    mapping = dataset.mapping
    if mapping.shape == "life table":
        text.note("This looks like a life table, which has a page of its own. If it is not one, choose its shape.")
        frame.link("life_table")
        return
    if mapping.shape == "experts":
        planned = expert_answers.plan(study, dataset)
        text.lead(planned.summary)
        tables.show(planned.preview)
        notes, left_out = planned.sheet.notes, planned.sheet.left_out
        if planned.judgements:
            add = partial(expert_answers.add_answers, dataset=dataset)
            fields.save_button("Add these answers to the study", "add answers", add, "Added", type="primary")
    elif mapping.shape == "log":
        rows = logs.log_rows(table, mapping)
        text.lead(log_results.contents(rows.log))
        notes, left_out = rows.notes, rows.left_out
    else:
        data = datasets.data_of(study, dataset)
        text.lead(log_results.pool_contents(data))
        tables.show(log_results.count_rows(data, MOST_PREVIEWED))
        if len(data.pool) > MOST_PREVIEWED:
            text.aside(f"These are the {MOST_PREVIEWED} units with the most failures.")
        notes, left_out = data.notes, data.left_out
    for note in notes:
        text.aside(note)
    upload.left_out((*table.left_out, *left_out), f"rows left out of {dataset.name}")


def kept_table(study: Study, dataset: Dataset) -> None:
    table, mapping = datasets.table_of(study, dataset), dataset.mapping
    name_and_shape(study, dataset)
    st.header("Which column is which", anchor=False)
    with st.container():
        for doubt in keeping.doubts(table, mapping):
            text.warn(doubt)
    with st.container():
        columns.edit(study, dataset, table)
    with st.expander("Filter the rows", expanded=bool(mapping.filters)):
        filters.edit(study, dataset, table)
    with st.expander("The table as it was read", key="as read", on_change="rerun") as as_read:
        if as_read.open:
            text.aside(table.summary())
            upload.describe(table)
    st.header("What it gives", anchor=False)
    bad_cells = False
    with st.container():
        try:
            outcome(study, dataset, table)
        except InputError as error:
            bad_cells = isinstance(error, BadCellsError)
            text.problem(error)
    if bad_cells or mapping.skip_bad_rows:
        skipping = at("plant", "datasets", dataset.id, "mapping", "skip_bad_rows")
        fields.toggle(study, "Leave bad rows out, and list them", skipping)
    onward = {
        "counts": ("pool", "fit a prior to the pool"),
        "log": ("failure_log", "count the failures"),
        "experts": ("combine", "combine the experts"),
    }
    if mapping.shape in onward:
        frame.onward(*onward[mapping.shape])


frame.heading("data_files", "Bring in counts, a failure log or experts' answers, just as the file was saved.")
study = picker.open_study()
offer_undo()
views = {"kept": "The study's datasets", "add": "Add a table"}
if (
    study
    and study.plant.datasets
    and fields.pick("Show", "files", views, "row", label_visibility="collapsed") == "kept"
):
    dataset = picker.dataset(study, tuple(SHAPE_NAMES))
    assert dataset is not None
    kept_table(study, dataset)
else:
    add_a_table(study)
