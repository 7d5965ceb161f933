"""The correlation that is safest to assume when the true one is only known to lie in a range."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .. import checks
from ..checks import Floats
from .loss import CRITERIA, LossModel, Surface, checked_bounds
from .surface import GammaLoss

_INDIFFERENT = 1e-12
_TRUTHS_CHECKED = 7
_MOST_ROUNDS = 4


@dataclass(frozen=True)
class Minimax:
    """Assuming `rho` loses at most `regret`, whichever correlation within `bounds` is true."""

    rho: float
    regret: float
    exact: bool
    bounds: tuple[float, float]
    criterion: str


def minimax(
    shape: float, rate: float, exposures: ArrayLike = (1, 1), bounds: ArrayLike = (0, 1), criterion: str = "relative"
) -> Minimax:
    """The safest correlation to assume under the bivariate gamma, when the true one lies within `bounds`.

    Regret is the extra mean squared error over knowing the truth: as a share ("relative"), or as a difference
    ("absolute"). Where the choice makes no difference, as with no related exposure, it is the middle of `bounds`.
    """
    return safest_assumption(GammaLoss(shape, rate, exposures), bounds, criterion)


def safest_assumption(model: LossModel, bounds: ArrayLike | None = None, criterion: str = "relative") -> Minimax:
    """`minimax` for any model.

    The worst truth is nearly always an end of the range, so the search plays against the two ends. Its answer is
    then tried against the rest of the range, and any truth that hurts more joins the ends for another round.
    """
    checks.one_of(criterion, "the criterion", CRITERIA)
    low, high = checked_bounds(model, bounds)
    starts = np.union1d(np.linspace(low, high, 5), model.correlations)
    truths, rivals = np.unique(np.linspace(low, high, _TRUTHS_CHECKED)), np.unique([low, high])
    guide = model.draft() if isinstance(model, GammaLoss) else model
    for _ in range(_MOST_ROUNDS):
        assumed = np.array([_safest_against(guide, starts, rivals, criterion, middle=(low + high) / 2)])
        tried = guide.surface(assumed, np.union1d(truths, rivals))
        regrets = tried.regret(criterion)[0]
        noise = _INDIFFERENT * (1 if criterion == "relative" else tried.best.max())
        if settled := regrets.max() <= regrets[np.isin(tried.true, rivals)].max() * (1 + 1e-6) + noise:
            break
        rivals = np.union1d(rivals, _worst_truths(guide, tried, criterion))
    if guide is not model or not settled:
        tried = model.surface(assumed, rivals)
    return Minimax(float(assumed[0]), float(tried.regret(criterion).max()), tried.exact, (low, high), criterion)


def _worst_truths(model: LossModel, tried: Surface, criterion: str) -> list[float]:
    """The worst of the truths tried against one assumption, which is not an end, and the worst one near it."""
    worst = int(tried.regret(criterion).argmax())
    left, centre, right = tried.true[worst - 1 : worst + 2]
    return [
        centre,
        _least(lambda rho: -model.surface(tried.assumed, np.array([rho])).regret(criterion)[0, 0], left, right),
    ]


def _safest_against(model: LossModel, starts: Floats, truths: Floats, criterion: str, middle: float) -> float:
    """The assumption whose worst regret over `truths` is least, searched for around the best of `starts`."""
    first = model.surface(starts, truths)
    if first.regret("relative").max() < _INDIFFERENT:
        return middle
    known = dict(zip(starts.tolist(), first.regret(criterion), strict=True))

    def regrets(rho: float) -> Floats:
        if rho not in known:
            known[rho] = model.surface(np.array([rho]), truths).regret(criterion)[0]
        return known[rho]

    def worst(rho: float) -> float:
        return float(regrets(rho).max())

    best = int(first.regret(criterion).max(axis=1).argmin())
    left, centre, right = starts[[max(best - 1, 0), best, min(best + 1, starts.size - 1)]].tolist()
    if worst(centre) == 0:
        return centre
    for a, b in ((left, centre), (centre, right)):
        falling, rising = regrets(a).argmax(), regrets(b).argmax()
        if falling == rising:
            continue

        def imbalance(rho: float, pair: tuple[np.intp, np.intp] = (falling, rising)) -> float:
            # Regret grows like the square of the mistake, so this is nearly a straight line.
            one, other = np.sqrt(regrets(rho)[list(pair)])
            ratio = (one - other) / (one + other) if one + other > 0 else 0.0
            return 0.0 if abs(ratio) < 1e-8 else ratio

        crossing = float(optimize.brentq(imbalance, a, b, xtol=1e-16, maxiter=80, disp=False))
        # Two regrets that cross make a minimum if one is still falling there, the other rising, and none is higher.
        step = 1e-3 * min(crossing - a, b - crossing)
        beside = model.surface(np.array([crossing - step, crossing + step]), truths).regret(criterion).max(axis=1)
        if worst(crossing) <= min(beside.min(), worst(centre)):
            return crossing
    _least(worst, left, right)
    return min(known, key=worst)


def _least(function: Callable[[float], float], low: float, high: float) -> float:
    found = optimize.minimize_scalar(function, bounds=(low, high), method="bounded", options={"xatol": 1e-7})
    return float(found.x)
