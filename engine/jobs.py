"""How long a job would take, known before it starts, and how it reports its progress."""

from collections.abc import Callable
from dataclasses import dataclass

from .errors import InputError
from .formatting import significant

# Called with the share of the work done, from 0 to 1. Whatever it raises stops the job and reaches the caller.
Progress = Callable[[float], object]

LONGEST_SECONDS = 600


def unwatched(share: float) -> None:
    """The progress callback of a job that nobody is watching."""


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
