import math
import random

import numpy as np
import pytest

from engine import InputError, Inversion
from engine.inversion.evaluation import run
from engine.inversion.formula import FormulaError, parse

VALUES = {"a": 2.0, "b": 3.0, "speed": 0.5}


def value(text):
    return float(run(parse(text, VALUES), VALUES))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + a * b", 7),
        ("b - a - 1", 0),
        ("12 / a / b", 2),
        ("-a**2", -4),
        ("a^b^2", 512),
        ("a ** -1 * b", 1.5),
        ("2 * b^2", 18),
        ("1 < a < b", 1),
        ("1 < b < a", 0),
        ("(a < b) + (a <= 2)", 2),
        ("not a > b and b > 4 or a == 2", 1),
        ("not (a != 2 or b >= 3)", 0),
        ("max(a, b, 1) - min(a, speed)", 2.5),
        ("where(a > b, log(-1), 4)", 4),
        ("a < 0 and log(-a) > 0", 0),
        ("a > 0 or log(-a) > 0", 1),
        ("log(e) + log10(1e3) + cos(pi) + sqrt(abs(-.25))", 3.5),
        ("tan(atan(b)) + sin(asin(speed)) + acos(1)", 3.5),
        ("a × b − 1e−1 ≥ 5.9", 1),
        ("+".join(["a"] * 500), 1000),
    ],
    ids=lambda item: str(item)[:30],
)
def test_meaning(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["log(-a) > 0", "not log(-a)", "max(log(-a), 1)", "log(-a)**0", "where(0/0, 1, 2)"])
def test_an_undefined_part_is_never_hidden(text):
    assert math.isnan(value(text))


@pytest.mark.parametrize(
    ("text", "position", "suggestion"),
    [
        ("a + sped", 4, "speed"),
        ("A", 0, "a"),
        ("2 * ln(a)", 4, "log"),
        ("sqr(a)", 0, "sqrt"),
        ("a * (b + 1", 4, None),
        ("a b", 2, None),
        ("a +", 3, None),
        ("a = 2", 2, None),
        ("a(2)", 0, None),
        ("1 + exp", 4, None),
        ("exp(a, b)", 0, None),
        ("a + not b", 4, None),
        ("a.real", 1, None),
        ("a[0]", 1, None),
        ("'text'", 0, None),
        ("1e999", 0, None),
        (" ", 0, None),
    ],
)
def test_faults_are_pointed_at(text, position, suggestion):
    with pytest.raises(FormulaError) as caught:
        parse(text, VALUES)
    assert (caught.value.position, caught.value.suggestion) == (position, suggestion)
    assert caught.value.pointer.splitlines()[1].index("^") == position


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("9**9**9", "infinite everywhere"),
        ("(" * 499 + "x" + ")" * 499, "nested"),
        ("-" * 999 + "x", "nested"),
        ("2^" * 499 + "x", "nested"),
        ("x+" * 500 + "x", "limit is 1,000"),
        ("log(x)", "undefined or infinite at points where x is from -1 to 0 "),
        ("y / x", r"at points where x is 0 \(20% of the background"),
        (3, "must be text"),
    ],
    ids=lambda item: str(item)[:12],
)
def test_unusable_formulas_are_explained(text, words):
    with pytest.raises(InputError, match=words):
        Inversion({"x": ("uniform", -1, 1), "y": ("uniform", 1, 2)}, grid=5).expectation(text)


def test_observables_that_double_up_are_worked_out_once():
    chain = {"o0": "x"} | {f"o{i}": f"o{i - 1} + o{i - 1}" for i in range(1, 200)}
    assert Inversion({"x": ("finite", [1, 3])}, observables=chain).expectation("o199") == 2.0**200


@pytest.mark.parametrize("observables", [{"u": "v", "v": "x"}, {"u": "u"}, {"x": "1"}, {"exp": "x"}, {"a b": "x"}])
def test_observables_need_new_names_and_use_only_earlier_ones(observables):
    with pytest.raises(InputError):
        Inversion({"x": ("finite", [1, 3])}, observables=observables)


def generated(rng, depth):
    """A formula with no spare brackets, its value, and how tightly it binds."""
    if depth == 0:
        text = rng.choice([*VALUES, "1.5", "4"])
        return text, VALUES.get(text) or float(text), 9
    sign, binding, work = rng.choice(
        [
            ("+", 1, lambda a, b: a + b),
            ("-", 1, lambda a, b: a - b),
            ("*", 2, lambda a, b: a * b),
            ("/", 2, lambda a, b: a / b),
            ("^", 3, math.pow),
            ("max", 9, max),
        ]
    )
    (left, a, left_binding), (right, b, right_binding) = (generated(rng, rng.randrange(depth)) for _ in range(2))
    if sign == "max":
        return f"max({left}, {right})", work(a, b), binding
    left = f"({left})" if left_binding < binding + (sign == "^") else left
    right = f"({right})" if right_binding < binding + (sign != "^") else right
    return f"{left}{sign}{right}", work(a, b), binding


def test_generated_formulas_have_the_value_of_their_tree():
    rng, checked = random.Random(1), 0
    for _ in range(1500):
        try:
            text, expected, _ = generated(rng, 5)
        except (ArithmeticError, ValueError):
            continue
        assert value(text) == pytest.approx(expected, rel=1e-9), text
        checked += 1
    assert checked > 1000


@pytest.mark.parametrize("trials", [6000, pytest.param(200_000, marks=pytest.mark.soak)])
def test_generated_noise_is_read_or_pointed_at(trials):
    rng, read = random.Random(2), 0
    pieces = [*"ab()(),+-*/^<=.1 9e_'[:\n\0θ²", "**", "max(", "where(", " not ", " and ", "exp", "lambda"]
    for _ in range(trials):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 7)))
        try:
            formula = parse(text, VALUES)
        except FormulaError as error:
            assert 0 <= error.position <= len(text)
        else:
            assert np.ndim(run(formula, VALUES)) == 0
            read += 1
    assert read > 100
