import math

import pytest
from scipy import stats

from engine import BivariateGamma
from engine.rates.conflict import check_conflict


def test_tails_are_those_of_the_evidence():
    prior, exposures = BivariateGamma(3, 2, 0.8, (1, 2)), (4, 5)
    found = check_conflict(prior, (2, 25), exposures)
    joint = sum(math.exp(prior.log_evidence((n, 25), exposures)) for n in range(3))
    assert found.target.tail == pytest.approx(stats.nbinom.cdf(2, 3, 1 / 3))
    assert found.related.tail == pytest.approx(stats.nbinom.sf(24, 3, 1 / 6))
    assert found.target_given_related.tail == pytest.approx(joint / stats.nbinom.pmf(25, 3, 1 / 6))
    assert (found.target.high, found.related.high) == (False, True)


@pytest.mark.parametrize(
    ("counts", "exposure", "found", "doubts"),
    [((20, 22), 10, False, False), ((5, 50), 10, True, True), ((200, 200), 10, True, False), ((0, 0), 0, False, False)],
)
def test_tells_a_wrong_level_from_a_wrong_correlation(counts, exposure, found, doubts):
    conflict = check_conflict(BivariateGamma(2, 1, 0.95), counts, (exposure, exposure))
    assert (conflict.found, conflict.doubts_correlation) == (found, doubts)
