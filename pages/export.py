"""What leaves Tertile: the priors as JSON or as code, the report, and the whole study."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.study.document import is_packed
from engine.study.export import standing, summary
from engine.study.export.formats import TOOLS, export_code, export_text, study_file
from engine.study.export.report import report_html
from engine.study.workshop.sealing import sealed
from pages.ui import fields, frame, session, tables, text

LONGEST_PREVIEW = 40_000
VIEWS = {"tables": "Tables", "json": "JSON"} | {name: tool.title for name, tool in TOOLS.items()}


def preview(content: str, language: str) -> None:
    if len(content) > LONGEST_PREVIEW:
        text.aside("Only the start is shown here. The download holds all of it.")
    st.code(content[:LONGEST_PREVIEW], language, height=560 if content.count("\n") > 24 else "content")


frame.heading("export", "Take the priors to another tool, or keep a record of how they were reached.")
study = frame.require_study()
quantities, pairs = standing.quantity_standings(study), standing.pair_standings(study)
text.lead(summary.lead(quantities, pairs))
if not any(found.belief for found in quantities):
    with st.container(horizontal=True):
        for page in ("quantities", "tertiles", "percentiles"):
            frame.link(page)
for page, remark in summary.stale_remarks(study).items():
    text.warn(remark)
    frame.link(page, "Confirm or change it")

letters = False
if len(study.experts) > 1 or study.panel.imported:
    naming = {"names": "By name", "letters": "As letters"}
    usual = "letters" if study.room.letters else "names"
    letters = fields.pick("Show the experts", "experts", naming, "row", first=usual) == "letters"
    if letters:
        text.aside("Full names in reasons become letters too. Read the report for first names and other clues.")

whole = session.study_with_sealed()
if sealed(whole):
    text.note("Some answers are not yet revealed. Only the whole study holds them.")

# A download is made from the study as it is at the click, since answers can arrive while this page stands open.
stored = partial(session.store().load, session.open_id() or "")
priors, report, everything = st.columns(3, border=True)
with priors:
    name = f"{study.name} priors"
    tables.download("Download the priors", lambda: export_text(stored(), "json", letters), name, "json", type="primary")
    text.aside("JSON for a modeller: each prior and correlation, with the judgements behind it.")
with report:
    tables.download("Download the report", lambda: report_html(stored(), letters), f"{study.name} report", "html")
    text.aside("One HTML file to read, send or print: what was said, why, and what follows from it.")
with everything:
    ending = "json.gz" if is_packed(study_file(whole)) else "json"
    tables.download("Download the whole study", lambda: study_file(stored()), study.name, ending)
    text.aside("JSON that the Home page imports again without loss. It always holds the experts' names.")

view = fields.pick("See the priors as", "view", VIEWS, "row")
if view == "tables":
    tables.show(summary.prior_rows(quantities), "priors", digits=4)
    tables.show(summary.correlation_rows(pairs), "correlations")
    for found in quantities:
        if found.remarks and not found.implied:
            text.warn(" ".join(found.remarks))
    for pair in pairs:
        if pair.remarks:
            text.warn(f"{pair.subject}: {' '.join(pair.remarks)}")
elif view == "json":
    with st.spinner("Gathering the results"):
        preview(export_text(study, "json", letters), "json")
else:
    tool = TOOLS[view]
    try:
        code = export_code(study, view, letters)
    except InputError as error:
        text.note(error)
    else:
        for remark in code.remarks:
            text.warn(remark)
        with st.container(horizontal=True, vertical_alignment="center"):
            tables.download(f"Download the {tool.title} code", code.text, "priors", tool.ending)
            text.aside(tool.use)
        preview(code.text, tool.language)
