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
    finished = []
    settled = np.full((1, len(breaks)), -np.inf)
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        wide = highs > lows
        rows, lows, highs = rows[wide], lows[wide], highs[wide]
        points = _nodes(lows, highs)
        log_values = log_integrands(rows, points)
        peaks = log_values.max(axis=2)
        values = np.exp(np.maximum(log_values - peaks[..., None], -700))
        log_scales = peaks + np.log((highs - lows) / 2)
        log_areas = log_scales + np.log(values @ _WEIGHTS)
        totals = _added(settled, rows, log_areas)[:, rows]
        roughness = np.abs(values @ _TO_SERIES[-3:].T).sum(axis=2)
        # A huge logarithm carries rounding noise, which no splitting would remove.
        rough = (roughness > 1e-13 * np.abs(peaks)) & (roughness * np.exp(log_scales - totals) > tolerance)
        split = rough.any(axis=0) & (highs - lows > 1e-12 * np.maximum(np.abs(lows), 1)) & (rounds_left > 0)
        finished.append((lows[~split], highs[~split], log_values[:, ~split]))
        settled = _added(settled, rows[~split], log_areas[:, ~split])
        if not split.any():
            break
        left, right = _cuts(points[split], log_values[0, split])
        rows = np.tile(rows[split], 3)
        lows, highs = np.concatenate([lows[split], left, right]), np.concatenate([left, right, highs[split]])
    all_lows, all_highs, all_values = zip(*finished, strict=True)
    return Panels(np.concatenate(all_lows), np.concatenate(all_highs), np.concatenate(all_values, axis=1), settled)


def _nodes(lows: Floats, highs: Floats) -> Floats:
    share = (1 + _NODES) / 2
    return lows[:, None] * (1 - share) + highs[:, None] * share


def _added(log_totals: Floats, rows: Rows, log_areas: Floats) -> Floats:
    result = np.broadcast_to(log_totals, (len(log_areas), log_totals.shape[1])).copy()
    for total, areas in zip(result, log_areas, strict=True):
        np.logaddexp.at(total, rows, areas)
    return result


def _cuts(points: Floats, log_values: Floats) -> tuple[Floats, Floats]:
    """Cut on both sides of a spike, which closes in on it quickly, and any other panel in half."""
    each, top = np.arange(len(points)), log_values.argmax(axis=1)
    before, after = np.maximum(top - 1, 0), np.minimum(top + 1, _DEGREE)
    spike = log_values[each, top] - np.minimum(log_values[each, before], log_values[each, after]) > _SPIKE
    middle = points[:, _DEGREE // 2]
    return np.where(spike, points[each, before], middle), np.where(spike, points[each, after], middle)
