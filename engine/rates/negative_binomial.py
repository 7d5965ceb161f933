"""The chance of a count when its Poisson rate is a gamma."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..checks import Floats


def log_negative_binomial(n: ArrayLike, shape: ArrayLike, exposure: ArrayLike) -> Any:
    """The log chance of `n` failures in `exposure`, at a rate that is Gamma(`shape`, 1). `n` need not be whole.

    This is Loader's saddle-point form (2000). A difference of log-gammas would lose every digit at huge counts.
    """
    n, shape, exposure = (np.asarray(values, dtype=float) for values in (n, shape, exposure))
    share = exposure / (1 + exposure)
    total, surplus = n + shape, n / (1 + exposure) - shape * share
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        some = (
            shape * _log_ratio(surplus / shape, total / shape / (1 + exposure))
            + n * _log_ratio(-surplus / n, total / n * share)
            + np.log(shape / total / n / (2 * math.pi)) / 2
            + (_stirling_error(total) - _stirling_error(n) - _stirling_error(shape))
        )
    return np.where(n > 0, some, -shape * np.log1p(exposure))


def _log_ratio(excess: Floats, ratio: Floats) -> Floats:
    """The logarithm of `ratio`, which is 1 + `excess`, from whichever of the two holds it better."""
    return np.where(excess > -0.5, np.log1p(excess), np.log(ratio))


def _stirling_error(x: Floats) -> Floats:
    """ln x! less Stirling's formula for it."""
    square = 1 / (x * x)
    error = np.asarray((1 / 12 - square * (1 / 360 - square * (1 / 1260 - square / 1680))) / x)
    small = x < 20
    low = x[small]
    error[small] = special.gammaln(low + 1) - (low + 0.5) * np.log(low) + low - math.log(2 * math.pi) / 2
    return error
