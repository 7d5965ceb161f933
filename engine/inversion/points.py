"""The points that stand in for the parameters' joint background."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal

import numpy as np

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from .backgrounds import Background, Finite

DEFAULT_POINTS = 65_536
SOBOL_SEED = 0
_FEWEST_POINTS = 256
_FEW_PARAMETERS = 6
_BLOCK = 16_384
_MOST_LISTED = 2**20


@dataclass(frozen=True, eq=False)
class Points:
    """Weighted points. With `strides`, they are every combination of `values`, which is never written out in full.

    The kind is "exact" when every parameter is a finite set and every combination is listed.
    """

    kind: Literal["sobol", "grid", "exact", "sample"]
    values: Mapping[str, Floats]
    log_weights: Floats
    strides: Mapping[str, int] | None = None

    def __post_init__(self) -> None:
        for array in (*self.values.values(), self.log_weights):
            read_only(array)

    @property
    def size(self) -> int:
        return self.log_weights.size

    def column(self, name: str, rows: Any = slice(None)) -> Floats:
        """A parameter's value at some of the points: a slice of them, or an array of their indices."""
        values = self.values[name]
        if self.strides is None:
            return values[rows]
        indices = np.arange(*rows.indices(self.size), dtype=np.int32) if isinstance(rows, slice) else rows
        return values[indices // self.strides[name] % values.size]

    def margin(self, name: str, *weights: Floats) -> tuple[Floats, list[Floats]]:
        """A parameter's values, with each set of weights summed onto them: on a grid there are far fewer."""
        values = self.values[name]
        if self.strides is None:
            return values, list(weights)
        return values, [item.reshape(-1, values.size, self.strides[name]).sum(axis=(0, 2)) for item in weights]

    def subset(self, rows: Any, weights: Floats) -> "Points":
        return Points("sample", {name: self.column(name, rows) for name in self.values}, np.log(weights))


def blocks(size: int) -> Iterator[slice]:
    """Slices small enough that work on them stays in the processor's cache, and memory stays flat."""
    return (slice(start, start + _BLOCK) for start in range(0, size, _BLOCK))


def lay_points(backgrounds: Mapping[str, Background], grid: Any, count: Any) -> Points:
    """A full grid with `grid` values for each parameter, or else `count` scrambled Sobol points."""
    if grid is not None and count is not None:
        raise InputError("Give either the size of a grid or a number of Sobol points, not both.")
    size = point_count(backgrounds, grid, count)
    if grid is not None:
        return _grid(backgrounds, int(grid))
    if size == _combinations(backgrounds, math.inf):
        return _grid(backgrounds, 2)
    return _sobol(backgrounds, size)


def point_count(backgrounds: Mapping[str, Background], grid: Any, count: Any) -> int:
    """How many points `lay_points` would lay."""
    if grid is not None:
        size = int(_combinations(backgrounds, _at_least(grid, "the number of grid values for each parameter", 2)))
        limits.within_limit(size, limits.INVERSION_POINTS, "grid points")
        return size
    if count is None:
        count = DEFAULT_POINTS if len(backgrounds) <= _FEW_PARAMETERS else 4 * DEFAULT_POINTS
    count = _at_least(count, "the number of Sobol points", _FEWEST_POINTS)
    if (every := _combinations(backgrounds, math.inf)) <= max(count, _MOST_LISTED):
        return int(every)
    if count & (count - 1):
        below = 1 << (count.bit_length() - 1)
        raise InputError(f"The number of Sobol points must be a power of 2, such as {below:,}, but is {count:,}.")
    return count


def _combinations(backgrounds: Mapping[str, Background], values_each: float) -> float:
    return math.prod(len(item.values) if isinstance(item, Finite) else values_each for item in backgrounds.values())


def _at_least(value: Any, name: str, fewest: int) -> int:
    count = checks.count(value, name, limits.INVERSION_POINTS)
    if count < fewest:
        raise InputError(f"T{name[1:]} must be {fewest} or more, but is {count}.")
    return count


def _grid(backgrounds: Mapping[str, Background], count: int) -> Points:
    sizes = [len(item.values) if isinstance(item, Finite) else count for item in backgrounds.values()]
    axes, log_weights = zip(*(item.axis(count) for item in backgrounds.values()), strict=True)
    exact = all(isinstance(item, Finite) for item in backgrounds.values())
    return Points(
        "exact" if exact else "grid",
        dict(zip(backgrounds, axes, strict=True)),
        _normalised(reduce(np.add.outer, log_weights).ravel()),
        {name: math.prod(sizes[index + 1 :]) for index, name in enumerate(backgrounds)},
    )


def _sobol(backgrounds: Mapping[str, Background], count: int) -> Points:
    from scipy.stats import qmc

    uniforms = qmc.Sobol(len(backgrounds), bits=30, rng=SOBOL_SEED).random(count)
    uniforms += 2.0**-31  # the middle of each cell, so that no point sits on a bound
    continuous = max(1, sum(not isinstance(item, Finite) for item in backgrounds.values()))
    values, log_weights = {}, np.zeros(count)
    for column, (name, background) in zip(uniforms.T, backgrounds.items(), strict=True):
        values[name], own = background.scatter(column, continuous)
        log_weights += own
    return Points("sobol", values, _normalised(log_weights))


def _normalised(log_weights: Floats) -> Floats:
    return log_weights - math.log(np.exp(log_weights).sum())
