"""The joint priors that could carry two elicited marginals and a Pearson correlation, and which one to suggest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..checks import Floats
from ..distributions import Gamma
from ..errors import InputError
from ..formatting import family_name, significant
from .bivariate_gamma import BivariateGamma
from .copula_families import FAMILIES
from .copula_prior import CopulaPrior
from .copulas import Copula
from .joint import JointPrior
from .ranks import Marginal, checked_marginals

BIVARIATE_GAMMA = "bivariate gamma"
PRIORS = (BIVARIATE_GAMMA, *FAMILIES)
TITLES = {BIVARIATE_GAMMA: "Bivariate gamma"} | {name: f"{each.title} copula" for name, each in FAMILIES.items()}

_GAMMA_TAILS = "The rates are alike over their whole range, and somewhat more so when both are bad (high)."
# One shape may exceed the other by half before a single shape misrepresents the experts.
_SHAPE_RATIO = 1.5


@dataclass(frozen=True)
class Suggestion:
    name: str
    reason: str


@dataclass(frozen=True, eq=False)
class JointPicture:
    """Draws from a prior, one pair a row: as `rates`, and as `ranks` from 0 to 1, where the tails show best."""

    rates: Floats
    ranks: Floats


def joint_prior(name: str, pearson: float, marginals: Sequence[Marginal]) -> BivariateGamma | CopulaPrior:
    """The named prior. The bivariate gamma takes its shape from the first marginal, and both means as given."""
    first, second = checked_marginals(marginals)
    if checks.one_of(name, "the joint prior", PRIORS) != BIVARIATE_GAMMA:
        return CopulaPrior.from_pearson(name, pearson, (first, second))
    if not (isinstance(first, Gamma) and isinstance(second, Gamma)):
        raise InputError(
            f"The bivariate gamma needs two gamma marginals, but these are {family_name(first.family)} "
            f"and {family_name(second.family)}. "
            "Use a copula prior."
        )
    return BivariateGamma(first.shape, first.rate, pearson, (1, second.mean / first.mean))


def tails(prior: BivariateGamma | CopulaPrior) -> str:
    """One plain sentence on where the two rates are most closely linked."""
    if isinstance(prior, CopulaPrior):
        return prior.tails
    return _GAMMA_TAILS if 0 < prior.rho < 1 else Copula("gaussian", prior.rho).tails


def suggest_prior(pearson: float, marginals: Sequence[Marginal]) -> Suggestion:
    """The bivariate gamma where it can hold what the experts said, and otherwise the Gaussian copula."""
    first, second = checked_marginals(marginals)
    if (correlation := checks.between(pearson, "the Pearson correlation", -1, 1)) < 0:
        obstacle = f"The correlation is negative ({significant(correlation)}), which the bivariate gamma cannot hold."
    elif not (isinstance(first, Gamma) and isinstance(second, Gamma)):
        obstacle = "The two priors are not both gammas, as the bivariate gamma needs."
    elif max(first.shape, second.shape) > _SHAPE_RATIO * min(first.shape, second.shape):
        obstacle = (
            f"The two priors have shapes of {significant(first.shape)} and {significant(second.shape)}, "
            "but the bivariate gamma forces one shape on both."
        )
    else:
        return Suggestion(BIVARIATE_GAMMA, "The two priors have similar shapes, so the bivariate gamma suits them.")
    return Suggestion("gaussian", f"{obstacle} A Gaussian copula keeps both priors as they were given.")


def joint_picture(prior: JointPrior, size: int = 1500) -> JointPicture:
    """Points to plot. They are the same every time, so a picture changes only when its prior does."""
    rates = prior.sample(size, np.random.default_rng(0))
    ranks = np.column_stack([marginal.cdf(column) for marginal, column in zip(prior.marginals, rates.T, strict=True)])
    return JointPicture(rates, ranks)
