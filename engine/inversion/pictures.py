"""The numbers behind the pictures of the parameters, each beside the background's."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from . import weighted
from .backgrounds import Finite, Flat
from .model import Inversion
from .points import blocks
from .prediction import Prediction, summarise

_MARGINAL_CELLS = 40
_PAIR_CELLS = 24
_MOST_GRID_CELLS = 100
_TAIL = 0.001


@dataclass(frozen=True, eq=False)
class Cells:
    """A parameter's axis, cut into cells that look equally wide. A `discrete` one has a cell for each value."""

    parameter: str
    centres: Floats
    edges: Floats
    logarithmic: bool
    discrete: bool


@dataclass(frozen=True, eq=False)
class Marginal:
    """The probability in each cell. For an unbounded parameter, up to 1 in 1000 lies beyond each end."""

    cells: Cells
    solved: Floats
    background: Floats
    summary: Prediction
    background_summary: Prediction


@dataclass(frozen=True, eq=False)
class Pair:
    """The probability in each cell, as [row of `vertical`, column of `horizontal`]."""

    horizontal: Cells
    vertical: Cells
    solved: Floats
    background: Floats


@dataclass(frozen=True, eq=False)
class Correlations:
    """Pearson correlations. Backgrounds are independent, so `background` differs from the identity only by the
    error of the points. A parameter that does not vary has NaN."""

    parameters: tuple[str, ...]
    solved: Floats
    background: Floats


def marginals(inversion: Inversion) -> tuple[Marginal, ...]:
    """Each parameter's distribution, with its mean, median and 90% interval."""
    weights = inversion.weights, inversion.unconstrained().weights
    found = []
    for name in inversion.backgrounds:
        values, both = inversion.points.margin(name, *weights)
        cells = _cells(inversion, name, _MARGINAL_CELLS)
        places, count = _places(cells, values), cells.centres.size
        solved, background = (np.bincount(places, item, count + 2)[1:-1].astype(float) for item in both)
        if inversion.points.kind == "sobol" and not cells.discrete:
            exact = np.diff(inversion.backgrounds[name].chance_below(cells.edges))
            solved, background = _rebased(solved, background, exact), exact
        summaries = (summarise(name, values, item, 0.9) for item in both)
        found.append(Marginal(cells, read_only(solved), read_only(background), *summaries))
    return tuple(found)


def pair(inversion: Inversion, horizontal: str, vertical: str) -> Pair:
    """The joint distribution of two parameters."""
    across, up = (
        _cells(inversion, checks.one_of(name, "the parameter", inversion.backgrounds), _PAIR_CELLS)
        for name in (horizontal, vertical)
    )
    rows, columns = up.centres.size + 2, across.centres.size + 2
    places = _places(up, inversion.points.column(vertical)) * columns
    places += _places(across, inversion.points.column(horizontal))
    solved, background = (
        read_only(np.bincount(places, source.weights, rows * columns).reshape(rows, columns)[1:-1, 1:-1])
        for source in (inversion, inversion.unconstrained())
    )
    return Pair(across, up, solved, background)


def correlations(inversion: Inversion) -> Correlations:
    return Correlations(tuple(inversion.backgrounds), _pearson(inversion), _pearson(inversion.unconstrained()))


def _rebased(solved: Floats, sampled: Floats, exact: Floats) -> Floats:
    """A cell that happens to catch too many points is too heavy with or without the answers, so the ratio is steady."""
    rebased = exact * np.divide(solved, sampled, out=np.zeros_like(solved), where=sampled > 0)
    return rebased * (solved.sum() / rebased.sum()) if rebased.any() else solved


def _pearson(inversion: Inversion) -> Floats:
    points, weights, names = inversion.points, inversion.weights, tuple(inversion.backgrounds)
    margins = (points.margin(name, weights) for name in names)
    means, sds = np.array([weighted.mean_and_sd(values, shares) for values, (shares,) in margins]).T
    sds[sds == 0] = np.nan
    result = np.zeros((len(names), len(names)))
    for rows in blocks(points.size):
        scores = (np.column_stack([points.column(name, rows) for name in names]) - means) / sds
        result += scores.T @ (scores * weights[rows, None])
    return read_only(np.clip(result, -1, 1))


def _cells(inversion: Inversion, name: str, count: int) -> Cells:
    background, points = inversion.backgrounds[name], inversion.points
    logarithmic, discrete = background.logarithmic, isinstance(background, Finite)
    values, (weights,) = points.margin(name, inversion.weights)
    low, high = background.span
    if not isinstance(background, Flat | Finite):
        tails = weighted.quantiles(values, weights, (_TAIL, 1 - _TAIL))
        low, high = min(low, tails[0]), max(high, tails[1])
    logarithmic = logarithmic and bool(low > 0)
    to_axis, from_axis = (np.log, np.exp) if logarithmic else (np.asarray, np.asarray)

    if discrete or (points.kind == "grid" and values.size <= _MOST_GRID_CELLS):
        # Even cells would catch one grid value here and two there, and draw stripes.
        own = np.unique(values)
        own = own[own > 0] if logarithmic else own
        steps = to_axis(own)
        halves = np.diff(steps) / 2 if own.size > 1 else np.ones(1)
        edges = np.concatenate([[steps[0] - halves[0]], steps[:-1] + halves[: own.size - 1], [steps[-1] + halves[-1]]])
        return Cells(name, read_only(own), read_only(from_axis(edges)), logarithmic, discrete)
    steps = np.linspace(to_axis(low), to_axis(high), 2 * count + 1)
    edges = from_axis(steps[::2])
    edges[[0, -1]] = low, high
    return Cells(name, read_only(from_axis(steps[1::2])), read_only(edges), logarithmic, discrete)


def _places(cells: Cells, values: Floats) -> Any:
    """The cell of each value, counted from 1; values beyond the ends get 0 and one past the last."""
    return np.searchsorted(cells.edges[:-1], values, side="right") + (values > cells.edges[-1])
