"""Correlation matrices: checking them, and factors and inverses that allow a singular one.

Everything here is on the scale of correlations, so its tolerances mean the same in every unit.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from .. import checks
from ..checks import Floats
from ..errors import IncoherentError, InputError
from .labels import quoted

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

# How far rounding may take a correlation, or an eigenvalue, past its bound.
ROUNDING = 1e-9
# A share of variance this small counts as none.
NEGLIGIBLE = 1e-12
_MOST_TRACED = 12


def checked_correlation(matrix: Any, names: Sequence[str]) -> Floats:
    """A copy of `matrix`, once it is known to be square and symmetric, with 1 on the diagonal and no entry past ±1."""
    result = checks.array(matrix, "the correlations")
    size = len(names)
    if result.shape != (size, size):
        found = " by ".join(map(str, result.shape)) if result.ndim > 1 else f"{result.size} in a row"
        raise InputError(
            f"The correlations must be a {size} by {size} matrix, with a row and a column for each quantity, "
            f"but there are {found}."
        )
    for row in np.flatnonzero(~(np.abs(result.diagonal() - 1) <= ROUNDING))[:1]:
        raise InputError(
            f"The correlation of “{names[row]}” with itself is {result[row, row]:.10g}. Put 1 all along the diagonal."
        )
    for row, column in np.argwhere(~(np.abs(result) <= 1 + ROUNDING))[:1]:
        checks.between(result[row, column], f"the correlation of “{names[row]}” with “{names[column]}”", -1, 1)
    for row, column in np.argwhere(np.abs(result - result.T) > ROUNDING)[:1]:
        raise InputError(
            f"The matrix is not symmetric: “{names[row]}” with “{names[column]}” is {result[row, column]:.10g}, but "
            f"“{names[column]}” with “{names[row]}” is {result[column, row]:.10g}. Give the pair one value."
        )
    return result


def square_root(correlation: Floats) -> Floats | None:
    """F, with as many columns as the rank, such that F·Fᵀ = `correlation`. None if it is not positive semi-definite."""
    triangle, pivots, rank, _ = lapack.dpstrf(correlation, tol=NEGLIGIBLE, lower=True)
    order = pivots - 1
    root = np.empty((len(correlation), rank))
    root[order] = np.tril(triangle[:, :rank])
    rest = order[rank:]
    if rest.size and np.abs(correlation[np.ix_(rest, rest)] - root[rest] @ root[rest].T).max() > ROUNDING:
        return None
    return root


def coherent_root(correlation: Floats, names: Sequence[str]) -> Floats:
    """As `square_root`, but an impossible matrix raises an error that names the quantities at fault."""
    root = square_root(correlation)
    if root is None:
        raise IncoherentError(
            f"The correlations among {quoted(names[index] for index in _clashing_rows(correlation))} cannot all hold: "
            "the matrix is not positive semi-definite. Revise one of them, or accept the nearest coherent matrix."
        )
    return root


def pseudo_inverse(correlation: Floats) -> Floats:
    return np.linalg.pinv(correlation, rtol=NEGLIGIBLE, hermitian=True).astype(float)


def standardised(covariance: Floats) -> Floats:
    """The correlations of a covariance matrix whose variances are all above 0."""
    sds = np.sqrt(covariance.diagonal())
    result = np.clip(covariance / sds[:, None] / sds, -1, 1)
    np.fill_diagonal(result, 1)
    return result


def _clashing_rows(correlation: Floats) -> Indices:
    # Cholesky stops at a row that the rows before it cannot bear. That row goes first, and the later ones are dropped.
    rows = np.arange(len(correlation))
    for found in range(_MOST_TRACED):
        block = correlation[np.ix_(rows, rows)] + NEGLIGIBLE * np.eye(rows.size)
        stop = lapack.dpotrf(block)[1]
        if stop == 0:
            break
        rows = np.roll(rows[:stop], 1)
        if stop <= found + 1:
            break
    return np.sort(rows)
