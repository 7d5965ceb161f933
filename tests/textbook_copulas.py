"""The copulas as textbooks print them, and samplers built another way, to test the engine against."""

import mpmath
import numpy as np
from scipy import stats

from engine import Gamma, Lognormal

FAMILIES = ("gaussian", "frank", "gumbel", "clayton")


def frozen(marginal):
    if isinstance(marginal, Gamma):
        return stats.gamma(marginal.shape, scale=1 / marginal.rate)
    if isinstance(marginal, Lognormal):
        return stats.lognorm(marginal.sigma, scale=np.exp(marginal.mu))
    return stats.weibull_min(marginal.shape, scale=marginal.scale)


def cdf(family, theta, u, v):
    if family == "frank":
        return -mpmath.log(1 + mpmath.expm1(-theta * u) * mpmath.expm1(-theta * v) / mpmath.expm1(-theta)) / theta
    if family == "gumbel":
        return mpmath.exp(-(((-mpmath.log(u)) ** theta + (-mpmath.log(v)) ** theta) ** (1 / theta)))
    return (u**-theta + v**-theta - 1) ** (-1 / theta)


def density(family, theta, u, v, maths=np):
    """With `maths=mpmath`, the Archimedean densities in any precision."""
    exp, log = maths.exp, maths.log
    if family == "gaussian":
        x, y = stats.norm.ppf(u), stats.norm.ppf(v)
        return exp(-(theta**2 * (x * x + y * y) - 2 * theta * x * y) / (2 - 2 * theta**2)) / (1 - theta**2) ** 0.5
    if family == "frank":
        base = exp(-theta * u) + exp(-theta * v) - exp(-theta) - exp(-theta * (u + v))
        return theta * (1 - exp(-theta)) * exp(-theta * (u + v)) / base**2
    if family == "gumbel":
        a, b = -log(u), -log(v)
        size = (a**theta + b**theta) ** (1 / theta)
        return exp(-size) / (u * v) * (a * b) ** (theta - 1) * size ** (1 - 2 * theta) * (size + theta - 1)
    return (1 + theta) * (u * v) ** (-theta - 1) * (u**-theta + v**-theta - 1) ** (-2 - 1 / theta)


def draw_rates(prior, size, rng):
    """Pairs of rates, with the Archimedean copulas drawn through a shared frailty (Marshall and Olkin)."""
    theta, shocks = abs(prior.parameter), rng.exponential(size=(2, size))
    if prior.family == "gaussian":
        ranks = stats.norm.cdf(rng.multivariate_normal([0, 0], [[1, theta], [theta, 1]], size).T)
    elif prior.family == "frank":
        ranks = -np.log1p(np.expm1(-theta) * np.exp(-shocks / rng.logseries(-np.expm1(-theta), size))) / theta
    elif prior.family == "gumbel":
        index, angle = 1 / theta, rng.uniform(0, np.pi, size)
        stable = np.sin(index * angle) / np.sin(angle) ** theta
        stable *= (np.sin((1 - index) * angle) / rng.exponential(size=size)) ** (theta - 1)
        ranks = np.exp(-((shocks / stable) ** index))
    else:
        ranks = (1 + shocks / rng.gamma(1 / theta, size=size)) ** (-1 / theta)
    if prior.spearman < 0:
        ranks[1] = 1 - ranks[1]
    return np.column_stack([frozen(marginal).ppf(rank) for marginal, rank in zip(prior.marginals, ranks, strict=True)])


def plain_grid(prior, points=700):
    """Both rates at evenly spaced normal scores, the chance of each pair, and the first rate at each cell's top."""
    scores, step = np.linspace(-6.5, 6.5, points, retstep=True)
    ranks, weights = stats.norm.cdf(scores), stats.norm.pdf(scores) * step
    first, second = map(frozen, prior.marginals)
    chances = density(prior.family, prior.parameter, ranks[:, None], ranks) * np.outer(weights, weights)
    return first.ppf(ranks), second.ppf(ranks), chances, first.ppf(stats.norm.cdf(scores + step / 2))
