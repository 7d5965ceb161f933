"""The three correlations that a study can work with: the data's, the experts' and the minimax one."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import median

from ...errors import InputError
from ...formatting import percent, significant
from ...rates.pool import PoolFit
from ...whatif.safest import minimax
from .. import links, settling
from ..answers import Settled
from ..borrowing.joint import pair_in_use
from ..judgements import Topic, history
from ..model import Study
from ..rows import Row
from .datasets import PlantData
from .pool_results import Intervals

# A settled correlation whose reason starts like this is not the experts' own.
ADOPTED = "Adopted on the Pool page: "


@dataclass(frozen=True)
class Candidate:
    """`source` is "data", "experts" or "minimax". `basis` says where the value and its range come from."""

    source: str
    title: str
    value: float
    plausible: tuple[float, float] | None
    basis: str


def candidates(study: Study, data: PlantData, intervals: Intervals | None) -> list[Candidate]:
    """Those that exist. A pool of single counts, or one with no spread, says nothing of the correlation."""
    fit, experts = data.fit(), elicited(study)
    if fit.rho is None or fit.underdispersed:
        return [experts] if experts else []
    basis, plausible = f"maximum likelihood on “{data.name}”", None
    if intervals is not None:
        plausible = intervals["rho"].low, intervals["rho"].high
        basis += f", with its {percent(study.settings.interval_level)} profile interval"
    rho, regret = _safest(fit)
    safest = (
        f"the safest value for a middling {data.row_noun} of “{data.name}”, which adds at most {percent(regret, 2)} "
        "to the mean squared error whatever the true value is"
    )
    return [
        Candidate("data", "The data's", fit.rho, plausible, basis),
        *([experts] if experts else []),
        Candidate("minimax", "The minimax", rho, (0.0, 1.0), safest),
    ]


def elicited(study: Study) -> Candidate | None:
    """The experts' pool if it is in use; else what they last settled on; else the middle of their answers."""
    try:
        target, related = pair_in_use(study)
        pair = target.id, related.id
        names = f"“{target.name}” and “{related.name}”"
        if study.panel.is_pooled(*pair):
            pool = settling.pooled_correlation(study, *pair)
            return Candidate("experts", "The experts'", pool.value, pool.plausible, f"{pool.origin} for {names}")
        own = [found.answer for found in history(study, Topic("settled", pair)) if not found.reason.startswith(ADOPTED)]
        if own and isinstance(own[-1], Settled) and own[-1].correlation is not None:
            plausible = settling.check_settled(own[-1])
            return Candidate("experts", "The experts'", own[-1].correlation, plausible, f"as settled for {names}")
    except InputError:
        return None
    answers = [found for expert in study.experts for found in links.assessments(study, pair, expert.id)]
    values = [found.dependence.correlation for found in answers if found.dependence and not found.problem]
    if not values:
        return None
    plausible = (min(values), max(values)) if len(set(values)) > 1 else None
    return Candidate("experts", "The experts'", median(values), plausible, f"the median of the answers on {names}")


def comparison(data: PlantData, found: list[Candidate]) -> str:
    """The sentence that sets the candidates side by side."""
    by_source = {candidate.source: candidate for candidate in found}
    fitted, experts = by_source.get("data"), by_source.get("experts")
    if fitted is None:
        why = "shows no spread in its rates" if data.pool.paired else f"has no {data.row_noun} with two counts"
        return f"This pool {why}, so it says nothing about the correlation."
    sentence = f"The data put the correlation at {significant(fitted.value, 2)}"
    if fitted.plausible:
        sentence += f", and allow {significant(fitted.plausible[0], 2)} to {significant(fitted.plausible[1], 2)}"
    if experts:
        sentence += f". The experts say {significant(experts.value, 2)}"
        if fitted.plausible:
            inside = fitted.plausible[0] <= experts.value <= fitted.plausible[1]
            sentence += ", which agrees" if inside else ", which is outside that range"
    return (
        f"{sentence}. If any value could be true, the safest to assume is {significant(by_source['minimax'].value, 2)}."
    )


def candidate_rows(found: list[Candidate]) -> list[Row]:
    return [
        {
            "Whose": candidate.title,
            "Correlation": candidate.value,
            "From": candidate.plausible and candidate.plausible[0],
            "To": candidate.plausible and candidate.plausible[1],
            "Basis": candidate.basis[0].upper() + candidate.basis[1:],
        }
        for candidate in found
    ]


@lru_cache(maxsize=8)
def _safest(fit: PoolFit) -> tuple[float, float]:
    found = minimax(fit.shape, fit.rate, fit.typical_exposures)
    return found.rho, found.regret
