import math

import numpy as np
import pytest
from scipy import special

from engine import Beta, Gamma, InputError, Lognormal, Normal, Weibull, fit_quantiles
from engine.distributions import FAMILIES, Shifted
from engine.elicit.quantile_fit import allowed_families

LEVELS = [0.05, 0.5, 0.95]
TRUTHS = [
    *(Gamma(shape, rate) for shape in (0.02, 1, 1e4, 1e8) for rate in (1e-9, 1e9)),
    *(Lognormal(-14, 0.001), Lognormal(30, 9), Normal(-1e-9, 1e-12), Normal(1e9, 3)),
    *(Weibull(0.1, 1e-6), Weibull(300, 1e7), Beta(0.2, 0.3), Beta(0.1, 1e7), Beta(4e3, 0.6), Beta(1e6, 2e6)),
]


@pytest.mark.parametrize("truth", TRUTHS, ids=str)
@pytest.mark.parametrize("levels", [LEVELS, [0.25, 0.75], np.linspace(0.02, 0.9, 23)], ids=len)
def test_recovers_a_distribution_from_its_own_quantiles(truth, levels):
    fit = fit_quantiles(truth.family, truth.quantile(levels), levels)
    assert vars(fit.distribution) == pytest.approx(vars(truth), rel=1e-6, abs=0)
    assert fit.achieved == pytest.approx(levels, abs=1e-7)


def least_error_on_a_grid(family, values, levels):
    shape = np.geomspace(0.02, 3000, 250)[:, None, None]
    middle = np.geomspace(values[0], values[-1], 250)[None, :, None]
    cdf = {
        "gamma": lambda: special.gammainc(shape, values / middle * special.gammaincinv(shape, 0.5)),
        "lognormal": lambda: special.ndtr(np.log(values / middle) * shape),
        "normal": lambda: special.ndtr((values - middle) / middle * shape),
        "weibull": lambda: -np.expm1(-np.exp(np.minimum(shape * np.log(values / middle), 50))),
        "beta": lambda: special.betainc(shape, shape * (1 - middle) / middle, values),
    }[family]()
    return math.sqrt(((cdf - levels) ** 2).mean(axis=2).min())


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("trials", [6, pytest.param(120, marks=pytest.mark.soak)])
def test_no_grid_point_beats_the_fit_to_awkward_judgements(family, trials):
    random = np.random.default_rng(4)
    for trial in range(trials):
        levels = np.array([LEVELS, [0.05, 0.25, 0.5, 0.75, 0.95], np.sort(random.random(7))][trial % 3])
        values = np.sort(np.exp(-random.uniform(0, random.choice([1, 8]), levels.size)))
        assert fit_quantiles(family, values, levels).error <= least_error_on_a_grid(family, values, levels) + 1e-9


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("unit", [1e-100, 1e-6, 8760, 1e100])
@pytest.mark.parametrize("values", [(4, 17, 47), (1, 2, 90), (10, 48, 50)])
def test_a_change_of_unit_changes_nothing_else(family, unit, values):
    def fit(unit):
        return fit_quantiles(family, np.array(values) * unit, LEVELS, (0, 100 * unit) if family == "beta" else None)

    assert fit(unit).achieved == pytest.approx(fit(1).achieved, abs=1e-8)
    assert fit(unit).distribution.mean / unit == pytest.approx(fit(1).distribution.mean, rel=1e-7)


@pytest.mark.parametrize(
    ("family", "truth", "bounds"),
    [("gamma", Shifted(Gamma(2, 3), -5), (-5, None)), ("beta", Beta(2, 5, 10, 30), [10, 30])],
)
def test_a_fit_lies_within_the_bounds(family, truth, bounds):
    fitted = fit_quantiles(family, truth.quantile(LEVELS), LEVELS, bounds).distribution
    assert fitted.support == truth.support
    assert (fitted.mean, fitted.sd) == pytest.approx((truth.mean, truth.sd))


def test_order_repeats_and_judgements_at_a_bound_do_no_harm():
    truth = Beta(2, 3)
    levels = [0.9, 0, 0.2, 0.2, 1]
    fit = fit_quantiles("beta", truth.quantile(levels), levels)
    assert fit.achieved == pytest.approx(levels)
    assert not fit.achieved.flags.writeable


def test_a_certainty_pulls_the_tail_in():
    free = fit_quantiles("lognormal", [1, 2], [0.3, 0.7]).distribution
    assert fit_quantiles("lognormal", [1, 2, 3], [0.3, 0.7, 1]).achieved[-1] > free.cdf(3) + 0.01


@pytest.mark.parametrize(
    ("bounds", "families"),
    [
        (None, set(FAMILIES)),
        ((None, math.inf), set(FAMILIES) - {"beta"}),
        ((0, None), {"gamma", "lognormal", "weibull"}),
        ((0, 1), {"beta"}),
        ((None, 1), set()),
    ],
)
def test_allowed_families(bounds, families):
    assert set(allowed_families(bounds)) == families


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("gamma", [1, 1, 2], LEVELS), "value 1 is given for two probabilities"),
        (("gamma", [3, 2, 5], LEVELS), "larger value needs a larger probability"),
        (("gamma", [1, 2, 3], [0, 0.5, 1]), "only 0.5. Add a value"),
        (("gamma", [1, 2, 3], [5, 50, 95]), "from 0 to 1, but is 5"),
        (("gamma", [0, 2, 3], LEVELS), "value 0 is not above 0"),
        (("gamma", [1, 2], LEVELS), "list of 2 numbers"),
        (("beta", [0.1, 0.5, 3], LEVELS), "value 3 is not below 1"),
        (("normal", [1, 2, 3], LEVELS, (0, None)), "allow gamma, lognormal or weibull"),
        (("gamma", [1, 2, 3], LEVELS, (0, 9)), "allow beta"),
        (("beta", [1, 2, 3], LEVELS, (None, 9)), "Add a lower bound"),
        (("beta", [1, 2, 3], LEVELS, (9, 0)), "upper bound must be above"),
        (("beta", [1, 2, 3], LEVELS, 9), "must be a pair"),
        (("cauchy", [1, 2, 3], LEVELS), "'cauchy'"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        fit_quantiles(*arguments)


@pytest.mark.parametrize("family", FAMILIES)
def test_extreme_judgements_get_a_fit_or_a_sentence(family):
    random = np.random.default_rng(9)
    fitted = 0
    for _ in range(60):
        size = random.integers(2, 6)
        values = np.sort(
            10 ** (-random.choice([0, 6, 150]) - random.choice([1e-15, 1e-9, 3, 150]) * random.random(size))
        )
        levels = np.sort(random.choice([0, 1e-300, 1e-9, 0.05, 0.5, 0.95, 1 - 1e-16, 1], size, replace=False))
        try:
            fit = fit_quantiles(family, values, levels)
        except InputError:
            continue
        fitted += 1
        assert 0 <= fit.error < 0.5
    assert fitted > 15
