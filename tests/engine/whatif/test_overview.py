import numpy as np
import pytest

from engine import InputError, minimax, mse_surface
from engine.whatif.overview import overview
from engine.whatif.surface import GammaLoss


@pytest.mark.parametrize("exposures", [(1, 2), (4, 600)])
@pytest.mark.parametrize("bounds", [(0, 1), (0.33, 0.81), (0.5, 0.5)])
def test_agrees_with_the_separate_calls(exposures, bounds):
    model, grid = GammaLoss(2, 1, exposures), np.linspace(0, 1, 21)
    found = overview(model, bounds, "absolute")
    assert found.surface.mse == pytest.approx(mse_surface(2, 1, grid, grid, exposures).mse)
    assert found.minimax == minimax(2, 1, exposures, bounds, "absolute")
    assert found.value.gap == pytest.approx(overview(model, bounds, "absolute", points=2).value.gap)
    curve = found.worst_case
    assert curve.regret == pytest.approx(model.surface(curve.assumed, bounds).regret("absolute").max(axis=1))
    assert curve.assumed[curve.regret.argmin()] == found.minimax.rho


def test_refuses_a_grid_of_one_point():
    with pytest.raises(InputError, match="2 or more"):
        overview(GammaLoss(2, 1), points=1)
