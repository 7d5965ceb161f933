"""What a report is made of. Each analysis gives `Section`s; all text in them is plain text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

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
    caption: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    log_x: bool = False


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence["Paragraph | Table | Chart | Section"]
