"""From settled Pearson correlations to the matrix of a Gaussian copula."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np

from .... import limits
from ....checks import Floats
from ....distributions import Distribution
from ....elicit.concordance import gaussian_parameter
from ....errors import InputError
from ....linear.completion import complete
from ..standing import PairStanding

Matrix = tuple[tuple[float, ...], ...]

_LARGEST_GROUP = 200
# Matching takes a search for each pair. Past this many quantities, only the settled pairs get one.
_LARGEST_FULLY_MATCHED = 25
_SINGULAR = 1e-9

_parameter = lru_cache(maxsize=1024)(gaussian_parameter)


@dataclass(frozen=True)
class Scores:
    """`tied` maps the place of a quantity to that of the one that fixes it, and the sign. `matrix` is for the rest."""

    matrix: Matrix
    tied: dict[int, tuple[int, float]]
    completion: str


def groups_of(pairs: Sequence[PairStanding]) -> list[tuple[list[str], list[PairStanding]]]:
    """The sets of quantities that the pairs connect: the ids in each, and its pairs."""
    groups: dict[str, list[str]] = {}
    for pair in pairs:
        first, second = (groups.setdefault(one.id, [one.id]) for one in (pair.first, pair.second))
        if first is not second:
            first += second
            groups.update(dict.fromkeys(second, first))
    links: dict[str, list[PairStanding]] = {}
    for pair in pairs:
        links.setdefault(groups[pair.first.id][0], []).append(pair)
    return [(groups[leader], found) for leader, found in links.items()]


def score_matrix(ids: list[str], marginals: Sequence[Distribution], links: Sequence[PairStanding]) -> Scores:
    """Unasked pairs get the Pearson correlations that a network gives them, if a Gaussian copula can hold those."""
    limits.within_limit(len(ids), _LARGEST_GROUP, "correlated quantities for one copula")
    stated, matched = (np.where(np.eye(len(ids)), 1.0, np.nan) for _ in range(2))
    for link in links:
        assert link.correlation is not None
        row, column = ids.index(link.first.id), ids.index(link.second.id)
        stated[row, column] = stated[column, row] = value = link.correlation.value
        try:
            matched[row, column] = matched[column, row] = _parameter(marginals[row], marginals[column], value)
        except InputError as error:
            raise InputError(f"For {link.subject}: {error}") from None
    pearson = complete(stated)
    if pearson is None:
        raise InputError("They contradict each other. The Network page shows which, and proposes a repair.")
    sources = (np.abs(pearson) > 1 - 1e-12).argmax(axis=1).tolist()
    tied = {row: (source, float(np.sign(pearson[row, source]))) for row, source in enumerate(sources) if source < row}
    free = [row for row in range(len(ids)) if row not in tied]
    completion = "A pair that was never asked about is taken to be related only through the other quantities"
    scores = _matched_throughout(pearson, marginals) if len(ids) <= _LARGEST_FULLY_MATCHED else None
    if scores is None or not _is_definite(scores[np.ix_(free, free)]):
        scores, completion = complete(matched), completion + ", on the scale of normal scores"
    if scores is None or not _is_definite(block := scores[np.ix_(free, free)]):
        raise InputError("They are too strong for a Gaussian copula with these priors. Settle on weaker ones.")
    matrix = tuple(map(tuple, ((block + block.T) / 2).tolist()))
    return Scores(matrix, tied, f"{completion}." if np.isnan(stated).any() else "")


def _matched_throughout(pearson: Floats, marginals: Sequence[Distribution]) -> Floats | None:
    scores = np.eye(len(marginals))
    for row, column in combinations(range(len(marginals)), 2):
        try:
            parameter = _parameter(marginals[row], marginals[column], float(pearson[row, column]))
        except InputError:
            return None
        scores[row, column] = scores[column, row] = parameter
    return scores


def _is_definite(matrix: Floats) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] > _SINGULAR)
