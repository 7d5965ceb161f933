"""A study's own quantities and dependences as the beliefs of a network, each in the unit that it is shown in.

A DC answer enters as the correlation that its link gives. With one parent the two are the same, and this way a clash
can be traced to the answer, and a quantity can have DC answers from several parents.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from ... import checks
from ...distributions import Moments
from ...errors import InputError
from ...formatting import significant
from ...linear import coherence
from ...linear.beliefs import Beliefs, Correlation, Link, parents_first
from ...linear.labels import quoted
from .. import links
from ..judgements import Topic, answer_to
from ..model import Study
from ..quantity import OWNER
from .editing import node_names, shown_per_stated
from .model import Definition, Linked, NetworkInputs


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


@dataclass(frozen=True)
class _Elicited:
    moments: Mapping[str, Moments]
    pairs: tuple[Pair, ...]
    notes: tuple[str, ...]


def with_only(study: Study, network: NetworkInputs | None = None) -> Study:
    """The study less the linked inputs that a result does not rest on, so that it can key a cache."""
    return study.model_copy(update={"linked": Linked(network=network or NetworkInputs())})


def gather(study: Study) -> Gathered:
    elicited, names = _elicited(with_only(study), OWNER), node_names(study)
    if len(set(names.values())) < len(names):
        raise InputError("A weighted sum has the same name as a quantity. Rename one of them.")
    defined, notes = _links(study, elicited.moments)
    present = {node: name for node, name in names.items() if node in elicited.moments or node in defined}
    if absent := [quantity.name for quantity in study.quantities if quantity.id not in present]:
        notes.append(f"Left out until there are usable percentiles or tertiles: {quoted(absent)}.")
    pairs = tuple(pair for pair in elicited.pairs if pair.first in present and pair.second in present)
    beliefs = Beliefs(
        {names[node]: moments for node, moments in elicited.moments.items()},
        _correlations(pairs, names),
        list(defined.values()),
    )
    return Gathered(present, pairs, beliefs, (*elicited.notes, *notes, *_circles(pairs, names)))


def open_range(study: Study, first: str, second: str, expert: str = OWNER) -> tuple[float, float] | None:
    """The correlations that the expert's answers about other pairs leave open, or None if they rule nothing out."""
    pair = {first, second}
    definitions = study.linked.network.definitions if expert == OWNER else ()
    ties = [set(found.about) for found in study.judgements if len(found.about) == 2 and set(found.about) != pair]
    ties += [{definition.id, *(term.id for term in definition.terms)} for definition in definitions]
    reached = _reached(first, ties)
    if second not in reached:
        return None
    # Of the pair's own answers only DC can matter, by implying a mean. Without the rest, typing them costs nothing.
    others = tuple(found for found in study.judgements if set(found.about) != pair or found.answer.method == "dc")
    elicited, names = _elicited(with_only(study).model_copy(update={"judgements": others}), expert), node_names(study)
    defined = [link for node, link in _links(study, elicited.moments)[0].items() if definitions and node in reached]
    pairs = [one for one in elicited.pairs if one.first in reached and {one.first, one.second} != pair]
    # Only links bring means and spreads into it.
    moments = elicited.moments if defined else {}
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
    reached, size = {start}, 0
    while len(reached) > size:
        size = len(reached)
        for tie in ties:
            if not reached.isdisjoint(tie):
                reached |= tie
    return reached


@lru_cache(maxsize=8)
def _elicited(study: Study, expert: str) -> _Elicited:
    moments, notes = {}, list[str]()
    for quantity in study.quantities:
        try:
            moments[quantity.id] = links.shown_moments(quantity, links.marginal(study, quantity, expert).moments)
        except InputError:
            # `gather` names those that are left out, and their own pages say why.
            continue
    asked = {frozenset(found.about): found.about for found in reversed(study.judgements) if len(found.about) == 2}
    order = {quantity.id: place for place, quantity in enumerate(study.quantities)}
    ordered = sorted((sorted(about, key=order.__getitem__) for about in asked), key=lambda ids: [*map(order.get, ids)])
    pairs = [_pair(study, first, second, expert, notes) for first, second in ordered]
    return _Elicited(moments, tuple(filter(None, pairs)), tuple(notes))


def _pair(study: Study, first: str, second: str, expert: str, notes: list[str]) -> Pair | None:
    """The settled correlation; failing that an acceptable answer; failing that a relation that fixes one."""
    subject = f"“{study.quantity(first).name}” with “{study.quantity(second).name}”"
    settled = None
    try:
        if expert == OWNER:
            settled = links.correlation_in_use(study, first, second)
        else:
            settled = links.coherent_settlement(study, Topic("settled", (first, second), expert))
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
