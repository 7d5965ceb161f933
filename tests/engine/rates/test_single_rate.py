import math

import pytest
from scipy import stats

from engine import Gamma, InputError
from engine.rates.single_rate import ClassicalEstimate, classical_estimate, conjugate_update


@pytest.mark.parametrize("count", [1, 14, 10**6])
def test_each_limit_leaves_its_tail_of_the_poisson(count):
    found = classical_estimate(count, 6e4, 0.95)
    assert found.rate == count / 6e4
    assert stats.poisson.sf(count - 1, found.low * 6e4) == pytest.approx(0.025)
    assert stats.poisson.cdf(count, found.high * 6e4) == pytest.approx(0.025)


def test_no_failures_and_no_exposure():
    assert classical_estimate(0, 10) == ClassicalEstimate(0, 0, pytest.approx(math.log(20) / 10))
    assert classical_estimate(0, 0) == ClassicalEstimate(None, 0, math.inf)


def test_the_conjugate_update():
    assert conjugate_update(Gamma(2, 100), 3, 50) == Gamma(5, 150)
    with pytest.raises(InputError, match="exposure is 0"):
        conjugate_update(Gamma(2, 100), 3, 0)
