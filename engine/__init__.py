"""Tertile's public calls.

Each is imported on first use, so that opening a page never waits for methods it does not need.
"""

from importlib import import_module
from typing import Any

from .version import VERSION as __version__

_HOMES = {
    "errors": ("InputError", "IncoherentError"),
    "distributions": ("Moments", "Distribution", "Gamma", "Lognormal", "Normal", "Beta", "Weibull"),
    "elicit.percentiles": ("pearson_tukey",),
    "elicit.tertiles": ("fit_tertiles",),
    "elicit.quantile_fit": ("fit_quantiles",),
    "elicit.dependence": ("direct_calculation", "adjusted_expectation", "adjusted_uncertainty"),
    "elicit.cooke": ("classical_model",),
    "files.excalibur": ("read_excalibur",),
    "files.tables": ("read_table",),
    "rates.bivariate_gamma": ("BivariateGamma",),
    "rates.copula_prior": ("CopulaPrior",),
    "rates.pool": ("fit_pool",),
    "whatif.surface": ("mse_surface",),
    "whatif.safest": ("minimax",),
    "whatif.wrong_family": ("copula_misspecification",),
    "whatif.small_pool": ("simulate_pool_mse",),
    "linear.kinematics": ("poisson_kinematics", "binomial_kinematics"),
    "inversion.model": ("Inversion",),
}
_MODULE_OF = {name: module for module, names in _HOMES.items() for name in names}

__all__ = ["__version__", *_MODULE_OF]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
