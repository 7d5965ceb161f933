"""The joint priors side by side, which of them to suggest, and pictures of two rates together."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...checks import Floats
from ...distributions import Distribution
from ...errors import InputError
from ...formatting import listed, percent, significant
from ...rates import prior_choice
from ...rates.copula_prior import CopulaPrior
from ...rates.joint_posterior import joint_posterior
from ..rows import Row
from .joint import METHOD_NAMES, TITLES, Joint, as_marginal
from .model import JointFamily
from .posterior import Case, Prior
from .results import Comparison, compared

_GRID_MISS = 0.03
_NOTABLE_SPREAD = 0.05
REGIONS = (0.5, 0.9)


@dataclass(frozen=True)
class Option:
    """`sentence` describes the tails or, where `prior` is None, says why the family cannot be used."""

    family: JointFamily
    title: str
    prior: Prior | None
    sentence: str


@dataclass(frozen=True, eq=False)
class BothRates:
    """The joint posterior in the two linear views, with the case's own rate along `x`.

    `heights[j, i]` is the density at (`x[i]`, `y[j]`) as a share of the highest, and `levels` bound the `REGIONS`.
    Rates that fix each other have no heights, and then `x` and `y` trace their curve.
    """

    sentence: str
    x: Floats
    y: Floats
    heights: Floats | None = None
    levels: tuple[float, ...] = ()
    warning: str | None = None


def option(joint: Joint, family: JointFamily) -> Option:
    try:
        prior = joint.under(family).prior
    except InputError as refusal:
        return Option(family, TITLES[family], None, str(refusal))
    return Option(family, TITLES[family], prior, prior_choice.tails(prior))


def options(joint: Joint) -> list[Option]:
    return [option(joint, family) for family in TITLES]


def suggestion(joint: Joint, averaged: bool = False) -> tuple[JointFamily, str] | None:
    """A family that would keep more of what was said than the one in use, and why."""
    lowest = joint.plausible[0] if averaged and joint.plausible else joint.correlation
    if joint.family != "bivariate_gamma":
        if lowest >= 0 or joint.family in ("gaussian", "frank"):
            return None
        return "gaussian", "A Gaussian copula can hold a negative correlation."
    found = prior_choice.suggest_prior(lowest, [as_marginal(prior) for prior in joint.stated])
    if found.name == METHOD_NAMES[joint.family] or option(joint, "gaussian").prior is None:
        return None
    return "gaussian", found.reason


def posteriors(case: Case) -> tuple[tuple[str, Distribution], ...]:
    """By title, under each family that can hold the correlation in use."""
    usable = [found for found in options(case.pair) if found.prior]
    return tuple(
        (one.title, replace(case, joint=case.pair.under(one.family), averaged=False).posterior) for one in usable
    )


def side_by_side(case: Case, level: float) -> tuple[str, Comparison]:
    """The posteriors under the rival families, and a sentence on how much they differ."""
    named = posteriors(case)
    means, view = [posterior.mean for _, posterior in named], case.quantity.view
    spread = 1 - min(means) / max(means) if max(means) else 0.0
    verdict = "matters little to the estimate" if spread < _NOTABLE_SPREAD else "matters here"
    return (
        f"The choice of joint prior {verdict}: at a correlation of {significant(case.pair.correlation)}, the estimates "
        f"for “{case.quantity.name}” run from {view.say_span((min(means), max(means)))}, {percent(spread, 2)} apart.",
        compared(named, view, level),
    )


def strength_rows(joint: Joint) -> list[Row]:
    """The one Pearson correlation on each copula's own scales."""
    return [
        {
            "Copula": found.title,
            "Pearson": joint.correlation,
            "Spearman": found.prior.spearman,
            "Kendall": found.prior.kendall,
            "Parameter": found.prior.parameter,
        }
        for found in options(joint)
        if isinstance(found.prior, CopulaPrior)
    ]


@lru_cache(maxsize=32)
def picture(joint: Joint, ranks: bool) -> tuple[Floats, Floats]:
    """Equally likely pairs from the prior: as ranks in percent, or as rates in the two linear views."""
    drawn = prior_choice.joint_picture(joint.prior, 700)
    if ranks:
        return 100 * drawn.ranks[:, 0], 100 * drawn.ranks[:, 1]
    return joint.target.linear_view.shown(drawn.rates[:, 0]), joint.related.linear_view.shown(drawn.rates[:, 1])


@lru_cache(maxsize=16)
def both_rates(case: Case) -> BothRates:
    """At the correlation in use, even when the result is averaged over a range."""
    prior, quantities = case.joint_prior, (case.quantity, case.lender)
    x_view, y_view = (quantity.linear_view for quantity in quantities)
    first, second = (replace(case, quantity=quantity, averaged=False).posterior for quantity in quantities)
    means = [
        f"“{one.name}” at {one.linear_view.say(found.mean)}"
        for one, found in zip(quantities, (first, second), strict=True)
    ]
    sentence = f"At a correlation of {significant(case.pair.correlation)}, the two records put {listed(means)}."
    if prior.copula.is_perfect if isinstance(prior, CopulaPrior) else prior.rho == 1:
        chances = np.linspace(0.05, 0.95, 37)
        partners = second.quantile(chances if case.pair.correlation > 0 else 1 - chances)
        sentence += " Either rate fixes the other, so the pair lies on a line."
        return BothRates(sentence, x_view.shown(first.quantile(chances)), y_view.shown(partners))
    grid = joint_posterior(prior, *case.data)
    warning = None
    if not abs(grid.covered - 1) <= _GRID_MISS:
        warning = (
            "The posterior has a ridge or a spike that is thinner than this picture's cells, so the outlines are "
            "rough. The estimates and intervals do not use the picture, and are not affected."
        )
    top = grid.density.max() or 1.0
    levels = tuple(grid.contour(chance) / top for chance in REGIONS)
    return BothRates(
        sentence, x_view.shown(grid.first), y_view.shown(grid.second), grid.density.T / top, levels, warning
    )
