"""The rival ways to estimate each target rate in a pool, all built on one fitted prior."""

from dataclasses import replace

import numpy as np
from scipy import special

from .. import checks, limits
from ..checks import Floats
from .bivariate_gamma import BivariateGamma
from .copula_families import FAMILIES
from .copula_prior import CopulaPrior
from .pool import relative_exposures
from .pool_data import Pool
from .pool_terms import Integers, log_chances, posterior_means
from .prior_choice import TITLES

ESTIMATORS = {
    "classical": "Raw rate",
    "independent": "Pool only (ρ = 0)",
    "partial": "Partial borrowing (fitted ρ)",
    "pooled": "Full borrowing (ρ = 1)",
    **{name: TITLES[name] for name in FAMILIES},
}

# Beyond this shape the rates differ by under 0.1%, and the form of their dependence cannot matter.
_NO_SPREAD = 1e6
_MOST_ROWS_FOR_COPULAS = 2_000


def applicable(pool: Pool) -> tuple[str, ...]:
    """The estimators that differ on this pool: without related data, nothing can be borrowed from it."""
    return tuple(ESTIMATORS) if pool.exposures[:, 1].any() else ("classical", "independent")


def joint_prior(estimator: str, prior: BivariateGamma, pool: Pool) -> BivariateGamma | CopulaPrior:
    """The prior behind any estimator but the classical. A copula keeps the marginals and the Pearson correlation."""
    checks.one_of(estimator, "the estimator", tuple(ESTIMATORS)[1:])
    if estimator in FAMILIES and 0 < prior.rho < 1 and prior.shape < _NO_SPREAD:
        rows = len(np.unique(np.hstack([pool.counts, pool.exposures]), axis=0))
        limits.within_limit(rows, _MOST_ROWS_FOR_COPULAS, "different rows to integrate under a copula")
        return CopulaPrior.from_pearson(estimator, prior.rho, prior.marginals)
    return replace(prior, rho={"independent": 0.0, "pooled": 1.0}.get(estimator, prior.rho))


def classical_rates(prior: BivariateGamma, pool: Pool) -> Floats:
    """The target's raw rate. With no exposure of its own, the related raw rate; with neither, the pool's mean."""
    own, related = pool.raw_rates.T
    fallback = np.where(np.isnan(related), prior.marginals[0].mean, related * prior.scales[0] / prior.scales[1])
    return np.where(np.isnan(own), fallback, own)


def estimate(estimator: str, prior: BivariateGamma, pool: Pool) -> Floats:
    """Each target's estimated rate."""
    if estimator == "classical":
        return classical_rates(prior, pool)
    return _summaries(joint_prior(estimator, prior, pool), pool)[0]


def forecast(
    estimator: str, prior: BivariateGamma, known: Pool, counts: Integers, exposures: Floats
) -> tuple[Floats, Floats]:
    """Each target's estimated rate from `known`, and the log chance it gives to further `counts` in `exposures`."""
    if estimator == "classical":
        rates = classical_rates(prior, known)
        return rates, special.xlogy(counts, rates * exposures) - rates * exposures - special.gammaln(counts + 1)
    joint = joint_prior(estimator, prior, known)
    whole = Pool(known.counts + np.outer(counts, (1, 0)), known.exposures + np.outer(exposures, (1, 0)))
    (rates, before), (_, after) = _summaries(joint, known), _summaries(joint, whole)
    # Given the target's total, its split between the two exposures is binomial, whatever the rate.
    total, earlier = whole.counts[:, 0], known.counts[:, 0]
    split = (
        special.xlogy(counts, exposures / whole.exposures[:, 0])
        + special.xlogy(earlier, known.exposures[:, 0] / whole.exposures[:, 0])
        - special.betaln(counts + 1, earlier + 1)
        - np.log1p(total)
    )
    return rates, after + split - before


def _summaries(joint: BivariateGamma | CopulaPrior, pool: Pool) -> tuple[Floats, Floats]:
    if isinstance(joint, CopulaPrior):
        found = joint.summaries(pool.counts, pool.exposures)
        return found.means, found.log_evidence
    arguments = joint.shape, joint.rho, pool.counts, relative_exposures(joint, pool)
    return posterior_means(*arguments) / joint.marginals[0].rate, log_chances(*arguments)[0]
