import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from engine import BivariateGamma, Gamma, InputError
from tests.support import REFERENCE


def powers(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


SHAPES, EXPOSURES = powers(-2, 4), st.tuples(powers(-4, 6), powers(-4, 6))
COUNTS = st.tuples(*[st.integers(0, 200) | st.integers(0, 10**6)] * 2)
RHOS = st.floats(0, 1) | powers(-15, 0).map(lambda gap: 1 - gap)


def summary(distribution):
    return [distribution.mean, distribution.sd, distribution.quantile(0.6), distribution.quantile(0.975)]


@pytest.mark.parametrize("case", REFERENCE["posterior"]["cases"])
def test_reference_posteriors(case):
    prior = BivariateGamma(case["shape"], case["rate"], case["rho"], case.get("scales", (1, 1)))
    posterior = prior.posterior(case["counts"], case["exposures"])
    found = {
        "mean": posterior.mean,
        "variance": posterior.variance,
        "log_evidence": prior.log_evidence(case["counts"], case["exposures"]),
        "q05_q95": posterior.quantile([0.05, 0.95]),
    }
    for name in found.keys() & case.keys():
        assert found[name] == pytest.approx(case[name], rel=1e-9, abs=0)


def latent_sum(shape, rho, counts, exposures):
    """The evidence, mean and variance from the infinite sum over K, a route that the engine does not take."""
    with mpmath.workdps(40):
        a, rho, (n1, n2) = mpmath.mpf(shape), mpmath.mpf(rho), counts
        x1, x2 = (t * (1 - rho) for t in exposures)
        term = (1 - rho) ** a
        for n, x in ((n1, x1), (n2, x2)):
            term *= mpmath.rf(a, n) / mpmath.factorial(n) * x**n / (1 + x) ** (a + n)
        total = first = second = k = 0
        while term > total * 1e-30:
            own = a + k + n1
            total, first, second = total + term, first + term * own, second + term * own * (own + 1)
            term *= rho * own * (a + k + n2) / ((k + 1) * (a + k) * (1 + x1) * (1 + x2))
            k += 1
        scale = (1 - rho) / (1 + x1)
        mean = first / total * scale
        return float(mpmath.log(total)), float(mean), float(second / total * scale**2 - mean**2)


@pytest.mark.parametrize(
    ("shape", "rho", "counts", "exposures"),
    [
        (0.01, 0.5, (0, 3), (2, 5)),
        (0.01, 0.9, (0, 900), (300, 2)),
        (1e4, 0.3, (5, 160), (1e-3, 0.02)),
        (2, 0.8, (900, 1100), (10, 10)),
        (3, 0.6, (10**6, 10**6), (1e4, 2e4)),
        (0.5, 0.99, (3, 10**6), (1, 1e6)),
        (40, 1e-9, (10**6, 200), (30, 1)),
    ],
)
def test_against_the_latent_sum(shape, rho, counts, exposures):
    prior = BivariateGamma(shape, 1, rho)
    posterior = prior.posterior(counts, exposures)
    found = prior.log_evidence(counts, exposures), posterior.mean, posterior.variance
    assert found == pytest.approx(latent_sum(shape, rho, counts, exposures), rel=1e-9, abs=0)


def test_quantiles_at_large_counts_are_those_of_every_term():
    shape, rho, n1, n2, t = 2, 0.9, 30_000, 50_000, 3
    apart, j = 1 - rho, np.arange(n2 + 1)
    d = 1 + apart * t
    r = 1 + t + rho * t / d
    logs = special.gammaln(shape + n1 + j) - special.gammaln([shape + j, j + 1, n2 - j + 1]).sum(axis=0)
    weights = special.softmax(logs + j * math.log(rho / (d * r * apart)))
    x = BivariateGamma(shape, 1, rho).posterior((n1, n2), (t, t)).quantile(0.025)
    assert weights @ special.gammainc(shape + n1 + j, r * x) == pytest.approx(0.025, rel=1e-8)


@given(SHAPES, COUNTS, EXPOSURES)
def test_no_and_full_correlation_are_conjugate(shape, counts, exposures):
    for rho, n, t in ((0, counts[0], exposures[0]), (1, sum(counts), sum(exposures))):
        posterior = BivariateGamma(shape, 7, rho).posterior(counts, exposures)
        assert summary(posterior) == pytest.approx(summary(Gamma(shape + n, 7 + t)), rel=1e-9, abs=0)


@given(SHAPES, RHOS, COUNTS, EXPOSURES, powers(-60, 60))
def test_a_change_of_unit_changes_nothing_else(shape, rho, counts, exposures, unit):
    one, other, converted = BivariateGamma(shape, 1, rho), BivariateGamma(shape, unit, rho), np.array(exposures) * unit
    found = np.array(summary(other.posterior(counts, converted))) * unit
    assert found == pytest.approx(summary(one.posterior(counts, exposures)), rel=1e-9, abs=0)
    assert other.log_evidence(counts, converted) == pytest.approx(
        one.log_evidence(counts, exposures), abs=1e-8, rel=1e-9
    )


@given(SHAPES, RHOS, COUNTS, EXPOSURES)
def test_the_evidence_is_the_same_from_either_side(shape, rho, counts, exposures):
    prior = BivariateGamma(shape, 2, rho, (1.5, 0.2))
    other = prior.swapped().log_evidence(counts[::-1], exposures[::-1])
    assert other == pytest.approx(prior.log_evidence(counts, exposures), rel=1e-9, abs=1e-8)


def test_no_exposure_leaves_the_prior():
    prior = BivariateGamma(2, 3, 0.7, (5, 2))
    assert summary(prior.posterior((0, 0), (0, 0))) == pytest.approx(summary(Gamma(2, 0.6)))
    assert prior.log_evidence((0, 0), (0, 0)) == pytest.approx(0, abs=1e-15)


@pytest.mark.parametrize(
    ("shape", "rho", "x", "y"),
    [
        (2, 0.7, 1, 3),
        (2, 0, 1, 3),
        (0.01, 0.5, 1e-9, 2),
        (1e4, 0.01, 9900, 10100),
        (3, 1 - 1e-9, 2, 2.0001),
        (290, 0.01, 9, 8),
    ],
)
def test_the_density_is_kibbles(shape, rho, x, y):
    with mpmath.workdps(50):
        a, s, u, v = mpmath.mpf(shape), 1 - mpmath.mpf(rho), mpmath.mpf(x), mpmath.mpf(y)
        series = mpmath.hyp0f1(a, rho * u * v / s**2, maxterms=10**5)
        expected = mpmath.log((u * v) ** (a - 1) / s**a * series) - (u + v) / s - 2 * mpmath.loggamma(a)
    found = BivariateGamma(shape, 4, rho, (1, 8)).log_pdf(x / 4, y * 2)
    assert found == pytest.approx(float(expected) + math.log(2), abs=1e-9)


def test_the_density_broadcasts_and_is_nothing_outside():
    prior = BivariateGamma(2, 1, 0.5)
    assert np.isfinite(prior.log_pdf([-1, 0, 1, math.inf], [[1], [-2]])).tolist() == [[0, 0, 1, 0], [0] * 4]
    with pytest.raises(InputError, match="no joint density"):
        prior.with_correlation(1).log_pdf(1, 1)


@pytest.mark.parametrize(("shape", "rho"), [(0.2, 0.6), (3, 0), (3, 0.3), (0.4, 1 - 1e-15), (3, 1)])
def test_samples_have_the_marginals_and_the_correlation(shape, rho):
    prior = BivariateGamma(shape, 5, rho, (1, 3))
    draws = prior.sample(50_000, np.random.default_rng(1))
    assert np.corrcoef(draws.T)[0, 1] == pytest.approx(rho, abs=0.02)
    for column, marginal in zip(draws.T, prior.marginals, strict=True):
        assert stats.kstest(column, marginal.cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("arguments", "words"),
    [((2, 1, -0.3), "copula"), ((2, 1, 1.2), "1.2"), ((0, 1, 0.5), "shape"), ((2, 1, 0.5, (1, 0)), "scale")],
)
def test_refuses_an_impossible_prior(arguments, words):
    with pytest.raises(InputError, match=words):
        BivariateGamma(*arguments)


@pytest.mark.parametrize("data", [((1.5, 2), (1, 1)), ((1, 2), (0, 1)), ((1, 2, 3), (1, 1, 1)), ((1, 2), (1, 1e307))])
def test_refuses_impossible_data(data):
    with pytest.raises(InputError):
        BivariateGamma(2, 1, 0.5).posterior(*data)
