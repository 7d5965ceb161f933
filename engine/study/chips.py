"""A roulette answer: its bins, and the distributions fitted to its chips."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..checks import Floats
from ..distributions import Distribution
from ..elicit.roulette import spread_probabilities
from ..errors import InputError
from ..formatting import significant
from ..typed import as_typed
from . import fitting
from .answers import Roulette
from .fitting import Fit
from .quantity import Quantity

BINS = 10
SUGGESTED_CHIPS = 20
MOST_IN_A_BIN = 1000


def bin_edges(quantity: Quantity, answer: Roulette) -> list[float]:
    """The ends of the bins, as stated. Raises if the range is unfinished or will not do; it may reach a bound."""
    least, most = quantity.view_in(answer.unit).span(quantity.bounds)
    for name, value in (("lowest", answer.low), ("highest", answer.high)):
        if value is not None and not least <= value <= most and not np.isclose(value, [least, most], 1e-12, 0).any():
            allowed = f"{significant(least, 6)} or more" if value < least else f"{significant(most, 6)} or less"
            raise InputError(
                f"The {name} value is {as_typed(value)}, which is not within the bounds of “{quantity.name}”. "
                f"Give {allowed}."
            )
    if answer.low is None or answer.high is None:
        raise InputError(f"For “{quantity.name}”, the range that the chips go in is missing.")
    low, high = as_typed(answer.low), as_typed(answer.high)
    if answer.high <= answer.low:
        raise InputError(f"The highest value, {high}, must be above the lowest, {low}.")
    if not 1e-9 * max(abs(answer.low), abs(answer.high), 1e-290) < answer.high - answer.low < math.inf:
        raise InputError(f"The range from {low} to {high} cannot be cut into bins. Give a more ordinary one.")
    edges = np.linspace(answer.low, answer.high, len(answer.chips or range(BINS)) + 1)
    return np.where(np.abs(edges) < 1e-12 * (answer.high - answer.low), 0, edges).tolist()


def bin_labels(edges: list[float]) -> list[str]:
    """Such as "10 to 15", with the figures that it takes to place each edge to a hundredth of a bin."""
    digits = 3 + max(0, math.floor(math.log10(max(map(abs, edges)) / (edges[1] - edges[0]) / 1.01)))
    return [f"{significant(low, digits)} to {significant(high, digits)}" for low, high in pairwise(edges)]


@lru_cache(maxsize=256)
def fit_chips(quantity: Quantity, answer: Roulette, family: str) -> Fit:
    view = quantity.view_in(answer.unit)
    edges = bin_edges(quantity, answer)
    values, chances = spread_probabilities(edges, answer.chips or [0] * BINS)
    # Every curve agrees with an edge that lies on a bound, and an MTBF of 0 is no rate at all.
    least, most = view.span(quantity.bounds)
    margin = 1e-6 * (edges[1] - edges[0])
    inside = (values > least + margin) & (values < most - margin)
    return fitting.fit_stated(quantity, view, family, values[inside].tolist(), chances[inside].tolist())


def chip_fits(quantity: Quantity, answer: Roulette) -> tuple[dict[str, Fit], dict[str, str]]:
    """Every family's fit, and for each family without one the reason. Raises if no family has one."""
    return fitting.every_family(quantity, lambda family: fit_chips(quantity, answer, family))


def chips_by_curve(quantity: Quantity, answer: Roulette, distribution: Distribution) -> Floats:
    """How many of the same chips `distribution` would put in each bin."""
    view = quantity.view_in(answer.unit)
    below = [view.level(distribution.cdf(view.working(edge))) for edge in bin_edges(quantity, answer)]
    return np.diff(below) * sum(answer.chips or ())
