"""A page that is worked through in steps, shows one at a time, and can open its example."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import InputError
from engine.study.linked.likeness import UnfinishedError
from engine.study.model import Study

from .. import fields, frame, session, text


@dataclass(frozen=True)
class Steps:
    """`name` is the key of the step in the address. The steps are "data", "prior", "likeness" and "results"."""

    name: str
    titles: Mapping[str, str]

    def choose(self, has_data: bool, example: "Example") -> str:
        # In a container of its own, the offer can go without moving the grid that is being typed in.
        with st.container():
            if not has_data:
                example.offer()
        numbered = {step: f"{number}. {title}" for number, (step, title) in enumerate(self.titles.items(), 1)}
        return fields.pick(
            "Step", self.name, numbered, "row", "results" if has_data else "data", label_visibility="collapsed"
        )

    def onward(self, step: str) -> None:
        st.divider()
        self._button(f"Next: {self.titles[step].lower()}", step, type="primary", icon=":material/arrow_forward:")

    def explain(self, error: InputError, here: str) -> None:
        """Say what stands in the way. What is merely not given yet comes with a way to its step."""
        if not isinstance(error, UnfinishedError):
            text.problem(f"{error} Your entries are kept.")
            return
        text.note(error)
        if error.step != here:
            self._button(f"Go to “{self.titles[error.step]}”", error.step)

    def _button(self, label: str, step: str, **options: Any) -> None:
        fields.action(label, f"{self.name}/{label}", lambda: session.remember(self.name, step), **options)


@dataclass(frozen=True)
class Example:
    """`address` holds the choices of view that show the example's result."""

    label: str
    credit: str
    make: Callable[[], Study]
    address: Mapping[str, str]

    def offer(self) -> None:
        with st.container(horizontal=True, vertical_alignment="center"):
            fields.action(self.label, self.label, self._open, icon=":material/school:")
            text.aside(f"It opens as a new study. {self.credit}")

    def _open(self) -> None:
        session.open_study(session.store().add(self.make()))
        for name, value in self.address.items():
            session.remember(name, value)


def require_study(*examples: Example) -> Study:
    if session.open_id() is None:
        session.store()
        text.note("This page works on a study. Open an example, or create a study of your own.")
        for example in examples:
            example.offer()
        frame.link("home")
        st.stop()
    return frame.require_study()
