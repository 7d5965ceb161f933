"""A study's seed questions, and imported files, as panels for Cooke's classical model."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...elicit.cooke import ClassicalModel, classical_model
from ...elicit.panel import Item, Panel
from ...errors import InputError
from ...formatting import listed
from ...records import new_id
from ...typed import as_typed
from ...units import RateUnit
from .. import editing, paths
from ..answers import Percentiles
from ..model import Study
from ..opinions import Belief, opinions, shown_names
from ..quantity import OWNER, Quantity
from .panel_model import ImportedItem, ImportedPanel, Scoring, Seed

LEVELS = (0.05, 0.5, 0.95)


def add_seed(study: Study, quantity_id: str) -> Study:
    if study.panel.is_seed(quantity_id):
        return study
    return paths.append(study, ("panel", "seeds"), Seed(id=quantity_id, log_scale=study.quantity(quantity_id).is_rate))


def add_new_seed(study: Study, name: str, unit: str) -> Study:
    quantity_id = new_id()
    return add_seed(editing.add_quantity(study, name, quantity_id, unit=unit.strip()), quantity_id)


def with_true_value(study: Study, seed_id: str, value: float | None, unit: RateUnit | None = None) -> Study:
    """`value` is as stated in `unit`. Unlike a percentile, it may lie on a bound: there can be no failures at all."""
    quantity, path = study.quantity(seed_id), ("panel", "seeds", seed_id)
    view = quantity.view_in(unit)
    low, high = view.span(quantity.bounds)
    if value is not None and (not low <= value <= high or (view.inverted and value == 0)):
        raise InputError(f"{as_typed(value)} is not within the bounds of “{quantity.name}”. Check it, or the bounds.")
    return paths.put(study, path, paths.get(study, path).replace(true_value=value, unit=unit))


def shown_true_value(study: Study, seed_id: str) -> float | None:
    """The true value in the unit that its quantity is now shown in; None if there is none that converts."""
    quantity, seed = study.quantity(seed_id), paths.get(study, ("panel", "seeds", seed_id))
    if seed.true_value is None or seed.unit == quantity.view.unit:
        return seed.true_value
    try:
        return quantity.view.shown(_truth(study, seed))
    except InputError:
        return None


def targets(study: Study) -> list[Quantity]:
    """The quantities that the study is about: all but the seeds."""
    return [quantity for quantity in study.quantities if not study.panel.is_seed(quantity.id)]


def own_panel(study: Study, also: Sequence[Quantity] = ()) -> Panel:
    """The experts' quantiles for each seed that has a true value, and then for the quantities in `also`."""
    names = shown_names(study)
    if not names:
        raise InputError("The study has no experts to score yet. Add them on the Workshop page.")
    known = [seed for seed in study.panel.seeds if seed.true_value is not None]
    if not known:
        raise InputError("Cooke's weights need seed questions with true values. Enter some on the Score experts page.")
    notes = []
    if waiting := [f"“{study.quantity(seed.id).name}”" for seed in study.panel.seeds if seed.true_value is None]:
        notes.append(f"Left out until a true value is entered: {listed(waiting)}.")
    asked: list[tuple[Quantity, float | None, bool]]
    asked = [(study.quantity(seed.id), _truth(study, seed), seed.log_scale) for seed in known]
    asked += [(quantity, None, quantity.is_rate) for quantity in also]
    items = []
    answers: dict[str, dict[str, list[float]]] = {name: {} for name in names.values()}
    for quantity, truth, log_scale in asked:
        view = quantity.linear_view
        if log_scale and truth is not None and truth <= 0:
            # The sentence may be on a projector, so it does not quote the value.
            raise InputError(f"The true value of “{quantity.name}” does not suit a log scale. Use the uniform scale.")
        for opinion in opinions(study, quantity):
            if opinion.belief:
                quantiles = answers[opinion.name][quantity.name] = _quantiles(quantity, opinion.belief)
                # A typed normal can reach below 0. Only a seed's scale is the facilitator's to choose.
                log_scale = log_scale and (truth is not None or quantiles[0] > 0)
            elif opinion.problem:
                notes.append(f"{opinion.name} counts as skipping “{quantity.name}”. {opinion.problem}")
        question = " ".join(filter(None, (quantity.definition, view.label and f"({view.label})")))
        items.append(Item(quantity.name, None if truth is None else view.shown(truth), log_scale, question))
    panel = Panel.from_answers(items, answers, LEVELS)
    return Panel(panel.experts, panel.items, panel.levels, panel.answers, tuple(notes))


def answered_targets(study: Study) -> list[Quantity]:
    """The quantities, other than seeds, that an expert has said something of."""
    answered = {one.about for one in study.judgements if one.expert != OWNER}
    return [quantity for quantity in targets(study) if (quantity.id,) in answered]


def whole_panel(study: Study) -> Panel:
    return own_panel(study, answered_targets(study))


@lru_cache(maxsize=64)
def scored(panel: Panel, scoring: Scoring) -> ClassicalModel:
    return classical_model(panel, *settings(scoring))


def settings(scoring: Scoring) -> tuple[str, float | str]:
    """The weights and the cut-off, as the classical model takes them."""
    return scoring.weights, "optimise" if scoring.optimise else scoring.cutoff


def as_stored(panel: Panel, name: str) -> ImportedPanel:
    items = tuple(
        ImportedItem.checked(
            name=item.name,
            question=item.question,
            true_value=item.realisation,
            log_scale=item.log_scale,
            answers=tuple(None if np.isnan(row[0]) else tuple(row.tolist()) for row in panel.answers[:, column]),
        )
        for column, item in enumerate(panel.items)
    )
    return ImportedPanel.checked(name=name, experts=panel.experts, levels=panel.levels, items=items, notes=panel.notes)


def imported_panel(stored: ImportedPanel, anonymous: bool = False) -> Panel:
    """An `anonymous` panel's experts get numbers, since letters stand for the study's own experts."""
    experts = tuple(f"Expert {place + 1}" if anonymous else name for place, name in enumerate(stored.experts))
    notes = tuple(note for note in stored.notes if not (anonymous and note.startswith("Different experts")))
    return _imported(experts, stored.items, stored.levels, notes)


@lru_cache(maxsize=8)
def _imported(
    experts: tuple[str, ...], stored: tuple[ImportedItem, ...], levels: tuple[float, ...], notes: tuple[str, ...]
) -> Panel:
    items = [Item(item.name, item.true_value, item.log_scale, item.question) for item in stored]
    answers = {name: {item.name: item.answers[row] for item in stored} for row, name in enumerate(experts)}
    return Panel(experts, tuple(items), levels, Panel.from_answers(items, answers, levels).answers, notes)


def _truth(study: Study, seed: Seed) -> float:
    return study.quantity(seed.id).view_in(seed.unit).working(seed.true_value)


def _quantiles(quantity: Quantity, belief: Belief) -> list[float]:
    """Percentiles as they were stated; for any other kind of answer, those of its curve. In the linear view."""
    answer = belief.judgements[0].answer
    if isinstance(answer, Percentiles):
        working = sorted(map(quantity.view_in(answer.unit).working, (answer.p05, answer.p50, answer.p95)))
    else:
        working = belief.distribution.quantile(LEVELS).tolist()
    return list(map(quantity.linear_view.shown, working))
