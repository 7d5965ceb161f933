"""Changes to a study that touch more than one place in it."""

from typing import Any

from ..records import new_id, now
from . import paths
from .judgements import Topic, latest
from .model import Study
from .quantity import PriorChoice, Quantity

_ROLES = ("target", "related")


def add_quantity(study: Study, name: str, quantity_id: str | None = None, **fields: Any) -> Study:
    quantity = Quantity.checked(id=quantity_id or new_id(), name=name.strip(), **fields)
    return paths.append(study, ("quantities",), quantity)


def remove_quantity(study: Study, quantity_id: str) -> Study:
    """The study without the quantity and the judgements about it. Refused while another analysis needs it."""
    roles = {role: None for role in _ROLES if getattr(study.borrowing, role) == quantity_id}
    return study.replace(
        quantities=tuple(quantity for quantity in study.quantities if quantity.id != quantity_id),
        judgements=tuple(judgement for judgement in study.judgements if quantity_id not in judgement.about),
        borrowing=study.borrowing.replace(**roles),
    )


def bring_back_quantity(study: Study, before: Study, quantity_id: str) -> Study:
    """Undo `remove_quantity`, given the study as it was. Changes made since are kept."""
    if any(quantity.id == quantity_id for quantity in study.quantities):
        return study
    quantities = list(study.quantities)
    # Its place matters, since the first rate is the target unless another is chosen.
    quantities.insert(before.quantities.index(before.quantity(quantity_id)), before.quantity(quantity_id))
    present = {quantity.id for quantity in quantities}
    returning = [found for found in before.judgements if quantity_id in found.about and present >= set(found.about)]
    places = {found: place for place, found in enumerate(before.judgements)}
    judgements = sorted([*study.judgements, *returning], key=lambda found: places.get(found, len(before.judgements)))
    roles = {
        role: quantity_id
        for role in _ROLES
        if getattr(before.borrowing, role) == quantity_id and getattr(study.borrowing, role) is None
    }
    return study.replace(
        quantities=tuple(quantities), judgements=tuple(judgements), borrowing=study.borrowing.replace(**roles)
    )


def use_prior(study: Study, quantity_id: str, choice: PriorChoice) -> Study:
    return paths.put(study, ("quantities", quantity_id, "prior"), choice)


def confirm(study: Study, topic: Topic) -> Study:
    """Record that an answer still stands, after those that it rests on have changed."""
    last = latest(study, topic)
    return study if last is None else paths.append(study, ("judgements",), last.replace(time=now()))
