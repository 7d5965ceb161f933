"""Statistics of weighted points. Weights sum to 1."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..checks import Floats


def mean_and_sd(values: Floats, weights: Floats) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    if low == high:
        return low, 0.0
    # Squares of values near 1e±200 leave the range of a float.
    unit = max(-low, high)
    scaled = values / unit
    mean = float(weights @ scaled)
    scaled -= mean
    return min(max(mean * unit, low), high), unit * math.sqrt(weights @ np.square(scaled, out=scaled))


def quantiles(values: Floats, weights: Floats, levels: ArrayLike) -> Any:
    """The lowest value with at least each level's weight at or below it."""
    order = np.argsort(values)
    below = np.cumsum(weights[order])
    return values[order[np.searchsorted(below, np.multiply(levels, below[-1]))]]


def effective_size(weights: Floats) -> float:
    """How many equally weighted points would be as precise."""
    return 1 / float(weights @ weights)


def draw_rows(weights: Floats, count: int) -> NDArray[np.intp]:
    """`count` equally weighted points, one from each equal slice of the total weight; the same on every call."""
    below = np.cumsum(weights)
    levels = (np.arange(count) + np.random.default_rng(0).random(count)) / count
    return np.searchsorted(below, levels * below[-1])
