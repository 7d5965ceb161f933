"""Filling in the pairs that nobody was asked about.

Of all coherent matrices with the stated entries, the one with the greatest determinant assumes least: each unstated
pair is uncorrelated once all the other quantities are known. Along a chain, that multiplies the correlations.
"""

from collections import deque

import numpy as np
from scipy.linalg import lapack

from ..checks import Floats
from .matrices import NEGLIGIBLE, Flags, Indices, pseudo_inverse, square_root, standardised

_NEWTON_STEPS = 150
# Where only singular matrices fit, Newton's method runs out of digits before the entries match any better than this.
BORDERLINE = 1e-6
_LARGEST_HESSIAN = 2_000


def complete(stated: Floats) -> Floats | None:
    """The maximum-determinant completion of a matrix with NaN for its unstated entries, or None if none is coherent."""
    known = ~np.isnan(stated)
    peeled, placed = _peel(known)
    if any(square_root(stated[np.ix_(clique, clique)]) is None for clique in map(np.concatenate, peeled)):
        return None
    matrix = np.nan_to_num(stated)
    if placed.any():
        loops = np.ix_(placed, placed)
        core = _complete_loops(stated[loops])
        if core is None:
            return None
        matrix[loops] = core
    for group, neighbours in reversed(peeled):
        if neighbours.size:
            slopes = matrix[np.ix_(group, neighbours)] @ pseudo_inverse(matrix[np.ix_(neighbours, neighbours)])
            others = np.flatnonzero(placed & ~known[group[0]])
            implied = np.clip(slopes @ matrix[np.ix_(neighbours, others)], -1, 1)
            matrix[np.ix_(group, others)] = implied
            matrix[np.ix_(others, group)] = implied.T
        placed[group] = True
    return matrix


def _peel(known: Flags) -> tuple[list[tuple[Indices, Indices]], Flags]:
    """Strip off each group whose neighbours' pairs are all stated, since a regression on those completes it exactly.

    Returns the groups with their neighbours, and which quantities remain: those on loops.
    """
    left = np.ones(len(known), dtype=bool)
    degrees = known.sum(axis=1)
    queue, queued = deque(np.argsort(degrees, kind="stable")), left.copy()
    peeled = []
    while queue:
        row = queue.popleft()
        queued[row] = False
        clique = np.flatnonzero(known[row] & left)
        if not left[row] or degrees[clique].min() < clique.size or not known[np.ix_(clique, clique)].all():
            continue
        enclosed = degrees[clique] == clique.size
        group, neighbours = clique[enclosed], clique[~enclosed]
        peeled.append((group, neighbours))
        left[group] = False
        degrees[neighbours] -= group.size
        queue.extend(neighbours[~queued[neighbours]])
        queued[neighbours] = True
    return peeled, left


def _complete_loops(stated: Floats) -> Floats | None:
    """Minimise tr(K·C) − log det K by Newton's method, over precisions K that are 0 at the unstated pairs."""
    rows, columns = np.nonzero(np.triu(~np.isnan(stated)))
    target = np.nan_to_num(stated)
    precision = matrix = best = np.eye(len(stated))
    least_gap, objective = np.inf, float(len(stated))
    for _ in range(_NEWTON_STEPS):
        gaps = (matrix - target)[rows, columns]
        if np.abs(gaps).max() < least_gap:
            best, least_gap = matrix, np.abs(gaps).max()
        direction = _newton_direction(matrix, rows, columns, gaps) if least_gap > NEGLIGIBLE else None
        if direction is None:
            break
        for length in 0.5 ** np.arange(30):
            trial = precision + length * direction
            triangle, failed = lapack.dpotrf(trial, lower=True)
            if not failed:
                trace = np.vdot(trial, target)
                if trace < 0:  # No two positive semi-definite matrices have a negative inner product.
                    return None
                reached = trace - 2 * np.log(triangle.diagonal()).sum()
                if reached <= objective + NEGLIGIBLE * len(stated):
                    break
        else:
            break
        precision, objective = trial, reached
        inverse = lapack.dpotri(triangle, lower=True)[0]
        matrix = inverse + np.tril(inverse, -1).T
    if least_gap <= NEGLIGIBLE:
        return np.where(np.isnan(stated), best, stated)
    return standardised(best) if least_gap < BORDERLINE else None


def _newton_direction(matrix: Floats, rows: Indices, columns: Indices, gaps: Floats) -> Floats | None:
    """The symmetric step D for which matrix·D·matrix equals `gaps` at the stated entries."""

    def spread(entries: Floats) -> Floats:
        half = np.zeros_like(matrix)
        half[rows, columns] = entries
        return half + half.T

    if rows.size > _LARGEST_HESSIAN:
        from scipy.sparse.linalg import LinearOperator, cg

        operator = LinearOperator((rows.size,) * 2, lambda entries: (matrix @ spread(entries) @ matrix)[rows, columns])
        return spread(cg(operator, gaps, rtol=1e-3, maxiter=500)[0])
    across = matrix[np.ix_(rows, columns)]
    hessian = matrix[np.ix_(rows, rows)] * matrix[np.ix_(columns, columns)] + across * across.T
    _, entries, failed = lapack.dposv(hessian, gaps)
    return None if failed else spread(entries)
