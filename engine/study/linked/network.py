"""The study's network of beliefs: whether it holds together, and what the observed values do to it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from ...checks import Floats
from ...errors import IncoherentError, InputError
from ...linear import coherence
from ...linear.adjustment import Adjustment, adjust
from ...linear.assembly import Assembly
from ...linear.coherence import Review
from ...linear.labels import quoted
from ...linear.layout import graph_layout
from ...linear.network import Network, build_network
from ...records import now
from .. import paths
from ..model import Study
from .editing import observed_value
from .gathering import MOST_SEARCHED, Gathered, gather, with_only
from .model import Definition, NetworkRepair, RepairedPair

# Its square is near the largest number that can be held.
_LARGEST_SD = 1e153


@dataclass(frozen=True, eq=False)
class Standing:
    """`review` is there if the answers clash. Then there is a `network` only once its repair has been accepted."""

    gathered: Gathered
    review: Review | None
    network: Network | None
    repair_is_stale: bool = False

    @cached_property
    def layout(self) -> Floats:
        return graph_layout(self.usable)

    @property
    def usable(self) -> Network:
        if self.network is None:
            assert self.review is not None
            raise InputError(self.review.clashes[0].message)
        return self.network


def standing(study: Study) -> Standing:
    return _standing(with_only(study, study.linked.network.replace(observations=(), target=None)))


def adjustment(study: Study) -> Adjustment:
    found = standing(study)
    seen = {one.id for one in study.linked.network.observations}
    values = {name: observed_value(study, node) for node, name in found.gathered.names.items() if node in seen}
    return adjust(found.usable, {name: value for name, value in values.items() if value is not None})


def target_of(study: Study) -> str:
    """The chosen target's id; failing that, the last unobserved quantity, if possible one with a parent."""
    gathered, inputs = standing(study).gathered, study.linked.network
    if inputs.target is not None and inputs.target in gathered.names:
        return inputs.target
    seen = {one.id for one in inputs.observations}
    children = {pair.second for pair in gathered.pairs if pair.directed} | {one.id for one in inputs.definitions}
    joined = {node for pair in gathered.pairs for node in (pair.first, pair.second)}
    return max(reversed(list(gathered.names)), key=lambda node: (node not in seen, node in children, node in joined))


def accept_repair(study: Study, shown: Review) -> Study:
    """Put the nearest coherent matrix in force, provided that it is still the one that the user was `shown`."""
    found = standing(study)
    if found.review is None or found.review.proposal.correlations != shown.proposal.correlations:
        raise InputError("The answers have changed in another tab. Look at the changes again.")
    pairs = tuple(
        RepairedPair(first=pair.first, second=pair.second, stated=pair.value, accepted=mended.value)
        for pair, mended in zip(found.gathered.pairs, shown.proposal.correlations, strict=True)
    )
    repair = NetworkRepair(pairs=pairs, definitions=_figures_of(study), time=now())
    return paths.put(study, ("linked", "network", "repair"), repair)


@lru_cache(maxsize=8)
def _standing(study: Study) -> Standing:
    gathered, repair = gather(study), study.linked.network.repair
    beliefs = gathered.beliefs
    assembly = Assembly(beliefs)
    if vast := [name for name, sd in zip(assembly.names, assembly.sds, strict=True) if sd > _LARGEST_SD]:
        raise InputError(f"The variance of {quoted(vast)} is too large to work with. Check the units and weights.")
    if assembly.coherent:
        return Standing(gathered, None, build_network(beliefs))
    if len(assembly.names) > MOST_SEARCHED:
        raise IncoherentError(
            f"The correlations among {quoted(coherence.clashes(beliefs, 1)[0].names)} cannot all hold. Revise one of "
            f"them: a repair is offered only for networks of up to {MOST_SEARCHED} quantities."
        )
    review = coherence.review(beliefs)
    if repair is not None and _still_applies(repair, gathered, study):
        accepted = zip(beliefs.correlations, repair.pairs, strict=True)
        mended = replace(beliefs, correlations=[replace(stated, value=pair.accepted) for stated, pair in accepted])
        if Assembly(mended).coherent:
            return Standing(gathered, review, build_network(mended))
    return Standing(gathered, review, None, repair_is_stale=repair is not None)


def _still_applies(repair: NetworkRepair, gathered: Gathered, study: Study) -> bool:
    return (
        repair.definitions == _figures_of(study)
        and len(repair.pairs) == len(gathered.pairs)
        and all(
            {then.first, then.second} == {pair.first, pair.second} and math.isclose(then.stated, pair.value)
            for then, pair in zip(repair.pairs, gathered.pairs, strict=False)
        )
    )


def _figures_of(study: Study) -> tuple[Definition, ...]:
    return tuple(
        one.replace(reason="", time=None, name=None, unit_label="") for one in study.linked.network.definitions
    )
