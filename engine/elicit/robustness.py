"""How much the classical model's result rests on one expert or one seed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..jobs import Progress, unwatched
from .cooke import ClassicalModel, checked_settings, classical_model
from .panel import Panel


@dataclass(frozen=True)
class LeftOut:
    """The `model` worked out afresh without the expert or item `name`, or else the `problem` that prevents it."""

    name: str
    model: ClassicalModel | None
    problem: str | None = None


def leave_one_expert_out(
    panel: Panel, weights: str = "global", cutoff: float | str = 0.0, progress: Progress = unwatched
) -> tuple[LeftOut, ...]:
    """One result for each expert. The items' ranges, N and an optimised cut-off all follow the experts who remain."""
    checked_settings(panel, weights, cutoff)
    if len(panel.experts) == 1:
        return (LeftOut(panel.experts[0], None, "This is the only expert."),)
    return tuple(
        _attempt(panel.experts[index], panel.with_experts(_others(len(panel.experts), index)), weights, cutoff)
        for index in _reported(range(len(panel.experts)), progress)
    )


def leave_one_item_out(
    panel: Panel, weights: str = "global", cutoff: float | str = 0.0, progress: Progress = unwatched
) -> tuple[LeftOut, ...]:
    """One result for each seed. Leaving out any other item would change no score."""
    checked_settings(panel, weights, cutoff)
    if len(panel.seeds) == 1:
        return (LeftOut(panel.items[panel.seeds[0]].name, None, "This is the only seed."),)
    return tuple(
        _attempt(panel.items[index].name, panel.with_items(_others(len(panel.items), index)), weights, cutoff)
        for index in _reported(panel.seeds, progress)
    )


def _reported(positions: Sequence[int], progress: Progress) -> Iterator[int]:
    for done, position in enumerate(positions):
        progress(done / len(positions))
        yield position


def _others(size: int, left_out: int) -> list[int]:
    return [index for index in range(size) if index != left_out]


def _attempt(name: str, panel: Panel, weights: str, cutoff: float | str) -> LeftOut:
    try:
        return LeftOut(name, classical_model(panel, weights, cutoff))
    except InputError as error:
        return LeftOut(name, None, str(error))
