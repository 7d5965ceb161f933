"""The study that is open in this tab. Every read and write of the store by a page goes through here.

Each one checks the facilitator's key, where one is needed, and leaves out the answers that are still sealed.
"""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from engine import InputError
from engine.study.database import StoreError
from engine.study.model import Study
from engine.study.store import Change, Store
from engine.study.workshop.sealing import around_sealed, without_sealed

from . import access

Result = TypeVar("Result")
_OPEN = "open_study"


def store() -> Store:
    access.require_facilitator(access.offered_key())
    return access.unchecked_store()


def while_admitted(work: Callable[[], Result]) -> Callable[[], Result]:
    """`work` for later, such as a download. It runs only if this tab's key still opens what it does now."""
    key, holder = access.offered_key(), access.admitted()

    def checked() -> Result:
        if access.holder_of(key) != holder:
            raise InputError("Your link is no longer valid.")
        return work()

    return checked


def restore_from_address() -> None:
    """Keep the open study in the address, which a page switch clears and a refresh starts from.

    A new tab with no study in its address gets the one that was changed last.
    """
    if _OPEN not in st.session_state:
        try:
            present = [listing.id for listing in store().listings()]
        except StoreError:
            # Each page that needs the store says why it cannot be used; the others still work.
            return
        st.session_state[_OPEN] = st.query_params.get("study") or next(iter(present), None)
    _keep_in_address("study", open_id())


def open_id() -> str | None:
    return st.session_state.get(_OPEN)


def open_study(study_id: str | None) -> None:
    st.session_state[_OPEN] = study_id


def start(study: Study) -> None:
    """Store a new study, and open it."""
    open_study(store().add(study))


def study() -> Study | None:
    """The open study as it is now stored, or None. Raises if it is gone or the store cannot be read."""
    return without_sealed(study_with_sealed()) if open_id() else None


def study_with_sealed() -> Study:
    """Only to tell who has answered in a workshop, and to save the whole study without loss."""
    return store().load(_required_id())


def study_if_readable() -> Study | None:
    """For pages that can do without a study."""
    try:
        return study()
    except InputError:
        return None


def write(change: Change) -> Study:
    """Apply `change` to the latest version of the open study. It is on the disk when this returns."""
    return without_sealed(write_with_sealed(lambda latest: around_sealed(latest, change)))


def write_with_sealed(change: Change) -> Study:
    return store().update(_required_id(), change)


def _required_id() -> str:
    if (study_id := open_id()) is None:
        raise InputError("No study is open. Open one on the Home page.")
    return study_id


def scoped(key: str) -> str:
    """A widget key of the open study's own, so that nothing typed for one study shows in another."""
    return f"{open_id()}/{key}"


def recall(name: str) -> str | None:
    """A choice of what to look at, such as the quantity. It outlives a page switch and a refresh."""
    return st.session_state.get(scoped(f"chosen/{name}")) or st.query_params.get(name)


def remember(name: str, value: str | None) -> None:
    st.session_state[scoped(f"chosen/{name}")] = value
    _keep_in_address(name, value)


def _keep_in_address(name: str, value: str | None) -> None:
    if value is None:
        st.query_params.pop(name, None)
    elif st.query_params.get(name) != value:
        st.query_params[name] = value
