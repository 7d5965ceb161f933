import mpmath
import numpy as np
import pytest

from engine.rates.mixture import GammaMixture

CHANCES = np.array([1e-12, 1e-3, 0.025, 0.3, 0.5, 0.7, 0.975, 1 - 1e-9])


@pytest.mark.parametrize("seed", range(60))
def test_quantiles_invert_the_cdf_for_far_apart_components(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 6)
    rates = 10 ** (rng.uniform(-3, 3, size) + rng.uniform(-60, 60))
    mixture = GammaMixture(10 ** rng.uniform(-8, 0, size), 10 ** rng.uniform(-2, 6, size), rates)
    found = mixture.quantile(CHANCES)
    # A tiny shape puts low quantiles below the smallest float.
    assert (mixture.cdf(np.maximum(found * (1 + 1e-10), 1e-300 * max(mixture.mean, 1))) >= CHANCES * (1 - 1e-9)).all()
    held = found > 1e-300
    assert (mixture.cdf(found[held] * (1 - 1e-10)) <= CHANCES[held] * (1 + 1e-9)).all()


def test_against_high_precision():
    parts = [(0.3, 0.01, 2), (0.6, 7, 0.5), (0.1, 300, 10)]
    mixture = GammaMixture(*zip(*parts, strict=True))
    for p in (0.01, 0.29, 0.5, 0.999):
        x = mixture.quantile(p)
        with mpmath.workdps(30):
            chance = sum(w * mpmath.gammainc(a, 0, mpmath.mpf(x) * b, regularized=True) for w, a, b in parts)
        assert float(chance) == pytest.approx(p, rel=1e-12)


def test_a_rare_component_stays_if_it_moves_the_moments():
    assert GammaMixture([1, 1e-30], [1, 1], [1, 1e-30]).mean == pytest.approx(2)
    assert GammaMixture([1, 1e-30, 0], [1, 1, 1], 1).weights.size == 1


def test_is_a_frozen_value():
    mixture = GammaMixture([1, 3], [1, 2], 5)
    assert {mixture} == {GammaMixture((0.25, 0.75), np.array([1, 2]), [5, 5])}
    with pytest.raises(ValueError, match="read-only"):
        mixture.weights[0] = 1
