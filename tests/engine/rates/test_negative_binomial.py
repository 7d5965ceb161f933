import math

import mpmath
import pytest

from engine.rates.negative_binomial import log_negative_binomial


@pytest.mark.parametrize(
    ("n", "shape", "exposure"),
    [
        (0, 2, 3),
        (1, 0.01, 1e-30),
        (19, 21, 1),
        (10**6, 0.01, 1e9),
        (5, 1e30, 1e-30),
        (1e12 + 3e6, 1e12, 1),
        (3, 50, 1e20),
    ],
)
def test_against_high_precision(n, shape, exposure):
    with mpmath.workdps(80):
        k, a, t = map(mpmath.mpf, (n, shape, exposure))
        ways = mpmath.loggamma(a + k) - mpmath.loggamma(a) - mpmath.loggamma(k + 1)
        expected = float(ways + k * mpmath.log(t) - (a + k) * mpmath.log1p(t))
    assert log_negative_binomial(n, shape, exposure) == pytest.approx(expected, rel=1e-10)


def test_no_exposure_gives_no_failures():
    assert log_negative_binomial([0, 1], 2, 0).tolist() == [0, -math.inf]
