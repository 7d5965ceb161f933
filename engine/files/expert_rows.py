"""Experts' answers from a spreadsheet, wide or long."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .. import limits
from ..checks import Floats
from ..errors import InputError
from ..formatting import name_rows, percent
from .headings import mentions
from .mappings import ExpertsMapping
from .selection import Selection
from .stored_table import LeftOut
from .table import Table

_NUMBERED_LEVEL = re.compile(
    r"(?:p|q|pct|percentile|quantile)?[ _.]?(\d{0,2}[.,]?\d+)(?:st|nd|rd|th)?[ _]?(%)?[ _-]?"
    r"(?:ile|pct|percentile|percent|quantile|value)?"
)
_LOWER, _UPPER = "low lower lowest first 1st", "high higher highest upper second 2nd third 3rd"
_DIVISIONS = {"tertile tercile": 3, "quartile": 4}


@dataclass(frozen=True)
class ExpertAnswer:
    """One expert's `values` for one quantity, in order of their `probabilities`. They may be incoherent."""

    expert: str
    quantity: str
    probabilities: tuple[float, ...]
    values: tuple[float, ...]
    unit: str
    reason: str
    rows: tuple[int, ...]


@dataclass(frozen=True)
class ExpertRows:
    answers: tuple[ExpertAnswer, ...]
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]


def stated_probability(text: str) -> float | None:
    """The probability that "5%", "p95", "0.05", "median" or "upper tertile" names. A bare "low" names none."""
    for part in (re.sub(r"[(\[].*", "", text), *re.findall(r"[(\[](.*?)[)\]]", text)):
        if (part := part.strip().lower()) in ("1/3", "2/3"):
            return int(part[0]) / 3
        if part not in ("q1", "q2", "q3") and (found := _NUMBERED_LEVEL.fullmatch(part)):
            number = float(found[1].replace(",", "."))
            level = number if number < 1 and not found[2] else number / 100
            third = next((third for third in (1 / 3, 2 / 3) if abs(level - third) < 1e-3), None)
            return third or (round(level, 10) if 1e-9 < level < 1 - 1e-9 else None)
    if mentions(text, "median"):
        return 0.5
    for words, parts in _DIVISIONS.items():
        if mentions(text, words) and mentions(text, _LOWER) != mentions(text, _UPPER):
            return (1 if mentions(text, _LOWER) else parts - 1) / parts
    return None


def answers_from(table: Table, mapping: ExpertsMapping) -> ExpertRows:
    """One answer for each expert and quantity. Without their column, the expert or the quantity is empty text."""
    selection = Selection(table, mapping)
    selection.filter(mapping.filters)
    levels, values = _wide(selection, mapping) if mapping.levels else _long(selection, mapping)
    blanks = np.isnan(values).sum(axis=1)
    selection.leave_out(blanks == values.shape[1], "no answer")
    selection.note(blanks > 0, "Part of the answer is missing in")
    experts, quantities, units, reasons = map(
        selection.texts, (mapping.expert, mapping.quantity, mapping.unit, mapping.reason)
    )
    for column, names in ((mapping.expert, experts), (mapping.quantity, quantities)):
        if column is not None:
            selection.reject(names == "", column, "a name")
    selection.require_rows()
    limits.within_limit(len(set(experts[selection.kept])), limits.EXPERTS, "experts")
    groups: dict[tuple[str, str], list[int]] = {}
    for place in np.flatnonzero(selection.kept).tolist():
        groups.setdefault((experts[place], quantities[place]), []).append(place)
    common_unit = table.units.get(table.find(_value_columns(mapping)[0]), "")
    answers = []
    for (expert, quantity), places in groups.items():
        rows, given = tuple(table.rows[places].tolist()), ~np.isnan(values[places])
        probabilities, stated = zip(*sorted(np.c_[levels[places][given], values[places][given]].tolist()), strict=True)
        if repeats := [low for low, high in pairwise(probabilities) if low == high]:
            raise InputError(
                f"{expert or 'The expert'} gives the {percent(repeats[0])} value of {quantity or 'the quantity'} "
                f"twice, in {name_rows(rows)}. Keep one, or choose the columns that tell them apart."
            )
        named_units = [*dict.fromkeys(filter(None, units[places]))] or [common_unit]
        if len(named_units) > 1:
            raise InputError(f"The answer in {name_rows(rows)} mixes {named_units[0]!r} and {named_units[1]!r}.")
        reason = " ".join(dict.fromkeys(filter(None, reasons[places])))
        answers.append(ExpertAnswer(expert, quantity, probabilities, stated, named_units[0], reason, rows))
    return ExpertRows(tuple(answers), tuple(selection.left_out), tuple(selection.notes))


def _value_columns(mapping: ExpertsMapping) -> list[str]:
    return [level.column for level in mapping.levels] or [mapping.value or ""]


def _wide(selection: Selection, mapping: ExpertsMapping) -> tuple[Floats, Floats]:
    values = np.column_stack([selection.numbers(column) for column in _value_columns(mapping)])
    return np.broadcast_to([level.probability for level in mapping.levels], values.shape), values


def _long(selection: Selection, mapping: ExpertsMapping) -> tuple[Floats, Floats]:
    if mapping.level is None or mapping.value is None:
        raise InputError("Choose a column for each percentile, or one column of percentiles and one of values.")
    codes, labels = selection.table.labels(mapping.level)
    sign = "%" * (selection.table.units.get(selection.table.find(mapping.level)) == "%")
    levels = np.array([stated_probability(label + sign) for label in labels], dtype=float)[codes]
    selection.reject(np.isnan(levels), mapping.level, "a percentile such as 5%, median or upper tertile")
    return levels[:, None], selection.numbers(mapping.value)[:, None]
