import numpy as np
import pytest
from scipy import integrate, stats

from engine import Gamma, InputError, minimax
from engine.study import editing
from engine.study.borrowing import cautions, families, posterior, report, results, sensitivity
from engine.study.borrowing.joint import joint_as_stated, joint_in_use, pair_in_use
from engine.study.borrowing.posterior import case_in_use
from engine.study.examples import revie, two_rates
from tests.two_rate_studies import changed, paragraphs, settled, typed


def new(study):
    return case_in_use(study, study.quantity("new"))


def unequal(correlation=0.5):
    return typed(typed(settled(correlation), "new", shape=2, rate=0.2), "old", shape=8, rate=0.5)


def weighted_means(first, second):
    """Posterior means by weighting draws from the prior with the example's counts."""
    weights = stats.poisson.pmf(2, 0.25 * first) * stats.poisson.pmf(19, 2 * second)
    return np.average([first, second], axis=1, weights=weights)


def test_both_rates_agree_with_simulation_when_one_shape_is_forced():
    study, rng = unequal(), np.random.default_rng(1)
    shared = rng.negative_binomial(2, 0.5, 400_000)
    expected = weighted_means(rng.gamma(2 + shared, 0.5 * 5), rng.gamma(2 + shared, 0.5 * 8))
    assert [case_in_use(study, rate).posterior.mean for rate in study.rates] == pytest.approx(expected, rel=0.005)
    assert "takes the shape of “New compressor”, 2, in place of its own 8" in joint_in_use(study).notes[0]
    assert families.suggestion(joint_in_use(study))[0] == "gaussian"


def test_a_copula_keeps_both_priors_and_a_negative_correlation():
    study = changed(unequal(-0.5), borrowing__family="gaussian")
    joint = joint_in_use(study)
    link = joint.prior.parameter
    ranks = stats.norm.cdf(np.random.default_rng(2).multivariate_normal((0, 0), [[1, link], [link, 1]], 200_000))
    draws = stats.gamma.ppf(ranks, (2, 8), scale=(5, 2)).T
    assert np.corrcoef(draws)[0, 1] == pytest.approx(-0.5, abs=0.005)
    assert [case_in_use(study, rate).posterior.mean for rate in study.rates] == pytest.approx(
        weighted_means(*draws), rel=0.005
    )
    assert joint.marginals == (Gamma(2, 0.2), Gamma(8, 0.5))
    assert joint.notes == ()


@pytest.mark.parametrize("family", ["bivariate_gamma", "gumbel", "clayton"])
def test_a_family_that_cannot_hold_a_negative_correlation_refuses_it_and_offers_another(family):
    study = changed(settled(-0.4), borrowing__family=family)
    with pytest.raises(InputError, match=r"-0\.4"):
        joint_in_use(study)
    assert families.suggestion(joint_as_stated(study))[0] == "gaussian"
    assert posterior.headline(study) is None


def test_the_limits_are_the_conjugate_answers():
    estimates = new(typed(typed(two_rates(), "new", shape=2, rate=0.1), "old", shape=2, rate=0.1)).estimates
    means = [estimates[name].mean for name in (posterior.PRIOR, posterior.OWN, posterior.POOLED)]
    assert means == pytest.approx([20, 4 / 0.35, 23 / 2.35])


def test_full_borrowing_is_worth_the_whole_related_exposure():
    assert "(2 years) is worth about 2 years of its own" in posterior.borrowing_sentence(new(settled(1)), 0.9)


@pytest.mark.parametrize("bounds", [(None, None), (0.2, 0.6)])
def test_with_nothing_settled_the_minimax_value_stands_in(bounds):
    joint = joint_in_use(settled(None, *bounds, study=unequal()))
    assert joint.correlation == minimax(2, 0.2, (0.25, 2 * 16 / 10), bounds if bounds[0] else (0, 1)).rho
    assert "minimax" in joint.origin
    assert not joint.settled


def test_the_average_weighs_each_correlation_by_the_evidence():
    study = changed(two_rates(), borrowing__average_over_range=True)
    rhos, data = np.linspace(0.3, 0.85, 101), ((2, 19), (0.25, 2))
    priors = list(map(joint_in_use(study).prior_at, rhos))
    weights = np.exp([prior.log_evidence(*data) for prior in priors])
    total = integrate.simpson(weights * [prior.posterior(*data).mean for prior in priors]) / integrate.simpson(weights)
    assert new(study).posterior.mean == pytest.approx(total, rel=1e-6)


def test_a_change_of_unit_changes_nothing_else():
    study = two_rates()
    hourly = changed(study, quantities__new=study.quantity("new").with_exposure_unit("hours"))
    assert new(hourly).posterior.mean * 8760 == pytest.approx(new(study).posterior.mean, rel=1e-9)
    unsettled = [joint_in_use(settled(None, study=one)).correlation for one in (study, hourly)]
    assert unsettled[0] == pytest.approx(unsettled[1], abs=1e-6)


def test_an_mtbf_turns_the_interval_round():
    study = two_rates()
    rates = results.comparison(new(study), 0.9).estimates
    mtbfs = results.comparison(new(changed(study, quantities__new__rate_unit="mtbf_hours")), 0.9).estimates
    for rate, mtbf in zip(rates, mtbfs, strict=True):
        assert (mtbf.value, mtbf.low, mtbf.high) == pytest.approx(
            (8760 / rate.value, 8760 / rate.high, 8760 / rate.low)
        )


def test_a_single_rate_updates_its_own_lognormal():
    study = typed(editing.remove_quantity(two_rates(), "old"), "new", family="lognormal", mu=2, sigma=0.8)
    weight = lambda rate: stats.lognorm.pdf(rate, 0.8, scale=np.exp(2)) * stats.poisson.pmf(2, rate / 4)  # noqa: E731
    expected = integrate.quad(lambda rate: rate * weight(rate), 0, 300)[0] / integrate.quad(weight, 0, 300)[0]
    assert new(study).posterior.mean == pytest.approx(expected, rel=1e-5)
    with pytest.raises(InputError, match="no second failure rate"):
        pair_in_use(study)


def test_the_first_rates_stand_in_without_taking_the_chosen_related_one():
    study = changed(two_rates(), borrowing__target=None, borrowing__related="new")
    assert [rate.id for rate in pair_in_use(study)] == ["old", "new"]


def test_the_forecast_is_the_negative_binomial_without_borrowing():
    ahead = results.forecast(new(typed(settled(0), "new", shape=2, rate=0.2)), 0.9)
    assert ahead.chances == pytest.approx(stats.nbinom.pmf(ahead.starts, 4, 0.45 / 1.45))


def test_each_kind_of_conflict_is_named():
    assert cautions.warnings(new(two_rates())) == ()
    assert "“Old compressor” had 900" in cautions.warnings(new(changed(two_rates(), quantities__old__failures=900)))[0]
    apart = changed(settled(0.98), quantities__new__failures=12)
    assert "conflict with a correlation of 0.98" in cautions.warnings(new(apart))[0]


def test_the_joint_picture_has_the_shown_rate_across():
    study = unequal()
    found = families.both_rates(case_in_use(study, study.quantity("old")))
    across = np.average(found.x, weights=found.heights.sum(axis=0))
    assert across == pytest.approx(case_in_use(study, study.quantity("old")).posterior.mean, rel=0.002)
    assert families.both_rates(new(settled(1))).heights is None
    assert "thinner" in families.both_rates(new(settled(0.999999))).warning


def test_families_can_be_compared_where_an_estimate_underflows():
    study = typed(typed(settled(0.95), "new", family="weibull", shape=3, scale=0.002), "old", shape=1e4, rate=0.5)
    study = changed(study, quantities__old__failures=0, quantities__old__exposure__amount=1e9)
    assert "matters here" in families.side_by_side(new(study), 0.9)[0]


def test_settling_outside_the_range_widens_it():
    joint = joint_in_use(sensitivity.settle(two_rates(), joint_in_use(two_rates()).trying(0.95)))
    assert (joint.correlation, joint.plausible, joint.settled) == (0.95, (0.3, 0.95), True)


def test_the_report_has_the_result_or_says_why_not():
    assert posterior.headline(two_rates()) in [one.text for one in paragraphs(report.sections(two_rates()))]
    assert any(one.style == "warning" and "-0.4" in one.text for one in paragraphs(report.sections(settled(-0.4))))
    assert report.sections(revie()) == []
