"""Long work: how long it would take, how it reports its progress, and keeping its results."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import Any, Protocol, TypeVar

from .errors import InputError
from .formatting import significant

# Called with the share of the work done, from 0 to 1. Whatever it raises stops the job and reaches the caller.
Progress = Callable[[float], object]

Question_contra = TypeVar("Question_contra", contravariant=True)
Result_co = TypeVar("Result_co", covariant=True)
LONGEST_SECONDS = 600


def unwatched(share: float) -> None:
    """The progress callback of a job that nobody is watching."""


class Work(Protocol[Question_contra, Result_co]):
    def __call__(self, question: Question_contra, /, progress: Progress = ...) -> Result_co: ...


@dataclass(frozen=True)
class _Request:
    """A key that does not depend on who is watching."""

    question: Any
    progress: Progress = field(compare=False)


def kept(most: int) -> Callable[[Callable[[Question_contra, Progress], Result_co]], Work[Question_contra, Result_co]]:
    """Keep the `most` latest results of work that reports its progress, and make its `progress` optional."""

    def keeping(work: Callable[[Question_contra, Progress], Result_co]) -> Work[Question_contra, Result_co]:
        answer = lru_cache(maxsize=most)(lambda request: work(request.question, request.progress))

        @wraps(work)
        def ask(question: Question_contra, /, progress: Progress = unwatched) -> Result_co:
            return answer(_Request(question, progress))

        return ask

    return keeping


def part_of(progress: Progress, index: int, parts: int) -> Progress:
    """The progress callback for one of several equal parts of a job."""
    return lambda share: progress((index + share) / parts)


@dataclass(frozen=True)
class JobSize:
    """`seconds` is a rough time on one ordinary core, from a count of operations; `remedy` says what shortens it."""

    seconds: float
    remedy: str

    @property
    def too_large(self) -> bool:
        return self.seconds > LONGEST_SECONDS

    @property
    def sentence(self) -> str:
        if self.too_large:
            length = "too long" if self.seconds == float("inf") else f"about {_duration(self.seconds)}"
            return f"This would take {length}, and Tertile's limit is {_duration(LONGEST_SECONDS)}. {self.remedy}"
        return f"This should take about {_duration(self.seconds)}." if self.seconds > 1.5 else "This takes a moment."

    def refuse_if_too_large(self) -> None:
        if self.too_large:
            raise InputError(self.sentence)


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{significant(seconds / length, 2)} {unit}"
    return f"{seconds:.0f} seconds"
