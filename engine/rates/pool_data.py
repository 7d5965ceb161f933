"""A pool's counts and exposures, checked."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from .pool_terms import Integers


@dataclass(frozen=True, eq=False)
class Pool:
    """One row for each unit or cause: the target's column, then the related one. `Pool.of` checks and builds one.

    Where each unit has a single count, the second column holds zeros, which carry no information.
    """

    counts: Integers
    exposures: Floats

    def __post_init__(self) -> None:
        read_only(self.counts)
        read_only(self.exposures)

    @classmethod
    def of(cls, counts: ArrayLike, exposures: ArrayLike) -> "Pool":
        """From two arrays of one shape, (m,) or (m, 2)."""
        failures, exposed = checks.array(counts, "the counts"), checks.array(exposures, "the exposures")
        if failures.size == 0 or failures.ndim == 0 or failures.shape[1:] not in ((), (1,), (2,)):
            raise InputError(
                f"A pool needs a row for each unit, with one count or two, but the counts have shape {failures.shape}."
            )
        if exposed.shape != failures.shape:
            raise InputError(
                f"Each count needs its exposure, but the counts have shape {failures.shape} "
                f"and the exposures {exposed.shape}."
            )
        limits.within_limit(len(failures), limits.POOL_UNITS, "units in the pool")
        tables = np.zeros((2, len(failures), 2))
        for column, observed in enumerate(zip(_columns(failures), _columns(exposed), strict=True)):
            try:
                tables[:, :, column] = checks.observations(*observed)
            except InputError as fault:
                raise InputError(f"Column {column + 1}: {fault}" if failures.ndim == 2 else str(fault)) from None
        return cls(tables[0].astype(np.intp), tables[1])

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def paired(self) -> bool:
        """Whether any unit has exposure in both columns, without which the pool says nothing about ρ."""
        return bool((self.exposures > 0).all(axis=1).any())

    @property
    def raw_rates(self) -> Floats:
        """Count over exposure, and NaN where there was no exposure."""
        return np.divide(self.counts, self.exposures, out=np.full(self.counts.shape, np.nan), where=self.exposures > 0)

    def rows(self, chosen: Any) -> "Pool":
        return Pool(self.counts[chosen], self.exposures[chosen])

    def swapped(self) -> "Pool":
        """The pool with its second column as the target."""
        return Pool(self.counts[:, ::-1], self.exposures[:, ::-1])


def _columns(table: Floats) -> Floats:
    return table.reshape(len(table), -1).T
