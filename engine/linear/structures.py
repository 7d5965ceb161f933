"""Correlation matrices from a few judgements, so that twelve rates need three questions rather than sixty-six."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import IncoherentError, InputError
from ..formatting import significant
from .labels import checked_names
from .matrices import ROUNDING, checked_correlation, coherent_root, square_root


def exchangeable(size: int, correlation: float) -> Floats:
    """`size` units, every pair of which is alike to the same degree."""
    size = _checked_size(size)
    correlation = checks.between(correlation, "the correlation", -1, 1)
    lowest = -1 / max(size - 1, 1)
    if 1 - correlation / lowest < -ROUNDING:
        raise IncoherentError(
            f"{size} units cannot all have a correlation of {correlation:.10g} with each other. "
            f"Give one from {significant(lowest)} to 1.",
            (lowest, 1.0),
        )
    matrix = np.full((size, size), correlation)
    np.fill_diagonal(matrix, 1)
    return read_only(matrix)


def crossed(
    first: Sequence[Hashable],
    second: Sequence[Hashable],
    same_first: float,
    same_second: float,
    neither: float,
    factors: tuple[str, str] = ("first factor", "second factor"),
) -> Floats:
    """Units classed two ways, such as by leg and by compressor. `first` and `second` give each unit's two levels.

    The three correlations are for pairs that share only the first factor, only the second, or neither.
    `factors` are the two factors' names, for messages.
    """
    _checked_size(len(first))
    if len(first) != len(second):
        raise InputError(
            f"{len(first)} units have a {factors[0]} but {len(second)} have a {factors[1]}. Give each unit both."
        )
    shares_first, shares_second = _same_level(first), _same_level(second)
    for row, column in np.argwhere(np.triu(shares_first & shares_second, 1))[:1]:
        raise InputError(
            f"Units {row + 1} and {column + 1} both have {factors[0]} “{first[row]}” and {factors[1]} "
            f"“{second[row]}”. Add their counts and exposures together, or give them different levels."
        )
    same_first = checks.between(same_first, f"the correlation for the same {factors[0]}", -1, 1)
    same_second = checks.between(same_second, f"the correlation for the same {factors[1]}", -1, 1)
    neither = checks.between(neither, "the correlation for units that share neither factor", -1, 1)
    matrix = np.where(shares_first, same_first, np.where(shares_second, same_second, neither))
    np.fill_diagonal(matrix, 1)
    if square_root(matrix) is None:
        allowed = _range_of_neither(len(set(first)), len(set(second)), same_first, same_second)
        remedy = (
            f"With the first two, the last can lie from {significant(allowed[0])} to {significant(allowed[1])}."
            if allowed
            else "Bring the first two nearer to 0."
        )
        raise IncoherentError(
            f"Correlations of {significant(same_first)} for the same {factors[0]}, {significant(same_second)} for the "
            f"same {factors[1]} and {significant(neither)} for neither cannot all hold. {remedy}",
            allowed,
        )
    return read_only(matrix)


def autoregressive(size: int, correlation: float, lag: float = 1, positions: ArrayLike | None = None) -> Floats:
    """Units in a row, in time or space, that are less alike the further apart they are.

    `correlation` holds between units `lag` apart. The units are one step apart unless `positions` places them.
    """
    size = _checked_size(size)
    correlation = checks.between(correlation, "the correlation", -1, 1)
    lag = checks.positive(lag, "the lag")
    places = np.arange(size) if positions is None else checks.sequence(positions, "the positions", size)
    distances = np.abs(places[:, None] - places)
    matrix = abs(correlation) ** (distances / lag)
    if correlation < 0:
        if positions is not None or lag % 2 != 1:
            raise IncoherentError(
                f"An autoregression can have a correlation of {correlation:.10g} only between evenly spaced units an "
                "odd number of steps apart. Give one from 0 to 1.",
                (0.0, 1.0),
            )
        matrix *= (-1.0) ** distances
    return read_only(matrix)


def full(matrix: ArrayLike, names: Iterable[str] | None = None) -> Floats:
    """A matrix given entry by entry, once it is known to be a possible one."""
    values = checks.array(matrix, "the correlations")
    labels = checked_names(names, _checked_size(len(np.atleast_1d(values))), "unit")
    values = checked_correlation(values, labels)
    coherent_root(values, labels)
    return read_only(values)


def _checked_size(size: int) -> int:
    checks.positive(size, "the number of linked quantities")
    return checks.count(size, "the number of linked quantities", limits.LINKED_QUANTITIES)


def _same_level(levels: Sequence[Hashable]) -> np.ndarray:
    codes = {level: code for code, level in enumerate(levels)}
    coded = np.array([codes[level] for level in levels])
    return coded[:, None] == coded


def _range_of_neither(rows: int, columns: int, same_row: float, same_column: float) -> tuple[float, float] | None:
    """Where the four eigenvalues of the complete table stay at or above 0. That suits any part of the table too."""
    low, high = -1.0, 1.0
    for down in (rows - 1, -1):
        for across in (columns - 1, -1):
            base, slope = 1 + across * same_row + down * same_column, down * across
            if slope > 0:
                low = max(low, -base / slope)
            elif slope < 0:
                high = min(high, -base / slope)
            elif base < 0:
                return None
    return (low, high) if low <= high else None
