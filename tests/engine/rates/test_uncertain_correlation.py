import math

import numpy as np
import pytest
from scipy import integrate

from engine import BivariateGamma, CopulaPrior, Gamma, InputError
from engine.rates.uncertain_correlation import average_over_correlation, sweep_correlation

PRIOR_AT = BivariateGamma(2, 1, 0).with_correlation


@pytest.mark.parametrize(
    ("bounds", "counts", "exposures"),
    [
        ((0.2, 0.9), (1, 14), (0.4, 6)),
        ((0, 1), (0, 300), (0, 100)),
        ((0, 1), (10**6, 10**6), (1, 1)),
        ((0, 1), (10**6, 0), (1, 1e3)),
    ],
)
def test_against_a_fine_rule_on_the_log_odds(bounds, counts, exposures):
    found = average_over_correlation(PRIOR_AT, bounds, counts, exposures)
    shares = 1 / (1 + np.exp(-np.linspace(-30, 30, 241)))
    rhos = bounds[0] + (bounds[1] - bounds[0]) * shares
    logs = np.array([PRIOR_AT(rho).log_evidence(counts, exposures) for rho in rhos])
    weights = np.exp(logs - logs.max()) * shares * (1 - shares) / 4
    posteriors = [PRIOR_AT(rho).posterior(counts, exposures) for rho in rhos]
    upper = found.posterior.quantile(0.95)
    assert found.converged
    assert found.log_evidence == pytest.approx(logs.max() + math.log(weights.sum()), abs=1e-6)
    assert found.mean_correlation == pytest.approx(np.average(rhos, weights=weights))
    assert found.posterior.mean == pytest.approx(np.average([each.mean for each in posteriors], weights=weights))
    assert np.average([each.cdf(upper) for each in posteriors], weights=weights) == pytest.approx(0.95, abs=1e-6)
    assert integrate.simpson(found.density, x=found.correlations) == pytest.approx(1, abs=0.01)


def test_one_count_alone_says_nothing_of_the_correlation():
    def prior_at(spearman):
        return CopulaPrior("frank", spearman, (Gamma(2, 1), Gamma(3, 1)))

    found = average_over_correlation(prior_at, (-0.3, 0.5), (4, 0), (2, 0))
    assert found.density == pytest.approx(1.25, rel=1e-5)
    assert found.posterior.interval() == pytest.approx(Gamma(6, 3).interval(), rel=1e-5)


def test_a_range_of_one_value_is_that_value():
    found = average_over_correlation(PRIOR_AT, (0.4, 0.4), (1, 2), (1, 1))
    assert found.posterior == PRIOR_AT(0.4).posterior((1, 2), (1, 1))


@pytest.mark.parametrize(("bounds", "words"), [((0.8, 0.2), "0.8"), ((0, 1.5), "1.5"), ((-0.2, 1), "-0.2")])
def test_refuses_impossible_bounds(bounds, words):
    with pytest.raises(InputError, match=words):
        average_over_correlation(PRIOR_AT, bounds, (1, 2), (1, 1))


def test_the_sweep_runs_from_the_target_alone_to_full_pooling():
    sweep = sweep_correlation(PRIOR_AT, (0, 1), (1, 14), (2, 6), level=0.8)
    for index, gamma in enumerate((Gamma(3, 3), Gamma(17, 9))):
        assert (sweep.mean[index], sweep.low[index], sweep.high[index]) == pytest.approx(
            (gamma.mean, *gamma.interval(0.8))
        )
