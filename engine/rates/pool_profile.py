"""Profile-likelihood intervals for a fitted pool."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from scipy import special

from .. import checks
from ..checks import Floats
from ..errors import InputError
from ..jobs import Progress, unwatched
from .bivariate_gamma import BivariateGamma
from .pool import PoolFit, ScaledPool
from .pool_likelihood import LIKENESS, MEAN, SCALE, SPREAD, Likelihood

_AXES = {"shape": SPREAD, "rate": SPREAD, "mean": MEAN, "rho": LIKENESS, "scale": SCALE}


@dataclass(frozen=True)
class ProfileInterval:
    """The values of one parameter that the data do not reject, and the best-fitting prior at each end.

    `high` is infinite for a shape or rate when the pool may have no spread at all.
    """

    estimate: float
    low: float
    high: float
    prior_at_low: BivariateGamma
    prior_at_high: BivariateGamma


def profile_intervals(
    fit: PoolFit, level: float = 0.95, parameters: Sequence[str] = tuple(_AXES), progress: Progress = unwatched
) -> dict[str, ProfileInterval]:
    """Intervals for "shape", "rate", "mean", "rho" and "scale", leaving out any that was not estimated.

    `progress` is called with the share of the work done.
    """
    if fit.method != "mle":
        raise InputError("Profile intervals need a fit by maximum likelihood, but this one is by moments.")
    distance = float(special.ndtri((1 + checks.between(level, "the intervals' level", 0.01, 0.9999)) / 2))
    scaled = ScaledPool.of(fit.pool, "estimate" if fit.scale_estimated else fit.scale)
    names = [name for name in parameters if _AXES[checks.one_of(name, "a parameter", _AXES)] in scaled.likelihood.free]
    intervals = {}
    for name in names:
        intervals[name] = _interval(
            fit, replace(scaled, likelihood=replace(scaled.likelihood, by_rate=name == "rate")), name, distance
        )
        progress(len(intervals) / len(names))
    return intervals


def _interval(fit: PoolFit, scaled: ScaledPool, name: str, distance: float) -> ProfileInterval:
    likelihood, axis = scaled.likelihood, _AXES[name]
    best = likelihood.point_of(fit.shape, fit.mean / scaled.mean, fit.prior.rho, fit.scale / scaled.scale)
    ends: list[tuple[float, BivariateGamma]] = []
    for side in (1, 0) if axis == SPREAD else (0, 1):
        point = _end(likelihood, best, fit.log_likelihood, axis, likelihood.bounds[axis, side], distance)
        prior = scaled.prior_at(point)
        unbounded = axis != LIKENESS and point[axis] == likelihood.bounds[axis, side]
        ends.append(((math.inf if ends else 0.0) if unbounded else _value(prior, name), prior))
    (low, prior_at_low), (high, prior_at_high) = ends
    return ProfileInterval(_value(fit.prior, name), low, high, prior_at_low, prior_at_high)


def _value(prior: BivariateGamma, name: str) -> float:
    derived = {"mean": prior.shape / prior.rate, "scale": prior.scales[1]}
    return derived[name] if name in derived else float(getattr(prior, name))


def _end(likelihood: Likelihood, best: Floats, peak: float, axis: int, bound: float, distance: float) -> Floats:
    """The point towards `bound` where √(2 × the fall in log-likelihood) is `distance`, or the bound itself.

    That root is nearly linear, and its slope comes with the likelihood, so Newton's method needs few steps.
    """
    room, direction = abs(bound - best[axis]), math.copysign(1, bound - best[axis])
    inside, outside = 0.0, math.inf
    offset = min(distance * likelihood.standard_errors(best)[axis], room)
    start = best
    for _ in range(60):
        point = start.copy()
        point[axis] = bound if offset == room else best[axis] + direction * offset
        point, height = likelihood.climb(point, held=axis)
        root = math.sqrt(2 * max(peak - height, 0))
        if abs(root - distance) < 1e-5 or (offset == room and root < distance) or outside - inside < 1e-9 * offset:
            break
        if root < distance:
            inside, start = offset, point
        else:
            outside = offset
        fall = -direction * float(likelihood.repeats @ likelihood.evaluate(point)[1][:, axis])
        newton = offset + (distance - root) * root / fall if fall > 0 else math.inf
        if outside < math.inf:
            offset = newton if inside < newton < outside else (inside + outside) / 2
        else:
            offset = min(newton if newton > offset else math.inf, 4 * offset, room)
    return point
