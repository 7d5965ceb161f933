"""Distributions as the priors file states them: a family, named parameters, and what those mean."""

from typing import Literal

from pydantic import Field

from ...distributions import Distribution
from ...elicit.geometric import GeometricPool
from ...elicit.mixture import Mixture
from ...errors import InputError
from ...records import Record
from ..answers import Family
from ..beliefs import parameters

NAMED = {
    "gamma": "Density ∝ x^(shape − 1)·exp(−rate·x). The mean is shape/rate; rate is 1/scale.",
    "lognormal": "The natural logarithm of x is normal, with mean mu and standard deviation sigma.",
    "normal": "Mean mu and standard deviation sigma.",
    "weibull": "The chance of a value above x is exp(−(x/scale)^shape).",
    "beta": "Density ∝ (x − low)^(a − 1)·(high − x)^(b − 1), from low to high.",
}
JOINT = {
    "bivariate_gamma": "K is negative binomial, with P(K = k) ∝ Γ(shape + k)·rho^k/k!. Given K, the rates are "
    "independent, and each is its scale times a gamma with shape (shape + K) and rate (rate/(1 − rho)). At rho = 1 "
    "both are one gamma(shape, rate) times their scales. rho is their Pearson correlation.",
    "gaussian": "A Gaussian copula: the normal scores of the two rates have the correlation theta.",
    "frank": "A Frank copula: C(u, v) = −ln(1 + (e^(−theta·u) − 1)(e^(−theta·v) − 1)/(e^(−theta) − 1))/theta.",
    "gumbel": "A Gumbel copula: C(u, v) = exp(−((−ln u)^theta + (−ln v)^theta)^(1/theta)).",
    "clayton": "A Clayton copula: C(u, v) = (u^(−theta) + v^(−theta) − 1)^(−1/theta).",
}
_MIXTURE = "A linear pool: with a chance equal to its weight, the value comes from each component."
_PRODUCT = "A logarithmic pool: density ∝ the product of the components' densities, each raised to its weight."


class NamedDistribution(Record):
    """A distribution of a named family."""

    family: Family
    parameters: dict[str, float] = Field(
        description="gamma: shape, rate. lognormal and normal: mu, sigma. weibull: shape, scale. beta: a, b, low, "
        "high. A family that starts at a bound other than 0 also has a shift, which is added to the value."
    )
    convention: str = Field(description="What the parameters mean.")


class PoolMember(Record):
    weight: float
    distribution: NamedDistribution


class PooledDistribution(Record):
    """A pool of several experts' distributions that belongs to no named family."""

    family: Literal["mixture", "logarithmic_pool"]
    components: tuple[PoolMember, ...] = Field(description="The weights add up to 1.")
    convention: str


def named(distribution: Distribution) -> NamedDistribution:
    family = getattr(distribution, "base", distribution).family
    if family not in NAMED:
        raise InputError(f"A {family} distribution has no named parameters, so it cannot be exported.")
    values = parameters(distribution)[1]
    shifted = " Here x is the value minus shift." if "shift" in values else ""
    return NamedDistribution.checked(family=family, parameters=values, convention=NAMED[family] + shifted)


def stated(distribution: Distribution) -> NamedDistribution | PooledDistribution:
    if not isinstance(distribution, Mixture | GeometricPool):
        return named(distribution)
    members = zip(distribution.weights, distribution.components, strict=True)
    linear = isinstance(distribution, Mixture)
    return PooledDistribution(
        family="mixture" if linear else "logarithmic_pool",
        components=tuple(PoolMember(weight=weight, distribution=named(part)) for weight, part in members),
        convention=_MIXTURE if linear else _PRODUCT,
    )
