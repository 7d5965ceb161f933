"""A cache for work on a scenario that reports its progress."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import Protocol, TypeVar

from ...jobs import Progress, unwatched
from .scenario import Scenario

Result_co = TypeVar("Result_co", covariant=True)


class Work(Protocol[Result_co]):
    def __call__(self, scenario: Scenario, progress: Progress = ...) -> Result_co: ...


@dataclass(frozen=True)
class _Request:
    """A key that does not depend on who is watching."""

    scenario: Scenario
    progress: Progress = field(compare=False)


def kept(work: Callable[[Scenario, Progress], Result_co]) -> Work[Result_co]:
    """`work`, with its latest results kept and its `progress` made optional."""
    answer = lru_cache(maxsize=128)(lambda request: work(request.scenario, request.progress))

    @wraps(work)
    def ask(scenario: Scenario, progress: Progress = unwatched) -> Result_co:
        return answer(_Request(scenario, progress))

    return ask
