"""The names by which messages refer to linked quantities."""

from collections import Counter
from collections.abc import Iterable, Sequence

from .. import limits
from ..errors import InputError
from ..formatting import listed

_MOST_NAMED = 12


def checked_names(names: Iterable[str] | None, size: int, noun: str = "quantity") -> tuple[str, ...]:
    """`size` distinct names: those given, or "quantity 1", "quantity 2" and so on."""
    limits.within_limit(size, limits.LINKED_QUANTITIES, "linked quantities")
    if names is None:
        return tuple(f"{noun} {number}" for number in range(1, size + 1))
    result = tuple(str(name) for name in names)
    if len(result) != size:
        raise InputError(f"There are {len(result)} names for {size} quantities. Give one name for each.")
    for name, uses in Counter(result).items():
        if uses > 1:
            raise InputError(f"The name “{name}” is used {uses} times. Give each quantity a name of its own.")
    return result


def quoted(names: Iterable[str]) -> str:
    """Names as a sentence lists them, with a long list cut short."""
    words = [f"“{name}”" for name in names]
    if len(words) > _MOST_NAMED + 1:
        words[_MOST_NAMED:] = [f"{len(words) - _MOST_NAMED:,} others"]
    return listed(words)


def position(name: str, names: Sequence[str]) -> int:
    if name not in names:
        raise InputError(f"There is no quantity named “{name}”. The quantities are {quoted(names)}.")
    return names.index(name)
