"""A network of beliefs: one mean and standard deviation for each quantity, and one coherent matrix for them all."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ..arrays import read_only
from ..checks import Floats
from ..distributions import Moments
from ..formatting import significant
from .assembly import Assembly
from .beliefs import Beliefs
from .coherence import require_coherent
from .labels import position
from .matrices import NEGLIGIBLE


class Basis(IntEnum):
    """Where an entry of the matrix came from. The last two are assumptions: nobody was asked about the pair."""

    ITSELF = 0
    STATED = 1
    LINKED = 2
    IMPLIED = 3
    UNRELATED = 4


_EXPLANATIONS = {
    Basis.ITSELF: "The same quantity.",
    Basis.STATED: "Stated as {value}.",
    Basis.LINKED: "The link between them gives {value}.",
    Basis.IMPLIED: "Never asked. Assumed to be related only through the other quantities, which gives {value}.",
    Basis.UNRELATED: "Never asked. Assumed to be uncorrelated.",
}


@dataclass(frozen=True)
class Pairing:
    """One entry of the matrix. For a link, `first` is the parent and `second` the child."""

    first: str
    second: str
    correlation: float
    basis: Basis

    @property
    def explanation(self) -> str:
        return _EXPLANATIONS[self.basis].format(value=significant(self.correlation))


@dataclass(frozen=True, eq=False)
class Network:
    """Arrays run in the order of `names`. `basis` holds a `Basis` for each entry of `correlation`."""

    beliefs: Beliefs
    names: tuple[str, ...]
    means: Floats
    sds: Floats
    correlation: Floats
    basis: NDArray[np.int8]

    @property
    def covariance(self) -> Floats:
        return self.correlation * self.sds[:, None] * self.sds

    @property
    def edges(self) -> tuple[Pairing, ...]:
        """The pairs to draw: each link, then each stated correlation."""
        pairs = {
            frozenset((parent, link.child)): (parent, link.child)
            for link in self.beliefs.links
            for parent in link.slopes
        }
        for judgement in self.beliefs.correlations:
            pairs.setdefault(judgement.pair, (judgement.first, judgement.second))
        rows = {name: row for row, name in enumerate(self.names)}
        return tuple(self._pairing(rows[first], rows[second]) for first, second in pairs.values())

    def moments(self, name: str) -> Moments:
        """What the network holds for a quantity. A link with a residual overrides what was said of its child."""
        row = position(name, self.names)
        return Moments(self.means[row], self.sds[row])

    def pairing(self, first: str, second: str) -> Pairing:
        return self._pairing(position(first, self.names), position(second, self.names))

    def assumed_pairs(self) -> Iterator[Pairing]:
        """The pairs never asked about, with the strongest assumed correlation first."""
        rows, columns = np.nonzero(np.triu(self.basis >= Basis.IMPLIED))
        for index in np.argsort(-np.abs(self.correlation[rows, columns]), kind="stable"):
            yield self._pairing(rows[index], columns[index])

    def _pairing(self, row: int, column: int) -> Pairing:
        value = float(self.correlation[row, column])
        return Pairing(self.names[row], self.names[column], value, Basis(self.basis[row, column]))


def build_network(beliefs: Beliefs) -> Network:
    """Combine the beliefs. Judgements that clash raise an `IncoherentError`; `coherence.review` proposes a repair."""
    assembly = Assembly(beliefs)
    require_coherent(beliefs, assembly)
    basis = np.where(np.abs(assembly.matrix) > NEGLIGIBLE, np.int8(Basis.IMPLIED), np.int8(Basis.UNRELATED))
    basis[~np.isnan(assembly.stated)] = Basis.STATED
    for link in beliefs.links:
        child, parents = assembly.rows[link.child], [assembly.rows[name] for name in link.slopes]
        basis[child, parents] = basis[parents, child] = Basis.LINKED
    np.fill_diagonal(basis, Basis.ITSELF)
    return Network(beliefs, assembly.names, *map(read_only, (assembly.means, assembly.sds, assembly.matrix, basis)))
