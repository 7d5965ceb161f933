"""The formula language: text to a flat list of steps. A formula is data, and never reaches Python's compiler."""

import difflib
import math
import re
import reprlib
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

from .. import limits
from ..errors import InputError
from ..formatting import listed

# Each function with the fewest and the most arguments it takes.
FUNCTIONS: dict[str, tuple[int, float]] = {
    **dict.fromkeys(("exp", "log", "log10", "sqrt", "abs", "sin", "cos", "tan", "asin", "acos", "atan"), (1, 1)),
    **dict.fromkeys(("min", "max"), (2, math.inf)),
    "where": (3, 3),
}
CONSTANTS = {"pi": math.pi, "e": math.e}
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
DEEPEST = 100

_WORDS = ("and", "or", "not")
_NOT, _COMPARE, _SIGN, _POWER = 3, 4, 7, 8
_BINDING = {"or": 1, "and": 2, **dict.fromkeys(COMPARISONS, _COMPARE), "+": 5, "-": 5, "*": 6, "/": 6, "**": _POWER}
# Formulas are pasted from papers, so their typography is read too.
_SPELLINGS = {"^": "**", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!="}
_OTHER_NAMES = {"ln": "log", "if": "where", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "π": "pi"}
_HINTS = {"=": " To compare, write '=='.", "&": " Write 'and'.", "|": " Write 'or', or abs(...) for a size."}
_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)|(?P<name>{_NAME})"
    r"|(?P<sign>\*\*|[<>=!]=|[-+*/^<>(),−×·≤≥≠])|(?P<other>\S)"
)


class FormulaError(InputError):
    """A formula that cannot be read. `position` counts characters from 0; `suggestion` is the nearest known name."""

    def __init__(self, message: str, formula: str = "", position: int = 0, suggestion: str | None = None) -> None:
        super().__init__(message)
        self.formula, self.position, self.suggestion = formula, position, suggestion

    @property
    def pointer(self) -> str:
        """The formula with a caret under the fault, for a fixed-width font."""
        return re.sub(r"\s", " ", self.formula) + "\n" + " " * self.position + "^"


class Step(NamedTuple):
    """Take `arity` values off the stack and put one back."""

    operation: str
    arity: int = 0
    detail: Any = None  # a number, a name, or the signs of a chain of comparisons


@dataclass(frozen=True)
class Formula:
    text: str
    steps: tuple[Step, ...]

    @property
    def names(self) -> frozenset[str]:
        return frozenset(step.detail for step in self.steps if step.operation == "name")


def parse(text: Any, known: Collection[str]) -> Formula:
    """Read a formula that may use the names in `known`."""
    if not isinstance(text, str):
        raise InputError(f"A formula must be text, such as 'a * 2**b', but is {reprlib.repr(text)}.")
    limits.within_limit(len(text), limits.FORMULA_CHARACTERS, "characters in the formula")
    if not text.strip():
        raise FormulaError("The formula is empty. Write one such as 'a * 2**b'.", text)
    return _Parser(text, known).formula()


def check_name(name: Any, taken: Collection[str] = ()) -> str:
    """A name for a parameter, an observable or a free variable. It may hide the constants pi and e."""
    if not isinstance(name, str) or not re.fullmatch(_NAME, name):
        raise InputError(
            f"{reprlib.repr(name)} cannot be a name. Start with a letter, and use only letters, digits and underscores."
        )
    if name in FUNCTIONS or name in _WORDS:
        raise InputError(f"{name!r} is a word of the formula language. Choose another name.")
    if name in taken:
        raise InputError(f"The name {name!r} is already in use. Choose another.")
    return name


def renamed(text: str, old: str, new: str) -> str:
    """The formula with one name changed, and all else as it was typed."""
    return _TOKEN.sub(lambda token: new if token["name"] == old else token[0], text)


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


class _Parser:
    """Precedence climbing, which writes each step as soon as its operands are written."""

    def __init__(self, text: str, known: Collection[str]) -> None:
        self.text, self.known = text, known
        self.steps: list[Step] = []
        found = [_Token(str(m.lastgroup), _SPELLINGS.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)]
        self.waiting = [_Token("end", "", len(text)), *reversed(found)]

    def formula(self) -> Formula:
        self.expression(0, 0)
        if self.next.kind != "end":
            raise self.unexpected(self.next, "an operator such as '*'")
        return Formula(self.text, tuple(self.steps))

    @property
    def next(self) -> _Token:
        return self.waiting[-1]

    def expression(self, floor: int, depth: int) -> None:
        """Read for as long as the operators bind more tightly than `floor`."""
        if depth > DEEPEST:
            raise self.error(self.next, f"it is nested more than {DEEPEST} deep. Name a part of it as an observable.")
        self.operand(floor, depth + 1)
        while (binding := _BINDING.get(self.next.text, 0)) > floor:
            if binding == _COMPARE:
                signs = []
                while self.next.text in COMPARISONS:
                    signs.append(self.waiting.pop().text)
                    self.expression(_COMPARE, depth + 1)
                self.steps.append(Step("compare", len(signs) + 1, tuple(signs)))
            else:
                operation = self.waiting.pop().text
                self.expression(_SIGN if binding == _POWER else binding, depth + 1)
                self.steps.append(Step(operation, 2))

    def operand(self, floor: int, depth: int) -> None:
        token = self.waiting.pop()
        if token.kind == "number":
            self.number(token)
        elif token.text in ("+", "-"):
            self.expression(_SIGN, depth)
            if token.text == "-":
                self.steps.append(Step("negative", 1))
        elif token.text == "not" and floor <= _NOT:
            self.expression(_NOT, depth)
            self.steps.append(Step("not", 1))
        elif token.text == "(":
            self.expression(0, depth)
            self.close(token)
        elif token.kind != "name" or token.text in _WORDS:
            raise self.unexpected(token, "a number, a name or '('")
        elif self.next.text == "(":
            self.call(token, depth)
        elif token.text in self.known:
            self.steps.append(Step("name", 0, token.text))
        elif token.text in CONSTANTS:
            self.steps.append(Step("number", 0, CONSTANTS[token.text]))
        elif token.text in FUNCTIONS:
            raise self.error(token, f"{token.text!r} is a function, so write {token.text}(...).")
        else:
            raise self.unknown(token, "name", [*self.known, *CONSTANTS])

    def number(self, token: _Token) -> None:
        value = float(token.text.replace("−", "-"))
        if math.isinf(value):
            raise self.error(token, f"{reprlib.repr(token.text)} is too large. Numbers end near 1e308.")
        self.steps.append(Step("number", 0, value))

    def call(self, token: _Token, depth: int) -> None:
        if token.text in self.known:
            raise self.error(token, f"{token.text!r} is not a function. To multiply, write {token.text} * (...).")
        if token.text not in FUNCTIONS:
            raise self.unknown(token, "function", list(FUNCTIONS))
        opening = self.waiting.pop()
        self.expression(0, depth)
        count = 1
        while self.next.text == ",":
            self.waiting.pop()
            self.expression(0, depth)
            count += 1
        self.close(opening)
        fewest, most = FUNCTIONS[token.text]
        if not fewest <= count <= most:
            wanted = "1 argument" if most == 1 else f"{fewest}{' or more' if most > fewest else ''} arguments"
            raise self.error(token, f"{token.text} takes {wanted}, but has {count}.")
        self.steps.append(Step(token.text, count))

    def close(self, opening: _Token) -> None:
        if self.next.kind == "end":
            raise self.error(opening, "this '(' is never closed.")
        if self.next.text != ")":
            raise self.unexpected(self.next, "an operator or ')'")
        self.waiting.pop()

    def unexpected(self, token: _Token, wanted: str) -> FormulaError:
        found = "the formula ends" if token.kind == "end" else f"found {reprlib.repr(token.text)}"
        hint = " Decimals take a point, as in 0.5." if token.text == "," else _HINTS.get(token.text, "")
        return self.error(token, f"expected {wanted}, but {found}.{hint}")

    def unknown(self, token: _Token, what: str, choices: list[str]) -> FormulaError:
        by_folded = {choice.casefold(): choice for choice in choices}
        folded = token.text.casefold()
        close = difflib.get_close_matches(_OTHER_NAMES.get(folded, folded), by_folded, n=1, cutoff=0.5)
        nearest = by_folded[close[0]] if close else None
        advice = f"Did you mean {nearest!r}?" if nearest else f"Known {what}s include {listed(choices[:15])}."
        return self.error(token, f"there is no {what} {reprlib.repr(token.text)}. {advice}", nearest)

    def error(self, token: _Token, problem: str, suggestion: str | None = None) -> FormulaError:
        start, stop = max(token.position - 40, 0), token.position + 40
        shown = "…" * (start > 0) + self.text[start:stop] + "…" * (stop < len(self.text))
        message = f"In {shown!r}, at character {token.position + 1}: {problem}"
        return FormulaError(message, self.text, token.position, suggestion)
