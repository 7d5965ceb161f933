import numpy as np
import pytest

from engine import Beta, Gamma, InputError, Lognormal, Normal, Weibull
from engine.distributions import Shifted
from engine.elicit.pooling import linear_pool
from engine.elicit.typed_prior import from_error_factor, gamma_from_moments, nearest_gamma


@pytest.mark.parametrize("family", ["gamma", "lognormal"])
@pytest.mark.parametrize("factor", [1.001, 3, 10, 1e4])
def test_an_error_factor_is_the_95th_percentile_over_the_median(family, factor):
    prior = from_error_factor(family, 3e-6, factor)
    assert prior.family == family
    assert (prior.mean / 3e-6, prior.quantile(0.95) / prior.quantile(0.5)) == pytest.approx((1, factor), rel=1e-10)


def test_gamma_from_moments():
    assert gamma_from_moments(6, 3) == Gamma(4, 2 / 3)


def test_a_gamma_under_another_name_is_found():
    assert nearest_gamma(Gamma(2, 3)).gap == 0
    nearest = nearest_gamma(Weibull(1, 1e-7))
    assert (nearest.gamma.shape, nearest.gamma.rate) == pytest.approx((1, 1e7), rel=1e-7)
    assert nearest.gap < 1e-8


@pytest.mark.parametrize(
    "prior",
    [
        *(Lognormal(-13, 1.4), Lognormal(0, 5), Weibull(4, 100), Beta(1, 1), Normal(10, 3), Normal(3, 2)),
        *(Shifted(Gamma(0.5, 1), 2), linear_pool([Gamma(20, 1e7), Gamma(30, 1e6)])),
    ],
    ids=lambda prior: prior.family,
)
def test_the_gap_is_as_stated_and_no_neighbour_has_a_smaller_one(prior):
    levels = np.linspace(1e-9, 1 - 1e-9, 3000)
    nearest = nearest_gamma(prior)
    points = np.concatenate([[0], prior.quantile(levels), nearest.gamma.quantile(levels)])
    chances = prior.cdf(points)

    def gap(shape, mean):
        gamma = Gamma(nearest.gamma.shape * shape, nearest.gamma.rate * shape / mean)
        return np.abs(gamma.cdf(points) - chances).max()

    assert nearest.gap == pytest.approx(gap(1, 1), abs=1e-4)
    assert min(gap(shape, mean) for shape in (0.9, 1, 1.1) for mean in (0.97, 1, 1.03)) > nearest.gap - 1e-3


def test_the_nearest_gamma_has_no_unit():
    small, large = nearest_gamma(Lognormal(-20, 1)), nearest_gamma(Lognormal(20, 1))
    assert (small.gamma.shape, small.gap) == pytest.approx((large.gamma.shape, large.gap))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: nearest_gamma(Normal(0, 1)), "50% chance to values below 0"),
        (lambda: from_error_factor("gamma", 1, 1), "above 1, but is 1"),
        (lambda: from_error_factor("gamma", 1, 1e300), "too far apart"),
        (lambda: from_error_factor("beta", 1, 3), "'gamma' or 'lognormal'"),
        (lambda: gamma_from_moments(-1, 1), "mean must be above 0"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()
