"""Bringing EXCALIBUR's files in, and taking them away."""

from functools import lru_cache, partial
from pathlib import PurePath

import streamlit as st

from engine import InputError
from engine.elicit.panel import Panel
from engine.files.excalibur import read_excalibur, write_excalibur
from engine.study import paths
from engine.study.model import Study
from engine.study.workshop import panel_seeds

from .. import fields, session, tables, text

_written = lru_cache(maxsize=4)(write_excalibur)


def upload(study: Study | None) -> None:
    text.aside("EXCALIBUR is another program for Cooke's model. It keeps a panel of experts in two files.")
    left, right = st.columns(2)
    left.file_uploader("The experts' answers (.dtt)", key="excalibur/dtt")
    right.file_uploader("The true values (.rls)", key="excalibur/rls")
    stored = study.panel.imported if study else None
    with st.container(horizontal=True):
        label = "Import, in place of the present files" if stored else "Import the files"
        fields.action(label, "import excalibur", _import, "The panel is imported.", type="primary")
        if stored:
            removal = partial(paths.put, path=("panel", "imported"), value=None)
            fields.save_button("Remove the imported panel", "remove excalibur", removal, type="tertiary")


def downloads(panel: Panel, name: str) -> None:
    try:
        files = _written(panel)
    except InputError as error:
        text.problem(error)
        return
    text.prose(
        "EXCALIBUR and Anduryl, two other programs for Cooke's model, take these files together. The .dtt file holds "
        "the answers, and the .rls file the true values."
    )
    with st.container(horizontal=True):
        tables.download("Download the .dtt file", files.dtt, name, "dtt")
        tables.download("Download the .rls file", files.rls, name, "rls")
    tables.show([{"Changed to suit the format": note} for note in files.notes])


def _import() -> None:
    answers, truths = st.session_state["excalibur/dtt"], st.session_state["excalibur/rls"]
    if answers is None or truths is None:
        raise InputError("Choose both files first: the .dtt with the answers, and the .rls with the true values.")
    name = PurePath(answers.name).stem.strip()[:150] or "EXCALIBUR panel"
    stored = panel_seeds.as_stored(read_excalibur(answers.getvalue(), truths.getvalue()), name)
    keep = partial(paths.put, path=("panel", "imported"), value=stored)
    if session.open_id() is None:
        session.start(keep(Study.checked(name=name)))
    else:
        session.write(keep)
