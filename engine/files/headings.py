"""What a heading says about its column."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise

from ..units import HOURS_PER_YEAR

HOURS_IN = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1.0,
    "days": 24.0,
    "weeks": 168.0,
    "months": HOURS_PER_YEAR / 12,
    "kilohours": 1000.0,
    "years": HOURS_PER_YEAR,
}
_TIME_UNITS = {
    spelling: unit
    for unit, spellings in {
        "seconds": "seconds second sec secs",
        "minutes": "minutes minute min mins minuten",
        "hours": "hours hour h hr hrs stunden heures horas",
        "days": "days day tage jours",
        "weeks": "weeks week",
        "months": "months month",
        "kilohours": "kilohours khours khrs kh",
        "years": "years year yr yrs",
    }.items()
    for spelling in spellings.split()
}
EQUIPMENT = (
    "unit asset machine equipment node nodenum tag serial system pump engine vehicle device component item "
    "anlage maschine equipement equipo"
)
_IDENTIFIERS = frozenset({"id", "tag", "serial", "code", "ip", "version", "ref"})


def heading_key(heading: str) -> str:
    """What two spellings of one heading have in common: "Down_Time" and "down time"."""
    return "".join(heading_words(heading)) or heading


def heading_words(heading: str) -> list[str]:
    """The words of a heading: "BscStartDate" as bsc, start, date, and "SID74" as sid, 74."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", heading) if not unicodedata.combining(letter))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def mentions(heading: str, vocabulary: str) -> bool:
    """Whether the heading has one of the space-separated words, in the singular or plural, or run together."""
    words = heading_words(heading)
    forms = {*words, *map("".join, pairwise(words))}
    return any(word in forms or f"{word}s" in forms for word in vocabulary.split())


def names_an_identifier(heading: str) -> bool:
    *rest, last = heading_words(heading) or [""]
    if last in ("no", "nr", "num", "number") and len(rest) == 1:
        rest, last = [], rest[0]
    return (last in _IDENTIFIERS and "per" not in rest) or (not rest and last in EQUIPMENT.split())


def names_a_date(heading: str) -> bool:
    return mentions(heading, "date datum fecha timestamp datetime") and not mentions(heading, "todate since")


def time_unit_in(texts: Iterable[str]) -> str | None:
    """The first unit of time that the texts name, as a key of `HOURS_IN`. A rate's "per week" does not count."""
    for text in texts:
        words = heading_words(text)
        if words in (["s"], ["d"]):
            return "seconds" if words == ["s"] else "days"
        for before, word in zip(["", *words], words, strict=False):
            if word in _TIME_UNITS and before != "per":
                return _TIME_UNITS[word]
    return None
