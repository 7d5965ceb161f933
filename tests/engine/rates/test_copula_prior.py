import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

from engine import BivariateGamma, CopulaPrior, Gamma, InputError, Lognormal, Normal, Weibull
from tests import textbook_copulas as textbook
from tests.support import REFERENCE
from tests.textbook_copulas import FAMILIES

EXPONENTIALS = (Gamma(1, 1), Gamma(1, 1))
LEVELS = [0.001, 0.1, 0.5, 0.9, 0.999]


def figures(distribution):
    return [distribution.mean, distribution.sd, *distribution.quantile(LEVELS)]


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("case", REFERENCE["copula_posterior"]["cases"], ids=lambda case: case["family"])
def test_reference_posteriors(case):
    prior = CopulaPrior(case["family"], case["spearman"], [Gamma(case["shape"], case["rate"])] * 2)
    posterior = prior.posterior(case["counts"], case["exposures"])
    assert [posterior.mean, *posterior.quantile([0.1, 0.5, 0.9])] == close(case["mean_q10_q50_q90"], 1e-4)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("spearman", "marginals", "counts", "exposures"),
    [
        (0.95, (Gamma(0.1, 1), Gamma(0.1, 1)), (0, 3), (10, 10)),
        (0.95, (Gamma(0.1, 1), Gamma(4, 1)), (2, 0), (1, 3)),
        (0.5, (Lognormal(-14, 1), Weibull(0.7, 1e-6)), (1, 14), (4e5, 6e6)),
        (0.75, (Weibull(3, 2), Lognormal(0, 0.5)), (0, 9), (0, 2)),
    ],
)
def test_posterior_matches_a_plain_grid(family, spearman, marginals, counts, exposures):
    prior = CopulaPrior(family, spearman, marginals)
    x, y, chances, tops = textbook.plain_grid(prior)
    masses = stats.poisson.pmf(counts[0], x * exposures[0]) * (chances @ stats.poisson.pmf(counts[1], y * exposures[1]))
    posterior, shares = prior.posterior(counts, exposures), masses / masses.sum()
    assert posterior.log_evidence == pytest.approx(math.log(masses.sum()), abs=1e-5)
    assert posterior.mean == close(shares @ x, 1e-5)
    assert posterior.variance == close(shares @ (x - shares @ x) ** 2, 1e-4)
    assert posterior.cdf(tops) == pytest.approx(shares.cumsum(), abs=3e-4)


@pytest.mark.parametrize(
    ("family", "spearman"), [*((name, 0.75) for name in FAMILIES), ("frank", -0.7), ("gaussian", -0.7)]
)
def test_posterior_matches_direct_simulation(family, spearman):
    prior, rng = CopulaPrior(family, spearman, (Weibull(1.2, 1), Lognormal(0, 0.8))), np.random.default_rng(2)
    rates = textbook.draw_rates(prior, 400_000, rng)
    kept = rates[(rng.poisson(rates * (1, 2)) == (0, 3)).all(axis=1), 0]
    posterior = prior.posterior((0, 3), (1, 2))
    assert math.exp(posterior.log_evidence) == close(kept.size / len(rates), 4 / math.sqrt(kept.size))
    assert posterior.mean == pytest.approx(kept.mean(), abs=4 * stats.sem(kept))
    assert stats.kstest(kept, posterior.cdf).pvalue > 0.001


def assert_matches_box(prior, counts, exposures, log_prior):
    """Gauss–Legendre over both rates, in a box wide enough that nothing is left at its edges."""
    posterior = prior.posterior(counts, exposures)
    nodes, weights = np.polynomial.legendre.leggauss(48)
    sides = posterior, prior.swapped().posterior(counts[::-1], exposures[::-1])
    x, y = (side.mean + 7 * side.sd * nodes for side in sides)
    logs = log_prior(x, y) + stats.poisson.logpmf(counts[0], x * exposures[0])[:, None]
    logs += stats.poisson.logpmf(counts[1], y * exposures[1]) + np.log(np.outer(weights, weights))
    shares = special.softmax(logs).sum(axis=1)
    assert shares[[0, -1]].max() < 1e-8
    assert posterior.mean == close(shares @ x, 1e-6)
    assert posterior.variance == close(shares @ (x - shares @ x) ** 2, 1e-4)
    area = 49 * sides[0].sd * sides[1].sd
    assert posterior.log_evidence == pytest.approx(special.logsumexp(logs) + math.log(area), abs=1e-4)


@pytest.mark.parametrize("family", FAMILIES[1:])
@pytest.mark.parametrize(
    ("counts", "exposures"), [((4000, 3000), (3000, 5000)), ((5000, 2000), (30, 2000)), ((10**6, 10**6), (1e4, 9e3))]
)
def test_large_counts_far_in_the_tail_match_high_precision(family, counts, exposures):
    prior = CopulaPrior(family, 0.95, (Gamma(0.1, 1), Gamma(2, 1)))

    def log_prior(x, y):
        with mpmath.workdps(100):
            u = [mpmath.gammainc(0.1, 0, value, regularized=True) for value in x]
            v = [mpmath.gammainc(2, 0, value, regularized=True) for value in y]
            theta = mpmath.mpf(prior.parameter)
            links = [[float(mpmath.log(textbook.density(family, theta, a, b, mpmath))) for b in v] for a in u]
        return np.array(links) + stats.gamma.logpdf(x, 0.1)[:, None] + stats.gamma.logpdf(y, 2)

    assert_matches_box(prior, counts, exposures, log_prior)


@pytest.mark.parametrize("spearman", [0.95, -0.6])
@pytest.mark.parametrize(("counts", "exposures"), [((3000, 5000), (1e-3, 4000)), ((10**6, 10**6), (1e15, 1))])
def test_gaussian_copula_of_lognormals_is_a_bivariate_lognormal(spearman, counts, exposures):
    prior = CopulaPrior("gaussian", spearman, (Lognormal(0, 0.3), Lognormal(0, 0.3)))
    normal = stats.multivariate_normal(cov=0.09 * np.array([[1, prior.parameter], [prior.parameter, 1]]))

    def log_prior(x, y):
        logs = np.log(np.stack(np.meshgrid(x, y, indexing="ij"), axis=2))
        return normal.logpdf(logs) - logs.sum(axis=2)

    assert_matches_box(prior, counts, exposures, log_prior)
    x, y = np.array([0.5, 40.0]), np.array([1e-3, 2.0])
    assert prior.log_pdf(x[:, None], y) == pytest.approx(log_prior(x, y))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("limit", [0, 1])
@pytest.mark.parametrize(
    ("shape", "counts", "exposures"),
    [(0.1, (0, 3), (10, 10)), (2, (0, 0), (0, 0)), (1, (5000, 10**6), (2, 300)), (300, (0, 1), (1e6, 1))],
)
def test_limits_are_conjugate(family, limit, shape, counts, exposures):
    prior, exact = CopulaPrior(family, limit, [Gamma(shape, 2)] * 2), BivariateGamma(shape, 2, limit)
    assert figures(prior.posterior(counts, exposures)) == close(figures(exact.posterior(counts, exposures)), 1e-5)
    assert prior.log_evidence(counts, exposures) == pytest.approx(exact.log_evidence(counts, exposures), 1e-8, 1e-6)


@pytest.mark.parametrize(
    ("family", "limit", "near"),
    [*((name, 1, 1 - 1e-9) for name in FAMILIES), *((name, 0, 1e-9) for name in FAMILIES), ("frank", -1, 1e-9 - 1)],
)
def test_limits_are_approached_smoothly(family, limit, near):
    at, beside = (CopulaPrior(family, value, EXPONENTIALS).posterior((1, 4), (3, 2)) for value in (limit, near))
    assert figures(beside) == close(figures(at), 1e-4)


def test_perfect_opposition_matches_a_single_integral():
    def moment(power):
        def integrand(x):
            y = -math.log(-math.expm1(-x))
            return x ** (1 + power) * math.exp(-4 * x) * y**4 * math.exp(-2 * y)

        return integrate.quad(integrand, 0, 40)[0]

    posterior = CopulaPrior("gaussian", -1, EXPONENTIALS).posterior((1, 4), (3, 2))
    assert posterior.mean == close(moment(1) / moment(0), 1e-6)


@pytest.mark.parametrize("marginal", [Lognormal(-14, 3), Weibull(0.2, 5), Gamma(0.02, 1)])
def test_without_data_the_posterior_is_the_marginal(marginal):
    posterior = CopulaPrior("clayton", 0.9, (marginal, Gamma(1, 1))).posterior((0, 0), (0, 0))
    assert figures(posterior) == close(figures(marginal), 1e-4)


@pytest.mark.parametrize(
    ("prior", "counts", "exposures"),
    [
        (CopulaPrior("gumbel", 0.01, (Weibull(5.8, 0.44), Weibull(9.7, 0.0029))), (10**6, 10**6), (1.9e4, 4.1e7)),
        (CopulaPrior("gaussian", 0.9999999, (Weibull(8.4, 0.122), Weibull(4, 25.4))), (0, 0), (859, 0.0031)),
        (CopulaPrior("frank", 0.95, EXPONENTIALS), (0, 3000), (6, 500)),
    ],
)
def test_evidence_is_the_same_whichever_rate_is_integrated_first(prior, counts, exposures):
    other_way = prior.swapped().log_evidence(counts[::-1], exposures[::-1])
    assert prior.log_evidence(counts, exposures) == pytest.approx(other_way, rel=1e-9, abs=1e-6)


def test_density_distribution_and_quantiles_agree():
    posterior = CopulaPrior("gumbel", 0.8, (Gamma(0.5, 1), Lognormal(0, 1))).posterior([1, 9], np.array([2, 3]))
    x = np.linspace(*posterior.quantile([0.05, 0.9]), 201)
    assert integrate.simpson(posterior.pdf(x), x=x) == close(0.85, 1e-6)
    assert posterior.cdf(posterior.quantile(LEVELS)) == close(LEVELS, 1e-7)
    assert posterior.cdf([-1, 0, math.inf]).tolist() == [0, 0, 1]
    assert posterior.pdf([-1, 0, math.inf]).tolist() == [0, 0, 0]
    assert posterior.quantile([0, 1]).tolist() == [0, math.inf]
    assert isinstance(posterior.quantile(0.5), float)


def test_a_change_of_unit_changes_nothing_else():
    def posterior(unit):
        prior = CopulaPrior("clayton", 0.7, (Gamma(2, 3 / unit), Lognormal(math.log(unit), 1)))
        return np.array(figures(prior.posterior((1, 14), (4 / unit, 6 / unit)))) / unit

    assert posterior(1e-9) == close(posterior(1e6), 1e-8)


@pytest.mark.parametrize(("family", "spearman"), [("gaussian", -0.8), ("frank", 0), ("gumbel", 1), ("clayton", 0.95)])
def test_many_pairs_at_once_match_one_at_a_time(family, spearman):
    prior = CopulaPrior(family, spearman, (Gamma(0.4, 1), Lognormal(0, 1)))
    counts = [(0, 0), (3, 1), (0, 0), (0, 40), (900, 0), (0, 2)]
    exposures = [(1, 2), (5, 1), (1, 2), (20, 3), (2, 50), (0, 1)]
    singles = list(map(prior.posterior, counts, exposures))
    found = prior.summaries(counts, exposures)
    assert found.means == close([single.mean for single in singles], 1e-5)
    assert found.log_evidence == pytest.approx([single.log_evidence for single in singles], abs=1e-5)


@pytest.mark.parametrize(
    "call",
    [
        lambda: CopulaPrior("student", 0.5, EXPONENTIALS),
        lambda: CopulaPrior("frank", 1.2, EXPONENTIALS),
        lambda: CopulaPrior("frank", math.nan, EXPONENTIALS),
        lambda: CopulaPrior("frank", 0.5, EXPONENTIALS[0]),
        lambda: CopulaPrior("frank", 0.5, (Gamma(1, 1), Normal(0, 1))),
        lambda: CopulaPrior("frank", 0.5, EXPONENTIALS).posterior((0.5, 1), (1, 1)),
        lambda: CopulaPrior("frank", 0.5, EXPONENTIALS).posterior((1, 1), (0, 1)),
        lambda: CopulaPrior("frank", 0.5, EXPONENTIALS).summaries((1, 1), (1, 1)),
        lambda: CopulaPrior("frank", 1, EXPONENTIALS).log_pdf(1, 1),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(InputError):
        call()


def random_marginal(rng, scale):
    shape = 10 ** rng.uniform(-1.3, 4)
    choices = Gamma(shape, shape / scale), Lognormal(math.log(scale), 10 ** rng.uniform(-1.5, 0.5))
    return (*choices, Weibull(10 ** rng.uniform(-0.3, 1), scale))[rng.integers(3)]


@pytest.mark.soak
def test_random_extremes_give_the_same_evidence_both_ways():
    rng = np.random.default_rng(3)
    for _ in range(500):
        family, scales = str(rng.choice(FAMILIES)), 10 ** rng.uniform(-6, 2, 2)
        sign = rng.choice([-1, 1]) if family in FAMILIES[:2] else 1
        spearman = sign * rng.choice([0, 1e-9, 0.01, 0.3, 0.75, 0.95, 0.999, 1 - 1e-7, 1])
        prior = CopulaPrior(family, spearman, [random_marginal(rng, scale) for scale in scales])
        counts = rng.choice([0, 1, 5, 100, 3000, 10**6], 2)
        exposures = np.maximum(counts, 1) / scales * 10 ** rng.uniform(-2.5, 2.5, 2)
        other_way = prior.swapped().log_evidence(counts[::-1], exposures[::-1])
        assert prior.log_evidence(counts, exposures) == pytest.approx(other_way, abs=1e-4), (prior, counts, exposures)
