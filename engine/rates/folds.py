"""Ways to hold back part of the data, so that estimates can be tried on failures they have not seen."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .. import checks
from ..checks import Floats
from ..errors import InputError
from .event_log import Moment
from .log_counts import LogCounts, inner_time
from .pool_data import Pool
from .pool_terms import Integers

MOST_FOLDS = 50


@dataclass(frozen=True, eq=False)
class Fold:
    """The prior is fitted to `training`. Each row of `known` then predicts its held-out count in its exposure.

    With `swapped`, the columns are the pool's exchanged, because its second count is the one predicted.
    """

    name: str
    training: Pool
    known: Pool
    counts: Integers
    exposures: Floats
    swapped: bool = False


def split_at(log: LogCounts, split: Moment) -> tuple[Fold, ...]:
    """Learn from everything before a date or time, and predict the target's failures from then on."""
    time = inner_time(log.observation, log.target, split)
    name = f"From {log.observation.failures.describe_time(time)}"
    return (_in_time(name, [log.between(-math.inf, time)], log.between(time, math.inf)),)


def time_blocks(log: LogCounts, blocks: int = 5) -> tuple[Fold, ...]:
    """Cut the target's window into equal stretches, and predict each from all the data outside it."""
    edges = np.linspace(*log.target.span(log.observation), _number(blocks) + 1)
    describe = log.observation.failures.describe_time
    names = [f"{describe(start)} to {describe(end)}" for start, end in pairwise(edges)]
    # The last block must hold a failure at the very end of the window.
    edges[-1] = np.nextafter(edges[-1], math.inf)
    return tuple(
        _in_time(name, [log.between(-math.inf, start), log.between(end, math.inf)], log.between(start, end))
        for name, (start, end) in zip(names, pairwise(edges), strict=True)
    )


def unit_folds(pool: Pool, folds: int = 5, seed: int = 0) -> tuple[Fold, ...]:
    """For a pool of pairs with no dates: hold out units, and predict each one's second count from its first.

    A pool of single counts has no second count, so each unit's failures are dealt at random into equal shares of its
    exposure instead. At a constant rate that is the same as cutting its time into blocks.
    """
    folds, generator = _number(folds), np.random.default_rng(checks.count(seed, "the seed", 2**32))
    if not pool.paired:
        dealt = generator.multinomial(pool.counts, np.full(folds, 1 / folds))
        parts = [Pool(dealt[..., index], pool.exposures / folds) for index in range(folds)]
        return tuple(
            _in_time(f"Share {index + 1}", parts[:index] + parts[index + 1 :], part) for index, part in enumerate(parts)
        )
    predictable = np.flatnonzero(pool.exposures[:, 1])
    if predictable.size < folds:
        raise InputError(f"{folds} folds need as many units with a second count, but the pool has {predictable.size}.")
    # Dealing the rows in order of their values makes the folds the same however the file is sorted.
    ordered = predictable[np.lexsort(np.hstack([pool.counts, pool.exposures])[predictable].T)]
    shuffled, exchanged = generator.permutation(ordered), pool.swapped()
    made = []
    for index in range(folds):
        rows = shuffled[index::folds]
        held, others = exchanged.rows(rows), exchanged.rows(np.delete(np.arange(len(pool)), rows))
        known = Pool(held.counts * (0, 1), held.exposures * (0, 1))
        made.append(Fold(f"Fold {index + 1}", others, known, held.counts[:, 0], held.exposures[:, 0], swapped=True))
    return tuple(made)


def _in_time(name: str, parts: list[Pool], held: Pool) -> Fold:
    counts, exposures = np.sum([part.counts for part in parts], 0), np.sum([part.exposures for part in parts], 0)
    # A failure at the instant when a window opens or closes can fall in a stretch with no running time.
    training = Pool(np.where(exposures > 0, counts, 0), exposures)
    rows = held.exposures[:, 0] > 0
    return Fold(name, training, training.rows(rows), held.counts[rows, 0], held.exposures[rows, 0])


def _number(folds: int) -> int:
    return checks.count(checks.between(folds, "the number of blocks or folds", 2, MOST_FOLDS), "the number of folds")
