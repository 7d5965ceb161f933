import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.formatting import listed, percent, significant


@pytest.mark.parametrize(
    ("value", "text"),
    [(3.2e-6, "3.2e-6"), (0.042, "0.042"), (1355, "1355"), (6e4, "60\u00a0000"), (9.996, "10"), (math.inf, "∞")],
)
def test_significant_figures(value, text):
    assert significant(value) == text


@given(st.floats(-1e300, 1e300, allow_subnormal=False))
def test_the_text_reads_back_to_three_figures(value):
    assert float(significant(value).replace("\u00a0", "")) == pytest.approx(value, rel=5.001e-3, abs=0)


def test_only_certainty_reads_as_100_percent():
    assert [percent(share) for share in (0.125, 0.99996, 1)] == ["12.5%", "99.996%", "100%"]


def test_lists_read_as_a_sentence():
    assert [listed("abc"[:size]) for size in range(4)] == ["", "a", "a and b", "a, b and c"]
