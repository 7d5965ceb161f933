import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from engine import InputError, poisson_kinematics
from engine.linear.cautions import caution
from engine.linear.examples import piston_rings
from engine.linear.forecast import predicted_total, units_to_test
from engine.linear.intervals import unit_intervals
from engine.linear.structures import exchangeable
from engine.linear.two_rates import compare_two_rates, log_scale_correlation, pearson_correlation

SEPARATE = poisson_kinematics([2, 3, 9], [4, 1, 3], np.eye(3), [0] * 3, [0] * 3, names="abc")


def test_piston_ring_intervals_match_the_published_table():
    found = unit_intervals(piston_rings().update)
    assert_allclose(found.adjusted.low[[0, 5, 11]], [10.347, 5.464, 16.701], atol=0.003)
    assert_allclose(found.adjusted.high[[0, 5, 11]], [22.944, 14.566, 32.365], atol=0.003)
    assert found.own_data.high[0] == pytest.approx(stats.gamma(2.441101 + 17).ppf(0.975) / 1.1411386)
    assert found.prior.estimate[0] == pytest.approx(2.441101 / 0.1411386)


@pytest.mark.parametrize("link", ["log", "untransformed"])
@pytest.mark.parametrize(("correlation", "exact"), [(0, stats.nbinom(8, 3 / 13)), (1, stats.nbinom(2, 3 / 43))])
def test_the_total_is_exact_for_separate_and_for_identical_units(link, correlation, exact):
    update = poisson_kinematics([2] * 4, [3] * 4, exchangeable(4, correlation), [None] * 4, [0] * 4, link)
    total = predicted_total(update, 10)
    assert (total.mean, total.sd) == pytest.approx((exact.mean(), exact.std()))
    assert total.interval(0.9) == exact.interval(0.9)


def test_future_exposures_may_be_zero_but_not_negative():
    assert predicted_total(SEPARATE, 0).interval() == (0, 0)
    with pytest.raises(InputError, match="exposure of “b”"):
        predicted_total(SEPARATE, [1, -1, 1])


def test_the_value_of_a_test_is_the_expected_conjugate_reduction():
    counts, variances = np.arange(400), SEPARATE.shapes / SEPARATE.rates**2
    ranked = units_to_test(SEPARATE, 2)
    assert [unit.name for unit in ranked] == ["b", "c", "a"]
    after = stats.nbinom(3, 1 / 3).pmf(counts) @ ((3 + counts) / 9)
    assert ranked[0].resolution == pytest.approx((variances[1] - after) / variances.sum())


def test_a_related_unit_tells_about_a_target_that_cannot_be_tested():
    matrix = [[1, 0.1, 0.8], [0.1, 1, 0], [0.8, 0, 1]]
    update = poisson_kinematics([2] * 3, [1] * 3, matrix, [0] * 3, [0] * 3, "untransformed", "abc")
    best = units_to_test(update, [0, 3, 3], "a")[0]
    assert (best.name, best.resolution) == ("c", pytest.approx(0.64 * 3 / 4))


def test_many_zero_counts_earn_a_caution():
    update = poisson_kinematics([2] * 12, [1] * 12, exchangeable(12, 0.8), [0] * 12, [1] * 12)
    assert update.means.max() < 2 / 13
    assert "counts of 0" in caution(update)
    assert caution(piston_rings().update) is None


def test_an_update_near_to_having_no_solution_earns_a_caution():
    update = poisson_kinematics([2, 2], [2, 2], exchangeable(2, 0.9), [7, 7], [1, 1], "untransformed")
    assert update.means[0] > 1.4 * compare_two_rates(2, 2, 0.9, (7, 7), (1, 1)).exact.mean
    assert "log version" in caution(update)
    assert caution(piston_rings("untransformed").update) is None


@pytest.mark.parametrize(("shape", "rho"), [(0.01, 0.5), (0.5, 0.99), (2, 0.5), (300, 0.2)])
def test_the_log_correlation_matches_a_sum_over_the_latent_count(shape, rho):
    latent = np.arange(20_000)
    weights, logs = stats.nbinom(shape, 1 - rho).pmf(latent), special.digamma(shape + latent)
    expected = weights @ (logs - weights @ logs) ** 2 / special.polygamma(1, shape)
    assert log_scale_correlation(shape, rho) == pytest.approx(expected, rel=1e-9)
    assert pearson_correlation(shape, expected) == pytest.approx(rho, rel=1e-7)


@pytest.mark.parametrize(("rho", "exposures", "mean"), [(0, (2, 5), 10 / 5), (1, (0, 5), 2 * 9 / 16)])
def test_the_approximation_costs_nothing_where_it_is_conjugate(rho, exposures, mean):
    comparison = compare_two_rates(2, 1, rho, (3 if exposures[0] else 0, 7), exposures, scales=(2, 3))
    assert comparison.exact.mean == pytest.approx(mean)
    errors = [(each.mean_error, each.sd_error) for each in comparison.approximations.values()]
    assert_allclose(errors, np.zeros((2, 2)), atol=1e-9)


def test_a_version_with_no_solution_says_so_beside_the_others():
    comparison = compare_two_rates(2, 1, 0.95, (60, 60), (0.1, 0.1))
    assert list(comparison.approximations) == ["log"]
    assert "no solution" in comparison.unsolved["untransformed"]
