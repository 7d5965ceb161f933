"""Dates and times written as text.

Cells that differ only in their digits share a shape, such as 00/00/0000. Each shape is matched once and its digits
are read for all its cells together, which is what makes a million time stamps quick.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..checks import Floats
from .grid import Indices, Mask

Dates = NDArray[np.datetime64]
NO_DATE = np.datetime64("NaT", "us")

# English, German, French, Spanish, Italian, Dutch and Portuguese. Any unmistakable beginning of a name will do.
_MONTHS = (
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février fevrier febrero febbraio februari fevereiro",
    "march märz mrz mär mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
_WORD = r"[^\W\d_]"
_CLOCK = r"(?P<hour>00?)[:h](?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0{1,6})0*)?)?"
_HALF = r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
_ZONE = r"\s*(?P<zone>z|utc|gmt)?\s*(?:(?P<sign>[-+])(?P<zone_hour>00)(?::?(?P<zone_minute>00))?)?"
_NAME, _DAY, _YEAR = rf"(?P<name>{_WORD}{{3,10}})\.?", r"(?P<day>00?)(?:st|nd|rd|th|er|\.)?", "(?P<year>0000|00)"
_GAP = r"(?:[-/ ]|,\s*| de | of )?"
_DAYS = (
    r"(?P<year>0000)(?:[-/年]|\. ?)(?P<month>00?)(?:[-/月]|\. ?)(?P<day>00?)[日.]?",
    rf"(?P<first>00?)[-/](?P<middle>00?)[-/]{_YEAR}",
    rf"(?!0\.0+\.00$|00\.0\.00$)(?P<first>00?)(?P<dots>\.) ?(?P<middle>00?)\. ?{_YEAR}",
    rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
    rf"{_NAME}[-/ ]?{_DAY}(?:[-/ ]|,\s*){_YEAR}",
    rf"(?P<year>0000)[-/ ]{_NAME}[-/ ]{_DAY}",
)
_DATE_PATTERNS = (
    *(rf"(?:{_WORD}{{2,10}}\.?,? )??{day}(?:(?:t|:|,?\s+(?:at |- )?){_CLOCK}{_HALF})?{_ZONE}" for day in _DAYS),
    rf"{_WORD}{{3}} {_NAME} +{_DAY} {_CLOCK} (?P<year>0000)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)t(?P<hour>00)(?P<minute>00)(?P<second>00)?z?",
)
_TIME_PATTERNS = (rf"{_CLOCK.replace('00?', '0{1,6}').replace('[:h]', ':')}{_HALF}", r"(?P<hour>00?)\s*(?P<half>[ap])m")
_COMPILED = {"date": [*map(re.compile, _DATE_PATTERNS)], "time": [*map(re.compile, _TIME_PATTERNS)]}
_TO_SHAPE = str.maketrans("123456789\u00a0\u202f", "000000000  ")
_LONGEST = 60
_FIELDS = ("year", "month", "day", "first", "middle")
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")
_MICROSECONDS_PER_DAY = 86_400e6


@dataclass(frozen=True, eq=False)
class DateCells:
    """The fields of cells that look like dates. `first` and `middle` are a day and a month, in an order to be settled.

    `seconds` is the time of day, and `offsets` the zone in seconds east of Greenwich.
    """

    fields: dict[str, NDArray[np.int64]]
    seconds: Floats
    offsets: Floats
    unordered: Mask
    dotted: Mask
    short_year: Mask

    @classmethod
    def of(cls, texts: Sequence[str]) -> "DateCells":
        size = len(texts)
        fields = {name: np.zeros(size, dtype=np.int64) for name in _FIELDS}
        found = cls(fields, np.full(size, np.nan), np.zeros(size), *np.zeros((3, size), dtype=bool))
        for places, match, numbers in _by_shape(texts, "date"):
            words = match.groupdict()
            for name in fields.keys() & numbers.keys():
                fields[name][places] = numbers[name]
            if words.get("name"):
                fields["month"][places] = _month(words["name"])
            found.seconds[places] = np.where(numbers.get("hour", 0) <= 24, _seconds(match, numbers), np.nan)
            offset = 3600 * numbers.get("zone_hour", 0) + 60 * numbers.get("zone_minute", 0)
            found.offsets[places] = -offset if words.get("sign") == "-" else offset
            found.unordered[places] = "first" in numbers
            found.dotted[places] = "dots" in words
            found.short_year[places] = len(words["year"]) == 2
        return found

    @property
    def shaped(self) -> Mask:
        return ~np.isnan(self.seconds)

    @property
    def mixed_zones(self) -> bool:
        return np.unique(self.offsets[self.shaped]).size > 1

    def dates(self, order: str) -> Dates:
        """The dates if 03/04/05 is in this order, with NaT for those that then do not exist."""
        year, month, day, first, middle = (self.fields[name] for name in _FIELDS)
        month = np.where(self.unordered, first if order == "month-first" else middle, month)
        day = np.where(self.unordered, middle if order == "month-first" else first, day)
        if order == "year-first":
            swap = self.unordered & self.short_year
            year, day = np.where(swap, day, year), np.where(swap, year, np.where(self.unordered, 0, day))
        year = np.where(self.short_year, year + np.where(year < 69, 2000, 1900), year)
        seconds = np.nan_to_num(self.seconds) - (self.offsets if self.mixed_zones else 0)
        moments = _calendar(year, month, day) + np.rint(seconds * 1e6).astype("timedelta64[us]")
        return np.where(self.shaped, moments, NO_DATE)


def is_date_or_time(text: str) -> bool:
    return len(text) <= _LONGEST and any(_match(text.translate(_TO_SHAPE), kind) for kind in _COMPILED)


def parse_times(texts: Sequence[str]) -> Floats:
    """Times of day or durations, such as 5:30 PM or 36:15, in seconds. NaN for any other text."""
    seconds = np.full(len(texts), np.nan)
    for places, match, numbers in _by_shape(texts, "time"):
        seconds[places] = _seconds(match, numbers)
    return seconds


def dates_from_numbers(numbers: Floats) -> Dates:
    """Numbers such as 20240131, or a spreadsheet's count of days (from 1954 to 2118), as dates. NaT for others."""
    counted = (numbers >= 20_000) & (numbers < 80_000)
    milliseconds = np.rint(np.where(counted, numbers, 0) * _MICROSECONDS_PER_DAY / 1000)
    spelt = np.where((numbers > 19e6) & (numbers < 22e6) & (np.floor(numbers) == numbers), numbers, 0).astype(np.int64)
    days = _calendar(spelt // 10_000, spelt // 100 % 100, spelt % 100)
    return np.where(counted, _SPREADSHEET_EPOCH + milliseconds.astype("timedelta64[ms]"), days)


def _calendar(year: NDArray[Any], month: NDArray[Any], day: NDArray[Any]) -> Dates:
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    exists = (year >= 1000) & (year < 9999) & (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    return np.where(exists, days.astype("datetime64[us]"), NO_DATE)


def _by_shape(texts: Sequence[str], kind: str) -> Iterator[tuple[Indices, re.Match[str], dict[str, Any]]]:
    """For each shape that matches: where its cells are, the match, and each run of digits as an array."""
    cells = np.array(texts, dtype=object)
    all_shapes = "\0".join(texts).translate(_TO_SHAPE).split("\0")
    if len(all_shapes) != len(texts):
        all_shapes = [text.translate(_TO_SHAPE) for text in texts]
    codes, shapes = pd.factorize(np.array(all_shapes, dtype=object))
    order = np.argsort(codes, kind="stable")
    bounds = np.searchsorted(codes[order], np.arange(len(shapes) + 1))
    for code, shape in enumerate(shapes):
        if match := len(shape) <= _LONGEST and _match(shape, kind):
            places = order[bounds[code] : bounds[code + 1]]
            letters = np.frombuffer("".join(cells[places]).encode("ascii", "replace"), np.uint8).reshape(-1, len(shape))
            numbers = {
                name: (letters[:, slice(*match.span(name))] - ord("0")) @ 10 ** np.arange(len(digits))[::-1]
                for name, digits in match.groupdict().items()
                if digits and digits[0] == "0"
            }
            yield places, match, numbers


@lru_cache(maxsize=4096)
def _match(shape: str, kind: str) -> re.Match[str] | None:
    lowered = shape.lower()
    if "0" in shape and len(lowered) == len(shape):
        for pattern in _COMPILED[kind]:
            if (match := pattern.fullmatch(lowered)) and ("name" not in pattern.groupindex or _month(match["name"])):
                return match
    return None


def _month(name: str) -> int:
    found = [month for month, names in enumerate(_MONTHS, 1) if f" {name}" in f" {names}"]
    return found[0] if len(found) == 1 else 0


def _seconds(match: re.Match[str], numbers: dict[str, Any]) -> Floats:
    hour, minute, second = (numbers.get(name, 0) for name in ("hour", "minute", "second"))
    valid = (minute < 60) & (second <= 60)
    if half := match.groupdict().get("half"):
        valid = valid & (hour <= (12 if half == "a" else 23))
        hour = hour % 12 + (12 if half == "p" else 0)
    fraction = numbers["fraction"] / 10 ** len(match["fraction"]) if "fraction" in numbers else 0
    return np.where(valid, 3600.0 * hour + 60 * minute + second + fraction, np.nan)
