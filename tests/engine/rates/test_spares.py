import numpy as np
import pytest
from scipy import stats

from engine import BivariateGamma, Gamma, InputError, Lognormal
from engine.rates.estimators import ESTIMATORS
from engine.rates.pool_data import Pool
from engine.rates.spares import SparesRule, compare_spares, rate_from_count, spares_for, spares_for_pool, stock_curve

RULE = SparesRule(horizon=2, part_cost=1000, stop_cost=10_000)
POOL = Pool.of([(0, 0), (1, 14), (3, 0), (0, 0), (900, 700)], [(1, 4), (1, 4), (1, 0), (1, 4), (150, 140)])
PRIOR = BivariateGamma(0.8, 0.5, 0.7, (1, 1.5))


def costs_by_summing(demand, stocks):
    counts = np.arange(demand.isf(1e-15) + 1)
    chances = demand.pmf(counts)
    return np.array([1000 * stock + 10_000 * np.maximum(counts - stock, 0) @ chances for stock in stocks])


@pytest.mark.parametrize(("shape", "rate"), [(0.05, 3), (3, 1), (0.3, 1e-3), (4000, 0.5)])
def test_the_advised_stock_costs_least(shape, rate):
    demand, found = stats.nbinom(shape, rate / (rate + 2)), spares_for([Gamma(shape, rate)], RULE)
    (stock,) = found.advised.stock
    below, at, above = costs_by_summing(demand, [max(stock - 1, 0), stock, stock + 1])
    assert below >= at < above
    assert found.advised.total_cost == pytest.approx(at, rel=1e-6)
    assert found.rounded.stock == round(2 * shape / rate)
    curve = stock_curve(Gamma(shape, rate), RULE)
    assert curve.run_out == pytest.approx(demand.sf(curve.stock))
    assert curve.cost == pytest.approx(costs_by_summing(demand, curve.stock), rel=1e-6)
    assert curve.stock[curve.cost.argmin()] == stock


def test_a_service_level_from_an_elicited_prior_alone():
    generator = np.random.default_rng(1)
    demand = generator.poisson(2 * generator.lognormal(1, 0.5, 400_000))
    found = spares_for([Lognormal(1, 0.5)], SparesRule(2, service_level=0.95)).advised
    assert found.stock == np.quantile(demand, 0.95)
    assert found.total_shortage == pytest.approx(np.maximum(demand - found.stock, 0).mean(), rel=0.03)
    assert np.isnan(found.total_cost)


def test_a_tie_is_enough_and_a_dear_part_is_not_stocked():
    unseen = Pool.of([0], [0])
    assert spares_for_pool(unseen, BivariateGamma(1, 1, 0), SparesRule(1, service_level=0.75)).advised.stock == 1
    assert spares_for([rate_from_count(50, 1)], SparesRule(1, 20, 10)).advised.stock == 0


def test_a_pool_is_stocked_as_its_posteriors_are():
    rules = [SparesRule(row + 1, 1000, 3000 * (row + 1)) for row in range(len(POOL))]
    together = spares_for_pool(POOL, PRIOR, rules)
    apart = spares_for([PRIOR.posterior(*row) for row in zip(POOL.counts, POOL.exposures, strict=True)], rules)
    assert together.advised.stock.tolist() == apart.advised.stock.tolist()
    assert together.advised.cost == pytest.approx(apart.advised.cost, rel=1e-8)
    assert together.rounded.run_out == pytest.approx(apart.rounded.run_out, rel=1e-8)


def test_the_raw_rate_gives_poisson_demand():
    found = spares_for_pool(POOL, PRIOR, RULE, "classical").advised
    assert found.stock.tolist() == [0, *stats.poisson.ppf(0.9, [2, 6]), 0, stats.poisson.ppf(0.9, 12)]
    assert found.cost[2] == pytest.approx(costs_by_summing(stats.poisson(6), found.stock[2:3])[0])


def test_no_estimator_beats_the_prior_that_judges_it():
    costs = {name: each.advised.total_cost for name, each in compare_spares(POOL, PRIOR, RULE).by_estimator.items()}
    assert list(costs) == list(ESTIMATORS)
    assert min(costs.values()) == costs["partial"] < costs["classical"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((1,), "or else a service level"),
        ((0, 1, 2), "horizon"),
        ((1, 5), "cost of a stop"),
        ((1, 0, 5), "cost of a part"),
        ((1, None, None, 95), "from 0 to 1"),
        ((1, None, None, 1), "no stock can promise"),
    ],
)
def test_bad_rules_are_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        SparesRule(*arguments)


def test_rows_of_very_different_sizes_each_get_their_least_stock():
    generator = np.random.default_rng(3)
    counts = generator.poisson(10 ** generator.uniform(-2, 5, 300))
    horizons, levels = 10 ** generator.uniform(-3, 3, 300), 1 - 10 ** generator.uniform(-8, -0.01, 300)
    rules = [SparesRule(horizon, service_level=level) for horizon, level in zip(horizons, levels, strict=True)]
    found = spares_for_pool(Pool.of(counts, np.ones(300)), BivariateGamma(0.05, 1, 0), rules).advised.stock
    assert found.tolist() == stats.nbinom.ppf(levels, 0.05 + counts, 2 / (2 + horizons)).tolist()
