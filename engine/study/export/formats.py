"""The forms in which the priors leave Tertile."""

from collections.abc import Callable
from dataclasses import dataclass

from ... import checks
from ..model import Study
from .priors import priors_json
from .sharing import shareable


@dataclass(frozen=True)
class Format:
    """`language` names the syntax, for highlighting; `ending` is that of its file."""

    title: str
    language: str
    ending: str
    write: Callable[[Study], str]


FORMATS = {
    "json": Format("JSON", "json", "json", priors_json),
}


def export_text(study: Study, format: str, letters: bool = False) -> str:
    """The study's priors in one of `FORMATS`. With `letters`, the experts are not named."""
    return FORMATS[checks.one_of(format, "the format", FORMATS)].write(shareable(study, letters))
