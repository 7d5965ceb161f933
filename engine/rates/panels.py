"""Adaptive quadrature of many sharply peaked functions at once, given their logarithms.

SciPy's vector quadratures share one set of panels among all integrands and work outside logarithms. Here every
row has its own peak, perhaps a million times narrower than its range and far below the smallest double.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from ..checks import Floats

Rows = NDArray[np.intp]

# Clenshaw–Curtis nodes include a panel's ends, so a peak that leans over an end is seen from both sides.
_DEGREE = 16
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_TO_INTEGRAL = chebyshev.chebint(_TO_SERIES, lbnd=-1)
_WEIGHTS = _TO_INTEGRAL.sum(axis=0)
_MOST_ROUNDS = 60
_SPIKE = 6.0


@dataclass(frozen=True, eq=False)
class Panels:
    """Panels in no order. `log_values` is indexed by integrand, panel and node; `log_totals` by integrand and row."""

    lows: Floats
    highs: Floats
    log_values: Floats
    log_totals: Floats

    @property
    def nodes(self) -> Floats:
        return _nodes(self.lows, self.highs)

    @property
    def log_weights(self) -> Floats:
        return np.log((self.highs - self.lows)[:, None] / 2 * _WEIGHTS)

    def running_shares(self) -> Floats:
        """For a single row: each panel's share of the first integral, as a Chebyshev series from −1 to 1."""
        density = np.exp(self.log_values[0] - self.log_totals[0, 0])
        return _TO_INTEGRAL @ density.T * (self.highs - self.lows) / 2


def integrate(log_integrands: Callable[[Rows, Floats], Floats], breaks: Floats, tolerance: float) -> Panels:
    """Integrate over each row of `breaks`, from its least value to its greatest.

    `log_integrands(rows, points)` stacks one or more functions that share their panels. A function with several
    peaks needs a break near each. `tolerance` bounds the error of interpolation; that of the integral is far less.
    """
    breaks = np.sort(breaks, axis=1)
    rows = np.repeat(np.arange(len(breaks)), breaks.shape[1] - 1)
    lows, highs = breaks[:, :-1].ravel(), breaks[:, 1:].ravel()
    table, log_values = _measured(log_integrands, rows, lows, highs)
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        rows, lows, highs = table[0].astype(np.intp), table[1], table[2]
        log_areas, log_errors = np.split(table[3:], 2)
        totals = _row_totals(log_areas, rows, len(breaks))
        # Every panel is judged afresh, because a total shrinks as the spikes in it are resolved.
        split = (log_errors - totals[:, rows] > np.log(tolerance)).any(axis=0)
        if not (split.any() and rounds_left):
            break
        left, right = _cuts(_nodes(lows[split], highs[split]), log_values[0, split])
        starts, ends = np.concatenate([lows[split], left, right]), np.concatenate([left, right, highs[split]])
        new_table, new_values = _measured(log_integrands, np.tile(rows[split], 3), starts, ends)
        table = np.concatenate([table[:, ~split], new_table], axis=1)
        log_values = np.concatenate([log_values[:, ~split], new_values], axis=1)
    return Panels(lows, highs, log_values, totals)


def _measured(
    log_integrands: Callable[[Rows, Floats], Floats], rows: Rows, lows: Floats, highs: Floats
) -> tuple[Floats, Floats]:
    """A column for each panel (its row, its ends, its log areas, its log errors), and the values at its nodes."""
    wide = highs > lows
    rows, lows, highs = rows[wide], lows[wide], highs[wide]
    log_values = log_integrands(rows, _nodes(lows, highs))
    peaks = log_values.max(axis=2)
    values = np.exp(np.maximum(log_values - peaks[..., None], -600))
    log_scales = peaks + np.log((highs - lows) / 2)
    roughness = np.abs(values @ _TO_SERIES[-3:].T).sum(axis=2) + 1e-300
    # A huge logarithm carries rounding noise, which no splitting would remove.
    improvable = (roughness > 1e-13 * np.abs(peaks)) & (highs - lows > 1e-12 * np.maximum(np.abs(lows), 1))
    log_errors = np.where(improvable, log_scales + np.log(roughness), -np.inf)
    return np.vstack([rows, lows, highs, log_scales + np.log(values @ _WEIGHTS), log_errors]), log_values


def _nodes(lows: Floats, highs: Floats) -> Floats:
    share = (1 + _NODES) / 2
    return lows[:, None] * (1 - share) + highs[:, None] * share


def _row_totals(log_areas: Floats, rows: Rows, size: int) -> Floats:
    peaks = np.full((len(log_areas), size), -np.inf)
    for peak, areas in zip(peaks, log_areas, strict=True):
        np.maximum.at(peak, rows, areas)
    return peaks + np.log([np.bincount(rows, shares) for shares in np.exp(log_areas - peaks[:, rows])])


def _cuts(points: Floats, log_values: Floats) -> tuple[Floats, Floats]:
    """Cut on both sides of a spike, which closes in on it quickly, and any other panel in half."""
    each, top = np.arange(len(points)), log_values.argmax(axis=1)
    before, after = np.maximum(top - 1, 0), np.minimum(top + 1, _DEGREE)
    spike = log_values[each, top] - np.minimum(log_values[each, before], log_values[each, after]) > _SPIKE
    middle = points[:, _DEGREE // 2]
    return np.where(spike, points[each, before], middle), np.where(spike, points[each, after], middle)
