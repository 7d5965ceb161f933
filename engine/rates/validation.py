"""Did borrowing help? Every estimator's error on data that it has not seen."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import checks
from ..checks import Floats
from ..errors import InputError
from ..formatting import listed, percent
from ..jobs import Progress, unwatched
from .bivariate_gamma import BivariateGamma
from .estimators import ESTIMATORS, applicable, forecast
from .folds import Fold
from .pool import PoolFit, fit

# Errors closer than this share differ by rounding or integration alone.
TIE = 1e-4


@dataclass(frozen=True, eq=False)
class Score:
    """One measure of one estimator, with a value for each block."""

    by_block: Floats

    @property
    def mean(self) -> float:
        return float(self.by_block.mean())

    @property
    def sd(self) -> float:
        """The spread over blocks; NaN for a single block or an infinite score."""
        usable = self.by_block.size > 1 and np.isfinite(self.by_block).all()
        return float(self.by_block.std(ddof=1)) if usable else math.nan


@dataclass(frozen=True, eq=False)
class Scores:
    """`mse` and `mad` are against held-out rates, and lower is better. `log_score` is per row; higher is better.

    The raw rate's log score is −∞ if a failure came where it had said that none could.
    """

    mse: Score
    mad: Score
    log_score: Score


@dataclass(frozen=True, eq=False)
class Comparison:
    """`scores` by estimator, with the keys of `ESTIMATORS`. `fits` holds each fold's prior.

    `outcome` is "helped", "unclear" or "did not help", and `gain` is the share of the MSE that borrowing saved.
    """

    scores: Mapping[str, Scores]
    outcome: str
    gain: float
    verdict: str
    notes: tuple[str, ...]
    folds: tuple[Fold, ...] = field(repr=False)
    fits: tuple[PoolFit, ...] = field(repr=False)

    @property
    def ranking(self) -> tuple[str, ...]:
        """The estimators, from the lowest MSE to the highest."""
        return tuple(sorted(self.scores, key=lambda name: self.scores[name].mse.mean))

    @property
    def fitted_rho(self) -> float:
        """The mean over the folds."""
        return float(np.mean([each.prior.rho for each in self.fits]))


@dataclass(frozen=True, eq=False)
class ErrorCurve:
    """The bivariate gamma's held-out scores, averaged over blocks, at each `assumed` correlation."""

    assumed: Floats
    mse: Floats
    mad: Floats
    log_score: Floats

    @property
    def best(self) -> float:
        return float(self.assumed[self.mse.argmin()])


def compare(folds: Sequence[Fold], scale: float | str = 1, progress: Progress = unwatched) -> Comparison:
    """Fit a prior to each fold's training part, and score every estimator on the rest.

    `scale` is as for `fit_pool`. `progress` is called with the share of the work done.
    """
    if not isinstance(scale, str):
        checks.positive(scale, "the scale")
    used, fits, notes = [], [], []
    errors: dict[str, list[Floats]] = {}
    refusals: dict[str, str] = {}
    for done, fold in enumerate(folds, 1):
        try:
            fitted = _fit(fold, scale)
        except InputError as fault:
            notes.append(f"{fold.name} is left out. {fault}")
        else:
            used.append(fold)
            fits.append(fitted)
            for name in applicable(fold.training):
                try:
                    errors.setdefault(name, []).append(_errors(name, fitted.prior, fold))
                except InputError as fault:
                    refusals[name] = f"{ESTIMATORS[name]} is left out. {fault}"
        progress(done / len(folds))
    if not used:
        raise InputError(f"The estimators cannot be compared on these data. {' '.join(notes[:1])}")
    errors = {name: found for name, found in errors.items() if len(found) == len(used)}
    scores = {
        name: Scores(*map(Score, np.transpose([block.mean(axis=1) for block in found])))
        for name, found in errors.items()
    }
    notes += [*refusals.values(), *_notes(used, fits, scores)]
    return Comparison(scores, *_verdict(scores, errors), tuple(notes), tuple(used), tuple(fits))


def error_curve(comparison: Comparison, assumed: ArrayLike | None = None) -> ErrorCurve:
    """Held-out error when ρ is fixed at each `assumed` value: by default 0 to 1, or else the values to mark."""
    rhos = np.linspace(0, 1, 21) if assumed is None else checks.sequence(assumed, "the assumed correlations")
    blocks = list(zip(comparison.fits, comparison.folds, strict=True))
    means = [
        np.mean([_errors("partial", replace(each.prior, rho=rho), fold).mean(axis=1) for each, fold in blocks], axis=0)
        for rho in rhos
    ]
    return ErrorCurve(rhos, *np.transpose(means))


def _fit(fold: Fold, scale: float | str) -> PoolFit:
    if not fold.counts.size:
        raise InputError("The target did not run in it.")
    if not fold.training.exposures[:, 1].any():
        return fit(fold.training)
    return fit(fold.training, scale=1 / scale if fold.swapped and not isinstance(scale, str) else scale)


def _errors(estimator: str, prior: BivariateGamma, fold: Fold) -> Floats:
    """Rows of squared errors, absolute errors and log scores."""
    rates, log_scores = forecast(estimator, prior, fold.known, fold.counts, fold.exposures)
    misses = np.abs(rates - fold.counts / fold.exposures)
    return np.array([misses * misses, misses, log_scores])


def lowest(errors: Mapping[str, float]) -> str:
    return min(errors, key=errors.__getitem__)


def contenders(scores: Mapping[str, Scores]) -> tuple[str, str]:
    """What borrows, and what it must beat. Fixed beforehand, since the best of many would win by luck."""
    return ("partial", "independent") if "partial" in scores else ("independent", "classical")


def gain_over(error: float, baseline: float) -> float:
    gain = 1 - error / baseline if baseline else -math.inf if error else 0.0
    return gain if abs(gain) > TIE else 0.0


def _beyond_luck(savings: Floats) -> bool:
    """A one-sided t test at 5%. It is a rough guide, because the blocks share their training data."""
    if savings.size < 2:
        return False
    return bool(
        savings.mean() * math.sqrt(savings.size) > special.stdtrit(savings.size - 1, 0.95) * savings.std(ddof=1)
    )


def _verdict(scores: Mapping[str, Scores], errors: Mapping[str, Sequence[Floats]]) -> tuple[str, float, str]:
    borrower, baseline = contenders(scores)
    source = "the related data" if borrower == "partial" else "the pool"
    gain = gain_over(scores[borrower].mse.mean, scores[baseline].mse.mean)
    savings = scores[baseline].mse.by_block - scores[borrower].mse.by_block
    blocks = f", and lower in {int((savings > 0).sum())} of {savings.size} blocks" if savings.size > 1 else ""
    if savings.size == 1:
        savings = errors[baseline][0][0] - errors[borrower][0][0]
    change = f"the held-out squared error was {percent(abs(gain), 2)} {'lower' if gain > 0 else 'higher'} than without"
    if gain <= 0:
        outcome = "did not help"
        verdict = f"Borrowing from {source} did not help: {change if gain else 'the held-out error was unchanged'}."
    elif _beyond_luck(savings):
        outcome, verdict = "helped", f"Borrowing from {source} helped: {change}{blocks}."
    else:
        outcome = "unclear"
        verdict = f"Borrowing from {source} may have helped: {change}{blocks}, but a gain of that size could be luck."
    if gain and (scores[borrower].log_score.mean > scores[baseline].log_score.mean) != (gain > 0):
        verdict += " The log score, which judges the whole forecast, points the other way."
    best = lowest({name: each.mse.mean for name, each in scores.items()})
    if gain or gain_over(scores[best].mse.mean, scores[borrower].mse.mean):
        verdict += f" Lowest error of all: {ESTIMATORS[best]}."
    return outcome, gain, verdict


def _notes(folds: Sequence[Fold], fits: Sequence[PoolFit], scores: Mapping[str, Scores]) -> list[str]:
    notes = []
    if flat := [fold.name for fold, fitted in zip(folds, fits, strict=True) if fitted.underdispersed]:
        notes.append(f"The training data show no spread in the rates for {listed(flat)}, so ρ has no effect there.")
    if "partial" not in scores:
        notes.append("There are no related data to learn from, so only the pool and the raw rate are compared.")
    if not all(fold.known.exposures[:, 0].all() for fold in folds):
        notes.append(
            "Where the target has no history, the raw rate is the related one, and ρ = 0 gives the pool's mean."
        )
    if scores["classical"].log_score.mean == -math.inf:
        notes.append("The raw rate's log score is −∞, because failures came where it had estimated a rate of 0.")
    return notes
