"""What a report is made of. Each analysis gives `Section`s; all text in them is plain text."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from ...errors import InputError

Role = Literal["prior", "data", "posterior", "other"]


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["lead", "body", "warning"] = "body"


@dataclass(frozen=True)
class Table:
    """Rows of heading: value. Numbers are given as numbers, and rounded only when they are shown."""

    caption: str
    rows: Sequence[Mapping[str, object]]


@dataclass(frozen=True)
class Series:
    """A line, or separate points. The role gives it the colour and dash that it has on the pages."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    role: Role = "other"
    points: bool = False


@dataclass(frozen=True)
class Chart:
    """With `from_zero`, the upright axis starts at 0 even if the lines keep far above it."""

    caption: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    log_x: bool = False
    from_zero: bool = False


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence["Paragraph | Table | Chart | Section"]


Block = Paragraph | Table | Chart | Section


def section_of(title: str, blocks: Iterable[Block]) -> Section:
    """The blocks as far as they can be made. An `InputError` on the way ends the section with a warning."""
    made: list[Block] = []
    try:
        made.extend(blocks)
    except InputError as error:
        made.append(Paragraph(str(error), "warning"))
    return Section(title, made)
