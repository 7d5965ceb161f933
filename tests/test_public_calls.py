"""Every public call, made as a caller would: by keyword, with any kind of sequence, and with bad input."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest

import engine
from engine import Gamma, InputError, Moments

X, Y = Moments(2000, 600), Moments(3000, 1000)
PRIOR = {"shape": 2, "rate": 1, "rho": 0.5, "scales": [1, 2]}
DATA = {"counts": [3, 7], "exposures": [1, 2]}
LINKED = [[1, 0.5], [0.5, 1]]


def summary(distribution):
    middle = distribution.quantile(0.5)
    return [distribution.mean, distribution.variance, middle, distribution.pdf(middle), distribution.cdf(middle)]


def read(*names):
    return lambda result: np.concatenate([np.ravel(getattr(result, name)) for name in names])


def posterior(counts, exposures, **prior):
    found = engine.BivariateGamma(**prior)
    return [*summary(found.posterior(counts=counts, exposures=exposures)), found.log_evidence(counts, exposures)]


def copula_posterior(counts, exposures, **prior):
    return summary(engine.CopulaPrior(**prior).posterior(counts=counts, exposures=exposures))


def inversion(kind, low, high, grid, formula, value):
    start = engine.Inversion({"ay": (kind, low, high), "by": ("uniform", 0, 2)}, grid=grid)
    answered = start.constrain(formula=formula, value=value)
    return [*start.feasible_range(formula=formula), answered.expectation(formula="by"), *answered.multipliers]


# Each call, its arguments by name, and how to read its numbers.
CALLS = {
    "Moments": (Moments, {"mean": 2, "sd": 1}, read("mean", "sd", "variance")),
    "Gamma": (Gamma, {"shape": 2, "rate": 3}, summary),
    "pearson_tukey": (engine.pearson_tukey, {"p05": 1, "p50": 2, "p95": 4}, read("mean", "sd")),
    "fit_tertiles": (
        engine.fit_tertiles,
        {"lower": 11, "median": 15, "upper": 20, "levels": [0.33, 0.67]},
        read("shape", "rate"),
    ),
    "fit_quantiles": (
        engine.fit_quantiles,
        {"family": "beta", "values": [1, 2, 4], "probabilities": [0.05, 0.5, 0.95], "bounds": [0, 10]},
        lambda fit: [*summary(fit.distribution), *fit.achieved],
    ),
    "direct_calculation": (
        engine.direct_calculation,
        {"x": X, "slope": 1, "given_x": 2000, "y_percentiles": [1750, 2000, 2250]},
        read("covariance", "correlation"),
    ),
    "adjusted_expectation": (
        engine.adjusted_expectation,
        {"x": X, "y": Y, "observed_y": 2500, "adjusted_mean_x": 1750},
        read("covariance", "correlation"),
    ),
    "adjusted_uncertainty": (
        engine.adjusted_uncertainty,
        {"x": X, "y": Y, "adjusted_percentiles_x": [1400, 2000, 2600], "sign": -1},
        read("covariance", "correlation"),
    ),
    "BivariateGamma": (posterior, PRIOR | DATA, list),
    "CopulaPrior": (
        copula_posterior,
        {"family": "frank", "spearman": 0.5, "marginals": (Gamma(2, 1), Gamma(3, 1))} | DATA,
        list,
    ),
    "mse_surface": (
        engine.mse_surface,
        {"shape": 2, "rate": 1, "assumed": [0, 1], "true": [0, 0.5, 1], "exposures": [1, 2]},
        read("mse"),
    ),
    "minimax": (
        engine.minimax,
        {"shape": 2, "rate": 1, "exposures": [1, 2], "bounds": [0, 1], "criterion": "absolute"},
        read("rho", "regret"),
    ),
    "fit_pool": (
        engine.fit_pool,
        {"counts": [[0, 1], [9, 7], [3, 9], [1, 0]], "exposures": [[1, 2]] * 4, "method": "mle", "scale": 1},
        read("shape", "rate", "rho", "log_likelihood"),
    ),
    "fit_pool of one column": (
        engine.fit_pool,
        {"counts": [0, 9, 3, 1], "exposures": [1, 1, 2, 2], "method": "moments"},
        read("shape", "rate", "log_likelihood"),
    ),
    "simulate_pool_mse": (
        engine.simulate_pool_mse,
        {"shape": 2, "pool_size": 5, "assumed": [0, 1], "true": [0.5], "replications": 20, "seed": 1},
        read("mse", "standard_error"),
    ),
    "copula_misspecification": (
        engine.copula_misspecification,
        {"shape": 1, "rate": 10, "exposures": [1, 1], "spearman": 0.5, "probability": 0.1},
        read("bias", "mspe"),
    ),
    "poisson_kinematics": (
        engine.poisson_kinematics,
        {"shapes": [2, 3], "rates": [1, 2], "correlation": LINKED} | DATA,
        read("shapes", "rates"),
    ),
    "binomial_kinematics": (
        engine.binomial_kinematics,
        {"a": [2, 3], "b": [9, 8], "correlation": LINKED, "failures": [1, 0], "trials": [5, 6], "link": "logit"},
        read("a", "b"),
    ),
    "Inversion": (
        inversion,
        {"kind": "log-uniform", "low": 1, "high": 50, "grid": 10, "formula": "ay * by", "value": 20},
        list,
    ),
}


def as_labelled(values):
    """Labels that run backwards catch any look-up by label where one by position was meant."""
    kind = pd.Series if np.ndim(values) == 1 else pd.DataFrame
    return kind(values, index=range(len(values), 0, -1))


def narrow(values):
    """The smallest type that holds them, in which careless arithmetic would overflow."""
    whole = np.array(values).dtype.kind == "i"
    return np.array(values, dtype=np.min_scalar_type(np.max(values)) if whole else float)


def locked(values):
    array = np.array(values, dtype=float)
    array.setflags(write=False)
    return array


SEQUENCES = {
    "tuples": lambda values: tuple(tuple(row) if isinstance(row, list) else row for row in values),
    "narrow arrays": narrow,
    "read-only arrays": locked,
    "labelled": as_labelled,
    "nullable": lambda values: as_labelled(values).convert_dtypes(),
}
NONSENSE = [None, "many", math.nan, math.inf, 1j, {}, [], [[1, 2], [3]], ["a", "b"], object(), pd.NA, 10**400]
ODD_NUMBERS = [0, -1, 0.5, 1e-300, 1e300]


def numbers_from(name, **changes):
    call, arguments, numbers = CALLS[name]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return np.array(numbers(call(**(arguments | changes))), dtype=float)


def with_last(value, entry):
    return [*value[:-1], with_last(value[-1], entry)] if isinstance(value, list) else entry


@pytest.mark.parametrize("name", CALLS)
def test_the_kind_of_sequence_or_number_changes_nothing(name):
    arguments, expected = CALLS[name][1], numbers_from(name)
    assert np.isfinite(expected).all()
    for kind, convert in SEQUENCES.items():
        changes = {key: convert(value) for key, value in arguments.items() if isinstance(value, list)}
        changes |= {key: np.int16(value) for key, value in arguments.items() if type(value) is int}
        assert numbers_from(name, **changes) == pytest.approx(expected, rel=1e-12), kind


@pytest.mark.parametrize("name", CALLS)
def test_any_argument_gives_numbers_or_an_input_error(name):
    faults = []
    for key, usual in CALLS[name][1].items():
        entries = [with_last(usual, entry) for entry in (*ODD_NUMBERS, None, math.nan, "x") if isinstance(usual, list)]
        for value in (*NONSENSE, *ODD_NUMBERS, *entries):
            try:
                if np.isnan(numbers_from(name, **{key: value})).any():
                    faults.append(f"{key}={value!r:.40} gives NaN")
            except InputError:
                pass
            except Exception as error:
                faults.append(f"{key}={value!r:.40} raises {error!r:.120}")
    assert not faults, "\n".join(faults)


def test_a_copula_holds_every_gamma_shape_up_to_its_limit_and_names_the_limit():
    def mean(shape):
        return engine.CopulaPrior("gaussian", 0, [Gamma(shape, 1)] * 2).posterior((1, 2), (1e-3, 1)).mean

    for shape in (1e-9, 1e-4, 1e5, 3e6, 8e6, 1e7):
        assert mean(shape) == pytest.approx((shape + 1) / 1.001, rel=1e-4)
    for shape in (1e-30, 3e7):
        with pytest.raises(InputError, match="needs gamma shapes from 1e-9 to 10"):
            engine.CopulaPrior.from_pearson("gumbel", 0.5, [Gamma(shape, 1)] * 2)
