"""The report's own sections: who took part, each quantity with its prior, each dependence, and all that was said."""

import math
from collections.abc import Iterator, Sequence
from datetime import UTC

from ...distributions import Gamma
from ...formatting import significant
from .. import beliefs, chips, fitting, links, readings, settling
from ..answers import DirectedAnswer, Percentiles, Roulette, Tertiles
from ..borrowing.joint import gap_sentence
from ..judgements import Topic, concerning, describe, in_force
from ..model import Judgement, Study
from ..quantity import Quantity
from ..rows import Row
from . import standing, summary
from .blocks import Block, Chart, Paragraph, Section, Series, Table, section_of
from .standing import PairStanding, QuantityStanding


def sections(study: Study) -> list[Section]:
    quantities, pairs = standing.quantity_standings(study), standing.pair_standings(study)
    seeds = [one for one in study.quantities if study.panel.is_seed(one.id)]
    said = _Record(study)
    found = [
        Section("Summary", list(_summary(study, quantities, pairs))),
        Section("Quantities and their priors", [_quantity(study, one, said) for one in quantities]),
        Section("Dependences", [_pair(study, one, said) for one in pairs]),
        Section("Seed questions", [Section(one.name, [*_definition(one), said.table(one)]) for one in seeds]),
    ]
    return [section for section in found if section.blocks]


class _Record:
    """Every version of every answer, and which are in force."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._current = {id(judgement) for judgement in in_force(study)}

    def table(self, *quantities: Quantity) -> Table:
        said = concerning(self._study, (quantity.id for quantity in quantities))
        return Table("Everything that was said, oldest first", [self._row(judgement) for _, judgement in said])

    def _row(self, judgement: Judgement) -> Row:
        study = self._study
        return {
            "Time (UTC)": f"{judgement.time.astimezone(UTC):%Y-%m-%d %H:%M}",
            "Who": study.expert(judgement.expert).name if len(study.experts) > 1 else None,
            "Round": judgement.round or None,
            "Answer": f"{_asked(study, judgement)}: {describe(study, judgement).removeprefix('relation: ')}",
            "Reason": judgement.reason,
            "Status": "in force" if id(judgement) in self._current else "replaced",
        }


def _asked(study: Study, judgement: Judgement) -> str:
    title = judgement.answer.title
    if not isinstance(judgement.answer, DirectedAnswer):
        return title
    x, y = (study.quantity(one).name for one in judgement.about)
    return f"{title}, with X “{x}” and Y “{y}”"


def _summary(study: Study, quantities: Sequence[QuantityStanding], pairs: Sequence[PairStanding]) -> Iterator[Block]:
    yield Paragraph(summary.lead(quantities, pairs), "lead")
    yield from (Paragraph(remark, "warning") for remark in summary.stale_remarks(study).values())
    yield Table("The priors in use", summary.prior_rows(quantities))
    yield Table("The Pearson correlations in use", summary.correlation_rows(pairs))
    owner, *others = (expert.name for expert in study.experts)
    yield Paragraph(f"Led by: {owner}. Experts: {'; '.join(others)}." if others else f"Judgements by: {owner}.")
    yield Paragraph(study.notes)


def _unit(quantity: Quantity, label: str) -> str:
    return f"failures {label}" if quantity.is_rate else label


def _definition(quantity: Quantity) -> Iterator[Block]:
    yield Paragraph(quantity.definition or "No definition was written down.")
    view = quantity.linear_view
    limits = [
        f"{word} {significant(end, 6)}"
        for word, end in zip(("at least", "at most"), view.span(quantity.bounds), strict=True)
        if math.isfinite(end)
    ]
    yield Paragraph(f"Unit: {_unit(quantity, view.label) or 'none'}. Bounds: {' and '.join(limits) or 'none'}.")


def _quantity(study: Study, found: QuantityStanding, said: _Record) -> Section:
    quantity = found.quantity
    prior = section_of(quantity.name, _prior(study, found))
    return Section(quantity.name, [*_definition(quantity), *prior.blocks, said.table(quantity)])


def _prior(study: Study, found: QuantityStanding) -> Iterator[Block]:
    quantity, view, level = found.quantity, found.quantity.view, study.settings.interval_level
    if found.implied:
        moments = found.implied.moments
        mean, sd = (quantity.linear_view.say(value) for value in (moments.mean, moments.sd))
        yield Paragraph(f"A direct calculation implies a mean of {mean} and a standard deviation of {sd}.", "lead")
    for remark in found.remarks:
        yield Paragraph(remark, "body" if found.implied else "warning")
    if found.belief is None:
        return
    prior = found.belief.distribution
    yield Paragraph(
        f"It lies from {view.say_span(prior.interval(level))}, {readings.odds(level)}, and is as likely to be below "
        f"{significant(view.shown(prior.quantile(0.5)))} as above.",
        "lead",
    )
    unit = f", in {_unit(quantity, label)}" if (label := quantity.working_view.label) else ""
    yield Paragraph(f"Prior in use: {found.origin}. {beliefs.describe_distribution(prior)}{unit}.")
    axis = readings.axis_for([prior], view)
    x, y = readings.density_curve(prior, axis)
    title = f"{quantity.name} ({view.label})" if view.label else quantity.name
    yield Chart("The prior in use", title, "Density", [Series("Prior", x.tolist(), y.tolist(), "prior")], axis.log)
    yield from _fit(study, quantity, found.belief)
    if quantity.is_rate and not isinstance(prior, Gamma):
        yield Paragraph(gap_sentence(quantity, prior))


def _fit(study: Study, quantity: Quantity, belief: beliefs.Belief) -> Iterator[Block]:
    """Stated against achieved. A pool or a typed prior has no fit of its own."""
    answer, choice = belief.judgements[0].answer, belief.choice
    if choice.source != answer.method:
        return
    if isinstance(answer, Tertiles):
        fit = fitting.fit_thirds(quantity, answer, study.settings.levels)
    elif isinstance(answer, Percentiles):
        fit = fitting.fit_percentiles(quantity, answer, choice.family)
    elif isinstance(answer, Roulette):
        fit = chips.fit_chips(quantity, answer, choice.family)
    else:
        return
    label = quantity.view_in(answer.unit).label
    headings = f"Value ({label})" if label else "Value", "Chance below, stated (%)", "Achieved (%)"
    rows = [
        dict(zip(headings, (value, 100 * stated, 100 * achieved), strict=True))
        for value, stated, achieved in zip(fit.values, fit.stated, fit.achieved, strict=True)
    ]
    yield Table("What was stated, against what the fit achieves", rows)
    if isinstance(answer, Percentiles):
        mean, sd = (quantity.linear_view.say(value) for value in (belief.moments.mean, belief.moments.sd))
        yield Paragraph(f"Pearson and Tukey's rule gives a mean of {mean} and a standard deviation of {sd}.")


def _pair(study: Study, found: PairStanding, said: _Record) -> Section:
    derived = section_of(f"{found.first.name} and {found.second.name}", _dependence(study, found))
    return Section(derived.title, [*derived.blocks, said.table(found.first, found.second)])


def _dependence(study: Study, found: PairStanding) -> Iterator[Block]:
    if correlation := found.correlation:
        span = (
            ", and plausibly {} to {}".format(*map(significant, correlation.plausible)) if correlation.plausible else ""
        )
        yield Paragraph(f"The correlation is {significant(correlation.value)}{span}: {correlation.origin}.", "lead")
    for remark in found.remarks:
        yield Paragraph(remark, "warning")
    about = found.first.id, found.second.id
    for caution in settling.cautions(study, Topic("settled", about)):
        yield Paragraph(caution, "warning")
    rows = [
        {
            "Who": study.expert(expert).name if len(study.experts) > 1 else None,
            "Method": one.title,
            "Correlation": one.dependence.correlation if one.dependence else None,
            "Verdict": f"{one.verdict}. {one.problem}" if one.problem else one.verdict,
        }
        for expert in dict.fromkeys(judgement.expert for judgement in found.judgements)
        for one in links.assessments(study, about, expert)
    ]
    yield Table("The correlation that each answer implies", rows)
