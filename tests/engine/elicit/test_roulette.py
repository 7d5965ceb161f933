import numpy as np
import pytest

from engine import Gamma, InputError
from engine.elicit.roulette import cumulative_probabilities, fit_roulette


def test_chips_become_cumulative_probabilities_without_the_empty_ends():
    values, probabilities = cumulative_probabilities(range(7), [0, 2, 0, 5, 3, 0])
    assert values.tolist() == [1, 2, 3, 4, 5]
    assert probabilities.tolist() == [0, 0.2, 0.2, 0.7, 1]


def test_many_chips_recover_the_distribution_they_follow():
    edges = np.linspace(0, 2e-5, 21)
    chips = np.round(1e5 * np.diff(Gamma(3, 1e6).cdf(edges)))
    gamma = fit_roulette("gamma", edges, chips).distribution
    assert (gamma.shape, gamma.rate) == pytest.approx((3, 1e6), rel=1e-3)


def test_a_symmetric_pile_in_three_bins_is_centred():
    assert fit_roulette("normal", [-1, 1, 3, 5], [1, 8, 1]).distribution.mean == pytest.approx(2)


@pytest.mark.parametrize(
    ("edges", "chips", "words"),
    [
        (range(4), [0, 9, 0], "one bin, from 1 to 2.*narrower bins"),
        (range(4), [4, 0, 5], "two bins"),
        (range(4), [0, 0, 0], "No chips"),
        (range(4), [1, 1.5, 1], "bin 2 must be a whole number"),
        (range(4), [1, -1, 1], "bin 2 must be 0 or more"),
        (range(3), [1, 1, 1], "list of 4 numbers"),
        ([0, 2, 1, 3], [1, 1, 1], "1 follows 2"),
    ],
)
def test_refusals(edges, chips, words):
    with pytest.raises(InputError, match=words):
        fit_roulette("gamma", edges, chips)
