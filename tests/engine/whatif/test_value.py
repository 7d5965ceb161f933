import numpy as np
import pytest
from scipy import integrate

from engine.whatif.overview import overview
from engine.whatif.surface import GammaLoss


def valued(model, bounds=(0, 1)):
    return overview(model, bounds, points=2).value


@pytest.mark.parametrize("exposures", [(4, 6), (40, 4e4), (4e3, 4e3)])
def test_policies_are_averages_over_the_range(exposures):
    model = GammaLoss(2, 4, exposures)
    value, gaps = valued(model, (0.2, 1)), np.geomspace(1e-9, 0.8, 301)
    surface = model.surface([0, 1, value.minimax.rho], 1 - gaps)
    averages = integrate.simpson(np.vstack((surface.mse, surface.best)) * gaps, x=np.log(gaps)) / 0.8
    assert [policy.mse for policy in value.policies] == pytest.approx(averages, rel=1e-4)
    assert value.gap == pytest.approx(averages[2] - averages[3], rel=0.01)


def test_a_twin_is_worth_its_whole_exposure():
    value = valued(GammaLoss(2, 1000, (500, 3000)), (1, 1))
    assert [policy.extra_exposure for policy in value.policies] == pytest.approx([0, 3000, 3000, 3000])
    assert value.gap_exposure == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("related", "words"), [(0, "would not improve"), (0.1, "not worth it"), (1, "comes cheap"), (10, "is worth it:")]
)
def test_more_related_data_makes_eliciting_worth_more(related, words):
    assert words in valued(GammaLoss(2, 1, (1, related))).verdict
