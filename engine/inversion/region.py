"""The pairs of expectations that two observables can have together."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from ..arrays import read_only
from ..checks import Floats
from . import weighted
from .model import Inversion
from .ranges import FeasibleSet

_MOST_CORNERS = 96
_FLAT = 5e-4  # of the region's own width and height: under a pixel


@dataclass(frozen=True, eq=False)
class Region:
    """Convex polygons, as rows of (first, second) that run anticlockwise; one or two rows are a point or a line.

    `whole` is what the backgrounds allow, and `remaining` what the answers leave of it. `stated` holds the accepted
    answer on each formula, if there is one. `implied` is the solution's own pair: it would anchor an expert who has
    yet to answer.
    """

    whole: Floats
    remaining: Floats
    stated: tuple[float | None, float | None]
    implied: tuple[float, float]


def feasible_region(inversion: Inversion, first: str, second: str) -> Region:
    across, up = inversion.values(first), inversion.values(second)
    whole = _outline(inversion.unconstrained().feasible_set(), across, up)
    weights = inversion.weights
    return Region(
        whole,
        _outline(inversion.feasible_set(_FLAT / 5), across, up) if inversion.constraints else whole,
        (_stated(inversion, first), _stated(inversion, second)),
        (weighted.mean_and_sd(across, weights)[0], weighted.mean_and_sd(up, weights)[0]),
    )


def _stated(inversion: Inversion, formula: str) -> float | None:
    scope = inversion.scope
    steps = scope.definition(scope.parse(formula)).steps
    for constraint in inversion.constraints:
        if constraint.kind != "quantile" and scope.definition(scope.parse(constraint.formula)).steps == steps:
            return constraint.value
    return None


def _outline(feasible: FeasibleSet, across: Floats, up: Floats) -> Floats:
    """Start from the furthest points in four directions, and push each side outwards until it will not move."""
    pair = (across, up)
    corners = [np.array(feasible.extreme(costs, pair)) for costs in (across, up, -across, -up)]
    # An expectation that the answers fix still differs by rounding, which must not be blown up into a shape.
    spreads = np.array([np.ptp(values) or 1.0 for values in pair])
    sizes = np.maximum(np.ptp(corners, axis=0), 1e-6 * spreads)
    sides = deque(zip(corners, corners[1:] + corners[:1], strict=True))
    while sides and len(corners) < _MOST_CORNERS:
        start, end = sides.popleft()
        run, rise = (end - start) / sizes
        length = np.hypot(run, rise)
        if length < _FLAT:
            continue
        outward = np.array([rise, -run]) / length / sizes
        found = np.array(feasible.extreme(-outward[0] * (across - start[0]) - outward[1] * (up - start[1]), pair))
        if outward @ (found - start) > _FLAT:
            corners.insert(1 + next(index for index, corner in enumerate(corners) if corner is start), found)
            sides += [(start, found), (found, end)]
    return read_only(_without_idle(corners, sizes))


def _without_idle(corners: list[Floats], sizes: Floats) -> list[Floats]:
    """Drop each corner that lies on the way from the one before it to the one after."""
    kept = list(corners)
    for index in reversed(range(len(kept))):
        before, here, after = (kept[(index + shift) % len(kept)] / sizes for shift in (-1, 0, 1))
        way = after - before
        along = np.clip((here - before) @ way / (way @ way or 1), 0, 1)
        if len(kept) > 1 and np.hypot(*(here - before - along * way)) < _FLAT / 5:
            del kept[index]
    return kept
