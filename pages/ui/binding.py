"""The tie between a widget and one place in the open study.

A widget is loaded from the store before it is drawn, and saved in its callback. What cannot be saved, because it
is not a number, the disk is full or another tab got there first, stays in the widget with the reason beneath it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from engine import InputError
from engine.study import paths
from engine.study.database import StoreError
from engine.study.model import Study
from engine.study.store import Change
from engine.typed import AmbiguousNumberError, as_typed

from . import session, text

Writer = Callable[[Change], Study]
Convert = Callable[[Any], Any]


@dataclass(frozen=True)
class Binding:
    """`write` is what commits a change; a workshop passes one that first checks who is asking."""

    key: str
    get: Callable[[Study], Any]
    put: Callable[[Study, Any], Study]
    write: Writer = session.write

    def converted(self, to_shown: Convert, to_stored: Convert) -> "Binding":
        """The same place, shown in another unit. None, an empty field, passes through."""

        def get(study: Study) -> Any:
            return None if (value := self.get(study)) is None else to_shown(value)

        def put(study: Study, value: Any) -> Study:
            return self.put(study, None if value is None else to_stored(value))

        return replace(self, get=get, put=put)


def at(*path: paths.Step) -> Binding:
    """The place at `path` in the study, such as at("quantities", quantity.id, "name")."""
    return Binding(
        "/".join(map(str, path)),
        lambda study: paths.get(study, path),
        lambda study, value: paths.put(study, path, value),
    )


class ConflictError(InputError):
    def __init__(self, theirs: str) -> None:
        super().__init__(f"Not saved: while you were changing this, another tab or person set it to {theirs}.")


@dataclass(frozen=True)
class _Unsaved:
    entry: Any
    error: InputError


@dataclass(frozen=True)
class Wire:
    """One widget's use of a binding. `show` turns a stored value into the widget's, and `parse` turns it back."""

    binding: Binding
    show: Convert = lambda value: value
    parse: Convert = lambda entry: entry
    say: Callable[[Any], str] = str
    recover: bool = False

    @property
    def key(self) -> str:
        return session.scoped(self.binding.key)

    def load(self, study: Study) -> Any:
        """Call before drawing the widget with `key=wire.key, on_change=wire.save`. Returns the stored value."""
        state, value = st.session_state, self.binding.get(study)
        if self.recover and self.key in state and state[self.key] != state.get(self._slot("handled"), state[self.key]):
            # On a busy server, a second tap can stop a run before its callback, and Streamlit does not call it again.
            self.save()
            st.rerun()
        unsaved = state.get(self._slot("unsaved"))
        if unsaved is None:
            state[self._slot("seen")] = value
        entry = self.show(value) if unsaved is None else unsaved.entry
        if self.key not in state or state[self.key] != entry:
            state.pop(self._slot("handled"), None)
            state[self.key] = entry
        state[self._slot("handled")] = entry
        return value

    def save(self, entry: Any = ..., overrule: bool = False) -> None:
        state = st.session_state
        entry = state[self.key] if entry is ... else entry
        # Read now: a second tap stops this run at its next use of the state, which must not be before the commit.
        seen = state.get(self._slot("seen"))

        def change(study: Study) -> Study:
            stored = self.binding.get(study)
            if not overrule and stored not in (seen, value):
                raise ConflictError("nothing" if stored in (None, "") else f"“{self.say(stored)[:200]}”")
            return self.binding.put(study, value)

        try:
            value = self.parse(entry)
            state[self._slot("seen")] = self.binding.get(self.binding.write(change))
            self._discard()
        except InputError as error:
            state[self._slot("unsaved")] = _Unsaved(entry, error)
        state[self._slot("handled")] = state.get(self.key)

    def explain(self) -> None:
        """Call after drawing the widget: says why its entry is not saved, if so, and offers the ways out."""
        unsaved = st.session_state.get(self._slot("unsaved"))
        if unsaved is None:
            return
        error, entry = unsaved.error, unsaved.entry
        ways: dict[str, Callable[[], None]] = {}
        if isinstance(error, AmbiguousNumberError):
            ways = {f"I mean {as_typed(one)}": partial(self.save, as_typed(one)) for one in error.readings}
        elif isinstance(error, ConflictError):
            ways = {"Keep mine": partial(self.save, entry, True), "Take theirs": self._discard}
        elif isinstance(error, StoreError):
            ways = {"Try again": partial(self.save, entry)}
        if isinstance(error, AmbiguousNumberError | ConflictError):
            text.warn(error)
        else:
            text.problem(f"Not saved. {error}")
            ways["Discard this entry"] = self._discard
        with st.container(horizontal=True):
            for label, way in ways.items():
                st.button(label, key=self._slot(label), on_click=way)

    def _discard(self) -> None:
        st.session_state.pop(self._slot("unsaved"), None)

    def _slot(self, name: str) -> str:
        return f"{self.key}#{name}"
