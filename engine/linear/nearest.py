"""The coherent correlations nearest to stated ones that are not."""

import itertools

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..checks import Floats
from .completion import complete
from .matrices import Flags

_ROUNDS = 3_000
_SETTLED = 1e-10
_UNMOVED = 1e-7
# The nearest matrix is singular. These steps back from that edge are tried in turn, so rounding cannot tip it over.
_MARGINS = 10.0 ** np.arange(-6, 1)


def nearest_coherent(stated: Floats, held: Flags, relations: Floats, fallback: Floats) -> Floats:
    """Change the entries of `stated` by the least sum of squares that lets them all hold.

    Unstated entries are NaN: they cost nothing to move, and stay NaN. `held` entries do not move.
    Each row of `relations` is a combination that the held entries leave with no variance. `fallback` is any coherent
    matrix that has the held entries.
    """
    result = stated.copy()
    count, groups = connected_components(~np.isnan(stated), directed=False)
    for group in range(count):
        block = np.ix_(groups == group, groups == group)
        if complete(stated[block]) is not None:
            continue
        nearest = _project(stated[block], held[block], relations[:, groups == group])
        free = ~(held[block] | np.isnan(stated[block]))
        # A judgement that plays no part in the clash keeps its exact value, if it can.
        at_fault = free & (np.abs(nearest - stated[block]) > _UNMOVED)
        for margin, movable in itertools.product(_MARGINS, (at_fault, free)):
            result[block] = np.where(movable, (1 - margin) * nearest + margin * fallback[block], stated[block])
            if complete(result[block]) is not None:
                break
    return result


def _project(stated: Floats, held: Flags, relations: Floats) -> Floats:
    """Alternate between fitting the entries and dropping negative eigenvalues, with ADMM's running correction."""
    known = ~np.isnan(stated)
    target = coherent = np.nan_to_num(stated)
    correction = np.zeros_like(target)
    # Convergence is very slow unless the search is kept to matrices that respect the exact relations.
    room = np.eye(len(stated)) - np.linalg.pinv(relations, rtol=_UNMOVED) @ relations
    for _ in range(_ROUNDS):
        free = coherent - correction
        fitted = np.where(held, target, np.where(known, (target + free) / 2, free))
        values, vectors = np.linalg.eigh(room @ (fitted + correction) @ room)
        previous, coherent = coherent, (vectors * np.maximum(values, 0)) @ vectors.T
        correction += fitted - coherent
        if max(np.abs(fitted - coherent).max(), np.abs(coherent - previous).max()) < _SETTLED:
            break
    return np.clip((coherent + coherent.T) / 2, -1, 1)
