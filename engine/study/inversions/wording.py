"""Questions, answers and the state of a solution in words and rows, for both the page and the report."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from itertools import combinations

from ...errors import InputError
from ...formatting import listed, percent, significant
from ...inversion import pictures, replay
from ...inversion.points import Points
from ...inversion.replay import Outcome, Solved
from ...inversion.spec import Answer, InversionSpec, Observable, Parameter, QuantityBackground, Question
from ..model import Study
from ..rows import Row
from . import solving

_STATUS = {
    "accepted": "Met",
    "redundant": "Met already",
    "infeasible": "⚠ Cannot be met",
    "invalid": "⚠ Cannot be used",
    "withdrawn": "Withdrawn",
}
_NOTABLE_CORRELATION = 0.05
# As a share of a feasible range's width.
_NEAR_ZERO = 1e-3
_THRESHOLD = re.compile(r"(\w+) > (-?[\d.]+(?:e[-+]?\d+)?)")


def named(spec: InversionSpec) -> dict[str, Observable | Parameter]:
    """All that has a name: the observables, then the parameters."""
    members: tuple[Observable | Parameter, ...] = (*spec.observables, *spec.parameters)
    return {item.name: item for item in members}


def subject(spec: InversionSpec, formula: str) -> str:
    item = named(spec).get(formula)
    return f"{item.description} ({formula})" if item and item.description else formula


def unit_of(spec: InversionSpec, formula: str) -> str:
    item = named(spec).get(formula)
    return item.unit if item else ""


def heading(question: Question) -> str:
    if question.level is not None:
        return f"{percent(question.level)} quantile of {question.formula}"
    return f"{'Chance' if question.kind == 'probability' else 'Expected value'} of {question.formula}"


def asking(spec: InversionSpec, question: Question) -> str:
    about, unit = subject(spec, question.formula), unit_of(spec, question.formula)
    if question.kind == "probability":
        if (above := _THRESHOLD.fullmatch(question.formula)) and above[1] in named(spec):
            limit = f"{above[2]} {unit_of(spec, above[1])}".strip()
            return f"{subject(spec, above[1])}: what is the chance that it is above {limit}, in percent?"
        return f"{about}: what is the chance of that, in percent?"
    in_unit = f" ({unit})" if unit else ""
    if question.level is None:
        return f"{about}: what value do you expect, on average{in_unit}?"
    return f"{about}: which value has a {percent(question.level)} chance that the true one is no higher{in_unit}?"


def amount(spec: InversionSpec, question: Question, value: float, digits: int = 4) -> str:
    if question.kind == "probability":
        return percent(value, digits)
    return f"{significant(value, digits)} {unit_of(spec, question.formula)}".strip()


def room(spec: InversionSpec, question: Question, ends: tuple[float, float]) -> str:
    """The feasible range as a sentence."""
    low, high = (amount(spec, question, end) for end in ends)
    if low == high:
        return f"The model and the earlier answers leave no room: the answer can only be {low}."
    return f"Answers from {low} to {high} are still feasible."


def room_caveat(points: Points, ends: tuple[float, float]) -> str:
    """The points never quite reach a background's edge. Rounding to it would hide an edge that really is tiny."""
    if points.kind == "exact":
        return ""
    near_zero = any(0 < abs(end) < _NEAR_ZERO * (ends[1] - ends[0]) for end in ends)
    return (
        f"That is as far as the {significant(points.size)} trial points of the parameters reach. The true range can "
        f"be wider{', and an end so near 0 may really be 0' * near_zero}."
    )


def verdict(spec: InversionSpec, outcome: Outcome) -> str:
    """What became of an answer. It names the implied value, so it is for afterwards."""
    answer = outcome.answer
    if outcome.status == "withdrawn":
        return "This answer is withdrawn. It is kept, but has no effect."
    if outcome.status == "infeasible" and outcome.coherent_range and answer.kind == "probability":
        low, high = outcome.coherent_range
        if not low <= answer.value <= high:
            return (
                f"A chance of {amount(spec, answer, answer.value, 6)} cannot be met. {room(spec, answer, (low, high))}"
            )
    if outcome.status != "accepted":
        return outcome.message
    before = solving.derived(replay.implied, outcome.before, answer.question)
    return (
        f"Your answer of {amount(spec, answer, answer.value, 6)} is met. "
        f"Before it, the model implied {amount(spec, answer, before, 3)}."
    )


def summary(solved: Solved) -> str:
    standing = [outcome for outcome in solved.outcomes if outcome.status != "withdrawn"]
    flagged = [str(number) for number, outcome in enumerate(solved.outcomes, 1) if outcome.flagged]
    if not standing:
        return "No answer is in force, so the parameters still follow their backgrounds."
    if flagged:
        which = f"Answers {listed(flagged)} are" if len(flagged) > 1 else f"Answer {flagged[0]} is"
        met = len(standing) - len(flagged)
        return f"The model meets {met} of {len(standing)} answers. {which} flagged and left out."
    every = {1: "the one answer", 2: "both answers"}.get(len(standing), f"all {len(standing)} answers")
    return f"The model meets {every}."


def biggest_change(solved: Solved) -> str:
    """Which parameter the answers moved furthest, in standard deviations of its background."""
    varying = [one for one in solving.derived(pictures.marginals, solved.inversion) if one.background_summary.sd > 0]
    if not varying or not any(outcome.status == "accepted" for outcome in solved.outcomes):
        return ""
    most = max(varying, key=lambda one: abs(one.summary.mean - one.background_summary.mean) / one.background_summary.sd)
    name = most.cells.parameter
    before, after = (
        amount(solved.spec, Question(formula=name), one.mean, 3) for one in (most.background_summary, most.summary)
    )
    return (
        "" if before == after else f"The mean of “{subject(solved.spec, name)}” moved most, from {before} to {after}."
    )


def effort_spent(solved: Solved) -> str:
    found = solving.diagnostics(solved)
    return (
        f"Information added to the backgrounds: {significant(found.information)} nats. Effective sample size: "
        f"{significant(found.effective_size)} of {significant(found.point_count)} points."
    )


def parameter_rows(study: Study, spec: InversionSpec) -> list[Row]:
    def background(parameter: Parameter) -> str:
        try:
            words = str(solving.backgrounds(study, InversionSpec(parameters=(parameter,)))[parameter.name])
        except InputError as error:
            return f"⚠ {error}"
        if isinstance(parameter.background, QuantityBackground):
            return f"“{study.quantity(parameter.background.quantity_id).name}”: {words}"
        return words

    return _without_empty_columns(
        [
            {"Name": item.name, "Meaning": item.description, "Background": background(item), "Unit": item.unit}
            for item in spec.parameters
        ]
    )


def observable_rows(spec: InversionSpec) -> list[Row]:
    return _without_empty_columns(
        [
            {"Name": item.name, "Meaning": item.description, "Formula": item.formula, "Unit": item.unit}
            for item in spec.observables
        ]
    )


def in_utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def answer_rows(solved: Solved, clock: Callable[[datetime], str] = in_utc) -> list[Row]:
    """Stated against achieved, in the order in which the answers are applied."""
    agreements, rows = iter(solving.diagnostics(solved).agreements), []
    for number, outcome in enumerate(solved.outcomes, 1):
        answer = outcome.answer
        met = next(agreements) if outcome.status in ("accepted", "redundant") else None
        achieved = ""
        if met:
            as_chance = f"{percent(met.achieved, 6)} at or below it"
            achieved = amount(solved.spec, answer, met.achieved, 6) if answer.level is None else as_chance
        row: Row = {
            "Question": f"{number}. {heading(answer)}",
            "Stated": amount(solved.spec, answer, answer.value, 6),
            "Verdict": _STATUS[outcome.status],
            "Achieved": achieved,
            "Information added (nats)": met and outcome.information_added,
            "Multiplier": met and met.multiplier,
            "Reason": answer.reason,
            "When": answer.time and clock(answer.time),
        }
        rows.append(row)
    return _without_empty_columns(rows)


def version_rows(spec: InversionSpec, answer: Answer, clock: Callable[[datetime], str] = in_utc) -> list[Row]:
    """The earlier versions of an answer, latest first."""
    return [
        {
            "When": old.time and clock(old.time),
            "Answer": amount(spec, answer, old.value, 6) + ", withdrawn" * old.withdrawn,
            "Reason": old.reason,
        }
        for old in reversed(answer.earlier)
    ]


def marginal_rows(solved: Solved) -> list[Row]:
    return _without_empty_columns(
        [
            {
                "Parameter": one.cells.parameter,
                "Unit": unit_of(solved.spec, one.cells.parameter),
                "Mean": one.summary.mean,
                "Sd": one.summary.sd,
                "5%": one.summary.low,
                "Median": one.summary.median,
                "95%": one.summary.high,
                "Background mean": one.background_summary.mean,
                "Background sd": one.background_summary.sd,
                "Meaning": named(solved.spec)[one.cells.parameter].description,
            }
            for one in solving.derived(pictures.marginals, solved.inversion)
        ]
    )


def linked_pairs(solved: Solved) -> list[tuple[str, str, float]]:
    """Each pair of parameters that vary, with their correlation, strongest first."""
    found = solving.derived(pictures.correlations, solved.inversion)
    pairs = [
        (first, second, float(found.solved[row, column]))
        for (row, first), (column, second) in combinations(enumerate(found.parameters), 2)
    ]
    return sorted((pair for pair in pairs if abs(pair[2]) <= 1), key=lambda pair: -abs(pair[2]))


def strongest_link(solved: Solved) -> str:
    pairs = linked_pairs(solved)
    if not pairs or abs(pairs[0][2]) < _NOTABLE_CORRELATION:
        return "The answers leave the parameters all but uncorrelated, as they are in the backgrounds."
    first, second, correlation = pairs[0]
    return (
        f"The answers link “{first}” and “{second}” most: when one is high, the other tends to be "
        f"{'high' if correlation > 0 else 'low'}. Their correlation is {correlation:.2f}; in the backgrounds it is 0."
    )


def correlation_rows(solved: Solved) -> list[Row]:
    return [
        {"Pair": f"{first} and {second}", "Correlation": round(correlation, 3), "In the backgrounds": 0}
        for first, second, correlation in linked_pairs(solved)
    ]


def bound_rows(solved: Solved) -> list[Row]:
    return [
        {
            "Parameter": mass.parameter,
            "End": f"{'below' if mass.side == 'lower' else 'above'} {significant(mass.threshold)}",
            "Weight there (%)": 100 * mass.share,
            "In the background (%)": 100 * mass.background_share,
            "Piled up": mass.piled,
        }
        for mass in solving.diagnostics(solved).bounds
    ]


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    filled = {column for row in rows for column, value in row.items() if value not in ("", None)}
    return [{column: value for column, value in row.items() if column in filled} for row in rows]
