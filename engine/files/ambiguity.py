"""Files that can be read in two ways."""

from collections import Counter
from collections.abc import Mapping

from ..errors import InputError
from ..formatting import listed

# One stray cell among this many is a slip of the hand, not a second convention.
_CLEAR_MAJORITY = 10


class AmbiguityError(InputError):
    """A `question` that only the user can settle, by reading again with `argument` set to a key of `choices`.

    The values of `choices` say what each would mean, in words for a page.
    """

    def __init__(self, question: str, argument: str, choices: Mapping[str, str]) -> None:
        options = listed([f"{argument}={choice!r} ({meaning})" for choice, meaning in choices.items()], "or")
        super().__init__(f"{question} Give {options}.")
        self.question = question
        self.argument = argument
        self.choices = dict(choices)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.question, self.argument, self.choices)


def clear_winner(votes: Counter[str]) -> str | None:
    """The convention that nearly all the telling cells follow, if there is one."""
    ranked = (+votes).most_common(2)
    if ranked and (len(ranked) == 1 or ranked[0][1] >= _CLEAR_MAJORITY * ranked[1][1]):
        return ranked[0][0]
    return None
