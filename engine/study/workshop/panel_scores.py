"""The classical model's scores in sentences and rows, for the page and the report."""

import math
from collections.abc import Sequence

from ...elicit.cooke import ClassicalModel, ExpertScore
from ...elicit.panel import Panel
from ...elicit.robustness import LeftOut
from ...formatting import listed, percent, significant
from ..rows import Row
from .panel_model import Scoring

DECISION_MAKER = "Weighted pool"
# The usual significance level: below it, chance is a poor excuse for where the true values fell.
POOR_CALIBRATION = 0.05
FEW_SEEDS = 8
MEANING = (
    "Calibration, from 0 to 1, is the chance that an expert whose probabilities are right would do this badly or worse "
    "by luck; below 0.05 is poor. Information is how narrow their ranges are beside the span of all the answers. "
    "Weight is calibration × information, as a share. The weighted pool, Cooke's decision maker, is scored like an "
    "expert."
)
WITHOUT_AN_EXPERT = (
    "Information is measured beside the span of the answers that remain. So it can fall a long way without the expert "
    "whose ranges are widest, even if that expert has little weight."
)


def lead(model: ClassicalModel, scoring: Scoring) -> str:
    best = max(model.experts, key=lambda expert: expert.weight)
    if len(model.experts) == 1:
        weights = f"{best.name} is the only expert, and so has all the weight."
    elif scoring.weights == "equal":
        weights = "Every expert has the same weight."
    else:
        counted = sum(expert.weight > 0 for expert in model.experts)
        weights = f"{best.name} earns the most weight, {percent(best.weight, 2)}."
        if counted < len(model.experts):
            weights += f" {counted} of the {len(model.experts)} experts {'counts' if counted == 1 else 'count'}."
    verdict = "poorly calibrated" if model.calibration < POOR_CALIBRATION else "acceptably calibrated"
    return (
        f"{weights} The weighted pool is {verdict}: its calibration is {significant(model.calibration, 4)} and its "
        f"information {significant(model.information, 4)}."
    )


def remarks(panel: Panel, model: ClassicalModel, scoring: Scoring) -> list[str]:
    found = [*panel.notes, *model.notes]
    if model.seed_count < FEW_SEEDS:
        found.append(
            f"With {model.seed_count} seed{'s' * (model.seed_count > 1)}, luck can pass for skill. Ten or so are usual."
        )
    if scoring.weights != "equal" and scoring.optimise:
        found.append(
            f"The best cut-off is {significant(model.cutoff, 4)}. It was chosen on these same seeds, which flatters "
            "the pool's scores."
        )
    if scoring.weights == "item":
        found.append("Item weights differ from question to question. Those shown use each expert's mean information.")
    return found


def score_rows(panel: Panel, model: ClassicalModel) -> list[Row]:
    inside = f"True values inside the {percent(panel.levels[-1] - panel.levels[0])} range"
    rows: list[Row] = [
        {
            "Expert": expert.name,
            "Weight (%)": 100 * expert.weight,
            "Calibration": expert.calibration,
            "Information": expert.information,
            inside: f"{sum(expert.hits[1:-1])} of {sum(expert.hits)}",
            "In plain words": _verdict(expert, panel, model),
        }
        for expert in model.experts
    ]
    return [*rows, {"Expert": DECISION_MAKER, "Calibration": model.calibration, "Information": model.information}]


def item_rows(panel: Panel, model: ClassicalModel, true_values: bool = False) -> list[Row]:
    """The weighted pool's quantiles for every item."""
    rows = []
    for item, quantiles in zip(panel.items, model.quantiles.tolist(), strict=True):
        row: Row = {"Item": item.name}
        for level, value in zip(panel.levels, quantiles, strict=True):
            row[f"{percent(level, 6)} below"] = None if math.isnan(value) else value
        if true_values:
            row["True value"] = item.realisation
        rows.append(row | {"Seed": item.realisation is not None, "Unit and meaning": item.question})
    return rows


def left_out_rows(model: ClassicalModel, results: Sequence[LeftOut]) -> list[Row]:
    rows: list[Row] = [_left_out_row("Nothing", model)]
    for one in results:
        rows.append(_left_out_row(one.name, one.model) if one.model else {"Left out": one.name, "Remark": one.problem})
    return rows


def left_out_lead(model: ClassicalModel, results: Sequence[LeftOut]) -> str:
    worked = {one.name: one.model for one in results if one.model}
    needed = [f"“{one.name}”" for one in results if one.model is None]
    without = f"There is no result without {listed(needed, 'or')}." if needed else ""
    if not worked:
        return without
    name = max(worked, key=lambda one: abs(worked[one].combined_score - model.combined_score))
    lowest = min(one.calibration for one in worked.values())
    holds = (
        "The pool stays acceptably calibrated" if lowest >= POOR_CALIBRATION else "The pool can be poorly calibrated"
    )
    return (
        f"Leaving out “{name}” matters most: the pool's calibration × information goes from "
        f"{significant(model.combined_score)} to {significant(worked[name].combined_score)}. "
        f"{holds}, with {significant(lowest)} at the lowest. {without}"
    ).strip()


def _left_out_row(name: str, model: ClassicalModel) -> Row:
    best = max(model.experts, key=lambda expert: expert.weight)
    level = math.isclose(best.weight * len(model.experts), 1) and len(model.experts) > 1
    return {
        "Left out": name,
        "Calibration": model.calibration,
        "Information": model.information,
        "Calibration × information": model.combined_score,
        "Most weight": "all alike" if level else f"{best.name}, {percent(best.weight, 2)}",
    }


def _verdict(expert: ExpertScore, panel: Panel, model: ClassicalModel) -> str:
    if expert.calibration is None:
        return "Answered no seed."
    answered = sum(expert.hits)
    outside, expected = (expert.hits[0] + expert.hits[-1]) / answered, 1 - panel.levels[-1] + panel.levels[0]
    if expert.calibration >= POOR_CALIBRATION:
        words = ["The true values fell about where they should."]
    elif outside > 2 * expected or outside == 1:
        words = ["Overconfident: too many true values fell outside the ranges."]
    else:
        words = ["The true values bunched in part of the ranges, more than luck explains."]
    others = [one.information for one in model.experts if one is not expert and one.information is not None]
    if others and expert.information is not None and not min(others) <= expert.information <= max(others):
        words.append(f"Gave the {'narrowest' if expert.information > max(others) else 'widest'} ranges.")
    if expert.weight == 0 and expert.calibration < model.cutoff:
        words.append("Below the cut-off.")
    return " ".join(words)
