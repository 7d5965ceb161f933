import math

import numpy as np
import pytest

from engine import BivariateGamma, InputError, minimax, simulate_pool_mse
from engine.whatif.pool_estimates import estimate_rates, posterior_means
from engine.whatif.published_design import PUBLISHED, design_size, rerun_published_design
from engine.whatif.small_pool import PoolSetting, mse_by_pool_size, simulate_pools, simulation_size
from tests.support import REFERENCE

GRID = np.linspace(0, 1, 11)


@pytest.mark.parametrize("case", REFERENCE["simulation"]["cases"])
def test_reference_simulations(case):
    pools = 10**6 // case["pool_size"]
    found = simulate_pool_mse(case["shape"], case["pool_size"], case["assumed"], [case["true"]], pools, seed=1)
    errors = np.hypot(found.standard_error[:, 0], case["standard_error"])
    assert (np.abs(found.mse[:, 0] - case["mse"]) < 3 * errors).all()
    assert found.standard_error[:, 0] == pytest.approx(case["standard_error"], rel=0.1)
    assert found.underdispersed[0] == pytest.approx(case.get("underdispersed", 0), abs=0.005)


@pytest.mark.parametrize("largest", [3, 60, 449, 3000, 10**6])
def test_batched_means_match_the_bivariate_gamma(largest):
    rng, rhos, exposures = np.random.default_rng(largest), np.array([0, 0.01, 0.5, 0.999, 1]), np.array([1.0, 2.5])
    first, second = rng.integers(0, largest + 1, (2, 4, 3)).astype(float)
    first[0, 0], second[1, 0], first[2, 0], second[2, 0] = 0, 0, largest, largest
    shapes, rates = np.array([0.01, 1, 0.05, 1e7]), np.array([0.02, 1, 40, 1e6])
    found = posterior_means(first, second, shapes, rates, exposures, rhos)
    for pool, unit, column in np.ndindex(found.shape):
        prior = BivariateGamma(shapes[pool], rates[pool], rhos[column])
        expected = prior.posterior((first[pool, unit], second[pool, unit]), exposures).mean
        assert found[pool, unit, column] == pytest.approx(expected, rel=1e-6)


def test_a_pool_worked_by_hand_and_a_tie_that_counts_as_underdispersed():
    first, second = np.array([[0.0, 6], [2, 0]]), np.array([[0.0, 2], [2, 0]])
    estimates, underdispersed = estimate_rates(first, second, np.ones(2), np.array([0.0, 1.0]))
    # The first pool has U = 2 and W = 8, so its shape is 1 and its rate ½. The second has W = U² = 1.
    assert estimates[0] == pytest.approx(np.array([[1 / 1.5, 1 / 2.5], [7 / 1.5, 9 / 2.5]]))
    assert underdispersed.tolist() == [False, True]
    assert (estimates[1] == 1).all()


def test_a_large_pool_approaches_the_known_prior_in_any_unit():
    setting = PoolSetting(2, 4e5, exposures=(4e5, 6e5), scales=(2, 3))
    found = simulate_pools(setting, 5000, [0, 0.6, 1], [0.1, 0.9], 40, seed=2)
    assert (np.abs(found.mse - found.known_prior.mse) < 4 * found.standard_error).all()


def test_standard_errors_match_the_scatter_between_seeds():
    runs = [simulate_pool_mse(5, 10, [0.5], [0.5], 200, seed) for seed in range(150)]
    scatter = np.std([run.mse.item() for run in runs], ddof=1)
    assert np.mean([run.standard_error.item() for run in runs]) == pytest.approx(scatter, rel=0.2)


def test_a_cell_depends_on_the_seed_and_not_on_the_other_cells():
    whole = simulate_pool_mse(1, 10, np.linspace(0, 1, 21), (0, 0.5), 300, 7)
    assert simulate_pool_mse(1, 10, [1], [0.5], 300, 7).mse.item() == pytest.approx(whole.mse[20, 1], rel=1e-12)
    assert simulate_pool_mse(1, 10, [1], [0.5], 300, 8).mse.item() != pytest.approx(whole.mse[20, 1], rel=1e-6)
    assert whole.best == pytest.approx([whole.mse[0, 0], whole.mse[10, 1]], rel=1e-12)


@pytest.mark.parametrize("bounds", [(0, 1), (0.2, 0.7)])
def test_minimax_of_a_large_pool_is_the_exact_one(bounds):
    found = simulate_pool_mse(5, 2000, GRID, GRID, 25, 3).minimax(bounds)
    assert found.rho == pytest.approx(minimax(5, 1, bounds=bounds).rho, abs=0.03)
    assert not found.exact


def test_error_falls_with_pool_size_towards_the_exact_limit():
    curve = mse_by_pool_size(PoolSetting(2), 0, 0, seed=4, pool_sizes=[200, 5, 20], pairs=100_000)
    assert curve.limit == pytest.approx(1)
    assert curve.mse[0] > curve.mse[1] > curve.mse[2] == pytest.approx(1, abs=0.03)
    assert [curve.units_needed(share) for share in (0.5, 0.15, 0.04)] == [5, 20, 200]
    assert "20 pairs" in curve.sentence(0.15)
    assert "Even 2 pairs" in mse_by_pool_size(PoolSetting(2), 0, 0, 4, [2], 2000).sentence()


def test_progress_rises_to_one_and_raising_stops_the_run():
    shares = []
    simulate_pool_mse(1, 10, [0], [0, 1], 1000, 1, progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def stop(share):
        if share > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate_pool_mse(1, 10, [0], [0], 10**7, 1, progress=stop)


def test_a_job_too_large_is_refused_before_it_starts():
    assert simulation_size(PoolSetting(1), 60, 10**9).too_large
    assert not design_size().too_large
    with pytest.raises(InputError, match="fewer replications"):
        simulate_pool_mse(1, 60, GRID, GRID, 10**9, 1, progress=pytest.fail)
    with pytest.raises(InputError, match="fewer pairs"):
        rerun_published_design(1, 10**9, progress=pytest.fail)


@pytest.mark.parametrize(
    "change",
    [
        {"shape": 0},
        {"shape": 1e9},
        {"pool_size": 0},
        {"pool_size": 2.5},
        {"pool_size": 100_001},
        {"assumed": [1.1]},
        {"true": [-0.1]},
        {"true": []},
        {"replications": 1},
        {"seed": -1},
        {"seed": math.nan},
    ],
)
def test_bad_input_is_refused(change):
    good = {"shape": 1, "pool_size": 5, "assumed": [0], "true": [0], "replications": 10, "seed": 1}
    with pytest.raises(InputError):
        simulate_pool_mse(**good | change)


def test_the_published_design_gives_the_published_regression():
    rerun = rerun_published_design(seed=1, pairs=2000)
    regression = rerun.regression
    assert (np.abs(regression["rerun"] - list(PUBLISHED.values())) < [0.02, 0.005, 0.01]).all()
    assert rerun.equation("published") == "MSE/α = 0.705 − 0.0478·ln m − 0.17·ρ²"
    assert len(rerun.table) == 8 * 7 * 11
    assert rerun.r_squared > 0.8
    shares, safest = rerun.underdispersion_map, rerun.minimax_map()
    assert shares.stack().idxmax() == (0.5, 5)
    assert shares.shape == safest.shape == (8, 7)
    assert safest[5].mean() > safest[60].mean() == pytest.approx(minimax(10, 1).rho, abs=0.05)
