"""A distribution from chips placed in bins, each chip standing for an equal share of belief."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Floats
from ..errors import InputError
from .quantile_fit import Bounds, QuantileFit, fit_quantiles


def cumulative_probabilities(edges: ArrayLike, chips: ArrayLike) -> tuple[Floats, Floats]:
    """The bin edges and the share of chips below each. Bin i runs from edges[i] to edges[i + 1].

    Empty bins at either end are left out, so the width of the board does not affect a fit.
    """
    counts = checks.sequence(chips, "the chips")
    limits = checks.sequence(edges, "the bin edges", counts.size + 1)
    for number, count in enumerate(counts, 1):
        checks.count(count, f"the number of chips in bin {number}")
    for low, high in pairwise(limits):
        if high <= low:
            raise InputError(f"Each bin edge must be above the one before, but {high:.10g} follows {low:.10g}.")
    used = np.flatnonzero(counts)
    if not used.size:
        raise InputError("No chips have been placed. Spread some, 20 say, over three bins or more.")
    kept = slice(used[0], used[-1] + 2)
    return limits[kept], np.append(0, np.cumsum(counts))[kept] / counts.sum()


def spread_probabilities(edges: ArrayLike, chips: ArrayLike) -> tuple[Floats, Floats]:
    """As `cumulative_probabilities`, but refused if the chips are in too few bins to fit a curve to."""
    values, probabilities = cumulative_probabilities(edges, chips)
    bins_used = np.count_nonzero(np.diff(probabilities))
    if bins_used < 3:
        raise InputError(
            f"All the chips are in {'one bin' if bins_used == 1 else 'two bins'}, from {values[0]:.10g} to "
            f"{values[-1]:.10g}, which does not show how the uncertainty is spread. "
            "Place chips in three bins or more, using narrower bins if need be."
        )
    return values, probabilities


def fit_roulette(family: str, edges: ArrayLike, chips: ArrayLike, bounds: Bounds | None = None) -> QuantileFit:
    """Fit `family` to the chips, as `fit_quantiles` does to quantiles."""
    return fit_quantiles(family, *spread_probabilities(edges, chips), bounds)
