"""The normalised product of densities raised to weights, for families that have no closed form for it.

It is integrated over a stretched coordinate t, which sends each bound to infinity and has no unit.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy import special

from ..checks import Floats
from ..distributions import Distribution
from ..errors import InputError
from .solved import SolvedDistribution

_NODES, _NODE_WEIGHTS = leggauss(8)
_LANDMARKS = special.ndtr(np.arange(-8.0, 8.1))
_REACH = 230.0
# A cell this far below the peak, in log density, cannot affect a result.
_DEPTH = 60.0
_MOST_CELLS = 20_000
_MOST_HALVINGS = 60


@dataclass(frozen=True)
class _Stretch:
    """The map between a value and t. `scale` is a typical distance from `origin`."""

    low: float
    high: float
    origin: float
    scale: float

    def value(self, t: Floats) -> Floats:
        if math.isinf(self.low):
            return self.origin + self.scale * np.sinh(t)
        if math.isinf(self.high):
            return self.low + self.scale * np.exp(t)
        inset = (self.high - self.low) * special.expit(-np.abs(t))
        return np.where(t < 0, self.low + inset, self.high - inset)

    def coordinate(self, x: Floats) -> Floats:
        if math.isinf(self.low):
            return np.arcsinh((x - self.origin) / self.scale)
        return np.log((x - self.low) / (self.scale if math.isinf(self.high) else self.high - x))

    def log_slope(self, t: Floats) -> Floats:
        if math.isinf(self.low):
            return math.log(self.scale / 2) + np.logaddexp(t, -t)
        if math.isinf(self.high):
            return math.log(self.scale) + t
        return math.log(self.high - self.low) + special.log_expit(t) + special.log_expit(-t)

    @cached_property
    def resolved(self) -> Floats:
        """The range of t over which a float can still tell the value from a bound."""
        ends = [bound + side * 1e-9 * abs(bound) for bound, side in ((self.low, 1), (self.high, -1))]
        first, last = self.coordinate(np.array(ends))
        return np.array([np.fmax(first, -_REACH), np.fmin(last, _REACH)])


@dataclass(frozen=True)
class _Cells:
    """Edges in t, with the probability below and above each."""

    edges: Floats
    below: Floats
    above: Floats
    log_total: float
    mean: float
    sd: float


@dataclass(frozen=True)
class GeometricPool(SolvedDistribution):
    """Density ∝ Π densityᵢ^weightᵢ, where all the `components` have some. Build one with `logarithmic_pool`."""

    components: tuple[Distribution, ...]
    weights: tuple[float, ...]
    family = "logarithmic pool"

    def __post_init__(self) -> None:
        low, high = self.support
        if low >= high:
            raise InputError(
                f"One expert rules out values below {low:.10g} and another rules out values above {high:.10g}, "
                "so the logarithmic pool has no value left. Use the linear pool, or discuss the bounds."
            )
        # Integrate now, so that a pool that cannot be worked out is refused before anyone holds it.
        _ = self._cells

    @property
    def mean(self) -> float:
        return self._cells.mean

    @property
    def variance(self) -> float:
        return self._cells.sd * self._cells.sd

    @property
    def support(self) -> tuple[float, float]:
        lows, highs = zip(*(part.support for part in self.components), strict=True)
        return max(lows), min(highs)

    def _log_pdf(self, x: Floats) -> Floats:
        return self._log_product(x) - self._cells.log_total

    def _cdf(self, x: Floats) -> Floats:
        cells, (t, cell) = self._cells, self._locate(x)
        inside = np.minimum(cells.below[cell] + self._mass(cells.edges[cell], t), 1)
        return np.where(t < cells.edges[-1], inside, 1.0)

    def _sf(self, x: Floats) -> Floats:
        cells, (t, cell) = self._cells, self._locate(x)
        inside = np.minimum(cells.above[cell + 1] + self._mass(t, cells.edges[cell + 1]), 1)
        return np.where(t > cells.edges[0], inside, 1.0)

    def _bracket(self, tail: Floats, upper: bool) -> tuple[Floats, Floats]:
        cells = self._cells
        after = np.searchsorted(-cells.above, -tail) if upper else np.searchsorted(cells.below, tail)
        return self._stretch.value(cells.edges[after - 1]), self._stretch.value(cells.edges[after])

    def _locate(self, x: Floats) -> tuple[Floats, np.ndarray]:
        edges = self._cells.edges
        t = np.clip(self._stretch.coordinate(x), edges[0], edges[-1])
        return t, np.searchsorted(edges[1:-1], t)

    def _mass(self, start: Floats, end: Floats) -> Floats:
        nodes, weights = _quadrature(start, end)
        return (np.exp(self._log_height(nodes) - self._cells.log_total) * weights).sum(axis=-1)

    def _log_product(self, x: Floats) -> Floats:
        total = np.sum([w * part.log_pdf(x) for w, part in zip(self.weights, self.components, strict=True)], axis=0)
        return np.where(np.isnan(total), -np.inf, total)

    def _log_height(self, t: Floats) -> Floats:
        """The log density in t, not normalised. Next to a bound it is a power law, and so a straight line."""
        near = np.clip(t, *self._stretch.resolved)
        fall = np.where(t < near, *self._decays) * np.abs(t - near)
        return self._log_product(self._stretch.value(near)) + self._stretch.log_slope(near) - fall

    @cached_property
    def _decays(self) -> Floats:
        t = self._stretch.resolved + np.array([[0, 0], [1, -1]])
        outer, inner = self._log_product(self._stretch.value(t)) + self._stretch.log_slope(t)
        return np.where(np.isfinite(inner - outer), inner - outer, 1.0)

    @cached_property
    def _stretch(self) -> _Stretch:
        low, high = self.support
        origin = low if math.isfinite(low) else float(np.mean([part.quantile(0.5) for part in self.components]))
        distances = np.abs(np.array([part.quantile((0.05, 0.95)) for part in self.components]) - origin)
        return _Stretch(low, high, origin, float(distances.max(axis=1).min()))

    @cached_property
    def _cells(self) -> _Cells:
        with np.errstate(all="ignore"):
            edges = self._refined(self._first_edges())
            nodes, weights = _quadrature(edges[:-1], edges[1:])
            heights = self._log_height(nodes)
            peak = heights.max()
            masses = np.exp(heights - peak) * weights
            total = masses.sum()
            masses /= total
            values = np.where(masses > 0, self._stretch.value(nodes), 0)
            mean = (masses * values).sum()
            sd = self._stretch.scale * np.sqrt((masses * ((values - mean) / self._stretch.scale) ** 2).sum())
        if not math.isfinite(mean):
            raise _unworkable()
        shares = masses.sum(axis=1)
        below, above = np.append(0, np.cumsum(shares)), np.append(np.cumsum(shares[::-1])[::-1], 0)
        return _Cells(edges, below, above, float(peak + np.log(total)), float(mean), float(sd))

    def _first_edges(self) -> Floats:
        if not 0 < self._stretch.scale < math.inf or not (self._decays > 0).all():
            raise _unworkable()
        first, last = self._stretch.resolved
        marks = self._stretch.coordinate(np.concatenate([part.quantile(_LANDMARKS) for part in self.components]))
        marks = np.unique(marks[(marks > first) & (marks < last)])
        beyond = np.array([first, last]) + np.array([-_DEPTH, _DEPTH]) / self._decays
        return np.unique(np.concatenate([marks[:: marks.size // 100 + 1], np.linspace(first, last, 47), beyond]))

    def _refined(self, edges: Floats) -> Floats:
        """Halve each cell that matters until the log density is nearly level across it."""
        heights = self._log_height(edges)
        for _ in range(_MOST_HALVINGS):
            if not np.isfinite(heights.max()) or edges.size > _MOST_CELLS:
                raise _unworkable()
            squares = heights + 2 * np.log(np.abs(self._stretch.value(edges) - self._stretch.origin))
            squares[~np.isfinite(squares)] = -np.inf
            high = (heights > heights.max() - _DEPTH) | (squares > squares.max() - _DEPTH)
            cells = np.flatnonzero(high[:-1] | high[1:])
            start, end = edges[cells], edges[cells + 1]
            middles = (start + end) / 2
            left, centre, right = heights[cells], self._log_height(middles), heights[cells + 1]
            first, last = self._stretch.resolved
            wide = (end - start > 2) & (middles > first) & (middles < last)
            rough = wide | (np.abs(left - right) > 2) | (np.abs(centre - (left + right) / 2) > 0.02)
            rough &= (middles > start) & (middles < end)
            if not rough.any():
                break
            edges = np.insert(edges, cells[rough] + 1, middles[rough])
            heights = np.insert(heights, cells[rough] + 1, centre[rough])
        return edges


def _quadrature(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    half = np.asarray(end - start)[..., None] / 2
    return np.asarray(start)[..., None] + half * (1 + _NODES), half * _NODE_WEIGHTS


def _unworkable() -> InputError:
    return InputError(
        "The experts' distributions have too little in common, or are too extreme, for their logarithmic pool to be "
        "worked out. Use the linear pool, or fit the same family for everyone."
    )
