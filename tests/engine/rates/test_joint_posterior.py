import numpy as np
import pytest
from scipy import stats

from engine import BivariateGamma, InputError
from engine.rates.joint_posterior import joint_posterior


@pytest.mark.parametrize(
    ("counts", "exposures"), [((3, 14), (4e3, 6e4)), ((10**6, 900_000), (1e5, 1e9)), ((0, 0), (0, 0))]
)
def test_the_grid_follows_the_posterior_and_sums_to_its_margin(counts, exposures):
    prior = BivariateGamma(4, 1e4, 0.7, (1, 2))
    joint, margin = joint_posterior(prior, counts, exposures), prior.posterior(counts, exposures)
    expected = margin.pdf(joint.first)
    assert joint.covered == pytest.approx(1, abs=2e-3)
    summed = joint.density.sum(axis=1) * (joint.second[1] - joint.second[0])
    assert summed == pytest.approx(expected, abs=2e-3 * expected.max())


def test_a_contour_holds_its_probability():
    joint = joint_posterior(BivariateGamma(0.5, 1, 0), (0, 6), (1, 1), points=200)
    rng, first, second = np.random.default_rng(0), stats.gamma(0.5, scale=0.5), stats.gamma(6.5, scale=0.5)
    heights = first.pdf(first.rvs(100_000, rng)) * second.pdf(second.rvs(100_000, rng))
    assert np.mean(heights > joint.contour(0.9)) == pytest.approx(0.9, abs=0.005)


def test_perfect_correlation_has_no_density():
    with pytest.raises(InputError, match="no joint density"):
        joint_posterior(BivariateGamma(2, 1, 1), (1, 1), (1, 1))
