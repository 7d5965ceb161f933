import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine import InputError
from engine.linear.examples import centrifuge_cloths
from engine.linear.hazards import analyse_life_table, hazard_prior
from engine.linear.life_table import actuarial, life_table
from engine.linear.scales import SCALES
from engine.linear.structures import autoregressive
from tests.support import public_file

UNEVEN = life_table([0, 1, 2, 6], [1, 2, 6, 7], [3, 2, 8, 1], [0, 2, 0, 0], items=40)


def tertiles(a, b):
    return stats.beta(a, b).ppf([1 / 3, 1 / 2, 2 / 3])


@pytest.mark.parametrize("link", ["cloglog", "logit"])
def test_angina_goes_from_its_file_to_a_curve(link):
    starts, ends, deaths, withdrawn, survival = np.genfromtxt(public_file("angina.csv"), delimiter=",")[1:].T
    table = life_table(starts, ends, deaths, withdrawn)
    assert (table.entering[0], table.outlasting) == (2418, 30)
    prior = hazard_prior(table, {0: (0.1, 0.15, 0.2), 10: (0.08, 0.12, 0.17)}, link)
    result = analyse_life_table(table, prior.a, prior.b, autoregressive(15, 0.7, 5, table.midpoints), link)
    assert_allclose(result.actuarial.reliability, survival, atol=1e-7)
    assert np.all((result.reliability.low <= survival) & (survival <= result.reliability.high))


def test_greenwoods_error_is_binomial_without_censoring():
    found = actuarial(life_table([0, 1, 2, 3], [1, 2, 3, 4], [2, 5, 3, 0]))
    reliability = np.array([1, 0.8, 0.3, 0, 0])
    assert_allclose(found.reliability, reliability)
    assert_allclose(found.standard_error, np.sqrt(reliability * (1 - reliability) / 10))


def test_the_actuarial_estimate_stops_when_the_last_item_is_withdrawn():
    assert_allclose(actuarial(life_table([0, 1], [1, 2], [1, 0], [2, 0])).reliability, [1, 0.5, np.nan])


def test_two_judgements_recover_the_papers_prior():
    a, b = centrifuge_cloths().update.prior
    table = life_table(np.arange(29), np.arange(1, 30), np.zeros(29))
    prior = hazard_prior(table, {row: tertiles(a[row], b[row]) for row in (0, 14, 28)})
    assert prior.variance == pytest.approx(0.453, abs=1e-3)
    assert_allclose([prior.a, prior.b], [a, b], rtol=0.03)
    assert_allclose(prior.achieved, prior.stated, rtol=1e-3)


@pytest.mark.parametrize("link", ["cloglog", "logit"])
def test_a_wider_interval_gets_the_same_failure_rate(link):
    prior = hazard_prior(UNEVEN, {0.5: tertiles(3, 40)}, link)
    means = SCALES[link].moments(prior.a, prior.b)[0]
    cumulative = np.exp(means) if link == "cloglog" else np.log1p(np.exp(means))
    assert_allclose(cumulative / cumulative[0], [1, 1, 4, 1])
    assert (prior.a[0], prior.b[0]) == pytest.approx((3, 40), rel=1e-5)


def test_one_interval_is_the_conjugate_beta_with_half_the_withdrawals_at_risk():
    result = analyse_life_table(life_table([0], [2], [4], [3], items=30), [2], [10], [[1]])
    exact = stats.beta(6, 34.5)
    assert result.reliability.estimate[1] == pytest.approx(1 - exact.mean())
    assert_allclose([result.reliability.high[1], result.reliability.low[1]], 1 - exact.ppf([0.025, 0.975]), atol=1e-4)
    assert result.failure_rates.high[0] == pytest.approx(-np.log1p(-exact.ppf(0.975)) / 2)


@pytest.mark.parametrize("b", [1e9, 1e90])
def test_a_tiny_hazard_keeps_its_band(b):
    result = analyse_life_table(life_table([0], [1], [0], items=5), [2], [b], [[1]])
    assert 1 - result.reliability.low[1] == pytest.approx(stats.gamma(2).ppf(0.975) / b, rel=1e-6, abs=1e-16)


def test_the_band_agrees_with_simulated_hazards():
    result = centrifuge_cloths()
    update = result.update
    scores = np.random.default_rng(1).multivariate_normal(np.zeros(29), update.correlation, 10_000)
    curves = np.cumprod(stats.beta(update.b, update.a).ppf(stats.norm.cdf(scores)), axis=1)
    low, high = np.quantile(curves, [0.025, 0.975], axis=0)
    assert_allclose([result.reliability.low[1:], result.reliability.high[1:]], [low, high], atol=0.004)


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: life_table([0, 1], [1, 2], [3, 9], items=10), "“1 to 2” has 9 failed.*only 7.*at least 12"),
        (lambda: life_table([0, 2], [1, 3], [1, 1]), "ends at 1 but the next starts at 2"),
        (lambda: life_table([0, 1], [None, 2], [1, 1]), "from 0 has no end"),
        (lambda: life_table([0, 1], [1, 1], [1, 1]), "end after its start"),
        (lambda: life_table([0, 1], [1, None], [1, 0.5]), "“1 on” must be a whole number"),
        (lambda: hazard_prior(UNEVEN, {}), "at least one interval"),
        (lambda: hazard_prior(UNEVEN, {7: (0.1, 0.2, 0.3)}), "from 0 to below 7"),
        (lambda: hazard_prior(UNEVEN, {2: (10, 20, 30)}), "“2 to 6”.*between 0 and 1"),
        (lambda: hazard_prior(UNEVEN, dict.fromkeys((2, 3), (0.1, 0.2, 0.3))), "two sets"),
        (lambda: hazard_prior(UNEVEN, {0: (0.3, 0.5, 0.7)}, variance=3), "hazard of “2 to 6”"),
    ],
)
def test_bad_tables_and_judgements_are_explained(build, words):
    with pytest.raises(InputError, match=words):
        build()
