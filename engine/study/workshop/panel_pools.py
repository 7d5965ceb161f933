"""The experts' weights, and the pools of their beliefs about one quantity."""

from collections.abc import Sequence
from functools import lru_cache

from ... import checks
from ...distributions import Distribution
from ...elicit import pooling
from ...errors import InputError
from ...formatting import family_name, listed
from .. import paths
from ..answers import Family
from ..model import Study
from ..opinions import Belief, opinions
from ..quantity import PriorChoice, PriorSource, Quantity
from . import panel_seeds
from .panel_model import TypedWeight

POOLS: dict[PriorSource, str] = {"linear_pool": "linear pool", "logarithmic_pool": "logarithmic pool"}
WEIGHTINGS = {"equal": "equal weights", "typed": "typed weights", "cooke": "Cooke's weights"}


def weights(study: Study, quantity: Quantity | None = None) -> list[float]:
    """A weight for each expert but the owner. Item weights need a `quantity`; without one, global ones stand in."""
    panel, members = study.panel, study.experts[1:]
    if panel.weighting != "cooke":
        return [panel.typed_weight(expert.id) if panel.weighting == "typed" else 1.0 for expert in members]
    if quantity is None or panel.scoring.weights != "item" or panel.is_seed(quantity.id):
        return [expert.weight for expert in panel_seeds.scored(panel_seeds.own_panel(study), panel.scoring).experts]
    return panel_seeds.scored(panel_seeds.own_panel(study, [quantity]), panel.scoring).item_weights[:, -1].tolist()


def shares(study: Study, answers: Sequence[object], quantity: Quantity | None = None) -> list[float]:
    """Each expert's share of a pool of `answers`, in which None is a question skipped."""
    if all(answer is None for answer in answers):
        raise InputError("No expert has a usable answer yet, so there is nothing to pool.")
    return pooling.normalised_weights(answers, weights(study, quantity)).tolist()


def pool_family(quantity: Quantity) -> Family | None:
    """The family that the pool in use fits to every expert; None for each one's closest."""
    return quantity.prior.family if quantity.prior and quantity.prior.source in POOLS else None


def pooled_belief(study: Study, quantity: Quantity, choice: PriorChoice) -> Belief:
    """The pool that `choice` names. Its family, if it has one, is fitted to every expert's percentiles or chips."""
    found = [opinion.belief for opinion in opinions(study, quantity, choice.family)]
    counted = [(one, share) for one, share in zip(found, shares(study, found, quantity), strict=True) if one and share]
    pool = _pool(choice.source, tuple(one.distribution for one, _ in counted), tuple(share for _, share in counted))
    experts = f"{len(counted)} expert{'s' * (len(counted) > 1)}"
    origin = f"{POOLS[choice.source]} of {experts}, with {WEIGHTINGS[study.panel.weighting]}"
    origin += f" and a {family_name(choice.family)} fitted to each" if choice.family else ""
    return Belief(pool, pool.moments, choice, origin, tuple(one.judgements[0] for one, _ in counted))


def with_weight(study: Study, expert_id: str, weight: float | None) -> Study:
    """An empty weight goes back to 1."""
    kept = tuple(typed for typed in study.panel.typed_weights if typed.id != expert_id)
    if weight is not None:
        kept += (TypedWeight.checked(id=study.expert(expert_id).id, weight=checks.non_negative(weight, "a weight")),)
    return paths.put(study, ("panel", "typed_weights"), kept)


def with_imported_weights(study: Study) -> Study:
    """Type in the weights that the imported panel gives to the study's experts of the same names."""
    stored, members = study.panel.imported, study.experts[1:]
    if stored is None or not members:
        raise InputError("This needs an imported panel, and experts of the same names in the study.")
    scores = panel_seeds.scored(panel_seeds.imported_panel(stored), stored.scoring).experts
    earned = {score.name.strip().casefold(): score.weight for score in scores}
    if missing := [expert.name for expert in members if expert.name.strip().casefold() not in earned]:
        who = f"{len(missing)} of the study's experts" if study.room.letters else listed(missing)
        raise InputError(f"The files have no scores for {who}. Spell the names as the files do.")
    typed = tuple(TypedWeight(id=expert.id, weight=earned[expert.name.strip().casefold()]) for expert in members)
    return study.replace(panel=study.panel.replace(weighting="typed", typed_weights=typed))


def with_pair_pooled(study: Study, first: str, second: str, pooled: bool) -> Study:
    others = tuple(pair for pair in study.panel.pooled_pairs if set(pair) != {first, second})
    return paths.put(study, ("panel", "pooled_pairs"), (*others, (first, second)) if pooled else others)


@lru_cache(maxsize=128)
def _pool(source: PriorSource, parts: tuple[Distribution, ...], weighted: tuple[float, ...]) -> Distribution:
    return (pooling.linear_pool if source == "linear_pool" else pooling.logarithmic_pool)(parts, weighted)
