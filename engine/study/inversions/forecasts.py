"""What a solved model predicts, and how far that rests on its backgrounds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...formatting import percent, significant
from ...inversion import alternatives, replay
from ...inversion.hazard import Hazards
from ...inversion.prediction import Curve, Prediction
from ...inversion.replay import Forecast, Solved
from ...inversion.spec import HazardSpec, InversionSpec, PredictionSpec, Target
from ...jobs import Progress
from ..rows import Row
from . import solving

OWN = "Your backgrounds"
_TABLE_LINES = 11
# A shift of this share of the prediction's own interval is plain to see in its chart.
_MATTERS = 0.1


@dataclass(frozen=True, eq=False)
class Rival:
    """The predictions under other backgrounds. `caution` says why there are none, or that other answers hold."""

    label: str
    changes: tuple[str, ...]
    caution: str
    forecasts: Mapping[Target, Forecast]


def targets(spec: InversionSpec) -> tuple[Target, ...]:
    """The stored predictions and hazards, then the observables, which need no storing."""
    observables = (PredictionSpec(label=item.name, formula=item.name, unit=item.unit) for item in spec.observables)
    return tuple(dict.fromkeys((*spec.targets, *observables)))


def forecast(solved: Solved, target: Target) -> Forecast:
    return solving.derived(replay.forecast, solved.inversion, target)


def rivals(solved: Solved, progress: Progress) -> tuple[Rival, ...]:
    """Solve under each other background in turn. Only the predictions are kept, since solutions are large."""
    proposed, wanted = alternatives.propose(solved.inversion.backgrounds), targets(solved.spec)

    def rival(done: int, alternative: alternatives.Alternative) -> Rival:
        other = alternatives.compare(solved, alternative, lambda share: progress((done + share / 2) / len(proposed)))
        found = {}
        if other.solved is not None:
            for index, target in enumerate(wanted):
                progress((done + (1 + index / len(wanted)) / 2) / len(proposed))
                found[target] = replay.forecast(other.solved.inversion, target)
        return Rival(alternative.label, alternative.changes, other.problem or other.note, found)

    return tuple(rival(done, alternative) for done, alternative in enumerate(proposed))


def overlaid(own: Forecast, others: Sequence[Rival]) -> dict[str, Prediction | Curve | Hazards]:
    """The results for one target, by the name of their backgrounds."""
    found = {OWN: own} | {one.label: one.forecasts[own.spec] for one in others if own.spec in one.forecasts}
    return {label: one.result for label, one in found.items() if one.result is not None}


def sentence(found: Forecast) -> str:
    target, result = found.spec, found.result
    if isinstance(target, HazardSpec) and isinstance(result, Hazards):
        return (
            f"{target.label}: a unit has a {percent(result.reliability[-1])} chance of lasting to an age of "
            f"{_with_unit(target.until, target.time_unit)}. If it does, its failure rate is then "
            f"{significant(result.predictive[-1])}{target.time_unit and f' (1/{target.time_unit})'}."
        )
    if isinstance(target, HazardSpec) or result is None or isinstance(result, Hazards):
        return found.problem
    if isinstance(result, Prediction):
        if _true_or_false(result):
            return f"{target.label}: the chance is {percent(result.mean)}."
        return (
            f"{target.label}: expect {_with_unit(result.mean, target.unit)}, with a "
            f"{percent(result.level)} chance that it lies from {significant(result.low)} to {significant(result.high)}."
        )
    assert target.over is not None
    first, last = (
        f"{_with_unit(result.mean[end], target.unit)} where {result.variable} is "
        f"{_with_unit(result.at[end], target.over.unit)}"
        for end in (0, -1)
    )
    return f"{target.label}: expect {first}, and {last}."


def sensitivity(results: Mapping[str, Prediction | Curve | Hazards]) -> str:
    """Whether the backgrounds matter: the largest shift of the mean or of an end, against the interval's width."""
    if len(results) < 2:
        return "No other background gives this prediction, so there is nothing to compare."
    bands = {label: one.band if isinstance(one, Hazards) else one for label, one in results.items()}
    figures = {label: np.array([one.low, one.mean, one.high]).reshape(3, -1) for label, one in bands.items()}
    own = figures.pop(OWN)
    width = own[2] - own[0]
    # Where the interval has no width, the mean's own size is the only scale there is.
    scale = np.where(width > 0, width, np.where(own[1] != 0, np.abs(own[1]), 1))
    shifts = {label: float((np.abs(other - own) / scale).max()) for label, other in figures.items()}
    label = max(shifts, key=shifts.__getitem__)
    moved = f"{label.lower()} ones move its mean or an end of its interval by {percent(shifts[label], 2)} of its width"
    if shifts[label] < _MATTERS:
        return f"The backgrounds matter little to this prediction: at most, {moved}."
    return f"The backgrounds matter to this prediction: {moved}. Choose them with care, or ask a question close to it."


def axis_titles(target: Target) -> tuple[str, str]:
    """Across and up, for a curve or a hazard."""

    def titled(name: str, unit: str) -> str:
        return f"{name} ({unit})" if unit else name

    if isinstance(target, HazardSpec):
        return titled("Age", target.time_unit), titled("Failure rate", target.time_unit and f"1/{target.time_unit}")
    across = titled(target.over.variable, target.over.unit) if target.over else ""
    return across, titled(target.label, target.unit)


def rows(target: Target, result: Prediction | Curve | Hazards) -> list[Row]:
    """One row for a single value, and about a dozen along a curve."""
    if isinstance(result, Prediction):
        low, high = _end_headings(result.level)
        return [{"Mean": result.mean, "Sd": result.sd, low: result.low, "Median": result.median, high: result.high}]
    curve = result.band if isinstance(result, Hazards) else result
    low, high = _end_headings(curve.level)
    columns = {"Mean": curve.mean, low: curve.low, "Median": curve.median, high: curve.high}
    if isinstance(result, Hazards):
        columns = {"Chance of lasting": result.reliability, "Predictive hazard": result.predictive} | columns
    columns = {f"At {axis_titles(target)[0]}": curve.at} | columns
    lines = range(curve.at.size - 1, -1, -(curve.at.size // (_TABLE_LINES - 1)))[::-1]
    return [{name: float(values[line]) for name, values in columns.items()} for line in lines]


def _true_or_false(result: Prediction) -> bool:
    # Of all that lies from 0 to 1, only what is always 0 or 1 has this variance.
    ends_fit = {result.low, result.high} <= {0, 1}
    return ends_fit and result.sd > 0 and math.isclose(result.sd**2, result.mean * (1 - result.mean))


def _end_headings(level: float) -> tuple[str, str]:
    return f"Low ({percent((1 - level) / 2)})", f"High ({percent((1 + level) / 2)})"


def _with_unit(value: float, unit: str) -> str:
    return f"{significant(value)} {unit}".strip()
