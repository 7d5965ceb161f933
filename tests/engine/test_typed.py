import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.formatting import significant
from engine.typed import AmbiguousNumberError, as_typed, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3e-6", 3e-6), ("3E-06", 3e-6), ("3,5e-6", 3.5e-6), ("3×10^-6", 3e-6), ("3 x 10⁻⁶", 3e-6), ("10^-4", 1e-4),
        ("0,5", 0.5), (",5", 0.5), (".5", 0.5), ("5.", 5), ("0,500", 0.5), ("1,25", 1.25), ("1234,567", 1234.567),
        ("1 200", 1200), ("1\u00a0200", 1200), ("1\u202f200,5", 1200.5), ("1'200", 1200), ("1,200,000", 1.2e6),
        ("1.200.000", 1.2e6), ("1,200.5", 1200.5), ("1.200,5", 1200.5), ("1.200", 1.2), ("−0.4", -0.4), (" +7 ", 7),
        ("1/4000", 0.00025), ("１２", 12),
    ],
)  # fmt: skip
def test_usual_spellings(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(("text", "readings"), [("1,200", (1200, 1.2)), ("-12,345", (-12345, -12.345))])
def test_a_comma_before_three_digits_is_asked_about(text, readings):
    with pytest.raises(AmbiguousNumberError) as raised:
        parse_number(text)
    assert raised.value.readings == readings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "missing"), ("inf", "infinite"), ("1e999", "infinite"), ("1e-999", "too small"), ("nan", "not a number"),
        ("12 hours", "no unit"), ("1 20", "not a number"), ("1,2,3", "not a number"), ("1.2.3", "not a number"),
        ("1_000", "not a number"), ("1/0", "zero"), ("1/inf", "infinite"), ("1/1,200", "two ways"),
        ("9" * 99, "too long"),
    ],
)  # fmt: skip
def test_what_is_not_a_finite_number_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_number(text)


@settings(max_examples=300)
@given(st.floats(-1e300, 1e300, allow_subnormal=False))
def test_whatever_tertile_prints_can_be_typed_back(value):
    assert parse_number(as_typed(value)) == pytest.approx(value, rel=1e-11, abs=0)
    assert parse_number(significant(value, 4)) == pytest.approx(value, rel=1e-3, abs=0)


@settings(max_examples=1000)
@given(st.text(max_size=12) | st.text("0123456789.,eE+- /×^'⁻⁶", max_size=14))
def test_any_text_gives_a_finite_number_or_an_input_error(text):
    try:
        assert math.isfinite(parse_number(text))
    except InputError as error:
        assert str(error)
