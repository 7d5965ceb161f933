"""A study's own quantities and dependences as the beliefs of a network, each in the unit that it is shown in.

A DC answer enters as the correlation that its link gives. With one parent the two are the same, and this way a clash
can be traced to the answer, and a quantity can have DC answers from several parents.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from ... import checks
from ...distributions import Moments
from ...errors import InputError
from ...formatting import significant
from ...jobs import Progress, unwatched
from ...linear import coherence
from ...linear.beliefs import Beliefs, Correlation, Link, parents_first
from ...linear.labels import quoted
from .. import links, settling
from ..judgements import Topic, answer_to
from ..model import Study
from ..quantity import OWNER
from ..workshop.panel_seeds import targets
from .editing import node_names, shown_per_stated
from .excerpts import Excerpts
from .model import Definition, Linked, NetworkInputs

# An open range or a repair takes many passes over the whole matrix: seconds at this size, and minutes at 2,000.
MOST_SEARCHED = 300


@dataclass(frozen=True)
class Pair:
    """The correlation in use for two quantities, by id. If `directed`, a DC answer leads from first to second."""

    first: str
    second: str
    value: float
    source: str
    directed: bool


@dataclass(frozen=True, eq=False)
class Gathered:
    """`names` are those in the network, by id. `notes` say what was left out or read in a special way."""

    names: Mapping[str, str]
    pairs: tuple[Pair, ...]
    beliefs: Beliefs
    notes: tuple[str, ...]


def with_only(study: Study, network: NetworkInputs | None = None) -> Study:
    """The study less the linked inputs that a result does not rest on, so that it can key a cache."""
    return study.model_copy(update={"linked": Linked(network=network or NetworkInputs())})


def gather(study: Study) -> Gathered:
    bare, names = with_only(study), node_names(study)
    if len(set(names.values())) < len(names):
        raise InputError("A weighted sum has the same name as a quantity. Rename one of them.")
    moments, (asked, remarks) = _moments(bare, OWNER), _pairs(bare, OWNER)
    defined, notes = _links(study, moments)
    present = {node: name for node, name in names.items() if node in moments or node in defined}
    if absent := [quantity.name for quantity in targets(study) if quantity.id not in present]:
        notes.append(f"Left out until there are usable percentiles or tertiles: {quoted(absent)}.")
    pairs = tuple(pair for pair in asked if pair.first in present and pair.second in present)
    beliefs = Beliefs(
        {names[node]: own for node, own in moments.items()}, _correlations(pairs, names), list(defined.values())
    )
    return Gathered(present, pairs, beliefs, (*notes, *_circles(pairs, names), *remarks))


def own_moments(study: Study, expert: str = OWNER, progress: Progress = unwatched) -> dict[str, Moments]:
    """The mean and sd of each quantity that has them, seed questions apart. Fitting is slow only the first time."""
    moments, excerpts, quantities = {}, Excerpts(study), targets(study)
    for done, quantity in enumerate(quantities):
        progress(done / len(quantities))
        # `gather` names those that are left out, and their own pages say why.
        with suppress(InputError):
            found = links.marginal(excerpts.about(quantity.id), quantity, expert)
            moments[quantity.id] = links.shown_moments(quantity, found.moments)
    return moments


_moments = lru_cache(maxsize=8)(own_moments)


def asked_pairs(study: Study) -> set[frozenset[str]]:
    """The pairs that anyone answered about, less those with a seed question."""
    pairs = {frozenset(found.about) for found in study.judgements if len(found.about) == 2}
    return {pair for pair in pairs if not any(map(study.panel.is_seed, pair))}


def has_network(study: Study) -> bool:
    """Two quantities with one correlation are no more than the main path already reports."""
    return len(asked_pairs(study)) > 1 or study.linked.network.replace(target=None) != NetworkInputs()


def open_range(study: Study, first: str, second: str, expert: str = OWNER) -> tuple[float, float] | None:
    """The correlations that the expert's answers about other pairs leave open, or None if they rule nothing out."""
    pair = {first, second}
    definitions = study.linked.network.definitions if expert == OWNER else ()
    ties = [set(other) for other in asked_pairs(study) if other != pair]
    ties += [{definition.id, *(term.id for term in definition.terms)} for definition in definitions]
    reached = _reached(first, ties)
    if second not in reached:
        return None
    if len(reached) > MOST_SEARCHED:
        raise InputError(
            f"It is joined to {len(reached):,} quantities, and a range is found among {MOST_SEARCHED} at most."
        )
    # Of the pair's own answers only DC can matter, by implying a mean. Without the rest, typing them costs nothing.
    others = tuple(found for found in study.judgements if set(found.about) != pair or found.answer.method == "dc")
    rest, names = with_only(study).model_copy(update={"judgements": others}), node_names(study)
    # Only links bring means and spreads into it.
    moments = _moments(rest, expert) if any(one.id in reached for one in definitions) else {}
    defined = [link for node, link in _links(study, moments)[0].items() if node in reached] if moments else []
    pairs = [one for one in _pairs(rest, expert)[0] if one.first in reached and {one.first, one.second} != pair]
    found = _open_range(
        tuple((names[node], moments.get(node, Moments(0, 1))) for node in sorted(reached)),
        _correlations(pairs, names),
        tuple((link.child, tuple(link.slopes.items()), link.residual) for link in defined),
        (names[first], names[second]),
    )
    if isinstance(found, str):
        raise InputError(found)
    return None if found == (-1, 1) else found


@lru_cache(maxsize=64)
def _open_range(
    quantities: tuple[tuple[str, Moments], ...],
    correlations: tuple[Correlation, ...],
    defined: tuple[tuple[str, tuple[tuple[str, float], ...], Moments | None], ...],
    pair: tuple[str, str],
) -> tuple[float, float] | str:
    """A refusal is returned as its message, so that it is cached too."""
    try:
        linked = [Link(child, dict(slopes), residual) for child, slopes, residual in defined]
        return coherence.open_range(Beliefs(dict(quantities), correlations, linked), *pair)
    except InputError as error:
        return str(error)


def _reached(start: str, ties: list[set[str]]) -> set[str]:
    ties_of = defaultdict[str, list[set[str]]](list)
    for tie in ties:
        for node in tie:
            ties_of[node].append(tie)
    reached, waiting = {start}, [start]
    while waiting:
        for tie in ties_of[waiting.pop()]:
            waiting += tie - reached
            reached |= tie
    return reached


@lru_cache(maxsize=8)
def _pairs(study: Study, expert: str) -> tuple[tuple[Pair, ...], tuple[str, ...]]:
    """The pairs that have a correlation, in the order of the quantities, and the notes on them."""
    excerpts, notes = Excerpts(study), list[str]()
    order = {quantity.id: place for place, quantity in enumerate(study.quantities)}
    asked = [sorted(pair, key=order.__getitem__) for pair in asked_pairs(study)]
    asked.sort(key=lambda ids: [order[node] for node in ids])
    pairs = [_pair(excerpts.about(first, second), first, second, expert, notes) for first, second in asked]
    return tuple(filter(None, pairs)), tuple(notes)


def _pair(study: Study, first: str, second: str, expert: str, notes: list[str]) -> Pair | None:
    """The settled correlation; failing that an acceptable answer; failing that a relation that fixes one."""
    subject = f"“{study.quantity(first).name}” with “{study.quantity(second).name}”"
    settled = None
    try:
        if expert == OWNER:
            settled = settling.correlation_in_use(study, first, second)
        else:
            settled = settling.coherent_settlement(study, Topic("settled", (first, second), expert))
    except InputError as error:
        notes.append(f"The settled correlation of {subject} is not used. {error}")
    assessed = links.assessments(study, (first, second), expert)
    acceptable = [one for one in assessed if one.dependence and not one.problem]
    directed = bool(acceptable) and acceptable[0].topic.method == "dc"
    if directed:
        first, second = acceptable[0].topic.about
    if settled is not None:
        return Pair(first, second, settled.value, settled.origin, directed)
    if acceptable and (used := acceptable[0]).dependence:
        low, high = links.acceptable_range(acceptable) or (0, 0)
        if high - low > links.NOTABLE_SPREAD:
            notes.append(
                f"The answers on {subject} give correlations from {significant(low)} to {significant(high)}. "
                f"{used.title} is used until you settle on one."
            )
        return Pair(first, second, used.dependence.correlation, f"{used.title}, not yet settled", directed)
    if assessed:
        notes.append(f"No answer on {subject} is acceptable. The Dependence page says why.")
    direction = answer_to(study, Topic("relation", (first, second), expert)).direction
    if direction == "none":
        return Pair(first, second, 0.0, "said to be unrelated", False)
    return Pair(first, second, 1.0, "said to be exactly related", False) if direction == "exact" else None


def _correlations(pairs: Iterable[Pair], names: Mapping[str, str]) -> tuple[Correlation, ...]:
    return tuple(Correlation(names[one.first], names[one.second], one.value, one.source) for one in pairs)


def _links(study: Study, moments: Mapping[str, Moments]) -> tuple[dict[str, Link], list[str]]:
    """The links that are finished and rest on known quantities, by their child's id, with a note on each other."""
    names, notes = node_names(study), []
    definitions = {definition.id: definition for definition in study.linked.network.definitions}
    ids = {name: node for node, name in names.items()}
    outlines = [Link(names[one.id], {names[term.id]: 1 for term in one.terms}) for one in definitions.values()]
    found: dict[str, Link] = {}
    for outline in parents_first(outlines):
        definition = definitions[ids[outline.child]]
        unknown = [names[term.id] for term in definition.terms if term.id not in moments and term.id not in found]
        if unknown:
            notes.append(f"The link to “{outline.child}” waits until something is known of {quoted(unknown)}.")
        elif any(term.weight is None for term in definition.terms):
            notes.append(f"The link to “{outline.child}” is not used until it has all its weights.")
        elif definition.name is None and definition.noise_sd is None and definition.id not in moments:
            notes.append(f"The link to “{outline.child}” needs the uncertainty left once its parents are known.")
        else:
            found[definition.id] = _link(study, definition, names)
    return found, notes


def _link(study: Study, definition: Definition, names: Mapping[str, str]) -> Link:
    child, scale = names[definition.id], shown_per_stated(study, definition.id, definition.unit)
    slopes = {
        names[term.id]: (term.weight or 0) * scale / shown_per_stated(study, term.id, term.unit)
        for term in definition.terms
    }
    if definition.name is None and definition.noise_sd is None:
        return Link(child, slopes)
    noise = checks.non_negative(definition.noise_sd or 0, f"the standard deviation left in “{child}”")
    return Link(child, slopes, Moments((definition.constant or 0) * scale, noise * scale))


def _circles(pairs: Iterable[Pair], names: Mapping[str, str]) -> list[str]:
    parents: dict[str, dict[str, float]] = {}
    for pair in pairs:
        if pair.directed:
            parents.setdefault(names[pair.second], {})[names[pair.first]] = 1
    try:
        parents_first(Link(child, slopes) for child, slopes in parents.items())
    except InputError as error:
        return [f"{error} These links are DC answers, so until then only their correlations are used."]
    return []
