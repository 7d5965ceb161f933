"""Checks on arguments. Each returns the value in its plain type, or raises an `InputError` that quotes it."""

import math
import reprlib
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import limits
from .errors import InputError
from .formatting import listed

Floats = NDArray[np.float64]


def number(value: Any, name: str) -> float:
    """A real number, which may be infinite."""
    if type(value) is float and not math.isnan(value):
        return value
    try:
        if isinstance(value, str | bytes | bool | complex) or (type(value) is not int and np.ndim(value) != 0):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        shown = "missing" if value is None else reprlib.repr(value)
        raise InputError(f"{_capital(name)} must be a number, but is {shown}.") from None
    if math.isnan(result):
        raise InputError(f"{_capital(name)} must be a number, but is missing (NaN).")
    return result


def finite(value: Any, name: str) -> float:
    result = number(value, name)
    if math.isinf(result):
        raise InputError(f"{_capital(name)} must be a finite number, but is {result}.")
    return result


def positive(value: Any, name: str) -> float:
    result = finite(value, name)
    if result <= 0:
        raise InputError(f"{_capital(name)} must be above 0, but is {result:.10g}.")
    return result


def non_negative(value: Any, name: str) -> float:
    result = finite(value, name)
    if result < 0:
        raise InputError(f"{_capital(name)} must be 0 or more, but is {result:.10g}.")
    return result


def between(value: Any, name: str, low: float, high: float) -> float:
    """A number from `low` to `high`, ends included."""
    result = finite(value, name)
    if not low <= result <= high:
        raise InputError(f"{_capital(name)} must lie from {low:g} to {high:g}, but is {result:.10g}.")
    return result


def count(value: Any, name: str, limit: int = limits.COUNT) -> int:
    result = non_negative(value, name)
    if result != int(result):
        raise InputError(f"{_capital(name)} must be a whole number, but is {result:.10g}.")
    if result > limit:
        raise InputError(f"{_capital(name)} is {result:,.0f}, and Tertile's limit is {limit:,}.")
    return int(result)


def one_of(value: Any, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        options = listed([repr(choice) for choice in choices], "or")
        raise InputError(f"{_capital(name)} must be {options}, but is {reprlib.repr(value)}.")
    return value


def array(values: Any, name: str) -> Floats:
    """A float array of any shape, always a copy. It may hold NaN."""
    try:
        found = np.asarray(values)
        if found.dtype.kind not in "iufO":
            raise TypeError
        return np.array(found, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{_capital(name)} must be numbers, but got {reprlib.repr(values)}.") from None


def sequence(values: Any, name: str, length: int | None = None) -> Floats:
    """A non-empty, one-dimensional array of finite numbers."""
    result = array(values, name)
    if result.ndim != 1 or result.size == 0 or length not in (None, result.size):
        wanted = "one or more" if length is None else length
        raise InputError(f"{_capital(name)} must be a list of {wanted} numbers, but got {reprlib.repr(values)}.")
    for index in np.flatnonzero(~np.isfinite(result))[:1]:
        finite(result[index], f"entry {index + 1} of {name}")
    return result


def observations(counts: Any, exposures: Any, length: int | None = None) -> tuple[Floats, Floats]:
    """Whole counts with their exposures. Zero exposure is allowed only with a count of zero."""
    failures = sequence(counts, "the counts", length)
    exposed = sequence(exposures, "the exposures", failures.size)
    faulty = (failures < 0) | (failures % 1 != 0) | (failures > limits.COUNT) | (exposed < 0)
    for index in np.flatnonzero(faulty | ((failures > 0) & (exposed == 0)))[:1]:
        count(failures[index], f"count {index + 1}")
        non_negative(exposed[index], f"exposure {index + 1}")
        raise InputError(
            f"Count {index + 1} is {failures[index]:.0f} but its exposure is 0. Failures need an exposure above 0."
        )
    return failures, exposed


def _capital(name: str) -> str:
    # A Greek letter changes its meaning with its case.
    return name[0].upper() + name[1:] if name[:1].isascii() and name else name
