"""A life table's hazards: a prior from judgements at a few intervals, its update, and the reliability curve.

A hazard here is the chance of failing in an interval, for an item that reaches it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..elicit.tertiles import THIRDS
from ..errors import InputError
from ..formatting import significant
from .intervals import Band, UnitIntervals, relative_covariance, tails, unit_intervals
from .kinematics import BinomialKinematics, binomial_kinematics
from .labels import quoted
from .life_table import Actuarial, LifeTable, actuarial
from .matrices import ROUNDING
from .revised_tertiles import beta_from_tertiles, linked_moments
from .scales import CHANCE_SCALES, Pair, trigamma


@dataclass(frozen=True, eq=False)
class HazardPrior:
    """A Beta(a, b) for every interval, all with one `variance` on the scale of `link`.

    `judged` are the rows that were asked about. `stated` and `achieved` have a row of tertiles for each of them.
    """

    a: Floats
    b: Floats
    link: str
    variance: float
    judged: tuple[int, ...]
    stated: Floats
    achieved: Floats


@dataclass(frozen=True)
class LifeTableAnalysis:
    """`hazards` and `failure_rates` are by interval; the reliability curves are at `table.times`.

    A failure rate is the constant rate, per unit of age, that would give the hazard. Unlike hazards, these can be
    compared between intervals of different widths.
    """

    table: LifeTable
    update: BinomialKinematics
    hazards: UnitIntervals
    failure_rates: Band
    prior_reliability: Band
    reliability: Band
    actuarial: Actuarial


def hazard_prior(
    table: LifeTable,
    judgements: Mapping[float, Sequence[float]],
    link: str = "cloglog",
    levels: Sequence[float] = THIRDS,
    variance: float | None = None,
) -> HazardPrior:
    """`judgements` maps an age to the (lower, median, upper) tertiles of the hazard of the interval that holds it.

    The mean of η is interpolated in age, allowing for the intervals' widths, and is held level beyond the first and
    last judgements. Its variance is `variance` throughout; by default, the average over the judgements.
    """
    checks.one_of(link, "the link", CHANCE_SCALES)
    names = table.names
    stated = _by_row(table, judgements)
    rows = np.array(list(stated))
    fits = [linked_moments(beta_from_tertiles(stated[row], levels, names[row]), link) for row in stated]
    if variance is None:
        variance = float(np.mean([fit.variance for fit in fits]))
    variance = checks.positive(variance, "the variance of the linked hazards")

    place = np.interp(table.midpoints, table.midpoints[rows], np.arange(rows.size))
    before, after = np.floor(place).astype(int), np.ceil(place).astype(int)
    judged_means = np.array([fit.mean for fit in fits])
    with np.errstate(all="ignore"):  # A hazard that no beta can express is caught by name below.
        early, late = (
            _widened(judged_means[side], table.widths / table.widths[rows[side]], link) for side in (before, after)
        )
        a, b = CHANCE_SCALES[link].parameters(early + (place - before) * (late - early), np.full(place.size, variance))
    faulty = ~(np.isfinite(a) & np.isfinite(b) & (a > 0) & (b > 0))
    if faulty.any():
        raise InputError(
            f"No beta distribution is both as high and as uncertain as the judgements make the hazard of "
            f"{quoted(names[row] for row in np.flatnonzero(faulty))}. Give tertiles there too, narrow the others, "
            "or try the other link."
        )
    achieved = special.betaincinv(a[rows, None], b[rows, None], [levels[0], 0.5, levels[1]])
    tertiles = np.array(list(stated.values()), dtype=float)
    return HazardPrior(
        read_only(a), read_only(b), link, variance, tuple(stated), read_only(tertiles), read_only(achieved)
    )


def analyse_life_table(
    table: LifeTable, a: ArrayLike, b: ArrayLike, correlation: ArrayLike, link: str = "cloglog", level: float = 0.95
) -> LifeTableAnalysis:
    """Update each interval's Beta(a, b) hazard by the whole table. `correlation` is a matrix on the scale of `link`."""
    update = binomial_kinematics(a, b, correlation, table.failures, table.at_risk, link, table.names)
    hazards = unit_intervals(update, level)
    # 1 − θ is Beta(b, a), whose quantiles keep their precision when θ is near 1.
    survival = np.vstack([1 - update.means, special.betaincinv(update.b, update.a, 1 - tails(level))])
    chances = np.vstack([hazards.adjusted.estimate, hazards.adjusted.low, hazards.adjusted.high])
    with np.errstate(divide="ignore"):
        rates = -np.where(chances < 0.5, np.log1p(-chances), np.log(survival)) / table.widths
    return LifeTableAnalysis(
        table,
        update,
        hazards,
        Band(*rates),
        _reliability(update.prior, np.asarray(correlation, dtype=float), level),
        _reliability(update.adjusted, update.correlation, level),
        actuarial(table),
    )


def _reliability(parameters: Pair, correlation: Floats, level: float) -> Band:
    """R = Π(1 − θ) at the mean hazards. The band is from the gamma with the mean and variance of −log R."""
    a, b = parameters
    # The exact moments of w = −log(1 − θ). Where b dwarfs a the differences cancel, and derivatives serve instead.
    vast = b > 1e7 * a
    means = np.where(vast, a * trigamma(b), special.digamma(a + b) - special.digamma(b))
    variances = np.where(vast, 2 * a * special.zeta(3, b), trigamma(b) - trigamma(a + b))
    covariance = relative_covariance(correlation, variances / means**2) * means[:, None] * means
    total = np.cumsum(means)
    spread = np.cumsum(2 * np.tril(covariance, -1).sum(axis=1) + variances)
    shapes = 1 / np.maximum(spread / total**2, ROUNDING**2)
    high, low = np.exp(-special.gammaincinv(shapes, tails(level)) / shapes * total)
    return Band(*(np.append(1, values) for values in (np.cumprod(b / (a + b)), low, high)))


def _widened(means: Floats, ratios: Floats, link: str) -> Floats:
    """η for intervals `ratios` times as wide, at the same failure rate."""
    if link == "cloglog":
        return means + np.log(ratios)
    return np.log(np.expm1(ratios * np.logaddexp(0, means)))


def _by_row(table: LifeTable, judgements: Mapping[float, Sequence[float]]) -> dict[int, Sequence[float]]:
    if not judgements:
        raise InputError("The prior needs tertiles for at least one interval. An early and a late one are best.")
    stated: dict[int, Sequence[float]] = {}
    for age, tertiles in judgements.items():
        if not table.starts[0] <= checks.finite(age, "the age of a judgement") < table.ends[-1]:
            raise InputError(
                f"There is a judgement at age {significant(age, 6)}, where the table has no interval with an end. "
                f"Choose an age from {significant(table.starts[0], 6)} to below {significant(table.ends[-1], 6)}."
            )
        row = int(np.searchsorted(table.starts, age, side="right")) - 1
        if row in stated:
            raise InputError(f"The interval “{table.names[row]}” has two sets of tertiles. Keep one of them.")
        stated[row] = tertiles
    return dict(sorted(stated.items()))
