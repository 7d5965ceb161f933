"""Combining beliefs into means, standard deviations and one correlation matrix, parents first."""

import math

import numpy as np

from ..checks import Floats
from ..distributions import Moments
from ..errors import IncoherentError, InputError
from ..formatting import significant
from .beliefs import Beliefs, Link, parents_first
from .completion import BORDERLINE, complete
from .labels import quoted
from .matrices import NEGLIGIBLE, ROUNDING, Indices


class Assembly:
    """The working state of one pass over `beliefs`. If `coherent` is false, it shows where the pass stopped.

    `stated` holds the judged correlations and `fixed` those that links have settled, with NaN elsewhere. `matrix` is
    always coherent among the `placed` quantities, and always agrees with `fixed`.
    """

    def __init__(self, beliefs: Beliefs) -> None:
        self.names = beliefs.names
        self.rows = {name: row for row, name in enumerate(self.names)}
        own = [beliefs.quantities.get(name, Moments(0, 0)) for name in self.names]
        self.means = np.array([moments.mean for moments in own])
        self.sds = np.array([moments.sd for moments in own])
        self.matrix = np.eye(len(own))
        self.fixed = np.where(self.matrix == 1, 1, np.nan)
        self.stated = self.fixed.copy()
        for judgement in beliefs.correlations:
            first, second = self.rows[judgement.first], self.rows[judgement.second]
            self.stated[first, second] = self.stated[second, first] = judgement.value
        self.placed = np.ones(len(own), dtype=bool)
        self.placed[[self.rows[link.child] for link in beliefs.links]] = False
        self._families: list[list[int]] = []
        self.coherent = self._run(beliefs)

    def required(self) -> Floats:
        """Every entry that the matrix of the placed quantities must have."""
        return np.where(np.isnan(self.fixed), self.stated, self.fixed)[np.ix_(self.placed, self.placed)]

    def overruled(self) -> Indices:
        """The pairs for which a link has settled something other than what was stated."""
        return np.argwhere(np.abs(self.stated - self.fixed) > 3 * BORDERLINE)

    def relations(self) -> Floats:
        """As rows, the combinations of standardised quantities that links leave with no variance."""
        found = [np.zeros((0, len(self.names)))]
        for family in self._families:
            spreads, directions = np.linalg.eigh(self.fixed[np.ix_(family, family)])
            found.append(np.zeros((np.count_nonzero(spreads < ROUNDING), len(self.names))))
            found[-1][:, family] = directions[:, spreads < ROUNDING].T
        return np.vstack(found)

    def _run(self, beliefs: Beliefs) -> bool:
        links = parents_first(beliefs.links)
        judged = {name for judgement in beliefs.correlations for name in judgement.pair}
        # A link that leads to a judged pair must hold together with the judgements. The others only follow from them.
        entangled = set(judged)
        for link in reversed(links):
            if link.child in entangled:
                entangled.update(link.slopes)
        pending = bool(judged)
        for link in links:
            if link.child in entangled:
                if pending and len(link.slopes) > 1:
                    if not self._settle():
                        return False
                    pending = False
                self._place(link)
                family = [self.rows[name] for name in (link.child, *link.slopes)]
                self.fixed[np.ix_(family, family)] = self.matrix[np.ix_(family, family)]
                self._families.append(family)
                pending = pending or link.child in judged
        if pending and not self._settle():
            return False
        for link in links:
            if link.child not in entangled:
                self._place(link)
        return True

    def _settle(self) -> bool:
        if self.overruled().size:
            return False
        completed = complete(self.required())
        if completed is not None:
            self.matrix[np.ix_(self.placed, self.placed)] = completed
        return completed is not None

    def _place(self, link: Link) -> None:
        child, parents = self.rows[link.child], [self.rows[name] for name in link.slopes]
        slopes = np.array(list(link.slopes.values()))
        with np.errstate(over="ignore", invalid="ignore"):
            loadings, mean = slopes * self.sds[parents], slopes @ self.means[parents]
        if not (np.isfinite(loadings).all() and np.isfinite(mean)):
            raise InputError(f"The weights make “{link.child}” too large to work with. Check their units.")
        # Dividing by the largest loading keeps squares of very small or very large units in range.
        unit = np.abs(loadings).max() or 1.0
        shared = (loadings / unit) @ self.matrix[parents]
        explained = shared[parents] @ (loadings / unit)
        explained_sd = unit * math.sqrt(explained) if explained > NEGLIGIBLE else 0.0
        if link.residual is not None:
            self.means[child] = mean + link.residual.mean
            self.sds[child] = math.hypot(explained_sd, link.residual.sd)
        elif explained_sd > self.sds[child] * (1 + ROUNDING):
            raise IncoherentError(
                f"Its link from {quoted(link.slopes)} alone gives “{link.child}” a standard deviation of "
                f"{significant(explained_sd)}, more than the {significant(self.sds[child])} stated. Widen "
                f"“{link.child}”, or make the slopes at most {significant(self.sds[child] / explained_sd)} times "
                "as steep.",
                (explained_sd, math.inf),
            )
        if explained_sd > 0:
            self.matrix[child] = self.matrix[:, child] = np.clip(shared * (unit / self.sds[child]), -1, 1)
            self.matrix[child, child] = 1
        self.placed[child] = True
