"""Did borrowing help on the study's data? The comparison on held-out failures, in sentences and tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ...checks import Floats
from ...errors import InputError
from ...formatting import listed, percent, significant
from ...jobs import Progress, unwatched
from ...rates import folds, validation
from ...rates.estimators import ESTIMATORS
from ...rates.event_log import Moment
from ...rates.folds import Fold
from ...rates.log_counts import LogCounts
from ...rates.ranking import RankingCheck, check_ranking
from ...rates.validation import Comparison, ErrorCurve
from ...typed import parse_number
from ..model import Study
from ..rows import Row
from . import correlations
from .correlations import Candidate
from .datasets import PlantData
from .decision_model import HoldOut
from .model import moment_of

FITTED, ELICITED, MINIMAX = "Fitted", "Elicited", "Minimax"
BORROWING_KEY = (
    "The correlation ρ sets how much is borrowed. Each copula borrows too, but ties the two rates together in its "
    "own way."
)


@dataclass(frozen=True)
class Trial:
    """Data and a way to hold some back. `progress` is no part of its identity, so a finished trial is found again."""

    data: PlantData
    hold_out: HoldOut
    progress: Progress = field(default=unwatched, compare=False)

    @classmethod
    def of(cls, study: Study, data: PlantData) -> "Trial":
        return cls(data, study.plant.decisions.hold_out.replace(report_ranking=False))

    @property
    def is_split(self) -> bool:
        return self.data.log is not None and self.hold_out.scheme == "split"


@dataclass(frozen=True, eq=False)
class Curve:
    """Held-out error along ρ, and at the `marks`, which are named correlations in the order of `at_marks`."""

    sentence: str
    along: ErrorCurve
    marks: Mapping[str, float]
    at_marks: ErrorCurve
    notes: tuple[str, ...]

    def relative(self, errors: ErrorCurve) -> Floats:
        """The MSE as a percentage of that at ρ = 0."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return 100 * errors.mse / self.along.mse[0]

    @property
    def rows(self) -> list[Row]:
        at = self.at_marks
        return [
            {"Correlation": name, "ρ": rho, "Mean squared error": mse, "Mean absolute error": mad, "Log score": score}
            for name, rho, mse, mad, score in zip(self.marks, at.assumed, at.mse, at.mad, at.log_score, strict=True)
        ]


def middle(log: LogCounts) -> float:
    """Where a log is split until the user says otherwise."""
    return sum(log.target.span(log.observation)) / 2


def split_moment(log: LogCounts, typed: str) -> Moment:
    if not typed:
        return middle(log)
    return parse_number(typed) if log.observation.failures.origin is None else moment_of(typed)


@lru_cache(maxsize=4)
def folds_of(trial: Trial) -> tuple[Fold, ...]:
    data, hold_out = trial.data, trial.hold_out
    if data.pool.exposures.any(axis=1).sum() < 2:
        raise InputError(
            f"The estimators learn their prior from several causes or units, and “{data.name}” has only one. "
            "Choose a column of causes on the Data files page, or count by unit on the Failure log page."
        )
    if data.log is None:
        return folds.unit_folds(data.pool, hold_out.blocks, hold_out.seed)
    if trial.is_split:
        return folds.split_at(data.log, split_moment(data.log, hold_out.split))
    return folds.time_blocks(data.log, hold_out.blocks)


def design_sentence(trial: Trial) -> str:
    """What is held back, and what predicts it."""
    data, blocks = trial.data, folds_of(trial)
    rows = f"{len(data.pool):,} {data.row_noun}s"
    if data.log is None and data.pool.paired:
        return (
            f"The {rows} are dealt into {len(blocks)} folds, or blocks. For each, the prior is fitted to the others, "
            f"and each unit's “{data.series[1]}” is predicted from its “{data.series[0]}”. To predict "
            f"“{data.series[0]}” instead, exchange target and related on Data files."
        )
    if data.log is None:
        return (
            f"The failures of each of the {rows} are dealt at random into {len(blocks)} equal shares of its exposure, "
            "or blocks, and each is predicted from the others."
        )
    lender = f", with the record of {data.series[1]} to borrow from" if len(data.series) == 2 else ""
    if trial.is_split:
        when = blocks[0].name.removeprefix("From ")
        return f"For {rows}, the failures of {data.series[0]} from {when} on are predicted from all before{lender}."
    return (
        f"The record of {data.series[0]} is cut into {len(blocks)} blocks of time. For {rows}, each block is "
        f"predicted from everything outside it{lender}."
    )


@lru_cache(maxsize=4)
def comparison(trial: Trial) -> Comparison:
    return validation.compare(folds_of(trial), trial.data.scale, trial.progress)


@lru_cache(maxsize=4)
def ranking(trial: Trial) -> RankingCheck:
    return check_ranking(comparison(trial), progress=trial.progress)


def baseline(found: Comparison) -> str:
    """The estimator that borrowing has to beat."""
    return validation.contenders(found.scores)[1]


def relative_errors(found: Comparison) -> dict[str, tuple[float, Floats]]:
    """By title and best first, each estimator's MSE as a percentage of the baseline's: in all, and in each block."""
    base = found.scores[baseline(found)].mse
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            ESTIMATORS[name]: (
                float(100 * np.divide(found.scores[name].mse.mean, base.mean)),
                100 * found.scores[name].mse.by_block / base.by_block,
            )
            for name in found.ranking
        }


def score_rows(found: Comparison) -> list[Row]:
    relative, rows = relative_errors(found), []
    for name in found.ranking:
        scores = found.scores[name]
        row: Row = {"Estimator": ESTIMATORS[name], "MSE, % of baseline": relative[ESTIMATORS[name]][0]}
        for heading, score in (("MSE", scores.mse), ("MAD", scores.mad), ("Log score", scores.log_score)):
            row |= {heading: score.mean} | ({f"{heading}, sd": score.sd} if len(found.folds) > 1 else {})
        rows.append(row)
    return rows


def scores_key(data: PlantData, found: Comparison) -> str:
    spread = " Each sd is the spread over the blocks." * (len(found.folds) > 1)
    copulas = f" {BORROWING_KEY}" * ("partial" in found.scores)
    return (
        f"The baseline is “{ESTIMATORS[baseline(found)]}”. MSE and MAD are the mean squared and mean absolute errors "
        f"against held-out rates {data.rate_label}; lower is better. The log score judges the whole forecast; higher "
        f"is better.{spread}{copulas}"
    )


def block_rows(found: Comparison) -> list[Row]:
    """Each block's held-out failures, and the prior that was fitted without them."""
    return [
        {"Block": number, "Held out": fold.name, "Failures": int(fold.counts.sum())}
        | {"Fitted shape": fit.shape, "Fitted ρ": fit.rho}
        for number, (fold, fit) in enumerate(zip(found.folds, found.fits, strict=True), 1)
    ]


def block_error_rows(found: Comparison) -> list[Row]:
    """Every estimator's MSE in each block."""
    return [
        {"Block": index + 1} | {ESTIMATORS[name]: scores.mse.by_block[index] for name, scores in found.scores.items()}
        for index in range(len(found.folds))
    ]


def ranking_rows(check: RankingCheck) -> list[Row]:
    """Each estimator's MSE under each prior."""
    names = next(iter(check.mse.values()))
    return [
        {"Estimator": ESTIMATORS[name]} | {variant: errors.get(name) for variant, errors in check.mse.items()}
        for name in sorted(names, key=names.__getitem__)
    ]


def curve(study: Study, data: PlantData, found: Comparison) -> Curve:
    """For data with related counts, without which the correlation has no effect."""
    return _curve(found, tuple(correlations.candidates(study, data, None)))


@lru_cache(maxsize=4)
def _curve(found: Comparison, candidates: tuple[Candidate, ...]) -> Curve:
    marks, by_source = {FITTED: found.fitted_rho}, {candidate.source: candidate for candidate in candidates}
    notes = [
        "The fitted value is the mean over the blocks, and is held fixed here. The scores fit it afresh for each "
        "block, so they can tell a different story."
    ] * (len(found.folds) > 1)
    for name, source, lacking in (
        (ELICITED, "experts", "the study has none for its target and related rate"),
        (MINIMAX, "minimax", "the data show no spread in the rates"),
    ):
        candidate = by_source.get(source)
        if candidate is None:
            notes.append(f"No {name.lower()} value is marked, since {lacking}.")
        elif candidate.value < 0:
            notes.append(
                f"The {name.lower()} value, {significant(candidate.value)}, is below what this prior can hold."
            )
        else:
            marks[name] = candidate.value
            notes.append(f"{name}: {candidate.basis}.")
    along, at_marks = validation.error_curve(found), validation.error_curve(found, list(marks.values()))
    rhos, errors = np.append(along.assumed, at_marks.assumed), np.append(along.mse, at_marks.mse)
    least = errors.min()
    if errors.max() <= least * (1 + 1e-4):
        return Curve("The held-out error is the same at every correlation.", along, marks, at_marks, tuple(notes))
    excesses = [
        f"{_excess(error / least - 1)} at the {name.lower()} value ({significant(rho, 2)})"
        for (name, rho), error in zip(marks.items(), at_marks.mse, strict=True)
        if least
    ]
    sentence = f"With hindsight, a correlation of about {significant(rhos[errors.argmin()], 2)} did best."
    sentence += f" The error was higher by {listed(excesses)}." * bool(excesses)
    return Curve(sentence, along, marks, at_marks, tuple(notes))


def _excess(share: float) -> str:
    return "under 0.1%" if share < 1e-3 else percent(share, 2)
