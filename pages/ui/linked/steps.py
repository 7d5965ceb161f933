"""A page that is worked through in steps, shows one at a time, and can open its example."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import streamlit as st

from engine import InputError
from engine.study.linked.likeness import UnfinishedError
from engine.study.model import Study

from .. import fields, frame, session, stepping, text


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
        return stepping.choose(self.name, self.titles, "results" if has_data else "data")

    def onward(self, here: str) -> None:
        if here == "results":
            frame.onward("export", "export the study and its report")
        else:
            order = list(self.titles)
            step = order[order.index(here) + 1]
            stepping.onward(self.titles[step].lower(), self.name, step)

    def explain(self, error: InputError, here: str) -> None:
        """Say what stands in the way. What is merely not given yet comes with a way to its step."""
        if not isinstance(error, UnfinishedError):
            text.problem(f"{error} Your entries are kept.")
            return
        text.note(error)
        if error.step != here:
            stepping.button(f"Go to “{self.titles[error.step]}”", self.name, error.step)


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
        session.start(self.make())
        # The address still names what was being looked at in the study before.
        st.query_params.clear()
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
