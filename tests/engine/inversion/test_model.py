import math

import numpy as np
import pytest
from scipy import optimize, stats

from engine import Gamma, IncoherentError, InputError, Inversion, Normal
from engine.distributions import Distribution
from engine.inversion.diagnostics import diagnose
from tests.support import REFERENCE

PLUME = {
    "ay": ("log-uniform", 1, math.exp(4)),
    "by": ("uniform", 0, 2),
    "az": ("log-uniform", 1, math.exp(4)),
    "bz": ("uniform", 0, 2),
}
STEPS = REFERENCE["plume"]["steps"]
UNIT = ("uniform", 0, 1)


@pytest.fixture(scope="module")
def square():
    return Inversion({"x": UNIT, "y": UNIT})


def tilted_mean(multiplier):
    """The mean of the density ∝ exp(multiplier·x) on (0, 1)."""
    return 1 / -math.expm1(-multiplier) - 1 / multiplier


def test_the_plume_on_the_papers_grid():
    inversion = Inversion(PLUME, grid=50)
    for step in STEPS:
        assert inversion.feasible_range(step["formula"]) == pytest.approx(step["range"], rel=2e-5)
        if "unconstrained" in step:
            assert inversion.expectation(step["formula"]) == pytest.approx(step["unconstrained"], rel=2e-5)
        inversion = inversion.constrain(step["formula"], step["value"])
        assert inversion.multipliers == pytest.approx(step["multipliers"], abs=6e-6)


def test_sobol_points_find_the_plumes_ranges_and_meet_its_answers():
    inversion = Inversion(PLUME)
    for step in STEPS:
        assert inversion.feasible_range(step["formula"]) == pytest.approx(step["range"], rel=0.005)
        inversion = inversion.constrain(step["formula"], step["value"])
    for step in STEPS:
        assert inversion.expectation(step["formula"]) == pytest.approx(step["value"], rel=1e-9)


def test_two_coins():
    coins = Inversion({"x": ("finite", [0, 1]), "y": ("finite", 0, 1)}).constrain("x", 0.7)
    assert coins.feasible_range("x * y") == pytest.approx((0, 0.7), abs=1e-12)
    solved = coins.constrain_probability("x and y", 0.5)
    chances = np.array([0.15, 0.15, 0.2, 0.5])
    assert solved.weights == pytest.approx(chances)
    assert solved.multipliers == pytest.approx((math.log(0.2 / 0.15), math.log(0.5 / 0.2)))
    assert solved.information == pytest.approx(chances @ np.log(4 * chances))
    assert len(coins.multipliers) == 1


@pytest.mark.parametrize("unit", [1e-200, 1e-6, 1, 1e200])
@pytest.mark.parametrize("multiplier", [-300, 0.5, 7])
def test_a_uniform_becomes_a_truncated_exponential_in_any_unit(unit, multiplier):
    solved = Inversion({"x": ("uniform", 0, unit)}).constrain("x", unit * tilted_mean(multiplier))
    assert solved.multipliers[0] * unit == pytest.approx(multiplier, rel=1e-4)


def test_twelve_parameters():
    inversion = Inversion({f"x{i}": UNIT for i in range(12)})
    multipliers = [(-1) ** i * (1 + i / 10) for i in range(12)]
    for i, multiplier in enumerate(multipliers):
        inversion = inversion.constrain(f"x{i}", tilted_mean(multiplier))
    assert inversion.multipliers == pytest.approx(multipliers, rel=0.01)


@pytest.mark.parametrize("background", [("normal", 0, 1), Normal(0, 1)])
def test_a_normal_can_be_moved_and_widened(background):
    solved = Inversion({"x": background}).constrain("x", 1).constrain("(x - 1)^2", 2.25)
    assert solved.multipliers == pytest.approx((1, (1 - 1 / 2.25) / 2), rel=1e-3)
    assert solved.quantile("x", 0.95) == pytest.approx(stats.norm(1, 1.5).ppf(0.95), rel=1e-3)


@pytest.mark.parametrize("grid", [None, 60])
def test_a_product_correlates_two_normals(grid):
    solved = Inversion({"x": ("normal", 0, 1), "y": ("normal", 0, 1)}, grid).constrain("x * y", 0.5 / 0.75)
    assert solved.multipliers == pytest.approx([0.5], rel=0.002)


def test_a_cut_off_normal_and_a_finite_set_together():
    inversion = Inversion({"x": ("normal", 1, 2, 0, 4), "n": ("finite", (1, 2, 6))})
    assert inversion.expectation("n * x") == pytest.approx(3 * stats.truncnorm(-0.5, 1.5, 1, 2).mean(), rel=1e-3)


def test_a_gamma_prior_keeps_its_shape():
    solved = Inversion({"rate": Gamma(2, 1e6)}).constrain("rate", 4e-6)
    assert solved.multipliers == pytest.approx([5e5], rel=1e-4)
    assert solved.quantile("rate", 0.9) == pytest.approx(Gamma(2, 5e5).quantile(0.9), rel=1e-3)


def test_any_distribution_can_be_a_background():
    class Ramp(Distribution):
        def _log_pdf(self, x):
            return np.log(2 * x)

        def _cdf(self, x):
            return x**2

        def _quantile(self, p):
            return np.sqrt(p)

    assert Inversion({"x": Ramp()}).expectation("x") == pytest.approx(2 / 3, rel=1e-4)


def test_ranges_agree_with_one_programme_over_every_point():
    inversion = Inversion(PLUME, points=1024)
    for step in STEPS[:3]:
        inversion = inversion.constrain(step["formula"], step["value"])
    rows = [np.ones(1024), *(inversion.values(step["formula"]) for step in STEPS[:3])]
    targets = [1, *(step["value"] for step in STEPS[:3])]
    for formula in ("az * bz", "sin(ay) + by", "by > bz"):
        costs = inversion.values(formula)
        ends = [sign * optimize.linprog(sign * costs, A_eq=rows, b_eq=targets).fun for sign in (1, -1)]
        assert inversion.feasible_range(formula) == pytest.approx(ends, rel=1e-6, abs=1e-9)


def test_ranges_keep_their_precision_over_eleven_orders_of_magnitude():
    solved = Inversion({"x": ("log-uniform", 1e-12, 0.1), "y": ("uniform", 1, 2)}).constrain("x", 1e-10)
    assert solved.expectation("x") == pytest.approx(1e-10, rel=1e-9, abs=0)
    assert solved.feasible_range("x * y") == pytest.approx((1e-10, 2e-10), rel=1e-4, abs=0)


def test_a_quantile(square):
    solved = square.constrain_quantile("x", 0.9, 0.3)
    assert solved.expectation("x") == pytest.approx(0.9 * 0.15 + 0.1 * 0.65, rel=1e-3)
    assert solved.feasible_quantiles("x", 0.95) == pytest.approx((0.3, 1), abs=1e-4)
    assert solved.feasible_probabilities("x < 0.2") == pytest.approx((0, 0.9), abs=1e-8)


def test_a_quantiles_range_is_markovs_inequality(square):
    low_mean = square.constrain("x", 0.2)
    assert low_mean.feasible_quantiles("x", 0.5) == pytest.approx((0, 0.4), abs=1e-4)
    with pytest.raises(IncoherentError, match="90% quantile") as caught:
        low_mean.constrain_quantile("x", 0.9, 0.05)
    assert caught.value.coherent_range == pytest.approx((1 / 9, 1), abs=1e-4)


def test_a_quantile_that_a_jump_rules_out():
    with pytest.raises(IncoherentError, match="jumps"):
        Inversion({"x": ("finite", [0, 1])}).constrain("x", 0.3).feasible_quantiles("x", 0.5)


@pytest.mark.parametrize("value", [-1, 0.0899, 0.3001, 1e300])
def test_an_infeasible_answer_is_refused_with_the_range(square, value):
    with pytest.raises(IncoherentError, match=r"from 0\.09 to 0\.3\.") as caught:
        square.constrain("x", 0.3).constrain("x^2", value)
    assert caught.value.coherent_range == pytest.approx((0.09, 0.3), abs=1e-5)


def test_answers_that_follow_from_earlier_ones(square):
    solved = square.constrain("x", 0.3).constrain("y", 0.6)
    again = solved.constrain("x", 0.3).constrain("x + 2*y", 1.5).constrain("sin(x)^2 + cos(x)^2", 1)
    assert again.multipliers == (*solved.multipliers, 0, 0, 0)
    with pytest.raises(IncoherentError, match=r"can only be 1\.5\."):
        solved.constrain("x + 2*y", 1.501)


def test_an_answer_that_is_already_met_still_binds(square):
    solved = square.constrain("x", square.expectation("x")).constrain("x * y", 0.35)
    assert solved.expectation("x") == pytest.approx(0.5, abs=1e-6)


def test_an_event_can_be_ruled_out(square):
    solved = square.constrain_probability("x < 0.3", 0).constrain_probability("x < 0.2", 0)
    assert solved.expectation("x") == pytest.approx(0.65, rel=1e-3)
    assert solved.feasible_range("x") == pytest.approx((0.3, 1), abs=1e-4)


@pytest.mark.parametrize("seed", [*range(6), *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(6, 60))])
def test_any_answer_inside_its_range_is_met(seed):
    rng = np.random.default_rng(seed)
    backgrounds = {"x": ("uniform", -1, 2), "y": ("log-uniform", 1e-3, 10), "z": ("normal", 0, 1)}
    inversion = Inversion(backgrounds, grid=12) if seed % 2 else Inversion(backgrounds, points=2048)
    formulas = ["x", "y", "z", "x*y", "x^2", "exp(z)", "x < y", "z > 0", "log(y)*z", "x + y", "1/y", "abs(z)"]
    for formula in rng.choice(formulas, 6, replace=False).tolist():
        low, high = inversion.feasible_range(formula)
        inversion = inversion.constrain(formula, low + rng.choice([0.01, 0.3, 0.5, 0.99]) * (high - low))
    for item in inversion.constraints:
        misses = inversion.values(item.formula) - item.value
        assert abs(inversion.weights @ misses) <= 1e-6 * math.sqrt(inversion.weights @ misses**2)


def test_ranges_return_after_answers_on_the_very_edge():
    inversion = Inversion({"x": ("uniform", -1, 2), "y": ("log-uniform", 1e-3, 10), "z": ("normal", 0, 1)}, grid=12)
    inversion = inversion.constrain("x < y", 0.5).constrain("exp(z)", inversion.feasible_range("exp(z)")[0])
    assert inversion.feasible_range("z > 0") == pytest.approx((0, 0), abs=1e-8)


def test_an_answer_near_the_edge_warns_and_offers_more_points(square):
    assert diagnose(square.constrain("x", 0.6)).warnings == ()
    found = diagnose(square.constrain("x", 0.9999))
    assert found.warnings[0].startswith("Few points")
    assert found.more_points.count == 4 * found.point_count
    coarse = diagnose(Inversion({"x": UNIT, "y": UNIT}, grid=20).constrain("x", 0.99))
    assert (coarse.more_points.kind, coarse.more_points.count) == ("grid", 40)


def test_mass_at_a_bound(square):
    found = diagnose(square.constrain("x", tilted_mean(20)))
    (piled,) = (mass for mass in found.bounds if mass.piled)
    assert (piled.parameter, piled.side) == ("x", "upper")
    assert piled.share == pytest.approx(1 - math.exp(-1), rel=0.005)


def test_an_answer_that_only_the_last_points_can_meet_warns():
    normal = Inversion({"x": ("normal", 0, 1)})
    assert "far tail of x" in diagnose(normal.constrain("exp(x)", 3)).warnings[0]
    assert diagnose(normal.constrain("exp(x)", 1.2)).warnings == ()


@pytest.mark.parametrize(
    ("backgrounds", "settings", "words"),
    [
        ({}, {}, "at least one parameter"),
        ({f"x{i}": UNIT for i in range(13)}, {}, "limit is 12"),
        ({f"x{i}": UNIT for i in range(5)}, {"grid": 50}, "limit is 10,000,000"),
        ({"x": UNIT}, {"grid": 1}, "2 or more"),
        ({"x": UNIT}, {"grid": 2.5}, "whole number"),
        ({"x": UNIT}, {"points": 1000}, "power of 2"),
        ({"x": ("uniform", 1, 1)}, {}, "upper bound"),
        ({"x": ("uniform", 0, math.inf)}, {}, "finite"),
        ({"x": ("log-uniform", 0, 1)}, {}, "above 0"),
        ({"x": ("normal", 0, 0)}, {}, "above 0"),
        ({"x": ("normal", 0, 1, 2, 3)}, {}, "either side"),
        ({"x": ("finite", [1, 1])}, {}, "more than once"),
        ({"x": ("triangle", 0, 1)}, {}, "'triangle'"),
        ({"x": ("uniform", 0)}, {}, "Give"),
        ({1: UNIT}, {}, "cannot be a name"),
    ],
)
def test_bad_models(backgrounds, settings, words):
    with pytest.raises(InputError, match=words):
        Inversion(backgrounds, **settings)


def test_bad_answers(square):
    with pytest.raises(InputError, match="NaN"):
        square.constrain("x", math.nan)
    with pytest.raises(InputError, match="true or false"):
        square.constrain_probability("x", 0.5)
    with pytest.raises(InputError, match="level"):
        square.constrain_quantile("x", 95, 0.5)
