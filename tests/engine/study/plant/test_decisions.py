import numpy as np
import pytest
from scipy import stats

from engine import InputError
from engine.rates.spares import SparesRule
from engine.study import paths
from engine.study.examples import two_rates
from engine.study.plant import datasets, decision_report, example, pricing, spares, spares_results, validation
from engine.study.plant.decision_model import Costs, HoldOut, OwnCosts, Stock
from engine.study.plant.validation import Trial
from engine.study.quantity import Exposure
from tests.two_rate_studies import WEARING_OUT, changed, pairs_table, paragraphs, settled, typed, with_table

COSTS = Costs(part=200, stop=5000)
ALIKE = [(0, 1), (1, 0), (2, 3), (5, 4), (9, 12), (14, 11), (20, 24), (33, 29), (3, 2), (7, 8), (1, 2), (16, 18)]


def stocking(study, hours=4000, **stock):
    rule = Stock(**{"costs": COSTS, "horizon": Exposure(amount=hours, unit="hours")} | stock)
    return changed(study, plant__decisions__stock=rule)


def data_plan(study):
    return spares.plan_for_data(study, datasets.data_in_use(study))


@pytest.mark.parametrize(("source", "shape", "worth"), [("prior", 2, 0.2), ("posterior", 4, 0.45)])
def test_a_rate_stocks_the_negative_binomial_quantile_at_least_cost(source, shape, worth):
    study = stocking(typed(settled(0), "new", shape=2, rate=0.2), source=source)
    plan, demand = spares.plan_for_rate(study, study.quantity("new")), stats.nbinom(shape, worth / (worth + 1))
    counts = np.arange(400)
    costs = [200 * stock + 5000 * demand.pmf(counts) @ np.maximum(counts - stock, 0) for stock in range(80)]
    assert plan.spares.advised.total_stock == np.argmin(costs)
    assert plan.spares.advised.total_cost == pytest.approx(min(costs))
    rivals = spares_results.comparison(plan).by_estimator
    raw = int(stats.poisson.ppf(0.96, 8))
    assert rivals["Classical, n/t"].advised.total_stock == raw
    assert rivals["Classical, n/t"].advised.total_cost == pytest.approx(costs[raw])


def test_a_log_of_one_cause_rests_on_its_own_count():
    study = stocking(with_table(WEARING_OUT), 100, aim="service", service_level=0.9, costs=Costs())
    plan, pool = data_plan(study), datasets.data_in_use(study).pool
    count, exposure = pool.counts[0, 0], pool.exposures[0, 0]
    assert plan.spares.advised.total_stock == stats.nbinom.ppf(0.9, count + 0.5, exposure / (exposure + 100))
    assert not plan.costed
    warning = datasets.data_in_use(study).trend_warning
    assert warning in [one.text for one in paragraphs(decision_report.sections(study))]


def test_own_costs_change_one_cause_and_those_that_never_failed_are_stocked():
    study = stocking(example.two_machines())
    usual = data_plan(study)
    row = usual.order[0]
    dear = data_plan(changed(study, plant__decisions__stock__own_costs=(OwnCosts(row=usual.keys[row], part=4000),)))
    assert np.flatnonzero(dear.spares.advised.stock != usual.spares.advised.stock).tolist() == [row]
    assert usual.spares.expected_failures.min() > 0
    assert set(datasets.dataset_in_use(study).log.causes_never_failed) < set(usual.labels)


def test_the_horizon_converts_to_the_unit_of_the_data():
    yearly = stocking(with_table(pairs_table(ALIKE)), horizon=Exposure(amount=0.01, unit="years"))
    assert data_plan(yearly).rules[0].horizon == pytest.approx(87.6)


def test_a_pool_can_borrow_at_the_studys_correlation():
    study = stocking(with_table(pairs_table(ALIKE), settled(0)), 10, estimator="settled")
    prior = datasets.data_in_use(study).fit().prior
    expected = [10 * (prior.shape + count) / (prior.rate + 10) for count, _ in ALIKE]
    assert data_plan(study).spares.expected_failures == pytest.approx(expected)
    with pytest.raises(InputError, match="no longer has a settled correlation"):
        data_plan(settled(-0.2, study=study))


def test_the_rule_for_money_needs_both_costs_and_ignores_the_service_level():
    assert spares.spares_rule(two_rates()) is None
    study = stocking(two_rates(), aim="service", service_level=0.5, own_costs=(OwnCosts(row="new", stop=900),))
    assert spares.spares_rule(study) == SparesRule(1, 200, 900)
    assert spares.spares_rule(changed(study, quantities__new__horizon=Exposure())).horizon == 4000 / 8760


def test_a_split_scores_the_raw_rate_as_by_hand():
    data = datasets.data_in_use(example.two_machines())
    (fold,) = validation.folds_of(Trial(data, HoldOut(scheme="split")))
    middle = validation.middle(data.log)
    before, after = data.log.between(-np.inf, middle), data.log.between(middle, np.inf)
    rows = validation.score_rows(validation.comparison(Trial(data, HoldOut(scheme="split"))))
    raw = next(row for row in rows if row["Estimator"] == "Raw rate")
    assert raw["MSE"] == pytest.approx(np.mean((before.raw_rates[:, 0] - after.raw_rates[:, 0]) ** 2))
    assert fold.counts.sum() + before.counts[:, 0].sum() == data.pool.counts[:, 0].sum()


def test_the_curve_marks_all_three_values_and_the_report_has_it():
    study = changed(with_table(pairs_table(ALIKE), two_rates()), plant__decisions__hold_out__blocks=2)
    data = datasets.data_in_use(study)
    found = validation.comparison(Trial.of(study, data))
    curve = validation.curve(study, data, found)
    assert list(curve.marks) == ["Fitted", "Elicited", "Minimax"]
    assert curve.at_marks.mse[1] == pytest.approx(curve.along.mse[12])
    assert curve.along.mse[0] == pytest.approx(found.scores["independent"].mse.mean)
    texts = [one.text for one in paragraphs(decision_report.sections(stocking(study, 10)))]
    assert found.verdict in texts
    assert any(text.startswith("Hold ") for text in texts)
    assert "Elicited" not in validation.curve(settled(-0.3, study=study), data, found).marks


def test_a_study_with_no_data_and_no_costs_adds_nothing_to_the_report():
    assert decision_report.sections(two_rates()) == []


def test_a_pool_is_priced_in_the_studys_units_with_the_factor_counted_once():
    study = stocking(example.two_machines())
    path = ("plant", "datasets", "machines")
    study = paths.put(study, (*path, "scale"), 2.0)
    data = datasets.data_in_use(study)
    found, fit = pricing.scenario_of(study, data), data.fit()
    assert (found.target.mean, found.related.mean) == pytest.approx((fit.mean, 2 * fit.mean))
    assert (found.target.exposure, found.related.exposure) == pytest.approx(data.pool.exposures[0].tolist())
    assert (found.horizon, found.part_cost, found.stop_cost) == (4000, 200, 5000)
    narrow = pricing.narrowed(study, data, found)
    assert 0 < narrow.low < fit.rho <= narrow.high

    study = stocking(with_table(pairs_table(ALIKE)))
    stated = ("plant", "datasets", study.plant.datasets[0].id, "mapping", "exposure_unit")
    hours, days = (
        pricing.scenario_of(study, datasets.data_in_use(paths.put(study, stated, unit))) for unit in ("hours", "days")
    )
    assert (days.target.mean, days.target.exposure) == pytest.approx(
        (hours.target.mean / 24, 24 * hours.target.exposure)
    )
    assert days.horizon == hours.horizon == 4000


def report_text(study):
    return " ".join(one.text for one in paragraphs(decision_report.sections(study)))


def test_data_take_the_running_of_a_rate_until_they_have_their_own():
    study = stocking(with_table(WEARING_OUT, two_rates()), None)
    assert data_plan(study).rules[0].horizon == 8760
    assert "The running is 1 year, as given for “New compressor”." in report_text(study)
    assert data_plan(stocking(study, 50)).rules[0].horizon == 50
    assert "as given for" not in report_text(stocking(study, 50))
    in_cycles = stocking(with_table("Part,Failures,Cycles\na,1,100\nb,20,100\n", two_rates()), None)
    with pytest.raises(spares.NotAskedError, match="Give the running"):
        data_plan(in_cycles)


def test_a_rate_takes_the_running_given_for_data_in_the_datas_own_unit():
    study = with_table("Part,Failures,Days\na,1,100\nb,20,100\n", two_rates())
    study = stocking(study, horizon=Exposure(amount=73), source="prior")
    assert spares.plan_for_rate(study, study.quantity("new")).rules[0].horizon == 1
    study = changed(study, quantities__new__horizon=Exposure())
    assert spares.plan_for_rate(study, study.quantity("new")).rules[0].horizon == pytest.approx(0.2)
    assert spares.spares_rule(study).horizon == pytest.approx(0.2)
    assert "The running is 1752 hours, as given for spares from a pool" in report_text(study)
    assert spares.spares_rule(stocking(study, horizon=Exposure(amount=73, unit="km"))) is None
