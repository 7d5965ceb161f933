import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine import IncoherentError, InputError
from engine.linear.revised_tertiles import correlation_from_tertiles
from engine.linear.structures import autoregressive, crossed, exchangeable, full

LEGS, COMPRESSORS = np.repeat(list("NCS"), 4), np.tile([1, 2, 3, 4], 3)


def least_eigenvalue(matrix):
    return np.linalg.eigvalsh(matrix)[0]


def test_the_exchangeable_range_ends_where_the_matrix_turns_singular():
    with pytest.raises(IncoherentError) as caught:
        exchangeable(12, -0.1)
    assert least_eigenvalue(exchangeable(12, caught.value.coherent_range[0])) == pytest.approx(0, abs=1e-12)


def test_the_crossed_range_ends_where_the_matrix_turns_singular():
    with pytest.raises(IncoherentError, match="same leg") as caught:
        crossed(LEGS, COMPRESSORS, 0.7, 0.6, 0.1, ("leg", "compressor"))
    for end in caught.value.coherent_range:
        assert least_eigenvalue(crossed(LEGS, COMPRESSORS, 0.7, 0.6, end)) == pytest.approx(0, abs=1e-12)


def test_autoregression_honours_its_lag_sign_and_positions():
    assert_allclose(autoregressive(4, -0.125, lag=3)[0], [1, -0.5, 0.25, -0.125])
    assert_allclose(autoregressive(3, 0.25, lag=10, positions=[0, 5, 25])[1], [0.5, 1, 0.0625])


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: autoregressive(4, -0.5, lag=2), "odd number"),
        (lambda: crossed("aa", "bb", 0.5, 0.5, 0.2), "Units 1 and 2"),
        (lambda: full([[1, 1, 0], [1, 1, 1], [0, 1, 1]], "abc"), "“a”, “b” and “c” cannot all hold"),
        (lambda: exchangeable(2001, 0.5), "limit"),
    ],
)
def test_impossible_structures_are_explained(build, words):
    with pytest.raises(InputError, match=words):
        build()


def test_revised_beta_tertiles_give_the_share_of_variance_removed():
    # Both betas have the median 1/2, and logit variances of 2/3 and 2/12.
    before, after = (stats.beta(size, size).ppf([1 / 3, 1 / 2, 2 / 3]) for size in (3, 12))
    found = correlation_from_tertiles(before, after[[0, 2]], "logit", sign=-1)
    assert found.correlation == pytest.approx(-np.sqrt(0.75), rel=1e-6)


@pytest.mark.parametrize("link", ["log", "untransformed", "logit", "cloglog"])
def test_revised_tertiles_may_stay_but_not_widen(link):
    assert correlation_from_tertiles((0.11, 0.15, 0.2), (0.11, 0.2), link).correlation == 0
    with pytest.raises(IncoherentError, match=r"“pump”.*wider.*“fan”.*from 0\.11"):
        correlation_from_tertiles((0.11, 0.15, 0.2), (0.1, 0.21), link, names=("pump", "fan"))
    with pytest.raises(IncoherentError, match="either side of the median"):
        correlation_from_tertiles((0.11, 0.15, 0.2), (0.16, 0.18), link)
