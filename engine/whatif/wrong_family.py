"""What it costs to assume one copula family when another holds.

For a posterior quantile q of the first rate, e = q(assumed)/q(true) − 1. Over the counts that the true family
produces, the %bias is 100·E[e] and the mean squared percentage error (MSPE) is 100·E[e²].
"""

import math
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike, NDArray

from .. import checks
from ..checks import Floats
from ..distributions import Gamma
from ..errors import InputError
from ..formatting import percent, significant
from ..jobs import JobSize, Progress, part_of, unwatched
from ..rates.copula_families import FAMILIES
from ..rates.copulas import Copula, families_reaching
from ..rates.rank_grid import GridPlan, RankGrid, log_matmul
from ..rates.ranks import Marginal, checked_marginals, log_rate_at
from .count_space import CountSpace, checked_exposures

MEASURES = ("mspe", "bias")
_RAREST_QUANTILE = 1e-6
_LOG_RAREST_CELL = math.log(1e-15)
_REMEDY = "Shorten the exposures, or ask for fewer of them: with so many failures the family hardly matters."

# Averaged over one step, the running sum of a trapezoid rule is the integral. This takes eight running sums to
# the polynomial for that average, in steps from the fourth.
_STENCIL = np.arange(-3, 5)
_THROUGH = np.linalg.inv(polynomial.polyvander(_STENCIL, 7))
_TO_CDF = sum(
    np.pad(polynomial.polyder(_THROUGH, order), ((0, order), (0, 0))) / (2**order * math.factorial(order + 1))
    for order in (0, 2, 4, 6)
)


@dataclass(frozen=True, eq=False)
class Misspecification:
    """`bias` and `mspe` are in percent, with a row for each assumed family and a column for each true one.

    `left_out` is the chance of counts too large to follow, which is 0 unless a marginal's tail is very heavy.
    """

    bias: pd.DataFrame
    mspe: pd.DataFrame
    probability: float
    spearman: float
    exposures: tuple[float, float]
    left_out: float

    def worst_case(self, measure: str = "mspe") -> pd.Series:
        """For each assumed family, its largest error (in size) over the true ones."""
        table = self.mspe if checks.one_of(measure, "the measure", MEASURES) == "mspe" else self.bias
        return table.abs().max(axis=1)

    def safest_by(self, measure: str) -> str:
        return str(self.worst_case(measure).idxmin())

    @property
    def safest(self) -> str:
        """The family with the least worst-case MSPE."""
        return self.safest_by("mspe")

    @property
    def sentence(self) -> str:
        worst, subject = self.worst_case(), f"the {percent(self.probability)} quantile"
        if worst.max() < 1e-6:
            return f"Here the family makes no difference to {subject}."
        riskiest = str(worst.idxmax())
        low, high = (significant(10 * math.sqrt(worst[name]), 2) for name in (self.safest, riskiest))
        return (
            f"The {FAMILIES[self.safest].title} copula is the safest for {subject}: whichever family is true, its "
            f"root-mean-square error is at most {low}%. The {FAMILIES[riskiest].title} copula's can be {high}%."
        )


@dataclass(frozen=True, eq=False)
class FamilySweep:
    """One `Misspecification` for each pair of exposures and each quantile, in that order."""

    cases: tuple[Misspecification, ...]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each case, assumed family and true family."""
        return pd.DataFrame(
            {**_setting(case), "assumed": assumed, "true": true, "bias": bias, "mspe": case.mspe.loc[assumed, true]}
            for case in self.cases
            for assumed, row in case.bias.iterrows()
            for true, bias in row.items()
        )

    @property
    def worst_cases(self) -> pd.DataFrame:
        """A row for each case and assumed family: its worst errors, and whether it is the safest there."""
        return pd.DataFrame(
            {**_setting(case), "assumed": name, "bias": bias, "mspe": mspe, "safest": name == case.safest}
            for case in self.cases
            for name, bias, mspe in zip(case.mspe.index, case.worst_case("bias"), case.worst_case(), strict=True)
        )


def copula_misspecification(
    shape: float, rate: float, exposures: ArrayLike, spearman: float, probability: float
) -> Misspecification:
    """All four families, for the quantile at `probability`, when both rates are Gamma(`shape`, `rate`)."""
    return compare_families((Gamma(shape, rate),) * 2, exposures, spearman, probability, tuple(FAMILIES))


def compare_families(
    marginals: Sequence[Marginal],
    exposures: ArrayLike,
    spearman: float,
    probability: float,
    families: Sequence[str] | None = None,
    progress: Progress = unwatched,
) -> Misspecification:
    """The same for any two marginals. By default, `families` are all those that can reach `spearman`."""
    probabilities = [checks.finite(probability, "the quantile's probability")]
    sweep = sweep_families(marginals, [checked_exposures(exposures)], spearman, probabilities, families, progress)
    return sweep.cases[0]


def sweep_families(
    marginals: Sequence[Marginal],
    exposure_pairs: ArrayLike,
    spearman: float,
    probabilities: ArrayLike,
    families: Sequence[str] | None = None,
    progress: Progress = unwatched,
) -> FamilySweep:
    """Compare the families at every pair of exposures and every quantile. Further quantiles cost little."""
    levels, copulas = _levels(probabilities), _copulas(families, spearman)
    sweep_size(marginals, exposure_pairs, spearman, levels).refuse_if_too_large()
    spaces = _spaces(marginals, exposure_pairs)
    cases = []
    for index, space in enumerate(spaces):
        cases += _compared(space, copulas, levels, part_of(progress, index, len(spaces)))
    return FamilySweep(tuple(cases))


def sweep_size(
    marginals: Sequence[Marginal], exposure_pairs: ArrayLike, spearman: float, probabilities: ArrayLike
) -> JobSize:
    """The size of a sweep, or of one comparison."""
    levels, copulas, seconds = _levels(probabilities), _copulas(None, spearman), 0.0
    for space in _spaces(marginals, exposure_pairs):
        nodes = _plan(space, copulas[0].spearman, levels).size if space.feasible else math.inf
        seconds += len(copulas) * (1e-7 * nodes**2 + space.cells * (5e-6 + 1.5e-6 * levels.size))
    return JobSize(seconds, _REMEDY)


def _compared(space: CountSpace, copulas: list[Copula], levels: Floats, progress: Progress) -> list[Misspecification]:
    progress(0.0)
    spearman, names = copulas[0].spearman, [copula.family for copula in copulas]
    grid = _plan(space, spearman, levels).grid()
    factors, log_evidence = [], []
    for index, copula in enumerate(copulas):
        factors.append(space.log_factors(copula, grid))
        log_evidence.append(log_matmul(*factors[-1]))
        progress((index + 1) / (2 * len(copulas)))
    log_chances = np.array(log_evidence) + space.log_weights
    kept = log_chances.max(axis=0) > _LOG_RAREST_CELL
    quantiles = np.empty((levels.size, len(copulas), kept.sum()))
    for index, (own, related) in enumerate(factors):
        places = _quantile_places(own, related, log_evidence[index], kept, levels)
        quantiles[:, index] = _log_rates(space.marginals[0], grid, places)
        progress(0.5 + (index + 1) / (2 * len(copulas)))
    chances = np.exp(log_chances[:, kept])
    labels = {"index": pd.Index(names, name="assumed"), "columns": pd.Index(names, name="true")}
    exposures = space.exposures[0], space.exposures[1]
    cases = []
    for level, logs in zip(levels.tolist(), quantiles, strict=True):
        # With a very small shape, one quantile can exceed another by more than a double holds: that is infinity.
        with np.errstate(over="ignore"):
            errors = np.where(chances > 0, np.expm1(logs[:, None] - logs), 0)
            bias, mspe = (pd.DataFrame(100 * (chances * errors**power).sum(axis=2), **labels) for power in (1, 2))
        cases.append(Misspecification(bias, mspe, level, spearman, exposures, space.left_out))
    return cases


def _quantile_places(
    own: Floats, related: Floats, log_evidence: Floats, kept: NDArray[np.bool_], levels: Floats
) -> Floats:
    """By level and kept pair of counts, where the posterior quantile lies on the grid, as a fractional index."""
    starts, sums = [], []
    by_count = np.ascontiguousarray(related.T)
    for row in np.flatnonzero(kept.any(axis=1)):
        evidence = log_evidence[row, kept[row], None]
        # The related factor is a chance, so no node outside this window can matter.
        first, last = np.flatnonzero(own[row] - evidence.min() > -36)[[0, -1]]
        logs = by_count[kept[row], first : last + 1] + own[row, first : last + 1] - evidence
        running = np.exp(np.maximum(logs, -100)).cumsum(axis=1)
        below = np.array([np.count_nonzero(running < level, axis=1) for level in levels]) - 1
        stencil = np.clip(below[..., None] + _STENCIL, 0, last - first)
        starts.append(first + below + 0.5)
        sums.append(running[np.arange(len(running))[:, None], stencil])
    series = np.tensordot(_TO_CDF, np.concatenate(sums, axis=1), axes=(1, 2))
    place = np.full(series.shape[1:], 0.5)
    for halving in range(1, 27):
        place += np.sign(levels[:, None] - polynomial.polyval(place, series, tensor=False)) / 2**halving
    return np.concatenate(starts, axis=1) + place


def _log_rates(marginal: Marginal, grid: RankGrid, places: Floats) -> Floats:
    from scipy.interpolate import CubicSpline

    return log_rate_at(marginal, CubicSpline(np.arange(len(grid.ranks)), grid.ranks)(places))


def _plan(space: CountSpace, spearman: float, levels: Floats) -> GridPlan:
    rarest = min(levels.min(), 1 - levels.max())
    return space.plan(spearman, fineness=1.5 if rarest >= 0.01 else 2.0, margin=9 - math.log(rarest))


def _setting(case: Misspecification) -> dict[str, float]:
    return {"exposure": case.exposures[0], "related_exposure": case.exposures[1], "probability": case.probability}


def _levels(probabilities: ArrayLike) -> Floats:
    levels = checks.sequence(probabilities, "the quantiles' probabilities")
    checks.count(levels.size, "the number of quantiles", 25)
    for level in (levels.min(), levels.max()):
        checks.between(level, "a quantile's probability", _RAREST_QUANTILE, 1 - _RAREST_QUANTILE)
    return levels


def _copulas(families: Sequence[str] | None, spearman: float) -> list[Copula]:
    if families is None:
        families = families_reaching(checks.finite(spearman, "the Spearman correlation"))
    if np.ndim(families) != 1 or len(families) == 0:
        raise InputError(f"The families must be a list of one or more names, but got {reprlib.repr(families)}.")
    return list(dict.fromkeys(Copula(family, spearman) for family in families))


def _spaces(marginals: Sequence[Marginal], exposure_pairs: ArrayLike) -> list[CountSpace]:
    pairs = np.atleast_2d(checks.array(exposure_pairs, "the pairs of exposures"))
    checks.count(len(pairs), "the number of pairs of exposures", 100)
    return [CountSpace(checked_marginals(marginals), checked_exposures(pair)) for pair in pairs]
