"""A correlation from how far tertiles close in once another quantity is known: corr² = 1 − v′/v₀ on the scale of η."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from .. import checks
from ..distributions import Beta, Distribution, Gamma, Moments
from ..elicit.quantile_fit import fit_quantiles
from ..elicit.tertiles import THIRDS, fit_tertiles
from ..errors import IncoherentError, InputError
from ..formatting import significant
from .matrices import ROUNDING
from .scales import RATE_SCALES, SCALES


@dataclass(frozen=True)
class RevisedTertiles:
    """The correlation on the chosen scale, with the distributions fitted before and after the revision."""

    correlation: float
    before: Distribution
    after: Distribution


def beta_from_tertiles(
    tertiles: Sequence[float], levels: Sequence[float] = THIRDS, name: str = "the chance of failure"
) -> Beta:
    """The beta nearest, by least squares, to the lower tertile, median and upper tertile of a chance."""
    lower, median, upper = checks.sequence(tertiles, f"the tertiles of “{name}”", 3)
    if not 0 < lower < median < upper < 1:
        raise InputError(
            f"The tertiles of “{name}” are {lower:.10g}, {median:.10g} and {upper:.10g}. They are chances, so give "
            "three rising values between 0 and 1, such as 0.05 for 5%."
        )
    low, high = checks.sequence(levels, "the levels", 2)
    return cast(Beta, fit_quantiles("beta", (lower, median, upper), (low, 0.5, high), bounds=(0, 1)).distribution)


def linked_moments(prior: Gamma | Beta, link: str) -> Moments:
    """The mean and standard deviation of η that a conjugate prior gives."""
    first, second = (prior.shape, prior.rate) if isinstance(prior, Gamma) else (prior.a, prior.b)
    with np.errstate(over="ignore"):
        mean, variance = SCALES[link].moments(np.array(first), np.array(second))
    if not math.isfinite(variance):
        raise InputError(f"The tertiles are too far apart for the {link} version. Check them, or use the other one.")
    return Moments(float(mean), math.sqrt(variance))


def correlation_from_tertiles(
    tertiles: Sequence[float],
    revised: Sequence[float],
    link: str = "log",
    sign: int = 1,
    levels: Sequence[float] = THIRDS,
    names: tuple[str, str] = ("this quantity", "the other"),
) -> RevisedTertiles:
    """`tertiles` are (lower, median, upper) for one quantity. `revised` are its (lower, upper) on learning that
    another is just as expected, which leaves the median where it was.

    `link` is "log" or "untransformed" for rates, and "cloglog" or "logit" for chances. `sign` is 1 if the two rise
    together and −1 if not. `names` are those of the quantity asked about and of the one learnt.
    """
    checks.one_of(link, "the link", SCALES)
    if checks.number(sign, "the sign") not in (1, -1):
        raise InputError(f"The sign must be 1 (they rise together) or -1 (one falls as the other rises), not {sign}.")
    lower, median, upper = checks.sequence(tertiles, f"the tertiles of “{names[0]}”", 3).tolist()
    new_lower, new_upper = checks.sequence(revised, f"the revised tertiles of “{names[0]}”", 2).tolist()

    def fitted(low: float, high: float) -> tuple[Distribution, float]:
        if link not in RATE_SCALES:
            beta = beta_from_tertiles((low, median, high), levels, names[0])
            return beta, linked_moments(beta, link).variance
        gamma = fit_tertiles(low, median, high, levels)
        return gamma, linked_moments(Gamma(gamma.shape, gamma.rate * median), link).variance

    before, variance = fitted(lower, upper)
    stated = f"The revised tertiles of “{names[0]}”, {significant(new_lower, 4)} and {significant(new_upper, 4)},"
    remedy = (
        f"Give a lower one from {significant(lower, 4)} up to the median, {significant(median, 4)}, "
        f"and an upper one from there up to {significant(upper, 4)}."
    )
    if not new_lower < median < new_upper:
        raise IncoherentError(f"{stated} must lie on either side of the median. {remedy}", (lower, upper))
    after, new_variance = fitted(new_lower, new_upper)
    if max(new_variance / variance, (new_upper - new_lower) / (upper - lower)) > 1 + ROUNDING:
        raise IncoherentError(
            f"{stated} are wider than the first ones, but learning “{names[1]}” cannot add uncertainty. {remedy}",
            (lower, upper),
        )
    return RevisedTertiles(sign * math.sqrt(max(1 - new_variance / variance, 0)), before, after)
