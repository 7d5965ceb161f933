"""Getting rows into the study: a grid that saves itself, and a table from a file or the clipboard."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from engine import InputError
from engine.files.mappings import Shape
from engine.files.table import Table
from engine.records import Record
from engine.study.linked.importing import Columns, Imported
from engine.study.model import Study
from engine.study.plant import datasets

from .. import fields, session, stepping, text
from ..binding import Binding, Wire
from ..plant import upload

Cells = list[dict[str, Any]]


def way_in(study: Study, name: str, shape: Shape, has_rows: bool) -> tuple[bool, Table | None]:
    """Whether the user is typing the rows; if not, the table that they have brought, once there is one."""
    kept = {dataset.id: dataset for dataset in datasets.datasets_of(study, (shape,))}
    ways = {"file": "Upload or paste a table", "grid": "Type or edit the rows"}
    ways |= {"kept": "Take one from Data files"} if kept else {}
    first = "grid" if has_rows else "kept" if kept else "file"
    way = fields.pick("Way in", f"{name}-way", ways, "row", first, label_visibility="collapsed")
    if way != "kept":
        return way == "grid", upload.read(name) if way == "file" else None
    chosen = kept[fields.pick("Dataset", f"{name}-dataset", {one.id: one.name for one in kept.values()}, width=420)]
    table = datasets.table_of(study, chosen)
    upload.describe(table)
    if chosen.mapping.filters:
        text.warn("All its rows are taken: the filters that you set on the Data files page do not apply here.")
    return False, table


def edited(start: Cells, edits: Mapping[str, Any], blank: Mapping[str, Any]) -> Cells:
    """The rows after a data editor's `edits`. An emptied cell gets its value in `blank`."""
    rows = [row | edits["edited_rows"].get(place, {}) for place, row in enumerate(start)]
    kept = [row for place, row in enumerate(rows) if place not in edits["deleted_rows"]] + edits["added_rows"]
    return [{field: empty if row.get(field) is None else row[field] for field, empty in blank.items()} for row in kept]


def grid(study: Study, binding: Binding, kind: type[Record], headings: Mapping[str, str]) -> None:
    """Rows of `kind`, saved at each change. Only the fields in `headings` are shown; the others keep their values."""
    state, blank = st.session_state, dict(kind())
    wire = Wire(
        binding,
        show=lambda rows: [dict(vars(row)) for row in rows],
        parse=lambda cells: tuple(kind.checked(**row) for row in cells),
        say=lambda rows: f"another table, of {len(rows):,} rows",
    )
    wire.load(study)
    # The editor reports all its edits since it began, and loses its place if it begins again. So it keeps its starting
    # rows for as long as its edits still lead from them to the rows to show.
    wanted, slot = state[wire.key], f"{wire.key}#start"
    version, start = state.get(slot, (0, None))
    layout = "/".join(headings.values())
    edits = state.get(f"{slot}/{version}/{layout}")
    if start is None or (edited(start, edits, blank) if edits else start) != wanted:
        version, start = state[slot] = version + 1, wanted
    key = f"{slot}/{version}/{layout}"
    words = {field for field, empty in blank.items() if empty == ""}
    st.data_editor(
        pd.DataFrame(start, columns=list(blank)).astype({field: str if field in words else float for field in blank}),
        key=key,
        on_change=lambda: wire.save(edited(start, state[key], blank)),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_order=list(headings),
        column_config={
            field: st.column_config.TextColumn(heading, max_chars=200)
            if field in words
            else st.column_config.NumberColumn(heading, format="%.10g")
            for field, heading in headings.items()
        },
    )
    with st.container():
        wire.explain()


def choose_columns(table: Table, labels: Mapping[str, str], guess: Callable[[Table], Columns]) -> Columns:
    try:
        guessed = guess(table)
    except InputError as error:
        text.warn(error)
        guessed = {}
    options: Sequence[str | None] = [None, *table.headings]
    areas, chosen = [area for _ in range(0, len(labels), 5) for area in st.columns(5)], {}
    for area, (field, label) in zip(areas, labels.items(), strict=False):
        chosen[field] = area.selectbox(
            label,
            range(len(options)),
            options.index(guessed.get(field)),
            lambda place: options[place] or "No column",
            session.scoped(f"columns/{label}/{hash(table.headings)}"),
        )
    return {field: options[place] for field, place in chosen.items()}


def offer_import(name: str, read: Callable[[], Imported], replaces: int) -> None:
    """The button that keeps a table which was read under `name`, in the place of `replaces` rows."""
    with st.container():
        try:
            imported = read()
        except InputError as error:
            text.warn(error)
            return
        for note in imported.notes:
            text.aside(note)
        if replaces:
            text.warn(f"This will take the place of the {replaces:,} rows in the study. Your judgements are kept.")

    def keep() -> None:
        session.write(imported.into)
        upload.clear(name)
        session.remember(f"{name}-way", "grid")
        stepping.go_to(name, "data")

    fields.action("Use this table", f"{name}/import", keep, "The table is in the study", type="primary")
