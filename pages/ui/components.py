"""The parts of a page that are drawn by a script of Tertile's own, in `assets/`."""

import hashlib
from functools import lru_cache
from typing import Any

import streamlit as st

from engine.study.assets import ASSETS


def key_for(name: str, key: str) -> str:
    """A component's key may not hold two underscores in a row, and an id may."""
    return f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:20]}"


def show(name: str, key: str, data: dict[str, Any], isolate_styles: bool = True, **callbacks: Any) -> None:
    """Draw `assets/<name>.js`, with the style sheet and the markup of the same name if there are any."""
    sources = {ending: _source(f"{name}.{ending}") for ending in ("js", "css", "html")}
    component = st.components.v2.component(name, isolate_styles=isolate_styles, **sources)
    component(key=key_for(name, key), data=data, **callbacks)


def dress_page() -> None:
    """The style sheet and the script that every page has. They share one element, which the styles hide."""
    st.html(
        f"<style>{_source('pages.css')}</style><script>{_source('history.js')}</script>", unsafe_allow_javascript=True
    )


@lru_cache(maxsize=32)
def _source(file: str) -> str | None:
    path = ASSETS / file
    return path.read_text(encoding="utf-8") if path.exists() else None
