"""What programs rely on. Entries may be added here, and never changed or removed."""

import inspect

import pytest

import engine
from pages.ui import catalogue
from tests.support import tertile

NONE = inspect.Parameter.empty
CALLS = {
    "Moments": {"mean": NONE, "sd": NONE},
    "Gamma": {"shape": NONE, "rate": NONE},
    "Lognormal": {"mu": NONE, "sigma": NONE},
    "Normal": {"mu": NONE, "sigma": NONE},
    "Beta": {"a": NONE, "b": NONE, "low": 0, "high": 1},
    "Weibull": {"shape": NONE, "scale": NONE},
    "pearson_tukey": dict.fromkeys(("p05", "p50", "p95"), NONE),
    "fit_tertiles": dict.fromkeys(("lower", "median", "upper"), NONE) | {"levels": (1 / 3, 2 / 3)},
    "fit_quantiles": dict.fromkeys(("family", "values", "probabilities"), NONE) | {"bounds": None},
    "direct_calculation": dict.fromkeys(("x", "slope", "given_x", "y_percentiles"), NONE),
    "adjusted_expectation": dict.fromkeys(("x", "y", "observed_y", "adjusted_mean_x"), NONE),
    "adjusted_uncertainty": dict.fromkeys(("x", "y", "adjusted_percentiles_x"), NONE) | {"sign": 1},
    "BivariateGamma": dict.fromkeys(("shape", "rate", "rho"), NONE) | {"scales": (1, 1)},
    "mse_surface": dict.fromkeys(("shape", "rate", "assumed", "true"), NONE) | {"exposures": (1, 1)},
    "minimax": {"shape": NONE, "rate": NONE, "exposures": (1, 1), "bounds": (0, 1), "criterion": "relative"},
    "read_table": {"path": NONE},
    "fit_pool": {"counts": NONE, "exposures": NONE, "method": "mle", "scale": 1},
    "simulate_pool_mse": dict.fromkeys(("shape", "pool_size", "assumed", "true", "replications", "seed"), NONE),
    "CopulaPrior": dict.fromkeys(("family", "spearman", "marginals"), NONE),
    "copula_misspecification": dict.fromkeys(("shape", "rate", "exposures", "spearman", "probability"), NONE),
    "poisson_kinematics": dict.fromkeys(("shapes", "rates", "correlation", "counts", "exposures"), NONE),
    "binomial_kinematics": dict.fromkeys(("a", "b", "correlation", "failures", "trials"), NONE) | {"link": "cloglog"},
    "Inversion": {"backgrounds": NONE, "grid": None},
    "classical_model": {"panel": NONE, "weights": "global", "cutoff": 0},
    "read_excalibur": {"dtt": NONE, "rls": NONE},
}
FLAGS = {
    (): (
        "--port",
        "--data-dir",
        "--version",
        "--help",
        "--no-browser",
        "--workshop",
        "--host",
        "--public-url",
        "--new-key",
    ),
    ("report",): ("STUDY.json", "--output", "--letters"),
    ("export",): ("STUDY.json", "--output", "--letters", "--format", "json", "scipy", "pymc", "stan"),
    ("backup",): ("FILE", "--data-dir"),
}
ADDRESSES = (
    "overview quantities percentiles tertiles dependence observables workshop combine expert-scores data-files pool "
    "failure-log trend posterior what-if validation spares network related-counts life-table export"
)


@pytest.mark.parametrize("name", CALLS)
def test_a_public_call_keeps_its_arguments(name):
    parameters = list(inspect.signature(getattr(engine, name)).parameters.values())
    promised = CALLS[name]
    assert [parameter.name for parameter in parameters[: len(promised)]] == list(promised)
    for parameter in parameters:
        if parameter.name not in promised:
            assert parameter.default is not NONE or parameter.kind is parameter.VAR_KEYWORD
        elif promised[parameter.name] is not NONE:
            assert parameter.default == promised[parameter.name]


def test_every_public_name_is_promised():
    assert set(engine.__all__) == {*CALLS, "InputError", "IncoherentError", "Distribution", "__version__"}
    assert issubclass(engine.IncoherentError, engine.InputError)
    assert issubclass(engine.InputError, ValueError)


@pytest.mark.parametrize("command", FLAGS)
def test_the_command_keeps_its_flags(command):
    done = tertile(*command, "--help")
    assert done.returncode == 0
    assert [flag for flag in FLAGS[command] if flag not in done.stdout] == []


def test_the_command_says_its_version():
    assert tertile("--version").stdout == f"tertile {engine.__version__}\n"


def test_pages_keep_their_addresses():
    assert set(ADDRESSES.split()) <= set(map(catalogue.address, catalogue.PAGES))
