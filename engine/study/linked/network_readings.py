"""The network in sentences and table rows, for its page and for the report."""

from itertools import islice

import numpy as np

from ...formatting import percent, significant
from ...linear.adjustment import Adjustment
from ...linear.coherence import Review
from ...linear.intervals import Band
from ...linear.network import Basis
from ..model import Study
from ..rows import Rows
from .editing import node_names, node_unit, node_units
from .model import Definition
from .network import Standing, standing

MOST_ASSUMED_LISTED = 500
_SURPRISING = 0.05
_WORTH_OBSERVING = 1e-4


def units_by_name(study: Study) -> dict[str, str]:
    labels = node_units(study)
    return {name: labels[node] for node, name in standing(study).gathered.names.items()}


def lead(study: Study, found: Adjustment, target: str) -> str:
    name = node_names(study)[target]
    before, after = found.network.moments(name), found.moments(name)
    unit = f" {node_unit(study, target)}".rstrip()
    if name in found.observed:
        return f"“{name}” was observed to be {significant(after.mean, 4)}{unit}. Choose another target."
    belief = f"expect “{name}” to be {significant(after.mean, 4)}{unit}, with sd {significant(after.sd, 4)}"
    if not found.observed:
        return f"With nothing observed yet, {belief}."
    removed = found.resolutions[found.network.names.index(name)]
    share = percent(removed) if removed >= _WORTH_OBSERVING else "next to none"
    return (
        f"Now {belief}. Before the observations it was {significant(before.mean, 4)}, with sd "
        f"{significant(before.sd, 4)}: they remove {share} of its variance."
    )


def surprise(found: Adjustment) -> tuple[str, bool] | None:
    """How surprising the observations were, and whether that is enough to doubt the beliefs."""
    result = found.surprise
    if not result.rank:
        return None
    name = max(result.scores, key=lambda one: abs(result.scores[one]))
    score, doubtful = result.scores[name], result.chance < _SURPRISING
    verdict = "surprising, so check them and the beliefs" if doubtful else "no surprise"
    chance = percent(result.chance, 2) if result.chance > 1e-6 else "under 0.0001%"
    return (
        f"The observations are {verdict}. “{name}” is furthest out, {significant(abs(score), 2)} sd "
        f"{'below' if score < 0 else 'above'} what was expected. Values so far out together have a chance of {chance} "
        f"if the quantities are jointly normal (discrepancy ratio {significant(result.ratio, 2)}, where 1 is usual).",
        doubtful,
    )


def beyond_bounds(study: Study, found: Adjustment) -> list[str]:
    """A linear adjustment knows nothing of bounds, so say where it has crossed one."""
    warnings, means = [], dict(zip(found.network.names, found.means.tolist(), strict=True))
    for quantity in study.quantities:
        if quantity.name in means:
            mean, (low, high) = means[quantity.name], quantity.linear_view.span(quantity.bounds)
            if not low <= mean <= high:
                cause = (
                    "Check the observation."
                    if quantity.name in found.observed
                    else "A linear adjustment ignores bounds, so do not rely on it this far from what was expected."
                )
                warnings.append(f"“{quantity.name}” is at {significant(mean)}, which is outside its bounds. {cause}")
    return warnings


def standardised_band(found: Adjustment) -> Band:
    """Each adjusted mean, give or take two adjusted sds, in prior sds from the prior mean."""
    prior = found.network
    scale = np.where(prior.sds > 0, prior.sds, np.inf)
    middle, reach = (found.means - prior.means) / scale, 2 * found.sds / scale
    return Band(middle, middle - reach, middle + reach)


def adjusted_rows(study: Study, found: Adjustment) -> Rows:
    network, units = found.network, units_by_name(study)
    return [
        {
            "Quantity": name,
            "Unit": units[name],
            "Prior mean": float(network.means[row]),
            "Prior sd": float(network.sds[row]),
            "Adjusted mean": float(found.means[row]),
            "Adjusted sd": float(found.sds[row]),
            "Adjusted variance": float(found.sds[row]) * float(found.sds[row]),
            "Resolution (%)": 100 * float(found.resolutions[row]),
            "Observed, sd from expected": found.surprise.scores.get(name),
        }
        for row, name in enumerate(network.names)
    ]


def best_informant(found: Adjustment, target: str) -> str:
    best = next(iter(found.informants(target)), None)
    if best is None or best.resolution < _WORTH_OBSERVING:
        return f"No unobserved quantity would tell you more about “{target}”."
    return (
        f"To learn most about “{target}”, observe “{best.name}” next. That would remove {percent(best.resolution)} "
        f"of the variance that is left, and bring its sd to {significant(best.sd, 4)}."
    )


def informant_rows(found: Adjustment, target: str) -> Rows:
    return [
        {"Observe next": one.name, "Variance removed (%)": 100 * one.resolution, "The target's sd after": one.sd}
        for one in found.informants(target)
        if one.resolution >= _WORTH_OBSERVING
    ]


def pair_rows(found: Standing) -> Rows:
    """Each pair that was asked about or linked, then those that never were."""
    network = found.usable
    stated = {one.pair: one for one in found.gathered.beliefs.correlations}
    changed = {change.judgement for change in found.review.changes} if found.review else set()
    rows: Rows = []
    for pairing in (*network.edges, *islice(network.assumed_pairs(), MOST_ASSUMED_LISTED)):
        basis = pairing.explanation
        if pairing.basis == Basis.STATED:
            said = stated[frozenset((pairing.first, pairing.second))]
            basis = f"{said.source[0].upper()}{said.source[1:]}."
            if said in changed:
                basis = f"Stated as {significant(said.value)}, and changed by the accepted repair."
        rows.append(
            {"First": pairing.first, "Second": pairing.second, "Correlation": pairing.correlation, "Basis": basis}
        )
    return rows


def covariance_rows(found: Standing) -> Rows:
    names, covariance = found.usable.names, found.usable.covariance.tolist()
    return [{"": name, **dict(zip(names, row, strict=True))} for name, row in zip(names, covariance, strict=True)]


def assumed_sentence(found: Standing) -> str:
    size = len(found.usable.names)
    pairs, assumed = size * (size - 1) // 2, _count_assumed(found)
    if not assumed:
        return "Every pair was asked about or linked, so nothing is assumed."
    return (
        f"{assumed:,} of the {pairs:,} pairs {'was' if assumed == 1 else 'were'} never asked about, and "
        f"{'is' if assumed == 1 else 'are'} assumed to be related only through the other quantities."
    )


def unlisted_sentence(found: Standing) -> str:
    """What `pair_rows` leaves out, if anything."""
    if _count_assumed(found) <= MOST_ASSUMED_LISTED:
        return ""
    return f"Of the pairs that were never asked about, only the {MOST_ASSUMED_LISTED} most correlated are listed."


def _count_assumed(found: Standing) -> int:
    return int((found.usable.basis >= Basis.IMPLIED).sum()) // 2


def change_rows(review: Review) -> Rows:
    return [
        {
            "First": change.judgement.first,
            "Second": change.judgement.second,
            "Stated": change.judgement.value,
            "Nearest coherent": change.value,
            "Change": change.size,
        }
        for change in review.changes
    ]


def formula(study: Study, definition: Definition) -> str:
    """Such as "“System” = 2 × “Pump” + 1 × “Valve”"."""
    names = node_names(study)
    parts = [
        f"{'?' if term.weight is None else significant(term.weight, 4)} × “{names[term.id]}”"
        for term in definition.terms
    ]
    own_moments = definition.name is None and definition.noise_sd is None
    if definition.constant and not own_moments:
        parts.append(significant(definition.constant, 4))
    if own_moments:
        parts.append("the rest of its own uncertainty")
    elif definition.noise_sd:
        parts.append(f"noise with sd {significant(definition.noise_sd, 4)}")
    return f"“{names[definition.id]}” = {' + '.join(parts)}"
