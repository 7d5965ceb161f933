"""One set of invariants, run on every distribution."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from engine.distributions import Beta, Gamma, Lognormal, Moments, Normal, Shifted, Weibull
from engine.errors import InputError
from engine.rates.mixture import GammaMixture

PEERS = {
    Gamma(2.5, 3): stats.gamma(2.5, scale=1 / 3),
    Gamma(0.3, 4e6): stats.gamma(0.3, scale=1 / 4e6),
    Gamma(1e4, 1e-3): stats.gamma(1e4, scale=1e3),
    Lognormal(-13, 0.8): stats.lognorm(0.8, scale=math.exp(-13)),
    Normal(-3, 2): stats.norm(-3, 2),
    Beta(2, 5, -1, 3): stats.beta(2, 5, -1, 4),
    Beta(0.5, 4e4): stats.beta(0.5, 4e4),
    Weibull(0.7, 2000): stats.weibull_min(0.7, scale=2000),
    Weibull(30, 1e-5): stats.weibull_min(30, scale=1e-5),
    Shifted(Gamma(3, 2), 5): stats.gamma(3, 5, 0.5),
    GammaMixture([1, 3], [4, 4], 2): stats.gamma(4, scale=0.5),
}
EVERY = [*PEERS, GammaMixture([0.2, 0.5, 0.3], [0.5, 3, 40], [1e5, 2e5, 7e5])]
CHANCES = np.array([1e-9, 1e-3, 0.05, 0.5, 0.95, 0.999])

every = pytest.mark.parametrize("distribution", EVERY, ids=lambda each: each.family)


@pytest.mark.parametrize(("distribution", "peer"), PEERS.items())
def test_agrees_with_scipy(distribution, peer):
    x = peer.ppf(CHANCES)
    found = [distribution.mean, distribution.variance, *distribution.quantile(CHANCES), *distribution.pdf(x)]
    assert found == pytest.approx([peer.mean(), peer.var(), *x, *peer.pdf(x)], rel=1e-9, abs=0)


@every
def test_quantiles_invert_both_tails(distribution):
    assert distribution.cdf(distribution.quantile(CHANCES)) == pytest.approx(CHANCES, rel=1e-9, abs=0)
    tails = [1e-20, *CHANCES]
    assert distribution.sf(distribution.upper_quantile(tails)) == pytest.approx(tails, rel=1e-9, abs=0)


@every
def test_density_integrates_to_the_cdf(distribution):
    for low, high in pairwise(CHANCES[1:]):
        area = integrate.quad(distribution.pdf, *distribution.quantile([low, high]), epsabs=1e-11, limit=200)[0]
        assert area == pytest.approx(high - low, rel=1e-7)


@every
def test_moments_are_those_of_the_quantiles(distribution):
    scores = np.linspace(0.01, 8.99, 450)
    tails, weights = stats.norm.sf(scores), np.tile(stats.norm.pdf(scores) * 0.02, 2)
    values = np.concatenate((distribution.quantile(tails), distribution.upper_quantile(tails)))
    assert weights @ values == pytest.approx(distribution.mean, rel=1e-7, abs=0)
    assert weights @ (values - distribution.mean) ** 2 == pytest.approx(distribution.variance, rel=1e-7, abs=0)
    assert distribution.moments.variance == pytest.approx(distribution.variance, rel=1e-12, abs=0)


@every
def test_ends_of_the_support(distribution):
    low, high = distribution.support
    assert distribution.interval(1) == (low, high)
    outside = [-math.inf, low - 1, high + 1, math.inf]
    assert distribution.cdf(outside).tolist() == [0, 0, 1, 1]
    assert distribution.sf(outside).tolist() == [1, 1, 0, 0]
    assert distribution.pdf(outside).tolist() == [0, 0, 0, 0]
    assert (distribution.pdf([low, high, 1e308]) >= 0).all()


@every
@pytest.mark.parametrize("method", ["pdf", "cdf", "sf", "quantile", "upper_quantile"])
def test_returns_the_kind_it_is_given_and_refuses_the_rest(distribution, method):
    call = getattr(distribution, method)
    assert type(call(0.5)) is float
    assert call(((0.1, 0.5, 1),)).shape == (1, 3)
    assert call([]).shape == (0,)
    for bad in (math.nan, "0.5", None, [0.5, [1]]):
        with pytest.raises(InputError):
            call(bad)


@every
def test_refuses_a_percentage_for_a_probability(distribution):
    with pytest.raises(InputError, match="95"):
        distribution.quantile([0.5, 95])


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (Gamma, (0, 1)),
        (Gamma, (1, math.inf)),
        (Lognormal, (0, -1)),
        (Normal, (math.nan, 1)),
        (Weibull, ("2", 1)),
        (Beta, (1, 1, 2, 2)),
        (Moments, (1, -1)),
        (GammaMixture, ([0, 0], [1, 2], 1)),
        (GammaMixture, ([1, -1], [1, 2], 1)),
        (GammaMixture, ([1, 1], [1, 0], 1)),
        (GammaMixture, ([1, 1], [1, 2], [1, 2, 3])),
    ],
)
def test_refuses_impossible_parameters(kind, arguments):
    with pytest.raises(InputError):
        kind(*arguments)
