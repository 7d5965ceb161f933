import random

import numpy as np
import pytest
from scipy import stats

from engine import InputError, copula_misspecification, minimax, mse_surface, simulate_pool_mse
from engine.study import examples, paths, settling
from engine.study.answers import Settled
from engine.study.borrowing import (
    report,
    sensitivity,
    whatif,
    whatif_families,
    whatif_money,
    whatif_own,
    whatif_pools,
    whatif_report,
)
from engine.study.borrowing import whatif_scenario as scenarios
from engine.study.borrowing.scenario import Equipment, Scenario
from engine.study.borrowing.whatif_address import Display
from engine.study.export.blocks import Paragraph, Section
from engine.study.quantity import Exposure
from engine.study.workshop.panel_example import example_panel
from engine.study.workshop.panel_seeds import add_seed

PUMPS = scenarios.ILLUSTRATIVE


def alike(shape=1, exposure=1, **more):
    """Both rates are Gamma(shape, 1)."""
    one = Equipment(unit="units", mean=shape, shape=shape, exposure=exposure)
    return Scenario(target=one, related=one, **more)


def paragraphs(blocks):
    for block in blocks:
        if isinstance(block, Section):
            yield from paragraphs(block.blocks)
        elif isinstance(block, Paragraph):
            yield block


def with_range(low, correlation, high):
    answer = Settled(correlation=correlation, low=low, high=high)
    return examples.with_answers(examples.two_rates(), (("new", "old"), answer, ""))


def test_a_related_unit_that_fails_more_often_counts_as_more_exposure():
    scenario = PUMPS.replace(related=PUMPS.related.replace(mean=0.00075, exposure=20_000), low=0.2, correlation=0.43)
    analysis = whatif.analyse(scenario)
    assert analysis.found.minimax.rho == pytest.approx(minimax(2, 8000, (4000, 60_000), (0.2, 1)).rho, abs=1e-7)
    in_use = mse_surface(2, 8000, [0.43], np.linspace(0.2, 1, 41), (4000, 60_000)).regret().max()
    assert analysis.worst_regret(0.43) == pytest.approx(in_use, rel=1e-8)


def test_errors_are_shown_in_the_square_of_the_shown_unit():
    ignoring = whatif.analyse(PUMPS).policy_rows[0]
    assert ignoring["Average error (rate per million hours, squared)"] == pytest.approx(250 / 0.012)


def test_a_change_of_unit_changes_nothing_else():
    hours = PUMPS.replace(horizon=8760)
    years = scenarios.with_units(hours, "years")
    assert (years.horizon, years.related.exposure) == pytest.approx((1, 60_000 / 8760))
    first, second = (whatif.analyse(scenario).found for scenario in (hours, years))
    assert (second.minimax.rho, second.minimax.regret) == pytest.approx((first.minimax.rho, first.minimax.regret))
    assert second.value.gap_exposure * 8760 == pytest.approx(first.value.gap_exposure)


@pytest.mark.parametrize("form", ["gamma", "lognormal", "weibull"])
def test_each_form_has_the_mean_and_error_factor_asked_for(form):
    prior = scenarios.stated_prior(scenarios.with_error_factor(Equipment(mean=3e-6), 4, form))
    reference = {
        "gamma": lambda: stats.gamma(prior.shape, scale=1 / prior.rate),
        "lognormal": lambda: stats.lognorm(prior.sigma, scale=np.exp(prior.mu)),
        "weibull": lambda: stats.weibull_min(prior.shape, scale=prior.scale),
    }[form]()
    assert (reference.mean() / 3e-6, reference.ppf(0.95) / reference.median()) == pytest.approx((1, 4))


def test_a_copula_takes_unequal_priors_a_negative_range_and_another_true_family():
    scenario = alike(2, prior="gaussian", true_prior="frank", low=-1, high=0)
    analysis = whatif.analyse(scenario.replace(related=scenario.related.replace(form="weibull")))
    low, high = analysis.found.minimax.bounds
    assert -1 < low < analysis.safest < high == 0
    # With no borrowing, the error is the conjugate α/(1 + t) under every truth.
    assert analysis.found.value.ignore.mse == pytest.approx(1, rel=1e-4)
    assert analysis.summary["Joint prior"] == "Gaussian copula, when the Frank copula is true"


def test_a_range_out_of_reach_is_refused_with_the_range_and_the_families_that_can():
    with pytest.raises(InputError, match=r"from 0 to 1, so it cannot cover -0\.4 to 0\.5\. The Gaussian .* Frank"):
        whatif.analyse(alike(low=-0.4, high=0.5))
    # Two exponentials can be no more opposed than 1 − π²/6.
    opposed = alike(prior="frank", low=-0.9)
    with pytest.raises(InputError, match=r"from -0\.645 to 1.*No family can"):
        whatif.analyse(opposed)
    assert scenarios.plausible_range(scenarios.narrowed(opposed)) == (-0.644, 1)


def test_an_approximate_surface_says_so():
    assert whatif.analyse(alike()).accuracy_sentence.startswith("Exact")
    assert whatif.analyse(alike(exposure=5000)).accuracy_sentence.startswith("Approximate")


def test_extreme_scenarios_give_every_sentence_or_are_refused():
    generator, answered = random.Random(3), 0
    for _ in range(25):
        mean = generator.choice([1e-30, 3e-6, 1, 1e20])
        target, related = (
            Equipment(mean=mean, shape=generator.choice([0.01, 0.5, 50, 1e4]), exposure=min(failures / mean, 1e30))
            for failures in generator.choices([0, 1e-6, 1, 1e3, 1e9], k=2)
        )
        low, high = sorted(generator.choices([0, 0.3, 0.999, 1], k=2))
        try:
            analysis = whatif.analyse(Scenario(target=target, related=related, low=low, high=high))
        except InputError:
            continue
        answered += 1
        words = [getattr(analysis, name) for name in dir(analysis) if name.endswith("sentence")]
        assert "undefined" not in " ".join([*words, *analysis.summary.values()])
        assert low - 5e-4 <= analysis.safest <= high + 5e-4
    assert answered > 20


def test_the_studys_scenario_holds_its_figures_and_says_what_it_had_to_supply():
    study = examples.two_rates()
    own = whatif_own.own_scenario(study)
    assert (own.scenario.target.shape, own.scenario.related.exposure) == pytest.approx((2.3506, 2), abs=1e-4)
    assert (own.scenario.low, own.scenario.correlation, own.scenario.high, own.notes) == (0.3, 0.6, 0.85, ())
    in_hours = paths.put(study, ("quantities", "old", "exposure"), Exposure(amount=4380, unit="hours"))
    assert whatif_own.own_scenario(in_hours).scenario.related.exposure == 0.5
    unwatched = whatif_own.own_scenario(paths.put(study, ("quantities", "old", "exposure"), Exposure()))
    assert "“Old compressor” has no exposure yet, so this takes 0.14 years" in unwatched.notes[0]


def test_settling_is_refused_once_the_study_has_moved_on():
    study = examples.two_rates()
    shown = whatif_own.own_scenario(study).scenario
    assert settling.correlation_in_use(whatif_own.settle(study, shown, 0.661), "new", "old").value == 0.661
    with pytest.raises(InputError, match="has changed"):
        whatif_own.settle(with_range(0.1, 0.2, 0.3), shown, 0.661)


def test_the_wrong_family_agrees_with_the_public_call_in_every_sweep():
    expected = copula_misspecification(1, 1, (2, 2), 0.5, 0.9)
    for across, place in (("families", 0), ("quantiles", 5), ("exposures", 2)):
        display = Display(spearman=0.5, quantile=0.9, across=across)
        answer = whatif_families.family_question(alike(exposure=2), display).answer()
        assert answer.worst_cases("mspe")[:, place] == pytest.approx(expected.mspe.max(axis=1), rel=1e-3)
        assert answer.safest("mspe")[place].lower() == expected.safest
        assert len(answer.every_row()) == 16 * len(answer.cases)


def test_the_wrong_family_remarks_on_missing_families_and_on_enormous_errors():
    opposed = whatif_families.family_question(alike(), Display(spearman=-0.5)).answer()
    assert opposed.titles == ["Gaussian", "Frank"]
    assert "Gumbel and Clayton" in opposed.remarks[0]
    vague = whatif_families.family_question(alike(0.1), Display(spearman=0.75, quantile=0.01)).answer()
    assert "enormous" in vague.remarks[0]


def test_the_small_pool_is_the_seeded_public_simulation():
    run = whatif_pools.pool_question(alike(), Display(pool_size=5, pairs=1000, seed=4)).simulate()
    assert run.mse[6, 3] == simulate_pool_mse(1, 5, [0.6], [0.3], 200, 4).mse.item()
    answer = whatif_pools.pool_answer(run, (0, 1), "relative")
    assert f"against {minimax(1, 1).rho:.2f} with a known prior" in answer.sentence


def test_money_follows_the_related_units_scale_and_needs_a_range_from_zero():
    costed = alike(horizon=3, part_cost=1, stop_cost=20)
    scaled = costed.replace(related=costed.related.replace(mean=4, exposure=0.25))
    value = whatif_money.in_money(costed).value
    assert value.saving > 0
    assert whatif_money.in_money(scaled).value.costs == pytest.approx(value.costs)
    with pytest.raises(InputError, match=r"starts at -0\.2"):
        whatif_money.in_money(costed.replace(prior="frank", low=-0.2))


def test_the_report_and_the_headline_give_the_studys_minimax_and_the_pinned_one():
    study = paths.put(examples.two_rates(), ("borrowing", "pinned"), PUMPS)
    own, pinned = minimax(2.35064, 0.135135, (0.25, 2), (0.3, 0.85)).rho, minimax(2, 8000, (4000, 60_000)).rho
    words = " ".join(paragraph.text for paragraph in paragraphs(whatif_report.sections(study)))
    assert f"Assume a correlation of {own:.3f}" in words
    assert f"Assume a correlation of {pinned:.3f}" in words
    assert f"is {own:.3f}" in whatif_report.headline(study)


def test_the_report_is_empty_without_two_rates_and_warns_of_a_range_out_of_reach():
    assert (whatif_report.sections(examples.revie()), whatif_report.headline(examples.revie())) == ([], None)
    (warning,) = paragraphs(whatif_report.sections(with_range(-0.5, -0.3, -0.1)))
    assert (warning.style, "cannot cover -0.5 to -0.1" in warning.text) == ("warning", True)


def test_a_value_that_is_settled_on_takes_the_place_of_the_experts_pool():
    study = example_panel()
    own = whatif_own.own_scenario(study)
    assert (own.joint.correlation, *own.joint.plausible) == pytest.approx((0.6, 0.2, 0.8))
    for settled in (whatif_own.settle(study, own.scenario, 0.25), sensitivity.settle(study, own.joint.trying(0.25))):
        found = settling.correlation_in_use(settled, "new", "old")
        assert (found.value, found.plausible) == (0.25, (0.2, 0.8))


def test_a_seed_question_is_no_second_rate():
    study = paths.put(add_seed(examples.two_rates(), "old"), ("borrowing", "pinned"), PUMPS)
    (section,) = whatif_report.sections(study)
    assert [block.title for block in section.blocks] == ["The pinned scenario"]
    assert report.sections(add_seed(study, "new")) == []
