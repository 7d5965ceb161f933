"""What leaves Tertile: the priors as JSON or as code, the report, and the whole study."""

import streamlit as st

from engine.study.document import study_to_json
from engine.study.export.formats import export_text
from pages.ui import frame, tables

frame.heading("export", "Take the priors to another tool, or keep a record of how they were reached.")
study = frame.require_study()
priors = export_text(study, "json")
tables.download("Download the priors", priors, f"{study.name} priors", "json", type="primary")
tables.download("Download the whole study", lambda: study_to_json(study), study.name, "json")
st.code(priors, "json", height=400)
