"""One view from several experts' views. None stands for an expert who skipped the question."""

import math
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import checks, limits
from ..checks import Floats
from ..distributions import Beta, Distribution, Gamma, Lognormal, Normal, Shifted
from ..errors import InputError
from .geometric import GeometricPool
from .mixture import Mixture


@dataclass(frozen=True)
class PooledCorrelation:
    """`plausible_range` has the weighted means of the experts' ends; `widest_range` holds every expert's range."""

    correlation: float
    plausible_range: tuple[float, float]
    widest_range: tuple[float, float]


def normalised_weights(answers: Sequence[object], weights: ArrayLike | None = None) -> Floats:
    """Each expert's share of a pool: 0 for one whose answer is None, and adding up to 1. Equal by default."""
    try:
        answered = np.array([answer is not None for answer in answers], dtype=bool)
    except TypeError:
        raise InputError(f"Give a list with an answer for each expert, not {reprlib.repr(answers)}.") from None
    limits.within_limit(answered.size, limits.EXPERTS, "experts")
    if not answered.any():
        raise InputError("No expert has answered, so there is nothing to pool yet.")
    shares = np.ones(answered.size) if weights is None else checks.sequence(weights, "the weights", answered.size)
    for number, share in enumerate(shares, 1):
        checks.non_negative(share, f"weight {number}")
    shares[~answered] = 0
    if not shares.any():
        raise InputError("Every expert who answered has a weight of 0. Give at least one a weight above 0.")
    shares /= shares.max()
    return shares / shares.sum()


def linear_pool(distributions: Sequence[Distribution | None], weights: ArrayLike | None = None) -> Distribution:
    """The weighted mixture, which keeps every expert's doubts. A lone distribution is its own pool."""
    parts, shares = _contributions(distributions, weights)
    return parts[0] if _unanimous(parts) else Mixture(tuple(parts), tuple(shares.tolist()))


def logarithmic_pool(distributions: Sequence[Distribution | None], weights: ArrayLike | None = None) -> Distribution:
    """The weighted geometric mean of the densities, which favours values that all the experts find likely.

    Gammas, lognormals, normals or betas with the same bounds pool to their own family.
    """
    parts, shares = _contributions(distributions, weights)
    return parts[0] if _unanimous(parts) else _product(parts, shares)


def pool_correlations(
    correlations: Sequence[float | None],
    weights: ArrayLike | None = None,
    ranges: Sequence[tuple[float, float] | None] | None = None,
) -> PooledCorrelation:
    """The weighted mean, which is the linear pool's correlation when the experts share their marginals.

    `ranges` holds each expert's plausible (low, high). Without one, the expert's correlation stands for both ends.
    """
    shares = normalised_weights(correlations, weights)
    if ranges is not None and len(ranges) != shares.size:
        raise InputError(f"There are {shares.size} correlations but {len(ranges)} ranges. Give one for each, or None.")
    rows = []
    for index in np.flatnonzero(shares).tolist():
        correlation = checks.between(correlations[index], f"correlation {index + 1}", -1, 1)
        stated = None if ranges is None else ranges[index]
        low, high = (correlation, correlation) if stated is None else checks.sequence(stated, f"range {index + 1}", 2)
        checks.between(low, f"the low end of range {index + 1}", -1, correlation)
        checks.between(high, f"the high end of range {index + 1}", correlation, 1)
        rows.append((low, correlation, high))
    least, most = np.min(rows, axis=0), np.max(rows, axis=0)
    # Rounding must not carry a mean outside the values averaged.
    low, middle, high = np.clip((shares[shares > 0, None] * rows).sum(axis=0), least, most).tolist()
    return PooledCorrelation(middle, (low, high), (float(least[0]), float(most[2])))


def _contributions(distributions: Sequence[Any], weights: ArrayLike | None) -> tuple[list[Distribution], Floats]:
    shares = normalised_weights(distributions, weights)
    for number, part in enumerate(distributions, 1):
        if part is not None and not isinstance(part, Distribution):
            raise InputError(f"Answer {number} must be a distribution or None, but is {reprlib.repr(part)}.")
    return [part for part, share in zip(distributions, shares, strict=True) if share > 0], shares[shares > 0]


def _unanimous(parts: list[Distribution]) -> bool:
    return all(part == parts[0] for part in parts[1:])


def _product(parts: list[Any], shares: Floats) -> Distribution:
    def each(parameter: str) -> Floats:
        return np.array([getattr(part, parameter) for part in parts])

    first = parts[0]
    if all(type(part) is type(first) and part.support == first.support for part in parts):
        if isinstance(first, Gamma):
            return Gamma(float(shares @ each("shape")), float(shares @ each("rate")))
        if isinstance(first, Beta):
            return Beta(float(shares @ each("a")), float(shares @ each("b")), first.low, first.high)
        if isinstance(first, Normal | Lognormal):
            narrowest = each("sigma").min()
            precisions = shares * (narrowest / each("sigma")) ** 2
            total = float(precisions.sum())
            return type(first)(float(precisions @ each("mu")) / total, narrowest / math.sqrt(total))
        if isinstance(first, Shifted) and (each("shift") == first.shift).all():
            return Shifted(_product([part.base for part in parts], shares), first.shift)
    return GeometricPool(tuple(parts), tuple(shares.tolist()))
