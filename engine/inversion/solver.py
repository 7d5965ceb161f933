"""The least informative change of weights that meets the constraints.

A constraint is a column of (h − stated value)/scale at each point, whose weighted mean must be 0. The weights are
background·exp(Σ multiplier·column), and the multipliers minimise the convex logarithm of their sum.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..checks import Floats
from .points import blocks

# Misses, in standard deviations of the observable under the solution.
_AIM = 1e-10
_ACCEPTED = 2e-7
_MOST_STEPS = 300
_MOST_HALVINGS = 40
_PATIENCE = 8


@dataclass(frozen=True, eq=False)
class Tilt:
    """A solution. `information` is its relative information to the background, in nats."""

    multipliers: Floats
    log_weights: Floats
    information: float


def combine(columns: Sequence[Floats], factors: Floats, size: int) -> Floats:
    """Σ factor·column, without holding the columns as one matrix."""
    total = np.zeros(size)
    for rows in blocks(size):
        part = total[rows]
        for column, factor in zip(columns, factors, strict=True):
            part += factor * column[rows]
    return total


def moments(columns: Sequence[Floats], log_weights: Floats) -> tuple[Floats, Floats]:
    """The weighted means of the columns, and of their products in pairs."""
    means, products = np.zeros(len(columns)), np.zeros((len(columns), len(columns)))
    for rows in blocks(log_weights.size) if columns else ():
        roots = np.exp(log_weights[rows] / 2)
        block = np.array([column[rows] for column in columns])
        block *= roots
        means += block @ roots
        products += block @ block.T
    return means, products


def tilt(columns: Sequence[Floats], rounding: Floats, start: Tilt, lightest: float) -> Tilt | None:
    """Damped Newton from `start`; None if the constraints cannot be met.

    `rounding` is how well each stated value is known as a float. `lightest` is the lowest log weight in the
    background: no distribution adds more information than −`lightest`, so passing that proves that there is none.
    """
    current, best, best_miss, idle = start, None, _ACCEPTED, 0
    for _ in range(_MOST_STEPS):
        means, products = moments(columns, current.log_weights)
        scales = np.sqrt(np.maximum(np.diag(products), 1e-300))
        miss = float(np.max(np.maximum(np.abs(means) - rounding, 0) / scales))
        if miss < best_miss:
            best, best_miss, idle = current, miss, 0
        idle += best is not None
        if miss <= _AIM or idle > _PATIENCE:
            break
        spreads, axes = np.linalg.eigh((products - np.outer(means, means)) / np.outer(scales, scales))
        # The floor keeps the step finite where observables move together on the points that still have weight.
        direction = -axes @ (axes.T @ (means / scales) / np.maximum(spreads, 1e-14)) / scales
        moved = _step(columns, current, direction, float(direction @ means))
        if moved is None or moved.information > 1e-3 - lightest:
            break
        current = moved
    return best


def _step(columns: Sequence[Floats], start: Tilt, direction: Floats, slope: float) -> Tilt | None:
    with np.errstate(over="ignore", invalid="ignore"):
        change = combine(columns, direction, start.log_weights.size)
        # The sum of the weights must fall, so a step that lifts any one of them far above 1 is too long.
        length = 1 / max(1.0, float(np.max(change / (1 - start.log_weights))))
        for _ in range(_MOST_HALVINGS):
            log_weights = start.log_weights + length * change
            top = log_weights.max()
            fall = top + math.log(sum(np.exp(log_weights[rows] - top).sum() for rows in blocks(change.size)))
            if fall <= 0.1 * length * slope + 1e-13:
                log_weights -= fall
                return Tilt(start.multipliers + length * direction, log_weights, start.information - fall)
            length /= 2
    return None
