"""Correlations that clash, beside the repair that is on offer."""

import streamlit as st

from engine.linear.coherence import Review
from engine.study.linked import network_readings
from engine.study.store import Change

from .. import charts, fields, tables, text
from .network_charts import MOST_DRAWN, heat_map, heat_map_key

STALE = "A repair was accepted before, but the answers have changed since, so it is no longer used."


def show_review(review: Review, accept: Change | None, withdraw: Change) -> None:
    """With no `accept`, the repair is already in force."""
    if accept is None:
        text.good("You accepted the nearest coherent matrix, and it is in use. Your stated answers are kept.")
    else:
        for clash in review.clashes:
            text.problem(clash.message)
    if len(review.names) <= MOST_DRAWN:
        matrices = {"As stated": review.stated, "Nearest coherent": review.nearest}
        for area, (title, matrix) in zip(st.columns(2), matrices.items(), strict=True):
            with area:
                st.subheader(title, anchor=False)
                never_asked = review.stated != review.stated if matrix is review.nearest else None
                charts.show(heat_map(review.names, matrix, never_asked), f"review/{title}", f"{title}: correlations")
        gaps = bool((review.stated != review.stated).any())
        text.aside(
            f"Correlations are coherent if they can all hold at once. {heat_map_key(len(review.names), gaps)}"
            + " A blank pair was never asked about." * gaps
        )
    tables.show(network_readings.change_rows(review), "changes to the correlations")
    if accept is None:
        fields.save_button("Withdraw the repair", "withdraw repair", withdraw)
    else:
        fields.save_button("Accept the nearest coherent matrix", "accept repair", accept, "Accepted", type="primary")
