"""The what-if errors where the counts are too many to list. Exposures are in units of the prior's rate.

The latent K is negative binomial, and given K so are both counts, independently. Each of the three gets a short
rule: 0, 1 and 2 with their own chances, and a Gauss rule in n^¼ for the rest. The posterior mean is close to a
polynomial in √n₁ and √n₂, and the further root puts nodes among the low counts that a small shape favours. Only
positive terms are added, so the relative error stays small however much or little data there is.
"""

from dataclasses import dataclass

import numpy as np

from ..checks import Floats
from ..rates.negative_binomial import log_negative_binomial
from .borrowing import Borrowing

_LISTED = 3
_SUMMED = 13
_REACH = 5.5
_NEGLIGIBLE = 1e-8
_NEAREST_TO_ONE = 1e-40
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@dataclass(frozen=True, eq=False)
class CountRule:
    """Weighted pairs of counts that stand for all pairs under one true correlation, and its estimates there."""

    n1: Floats
    n2: Floats
    weights: Floats
    shift: Floats
    best: float

    def errors(self, assumed: Borrowing) -> Floats:
        return self.best + (assumed.shift(self.n1, self.n2) - self.shift) ** 2 @ self.weights


def count_rules(shape: float, exposures: tuple[float, float], true: Floats, sizes: tuple[int, int]) -> list[CountRule]:
    """A rule for each true correlation. `sizes` gives the number of Gauss nodes for K and for each count."""
    apart = np.maximum(1 - true, _NEAREST_TO_ONE)
    latent, latent_weights = _rule(np.full(true.size, shape), true / apart, sizes[0])
    counts, count_weights = _rule(shape + latent, np.multiply.outer(exposures, apart)[..., None], sizes[1])
    rules = []
    for index in range(true.size):
        first, second = count_weights[:, index]
        weights = latent_weights[index, :, None, None] * first[:, :, None] * second[:, None, :]
        n1, n2, _ = np.broadcast_arrays(counts[0, index, :, :, None], counts[1, index, :, None, :], weights)
        # With little exposure a failure is rare, but it is all that there is to learn from.
        kept = weights > _NEGLIGIBLE
        for n, exposure in zip((n1, n2), exposures, strict=True):
            kept |= weights * n > _NEGLIGIBLE * shape * exposure
        n1, n2, weights = n1[kept], n2[kept], weights[kept] / weights[kept].sum()
        truth = Borrowing(shape, exposures, true[index : index + 1])
        rules.append(CountRule(n1, n2, weights, truth.shift(n1, n2), float(truth.variance(n1, n2)[0] @ weights)))
    return rules


def _rule(shape: Floats, exposure: Floats, size: int) -> tuple[Floats, Floats]:
    """Counts and weights, along a new last axis, for each negative binomial."""
    counts, weights = _fine_rule(shape[..., None], exposure[..., None])
    roots, tail_weights = _gauss_rule(counts[..., _LISTED:] ** 0.25, weights[..., _LISTED:], size)
    return (
        np.concatenate((counts[..., :_LISTED], np.maximum(roots**4, _LISTED)), axis=-1),
        np.concatenate((weights[..., :_LISTED], tail_weights), axis=-1),
    )


def _fine_rule(shape: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """The first counts one by one, and the rest as an integral over √n, whose sd is near √(1 + exposure)/2."""
    centre, reach = np.sqrt(shape * exposure), _REACH * np.sqrt(1 + exposure)
    low = np.maximum(centre - reach, (_SUMMED - 0.5) ** 0.5)
    half = (centre + reach - low) / 2
    roots = low + half * (1 + _NODES)
    whole = np.broadcast_to(np.arange(_SUMMED + 1.0), (*roots.shape[:-1], _SUMMED + 1))
    counts = np.concatenate((whole, roots**2), axis=-1)
    weights = np.exp(log_negative_binomial(counts, shape, exposure))
    # Euler and Maclaurin's correction, where the sum hands over to the integral.
    weights[..., _SUMMED - 1 : _SUMMED + 1] *= (23 / 24, 1 / 24)
    weights[..., _SUMMED + 1 :] *= 2 * roots * half * _WEIGHTS
    # A small shape piles probability up below the first node. On the scale of the rest, that is one point.
    missed = np.maximum(1 - weights.sum(axis=-1), 0)
    weights[..., _SUMMED] += np.where(((shape < 2) & (exposure > 10))[..., 0], missed, 0)
    return counts, weights


def _gauss_rule(points: Floats, weights: Floats, size: int) -> tuple[Floats, Floats]:
    """The Gauss rule of each discrete distribution along the last axis, by Lanczos's iteration."""
    total = weights.sum(axis=-1, keepdims=True)
    shares = weights / np.where(total > 0, total, 1)
    centre = (shares * points).sum(axis=-1, keepdims=True)
    offsets = points - centre
    jacobi = np.zeros((*points.shape[:-1], size, size))
    vector, behind = np.sqrt(shares), np.zeros_like(shares)
    for step in range(size):
        ahead = offsets * vector - behind
        jacobi[..., step, step] = diagonal = np.einsum("...i,...i", ahead, vector)
        if step + 1 < size:
            ahead -= diagonal[..., None] * vector
            jacobi[..., step + 1, step] = length = np.sqrt(np.einsum("...i,...i", ahead, ahead))
            vector, behind = ahead / np.where(length > 0, length, 1)[..., None], length[..., None] * vector
    nodes, vectors = np.linalg.eigh(jacobi)
    return centre + nodes, total * vectors[..., 0, :] ** 2
