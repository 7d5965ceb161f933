"""The scales on which conjugate priors are linked.

Each turns a gamma's or a beta's two parameters into the mean and variance of the linked quantity η, and back.
Going back gives NaN, or a value of 0 or less, where no distribution has that mean and variance.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..checks import Floats

Pair = tuple[Floats, Floats]

_NEWTON_STEPS = 200
_SETTLED = 1e-13
# Below this, a beta's first parameter leaves no trace in the double-precision variance on the cloglog scale.
_LEAST_CURVATURE = 1e-9


@dataclass(frozen=True)
class Scale:
    moments: Callable[[Floats, Floats], Pair]
    parameters: Callable[[Floats, Floats], Pair]


def trigamma(x: Floats) -> Floats:
    return special.zeta(2, x)


def _log_moments(shape: Floats, rate: Floats) -> Pair:
    return special.digamma(shape) - np.log(rate), trigamma(shape)


def _log_parameters(mean: Floats, variance: Floats) -> Pair:
    # The start solves 1/a + 1/a² = variance. 1/ψ₁ is convex and nearly straight, so Newton's method falls to the root.
    shape = (0.5 + np.sqrt(0.25 + variance)) / variance
    for _ in range(_NEWTON_STEPS):
        reached = trigamma(shape)
        step = reached * (reached / variance - 1) / (2 * special.zeta(3, shape))
        shape = shape + step
        if not (np.abs(step) > _SETTLED * shape).any():
            break
    return shape, np.exp(special.digamma(shape) - mean)


def _plain_moments(shape: Floats, rate: Floats) -> Pair:
    return shape / rate, shape / rate / rate


def _plain_parameters(mean: Floats, variance: Floats) -> Pair:
    return mean * (mean / variance), mean / variance


def _logit_moments(a: Floats, b: Floats) -> Pair:
    return np.log(a) - np.log(b), 1 / a + 1 / b


def _logit_parameters(mean: Floats, variance: Floats) -> Pair:
    return (1 + np.exp(mean)) / variance, (1 + np.exp(-mean)) / variance


def _cloglog_moments(a: Floats, b: Floats) -> Pair:
    # The mode solves 1 + (a − 1)·g − b·w = 0. That is convex in w for a ≥ 1 and concave otherwise,
    # so from these starts Newton's method never passes the root.
    w = np.where(a >= 1, 0.0, 1 / b)
    for _ in range(_NEWTON_STEPS):
        g = 1 / special.exprel(w)
        g_slope = np.where(w < 1e-4, w / 6 - 0.5, g * (1 - w - g) / np.maximum(w, 1e-4))
        step = (1 - g + a * g - b * w) / (b - (a - 1) * g_slope)
        w = w + step
        if not (np.abs(step) > _SETTLED * w).any():
            break
    g = 1 / special.exprel(w)
    return np.log(w), 1 / (1 + (a - 1) * g * (w + g))


def _cloglog_parameters(mean: Floats, variance: Floats) -> Pair:
    w = np.exp(mean)
    g = 1 / special.exprel(w)
    curvature = g * (w + g)
    a = 1 + (1 / variance - 1) / np.where(curvature > _LEAST_CURVATURE, curvature, np.nan)
    return a, (1 + (a - 1) * g) / w


RATE_SCALES = {
    "log": Scale(_log_moments, _log_parameters),
    "untransformed": Scale(_plain_moments, _plain_parameters),
}
CHANCE_SCALES = {
    "cloglog": Scale(_cloglog_moments, _cloglog_parameters),
    "logit": Scale(_logit_moments, _logit_parameters),
}
SCALES = RATE_SCALES | CHANCE_SCALES
