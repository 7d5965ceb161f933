import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine import BivariateGamma, InputError, mse_surface
from engine.whatif.borrowing import Borrowing
from engine.whatif.count_sum import summed_errors
from engine.whatif.surface import GammaLoss
from tests.support import REFERENCE

RHOS = np.array([0, 1e-6, 0.1, 0.5, 0.9, 0.999, 1 - 1e-6, 1 - 1e-12, 1])
SHAPES = st.floats(-2, 4).map(lambda power: 10**power)
EXPOSURES = st.tuples(*[st.just(0) | st.floats(-6, 9).map(lambda power: 10**power)] * 2)


def assert_closed_forms(shape, t1, t2):
    """Ignoring and pooling are linear in the counts, so their errors follow from the prior's moments."""
    surface = mse_surface(shape, 1, RHOS, RHOS, (t1, t2))
    pooled = shape * (1 + t1 + t2 + 2 * (1 - RHOS) * t2 * (1 + t2)) / (1 + t1 + t2) ** 2
    assert surface.error < (1e-8 if surface.exact else 0.005)
    assert surface.mse[0] == pytest.approx(shape / (1 + t1), rel=surface.error, abs=0)
    assert surface.mse[-1] == pytest.approx(pooled, rel=surface.error, abs=0)
    return surface


@pytest.mark.parametrize("case", REFERENCE["mse"]["cases"])
def test_reference_surfaces(case):
    surface = mse_surface(case["shape"], case["rate"], case["rhos"], case["rhos"], case["exposures"])
    assert surface.exact
    assert surface.mse == pytest.approx(np.array(case["mse_assumed_by_true"]), rel=1e-8, abs=0)
    assert surface.classical == pytest.approx(case["shape"] / case["rate"] / case["exposures"][0], rel=1e-12, abs=0)


@given(SHAPES, EXPOSURES)
def test_ignoring_and_pooling_have_their_closed_forms(shape, exposures):
    assert_closed_forms(shape, *exposures)


@given(SHAPES, EXPOSURES, st.floats(-40, 40))
def test_a_change_of_unit_changes_nothing_else(shape, exposures, power):
    unit, rhos = 10**power, (0.3, 0.99)
    converted = mse_surface(shape, unit, rhos, rhos, np.array(exposures) * unit).mse * unit**2
    assert converted == pytest.approx(mse_surface(shape, 1, rhos, rhos, exposures).mse, rel=1e-6, abs=0)


@given(st.floats(0.01, 100), st.just(0) | st.floats(1e-300, 5), st.floats(0.1, 5) | st.floats(100, 1e4))
def test_the_surface_is_strictly_least_on_its_diagonal(shape, t1, t2):
    rhos = np.linspace(0, 1, 6)
    mse = mse_surface(shape, 1, rhos, rhos, (t1, t2)).mse
    assert (np.sign(mse - mse.diagonal()) == 1 - np.eye(6)).all()


def test_a_sum_of_single_posteriors():
    shape, exposures, assumed, true = 1.5, (0.3, 0.6), BivariateGamma(1.5, 2, 0.8), BivariateGamma(1.5, 2, 0.35)
    total = 0
    for counts in itertools.product(range(15), range(22)):
        truth = true.posterior(counts, exposures)
        loss = truth.variance + (assumed.posterior(counts, exposures).mean - truth.mean) ** 2
        total += math.exp(true.log_evidence(counts, exposures)) * loss
    assert mse_surface(shape, 2, [0.8], [0.35], exposures).mse[0, 0] == pytest.approx(total, rel=1e-9)


@pytest.mark.parametrize(("shape", "exposure"), [(0.01, 35), (2, 19.5), (50, 4), (1e4, 0.14)])
def test_exact_wherever_500_counts_hold_the_probability(shape, exposure):
    chances = np.sort(stats.nbinom.pmf(np.arange(5000), shape, 1 / (1 + exposure)))
    assert chances[:-500].sum() < 1e-9
    assert assert_closed_forms(shape, exposure, exposure).exact
    assert not mse_surface(shape, 1, [0], [0], (exposure, 2 * exposure)).exact


@pytest.mark.parametrize(("shape", "exposures"), [(0.01, (45, 45)), (0.2, (0.1, 300)), (3, (200, 0.2)), (100, (8, 8))])
def test_the_approximation_against_a_longer_sum(shape, exposures):
    windows = tuple(range(int((math.sqrt(shape * t) + 4.5 * math.sqrt(1 + t)) ** 2)) for t in exposures)
    surface = mse_surface(shape, 1, RHOS, RHOS, exposures)
    assert not surface.exact
    assert surface.mse == pytest.approx(summed_errors(shape, exposures, windows, RHOS, RHOS)[0], rel=1e-4, abs=0)


@pytest.mark.parametrize("shape", [0.01, 1, 1e4])
def test_the_continued_fraction_against_single_posteriors(shape):
    exposures, rhos = (3, 40), np.array([0.01, 0.6, 0.9999])
    pairs = np.array(list(itertools.product([0, 1, 4, 30, 2000, 10**6], repeat=2)), dtype=float)
    model = Borrowing(shape, exposures, rhos)
    means, variances = model.shift(*pairs.T) + (shape + pairs[:, 0]) / 4, model.variance(*pairs.T)
    for (row, rho), (column, counts) in itertools.product(enumerate(rhos), enumerate(pairs)):
        posterior = BivariateGamma(shape, 1, rho).posterior(counts, exposures)
        assert means[row, column] == pytest.approx(posterior.mean, abs=1e-4 * posterior.sd)
        assert variances[row, column] == pytest.approx(posterior.variance, rel=5e-4)


def assert_simulated(shape, exposures, true, draws):
    rng = np.random.default_rng(7)
    rates = BivariateGamma(shape, 1, true).sample(draws, rng)
    n1, n2 = rng.poisson(rates * exposures).T.astype(float)
    assumed = np.array([0.5, 0.999, true])
    means = Borrowing(shape, exposures, assumed).shift(n1, n2) + (shape + n1) / (1 + exposures[0])
    losses = (means - rates[:, 0]) ** 2
    found = mse_surface(shape, 1, assumed, [true], exposures).mse[:, 0]
    assert (abs(found - losses.mean(axis=1)) < 4 * losses.std(axis=1) / math.sqrt(draws)).all()


@pytest.mark.parametrize(
    ("shape", "exposures", "true"), [(2, (1, 5000), 0.7), (0.3, (4e6, 1e3), 0.99), (1e4, (50, 50), 1)]
)
def test_the_approximation_against_simulation(shape, exposures, true):
    assert_simulated(shape, exposures, true, 200_000)


def test_correlations_may_come_in_any_order_and_repeat():
    table = mse_surface(2, 1, [0.1, 0.5, 0.9], [0.1, 0.5, 0.9])
    found = mse_surface(2, 1, (0.9, 0.1, 0.9), np.array([0.5, 0.1]))
    assert found.mse == pytest.approx(table.mse[np.ix_([2, 0, 2], [1, 0])])
    assert found.regret("absolute") == pytest.approx(found.mse - table.mse.diagonal()[[1, 0]])
    assert found.regret() == pytest.approx(found.mse / table.mse.diagonal()[[1, 0]] - 1)


def test_scales_multiply_the_exposures_and_the_estimate():
    scaled = GammaLoss(2, 1, (1, 1), scales=(3, 0.5)).surface(RHOS, RHOS)
    assert scaled.mse == pytest.approx(9 * mse_surface(2, 1, RHOS, RHOS, (3, 0.5)).mse)


@pytest.mark.parametrize(
    "arguments",
    [
        (0, 1, [0], [0]),
        (1, 1, [1.1], [0]),
        (1, 1, [0], [-0.1]),
        (1, 1, [], [0]),
        (1, 1, [0], [0], (1, -1)),
        (1, 1, [0], [0], (1, 1e30)),
        (1, 1, np.zeros(5000), [0]),
    ],
)
def test_refuses_bad_input(arguments):
    with pytest.raises(InputError):
        mse_surface(*arguments)


@pytest.mark.soak
@pytest.mark.parametrize("shape", [0.01, 0.05, 0.2, 0.99, 1, 3, 100, 1e4])
def test_every_regime_against_closed_forms_and_a_much_finer_rule(shape):
    for exposures in itertools.product([0, 1e-12, 1e-3, 0.3, 5, 60, 3e3, 1e7, 1e16], repeat=2):
        surface = assert_closed_forms(shape, *exposures)
        finer = GammaLoss(shape, 1, exposures)._integrated(RHOS, RHOS, (24, 12))[0]
        assert surface.mse == pytest.approx(finer, rel=5e-4, abs=0)


@pytest.mark.soak
@pytest.mark.parametrize("shape", [0.01, 0.3, 5, 1e4])
def test_every_regime_against_simulation(shape):
    for exposures, true in itertools.product([(0.5, 3e3), (3e3, 0.5), (300, 1e6), (1e7, 1e7)], [0.3, 0.999, 1]):
        assert_simulated(shape, exposures, true, 1_000_000)
