import numpy as np
import pytest
from scipy import stats

from engine import BivariateGamma, InputError, minimax
from engine.rates.spares import SparesRule
from engine.whatif.money import value_in_money

RULE = SparesRule(horizon=2, part_cost=1000, stop_cost=10_000)


@pytest.mark.parametrize(("shape", "exposures", "exact"), [(1.5, (0.5, 1), True), (4, (2, 40), False)])
def test_costs_agree_with_living_through_it(shape, exposures, exact):
    found = value_in_money(shape, 1, exposures, minimax(shape, 1, exposures, (0.4, 0.8)), RULE)
    generator = np.random.default_rng(1)
    rates = np.vstack([BivariateGamma(shape, 1, rho).sample(5000, generator) for rho in np.arange(0.405, 0.8, 0.01)])
    counts, demand = generator.poisson(rates * exposures), generator.poisson(2 * rates[:, 0])
    for cost, used in zip(found.costs, ((1, 0), (1, 1)), strict=False):
        worth = 1 + np.dot(exposures, used)
        seen, where = np.unique(counts @ used, return_inverse=True)
        stock = stats.nbinom.ppf(0.9, shape + seen, worth / (worth + 2))[where]
        paid = 1000 * stock + 10_000 * np.maximum(demand - stock, 0)
        assert cost == pytest.approx(paid.mean(), abs=4 * np.hypot(stats.sem(paid), found.cost_error))
    assert found.exact == exact
    assert found.costs[3] < found.costs[2] < min(found.costs[:2])
    assert "worth at most" in found.verdict


def test_nothing_is_saved_when_the_correlation_is_known_or_idle():
    assert value_in_money(2, 1, (1, 1), minimax(2, 1, (1, 1), (0.5, 0.5)), RULE).saving == 0
    assert "saves nothing" in value_in_money(2, 1, (1, 0), minimax(2, 1, (1, 0)), RULE).verdict


def test_costs_are_needed():
    with pytest.raises(InputError, match="cost of a part"):
        value_in_money(2, 1, (1, 1), minimax(2, 1), SparesRule(1, service_level=0.9))
