"""Everything that the What-if page draws, from one pass over the counts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from .loss import LossModel, Surface
from .safest import Minimax, safest_assumption
from .value import ValueOfEliciting, averaged_policies, fixed_assumptions, plausible_truths


@dataclass(frozen=True, eq=False)
class WorstCase:
    """The worst `regret` over the plausible range, for each `assumed` correlation. The minimax one is among them."""

    assumed: Floats
    regret: Floats


@dataclass(frozen=True, eq=False)
class Overview:
    surface: Surface
    worst_case: WorstCase
    minimax: Minimax
    value: ValueOfEliciting


def overview(
    model: LossModel,
    bounds: ArrayLike | None = None,
    criterion: str = "relative",
    points: int = 21,
    grid: Floats | None = None,
    marked: Sequence[float] = (),
) -> Overview:
    """A `points` × `points` surface over all of the model's correlations, and the advice for a truth in `bounds`.

    A `grid` of correlations takes the place of the even one. Those `marked` also join the worst-case curve.
    """
    if checks.count(points, "the number of points", 51) < 2:
        raise InputError(f"The number of points must be 2 or more, but is {points}.")
    safest = safest_assumption(model, bounds, criterion)
    low, high = safest.bounds
    if grid is None:
        grid = np.linspace(*model.correlations, int(points)).round(14).clip(*model.correlations)
    policies, (truths, weights) = fixed_assumptions(model, safest), plausible_truths(safest.bounds)
    whole = model.surface(np.union1d(grid, [*policies, *marked]), np.union1d(grid, [*truths, low, high]))

    regrets = whole.regret(criterion)[:, (whole.true >= low) & (whole.true <= high)].max(axis=1)
    read_only(regrets)
    value = averaged_policies(model, _part(whole, policies, truths), weights)
    return Overview(_part(whole, grid, grid), WorstCase(whole.assumed, regrets), safest, value)


def _part(whole: Surface, assumed: Floats, true: Floats) -> Surface:
    rows, columns = np.searchsorted(whole.assumed, assumed), np.searchsorted(whole.true, true)
    return replace(whole, assumed=assumed, true=true, mse=whole.mse[np.ix_(rows, columns)], best=whole.best[columns])
