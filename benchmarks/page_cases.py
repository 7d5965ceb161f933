"""For each analysis page: how to open its example, and one input that redraws its chart."""

from dataclasses import dataclass
from typing import Literal

from .driving import Tab


@dataclass(frozen=True)
class Change:
    """To type is to enter `value` plus a `step` for each turn, and to slide is to go that share of the way along.

    To tick is to alternate between `label` and `value`.
    """

    kind: Literal["slide", "type", "tick"]
    label: str
    value: str = ""
    step: float = 1


@dataclass(frozen=True)
class Case:
    """`steps` lead from the page as it first opens to its chart: each names a method of `Tab`, and its arguments."""

    page: str
    change: Change
    steps: tuple[tuple[str, ...], ...] = ()

    def open(self, tab: Tab) -> None:
        tab.visit().click("Open “Two related failure rates”")
        for method, *arguments in self.steps or [("visit", self.page)]:
            getattr(tab, method)(*arguments)
        tab.main.locator(".js-plotly-plot").first.wait_for()
        tab.settle()


def _own_example(page: str, button: str, *more: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    return ("visit", page), ("click", button), *more


def _on_the_log(page: str, *more: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    return _own_example("data-files", "synthetic log", ("visit", page), *more)


CASES = (
    Case("posterior", Change("slide", "Try another correlation", "0.02", 0.025)),
    Case("what-if", Change("slide", "The true correlation could be", "0.02", 0.03)),
    Case("tertiles", Change("type", "true one is higher", "20", 0.25)),
    Case(
        "dependence",
        Change("type", "what would you expect now", "20", 0.25),
        (("visit", "dependence"), ("tick", "How strongly")),
    ),
    Case(
        "combine",
        Change("type", "Weight of Expert A", "1"),
        _own_example("combine", "example panel", ("tick", "Typed")),
    ),
    Case("expert-scores", Change("tick", "Global", "Equal"), _own_example("expert-scores", "example panel")),
    Case("pool", Change("tick", "Machine A", "Machine B"), _on_the_log("pool")),
    Case("failure-log", Change("tick", "Machine A", "Machine B"), _on_the_log("failure-log")),
    Case("trend", Change("tick", "Cumulative failures", "TTT plot"), _on_the_log("trend")),
    Case(
        "validation",
        Change("tick", "Scores", "Error against"),
        _on_the_log("validation", ("click", "Compare the estimators")),
    ),
    Case(
        "spares",
        Change("type", "Running until", "5000", 4000),
        _on_the_log(
            "spares",
            ("type", "Running until", "5000"),
            ("type", "Cost of a spare", "100"),
            ("type", "Cost of a stop", "1000"),
        ),
    ),
    Case(
        "network",
        Change("type", "Observed “Test result”", "2500", 50),
        _own_example("", "Open “Revie's three", ("visit", "network")),
    ),
    Case("related-counts", Change("tick", "Log", "Untransformed"), _own_example("related-counts", "piston rings")),
    Case("life-table", Change("tick", "log-log", "Logit"), _own_example("life-table", "centrifuge cloths")),
    Case(
        "observables",
        Change("tick", "Each parameter", "Two together"),
        _own_example("observables", "plume", ("visit", "observables?step=results")),
    ),
)
