"""Carrying a dataset's prior, correlation or counts over to the study's target and related rate."""

from contextlib import suppress
from typing import Literal

from ... import checks, units
from ...errors import InputError
from ...formatting import listed, significant
from ...records import new_id
from .. import beliefs, editing, paths, settling
from ..answers import Settled, TypedPrior
from ..borrowing.joint import pair_in_use, rates_in_use
from ..judgements import Topic, answer_to, latest, record
from ..model import Study
from ..quantity import Exposure, PriorChoice, Quantity
from . import rate_names
from .correlations import ADOPTED, Candidate
from .datasets import PlantData
from .keeping import free_name
from .model import Origin
from .pool_results import prior_offer

_FITTED = "Fitted by maximum likelihood to "


def receivers(study: Study, data: PlantData) -> tuple[Quantity, ...]:
    """The rates that would take the figures, one for each count. Those missing are made on adopting."""
    return rates_in_use(study)[: len(data.series)] if study.rates else ()


def destination(study: Study, data: PlantData) -> str:
    """Where adopted figures go, as a sentence."""
    names = [f"“{rate.name}”" for rate in receivers(study, data)]
    names += ["a new rate", "another"][: len(data.series) - len(names)]
    moves = [f"for {series} go to {name}" for series, name in zip(data.series, names, strict=True)]
    return f"Figures {', and those '.join(moves)}."


def unit_problem(study: Study, data: PlantData) -> str | None:
    """Why the study's rates cannot take these figures, if they cannot."""
    unit = data.working_unit[0]
    for rate in receivers(study, data):
        if rate.exposure_unit not in units.exposure_units(unit):
            return (
                f"“{rate.name}” counts its exposure in {rate.exposure_unit}, and “{data.name}” in "
                f"{data.exposure_label}, which cannot be converted. Make new rates for these data, or name their "
                "unit on the Data files page."
            )
    return None


def holdings(study: Study, data: PlantData) -> str | None:
    """What the receiving rates hold now, so that the user sees what adopting did and what it would replace."""
    rates, sentences = receivers(study, data), []
    for rate in rates:
        try:
            held = [f"a prior with mean {rate.linear_view.say(beliefs.prior_in_use(study, rate).distribution.mean)}"]
        except InputError:
            held = ["no usable prior"]
        counted = f"{rate.failures} failure{'s' * (rate.failures != 1)} in {rate.say_exposure(rate.exposure)}"
        held.append("no counts" if None in (rate.failures, rate.exposure.amount) else counted)
        sentences.append(f"“{rate.name}” now has {listed(held)}.")
    with suppress(InputError):
        if len(rates) == 2 and (found := settling.correlation_in_use(study, *_pair(study))):
            value = significant(found.value)
            how = f"{value}, {found.origin}" if study.panel.is_pooled(*_pair(study)) else f"settled at {value}"
            sentences.append(f"Their correlation is {how}.")
    return " ".join(sentences) or None


def mismatch(study: Study, data: PlantData) -> str | None:
    """A warning while the target has a fitted prior, which is for one row, beside the counts of all the rows."""
    if len(data.labels) == 1 or not (rates := receivers(study, data)):
        return None
    target, noun = rates[0], data.row_noun
    typed = latest(study, Topic("typed", (target.id,)))
    fitted = typed and typed.reason.startswith(_FITTED) and target.prior == PriorChoice(source="typed")
    (total, amount), (unit, size) = record_of(data, None)[0], data.working_unit
    if not fitted or (target.failures, target.exposure) != (total, Exposure(amount=amount * size, unit=unit)):
        return None
    return (
        f"The prior of “{target.name}” is for one {noun}, but its counts are those of all the {noun}s together. "
        f"Use one {noun}'s counts, or give the rate another prior."
    )


def with_new_rates(study: Study, data: PlantData) -> Study:
    """New rates for the dataset's counts become the target and the related rate. The old ones stay in the study."""
    return _completed(study, data, ())


def adopt_prior(study: Study, data: PlantData, fitted: Candidate | None = None) -> Study:
    """Make the fitted gamma each rate's prior. The `fitted` correlation comes too, unless one is settled already."""
    fit = data.fit()
    if fit.underdispersed:
        raise InputError(prior_offer(data))
    study = _ready(study, data)
    unit, size = data.working_unit
    reason = f"{_FITTED}the {len(data.pool):,} {data.row_noun}s of “{data.name}”."
    for rate, scale in zip(receivers(study, data), fit.prior.scales, strict=False):
        figures = fit.shape, fit.rate * size / scale
        answer = TypedPrior.checked(unit=units.rate_units(unit)[0], shape=figures[0], rate=figures[1])
        study = record(study, Topic("typed", (rate.id,)), answer, reason)
        study = _noted(editing.use_prior(study, rate.id, PriorChoice(source="typed")), data, rate, "prior", figures)
    if fitted is not None and not _has_correlation(study):
        return adopt_correlation(study, data, fitted)
    return study


def adopt_correlation(study: Study, data: PlantData, candidate: Candidate) -> Study:
    study = _completed(study, data, receivers(study, data))
    low, high = candidate.plausible or (None, None)
    answer = Settled(correlation=candidate.value, low=low, high=high)
    reason = f"{ADOPTED}{candidate.title.lower()} value, {candidate.basis}."
    study = settling.settle(study, _pair(study), answer, reason)
    for rate in pair_in_use(study) if candidate.source != "experts" else ():
        study = _noted(study, data, rate, "correlation", (candidate.value,))
    return study


def adopt_counts(study: Study, data: PlantData, row: int | None) -> Study:
    """Give the rates the counts and exposures of one row of the pool, or of all the rows together if None."""
    study = _ready(study, data)
    unit, size = data.working_unit
    for column, (rate, (count, amount)) in enumerate(zip(receivers(study, data), record_of(data, row), strict=True)):
        failures = checks.count(count, f"the number of failures for “{rate.name}”")
        exposure = Exposure.checked(amount=amount * size, unit=unit)
        study = paths.put(study, ("quantities", rate.id), rate.replace(failures=failures, exposure=exposure))
        study = _noted(study, data, rate, "counts", (failures, amount * size))
        study = rate_names.renamed(study, data, rate, column, "all" if row is None else row)
    return study


def record_of(data: PlantData, row: int | None) -> list[tuple[int, float]]:
    """The count and exposure in each column for one row, or for all of them. Causes share one exposure."""
    counts, exposures = data.pool.counts, data.pool.exposures
    if row is None:
        failures, exposed = counts.sum(axis=0), exposures[0] if data.row_noun == "cause" else exposures.sum(axis=0)
    else:
        failures, exposed = counts[row], exposures[row]
    return [(int(failures[column]), float(exposed[column])) for column in range(len(data.series))]


def say_record(data: PlantData, row: int | None) -> str:
    """Such as "3 failures in 4000 hours for Pump A and 14 failures in 60 000 hours for Pump B"."""
    return listed(
        [
            f"{significant(count)} failure{'s' * (count != 1)} in {significant(amount)} {data.exposure_label} "
            f"for {series}"
            for series, (count, amount) in zip(data.series, record_of(data, row), strict=True)
        ]
    )


def _pair(study: Study) -> tuple[str, str]:
    target, related = pair_in_use(study)
    return target.id, related.id


def _has_correlation(study: Study) -> bool:
    pair = _pair(study)
    return study.panel.is_pooled(*pair) or answer_to(study, Topic("settled", pair)).correlation is not None


def _ready(study: Study, data: PlantData) -> Study:
    if problem := unit_problem(study, data):
        raise InputError(problem)
    return _completed(study, data, receivers(study, data))


def _completed(study: Study, data: PlantData, present: tuple[Quantity, ...]) -> Study:
    """The study with a rate for each of the counts, where `present` are the first of them."""
    if len(present) == len(data.series):
        return study
    chosen = [rate.id for rate in present]
    for column in range(len(present), len(data.series)):
        name, definition = rate_names.wording(data, column, "one")
        name = free_name(name, [quantity.name for quantity in study.quantities])
        chosen.append(new_id())
        study = editing.add_quantity(study, name, chosen[-1], definition=definition, exposure_unit=data.working_unit[0])
    roles = {"related": None} | dict(zip(("target", "related"), chosen, strict=False))
    return study.replace(borrowing=study.borrowing.replace(**roles))


def _noted(
    study: Study,
    data: PlantData,
    rate: Quantity,
    what: Literal["counts", "prior", "correlation"],
    figures: tuple[float, ...],
) -> Study:
    origins = [origin for origin in study.plant.origins if (origin.quantity, origin.what) != (rate.id, what)]
    if warning := data.trend_warning:
        origins.append(Origin.checked(quantity=rate.id, what=what, figures=figures, dataset=data.name, warning=warning))
    return paths.put(study, ("plant", "origins"), tuple(origins))
