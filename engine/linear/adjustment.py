"""Bayes linear adjustment of a network by observed values.

    mean = E(X) + cov(X, D)·var(D)⁺·(D − E D),        variance = var(X) − cov(X, D)·var(D)⁺·cov(D, X)

The work is done in standard deviations, so quantities in very different units sit together safely.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..distributions import Moments
from ..errors import IncoherentError, InputError
from ..formatting import significant
from .labels import position, quoted
from .matrices import NEGLIGIBLE, ROUNDING
from .network import Network

# Observations may miss an exact relation by this many standard deviations, as typed figures are rounded.
_CONTRADICTION = 1e-4
_FURTHEST = 1e100


@dataclass(frozen=True)
class Surprise:
    """How far the observations fell from what was expected.

    `scores` gives each one's distance in its own standard deviations. `discrepancy` is their joint squared distance,
    which is expected to equal `rank`, the number of separate things observed.
    """

    scores: Mapping[str, float]
    discrepancy: float
    rank: int

    @property
    def ratio(self) -> float:
        """About 1 if the beliefs were well judged."""
        return self.discrepancy / self.rank if self.rank else 0.0

    @property
    def chance(self) -> float:
        """The chance of observations at least this far out, if the quantities were jointly normal."""
        return float(special.chdtrc(self.rank, self.discrepancy)) if self.rank else 1.0


@dataclass(frozen=True)
class Informant:
    """Observing `name` next would remove the share `resolution` of the target's remaining variance, leaving `sd`."""

    name: str
    resolution: float
    sd: float


@dataclass(frozen=True, eq=False)
class Adjustment:
    """Arrays run in the order of the network's names. A resolution is the share of the prior variance removed."""

    network: Network
    observed: Mapping[str, float]
    means: Floats
    sds: Floats
    resolutions: Floats
    surprise: Surprise
    _loadings: Floats

    @property
    def variances(self) -> Floats:
        return self.sds**2

    @property
    def covariance(self) -> Floats:
        sds = np.where(self.sds > 0, self.network.sds, 0)
        return (self.network.correlation - self._loadings @ self._loadings.T) * sds[:, None] * sds

    def moments(self, name: str) -> Moments:
        row = position(name, self.network.names)
        return Moments(self.means[row], self.sds[row])

    def informants(self, target: str) -> tuple[Informant, ...]:
        """Each other unobserved quantity, by how much it would tell about `target`, with the most telling first."""
        names = self.network.names
        row = position(target, names)
        shared = self.network.correlation[row] - self._loadings @ self._loadings[row]
        left = np.where(self.sds > 0, 1 - self.resolutions, np.inf)
        shares = np.minimum(shared**2 / left / left[row], 1)
        return tuple(
            Informant(names[other], float(shares[other]), float(self.sds[row] * math.sqrt(1 - shares[other])))
            for other in np.argsort(-shares, kind="stable")
            if other != row and names[other] not in self.observed
        )


def adjust(network: Network, observed: Mapping[str, float]) -> Adjustment:
    """Adjust every quantity by the `observed` values, which are keyed by name."""
    values = {name: checks.finite(value, f"the observed value of “{name}”") for name, value in observed.items()}
    scores = {name: _score(name, value, network.moments(name)) for name, value in values.items()}
    uncertain = [name for name in values if network.moments(name).sd > 0]
    rows = [position(name, network.names) for name in uncertain]
    distances = np.array([scores[name] for name in uncertain])

    spreads, directions = np.linalg.eigh(network.correlation[np.ix_(rows, rows)])
    free = spreads > NEGLIGIBLE * max(len(rows), 1)
    _require_possible(directions[:, ~free], distances, uncertain, network, values)
    whitening = directions[:, free] / np.sqrt(spreads[free])
    loadings, news = network.correlation[:, rows] @ whitening, distances @ whitening

    means = network.means + network.sds * (loadings @ news)
    resolutions = np.einsum("ij,ij->i", loadings, loadings) * (network.sds > 0)
    resolutions[resolutions > 1 - NEGLIGIBLE] = 1
    means[rows], resolutions[rows] = [values[name] for name in uncertain], 1
    return Adjustment(
        network,
        values,
        read_only(means),
        read_only(network.sds * np.sqrt(1 - resolutions)),
        read_only(resolutions),
        Surprise(scores, float(news @ news), int(free.sum())),
        read_only(loadings),
    )


def _score(name: str, value: float, prior: Moments) -> float:
    if prior.sd == 0:
        if not math.isclose(value, prior.mean, rel_tol=ROUNDING):
            raise IncoherentError(
                f"“{name}” was held to be exactly {prior.mean:.10g}, but was observed as {value:.10g}. "
                "Check the observation, or allow the quantity some uncertainty.",
                (prior.mean, prior.mean),
            )
        return 0.0
    score = (value - prior.mean) / prior.sd
    if abs(score) > _FURTHEST:
        raise InputError(f"The observed value of “{name}”, {value:.10g}, is absurdly far out. Check its unit.")
    return score


def _require_possible(
    relations: Floats, distances: Floats, names: Sequence[str], network: Network, values: Mapping[str, float]
) -> None:
    """The pseudo-inverse would quietly average observations that break an exact relation, such as a sum."""
    breach = relations @ (distances @ relations)
    size = np.abs(breach).max(initial=0)
    if size <= _CONTRADICTION + ROUNDING * np.abs(distances).max(initial=0):
        return
    involved = np.flatnonzero(np.abs(breach) > 1e-6 * size).tolist()
    last = involved[-1]
    name = names[last]
    implied = values[name] - network.moments(name).sd * (breach @ breach) / breach[last]
    hint = f"The others make “{name}” {significant(implied, 6)}. " if relations.shape[1] == 1 else ""
    raise IncoherentError(
        f"The observed values of {quoted(names[index] for index in involved)} contradict the exact relation between "
        f"them. {hint}Correct or remove one of them, or allow the relation some uncertainty."
    )
