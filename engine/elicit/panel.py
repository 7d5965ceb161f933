"""Several experts' quantiles for several items, some of which have known answers."""

import reprlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from ..formatting import listed

MOST_ITEMS = 1_000
MOST_LEVELS = 25
_LARGEST = 1e300


@dataclass(frozen=True)
class Item:
    """A question. It is a seed if its true value, the `realisation`, is known.

    `log_scale` suits a positive quantity that is uncertain by factors, as a failure rate is.
    """

    name: str
    realisation: float | None = None
    log_scale: bool = False
    question: str = ""

    def __post_init__(self) -> None:
        if self.realisation is not None:
            check = checks.positive if self.log_scale else checks.finite
            name = f"the true value of {'the log-scale ' if self.log_scale else ''}item {self.name!r}"
            value = checks.between(check(self.realisation, name), name, -_LARGEST, _LARGEST)
            object.__setattr__(self, "realisation", value)


@dataclass(frozen=True, eq=False)
class Panel:
    """`answers[expert, item]` holds the quantiles at `levels`, or NaN throughout for a skipped item.

    `notes` are sentences on anything that had to be interpreted when the panel was read from files.
    """

    experts: tuple[str, ...]
    items: tuple[Item, ...]
    levels: tuple[float, ...]
    answers: Floats = field(repr=False)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        levels = checks.sequence(self.levels, "the quantile levels")
        answers = checks.array(self.answers, "the answers")
        read_only(answers)
        plain = {"experts": tuple(self.experts), "items": tuple(self.items), "levels": tuple(levels.tolist())}
        for name, value in (*plain.items(), ("answers", answers)):
            object.__setattr__(self, name, value)
        check_size(len(self.experts), len(self.items), levels.size)
        _check_names(self.experts, "expert")
        _check_names([item.name if isinstance(item, Item) else None for item in self.items], "item")
        if (np.diff([0, *levels, 1]) < 1e-9).any():
            raise InputError(f"The levels must rise between 0 and 1, as 0.05, 0.5, 0.95 do, but are {_shown(levels)}.")
        shape = len(self.experts), len(self.items), levels.size
        if answers.shape != shape:
            raise InputError(f"The answers must have the shape {shape}, experts × items × levels, not {answers.shape}.")
        self._check_answers()

    @classmethod
    def from_answers(
        cls,
        items: Sequence[Item],
        answers: Mapping[str, Mapping[str, Sequence[float] | None]],
        levels: Sequence[float] = (0.05, 0.5, 0.95),
    ) -> "Panel":
        """From `answers[expert's name][item's name]`, the quantiles at `levels`. Leave out what was skipped."""
        check_size(len(answers), len(items), len(levels))
        column = {item.name: index for index, item in enumerate(items)}
        table = np.full((len(answers), len(items), len(levels)), np.nan)
        for row, (expert, given) in enumerate(answers.items()):
            for name, quantiles in given.items():
                if name not in column:
                    raise InputError(f"Expert {expert!r} has an answer to {name!r}, which is not one of the items.")
                if quantiles is not None:
                    subject = f"the answer of {expert!r} to {name!r}"
                    table[row, column[name]] = checks.sequence(quantiles, subject, len(levels))
        return cls(tuple(answers), tuple(items), tuple(levels), table)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Panel)
            and (self.experts, self.items, self.levels) == (other.experts, other.items, other.levels)
            and np.array_equal(self.answers, other.answers, equal_nan=True)
        )

    def __hash__(self) -> int:
        return hash((self.experts, self.items, self.levels))

    @property
    def seeds(self) -> list[int]:
        """The positions of the items whose true values are known."""
        return [index for index, item in enumerate(self.items) if item.realisation is not None]

    def with_experts(self, positions: Sequence[int]) -> "Panel":
        return replace(self, experts=tuple(self.experts[i] for i in positions), answers=self.answers[list(positions)])

    def with_items(self, positions: Sequence[int]) -> "Panel":
        return replace(self, items=tuple(self.items[i] for i in positions), answers=self.answers[:, list(positions)])

    def _check_answers(self) -> None:
        def refuse(faulty: Any, remedy: str) -> None:
            for expert, item in np.argwhere(faulty.any(axis=2))[:1]:
                raise InputError(
                    f"Expert {self.experts[expert]!r} gives {_shown(self.answers[expert, item])} for item "
                    f"{self.items[item].name!r}. {remedy}"
                )

        missing = np.isnan(self.answers)
        logged = np.array([bool(item.log_scale) for item in self.items])[:, None]
        refuse(missing != missing[:, :, :1], "Give every quantile, or skip the item.")
        refuse(np.abs(self.answers) > _LARGEST, f"Each quantile must be finite, and within ±{_LARGEST:g}.")
        refuse(logged & (self.answers <= 0), "The item is on a log scale, so each quantile must be above 0.")
        # Quantiles that differ only in their last digits would leave a bin with no width.
        least_step = 1e-12 * np.abs(self.answers[:, :, 1:]) + 1 / _LARGEST
        refuse(np.diff(self.answers) < least_step, "Each quantile must be above the one before.")


def check_size(experts: int, items: int, levels: int) -> None:
    limits.within_limit(experts, limits.EXPERTS, "experts")
    limits.within_limit(items, MOST_ITEMS, "items")
    limits.within_limit(levels, MOST_LEVELS, "quantiles to an answer")
    if not experts or not items or levels < 2:
        raise InputError(
            "A panel needs an expert, an item and two quantiles to an answer, or more. "
            f"This one has {experts}, {items} and {levels}."
        )


def _check_names(names: Sequence[object], kind: str) -> None:
    for number, name in enumerate(names, 1):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"Each {kind} needs a name, but that of {kind} {number} is {reprlib.repr(name)}.")
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"There are {count} {kind}s named {name!r}. Give each its own name.")


def _shown(values: Floats) -> str:
    return listed(["nothing" if np.isnan(value) else f"{value:.15g}" for value in values])
