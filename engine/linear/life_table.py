"""Failures and withdrawals grouped into intervals of age, and the actuarial estimate that they give on their own."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from ..formatting import significant
from .matrices import ROUNDING


@dataclass(frozen=True, eq=False)
class LifeTable:
    """The intervals that have an end. `entering` is the number still working, and watched, at each one's start.

    `outlasting` items were still working at the end of the last. They include all those of an open-ended interval,
    in which everything fails sooner or later and so there is no hazard to estimate.
    """

    starts: Floats
    ends: Floats
    entering: Floats
    failures: Floats
    withdrawn: Floats
    outlasting: int

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(_name(start, end) for start, end in zip(self.starts, self.ends, strict=True))

    @property
    def widths(self) -> Floats:
        return self.ends - self.starts

    @property
    def midpoints(self) -> Floats:
        return self.starts + self.widths / 2

    @property
    def times(self) -> Floats:
        """The ages at which reliability is given: the first start, then every end."""
        return np.append(self.starts[0], self.ends)

    @property
    def at_risk(self) -> Floats:
        """The actuarial assumption: an item that is withdrawn was at risk for half its last interval."""
        return self.entering - self.withdrawn / 2


@dataclass(frozen=True, eq=False)
class Actuarial:
    """Hazards by interval; reliability and Greenwood's standard error by `times`. NaN where nothing was at risk."""

    hazards: Floats
    reliability: Floats
    standard_error: Floats


def life_table(starts: Any, ends: Any, failures: Any, withdrawn: Any = None, items: int | None = None) -> LifeTable:
    """Check a life table. The intervals follow on from each other, and may differ in width.

    The last end may be None, NaN or infinite. `withdrawn` counts items that left each interval still working.
    `items` is the number at the start; by default, all those that failed or were withdrawn.
    """
    begin = checks.sequence(starts, "the intervals' starts")
    limits.within_limit(begin.size, limits.LINKED_QUANTITIES, "intervals")
    finish = _column(ends, "end", begin.size)
    if np.isnan(finish[-1]):
        finish[-1] = np.inf
    _check_intervals(begin, finish)
    names = [_name(start, end) for start, end in zip(begin, finish, strict=True)]
    failed = _counts(failures, "number of failures", names)
    left = np.zeros(begin.size) if withdrawn is None else _counts(withdrawn, "number withdrawn", names)

    gone = np.cumsum(failed + left)
    total = gone[-1] if items is None else checks.count(items, "the number of items at the start")
    entering = total - np.append(0, gone[:-1])
    for row in np.flatnonzero(gone > total)[:1]:
        raise InputError(
            f"The interval “{names[row]}” has {failed[row]:.0f} failed and {left[row]:.0f} withdrawn, but only "
            f"{entering[row]:.0f} entered it. Check its counts, or start with at least {gone[-1]:.0f} items."
        )
    closed = np.isfinite(finish)
    columns = (read_only(column[closed]) for column in (begin, finish, entering, failed, left))
    return LifeTable(*columns, outlasting=int(total - gone[closed][-1]))  # type: ignore[misc]


def actuarial(table: LifeTable) -> Actuarial:
    watched = table.at_risk > 0
    at_risk = np.where(watched, table.at_risk, np.nan)
    hazards = table.failures / at_risk
    reliability = np.cumprod(np.append(1, 1 - hazards))
    survivors = np.where(hazards < 1, at_risk - table.failures, np.nan)
    error = reliability * np.sqrt(np.cumsum(np.append(0, hazards / survivors)))
    # Once every item has failed, reliability stays at 0 although nothing is at risk.
    extinct = np.logical_or.accumulate(reliability == 0)
    reliability[extinct] = error[extinct] = 0
    return Actuarial(read_only(hazards), read_only(reliability), read_only(error))


def _name(start: float, end: float) -> str:
    return f"{significant(start, 10)} to {significant(end, 10)}" if end < np.inf else f"{significant(start, 10)} on"


def _column(values: Any, word: str, size: int) -> Floats:
    column = checks.array(values, f"each interval's {word}")
    if column.shape != (size,):
        raise InputError(f"Give a list with one {word} for each of the {size} intervals, not {column.size}.")
    return column


def _counts(values: Any, word: str, names: list[str]) -> Floats:
    column = _column(values, word, len(names))
    for value, name in zip(column, names, strict=True):
        checks.count(value, f"the {word} in the interval “{name}”")
    return column


def _check_intervals(starts: Floats, ends: Floats) -> None:
    checks.non_negative(starts[0], "the first interval's start")
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if not np.isfinite(end) and (row == 0 or row < starts.size - 1):
            raise InputError(
                f"The interval from {start:.10g} has no end. Give it one: only the last of several may be open-ended."
            )
        if end <= start:
            raise InputError(f"The interval from {start:.10g} ends at {end:.10g}. Give it an end after its start.")
        if row and abs(start - ends[row - 1]) > ROUNDING * abs(start):
            raise InputError(
                f"One interval ends at {ends[row - 1]:.10g} but the next starts at {start:.10g}. List the intervals "
                "in order with no overlap, and fill any gap with an interval of 0 failures."
            )
