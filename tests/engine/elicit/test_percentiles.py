import math

import pytest

from engine import InputError, pearson_tukey
from tests.support import REFERENCE


@pytest.mark.parametrize("case", REFERENCE["pearson_tukey"]["cases"])
@pytest.mark.parametrize("unit", [1, 1e-200, 1e200])
def test_reference_values_in_any_unit(case, unit):
    moments = pearson_tukey(*(unit * value for value in case["percentiles"]))
    assert [moments.mean / unit, moments.sd / unit] == pytest.approx(case["mean_sd"], rel=1e-12)


def test_a_skewed_answer_worked_by_hand_and_its_mirror_image():
    # The width is 13, so σ₀ = 4, and Δ = 8.
    expected = 0.63 * 2.5 + 0.185 * 13, 13 / (3.29 - 0.4)
    right, left = pearson_tukey(0, 2.5, 13), pearson_tukey(-13, -2.5, 0)
    assert (right.mean, right.sd) == pytest.approx(expected)
    assert (-left.mean, left.sd) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ((3, 2, 5), "50th percentile is 2, which is below the 5th percentile. Give a value above 3"),
        ((1, 2, 2), "95th percentile is 2, which is equal to the 50th"),
        ((None, 2, 3), "5th percentile must be a number, but is missing"),
        ((1, math.nan, 3), "50th percentile .* missing"),
        ((1, 2, math.inf), "95th percentile must be a finite number"),
        ((1, "2", 3), "50th percentile must be a number"),
    ],
)
def test_bad_answers_are_named(values, words):
    with pytest.raises(InputError, match=words):
        pearson_tukey(*values)
