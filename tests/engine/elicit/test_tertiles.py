import mpmath
import pytest

from engine import Gamma, InputError, fit_tertiles
from tests.support import REFERENCE


@pytest.mark.parametrize("case", REFERENCE["tertiles"]["cases"])
def test_reference_values(case):
    gamma = fit_tertiles(*case["values"], *([] if case["levels"] == "thirds" else [case["levels"]]))
    assert [gamma.shape, gamma.rate] == pytest.approx(case["shape_rate"], rel=1e-6)


@pytest.mark.parametrize("shape", [0.003, 0.01, 0.5, 7, 1e4, 1e9])
@pytest.mark.parametrize("rate", [1e-12, 1, 1e12])
def test_recovers_a_gamma_from_its_own_tertiles(shape, rate):
    gamma = fit_tertiles(*Gamma(shape, rate).quantile([1 / 3, 1 / 2, 2 / 3]))
    assert (gamma.shape / shape, gamma.rate / rate) == pytest.approx((1, 1), rel=1e-9)


def test_a_huge_ratio_agrees_with_high_precision():
    gamma = fit_tertiles(1e-40, 1, 1e40)
    median = mpmath.gammainc(gamma.shape, 0, gamma.rate, regularized=True)
    assert float(median) == pytest.approx(0.5, rel=1e-12)
    # For a tiny shape the CDF is a power law, so the ratio of the tertiles is 2^(1/shape).
    assert gamma.shape == pytest.approx(float(mpmath.log(2) / mpmath.log(1e80)), rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((0, 1, 2), "lower tertile must be above 0"),
        ((11, 25, 20), "upper tertile is 20, which is below the median"),
        ((1e-200, 1, 1e200), "too far apart"),
        ((1, 1 + 1e-12, 1 + 2e-12), "so close"),
        ((1e-310, 2e-310, 3e-310), "too extreme"),
        ((1, 2, 3, (0.6, 0.7)), "between 0 and 0.5"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        fit_tertiles(*arguments)
