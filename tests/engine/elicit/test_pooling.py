import math

import mpmath
import numpy as np
import pytest

from engine import Beta, Gamma, InputError, Lognormal, Normal, Weibull
from engine.distributions import Shifted
from engine.elicit.geometric import GeometricPool
from engine.elicit.pooling import linear_pool, logarithmic_pool, normalised_weights, pool_correlations

LEVELS = np.array([1e-12, 0.001, 0.05, 0.5, 0.7, 0.999])
MIXED = [
    [Gamma(0.3, 1e6), Lognormal(-12, 1.5), Weibull(2, 1e-5)],
    [Normal(-1, 2), Gamma(2, 1)],
    [Beta(2, 3, 0, 10), Lognormal(1, 0.4)],
    [Shifted(Gamma(2, 1), 3), Lognormal(1, 1)],
    [Gamma(400, 400), Lognormal(3, 0.05)],
]


@pytest.mark.parametrize("pool", [linear_pool, logarithmic_pool])
@pytest.mark.parametrize("parts", MIXED)
def test_a_pool_is_a_distribution(pool, parts):
    pooled = pool(parts, range(1, len(parts) + 1))
    values = pooled.quantile(LEVELS)
    # Next to a bound other than 0, the CDF moves visibly from one float to the next.
    assert (pooled.cdf(np.nextafter(values, -np.inf)) < LEVELS * (1 + 1e-10)).all()
    assert (pooled.cdf(values) > LEVELS * (1 - 1e-10)).all()
    assert pooled.sf(pooled.upper_quantile(LEVELS)) == pytest.approx(LEVELS, rel=1e-7, abs=0)
    assert (pooled.quantile(0), pooled.quantile(1)) == pooled.support
    assert pooled.cdf([-math.inf, math.inf]).tolist() == [0, 1]
    assert pooled.quantile([[0.5]]).tolist() == [[pooled.quantile(0.5)]]
    point, step = pooled.quantile(0.2), 1e-6 * pooled.sd
    assert pooled.pdf(point) == pytest.approx((pooled.cdf(point + step) - pooled.cdf(point - step)) / (2 * step))


def test_a_linear_pool_agrees_with_simulation():
    random = np.random.default_rng(1)
    draws = np.concatenate([random.gamma(2, 1, 100_000), random.normal(-3, 2, 300_000)])
    pooled = linear_pool([Gamma(2, 1), Normal(-3, 2)], [1, 3])
    assert (pooled.mean, pooled.sd) == pytest.approx((draws.mean(), draws.std()), abs=0.01)
    assert pooled.quantile([0.1, 0.9]) == pytest.approx(np.quantile(draws, [0.1, 0.9]), abs=0.02)


def test_a_linear_pool_spans_a_gap_and_many_orders_of_magnitude():
    apart = linear_pool([Beta(1, 1, 0, 1), Beta(1, 1, 5, 6)])
    assert apart.quantile([0.25, 0.5, 0.75]) == pytest.approx([0.5, 1, 5.5])
    wide = linear_pool([Lognormal(-200, 1), Lognormal(200, 1)])
    assert np.log(wide.quantile([0.25, 0.75])) == pytest.approx([-200, 200])


def test_the_logarithmic_pool_of_gammas():
    assert logarithmic_pool([Gamma(2, 10), Gamma(6, 2)], [3, 1]) == Gamma(3, 8)


@pytest.mark.parametrize(
    "parts",
    [
        (Gamma(0.01, 1e6), Gamma(0.05, 1e9)),
        (Gamma(1e4, 1e-3), Gamma(3e4, 1e-5)),
        (Lognormal(-14, 3), Lognormal(-3, 5)),
        (Normal(1e-9, 1e-12), Normal(-3e-9, 2e-12)),
        (Beta(0.2, 0.1, 2, 5), Beta(0.5, 0.3, 2, 5)),
        (Shifted(Gamma(0.2, 1), 4), Shifted(Gamma(0.4, 3), 4)),
    ],
    ids=lambda parts: parts[0].family,
)
def test_the_closed_forms_and_the_integration_agree(parts):
    exact, numerical = logarithmic_pool(parts, [1, 3]), GeometricPool(parts, (0.25, 0.75))
    assert exact.family == parts[0].family
    assert (numerical.mean / exact.mean, numerical.sd / exact.sd) == pytest.approx((1, 1), rel=1e-6)
    assert numerical.cdf(exact.quantile([0.05, 0.3, 0.8])) == pytest.approx([0.05, 0.3, 0.8], abs=1e-6)


def test_a_mixed_logarithmic_pool_agrees_with_high_precision():
    def moment(power, end=mpmath.inf):
        def height(x):
            return x**power * mpmath.sqrt(x * mpmath.exp(-x) * mpmath.npdf(mpmath.log(x), 1, 0.5) / x)

        return float(mpmath.quad(height, [0, 1, 2, end]))

    pooled = logarithmic_pool([Gamma(2, 1), Lognormal(1, 0.5)])
    expected = moment(1) / moment(0), moment(2) / moment(0), moment(0, 3) / moment(0)
    assert (pooled.mean, pooled.variance + pooled.mean**2, pooled.cdf(3)) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("pool", [linear_pool, logarithmic_pool])
@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_a_change_of_unit_changes_nothing_else(pool, unit):
    def summary(unit):
        pooled = pool([Gamma(2, 1 / unit), Weibull(3, 4 * unit), Normal(2 * unit, unit)])
        return np.array([pooled.mean, pooled.sd, *pooled.interval()]) / unit

    assert summary(unit) == pytest.approx(summary(1), rel=1e-9)


@pytest.mark.parametrize("pool", [linear_pool, logarithmic_pool])
def test_one_voice_is_its_own_pool(pool):
    only = Weibull(2, 3)
    assert pool([only]) == pool([None, only]) == pool([only, Gamma(1, 1)], [2, 0]) == pool([only, only]) == only


def test_weights_pass_from_those_who_skip_to_the_rest():
    assert normalised_weights([0.1, None, 0.0], [1, 5, 3]) == pytest.approx([0.25, 0, 0.75])


def test_correlations_and_their_ranges():
    pooled = pool_correlations([0.2, None, 0.6], [1, 1, 3], [(0, 0.4), None, None])
    assert (pooled.correlation, *pooled.plausible_range) == pytest.approx((0.5, 0.45, 0.55))
    assert pooled.widest_range == (0, 0.6)
    assert pool_correlations([1] * 9).correlation == 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: linear_pool([Gamma(1, 1), None], [0, 1]), "weight of 0"),
        (lambda: linear_pool([Gamma(1, 1)], [-1]), "Weight 1 must be 0 or more"),
        (lambda: linear_pool([Gamma(1, 1)], [1, 1]), "list of 1 numbers"),
        (lambda: linear_pool([None]), "No expert has answered"),
        (lambda: linear_pool([3]), "must be a distribution"),
        (lambda: linear_pool([Gamma(1, 1)] * 101), "limit is 100"),
        (lambda: logarithmic_pool([Beta(2, 2), Shifted(Gamma(1, 1), 1)]), "no value left"),
        (
            lambda: logarithmic_pool([linear_pool([Beta(2, 2), Beta(2, 2, 5, 6)]), Beta(2, 2, 2, 3)]),
            "too little in common",
        ),
        (lambda: pool_correlations([1.5]), "from -1 to 1"),
        (lambda: pool_correlations([0.5], ranges=[(0.6, 0.9)]), "low end of range 1"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()
