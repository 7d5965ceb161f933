"""The open study's name and its main path, beside every page. `assets/sidebar.js` draws them."""

from urllib.parse import urlencode

import streamlit as st

from engine.study import progress

from . import access, catalogue, components, session


def show(current_address: str) -> None:
    study = session.study_if_readable()
    if study is None:
        return

    def link(name: str, state: progress.State | None = None) -> dict[str, object]:
        entry, address = catalogue.PAGES[name], catalogue.address(name)
        return {
            "title": entry.title + " (stale)" * (state == "stale"),
            "address": f"{access.hosting().route(address)}?{urlencode({'study': session.open_id()})}",
            "icon": catalogue.STATE_ICONS[state] if state else entry.icon,
            "state": state,
            "current": address == current_address,
        }

    links = [link("overview"), *(link(step.page, step.state) for step in progress.main_path(study))]
    with st.sidebar:
        components.show("sidebar", "main path", {"name": study.name, "links": links})
