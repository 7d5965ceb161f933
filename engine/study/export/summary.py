"""The priors and correlations in use, as the sentence and the tables that the page and the report share."""

from collections.abc import Sequence

from ..beliefs import describe_distribution
from ..model import Study
from ..progress import main_path
from ..rows import Row
from .standing import PairStanding, QuantityStanding


def lead(quantities: Sequence[QuantityStanding], pairs: Sequence[PairStanding]) -> str:
    priors = sum(bool(found.belief or found.implied) for found in quantities)
    correlations = sum(found.correlation is not None for found in pairs)
    if not priors:
        return "No quantity has a prior in use yet."
    sentence = f"{priors} prior{'s' * (priors > 1)}"
    sentence += f" and {correlations} correlation{'s' * (correlations > 1)}" * bool(correlations)
    sentence += f" {'are' if priors + correlations > 1 else 'is'} ready to use."
    lacking = len(quantities) - priors
    return sentence + f" {lacking} more {'quantities have' if lacking > 1 else 'quantity has'} no usable prior." * bool(
        lacking
    )


def stale_remarks(study: Study) -> dict[str, str]:
    """What has gone out of date, by the page that would mend it."""
    return {step.page: step.remark for step in main_path(study) if step.state == "stale"}


def prior_rows(quantities: Sequence[QuantityStanding]) -> list[Row]:
    """In working units, which are those of the exported parameters."""
    rows = []
    for found in quantities:
        row: Row = {"Quantity": found.quantity.name, "Unit": found.quantity.working_view.label, "Prior": "None"}
        if found.belief:
            prior = found.belief.distribution
            row |= {"Prior": describe_distribution(prior), "Mean": prior.mean, "SD": prior.sd}
            row |= dict(zip(("5%", "Median", "95%"), prior.quantile((0.05, 0.5, 0.95)).tolist(), strict=True))
        elif found.implied:
            moments = found.implied.moments
            row |= {"Prior": "A mean and an SD only", "Mean": moments.mean, "SD": moments.sd}
        rows.append(row)
    return rows


def correlation_rows(pairs: Sequence[PairStanding]) -> list[Row]:
    rows: list[Row] = []
    for found in pairs:
        if correlation := found.correlation:
            low, high = correlation.plausible or (None, None)
            rows.append(
                {"Between": found.first.name, "And": found.second.name, "Correlation": correlation.value}
                | {"Plausible from": low, "Plausible to": high, "Origin": correlation.origin}
            )
    return rows
