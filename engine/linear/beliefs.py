"""What people said about a set of related quantities, before any of it is combined."""

import heapq
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from .. import checks
from ..distributions import Moments
from ..errors import InputError
from .labels import checked_names, position


@dataclass(frozen=True)
class Correlation:
    """A judgement about one pair. `source` says whose it is, or how it was asked, so that a clash can be traced."""

    first: str
    second: str
    value: float
    source: str = ""

    def __post_init__(self) -> None:
        if self.first == self.second:
            raise InputError(f"“{self.first}” is paired with itself. Choose two different quantities.")
        object.__setattr__(self, "value", checks.between(self.value, f"the correlation of {self.subject}", -1, 1))

    @property
    def pair(self) -> frozenset[str]:
        return frozenset((self.first, self.second))

    @property
    def subject(self) -> str:
        return f"“{self.first}” with “{self.second}”"


@dataclass(frozen=True)
class Link:
    """child = Σ slope·parent + residual, where the residual is uncorrelated with the parents.

    With a `residual`, the link settles the child's mean and variance. Without one, the child keeps its own.
    """

    child: str
    slopes: Mapping[str, float]
    residual: Moments | None = None

    def __post_init__(self) -> None:
        if not self.slopes:
            raise InputError(f"The link to “{self.child}” has no parent. Name a quantity that it depends on.")
        slopes = {
            parent: checks.finite(slope, f"the weight of “{parent}” in “{self.child}”")
            for parent, slope in self.slopes.items()
        }
        object.__setattr__(self, "slopes", slopes)


def weighted_sum(name: str, weights: Mapping[str, float], constant: float = 0) -> Link:
    """A quantity that is exactly Σ weight·part + constant, such as the failure rate of parts in series."""
    return Link(name, weights, Moments(constant, 0))


@dataclass(frozen=True)
class Beliefs:
    """A link's child need not be among `quantities` if the link has a residual."""

    quantities: Mapping[str, Moments]
    correlations: Sequence[Correlation] = ()
    links: Sequence[Link] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "quantities", dict(self.quantities))
        object.__setattr__(self, "correlations", tuple(self.correlations))
        object.__setattr__(self, "links", tuple(self.links))
        names = checked_names(self.names, len(self.names))
        if not names:
            raise InputError("A network needs at least one quantity with a mean and a standard deviation.")
        mentioned = {name for link in self.links for name in link.slopes}
        mentioned.update(name for judgement in self.correlations for name in judgement.pair)
        for name in sorted(mentioned.difference(names)):
            position(name, names)
        _check_one_value_each(self.correlations)
        _check_children(self.links, self.quantities)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.quantities, *(link.child for link in self.links)]))


def parents_first(links: Iterable[Link]) -> list[Link]:
    """The links, each after those that define its parents, in an order that does not depend on the order given.

    One with several parents comes as late as it can, when most is known of how those parents are related.
    """
    by_child = {link.child: link for link in links}
    sorter = TopologicalSorter({child: sorted(by_child.keys() & link.slopes) for child, link in by_child.items()})
    try:
        sorter.prepare()
    except CycleError as error:
        circle = " → ".join(f"“{name}”" for name in error.args[1])
        raise InputError(
            f"The links form a cycle: {circle}. A quantity cannot depend on itself, so remove one of these links "
            "or state it as a correlation."
        ) from None
    ready: list[tuple[bool, str]] = []
    order = []
    while sorter.is_active():
        for child in sorter.get_ready():
            heapq.heappush(ready, (len(by_child[child].slopes) > 1, child))
        order.append(by_child[heapq.heappop(ready)[1]])
        sorter.done(order[-1].child)
    return order


def _check_one_value_each(correlations: Iterable[Correlation]) -> None:
    values: dict[frozenset[str], float] = {}
    for judgement in correlations:
        earlier = values.setdefault(judgement.pair, judgement.value)
        if earlier != judgement.value:
            raise InputError(
                f"The correlation of {judgement.subject} is given as both {earlier:.10g} and {judgement.value:.10g}. "
                "Keep one, or agree on a value between them."
            )


def _check_children(links: Sequence[Link], quantities: Mapping[str, Moments]) -> None:
    children = set()
    for link in links:
        if link.child in children:
            raise InputError(f"“{link.child}” is defined by two links. Give it one link that names all its parents.")
        if link.residual is None and link.child not in quantities:
            raise InputError(
                f"Nothing says how uncertain “{link.child}” is. Give it a mean and a standard deviation, "
                "or say how uncertain it would be if its parents were known."
            )
        children.add(link.child)
    parents_first(links)
