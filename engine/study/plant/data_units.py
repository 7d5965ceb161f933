"""A file's own unit of exposure, in terms of the units that a study works in."""

import re

from ...files.headings import HOURS_IN, time_unit_in
from ...units import ExposureUnit, View

_OTHERS: dict[str, tuple[ExposureUnit, float]] = {
    "cycle": ("cycles", 1),
    "demand": ("cycles", 1),
    "km": ("km", 1),
    "kilometre": ("km", 1),
    "kilometer": ("km", 1),
    "mile": ("km", 1.609344),
}
_MULTIPLES = {"": 1.0, "thousand": 1e3, "million": 1e6, "billion": 1e9}
_STATED = re.compile(r"(?:(thousand|million|billion|10*)s? (?:of )?)?(?:(?:running|operating|service) )?(\w+)")


def working_unit(stated: str) -> tuple[ExposureUnit, float]:
    """The study's unit for a stated one, and how many of it make one: "kilohours" is ("hours", 1000).

    Whatever is not plainly time, cycles or distance is taken as it stands, in "units".
    """
    found = _STATED.fullmatch(" ".join(stated.casefold().split()))
    if found is None:
        return "units", 1.0
    multiple, word = _MULTIPLES.get(found[1] or "") or float(found[1]), found[2]
    time = time_unit_in([word]) if word.isalpha() else None
    if time in ("years", "months"):
        return "years", multiple * HOURS_IN[time] / HOURS_IN["years"]
    if time is not None:
        return "hours", multiple * HOURS_IN[time]
    if word.removesuffix("s") in _OTHERS:
        unit, size = _OTHERS[word.removesuffix("s")]
        return unit, multiple * size
    return "units", 1.0


def per(stated: str) -> str:
    """The unit of a rate: "per hour", "per 1000 hours", "per unit of exposure"."""
    stated = stated.strip()
    if not stated:
        return "per unit of exposure"
    return f"per {stated.removesuffix('s') if stated.isalpha() and len(stated) > 2 else stated}"


def readable_view(stated: str, typical_rate: float) -> View:
    """Rates over enough exposure to be read at a glance: 0.000147 per hour as 0.147 per thousand hours."""
    for word, multiple in _MULTIPLES.items():
        if typical_rate * multiple >= 0.02:
            return View(f"per {word} {stated or 'units of exposure'}", multiple) if word else View(per(stated))
    return View(per(stated))
