"""For each analysis page: how to open its example, and one input that redraws its chart."""

from dataclasses import dataclass
from typing import Literal

from .driving import Tab


@dataclass(frozen=True)
class Change:
    """To type is to enter `value` plus a `step` for each turn; to tick is to alternate between `label` and `value`."""

    kind: Literal["slide", "type", "tick"]
    label: str
    value: str = ""
    step: float = 1


@dataclass(frozen=True)
class Case:
    """`clicks` are made on the page once it is open, starting from the two-rate example."""

    page: str
    change: Change
    clicks: tuple[str, ...] = ()
    ticks: tuple[str, ...] = ()

    def open(self, tab: Tab) -> None:
        tab.visit().click("Open “Two related failure rates”").visit(self.page)
        for label in self.clicks:
            tab.click(label)
        for label in self.ticks:
            tab.tick(label)


CASES = (
    Case("tertiles", Change("type", "true one is higher", "20")),
    Case("dependence", Change("type", "what would you expect now", "20", 0.5)),
)
