"""Does the ranking of the estimators on held-out data survive other priors that the same data allow?"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..formatting import listed
from ..jobs import Progress, unwatched
from .bivariate_gamma import BivariateGamma
from .estimators import ESTIMATORS, estimate
from .pool import PoolFit, fit
from .pool_profile import profile_intervals
from .validation import TIE, Comparison, contenders, gain_over, lowest

VARIANTS = (
    "Maximum likelihood",
    "Moments",
    "Shape at its lower end",
    "Shape at its upper end",
    "ρ at its lower end",
    "ρ at its upper end",
)


@dataclass(frozen=True)
class RankingCheck:
    """`mse[variant][estimator]` under each of `VARIANTS`, and whether the winner and the answer stay the same."""

    mse: Mapping[str, Mapping[str, float]]
    winners: Mapping[str, str]
    winner_holds: bool
    answer_holds: bool
    verdict: str


def check_ranking(comparison: Comparison, level: float = 0.95, progress: Progress = unwatched) -> RankingCheck:
    """Score the estimators again under the moment prior, and at the ends of each fold's profile intervals."""
    steps = len(comparison.fits) + len(VARIANTS) - 1
    by_fold = []
    for fitted in comparison.fits:
        by_fold.append(_rival_priors(fitted, level))
        progress(len(by_fold) / steps)
    mse = {VARIANTS[0]: {name: scores.mse.mean for name, scores in comparison.scores.items()}}
    for done, variant in enumerate(VARIANTS[1:], len(by_fold) + 1):
        if all(variant in priors for priors in by_fold):
            mse[variant] = _mse_under([priors[variant] for priors in by_fold], comparison)
        progress(done / steps)

    winner = comparison.ranking[0]
    winners = {
        variant: winner if errors.get(winner, math.inf) <= min(errors.values()) * (1 + TIE) else lowest(errors)
        for variant, errors in mse.items()
    }
    borrower, baseline = contenders(comparison.scores)
    gains = {variant: gain_over(errors[borrower], errors[baseline]) for variant, errors in mse.items()}
    reversals = [variant for variant, gain in gains.items() if gain and (gain > 0) != (comparison.gain > 0)]
    upsets = [f"{ESTIMATORS[name]} under “{variant}”" for variant, name in winners.items() if name != winner]
    verdict = (
        f"The best estimator depends on the prior: {ESTIMATORS[winner]} as fitted, but {listed(upsets)}."
        if upsets
        else f"{ESTIMATORS[winner]} stays best under the moment prior and at the ends of the fitted intervals."
    ) + (
        f" Whether borrowing helped is reversed under {listed([f'“{variant}”' for variant in reversals])}."
        if reversals
        else " None of these priors reverses the answer to whether borrowing helped."
    )
    return RankingCheck(mse, winners, not upsets, not reversals, verdict)


def _mse_under(priors: Sequence[BivariateGamma], comparison: Comparison) -> dict[str, float]:
    """An estimator that cannot be computed under these priors is missing from the result."""
    found = {}
    for name in comparison.scores:
        try:
            misses = [
                estimate(name, prior, fold.known) - fold.counts / fold.exposures
                for prior, fold in zip(priors, comparison.folds, strict=True)
            ]
        except InputError:
            continue
        found[name] = float(np.mean([np.mean(miss * miss) for miss in misses]))
    return found


def _rival_priors(fitted: PoolFit, level: float) -> dict[str, BivariateGamma]:
    intervals = profile_intervals(fitted, level, ("shape", "rho")).values()
    moments = fit(fitted.pool, "moments", "estimate" if fitted.scale_estimated else fitted.scale)
    ends = [prior for interval in intervals for prior in (interval.prior_at_low, interval.prior_at_high)]
    return dict(zip(VARIANTS[1:], [moments.prior, *ends], strict=False))
