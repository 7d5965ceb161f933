"""Numbers written as text, with either decimal mark and any usual grouping of thousands."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ..checks import Floats
from .grid import Cell

_SPACES = " \u00a0\u202f\u2009'’"


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:(?:[{group}]\d{{3}})+|(?:[{_SPACES}]\d{{3}})+)"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}" if group == "," else "(?!)"
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+−]?\d{{1,3}})?"
    return re.compile(rf"[-+−–]?(?:{plain}|(?:{thousands}|{lakhs})(?:[{mark}]\d+)?)")


_GROUP_OF = {".": ",", ",": "."}
_PATTERNS = {mark: _pattern(mark, group) for mark, group in _GROUP_OF.items()}
_TO_PLAIN = {
    mark: str.maketrans({**dict.fromkeys(_SPACES + group), mark: ".", "−": "-", "–": "-"})
    for mark, group in _GROUP_OF.items()
}
_UNIT = re.compile(r"([$€£¥]?) ?(.{1,40}?)\s?([%$€£]|h|hrs?|hours|mins?|minutes|days|km)?")


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _PATTERNS.values())


def parse_numbers(cells: Sequence[Cell], mark: str) -> Floats:
    """The value of each cell if `mark` is the decimal mark, or NaN where it then is no finite number."""
    matches, to_plain = _PATTERNS[mark].fullmatch, _TO_PLAIN[mark]
    values = np.array(
        [
            cell if not isinstance(cell, str) else float(cell.translate(to_plain)) if matches(cell) else math.nan
            for cell in cells
        ],
        dtype=float,
    )
    return np.where(np.isfinite(values), values, np.nan)


def without_unit(cells: Sequence[Cell]) -> tuple[Sequence[Cell], str]:
    """Cells such as "12 h" or "$5" as bare numbers, with the unit, provided that every one has the same."""
    bare, units = [], set()
    for cell in cells:
        found = _UNIT.fullmatch(cell) if isinstance(cell, str) else None
        if found is None or not (found[1] or found[3]) or not is_number(found[2]):
            return cells, ""
        bare.append(found[2])
        units.add(found[1] + (found[3] or ""))
    return (bare, units.pop()) if len(units) == 1 else (cells, "")
