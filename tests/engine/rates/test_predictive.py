import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from engine.distributions import Beta, Gamma, Lognormal, Normal, Shifted, Weibull
from engine.errors import InputError
from engine.rates.mixture import GammaMixture
from engine.rates.predictive import predict_failures

CHANCES = [0.001, 0.05, 0.4, 0.95, 0.999]


@pytest.mark.parametrize("integrated", [False, True])
@pytest.mark.parametrize(("shape", "exposure"), [(2, 3), (0.01, 1e3), (1e4, 0.01), (3, 1e6), (0.5, 1e-3)])
def test_a_gamma_gives_a_negative_binomial_by_either_route(shape, exposure, integrated):
    rate = Gamma(shape, 1e5)
    found = predict_failures(Shifted(rate, 0) if integrated else rate, exposure * 1e5)
    peer = stats.nbinom(shape, 1 / (1 + exposure))
    counts = np.union1d(peer.ppf(CHANCES), [-1, 0, 1, 2.5])
    assert found.quantile(CHANCES).tolist() == peer.ppf(CHANCES).tolist()
    assert (found.mean, found.variance) == pytest.approx(peer.stats())
    for method in ("pmf", "cdf", "sf"):
        assert getattr(found, method)(counts) == pytest.approx(getattr(peer, method)(counts), rel=1e-8, abs=1e-13)


def test_a_mixture_gives_a_mixture():
    found = predict_failures(GammaMixture([0.3, 0.7], [2, 9], [1, 5]), 3)
    counts = np.arange(40)
    expected = 0.3 * stats.nbinom.pmf(counts, 2, 1 / 4) + 0.7 * stats.nbinom.pmf(counts, 9, 5 / 8)
    assert found.pmf(counts) == pytest.approx(expected)
    assert found.cdf(counts) == pytest.approx(expected.cumsum())


@pytest.mark.parametrize(("a", "b"), [(0.2, 0.1), (2, 5), (40, 0.5)])
def test_a_beta_against_kummers_function(a, b):
    found = predict_failures(Beta(a, b), 30)
    for n in (0, 4, 29, 45):
        ways = mpmath.rf(a, n) / mpmath.rf(a + b, n) * mpmath.mpf(30) ** n / mpmath.factorial(n)
        assert found.pmf(n) == pytest.approx(float(ways * mpmath.hyp1f1(a + n, a + b + n, -30)), abs=1e-8)


@pytest.mark.parametrize("rate", [Lognormal(0, 2.5), Lognormal(1, 0.01), Weibull(0.4, 2), Shifted(Gamma(0.3, 1), 2)])
def test_other_rates_against_an_average_over_their_quantiles(rate):
    scores = np.linspace(-8, 8, 8001)
    rates, weights = rate.quantile(stats.norm.cdf(scores)), stats.norm.pdf(scores) * 0.002
    counts = np.array([0, 1, 8, 30])
    expected = stats.poisson.cdf(counts[:, None], 4 * rates) @ weights
    assert predict_failures(rate, 4).cdf(counts) == pytest.approx(expected, abs=1e-9)


def test_a_tiny_exposure_keeps_the_chance_of_a_failure():
    assert predict_failures(Gamma(2, 1), 1e-18).sf(0) == pytest.approx(2e-18, rel=1e-12, abs=0)


def test_a_tie_counts_as_enough():
    assert predict_failures(Gamma(1, 1), 1).quantile([0, 0.5, 0.75, 0.76, 1]).tolist() == [0, 0, 1, 2, math.inf]


@pytest.mark.parametrize("rate", [Gamma(2, 1), Lognormal(0, 1)])
def test_no_exposure_gives_no_failures(rate):
    found = predict_failures(rate, 0)
    assert (found.chance_of_none, found.interval(), found.variance) == (1, (0, 0), 0)
    assert found.pmf([0, 1]).tolist() == [1, 0]


@pytest.mark.parametrize(("rate", "exposure"), [(Normal(5, 1), 1), (Gamma(1, 1), -1), (3.0, 1), (Gamma(1, 1), 1e30)])
def test_refuses_what_cannot_be_counted(rate, exposure):
    with pytest.raises(InputError):
        predict_failures(rate, exposure).interval()
