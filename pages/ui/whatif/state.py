"""The page's settings. They live in the tab and in its address, so the page needs no study and writes to none."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import InputError
from engine.study import paths
from engine.study.borrowing import whatif_address
from engine.study.borrowing.scenario import Scenario
from engine.study.borrowing.whatif_address import Display, Settings
from engine.study.borrowing.whatif_own import OwnScenario, own_scenario
from engine.study.borrowing.whatif_scenario import ILLUSTRATIVE
from engine.study.model import Study

from .. import session
from ..binding import Binding

# The shared fields hand a study to their bindings. These bindings pass it through untouched.
NO_STUDY = Study(name="What-if")


@dataclass
class Bench:
    """What one tab is trying out. `start` is the study's own scenario, or the illustrative one.

    `pin` is a pinned scenario that no study holds. `lack` says why the open study gives no scenario.
    """

    scenario: Scenario
    start: Scenario
    display: Display
    pin: Scenario | None
    study: Study | None = None
    own: OwnScenario | None = None
    lack: str = ""

    @property
    def at_start(self) -> bool:
        return self.scenario.same_figures(self.start)

    @property
    def shown_own(self) -> OwnScenario | None:
        return self.own if self.at_start else None

    @property
    def pinned(self) -> Scenario | None:
        return self.pin or (self.study.borrowing.pinned if self.study else None)

    def show(self, scenario: Scenario) -> None:
        self.scenario = scenario

    def keep_in_address(self) -> None:
        write_address(whatif_address.to_address(Settings(self.scenario, self.display, self.pinned)))

    def set_pinned(self, scenario: Scenario | None) -> None:
        # Dropping a pin that came with a link leaves the study's own alone.
        if self.study and (scenario or not self.pin):
            session.write(lambda study: paths.put(study, ("borrowing", "pinned"), scenario))
        self.pin = None if self.study else scenario

    def tie(self, key: str, get: Callable[[Scenario], Any], put: Callable[[Scenario, Any], Scenario]) -> Binding:
        """For a field that shows part of the scenario."""
        return _binding(key, lambda: get(self.scenario), lambda value: self.show(put(self.scenario, _given(value))))

    def amount(self, name: str) -> Binding:
        """For a field that shows one of the scenario's figures that may be left empty."""
        return _binding(
            name, lambda: getattr(self.scenario, name), lambda value: self.show(self.scenario.replace(**{name: value}))
        )

    def option(self, name: str, usual: Any = None) -> Binding:
        """For a field that shows one of the display's settings, or `usual` while that is not set."""

        def put(value: Any) -> None:
            self.display = self.display.replace(**{name: _given(value)})

        return _binding(name, lambda: usual if (value := getattr(self.display, name)) in (None, ()) else value, put)


def open_bench() -> Bench:
    """This tab's settings, from its address at first. Raises `InputError` if that cannot be read."""
    study, own, lack = session.study_if_readable(), None, ""
    try:
        own = own_scenario(study) if study else None
    except InputError as error:
        lack = str(error)
    start, slot = own.scenario if own else ILLUSTRATIVE, session.scoped("what-if")
    if slot not in st.session_state:
        linked = whatif_address.from_address(st.query_params.to_dict())
        pin = None if study and study.borrowing.pinned == linked.pinned else linked.pinned
        st.session_state[slot] = Bench(linked.scenario or start, start, linked.display, pin)
    bench: Bench = st.session_state[slot]
    # Someone who has not moved away from the study's figures goes on seeing them as they change.
    if bench.at_start:
        bench.scenario = start.replace(criterion=bench.scenario.criterion)
    bench.start, bench.study, bench.own, bench.lack = start, study, own, lack
    return bench


def write_address(parameters: dict[str, str]) -> None:
    """Replace this page's parameters in one step, which makes one entry in the browser's history."""
    present = st.query_params.to_dict()
    others = {name: value for name, value in present.items() if name not in whatif_address.parameter_names()}
    if present != others | parameters:
        st.query_params.from_dict(others | parameters)


def _binding(key: str, get: Callable[[], Any], put: Callable[[Any], None]) -> Binding:
    def change(study: Study, value: Any) -> Study:
        put(value)
        return study

    return Binding(f"what-if/{key}", lambda _: get(), change, lambda apply: apply(NO_STUDY))


def _given(value: Any) -> Any:
    if value is None:
        raise InputError("This needs a number. Type one such as 1200, 0.5 or 3e-6.")
    return value
