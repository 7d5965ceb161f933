"""The warning that follows a log's trend to each rate that took figures from that log."""

from ...formatting import listed
from ..judgements import Topic, answer_to, in_force
from ..model import Study
from ..quantity import PriorChoice, Quantity
from .model import Origin


def trend_warning(study: Study, quantity: Quantity) -> str | None:
    """What to show beside a result for this rate, if its counts, prior or correlation came from a log with a trend."""
    taken: dict[tuple[str, str], list[str]] = {}
    for origin in study.plant.origins:
        if origin.quantity == quantity.id and _still_holds(study, quantity, origin):
            taken.setdefault((origin.dataset, origin.warning), []).append(origin.what)
    sentences = [
        f"“{quantity.name}” takes its {listed(what)} from the log “{dataset}”. {warning}"
        for (dataset, warning), what in taken.items()
    ]
    return " ".join(sentences) or None


def _still_holds(study: Study, quantity: Quantity, origin: Origin) -> bool:
    if origin.what == "counts":
        return origin.figures == (quantity.failures, quantity.exposure.amount)
    if origin.what == "prior":
        typed = answer_to(study, Topic("typed", (quantity.id,)))
        return quantity.prior == PriorChoice(source="typed") and origin.figures == (typed.shape, typed.rate)
    return any(
        origin.figures == (found.answer.correlation,)
        for found in in_force(study)
        if found.answer.method == "settled" and quantity.id in found.about
    )
