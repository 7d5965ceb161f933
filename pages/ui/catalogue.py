"""Every page, in the order of the work. A page's name is its script's; its address is that with hyphens."""

from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import streamlit as st


@dataclass(frozen=True)
class Entry:
    group: str
    title: str
    icon: str


PAGES = {
    "home": Entry("Study", "Home and studies", "home"),
    "overview": Entry("Study", "Overview", "checklist"),
    "quantities": Entry("Study", "Quantities", "label"),
    "percentiles": Entry("Elicit", "Percentiles", "straighten"),
    "tertiles": Entry("Elicit", "Tertiles", "view_week"),
    "dependence": Entry("Elicit", "Dependence", "link"),
    "observables": Entry("Elicit", "Observables", "visibility"),
    "workshop": Entry("Elicit", "Workshop", "groups"),
    "combine": Entry("Elicit", "Combine experts", "merge"),
    "expert_scores": Entry("Elicit", "Score experts", "scoreboard"),
    "data_files": Entry("Data", "Data files", "upload_file"),
    "pool": Entry("Data", "Pool of units", "apps"),
    "failure_log": Entry("Data", "Failure log", "event_note"),
    "trend": Entry("Data", "Is the rate constant?", "trending_up"),
    "posterior": Entry("Analyse", "Posterior", "area_chart"),
    "what_if": Entry("Analyse", "What-if", "tune"),
    "validation": Entry("Analyse", "Did borrowing help?", "fact_check"),
    "spares": Entry("Analyse", "Spares", "inventory_2"),
    "network": Entry("Analyse", "Network of beliefs", "hub"),
    "related_counts": Entry("Analyse", "Related counts", "grid_on"),
    "life_table": Entry("Analyse", "Life table", "hourglass_bottom"),
    "export": Entry("Export", "Export", "download"),
}
STATE_ICONS = {"done": "check_circle", "stale": "history", "ready": "arrow_circle_right", "to do": "circle"}
_SCRIPTS = Path(__file__).parents[1]


def address(name: str) -> str:
    return "" if name == "home" else name.replace("_", "-")


def page(name: str) -> st.Page:
    # A copy, because Streamlit marks the page that a visitor may run.
    return copy(_page(name))


@lru_cache(maxsize=len(PAGES))
def _page(name: str) -> st.Page:
    entry = PAGES[name]
    return st.Page(
        _SCRIPTS / f"{name}.py",
        title=entry.title,
        icon=f":material/{entry.icon}:",
        url_path=address(name) or None,
        default=name == "home",
    )


def menu() -> dict[str, list[st.Page]]:
    groups: dict[str, list[st.Page]] = {}
    for name, entry in PAGES.items():
        groups.setdefault(entry.group, []).append(page(name))
    return groups
