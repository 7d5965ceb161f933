"""Cooke's classical model: weigh experts by how they did on questions whose answers are known."""

import math
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from ..formatting import listed, significant
from .panel import Panel
from .scoring import Scorer, Scores

WEIGHTINGS = ("equal", "global", "item")
# Scores that are equal on paper can differ in their last digits.
_TIE = 1 - 1e-10


@dataclass(frozen=True)
class ExpertScore:
    """`calibration` and `information` are None for an expert who answered no seed.

    `weight` is the share of the pool; with item weights, it is the share that global weights would give.
    `hits` counts the true values below the first quantile, between each pair, and above the last.
    """

    name: str
    calibration: float | None
    information: float | None
    weight: float
    hits: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class ClassicalModel:
    """The decision maker, which is the weighted pool, with its own scores.

    `quantiles[item, level]` is in each item's unit, and NaN where no expert with any weight answered.
    `item_weights[expert, item]` holds the shares used on each item. `seed_count` is the N of the calibration test.
    `notes` are sentences on anything a reader of the scores should know.
    """

    calibration: float
    information: float
    experts: tuple[ExpertScore, ...]
    cutoff: float
    quantiles: Floats
    item_weights: Floats
    seed_count: int
    notes: tuple[str, ...]

    @property
    def combined_score(self) -> float:
        return self.calibration * self.information


def classical_model(panel: Panel, weights: str = "global", cutoff: float | str = 0.0) -> ClassicalModel:
    """Score the experts on the panel's seeds, and pool their answers to every item.

    An expert whose calibration is below `cutoff` gets no weight; "optimise" picks the lowest cut-off that gives the
    decision maker its best calibration × information. Equal weights take no account of a cut-off.
    """
    level = checked_settings(panel, weights, cutoff)
    scorer = Scorer(panel)
    if not scorer.seed_count:
        raise InputError(
            "No expert has answered a seed question, one whose true value is known, so there is nothing to score. "
            "Add seeds, ten or so, or use a linear pool."
        )
    scores = scorer.score(scorer.answers)
    if weights == "equal":
        cutoffs = np.zeros(1)
    else:
        cutoffs = np.unique(scores.calibration[scores.calibration > 0]) if level is None else np.array([level])
    shares, item_factors = _weights(scores, weights, cutoffs)
    pooled = scorer.combine(shares, item_factors)
    pools = scorer.score(pooled)
    merits = pools.calibration * pools.information
    if np.isnan(merits).all():
        raise _no_weight(scores, level)
    best = int(np.argmax(merits >= np.nanmax(merits) * _TIE))

    overall = shares[best] * (np.nan_to_num(scores.information) if weights == "item" else 1)
    by_item = np.where(np.isnan(scores.item_information), 0, shares[best][:, None] * item_factors)
    experts = tuple(
        ExpertScore(name, _or_none(calibration), _or_none(information), float(weight), tuple(hits.tolist()))
        for name, calibration, information, weight, hits in zip(
            panel.experts, scores.calibration, scores.information, _normalised(overall), scores.hits, strict=True
        )
    )
    return ClassicalModel(
        calibration=float(pools.calibration[best]),
        information=float(pools.information[best]),
        experts=experts,
        cutoff=float(cutoffs[best]),
        quantiles=read_only(scorer.in_own_units(pooled[best])),
        item_weights=read_only(_normalised(by_item)),
        seed_count=scorer.seed_count,
        notes=_notes(panel, experts, pooled[best], scorer.seed_count),
    )


def checked_settings(panel: object, weights: str, cutoff: float | str) -> float | None:
    """The cut-off as a number, or None if it is to be optimised."""
    if not isinstance(panel, Panel):
        raise InputError(f"The classical model needs a Panel, as read_excalibur gives, not a {type(panel).__name__}.")
    checks.one_of(weights, "the weights", WEIGHTINGS)
    if not isinstance(cutoff, str):
        return checks.between(cutoff, "the cut-off", 0, 1)
    checks.one_of(cutoff, "a cut-off that is not a number", ("optimise", "optimize"))
    return None


def _weights(scores: Scores, weighting: str, cutoffs: Floats) -> tuple[Floats, Floats]:
    """The weights' two factors: [cut-off, expert] and [expert, item]."""
    calibration, level_factors = np.nan_to_num(scores.calibration), np.ones_like(scores.item_information)
    if weighting == "equal":
        return np.ones((1, calibration.size)), level_factors
    passed = calibration * (calibration >= cutoffs[:, None] * _TIE)
    if weighting == "item":
        return passed, np.nan_to_num(scores.item_information)
    return passed * np.nan_to_num(scores.information), level_factors


def _normalised(weights: Floats) -> Floats:
    totals = weights.sum(axis=0)
    return weights / np.where(totals > 0, totals, 1)


def _no_weight(scores: Scores, cutoff: float | None) -> InputError:
    best = float(np.nanmax(scores.calibration))
    if cutoff and 0 < best < cutoff:
        return InputError(
            f"No expert reaches the cut-off of {cutoff:.10g}; the best calibration is {significant(best, 4)}. "
            "Lower the cut-off, or have it optimised."
        )
    return InputError("Every expert's calibration × information is 0, so none earns a weight. Use equal weights.")


def _notes(panel: Panel, experts: tuple[ExpertScore, ...], pooled: Floats, seed_count: int) -> tuple[str, ...]:
    notes = []
    if unscored := [expert.name for expert in experts if expert.calibration is None]:
        notes.append(f"{listed(unscored)} answered no seed question, and can count only under equal weights.")
    if seed_count < len(panel.seeds):
        notes.append(
            f"Calibration is tested as if on {seed_count} of the {len(panel.seeds)} seeds, "
            "the fewest that a scored expert answered."
        )
    if unanswered := [item.name for item, row in zip(panel.items, pooled, strict=True) if np.isnan(row[0])]:
        notes.append(f"No expert with any weight answered {listed(unanswered)}, so the pool has no answer there.")
    return tuple(notes)


def _or_none(score: float) -> float | None:
    return None if math.isnan(score) else float(score)
