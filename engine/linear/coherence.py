"""Judgements that cannot all hold: which ones clash, the least change that mends them, and the room left for more."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..distributions import Moments
from ..errors import IncoherentError
from ..formatting import listed, significant
from .assembly import Assembly
from .beliefs import Beliefs, Correlation
from .completion import complete
from .labels import checked_names, position, quoted
from .matrices import ROUNDING, checked_correlation
from .nearest import nearest_coherent

Item = TypeVar("Item")

_MOST_CLASHES = 5
_MOST_TRACED = 15
_MOST_QUOTED = 6
_HALVINGS = 26
_REPAIR_ROUNDS = 50


@dataclass(frozen=True)
class Clash:
    """Judgements that cannot all hold. `linked` names the quantities whose links take part."""

    judgements: tuple[Correlation, ...]
    linked: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for each in self.judgements for name in (each.first, each.second)))

    @property
    def message(self) -> str:
        parts = [
            f"{each.subject} at {significant(each.value)}" + (f" ({each.source})" if each.source else "")
            for each in self.judgements
        ]
        if len(parts) > _MOST_QUOTED:
            subject = f"The {len(parts):,} correlations among {quoted(self.names)} cannot all hold"
        elif len(parts) > 1:
            subject = f"The correlations of {listed(parts)} cannot all hold"
        else:
            subject = f"The correlation of {parts[0]} cannot hold"
        links = f", given the links that define {quoted(self.linked)}" if self.linked else ""
        return f"{subject}{links}. Revise one of these judgements, or accept the nearest coherent matrix."


@dataclass(frozen=True)
class Change:
    judgement: Correlation
    value: float

    @property
    def size(self) -> float:
        return self.value - self.judgement.value


@dataclass(frozen=True, eq=False)
class Review:
    """`stated` has NaN for pairs never asked about. `nearest` is the matrix of `proposal`, which has `changes` made.

    Nothing uses the proposal unless the caller passes it on. Coherent beliefs have no clashes and no changes.
    """

    names: tuple[str, ...]
    clashes: tuple[Clash, ...]
    stated: Floats
    nearest: Floats
    changes: tuple[Change, ...]
    proposal: Beliefs


def review(beliefs: Beliefs) -> Review:
    """Trace the clashes, and propose the coherent correlations with the least sum of squared changes."""
    first = assembly = Assembly(beliefs)
    proposal = beliefs
    for _ in range(_REPAIR_ROUNDS):
        if assembly.coherent:
            break
        proposal = _mended(proposal, assembly)
        assembly = Assembly(proposal)
    require_coherent(proposal, assembly)
    changes = [
        Change(old, new.value)
        for old, new in zip(beliefs.correlations, proposal.correlations, strict=True)
        if new.value != old.value
    ]
    changes.sort(key=lambda change: -abs(change.size))
    return Review(
        first.names, clashes(beliefs), read_only(first.stated), read_only(assembly.matrix), tuple(changes), proposal
    )


def review_matrix(matrix: ArrayLike, names: Iterable[str] | None = None) -> Review:
    """`review` for a matrix given entry by entry."""
    values = checks.array(matrix, "the correlations")
    labels = checked_names(names, len(np.atleast_1d(values)), "unit")
    values = checked_correlation(values, labels)
    pairs = zip(*np.triu_indices(len(labels), 1), strict=True)
    judgements = [Correlation(labels[row], labels[column], values[row, column]) for row, column in pairs]
    return review(Beliefs(dict.fromkeys(labels, Moments(0, 1)), judgements))


def clashes(beliefs: Beliefs, most: int = _MOST_CLASHES) -> tuple[Clash, ...]:
    """Up to `most` clashes with no judgement in common, each cut down to those that it needs."""
    found: list[Clash] = []
    while len(found) < most and not (assembly := Assembly(beliefs)).coherent:
        found.append(_trace(beliefs, assembly))
        pairs = {judgement.pair for judgement in found[-1].judgements}
        beliefs = replace(beliefs, correlations=[each for each in beliefs.correlations if each.pair not in pairs])
        if any(link.residual is None and len(link.slopes) > 1 for link in beliefs.links):
            break  # Such a link may rest on the judgements just set aside.
    return tuple(found)


def require_coherent(beliefs: Beliefs, assembly: Assembly) -> None:
    if not assembly.coherent:
        raise IncoherentError(_trace(beliefs, assembly).message)


def open_range(beliefs: Beliefs, first: str, second: str) -> tuple[float, float]:
    """The correlations that the other judgements leave open for a pair. An answer already given for it is set aside."""
    pair = Correlation(first, second, 0).pair
    row, column = position(first, beliefs.names), position(second, beliefs.names)
    others = replace(beliefs, correlations=[each for each in beliefs.correlations if each.pair != pair])

    def holds(value: float) -> bool:
        answer = Correlation(first, second, value)
        try:
            return Assembly(replace(others, correlations=[*others.correlations, answer])).coherent
        except IncoherentError:
            return False

    def furthest(inside: float, outside: float) -> float:
        if holds(outside):
            return outside
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if holds(middle) else (inside, middle)
        return inside

    # The search starts from a value that holds: the answer given, or else the one assumed without it.
    given = [each.value for each in beliefs.correlations if each.pair == pair]
    if given and holds(given[0]):
        start = given[0]
    else:
        assembly = Assembly(others)
        require_coherent(others, assembly)
        assumed = float(assembly.matrix[row, column])
        # Stating a pair can change what links with several parents assume, so even that value may need to move.
        nearby = sorted([assumed, *np.linspace(-1, 1, 41).tolist()], key=lambda value: abs(value - assumed))
        start = next(filter(holds, nearby), math.nan)
        if math.isnan(start):
            raise IncoherentError(
                f"The links leave no room for a judgement about “{first}” with “{second}”, and make it "
                f"{significant(assumed)}. Ask about the quantities that they depend on instead."
            )
    return furthest(start, -1.0), furthest(start, 1.0)


def _trace(beliefs: Beliefs, assembly: Assembly) -> Clash:
    overruled = assembly.overruled()
    if overruled.size:
        rows, entries = list(overruled[0]), [tuple(overruled[0])]
    else:
        required = np.where(np.isnan(assembly.fixed), assembly.stated, assembly.fixed)
        rows = sorted(
            _fewest(list(np.flatnonzero(assembly.placed)), lambda kept: complete(required[np.ix_(kept, kept)]) is None)
        )
        block = required[np.ix_(rows, rows)]

        def impossible(kept: Sequence[tuple[int, int]]) -> bool:
            trial = assembly.fixed[np.ix_(rows, rows)]
            for row, column in kept:
                trial[row, column] = trial[column, row] = block[row, column]
            return complete(trial) is None

        local = list(zip(*np.nonzero(np.triu(assembly.stated[np.ix_(rows, rows)] == block, 1)), strict=True))
        if len(rows) < _MOST_TRACED:
            local = _fewest(local, impossible)
        entries = [(rows[row], rows[column]) for row, column in local]
    pairs = {frozenset(assembly.names[row] for row in entry) for entry in entries}
    involved = {assembly.names[row] for row in rows}
    linked = [
        link.child
        for link in beliefs.links
        if assembly.placed[assembly.rows[link.child]] and len(involved & {link.child, *link.slopes}) > 1
    ]
    return Clash(tuple(each for each in beliefs.correlations if each.pair in pairs), tuple(linked))


def _fewest(items: list[Item], fail: Callable[[list[Item]], bool]) -> list[Item]:
    """Items that fail together, none of them spare. A very large set is returned only partly thinned."""
    needed: list[Item] = []
    while items and len(needed) < _MOST_TRACED:
        if needed and fail(needed):
            return needed
        last = bisect_left(range(len(items) - 1), True, key=lambda end: fail(needed + items[: end + 1]))
        needed.append(items[last])
        items = items[:last]
    return needed + items


def _mended(beliefs: Beliefs, assembly: Assembly) -> Beliefs:
    block = np.ix_(assembly.placed, assembly.placed)
    values = assembly.stated.copy()
    held, relations = ~np.isnan(assembly.fixed[block]), assembly.relations()[:, assembly.placed]
    values[block] = nearest_coherent(assembly.required(), held, relations, assembly.matrix[block])
    judgements = []
    for each in beliefs.correlations:
        value = values[assembly.rows[each.first], assembly.rows[each.second]]
        judgements.append(replace(each, value=value) if abs(value - each.value) > ROUNDING else each)
    return replace(beliefs, correlations=judgements)
