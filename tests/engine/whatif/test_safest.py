import itertools

import numpy as np
import pytest

from engine import InputError, minimax, mse_surface
from engine.whatif.loss import Surface
from engine.whatif.safest import safest_assumption
from tests.support import REFERENCE


@pytest.mark.parametrize("case", REFERENCE["minimax"]["cases"])
def test_reference_values(case):
    found = minimax(case["shape"], case["rate"], case["exposures"], case["bounds"], case["criterion"])
    assert found.exact
    assert (found.rho, found.regret) == pytest.approx((case["rho"], case["regret"]), abs=1e-5)


def assert_unbeaten(shape, exposures, bounds, criterion):
    found = minimax(shape, 1, exposures, bounds, criterion)
    low, high = bounds
    near = found.rho + (high - found.rho) * np.array([0, -0.01, 0.01])
    assumed = np.concatenate((near.clip(0, 1), np.linspace(0, 1, 6)))
    true = high - (high - low) * np.concatenate((np.linspace(0, 1, 12), [1e-2, 1e-4, 1e-7]))
    surface = mse_surface(shape, 1, assumed, true.clip(low, high), exposures)
    worst = surface.regret(criterion).max(axis=1)
    noise = 1e-11 * (1 if criterion == "relative" else surface.best.max())
    assert found.regret == pytest.approx(worst[0], rel=1e-4, abs=noise)
    assert found.regret == pytest.approx(worst.min(), rel=1e-4, abs=noise)


@pytest.mark.parametrize("criterion", ["relative", "absolute"])
@pytest.mark.parametrize(
    ("shape", "exposures", "bounds"),
    [(0.01, (9, 9), (0, 1)), (2, (0, 3), (0.2, 0.7)), (0.5, (1, 5000), (0, 1)), (1e4, (1e9, 1e9), (0.9, 1))],
)
def test_no_other_assumption_does_better(shape, exposures, bounds, criterion):
    assert_unbeaten(shape, exposures, bounds, criterion)


@pytest.mark.soak
@pytest.mark.parametrize("shape", [0.01, 0.3, 5, 1e4])
def test_no_other_assumption_does_better_in_any_regime(shape):
    for t1, t2, bounds in itertools.product(*[[0, 1e-5, 2, 3e3, 1e12]] * 2, [(0, 1), (0.4, 0.95)]):
        for criterion in ("relative", "absolute"):
            assert_unbeaten(shape, (t1, t2), bounds, criterion)


def test_a_change_of_unit_changes_nothing_else():
    plain, converted = minimax(2, 1, (1, 3), criterion="absolute"), minimax(2, 1e9, (1e9, 3e9), criterion="absolute")
    assert (converted.rho, converted.regret * 1e18) == pytest.approx((plain.rho, plain.regret))


@pytest.mark.parametrize(("exposures", "bounds", "rho"), [((1, 0), (0.2, 0.6), 0.4), ((1, 1), (0.3, 0.3), 0.3)])
def test_nothing_is_lost_with_no_related_data_or_no_doubt(exposures, bounds, rho):
    found = minimax(2, 1, exposures, bounds)
    assert (found.rho, found.regret) == pytest.approx((rho, 0))


class Formula:
    """A loss model over −1 to 1 whose regret is a given formula."""

    correlations = (-1.0, 1.0)

    def __init__(self, regret):
        self.regret = regret

    def surface(self, assumed, true):
        return Surface(assumed, true, 1 + self.regret(assumed[:, None], true), np.ones(true.size), 1, True, 0)


@pytest.mark.parametrize(
    ("regret", "bounds", "expected"),
    [
        (lambda a, t: (a - t) ** 2, (-0.8, 0.2), (-0.3, 0.25)),
        (lambda a, t: (a - 0.63) ** 2 + 1 + t, (0, 0.2), (0.63, 1.2)),
        (lambda a, t: (a - 1 + (t - 0.1) ** 2) ** 2, (-1, 1), (0.395, 0.605**2)),
    ],
    ids=["negative range", "best outside the range", "worst truth inside the range"],
)
def test_other_models(regret, bounds, expected):
    found = safest_assumption(Formula(regret), bounds)
    assert (found.rho, found.regret) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("arguments", [{"bounds": (0.8, 0.2)}, {"bounds": (-0.1, 1)}, {"criterion": "squared"}])
def test_refuses_bad_input(arguments):
    with pytest.raises(InputError):
        minimax(2, 1, **arguments)
