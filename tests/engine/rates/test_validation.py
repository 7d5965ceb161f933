import io
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import BivariateGamma, CopulaPrior, InputError, fit_pool
from engine.rates.estimators import ESTIMATORS, forecast
from engine.rates.event_log import EventLog, hours_since
from engine.rates.folds import split_at, time_blocks, unit_folds
from engine.rates.log_counts import count_log, select_units
from engine.rates.observation import observe
from engine.rates.pool_data import Pool
from engine.rates.predictive import predict_failures
from engine.rates.ranking import VARIANTS, check_ranking
from engine.rates.synthetic import EXAMPLE_CAUSES, example_log, synthetic_pool
from engine.rates.trend import check_trend
from engine.rates.validation import compare, error_curve


@pytest.fixture(scope="module")
def example():
    table, origin = pd.read_csv(io.StringIO(example_log()), skiprows=1, parse_dates=["Date"]), datetime(2021, 1, 1)
    table["time"] = hours_since(origin, table.Date)
    failures = table[table.Event == "Failure"]
    starts, ends = (dict(table[table.Event == mark][["Machine", "time"]].to_numpy()) for mark in ("Start", "End"))
    columns = (failures[name] for name in ("time", "Machine", "Cause", "Downtime (hours)"))
    seen = observe(EventLog.of(*columns, starts=starts, ends=ends, origin=origin))
    return count_log(seen, select_units(seen, "Machine A"), select_units(seen, "Machine B"), EXAMPLE_CAUSES)


def test_the_example_is_labelled_steady_and_has_causes_that_never_failed(example):
    assert example_log().startswith("Synthetic")
    assert example_log() == example_log() != example_log(seed=2)
    assert len(example.observation.failures.causes) < len(example.labels) == len(EXAMPLE_CAUSES)
    assert check_trend(example.observation, example.target, example.related).warning is None


def test_blocks_part_the_data_and_keep_the_zeros(example):
    folds = time_blocks(example, 4)
    assert np.array_equal(sum(fold.counts for fold in folds), example.pool.counts[:, 0])
    for fold in folds:
        assert np.array_equal(fold.training.counts[:, 0] + fold.counts, example.pool.counts[:, 0])
        assert fold.training.exposures[:, 0] + fold.exposures == pytest.approx(example.pool.exposures[:, 0])
        assert (fold.training.exposures[:, 1] < example.pool.exposures[:, 1]).all()


def test_blocks_hold_the_events_that_bound_the_window():
    seen = observe(EventLog.of([0.1, 0.3, 0.35, 0.7], causes="abab"))
    assert sum(fold.counts.sum() for fold in time_blocks(count_log(seen, select_units(seen)), 3)) == 4


@pytest.mark.parametrize("estimator", ["independent", "partial", "pooled", "clayton"])
def test_forecasts_are_the_posterior_predictive(estimator):
    known = Pool.of([(0, 3), (4, 0), (0, 7)], [(1, 2), (2, 0), (0, 1)])
    counts, exposures = np.array([0, 2, 5]), np.array([0.5, 1, 2])
    prior = BivariateGamma(1.5, 0.8, 0.6, (1, 2))
    joint = BivariateGamma(1.5, 0.8, {"independent": 0, "pooled": 1}.get(estimator, 0.6), (1, 2))
    if estimator == "clayton":
        joint = CopulaPrior.from_pearson("clayton", 0.6, prior.marginals)
    for row, found in enumerate(np.transpose(forecast(estimator, prior, known, counts, exposures))):
        posterior = joint.posterior(known.counts[row], known.exposures[row])
        chance = predict_failures(posterior, exposures[row]).pmf(counts[row])
        assert found == pytest.approx((posterior.mean, np.log(chance)), rel=1e-4)


def test_a_split_is_scored_on_the_later_part_alone(example):
    (fold,) = split_at(example, date(2024, 1, 1))
    shares = []
    comparison = compare([fold], progress=shares.append)
    log, cut = example.observation.failures, 24 * 1095
    assert fold.training.counts.sum() == (log.times < cut).sum()
    fit, (own, _), (running, _) = comparison.fits[0], fold.training.counts.T, fold.training.exposures.T
    shapes, rates = fit.shape + own, fit.rate + running
    misses, scores = shapes / rates - fold.counts / fold.exposures, comparison.scores["independent"]
    assert (scores.mse.mean, scores.mad.mean) == pytest.approx((np.mean(misses**2), np.mean(np.abs(misses))), abs=0)
    chances = stats.nbinom.logpmf(fold.counts, shapes, rates / (rates + fold.exposures))
    assert scores.log_score.mean == pytest.approx(chances.mean())
    assert set(comparison.ranking) == set(ESTIMATORS)
    assert shares == [1]
    ends = [comparison.scores[name].mse.mean for name in ("independent", "partial", "pooled")]
    assert error_curve(comparison, [0, comparison.fitted_rho, 1]).mse == pytest.approx(ends, abs=0)


@pytest.mark.parametrize(("reverse", "outcome"), [(False, "helped"), (True, "did not help")])
def test_the_verdict_follows_the_data(reverse, outcome):
    counts, exposures = synthetic_pool(BivariateGamma(2, 0.4, 0.9, (1, 3)), 150, seed=1)
    if reverse:
        counts, exposures = np.column_stack([np.arange(150) // 9, 50 - np.arange(150) // 3]), np.ones((150, 2))
    comparison = compare(unit_folds(Pool.of(counts, exposures)), scale=3)
    assert comparison.outcome == outcome
    assert outcome in comparison.verdict
    assert comparison.fits[0].scale == pytest.approx(1 / 3)
    assert [len(fold.training) for fold in comparison.folds] == [120] * 5


def test_folds_of_units_do_not_depend_on_the_order_of_rows():
    pool = Pool.of(*synthetic_pool(BivariateGamma(2, 0.4, 0.5), 20, seed=1))
    for one, other in zip(unit_folds(pool), unit_folds(pool.rows(slice(None, None, -1))), strict=True):
        assert np.array_equal(one.exposures, other.exposures)


def test_single_counts_compare_the_pool_with_the_raw_rate():
    counts, exposures = synthetic_pool(BivariateGamma(8, 4, 0), 300, seed=1)
    comparison = compare(unit_folds(Pool.of(counts[:, 0], exposures[:, 0])))
    assert comparison.ranking == ("independent", "classical")
    assert "from the pool helped" in comparison.verdict
    assert check_ranking(comparison).answer_holds


def test_the_ranking_is_tried_under_rival_priors(example):
    (fold,) = split_at(example, date(2024, 1, 1))
    shares = []
    found = check_ranking(compare([fold]), progress=shares.append)
    moments = fit_pool(fold.training.counts, fold.training.exposures, "moments")
    rates = (moments.shape + fold.training.counts.sum(axis=1)) / (moments.rate + fold.training.exposures.sum(axis=1))
    assert tuple(found.mse) == VARIANTS
    assert found.mse["Moments"]["pooled"] == pytest.approx(np.mean((rates - fold.counts / fold.exposures) ** 2), abs=0)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_block_with_nothing_to_learn_from_is_left_out_openly():
    seen = observe(EventLog.of([1, 2, 3], causes="aab"), {None: (0, 30)})
    comparison = compare(time_blocks(count_log(seen, select_units(seen)), 3))
    assert len(comparison.folds) == 2
    assert "left out" in comparison.notes[0]
    seen = observe(EventLog.of([1, 2, 30]))
    with pytest.raises(InputError, match="at least 2"):
        compare(time_blocks(count_log(seen, select_units(seen))))
