"""Pieces of source code that every language shares. Users' words reach code only through `comment` and `symbols`."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ....distributions import Beta, Distribution, Shifted
from ...beliefs import parameters
from ...quantity import Quantity

_COMMENT_WIDTH = 96
_LONGEST_STEM = 32
# Stan's interfaces look for these with plain searches, which do not know that they stand inside a comment.
_DIRECTIVES = re.compile(r"(?<=#)(?=include)|(?<=\*)(?=/)|(?<=/)(?=\*)")


def comment(paragraphs: Iterable[str], mark: str = "#") -> list[str]:
    lines = []
    for paragraph in paragraphs:
        words = " ".join("".join(sign if sign.isprintable() else " " for sign in paragraph).split())
        lines += [f"{mark} {line}" for line in textwrap.wrap(_DIRECTIVES.sub(" ", words), _COMMENT_WIDTH)]
    return lines


def symbols(quantities: Iterable[Quantity]) -> dict[str, str]:
    """A name in code for each quantity's id. Each ends in _rate or _value, as no keyword or helper's name does."""
    found: dict[str, str] = {}
    taken: set[str] = set()
    for quantity in quantities:
        ending = "_rate" if quantity.is_rate else "_value"
        letters = unicodedata.normalize("NFKD", quantity.name.casefold()).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall("[a-z0-9]+", letters)).removesuffix(ending)[:_LONGEST_STEM].rstrip("_")
        stem = stem if stem[:1].isalpha() else f"quantity_{stem}".rstrip("_")
        symbol, copy = stem + ending, 1
        while symbol in taken:
            copy += 1
            symbol = f"{stem}_{copy}{ending}"
        taken.add(symbol)
        found[quantity.id] = symbol
    return found


def number(value: float) -> str:
    """Twelve digits, and always a real number: Stan's integers are short, and divide without a remainder."""
    return repr(float(f"{value:.12g}"))


def scaled(factor: float, term: str) -> str:
    return term if number(factor) == "1.0" else f"{number(factor)} * {term}"


def plus(term: str, constant: float) -> str:
    return f"{term} {'-' if constant < 0 else '+'} {number(abs(constant))}" if constant else term


def indented(lines: Iterable[str], spaces: int) -> list[str]:
    return [" " * spaces + line if line else "" for line in lines]


def spaced(blocks: Iterable[Sequence[str]], gap: int = 1) -> list[str]:
    """The blocks that are not empty, with blank lines between them."""
    return [line for block in blocks if block for line in (*[""] * gap, *block)][gap:]


def rows_of(matrix: Sequence[Sequence[float]]) -> list[str]:
    return [", ".join(map(number, row)) for row in matrix]


def tabulated_range(pool: Distribution) -> tuple[str, str]:
    """The values between which a pool holds all but a negligible chance."""
    low = pool.support[0]
    return number(low if math.isfinite(low) else pool.quantile(1e-12)), number(pool.upper_quantile(1e-12))


@dataclass(frozen=True)
class Standard:
    """A named distribution as `shift` + `width` × a value from its family's textbook form."""

    family: str
    parameters: tuple[float, float]
    shift: float
    width: float

    @classmethod
    def of(cls, distribution: Distribution) -> "Standard":
        if isinstance(distribution, Beta):
            return cls("beta", (distribution.a, distribution.b), distribution.low, distribution.high - distribution.low)
        family, named = parameters(distribution)
        first, second, *_ = named.values()
        return cls(family, (first, second), distribution.shift if isinstance(distribution, Shifted) else 0.0, 1.0)

    @property
    def is_plain(self) -> bool:
        return (self.shift, self.width) == (0, 1)

    def fill(self, template: str, **more: str) -> str:
        """`template` with the two parameters for {0} and {1}."""
        return template.format(*map(number, self.parameters), **more)

    def textbook_value(self, term: str) -> str:
        moved = plus(term, -self.shift)
        bracketed = moved if moved == term else f"({moved})"
        return bracketed if self.width == 1 else f"{bracketed} / {number(self.width)}"
