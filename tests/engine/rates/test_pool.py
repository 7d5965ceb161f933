import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from engine import BivariateGamma, InputError, fit_pool
from engine.rates.pool_data import Pool
from engine.rates.pool_profile import profile_intervals
from engine.rates.pool_terms import log_chances
from engine.rates.shrinkage import shrink
from engine.rates.synthetic import synthetic_pool
from tests.support import REFERENCE, public_file


def airlines():
    table = pd.read_csv(public_file("airline_safety.csv"))
    return table[["incidents_85_99", "incidents_00_14"]], table[["avail_seat_km_per_week"] * 2] / 1e9


def shunters():
    table = pd.read_csv(public_file("shunters.csv"))
    return table, [(6, 5)] * len(table)


def log_likelihood(prior, counts, exposures):
    return sum(prior.log_evidence(pair, exposure) for pair, exposure in zip(counts, exposures, strict=True))


@pytest.mark.parametrize(
    ("name", "load"), [("airline_incidents_per_1e9_weekly_seat_km", airlines), ("shunters_per_year", shunters)]
)
def test_reference_pools(name, load):
    expected = REFERENCE["pools"][name]
    best, moments = fit_pool(*load()), fit_pool(*load(), method="moments")
    found = best.shape, best.rate, best.rho, best.log_likelihood
    assert found == pytest.approx(expected["mle_shape_rate_rho_loglik"], rel=2e-6)
    assert (moments.shape, moments.rate, moments.rho) == pytest.approx(expected["moments_unclipped_shape_rate_rho"])
    assert moments.prior.rho == (moments.rho > 1)
    assert "outside the model's range" in moments.notes[0]
    assert moments.log_likelihood < best.log_likelihood


def test_pumps_have_one_count_each():
    table = pd.read_csv(public_file("pumps.csv"))
    fit = fit_pool(table.failures, table.khours_bugs)

    def fall(x):
        return -stats.nbinom.logpmf(table.failures, x[0], x[1] / (x[1] + table.khours_bugs)).sum()

    published = REFERENCE["pools"]["pumps_khours_bugs"]["mle_shape_rate"]
    best = optimize.minimize(fall, published, method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-13})
    assert (fit.shape, fit.rate, fit.log_likelihood) == pytest.approx((*best.x, -best.fun), rel=1e-6)
    # The published rate, 1.261, is within one unit of its last digit of the exact 1.26165.
    assert (fit.shape, fit.rate) == pytest.approx(published, abs=1e-3)
    assert fit.rho is None


@pytest.mark.parametrize("rho", [0, 1e-4, 0.4, 0.999, 1])
@pytest.mark.parametrize("shape", [0.02, 3, 5000])
def test_thinned_sums_match_the_full_mixture(shape, rho):
    counts = np.array([(0, 0), (0, 9), (9, 0), (70, 90), (3, 900), (900, 3), (20_000, 26_000), (5, 0)])
    exposures = (counts + 0.7) / shape
    exposures[-1, 1] = 0
    expected = [BivariateGamma(shape, 1, rho).log_evidence(*row) for row in zip(counts, exposures, strict=True)]
    assert log_chances(shape, rho, counts, exposures)[0] == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(("shape", "rho", "size"), [(0.4, 0.3, 3), (4, 0.9, 30), (2, 0.999, 3000), (200, 0.5, 1000)])
def test_no_other_search_finds_a_higher_likelihood(shape, rho, size):
    counts, exposures = synthetic_pool(BivariateGamma(shape, shape / size, rho, (1, 2)), 15, seed=3)
    fit = fit_pool(counts, exposures, scale="estimate")
    assert fit.log_likelihood == pytest.approx(log_likelihood(fit.prior, counts, exposures), abs=1e-7)

    def fall(x):
        prior = BivariateGamma(math.exp(x[0]), math.exp(x[0] - x[1]), math.sin(x[2]) ** 2, (1, math.exp(x[3])))
        return -log_likelihood(prior, counts, exposures)

    start = [math.log(shape), math.log(size), math.asin(rho**0.5), math.log(2)]
    assert (
        -optimize.minimize(fall, start, method="Nelder-Mead", options={"maxfev": 250}).fun < fit.log_likelihood + 1e-7
    )


def test_a_large_pool_recovers_its_prior():
    fit = fit_pool(*synthetic_pool(BivariateGamma(1.5, 0.5, 0.6, (1, 0.5)), 20_000, seed=1), scale="estimate")
    assert (fit.shape, fit.rate, fit.rho, fit.scale) == pytest.approx((1.5, 0.5, 0.6, 0.5), rel=0.04)


@pytest.mark.parametrize("method", ["mle", "moments"])
@pytest.mark.parametrize("unit", [1e-200, 8760, 1e200])
def test_the_unit_of_exposure_changes_only_the_rate(method, unit):
    counts, exposures = synthetic_pool(BivariateGamma(2, 0.5, 0.5), 40, seed=2)
    base, other = fit_pool(counts, exposures, method), fit_pool(counts, exposures * unit, method)
    found = other.shape, other.rate / unit, other.rho, other.log_likelihood
    assert found == pytest.approx((base.shape, base.rate, base.rho, base.log_likelihood), rel=1e-6)


@pytest.mark.parametrize("method", ["mle", "moments"])
def test_a_scale_acts_as_exposure_and_no_exposure_as_nothing(method):
    counts, exposures = synthetic_pool(BivariateGamma(2, 0.5, 0.5, (1, 3)), 40, seed=2)
    given = fit_pool(np.vstack([counts, [0, 0]]), np.vstack([exposures, [0, 0]]), method, scale=3)
    folded = fit_pool(counts, exposures * (1, 3), method)
    assert (given.shape, given.rate, given.rho) == pytest.approx((folded.shape, folded.rate, folded.rho), rel=1e-6)
    assert "no exposure" in given.notes[-1]


@pytest.mark.parametrize("method", ["mle", "moments"])
@pytest.mark.parametrize("counts", [[5, 5, 6, 4], [0, 2, 0, 2], [(5, 5), (5, 4), (6, 5)], [10**6] * 3])
def test_underdispersion_gives_every_unit_the_pooled_rate(method, counts):
    fit = fit_pool(counts, np.full(np.shape(counts), 2.0), method)
    assert fit.underdispersed
    assert "underdispersion" in fit.notes[0]
    assert shrink(fit.pool, fit.prior).estimate == pytest.approx(np.mean(counts) / 2, rel=1e-5)
    assert fit.log_likelihood == pytest.approx(stats.poisson.logpmf(counts, np.mean(counts)).sum())


@pytest.mark.parametrize(
    ("counts", "exposures", "options", "words"),
    [
        ([1.5, 2], [1, 1], {}, "whole number"),
        ([(1, 2), (1, 3)], [(1, 1), (1, 0)], {}, "Column 2: Count 2 is 3"),
        ([1, 2], [1, 1, 1], {}, "needs its exposure"),
        ([1, math.nan], [1, 1], {}, "missing"),
        ([], [], {}, "a row for each unit"),
        ([(1, 2, 3)] * 2, [(1, 1, 1)] * 2, {}, "one count or two"),
        ([3], [1], {}, "at least 2"),
        ([0, 0], [1, 1], {}, "Every count"),
        ([1] * 100_001, [1] * 100_001, {}, "100,000"),
        ([1, 10**6 + 1], [1, 1], {}, "1,000,000"),
        ([1, 2], [1, 1], {"method": "bayes"}, "'mle' or 'moments'"),
        ([1, 2], [1, 1], {"scale": 2}, "second count"),
        ([(1, 0), (2, 0)], [(1, 1)] * 2, {"scale": "estimate"}, "column 2 has no failures"),
        ([(1, 0), (2, 0)], [(1, 1)] * 2, {"scale": "guess"}, "'estimate'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_pools_are_refused(counts, exposures, options, words):
    with pytest.raises(InputError, match=words):
        fit_pool(counts, exposures, **options)


def test_profile_ends_lie_where_the_likelihood_has_fallen_by_the_chi_square_point():
    counts, exposures = synthetic_pool(BivariateGamma(2, 0.2, 0.6, (1, 2)), 40, seed=5)
    fit = fit_pool(counts, exposures, scale="estimate")
    intervals = profile_intervals(fit, 0.9)
    assert list(intervals) == ["shape", "rate", "mean", "rho", "scale"]
    for interval in intervals.values():
        assert interval.low < interval.estimate < interval.high
        for prior in (interval.prior_at_low, interval.prior_at_high):
            fall = fit.log_likelihood - log_likelihood(prior, counts, exposures)
            assert 2 * fall == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-3)


def test_the_rate_is_profiled_over_the_shape():
    counts, exposures = np.array([0, 1, 9, 4, 22, 3, 0, 7]), np.array([1, 2, 3, 1, 4, 2, 2, 1])
    fit = fit_pool(counts, exposures)
    interval = profile_intervals(fit)["rate"]
    for rate in (interval.low, interval.high):
        least = optimize.minimize_scalar(
            lambda shape, rate=rate: -stats.nbinom.logpmf(counts, shape, rate / (rate + exposures)).sum(),
            bounds=(0.01, 50),
        )
        assert 2 * (fit.log_likelihood + least.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


def test_a_pool_without_spread_has_open_intervals():
    intervals = profile_intervals(fit_pool([(5, 5), (5, 4), (6, 5), (4, 6)], np.ones((4, 2))))
    assert 0 < intervals["shape"].low < intervals["shape"].high == intervals["rate"].high == math.inf
    assert (intervals["rho"].low, intervals["rho"].high) == (0, 1)


@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("shape", [0.05, 2])
def test_shrunken_estimates_are_the_posteriors(shape, column):
    pool = Pool.of([(0, 0), (0, 30), (4, 0), (800, 500), (0, 2)], [(1, 2), (1, 2), (3, 0), (90, 70), (0, 1)])
    found = shrink(pool, BivariateGamma(shape, 0.5, 0.7, (1, 2)), 0.9, column)
    order = slice(None, None, 1 - 2 * column)
    for row in range(len(pool)):
        prior = BivariateGamma(shape, 0.5, 0.7, (1, 2)[order])
        posterior = prior.posterior(pool.counts[row, order], pool.exposures[row, order])
        assert found.estimate[row] == pytest.approx(posterior.mean, rel=1e-9)
        assert (found.low[row], found.high[row]) == pytest.approx(posterior.interval(0.9), rel=1e-5, abs=0)
    count, exposure = pool.counts[3, column], pool.exposures[3, column]
    assert stats.poisson.cdf(count, found.raw_high[3] * exposure) == pytest.approx(0.05)
    assert stats.poisson.sf(count - 1, found.raw_low[3] * exposure) == pytest.approx(0.05)
