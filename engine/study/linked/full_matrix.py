"""A correlation matrix given entry by entry: reading it, its unasked pairs, and its repair."""

import re
from collections.abc import Sequence

import numpy as np

from ... import limits
from ...checks import Floats
from ...distributions import Moments
from ...errors import IncoherentError, InputError
from ...linear import coherence, structures
from ...linear.beliefs import Beliefs, Correlation
from ...linear.coherence import Review
from ...linear.completion import complete
from ...linear.matrices import Flags, checked_correlation
from ...records import now
from ...typed import as_typed, parse_number
from .likeness import UnfinishedError
from .model import Group, Matrix, MatrixRepair

MOST_UNITS = 200
_UNASKED = "?"


def from_text(text: str) -> Matrix:
    """One row a line, as typed or as pasted from a spreadsheet."""
    lines = [line for line in text.splitlines() if line.strip()]
    limits.within_limit(len(lines), MOST_UNITS, "rows in the full matrix")
    commas_part = ", " in text or not re.search(r"\S \S", text)
    separator = next((mark for mark in "\t;" if mark in text), "," if commas_part else None)
    rows = [[cell.strip() for cell in line.rstrip().split(separator)] for line in lines]
    limits.within_limit(max(map(len, rows), default=0), MOST_UNITS, "columns in the full matrix")
    return tuple(tuple(None if cell in ("", _UNASKED) else parse_number(cell) for cell in row) for row in rows)


def as_text(rows: Matrix) -> str:
    return "\n".join("; ".join(as_typed(value) or _UNASKED for value in row) for row in rows)


def stated(rows: Matrix, names: Sequence[str]) -> Floats:
    """The symmetric matrix, with NaN for each pair that was never given."""
    size = len(names)
    if size > MOST_UNITS:
        raise InputError(f"A full matrix can have {MOST_UNITS} units, and there are {size:,}. Choose a structure.")
    if not rows:
        raise UnfinishedError("likeness", "Give the matrix of correlations.")
    if len(rows) != size or max(map(len, rows)) > size:
        raise InputError(
            f"The matrix has {len(rows)} rows of up to {max(map(len, rows))} entries, but there are {size} units. "
            "Give one row and one column for each, with no headings."
        )
    matrix = np.array([[*row, *[None] * (size - len(row))] for row in rows], dtype=float)
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal(), nan=1))
    checked_correlation(np.nan_to_num(matrix), names)
    return matrix


def never_given(group: Group, names: Sequence[str]) -> Flags:
    return np.isnan(stated(group.matrix.rows, names))


def repair_in_force(group: Group) -> bool:
    return group.repair is not None and group.repair.stated == group.matrix.rows


def in_use(group: Group, names: Sequence[str]) -> Floats:
    """Unasked pairs are related only through the other units. Entries that clash raise an `IncoherentError`."""
    matrix = stated(group.matrix.rows, names)
    if group.repair is not None and repair_in_force(group):
        return structures.full(group.repair.accepted, names)
    if not np.isnan(matrix).any():
        return structures.full(matrix, names)
    completed = complete(matrix)
    if completed is None:
        raise IncoherentError(coherence.clashes(_beliefs(matrix, names), most=1)[0].message)
    return completed


def review(group: Group, names: Sequence[str]) -> Review:
    return coherence.review(_beliefs(stated(group.matrix.rows, names), names))


def repair(rows: Matrix, shown: Review) -> MatrixRepair:
    return MatrixRepair(stated=rows, accepted=tuple(map(tuple, shown.nearest.tolist())), time=now())


def _beliefs(matrix: Floats, names: Sequence[str]) -> Beliefs:
    given = np.argwhere(np.triu(~np.isnan(matrix), 1))
    pairs = [Correlation(names[row], names[column], matrix[row, column]) for row, column in given]
    return Beliefs(dict.fromkeys(names, Moments(0, 1)), pairs)
