"""The target's posterior when the correlation is not known: at each value, and averaged over a range.

Both calls take `prior_at`, which gives the prior for a correlation, such as `BivariateGamma.with_correlation`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..distributions import Distribution
from ..elicit.mixture import Mixture
from ..errors import InputError
from .joint import JointPrior
from .mixture import GammaMixture

_TOLERANCE = 1e-5
_MOST_PANELS = 64
_NEGLIGIBLE = 1e-13
# Gammas whose means are this many sds apart still add up to a density that is smooth to a millionth.
_WIDEST_STEP = 1.2


def _clenshaw_curtis(steps: int) -> tuple[Floats, Floats]:
    """Nodes and weights on [0, 1]. The ends are nodes, so a peak against a panel's end cannot be missed."""
    nodes = -np.cos(np.linspace(0, math.pi, steps + 1))
    integrals = np.eye(steps + 1)[0]
    return (nodes + 1) / 2, np.linalg.solve(np.polynomial.legendre.legvander(nodes, steps).T, integrals)


_NODES, _WEIGHTS = _clenshaw_curtis(16)
_WEIGHT_GAPS = _WEIGHTS.copy()
_WEIGHT_GAPS[::2] -= _clenshaw_curtis(8)[1]


@dataclass(frozen=True, eq=False)
class CorrelationSweep:
    """The posterior's `mean` and interval from `low` to `high`, at each of `correlations`."""

    correlations: Floats
    mean: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class AveragedPosterior:
    """The target's `posterior`, and what the counts say of the correlation.

    `weights` are the posterior chances given to `correlations`, which are unevenly spaced: draw `density` instead.
    `error` is a cautious estimate of the relative error of the averaging; `converged` says that it is under 1e-5.
    """

    posterior: Distribution
    correlations: Floats
    weights: Floats
    density: Floats
    log_evidence: float
    error: float

    def __post_init__(self) -> None:
        for values in (self.correlations, self.weights, self.density):
            read_only(values)

    @property
    def mean_correlation(self) -> float:
        return float(self.weights @ self.correlations)

    @property
    def converged(self) -> bool:
        return self.error <= _TOLERANCE


def sweep_correlation(
    prior_at: Callable[[float], JointPrior],
    correlations: ArrayLike,
    counts: ArrayLike,
    exposures: ArrayLike,
    level: float = 0.9,
) -> CorrelationSweep:
    """How the target's estimate moves with the correlation."""
    values = checks.sequence(correlations, "the correlations")
    posteriors = (prior_at(rho).posterior(counts, exposures) for rho in values.tolist())
    table = np.vstack((values, np.transpose([(each.mean, *each.interval(level)) for each in posteriors])))
    read_only(table)
    return CorrelationSweep(*table)


def average_over_correlation(
    prior_at: Callable[[float], JointPrior], bounds: ArrayLike, counts: ArrayLike, exposures: ArrayLike
) -> AveragedPosterior:
    """The posterior when every correlation within `bounds` is equally likely before the counts are seen.

    The range is cut into panels, and the least accurate is halved until both the evidence and the posterior are
    followed closely. Large counts can put all the weight within a millionth of one end.
    """
    low, high = checks.sequence(bounds, "the bounds on the correlation", 2).tolist()
    if low > high:
        raise InputError(f"The lower bound on the correlation, {low:.10g}, must not be above the upper, {high:.10g}.")

    @cache
    def at(rho: float) -> tuple[Distribution, tuple[float, float, float]]:
        prior = prior_at(rho)
        posterior = prior.posterior(counts, exposures)
        return posterior, (prior.log_evidence(counts, exposures), posterior.mean, posterior.sd)

    @cache
    def panel(start: float, stop: float) -> Floats:
        nodes = [*(start + (stop - start) * _NODES[:-1]).tolist(), stop]
        return np.array([(rho, *at(rho)[1]) for rho in nodes])

    # The ends go first, so that a bound which the prior cannot hold is the value that an error quotes.
    posterior, (log_evidence, _, _) = at(low)
    at(high)
    if low == high:
        return AveragedPosterior(posterior, np.array([low]), np.ones(1), np.full(1, math.inf), log_evidence, 0.0)

    edges = [low, high]
    while True:
        nodes, logs, means, sds = np.array(list(map(panel, edges, edges[1:]))).transpose(2, 0, 1)
        heights = np.exp(logs - logs.max())
        masses = heights * (np.diff(edges) / (high - low))[:, None]
        total = float((masses @ _WEIGHTS).sum())
        errors = _panel_errors(masses / total, means, sds)
        worst = int(errors.argmax())
        middle = (edges[worst] + edges[worst + 1]) / 2
        if errors.sum() <= _TOLERANCE or len(edges) > _MOST_PANELS or middle in edges:
            break
        edges.insert(worst + 1, middle)

    correlations, first, places = np.unique(nodes.ravel(), return_index=True, return_inverse=True)
    weights = np.bincount(places, (masses * _WEIGHTS).ravel()) / total
    kept = weights > _NEGLIGIBLE
    return AveragedPosterior(
        _mixed([at(rho)[0] for rho in correlations[kept].tolist()], weights[kept]),
        correlations,
        weights,
        heights.ravel()[first] / (total * (high - low)),
        float(logs.max()) + math.log(total),
        float(errors.sum()),
    )


def _panel_errors(masses: Floats, means: Floats, sds: Floats) -> Floats:
    """For each panel (a row), how far the rule is from one with half the nodes, or the mass of nodes too far apart."""
    weights = masses * _WEIGHTS
    mean, sd = (weights * means).sum(), (weights * sds).sum()
    followed = np.array(
        [np.ones_like(means), (means - mean) / (sd + (weights * abs(means - mean)).sum()), np.log(sds / sd)]
    )
    disagreement = np.abs((followed * masses) @ _WEIGHT_GAPS).max(axis=0)
    steps = np.diff(means) / np.minimum(sds[:, :-1], sds[:, 1:])
    ripples = np.exp(-2 * math.pi**2 / np.maximum(np.abs(steps), _WIDEST_STEP) ** 2)
    return disagreement + (ripples * weights[:, 1:]).sum(axis=1)


def _mixed(posteriors: list[Distribution], weights: Floats) -> Distribution:
    mixtures = [each for each in posteriors if isinstance(each, GammaMixture)]
    if len(mixtures) < len(posteriors):
        return Mixture(tuple(posteriors), tuple((weights / weights.sum()).tolist()))
    return GammaMixture(
        np.concatenate([weight * each.weights for weight, each in zip(weights, mixtures, strict=True)]),
        np.concatenate([each.shapes for each in mixtures]),
        np.concatenate([each.rates for each in mixtures]),
    )
