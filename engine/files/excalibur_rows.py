"""The lines of EXCALIBUR's two files, one at a time."""

import math
import re
import reprlib
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import InputError

MISSING_RANGE = (-1000.0, -990.0)
_SCALES = ("UNI", "LOG")
_LONGEST_LINE = 20_000
# With an exponent, a comma can only be a decimal mark. Fortran writes D for E.
_NUMBER = re.compile(r"[+-]?(?:(?:\d+(?:[.,]\d*)?|\.\d+)[ED][+-]?\d+|\d+(?:\.\d*)?|\.\d+)", re.ASCII | re.IGNORECASE)
_PADDED_NUMBER = re.compile(r"[+-]?\d[.,]\d+E[+-]\d{4}", re.ASCII)
_HEADER = re.compile(r"\bNQ\s*=\s*(\d{1,4})\s*QU\s*=(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    """A line that is not blank. `file` is ".dtt" or ".rls"."""

    file: str
    number: int
    text: str

    def fault(self, problem: str) -> InputError:
        return InputError(f"Line {self.number} of the {self.file} file {problem}")


@dataclass(frozen=True)
class Row:
    """An expert's quantiles or, with no expert, a true value. Labels are (number, name); a missing value is NaN."""

    line: Line
    expert: tuple[int, str] | None
    item: tuple[int, str]
    log_scale: bool
    values: tuple[float, ...]
    question: str


def lines(text: str, file: str) -> Iterator[Line]:
    for number, content in enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1):
        if content.strip():
            line = Line(file, number, content.rstrip())
            if len(line.text) > _LONGEST_LINE:
                raise line.fault(f"has {len(line.text):,} characters, and Tertile's limit is {_LONGEST_LINE:,}.")
            yield line


def header_levels(line: Line) -> tuple[float, ...]:
    """The quantile levels, as probabilities."""
    found = _HEADER.search(line.text)
    if found is None:
        raise line.fault(
            f"is {reprlib.repr(line.text)}, where a header such as 'NQ= 3 QU= 5 50 95' should be. "
            "Check that the .dtt and .rls files are not swapped."
        )
    words = found[2].split()
    if len(words) != int(found[1]):
        raise line.fault(f"has NQ={found[1]} but {len(words)} percentages after QU=. The two must agree.")
    # Rounding gives 0.333 for 33.3, where division alone is one binary digit out.
    return tuple(round(_number(word, line) / 100, 15) for word in words)


def answer_row(line: Line, quantile_count: int) -> Row:
    expert, item, scale, rest = _answer_columns(line.text) or _answer_words(line)
    words = rest.split(maxsplit=quantile_count)
    question = words.pop() if len(words) > quantile_count else ""
    if len(words) < quantile_count or _PADDED_NUMBER.match(question):
        found = "more" if question else len(words)
        raise line.fault(f"should have the header's {quantile_count} quantiles, but has {found}.")
    return Row(line, expert, item, scale.upper() == "LOG", tuple(_value(word, line) for word in words), _tidy(question))


def realisation_row(line: Line) -> Row:
    words = line.text.split()
    places = [at for at in range(3, len(words)) if words[at].upper() in _SCALES and _NUMBER.fullmatch(words[at - 1])]
    if not places or not _whole(words[0]):
        raise line.fault(
            f"is {reprlib.repr(_tidy(line.text))}, but should give an item's number, its name, its true value, "
            "and UNI or LOG."
        )
    # A name such as "Type 2 log" looks like a value and a scale, but ends by column 20.
    at = places[0]
    if len(places) > 1 and len(line.text[:20].split()) > at and line.text[20:21] == " ":
        at = next((place for place in places if place == len(line.text[:20].split()) + 1), at)
    item = int(words[0]), " ".join(words[1 : at - 1])
    return Row(line, None, item, words[at].upper() == "LOG", (_value(words[at - 1], line),), " ".join(words[at + 1 :]))


_Labels = tuple[tuple[int, str], tuple[int, str], str, str]


def _answer_columns(text: str) -> _Labels | None:
    expert_number, item_number, scale = text[:5].strip(), text[14:20].strip(), text[35:38]
    expert, item = _tidy(text[5:14]), _tidy(text[20:35])
    if _whole(expert_number) and _whole(item_number) and scale.upper() in _SCALES and item and "\t" not in text[:38]:
        return (int(expert_number), expert or f"Expert {expert_number}"), (int(item_number), item), scale, text[38:]
    return None


def _answer_words(line: Line) -> _Labels:
    """For a line whose columns an editor has shifted. Names may hold spaces, so go by the numbers and the scale."""
    words = line.text.split()
    scale = next(
        (at for at in range(4, len(words) - 1) if words[at].upper() in _SCALES and _NUMBER.fullmatch(words[at + 1])), 0
    )
    number = next((at for at in range(2, scale - 1) if _whole(words[at])), None)
    if number is None or not _whole(words[0]):
        raise line.fault(
            f"is {reprlib.repr(_tidy(line.text))}, but should give an expert's number and name, an item's number and "
            "name, UNI or LOG, and the quantiles."
        )
    expert, item = " ".join(words[1:number]), " ".join(words[number + 1 : scale])
    return (int(words[0]), expert), (int(words[number]), item), words[scale], " ".join(words[scale + 1 :])


def _value(word: str, line: Line) -> float:
    value = _number(word, line)
    return math.nan if MISSING_RANGE[0] <= value <= MISSING_RANGE[1] else value


def _number(word: str, line: Line) -> float:
    if not _NUMBER.fullmatch(word):
        raise line.fault(f"has {reprlib.repr(word)} where a number such as 1.5 or 1.50000E+0000 should be.")
    return float(word.upper().replace(",", ".").replace("D", "E"))


def _whole(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 10


def _tidy(text: str) -> str:
    return " ".join(text.split())
