"""How much the backgrounds matter: the same answers, solved under others of the same ranges."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from ..errors import InputError
from ..jobs import Progress, unwatched
from .backgrounds import Background, Bell, Finite, Flat
from .replay import Solved, solve_under

# A log-uniform cannot start at 0, so there it starts at this share of the upper bound.
_NEAR_ZERO = 1e-3


@dataclass(frozen=True, eq=False)
class Alternative:
    """Other backgrounds. `changes` says in words what each changed parameter now has."""

    label: str
    backgrounds: Mapping[str, Background]
    changes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Comparison:
    """The answers solved under an alternative, or else the `problem` that prevents it.

    `note` is not empty when other answers are in force than in the original, so that the two are not like for like.
    """

    alternative: Alternative
    solved: Solved | None
    problem: str = ""
    note: str = ""


def propose(backgrounds: Mapping[str, Background]) -> tuple[Alternative, ...]:
    """Uniform, log-uniform and normal backgrounds over each parameter's range, where they change anything."""
    shapes: dict[str, Callable[[float, float], Background | None]] = {
        "Uniform": lambda low, high: Flat("uniform", low, high),
        "Log-uniform": _log_uniform,
        "Normal": lambda low, high: Bell(low / 2 + high / 2, (high - low) / 6, low, high),
    }
    found = []
    for label, shape in shapes.items():
        others = {name: shape(*item.span) for name, item in backgrounds.items() if not isinstance(item, Finite)}
        changed = {name: item for name, item in others.items() if item is not None and item != backgrounds[name]}
        if changed:
            words = tuple(f"{name}: {item}" for name, item in changed.items())
            found.append(Alternative(label, {**backgrounds, **changed}, words))
    return tuple(found)


def compare_backgrounds(solved: Solved) -> Iterator[Comparison]:
    """Solve under each proposed alternative in turn, so that a page can show progress."""
    return (compare(solved, alternative) for alternative in propose(solved.inversion.backgrounds))


def compare(solved: Solved, alternative: Alternative, progress: Progress = unwatched) -> Comparison:
    try:
        other = solve_under(solved.spec, alternative.backgrounds, progress=progress)
    except InputError as error:
        return Comparison(alternative, None, problem=str(error))
    pairs = enumerate(zip(solved.outcomes, other.outcomes, strict=True), 1)
    notes = [
        f"Answer {number} is left out here. {new.message}" if new.flagged else f"Answer {number} can be met here."
        for number, (old, new) in pairs
        if old.flagged != new.flagged
    ]
    return Comparison(alternative, other, note=" ".join(notes))


def _log_uniform(low: float, high: float) -> Background | None:
    return Flat("log-uniform", low or _NEAR_ZERO * high, high) if low >= 0 else None
