"""Cooke's classical model, on the study's seed questions or on a pair of EXCALIBUR files."""

import streamlit as st

from engine import InputError
from engine.study.model import Study
from engine.study.workshop import panel_scores, panel_seeds
from pages.ui import fields, frame, session, tables, text
from pages.ui.panel import example, files, scores, seeds

VIEWS = {
    "scores": "Scores",
    "expert": "Without one expert",
    "seed": "Without one seed",
    "items": "The pool's answers",
    "files": "Download",
}


def results(study: Study, imported: bool) -> None:
    stored = study.panel.imported if imported else None
    with st.spinner("Reading the experts' answers"):
        panel = panel_seeds.imported_panel(stored, study.room.letters) if stored else panel_seeds.whole_panel(study)
    name = stored.name if stored else study.name
    scoring = scores.settings(study, ("panel", "imported", "scoring") if stored else ("panel", "scoring"))
    view = fields.pick("Show", "show", VIEWS, "row")
    if view == "files":
        files.downloads(panel, name)
        return
    with st.spinner("Scoring the experts"):
        model = panel_seeds.scored(panel, scoring)
    if view == "scores":
        text.lead(panel_scores.lead(model, scoring))
        scores.adopt(study, imported)
        scores.experts(panel, model)
    elif view == "items":
        text.lead("These are the weighted pool's quantiles for every question, as EXCALIBUR works them out.")
        shown = seeds.true_values_wanted("beside the pool's answers")
        tables.show(panel_scores.item_rows(panel, model, shown), f"{name} pooled answers", digits=4)
    else:
        scores.left_out(panel, model, scoring, view)
    for remark in panel_scores.remarks(panel, model, scoring):
        text.note(remark)


frame.heading("expert_scores", "Weigh the experts by how they did on questions whose answers you know: Cooke's model.")
study = frame.require_study() if session.open_id() else None
kept = study.panel.imported if study else None
has_seeds = bool(study and study.panel.seeds)
sources = {"seeds": "The study's seed questions", "files": "EXCALIBUR files"}
imported = fields.pick("Score", "panel", sources, "row", first="files" if kept and not has_seeds else None) == "files"

if imported:
    with st.expander(text.plain(f"Imported: {kept.name}") if kept else "Import a panel", expanded=not kept):
        files.upload(study)
elif study is None:
    example.needs("Seed questions belong to a study. Create one, import EXCALIBUR files, or open the example.", "home")
else:
    # The label stays the same, so that the box does not close as seeds are added.
    box = st.expander("Seed questions and their true values", seeds.unfinished(study), key="seeds", on_change="rerun")
    if box.open:
        with box:
            seeds.edit(study)
    if not has_seeds:
        example.offer()

if study and (kept if imported else has_seeds):
    try:
        results(study, imported)
    except InputError as error:
        text.warn(error)
