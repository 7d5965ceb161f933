"""Who is asking. Whether a key is needed follows from how the server was started, never from a visitor's address."""

import os
from functools import cache, lru_cache
from pathlib import Path
from typing import cast

import streamlit as st
from streamlit import config

from engine import InputError
from engine.study.database import data_folder
from engine.study.store import Store
from engine.study.workshop import keys
from engine.study.workshop.hosting import LOOPBACK, PUBLIC_URL_VARIABLE, Hosting, checked_url, workshop_asked_for
from engine.study.workshop.keys import FACILITATOR, Holder

COOKIE = "tertile_key"
_ADMITTED = "admitted"


@cache
def hosting() -> Hosting:
    """Read once: Streamlit reloads its settings when their file changes, but goes on listening where it was."""
    public_url = os.environ.get(PUBLIC_URL_VARIABLE)
    # With no mode there is no server at all. Under another ASGI server, the address setting means nothing.
    hosts = {None: LOOPBACK, "asgi-server": None, "asgi-mounted": None}
    return Hosting(
        host=hosts.get(config._server_mode, config.get_option("server.address")),
        port=config.get_option("server.port"),
        workshop=workshop_asked_for(),
        public_url=checked_url(public_url) if public_url else None,
        base_path=cast(str, config.get_option("server.baseUrlPath")).strip("/"),
        tls=bool(config.get_option("server.sslCertFile")),
    )


def unchecked_store() -> Store:
    """For code that checks a key itself. Pages use `session.store`."""
    return _store_in(data_folder())


@lru_cache(maxsize=4)
def _store_in(folder: Path) -> Store:
    return Store(folder)


def offered_key() -> str | None:
    return st.context.cookies.get(COOKIE) if hosting().needs_key else None


def holder_of(key: str | None) -> Holder | None:
    """None is a visitor without a valid key. It is looked up each time, so a withdrawal works at once."""
    if not hosting().needs_key:
        return FACILITATOR
    return keys.holder_of(unchecked_store().database, key) if key else None


def require_facilitator(key: str | None) -> None:
    if holder_of(key) != FACILITATOR:
        raise InputError("The studies on this server open only with the facilitator's link.")


def admit() -> Holder | None:
    """Who is on this tab. If that is no longer who it was, the tab forgets all that it held."""
    holder = holder_of(offered_key())
    if st.session_state.setdefault(_ADMITTED, holder) != holder:
        st.session_state.clear()
        st.session_state[_ADMITTED] = holder
    return holder


def admitted() -> Holder | None:
    """Who was on this tab when its page was last drawn."""
    return st.session_state.get(_ADMITTED)
