"""Failure rates over age, for a lifetime model whose parameters have been inverted."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from ..formatting import significant
from .model import Inversion
from .prediction import Curve, along, join, summarise
from .weighted import draw_rows

_AGES = 60
_MOST_CURVES = 1_000
# The first stretch is cut ever finer towards age 0, where a hazard such as a Weibull's may be infinite.
_EARLY_CUTS = 4.0 ** np.arange(-30, 0)
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, eq=False)
class Hazards:
    """Hazards at each of `ages`.

    `sampled` has a row for each draw of the parameters, and `band` holds their mean and 90% interval. `predictive` is
    the hazard of a unit of unknown parameters that has lasted so far: Σ density / Σ reliability. It lies below the
    mean, because survival is evidence of kinder parameters. `reliability` is the chance of lasting so far.
    """

    ages: Floats
    sampled: Floats
    band: Curve
    predictive: Floats
    reliability: Floats


def hazard_curves(inversion: Inversion, formula: str, until: float, variable: str = "t", curves: int = 100) -> Hazards:
    """Follow the hazard `formula`, in which `variable` is the age, from new until the age `until`."""
    ages = np.linspace(0, checks.positive(until, "the last age"), _AGES + 1)[1:]
    points, values_at = along(inversion, formula, variable)
    weights = np.exp(points.log_weights)
    # Drawn in order of the last hazard, so that even a few curves spread as the whole distribution does.
    order = np.argsort(values_at(ages[-1]))
    drawn = order[draw_rows(weights[order], checks.count(curves, "the number of curves", _MOST_CURVES))]

    def hazard_at(age: float) -> Floats:
        values = values_at(age)
        if values.min() < 0:
            where = inversion.scope.region(values < 0, inversion.scope.parse(formula, variable), points)
            raise InputError(
                f"A hazard cannot be negative, but {formula!r} is, when {variable} is {significant(age)}, {where}."
            )
        return values

    def accumulated(start: float, end: float) -> Floats:
        # Gauss's rule in the logarithm of age, in which a power law is smooth.
        half = math.log(end / start) / 2
        nodes = start * np.exp(half * (1 + _NODES))
        return np.sum([half * share * age * hazard_at(age) for age, share in zip(nodes, _NODE_WEIGHTS, strict=True)], 0)

    cuts = ages[0] * _EARLY_CUTS
    log_alive = points.log_weights - sum(accumulated(start, end) for start, end in pairwise(cuts))
    sampled, band, predictive, reliability = [], [], [], []
    for start, age in pairwise([cuts[-1], *ages]):
        log_alive = log_alive - accumulated(start, age)
        hazards, top = hazard_at(age), log_alive.max()
        alive = np.exp(log_alive - top)
        sampled.append(hazards[drawn])
        band.append(summarise(formula, hazards, weights, 0.9))
        predictive.append(alive @ hazards / alive.sum())
        reliability.append(min(math.exp(top) * alive.sum(), 1.0))
    return Hazards(
        read_only(ages), read_only(sampled).T, join(variable, ages, band), read_only(predictive), read_only(reliability)
    )
