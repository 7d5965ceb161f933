"""What every benchmark shares: a timed figure, and its target."""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

from engine.formatting import significant


@dataclass(frozen=True)
class Figure:
    """One measurement. `beside` names the peer or floor from the same run, with its own figure."""

    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    beside: str = ""

    @property
    def met(self) -> bool:
        return (self.at_most is None or self.value <= self.at_most) and (
            self.at_least is None or self.value >= self.at_least
        )

    def __str__(self) -> str:
        goals = (("≤", self.at_most), ("≥", self.at_least))
        goal = " ".join(f"{sign} {significant(limit)}" for sign, limit in goals if limit is not None)
        verdict = "" if not goal else "met" if self.met else "MISSED"
        return f"{self.name:<72} {significant(self.value):>8} {self.unit:<5} {goal:<10} {verdict:<6} {self.beside}"


def seconds(work: Callable[[], object], repeats: int = 5, warm: bool = True) -> float:
    """The median wall time of `work`, after one untimed call if `warm`."""
    if warm:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def growth(small: Callable[[], object], large: Callable[[], object], factor: int = 10, rounds: int = 3) -> float:
    """How many times longer `large` takes than `small`, which is `factor` times less work.

    `small` is timed `factor` times over, in turn with `large`, so that a busy spell is as likely to fall on either.
    """
    small()
    return statistics.median(
        factor * seconds(large, 1, False) / seconds(lambda: [small() for _ in range(factor)], 1, False)
        for _ in range(rounds)
    )


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most memory that Python and NumPy held at once for `work`."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
