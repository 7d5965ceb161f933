"""Where a study stands on the main path. It reads only what is stored, so every page can afford it."""

from dataclasses import dataclass
from typing import Literal

from ..formatting import listed
from .answers import Settled
from .judgements import Topic, concerning, in_force, topic_of
from .model import Judgement, Study
from .quantity import OWNER, Quantity

State = Literal["done", "stale", "ready", "to do"]


@dataclass(frozen=True)
class Step:
    page: str
    state: State
    remark: str


def main_path(study: Study) -> list[Step]:
    rates = study.rates
    with_priors = [rate for rate in rates if rate.prior is not None]
    counted = [rate for rate in with_priors if rate.failures is not None and rate.exposure.amount is not None]
    if len(counted) >= 2:
        posterior = Step("posterior", "done", f"Failures are entered for {_names(counted)}.")
    elif len(rates) < 2:
        posterior = Step("posterior", "to do", "Borrowing needs two failure rates: a target and a related unit.")
    else:
        posterior = Step("posterior", "to do", "Enter the failures seen and the exposures, for two rates with priors.")
    source = "this study's figures" if with_priors else "figures that you type in"
    exportable = any(quantity.prior for quantity in study.quantities)
    return [
        _quantities_step(study),
        _dependence_step(study),
        posterior,
        Step("what_if", "ready", f"See what a wrong correlation would cost, from {source}."),
        Step("export", "ready", "Take the priors away.") if exportable else Step("export", "to do", "Needs a prior."),
    ]


def other_work(study: Study) -> list[str]:
    """The pages off the main path on which the study holds something."""
    parts = (
        ("workshop", study.room),
        ("combine", study.panel),
        ("data_files", study.plant),
        ("network", study.linked.network),
        ("related_counts", study.linked.counts),
        ("life_table", study.linked.lives),
        ("life_table", study.linked.trials),
        ("observables", study.inversions),
    )
    return list(dict.fromkeys(page for page, part in parts if part != type(part)()))


def next_step(steps: list[Step]) -> Step:
    unfinished = [step for step in steps if step.state in ("to do", "stale")]
    return (unfinished or [step for step in steps if step.state == "ready"])[0]


def is_stale(study: Study, settled: Judgement) -> bool:
    """Whether an answer that a settled correlation rests on was changed after it."""
    first, second = settled.about
    placed = [one for about in (settled.about, [first], [second]) for one in concerning(study, about)]
    position = max(place for place, found in placed if found is settled)
    if all(place <= position for place, _ in placed):
        return False
    earlier = [found for place, found in placed if place < position]
    return _ground(study, settled, earlier) != _ground(study, settled, [found for _, found in placed])


def _ground(study: Study, settled: Judgement, judgements: list[Judgement]) -> dict[Topic, object]:
    """The answers among `judgements` that are in force and that the settled correlation rests on."""

    def bears_on_it(found: Judgement) -> bool:
        if len(found.about) == 2:
            return found.expert == settled.expert and found.answer.method != "settled"
        prior = study.quantity(found.about[0]).prior
        if prior is None or settled.expert != OWNER:
            return found.expert == settled.expert
        return prior.source.endswith("pool") or (prior.source, prior.expert) == (found.answer.method, found.expert)

    return {topic_of(found): found.answer for found in judgements if found.answer.complete and bears_on_it(found)}


def _quantities_step(study: Study) -> Step:
    quantities = [one for one in study.quantities if not study.panel.is_seed(one.id)]
    if not quantities:
        return Step("quantities", "to do", "Name the failure rate, or other quantity, that you are unsure of.")
    implied = {found.about[1] for found in in_force(study) if found.answer.method == "dc" and found.answer.complete}
    lacking = [one for one in quantities if one.prior is None and (one.is_rate or one.id not in implied)]
    if lacking:
        return Step("quantities", "to do", f"No prior is in use yet for {_names(lacking)}.")
    return Step("quantities", "done", f"Beliefs are recorded for {_names(quantities)}.")


def _dependence_step(study: Study) -> Step:
    present = {quantity.id for quantity in study.quantities}
    pooled = [pair for pair in study.panel.pooled_pairs if present >= set(pair)]
    settled = [
        found
        for found in in_force(study)
        if found.expert == OWNER and isinstance(found.answer, Settled) and found.answer.complete
        if not study.panel.is_pooled(*found.about)
    ]
    if not settled and not pooled:
        return Step("dependence", "to do", "Say how alike two quantities are, and settle on a correlation.")
    for found in settled:
        if is_stale(study, found):
            pair = _names([study.quantity(quantity_id) for quantity_id in found.about])
            return Step("dependence", "stale", f"Answers about {pair} changed after their correlation was settled.")
    counts = {"settled": len(settled), "pooled from the experts": len(pooled)}
    said = [f"{count} correlation{'s are' if count > 1 else ' is'} {how}." for how, count in counts.items() if count]
    return Step("dependence", "done", " ".join(said))


def _names(quantities: list[Quantity]) -> str:
    names = [f"“{quantity.name}”" for quantity in quantities]
    return listed(names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} more"])
