"""Upload or paste a table: what was understood is shown, each guess can be corrected, and doubts are asked about."""

from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from engine import InputError
from engine.files.ambiguity import AmbiguityError
from engine.files.row_numbers import parse_rows
from engine.files.safe_csv import to_csv
from engine.files.stored_table import LeftOut
from engine.files.table import Table
from engine.files.tables import parse_table
from engine.files.workbooks import is_workbook, read_sheet
from engine.formatting import name_rows

from .. import session, tables, text

_MOST_LISTED = 40
_IN_A_FILE = "In a file"
_GUESS = "Work it out"
_MENUS: dict[str, tuple[str, dict[str, str]]] = {
    "separator": (
        "Columns are parted by",
        {",": "Commas", ";": "Semicolons", "\t": "Tabs", "|": "Bars", " ": "Spaces"},
    ),
    "decimal": ("Decimal mark", {".": "Point, as in 1.5", ",": "Comma, as in 1,5"}),
    "date_order": ("Dates", {"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"}),
    "long_rows": ("Rows with too many cells", {"drop": "Leave them out", "keep": "Keep them"}),
}
_TYPED = {
    "header_row": ("Row of headings", "0 for none"),
    "units_row": ("Row of units", "0 for none"),
    "encoding": ("Encoding", "Such as cp1252"),
    "text_columns": ("Columns to keep as text", "Headings, parted by ;"),
    "skip_rows": ("Rows to leave out", "Such as 7, 20-24"),
    "keep_rows": ("Rows to keep after all", "Such as 58"),
}


def read(key: str, label: str = "A CSV, TSV, xlsx, xls or ods file") -> Table | None:
    """The table that the user has given, or None while there is none or it cannot be read. Nothing is stored.

    `key` tells the uploaders of different pages apart. Call `clear(key)` once the table has been kept.
    """
    slot = _slot(key)
    way = st.radio("Where is the table?", [_IN_A_FILE, "I will paste it"], horizontal=True, key=f"{slot}/way")
    if way == _IN_A_FILE:
        upload = st.file_uploader(text.plain(label), key=f"{slot}/file")
        if upload is None:
            return None
        return _understood(f"{slot}/{upload.file_id}", slot, upload.getvalue(), upload.name)
    pasted = st.text_area("Paste the cells, with their headings", key=f"{slot}/pasted", height=160)
    return _understood(f"{slot}/{hash(pasted)}", slot, pasted, "") if pasted.strip() else None


def is_given(key: str) -> bool:
    """Whether the uploader holds anything, readable or not. Call it after `read`."""
    state, slot = st.session_state, _slot(key)
    return bool(state.get(f"{slot}/file" if state[f"{slot}/way"] == _IN_A_FILE else f"{slot}/pasted"))


def clear(key: str) -> None:
    """Empty the uploader. Call it from a callback."""
    st.session_state.pop(f"{_slot(key)}/read", None)
    st.session_state[f"upload/{key}"] = st.session_state.get(f"upload/{key}", 0) + 1


def describe(table: Table) -> None:
    """The first rows as they were read, and everything noticed on the way."""
    st.dataframe(table.preview(100), height=min(36 * len(table.rows) + 38, 250), placeholder="")
    for note in table.notes:
        text.aside(note)
    if table.bad_cells:
        more = f" There are {len(table.bad_cells):,} such cells." * (len(table.bad_cells) > 3)
        named = " ".join(map(str, table.bad_cells[:3]))
        text.warn(f"{named}{more} That matters only if you use the column.")


def left_out(entries: Iterable[LeftOut], name: str) -> None:
    """Every row that is not used, with the reason. The download has each row's number."""
    entries = tuple(entries)
    total = sum(len(entry.rows) for entry in entries)
    if not total:
        return
    with st.expander(f"{total:,} row{'s' * (total > 1)} left out"):
        tables.show(
            [
                {"Where": name_rows(entry.rows), "Why": entry.reason} | ({"Text": entry.text} if entry.text else {})
                for entry in entries[:_MOST_LISTED]
            ]
        )
        tables.download(
            "Download the whole list",
            lambda: to_csv([{"Row": row, "Why": entry.reason} for entry in entries for row in entry.rows]),
            name,
            "csv",
            type="tertiary",
        )


def _slot(key: str) -> str:
    return session.scoped(f"upload/{key}/{st.session_state.get(f'upload/{key}', 0)}")


def _understood(own: str, slot: str, source: bytes | str, name: str) -> Table | None:
    """`own` starts the keys of this one file's corrections, so that none carries over to the next file."""
    state = st.session_state
    try:
        inputs = own, _options(own)
    except InputError as error:
        found: Table | InputError = error
    else:
        if state.get(f"{slot}/read", (None,))[0] != inputs:
            with st.spinner("Reading the table"):
                state[f"{slot}/read"] = inputs, _parsed(source, name, inputs[1])
                if f"{own}/sheets" not in state:
                    state[f"{own}/sheets"] = _sheets(source, state[f"{slot}/read"][1])
        found = state[f"{slot}/read"][1]
    if len(sheets := state.get(f"{own}/sheets", ())) > 1:
        guessed = found.reading.sheet if isinstance(found, Table) else _GUESS
        st.selectbox("Sheet", sheets, None, key=f"{own}/sheet", placeholder=guessed, width=420)
    with st.container():
        if isinstance(found, AmbiguityError):
            _ask(own, found)
        elif isinstance(found, InputError):
            text.problem(found)
        else:
            text.good(found.summary())
            describe(found)
            left_out(found.left_out, f"rows left out of {name or 'the pasted table'}")
    _corrections(own)
    return found if isinstance(found, Table) else None


def _parsed(source: bytes | str, name: str, options: Mapping[str, Any]) -> Table | InputError:
    try:
        return parse_table(source, name, **options)
    except InputError as error:
        return error.with_traceback(None)


def _sheets(source: bytes | str, found: Table | InputError) -> tuple[str, ...]:
    """A workbook's sheets are on offer even when the first one cannot be read."""
    if isinstance(found, Table):
        return found.reading.sheets
    try:
        return read_sheet(source, None)[2] if isinstance(source, bytes) and is_workbook(source) else ()
    except InputError:
        return ()


def _ask(own: str, doubt: AmbiguityError) -> None:
    text.warn(doubt.question)
    with st.container(horizontal=True):
        for choice, meaning in doubt.choices.items():
            answer = {f"{own}/{doubt.argument}": choice}
            st.button(
                text.plain(meaning[:1].upper() + meaning[1:]),
                key=f"{own}/answer/{choice}",
                on_click=st.session_state.update,
                args=(answer,),
            )


def _options(own: str) -> dict[str, Any]:
    given = {name: st.session_state.get(f"{own}/{name}") for name in ("sheet", *_MENUS, *_TYPED)}
    options: dict[str, Any] = {
        name: value for name, value in given.items() if value and (name in _MENUS or value.strip())
    }
    for name in options.keys() & {"skip_rows", "keep_rows"}:
        options[name] = parse_rows(options[name])
    for name in options.keys() & {"header_row", "units_row"}:
        options[name] = parse_rows(options[name])[0]
    if "text_columns" in options:
        options["text_columns"] = [heading.strip() for heading in options["text_columns"].split(";") if heading.strip()]
    return options


def _corrections(own: str) -> None:
    with st.expander("Correct how it was read"):
        for column, (name, (label, names)) in zip(st.columns(len(_MENUS)), _MENUS.items(), strict=True):
            column.selectbox(label, list(names), None, names.__getitem__, f"{own}/{name}", placeholder=_GUESS)
        for column, (name, (label, hint)) in zip((*st.columns(3), *st.columns(3)), _TYPED.items(), strict=True):
            column.text_input(label, key=f"{own}/{name}", placeholder=hint, autocomplete="off")
