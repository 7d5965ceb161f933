"""Pictures, regions, predictions and hazards, against closed forms."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from engine import Gamma, InputError, Inversion
from engine.inversion.hazard import hazard_curves
from engine.inversion.pictures import correlations, marginals, pair
from engine.inversion.prediction import predict, predict_curve
from engine.inversion.region import feasible_region
from engine.inversion.spec import Sweep

BOX = {"x": ("uniform", 0, 1), "y": ("log-uniform", 1, 100)}


def area(corners):
    x, y = corners.T
    return (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def test_marginals_and_pairs():
    solved = Inversion(BOX).constrain_probability("x < 0.25", 0.7)
    x, y = marginals(solved)
    assert x.solved == pytest.approx([0.07] * 10 + [0.01] * 30, rel=0.01)
    assert y.background == pytest.approx([1 / 40] * 40, rel=0.01)
    assert y.cells.edges[20] == pytest.approx(10)
    assert y.summary.median == pytest.approx(10, rel=0.005)
    both = pair(solved, "x", "y")
    assert both.solved[:, :6].sum() == pytest.approx(0.7)
    assert both.background.sum() == pytest.approx(1)


def test_a_grid_has_a_cell_for_each_value():
    found = marginals(Inversion(BOX | {"n": ("finite", [1, 2, 7]), "c": ("finite", [3])}, grid=50))
    for marginal, count in zip(found, (50, 50, 3, 1), strict=True):
        assert marginal.solved == pytest.approx([1 / count] * count)


def test_correlations():
    normal = ("normal", 0, 1)
    found = correlations(Inversion({"x": normal, "y": normal, "c": ("finite", [3])}).constrain("x * y", 0.5 / 0.75))
    assert found.solved[0, 1] == pytest.approx(0.5, abs=0.002)
    assert found.background[:2, :2] == pytest.approx(np.eye(2), abs=0.002)
    assert np.isnan(found.solved[2]).all()


def test_the_coins_region_is_a_triangle():
    coin = ("finite", [0, 1])
    coins = Inversion({"x": coin, "y": coin}, observables={"heads": "x"}).constrain("heads", 0.7)
    region = feasible_region(coins, "x", "x*y")
    assert sorted(map(tuple, region.whole)) == [(0, 0), (1, 0), (1, 1)]
    assert region.remaining[np.argsort(region.remaining[:, 1])] == pytest.approx(np.array([[0.7, 0], [0.7, 0.7]]))
    assert region.stated == (0.7, None)
    assert region.implied == pytest.approx((0.7, 0.35))


def test_a_curved_region():
    region = feasible_region(Inversion(BOX).constrain("y", 30), "1e-9 * x", "x^2")
    assert [area(region.whole), area(region.remaining)] == pytest.approx([1e-9 / 6] * 2, rel=0.005, abs=0)


def test_a_prediction():
    found = predict(Inversion(BOX), "log10(y)", 0.8)
    expected = (1, 2 / math.sqrt(12), 0.2, 1, 1.8)
    assert (found.mean, found.sd, found.low, found.median, found.high) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("grid", [None, 1000])
def test_a_curve(grid):
    curve = predict_curve(Inversion(BOX, grid), "exp(-x * t)", Sweep(variable="t", start=1, stop=3))
    assert curve.mean == pytest.approx(-np.expm1(-curve.at) / curve.at, rel=0.002)
    assert curve.low == pytest.approx(np.exp(-0.95 * curve.at), rel=0.005)


def test_a_curve_says_where_it_fails():
    with pytest.raises(InputError, match="infinite, when t is 0, everywhere"):
        predict_curve(Inversion(BOX), "y / t", Sweep(variable="t", start=0, stop=3))


@pytest.mark.parametrize("shape", [0.3, 1, 3])
def test_a_gamma_mixture_of_weibulls_has_a_burr_hazard(shape):
    found = hazard_curves(Inversion({"k": Gamma(2, 3)}, points=4096), f"k * {shape} * t^({shape} - 1)", 4)
    ages = found.ages
    assert found.predictive == pytest.approx(2 * shape * ages ** (shape - 1) / (3 + ages**shape), rel=1e-3)
    assert found.reliability == pytest.approx((3 / (3 + ages**shape)) ** 2, rel=1e-3)
    assert found.sampled.mean(axis=0) == pytest.approx(found.band.mean, rel=0.03)


def test_the_hazard_of_an_ageing_machine():
    inversion = Inversion({"H": ("uniform", 0, 0.05), "T": ("uniform", 4, 16), "a": ("uniform", 0, 0.3)}, points=4096)
    found = hazard_curves(inversion, "H + tan(a) * max(t - T, 0)", 15)
    reliability = "exp(-15 * H - tan(a) * max(15 - T, 0)^2 / 2)"
    density = inversion.expectation(f"(H + tan(a) * max(15 - T, 0)) * {reliability}")
    assert found.predictive[-1] == pytest.approx(density / inversion.expectation(reliability), rel=1e-4)


def test_a_negative_hazard_is_refused():
    with pytest.raises(InputError, match="cannot be negative"):
        hazard_curves(Inversion(BOX), "x - 0.1 * t", 5)


def test_marginals_on_few_points_do_not_show_how_many_each_cell_caught():
    backgrounds = BOX | {"z": ("normal", 1, 2, 0, 9), "g": Gamma(3, 2)}
    x, y, z, g = marginals(Inversion(backgrounds, points=1024).constrain("x", 0.4))
    assert y.background == pytest.approx([1 / 40] * 40)
    assert z.background == pytest.approx(np.diff(stats.truncnorm.cdf(z.cells.edges, -0.5, 4, 1, 2)))
    assert g.background == pytest.approx(np.diff(stats.gamma.cdf(g.cells.edges, 3, scale=0.5)))
    tilt = optimize.brentq(lambda k: 1 / k - 1 / math.expm1(k) - 0.4, 0.1, 5)
    assert x.solved == pytest.approx(np.diff(np.expm1(-tilt * x.cells.edges)) / math.expm1(-tilt), rel=0.01)
