"""A mean and a standard deviation from the 5th, 50th and 95th percentiles."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from .. import checks
from ..distributions import Moments
from ..errors import InputError

_NAMES = ("the 5th percentile", "the 50th percentile", "the 95th percentile")


def pearson_tukey(p05: float, p50: float, p95: float) -> Moments:
    """The moments that three percentiles imply, whatever the distribution's form.

    mean = 0.63·p50 + 0.185·(p05 + p95) and sd = (p95 − p05) / (3.29 − 0.1·(Δ/σ₀)²),
    where Δ = p95 + p05 − 2·p50 and σ₀ = (p95 − p05)/3.25.
    """
    low, median, high = rising((p05, p50, p95), _NAMES)
    width = checks.finite(high - low, "the distance from the 5th to the 95th percentile")
    skew = ((high - median) - (median - low)) / width * 3.25
    return Moments(0.63 * median + 0.185 * low + 0.185 * high, width / (3.29 - 0.1 * skew * skew))


def three_percentiles(percentiles: Any) -> list[float]:
    """The 5th, 50th and 95th percentiles, checked, from a list of them."""
    values = checks.array(percentiles, "the percentiles")
    if values.shape != (3,):
        raise InputError(f"Give a list of three percentiles, the 5th, 50th and 95th; got {values.size} values.")
    return rising(values.tolist(), _NAMES)


def rising(values: Sequence[Any], names: Sequence[str]) -> list[float]:
    """Finite numbers, each above the one before."""
    numbers = [checks.finite(value, name) for value, name in zip(values, names, strict=True)]
    for (low, low_name), (high, high_name) in pairwise(zip(numbers, names, strict=True)):
        if high <= low:
            relation = "equal to" if high == low else "below"
            raise InputError(
                f"{high_name.capitalize()} is {high:.10g}, which is {relation} {low_name}. "
                f"Give a value above {low:.10g}, or make {low_name} smaller."
            )
    return numbers
