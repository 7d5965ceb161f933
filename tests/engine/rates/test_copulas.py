import math

import mpmath
import numpy as np
import pytest
from scipy import special, stats

from engine import CopulaPrior, Gamma, IncoherentError, InputError, Lognormal, Weibull
from engine.rates.copulas import Copula, families_reaching, pearson_range
from engine.rates.ranks import log_rate_at, rank_at
from tests import textbook_copulas as textbook
from tests.support import REFERENCE
from tests.textbook_copulas import FAMILIES

UNLIKE = (Gamma(0.7, 2e5), Weibull(2, 3))


@pytest.mark.parametrize("family", FAMILIES)
def test_parameter_matches_the_reference(family):
    case = REFERENCE["copula_parameter"]
    assert Copula(family, case["spearman"]).parameter == pytest.approx(case[family], rel=1e-9)


@pytest.mark.parametrize("spearman", [0.3, 0.95, 0.9999])
def test_gumbel_parameter_matches_the_integral_of_its_dependence_function(spearman):
    theta = Copula("gumbel", spearman).parameter
    breaks = [0, 0.4, 0.49, 0.5]
    half = mpmath.quad(lambda t: (1 + (t**theta + (1 - t) ** theta) ** (1 / theta)) ** -2, breaks)
    assert 1 - float(24 * half - 3) == pytest.approx(1 - spearman, rel=1e-6)


@pytest.mark.parametrize("family", FAMILIES[1:])
@pytest.mark.parametrize("ranks", [(0.3, -1), (-60, -58), (60, 61), (-40, 40), (50, 0)])
def test_density_and_conditional_quantile_are_derivatives_of_the_copula(family, ranks):
    copula = Copula(family, 0.8)
    with mpmath.workdps(200):
        theta, (u, v) = mpmath.mpf(copula.parameter), (1 / (1 + mpmath.exp(-rank)) for rank in ranks)

        def joint(x, y):
            return textbook.cdf(family, theta, x, y)

        density, level = mpmath.diff(joint, (u, v), (1, 1)), mpmath.diff(joint, (u, v), (1, 0))
        log_density, odds = float(mpmath.log(density)), float(mpmath.log(level / (1 - level)))
    first, second = np.array(ranks, dtype=float)
    assert copula.log_density(first, second) == pytest.approx(log_density, abs=1e-10)
    assert copula.conditional_quantile(first, np.array(odds)) == pytest.approx(second, abs=1e-9)


@pytest.mark.parametrize(
    ("family", "spearman"), [*((family, 0.6) for family in FAMILIES), ("frank", -0.8), ("gaussian", -0.4)]
)
def test_correlations_match_samples_drawn_two_ways(family, spearman):
    prior, rng = CopulaPrior(family, spearman, UNLIKE), np.random.default_rng(1)
    for rates in (prior.sample(60_000, rng), textbook.draw_rates(prior, 60_000, rng)):
        assert stats.spearmanr(rates).statistic == pytest.approx(spearman, abs=0.01)
        assert stats.kendalltau(*rates.T).statistic == pytest.approx(prior.kendall, abs=0.01)
        assert np.corrcoef(rates.T)[0, 1] == pytest.approx(prior.pearson, abs=0.012)
        assert rates.mean(axis=0) == pytest.approx([marginal.mean for marginal in UNLIKE], rel=0.02)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("spearman", [0, 1e-9, 0.004, 0.5, 0.999, 1])
def test_conversions_go_there_and_back(family, spearman):
    copula = Copula(family, spearman)
    for back in (
        Copula.from_parameter(family, copula.parameter),
        Copula.from_kendall(family, copula.kendall),
        Copula.from_pearson(family, copula.pearson(UNLIKE), UNLIKE),
    ):
        assert back.spearman == pytest.approx(spearman, abs=1e-8)


@pytest.mark.parametrize(("sigmas", "parameter"), [((1, 1), 0.7), ((0.01, 2), -0.9), ((3, 4), 0.99)])
def test_pearson_of_lognormals_has_a_closed_form(sigmas, parameter):
    a, b = sigmas
    expected = math.expm1(parameter * a * b) / math.sqrt(math.expm1(a * a) * math.expm1(b * b))
    found = Copula.from_parameter("gaussian", parameter).pearson((Lognormal(-14, a), Lognormal(3, b)))
    assert found == pytest.approx(expected, rel=1e-8)


def test_two_exponentials_reach_from_one_minus_pi_squared_over_six_to_one():
    pair = (Gamma(1, 1), Weibull(1, 1e-6))
    assert pearson_range("frank", pair) == (pytest.approx(1 - math.pi**2 / 6), 1)
    assert pearson_range("clayton", pair) == (0, 1)
    with pytest.raises(IncoherentError, match=r"-0\.6449 to 1.*No family can") as refusal:
        CopulaPrior.from_pearson("gaussian", -0.7, pair)
    assert refusal.value.coherent_range == pearson_range("gaussian", pair)
    assert CopulaPrior.from_pearson("frank", -0.5, pair).pearson == pytest.approx(-0.5)


@pytest.mark.parametrize("family", ["gumbel", "clayton"])
def test_a_negative_correlation_is_refused_with_the_range_and_the_families_that_reach_it(family):
    assert family not in families_reaching(-0.3)
    for build in (Copula, Copula.from_kendall, lambda name, value: Copula.from_pearson(name, value, UNLIKE)):
        with pytest.raises(IncoherentError, match=r"from 0 to .*-0\.3\. The Gaussian and Frank copulas can"):
            build(family, -0.3)


def test_each_family_has_its_own_sentence_on_tails():
    assert len({Copula(family, 0.5).tails for family in FAMILIES}) == 4
    assert "both are bad" in Copula("gumbel", 0.5).tails
    assert "other tends to be low" in Copula("frank", -0.5).tails


@pytest.mark.parametrize(
    ("shape", "x"), [(0.1, 1e-200), (0.1, 3), (0.1, 1e6), (2, 1e-160), (2, 900), (500, 30), (500, 510), (500, 4000)]
)
def test_gamma_ranks_keep_their_precision_in_both_tails(shape, x):
    with mpmath.workdps(30):
        expected = float(mpmath.log(mpmath.gammainc(shape, 0, x) / mpmath.gammainc(shape, x)))
    assert rank_at(Gamma(shape, 1), np.log(x)) == pytest.approx(expected, rel=1e-11)
    assert log_rate_at(Gamma(shape, 1), np.array(expected)) == pytest.approx(math.log(x), rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("marginal", [Lognormal(-3, 2), Weibull(0.5, 7)])
def test_ranks_of_other_marginals_are_their_quantiles(marginal):
    ranks = np.array([-30.0, -1.0, 4.0])
    log_rates = np.log(textbook.frozen(marginal).ppf(special.expit(ranks)))
    assert log_rate_at(marginal, ranks) == pytest.approx(log_rates)
    assert rank_at(marginal, log_rates) == pytest.approx(ranks)


def test_a_parameter_outside_the_family_is_refused():
    with pytest.raises(InputError, match=r"0\.5"):
        Copula.from_parameter("gumbel", 0.5)
