import math

import numpy as np
import pytest
from scipy import stats

from engine import BivariateGamma, CopulaPrior, Gamma, InputError, Lognormal, Weibull, mse_surface
from engine.rates.prior_choice import BIVARIATE_GAMMA
from engine.whatif.copula_loss import CopulaLoss, loss_model, priors_for
from engine.whatif.overview import overview
from engine.whatif.safest import safest_assumption
from tests import textbook_copulas as textbook

UNLIKE = (Weibull(1.5, 2e-6), Lognormal(-13, 0.6))
EXPOSURES = (1e6, 3e6)
ONE_SHAPE = (Gamma(2, 1), Gamma(2, 0.5))


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("family", textbook.FAMILIES)
@pytest.mark.parametrize(("shape", "exposures"), [(0.1, (1, 1)), (3, (40, 100))])
def test_the_limits_are_those_of_the_bivariate_gamma(family, shape, exposures):
    found = CopulaLoss(family, [Gamma(shape, 1)] * 2, exposures).surface([0, 1], [0, 1])
    assert found.mse == close(mse_surface(shape, 1, [0, 1], [0, 1], exposures).mse, 1e-5)
    assert found.exact


def test_the_bivariate_gamma_on_the_grid_matches_its_own_sum():
    rhos, arguments = [0, 0.4, 0.9, 0.999, 1], (BIVARIATE_GAMMA, ONE_SHAPE, (3, 10))
    found, exact = CopulaLoss(*arguments, scale="pearson").surface(rhos, rhos), loss_model(*arguments)
    assert not isinstance(exact, CopulaLoss)
    assert not found.exact
    assert found.mse == close(exact.surface(rhos, rhos).mse, found.error)
    assert found.mse[:3, :3] == close(exact.surface(rhos, rhos).mse[:3, :3], 1e-5)


@pytest.mark.parametrize(
    ("family", "assumed", "true_family", "true"),
    [("gaussian", -0.5, "frank", 0.7), ("clayton", 0.95, "gumbel", 0.2), ("frank", 1, "gaussian", -0.9)],
)
def test_surface_matches_simulation(family, assumed, true_family, true):
    rng = np.random.default_rng(5)
    rates = textbook.draw_rates(CopulaPrior(true_family, true, UNLIKE), 100_000, rng)
    means = CopulaPrior(family, assumed, UNLIKE).summaries(rng.poisson(rates * EXPOSURES), EXPOSURES).means
    errors = (means - rates[:, 0]) ** 2
    found = CopulaLoss(family, UNLIKE, EXPOSURES, true_family).surface([assumed], [true])
    assert found.mse.item() == pytest.approx(errors.mean(), abs=4 * stats.sem(errors))


def test_a_copula_assumed_for_rates_from_the_bivariate_gamma_matches_simulation():
    rng = np.random.default_rng(6)
    rates = BivariateGamma(2, 1, 0.8, (1, 2)).sample(100_000, rng)
    means = CopulaPrior.from_pearson("clayton", 0.8, ONE_SHAPE).summaries(rng.poisson(rates * 2), (2, 2)).means
    errors = (means - rates[:, 0]) ** 2
    found = loss_model("clayton", ONE_SHAPE, (2, 2), BIVARIATE_GAMMA).surface([0.8], [0.8])
    assert found.mse.item() == pytest.approx(errors.mean(), abs=4 * stats.sem(errors))
    assert found.regret().item() > 0.01


def test_minimax_over_a_negative_range_beats_a_fine_grid():
    model, bounds = CopulaLoss("frank", UNLIKE, EXPOSURES), (-0.9, 0.3)
    safest, grid = safest_assumption(model, bounds), np.linspace(*bounds, 25)
    worst = model.surface(grid, grid).regret().max(axis=1)
    assert safest.rho == pytest.approx(grid[worst.argmin()], abs=0.05)
    assert 0.8 * worst.min() < safest.regret <= worst.min()


def test_equivalent_exposure_gives_that_error_on_the_target_alone():
    model = CopulaLoss("gaussian", UNLIKE, EXPOSURES)
    longer = CopulaLoss("gaussian", UNLIKE, (3.5e6, 0)).surface([0.5], [0.5]).mse.item()
    assert model.equivalent_exposure(longer) == close(2.5e6, 1e-6)


def test_an_overview_runs_on_the_pearson_scale_and_can_be_stopped():
    shares = []
    model = loss_model("gaussian", UNLIKE, EXPOSURES, progress=shares.append)
    found = overview(model, (-0.6, -0.1), points=5)
    assert -0.6 < found.minimax.rho < -0.1
    assert found.value.know.mse < found.value.minimax.mse < found.value.ignore.mse < found.value.pool.mse
    assert shares == sorted(shares) != []
    with pytest.raises(ZeroDivisionError):
        overview(loss_model("gaussian", UNLIKE, EXPOSURES, progress=lambda share: 1 / 0))


def test_a_heavy_tail_that_is_cut_short_says_so():
    first = Lognormal(0, 2)
    found = CopulaLoss("gaussian", (first, Gamma(1, 1)), (5, 0)).surface([0], [0])
    assert not found.exact
    assert 0.9 * found.classical < found.mse.item() < 1 / (1 / first.variance + 5 / first.mean)


def test_with_no_exposure_the_error_is_the_prior_variance():
    found = CopulaLoss("gumbel", UNLIKE, (0, 0)).surface([0.3], [0.8])
    assert found.mse.item() == close(UNLIKE[0].variance, 1e-6)
    assert found.classical == math.inf


def test_the_bivariate_gamma_is_offered_only_for_one_shape():
    assert BIVARIATE_GAMMA in priors_for(ONE_SHAPE)
    assert BIVARIATE_GAMMA not in priors_for((Gamma(2, 1), Gamma(3, 1)))


@pytest.mark.parametrize(
    "call",
    [
        lambda: CopulaLoss("gumbel", UNLIKE).surface([-0.5], [0.5]),
        lambda: CopulaLoss("gumbel", UNLIKE, true_family=BIVARIATE_GAMMA, scale="pearson"),
        lambda: CopulaLoss("gumbel", ONE_SHAPE, true_family=BIVARIATE_GAMMA),
        lambda: CopulaLoss("gumbel", ONE_SHAPE, (1e12, 1)).surface([0.5], [0.5]),
        lambda: CopulaLoss("gumbel", ONE_SHAPE, (1, -1)),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(InputError):
        call()
