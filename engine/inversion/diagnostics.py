"""Whether a solution can be trusted: stated against achieved, the information added, and what carries the weight."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .. import limits
from ..checks import Floats
from ..formatting import significant
from . import weighted
from .backgrounds import Finite
from .model import Constraint, Inversion
from .spec import PointsSetting

EDGE_SHARE = 0.05
_PILED = 4  # times the background's own share
_FEW_POINTS = 500
_MUCH_INFORMATION = math.log(100)  # as if the answers had ruled out 99% of the background
_FEW_GRID_VALUES = 3
_OUTERMOST = 0.0025  # of the points, at each end
_TAIL_SHARE = 0.5


@dataclass(frozen=True)
class Agreement:
    """One answer against the solution. For a quantile, `stated` and `achieved` are chances at or below its value."""

    constraint: Constraint
    stated: float
    achieved: float
    multiplier: float


@dataclass(frozen=True)
class BoundMass:
    """The `share` of the solution beyond `threshold`, in about the outer 5% of a parameter's background."""

    parameter: str
    side: Literal["lower", "upper"]
    threshold: float
    share: float
    background_share: float

    @property
    def piled(self) -> bool:
        return self.share > _PILED * self.background_share


@dataclass(frozen=True)
class Diagnostics:
    """`information` is in nats. `more_points` is the setting to offer when few points carry the result."""

    agreements: tuple[Agreement, ...]
    information: float
    effective_size: float
    point_count: int
    bounds: tuple[BoundMass, ...]
    warnings: tuple[str, ...]
    more_points: PointsSetting | None


def diagnose(inversion: Inversion) -> Diagnostics:
    weights, background = inversion.weights, inversion.unconstrained().weights
    tails = {name: _outermost(inversion, name) for name, item in inversion.backgrounds.items() if item.open_ended}
    agreements, warnings = [], []
    for constraint, multiplier in zip(inversion.constraints, inversion.multipliers, strict=True):
        values = inversion.constrained_values(constraint)
        achieved, sd = weighted.mean_and_sd(values, weights)
        agreements.append(Agreement(constraint, constraint.target, achieved, multiplier))
        # An answer with no solution on an endless range is met by a speck of weight on the last points.
        spread = weights * ((values - achieved) / sd) ** 2 if sd > 0 else np.zeros(weights.size)
        warnings += [
            f"The spread of {constraint.formula!r} comes mostly from the far tail of {name}, so the result depends on "
            "how far the points reach. Ask for a quantile instead, or give that background bounds."
            for name, far in tails.items()
            if constraint.kind == "expectation" and spread[far].sum() > _TAIL_SHARE
        ]

    continuous = [name for name, item in inversion.backgrounds.items() if not isinstance(item, Finite)]
    bounds = [mass for name in continuous for mass in _bound_masses(inversion, name, weights, background)]
    thin = _thinness(inversion, continuous, weights)
    more_points = _more_points(inversion, continuous) if thin else None
    if thin:
        remedy = "Solve with more points to check it" if more_points else "Narrow the backgrounds to check it"
        warnings.insert(0, f"Few points carry this result: {thin}. An answer is near the edge of its range. {remedy}.")
    warnings += [
        f"{mass.share:.0%} of the weight of {mass.parameter} lies "
        f"{'below' if mass.side == 'lower' else 'above'} {significant(mass.threshold)}, where its background has "
        f"{mass.background_share:.0%}. The background may be too narrow on that side."
        for mass in bounds
        if mass.piled
    ]
    return Diagnostics(
        tuple(agreements),
        inversion.information,
        weighted.effective_size(weights),
        weights.size,
        tuple(bounds),
        tuple(warnings),
        more_points,
    )


def _outermost(inversion: Inversion, name: str) -> Any:
    """Which points lie furthest out along a parameter."""
    low, high = np.quantile(inversion.points.values[name], (_OUTERMOST, 1 - _OUTERMOST))
    column = inversion.points.column(name)
    return (column < low) | (column > high)


def _bound_masses(inversion: Inversion, name: str, weights: Floats, background: Floats) -> list[BoundMass]:
    values, (solved, before) = inversion.points.margin(name, weights, background)
    low, high = weighted.quantiles(values, before, (EDGE_SHARE, 1 - EDGE_SHARE))
    below, above = values <= low, values >= high
    return [
        BoundMass(name, "lower", float(low), float(solved @ below), float(before @ below)),
        BoundMass(name, "upper", float(high), float(solved @ above), float(before @ above)),
    ]


def _thinness(inversion: Inversion, continuous: list[str], weights: Floats) -> str:
    """Words for how few points carry the result; empty if there are enough."""
    points = inversion.points
    if not continuous or not inversion.constraints:
        return ""
    if points.kind == "grid":
        for name in continuous:
            values, (shares,) = points.margin(name, weights)
            size = weighted.effective_size(shares)
            if size < min(_FEW_GRID_VALUES, values.size / 3):
                return f"in effect {significant(size, 2)} of the {values.size:,} values of {name}"
    size = weighted.effective_size(weights)
    if size < min(_FEW_POINTS, points.size / 20) or inversion.information > _MUCH_INFORMATION:
        return f"in effect {size:,.0f} of {points.size:,}"
    return ""


def _more_points(inversion: Inversion, continuous: list[str]) -> PointsSetting | None:
    points = inversion.points
    if points.kind != "grid":
        return PointsSetting(count=4 * points.size) if 4 * points.size <= limits.INVERSION_POINTS else None
    count = points.values[continuous[0]].size
    room = limits.INVERSION_POINTS / points.size
    finer = int(count * min(2, room ** (1 / len(continuous))))
    return PointsSetting(kind="grid", count=finer) if finer > count else None
