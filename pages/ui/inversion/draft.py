"""Fields that are saved together, because a parameter or a formula means nothing until it is whole."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from engine import InputError
from engine.inversion.formula import FUNCTIONS, FormulaError
from engine.records import Record
from engine.study.model import Study
from engine.typed import as_typed, parse_number

from .. import fields, session, text

FORMULA_HELP = (
    "Use + - * / and ** or ^; the comparisons < <= > >= == !=; and, or, not; pi and e; and the functions "
    f"{', '.join(FUNCTIONS)}. where(condition, a, b) is a if the condition holds, and otherwise b."
)
_NEW = "(new)"


class Draft:
    """An editor that adds one of `members`, or changes the one chosen in its menu.

    Each field returns a function that reads it, since a button's work runs before the fields are drawn again.
    """

    def __init__(self, what: str, place: str, members: Mapping[str, Record]) -> None:
        self._what, self._menu = what, f"{what}-{place}"
        self._saves = session.scoped(f"draft/{self._menu}/saves")
        names = {_NEW: f"Add a new {what}"} | {name: f"Change {name}" for name in members}
        with st.container():
            chosen = fields.pick(f"Which {what}", self._menu, names, label_visibility="collapsed") if members else _NEW
        self.old: Any = members.get(chosen)
        # A new key after each save, and for each stored version, is what empties or reloads the fields.
        self._key = session.scoped(f"draft/{self._menu}/{st.session_state.get(self._saves, 0)}/{hash(self.old)}")

    def words(self, label: str, stored: str, **options: Any) -> Callable[[], str]:
        key = f"{self._key}/{label}"
        if options.get("help"):
            options["help"] = text.plain(options["help"])
        st.text_input(text.plain(label), stored, key=key, autocomplete="off", **options)
        return lambda: st.session_state[key].strip()

    def number(self, label: str, stored: float | None, optional: bool = False, **options: Any) -> Callable[[], Any]:
        entry = self.words(label, as_typed(stored), **options)

        def read() -> float | None:
            if entry() == as_typed(stored) and (optional or stored is not None):
                return stored
            try:
                return None if optional and not entry() else parse_number(entry())
            except InputError as error:
                raise InputError(f"{label}: {error}") from None

        return read

    def choice(self, label: str, names: Mapping[str, str], stored: str | None) -> str:
        first = list(names).index(stored) if stored and stored in names else 0
        return st.selectbox(label, list(names), first, names.__getitem__, key=f"{self._key}/{label}")

    def toggle(self, label: str, stored: bool) -> bool:
        return st.toggle(label, stored, key=f"{self._key}/{label}")

    def buttons(self, read: Callable[[], Any], put: Callable[[Study, Any], Study]) -> None:
        """`read` makes the new member from the fields. `put` stores it in the place of the old; None removes that."""
        refusal = f"{self._saves}#refusal"

        def apply(make: Callable[[], Any]) -> None:
            try:
                new = make()
                session.write(lambda study: put(study, new))
            except InputError as error:
                st.session_state[refusal] = error
            else:
                st.session_state[self._saves] = st.session_state.get(self._saves, 0) + 1
                session.remember(self._menu, _NEW)

        with st.container(horizontal=True):
            label = f"{'Save' if self.old else 'Add'} the {self._what}"
            # Unlike the fields, the button keeps its key after a save, and with it the keyboard's focus.
            st.button(label, key=f"{self._saves}#save", on_click=apply, args=(read,), type="primary")
            if self.old:
                st.button(f"Remove the {self._what}", key=f"{self._key}#remove", on_click=lambda: apply(lambda: None))
        with st.container():
            if error := st.session_state.pop(refusal, None):
                explain(error)


def needed(entry: str, what: str) -> str:
    if not entry:
        raise InputError(f"Give {what}.")
    return entry


def explain(error: InputError) -> None:
    """A refusal. One of a formula also points at the place."""
    text.problem(error)
    if isinstance(error, FormulaError) and error.formula:
        st.code(error.pointer, language=None)
