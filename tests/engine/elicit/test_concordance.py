import math

import numpy as np
import pytest
from scipy import special

from engine import Beta, Gamma, IncoherentError, InputError, Lognormal, Normal
from engine.elicit.concordance import concordance, joint_points, reachable_correlations
from engine.elicit.pooling import linear_pool


def parameter(probability):
    return math.sin(math.pi * (probability - 0.5))


@pytest.mark.parametrize("probability", [0, 0.2, 0.5, 0.75, 0.99, 1])
def test_closed_forms(probability):
    r = parameter(probability)
    cases = [(Normal(1e9, 2e3), Normal(0, 1e-9), r), (Beta(1, 1), Beta(1, 1, 3, 9), 6 / math.pi * math.asin(r / 2))]
    for s, t in [(0.1, 1), (2, 3), (6, 6)]:
        exact = math.expm1(r * s * t) / math.sqrt(math.expm1(s * s) * math.expm1(t * t))
        cases.append((Lognormal(-14, s), Lognormal(3, t), exact))
    for x, y, exact in cases:
        assert concordance(x, y, probability).correlation == pytest.approx(exact, abs=1e-9)


def by_double_integral(x, y, r):
    scores = np.linspace(-8, 8, 3201)
    xs, ys = (part.quantile(special.ndtr(scores)) - part.mean for part in (x, y))
    inner = np.array([np.exp(-((scores - r * score) ** 2) / (2 - 2 * r * r)) @ ys for score in scores])
    return (np.exp(-(scores**2) / 2) * xs) @ inner * 0.005**2 / (2 * math.pi * math.sqrt(1 - r * r) * x.sd * y.sd)


@pytest.mark.parametrize("probability", [0.3, 0.9])
@pytest.mark.parametrize(
    ("x", "y", "tolerance"),
    [
        (Gamma(0.1, 1e6), Gamma(0.1, 1), 1e-8),
        (Gamma(0.01, 1), Gamma(50, 1), 1e-8),
        (linear_pool([Gamma(9, 1), Gamma(60, 1)], [2, 1]), linear_pool([Gamma(4, 1), Gamma(30, 1)]), 2e-3),
    ],
)
def test_agrees_with_a_double_integral(x, y, tolerance, probability):
    exact = by_double_integral(x, y, parameter(probability))
    assert concordance(x, y, probability).correlation == pytest.approx(exact, abs=tolerance)


def test_the_reach_of_two_exponentials():
    assert reachable_correlations(Gamma(1, 1), Gamma(1, 5)) == pytest.approx((1 - math.pi**2 / 6, 1))


@pytest.mark.parametrize("probability", [0, 0.3, 0.5, 0.8, 1])
def test_points_have_the_correlation_and_the_concordance(probability):
    x, y = Gamma(2, 1e6), Beta(2, 5)
    correlation = concordance(x, y, probability).correlation
    xs, ys = joint_points(x, y, correlation, 4000)
    assert np.corrcoef(xs, ys)[0, 1] == pytest.approx(correlation, abs=0.005)
    assert np.mean((xs > x.quantile(0.5)) == (ys > y.quantile(0.5))) == pytest.approx(probability, abs=0.005)
    assert (xs.mean() / x.mean, ys.mean() / y.mean) == pytest.approx((1, 1), rel=0.005)


def test_refusals():
    with pytest.raises(IncoherentError, match=r"allow -0\.645 to 1"):
        joint_points(Gamma(1, 1), Gamma(1, 1), -0.9)
    with pytest.raises(IncoherentError, match="from 0 to 1, but this one is 75"):
        concordance(Gamma(1, 1), Gamma(1, 1), 75)
    with pytest.raises(InputError, match="too wide"):
        concordance(Lognormal(0, 25), Gamma(1, 1), 0.7)
