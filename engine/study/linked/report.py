"""The linked quantities' sections of a study's report."""

from collections.abc import Callable, Iterator
from functools import partial

from ...errors import InputError
from ...formatting import percent, significant
from ...linear.life_table import actuarial
from ..export.blocks import Block, Chart, Paragraph, Section, Series, Table, section_of
from ..model import Study
from . import full_matrix, group_readings, groups, lives, network
from . import network_readings as readings
from .editing import describe
from .gathering import has_network
from .groups import Kind
from .likeness import LINK_NAMES


def sections(study: Study) -> list[Section]:
    linked = study.linked
    parts: list[tuple[str, object, Callable[[Study], Iterator[Block]]]] = [
        ("Network of beliefs", has_network(study), _network),
        ("Related failure counts", linked.counts.units, partial(_group, kind="counts")),
        ("Pass/fail trials", linked.trials.units, partial(_group, kind="trials")),
        ("Life table", linked.lives.intervals, _lives),
    ]
    return [section_of(title, blocks(study)) for title, present, blocks in parts if present]


def _network(study: Study) -> Iterator[Block]:
    found = network.standing(study)
    adjusted, target = network.adjustment(study), network.target_of(study)
    name = found.gathered.names[target]
    yield Paragraph(readings.lead(study, adjusted, target), "lead")
    for warning in (*found.gathered.notes, *readings.beyond_bounds(study, adjusted)):
        yield Paragraph(warning, "warning")
    if surprise := readings.surprise(adjusted):
        yield Paragraph(surprise[0], "warning" if surprise[1] else "body")
    yield Table("Each quantity before and after the observations", readings.adjusted_rows(study, adjusted))
    yield Paragraph(readings.best_informant(adjusted, name))
    yield Table(f"What each observation would tell about “{name}”", readings.informant_rows(adjusted, name))
    formulas = [
        {"Link": readings.formula(study, one), "Reason": one.reason} for one in study.linked.network.definitions
    ]
    yield Table("Parents and weighted sums", formulas)
    if found.review is not None:
        yield Paragraph("The stated correlations clash, and the nearest coherent ones were accepted.", "warning")
        yield Table("The accepted changes", readings.change_rows(found.review))
    yield Paragraph(f"{readings.assumed_sentence(found)} {readings.unlisted_sentence(found)}".strip())
    yield Table("The correlations in use", readings.pair_rows(found))


def _group(study: Study, kind: Kind) -> Iterator[Block]:
    found, group = group_readings.result(study, kind), groups.group_of(study, kind)
    inputs = found.inputs
    yield Paragraph(group_readings.lead(found), "lead")
    if found.warning:
        yield Paragraph(found.warning, "warning")
    yield Paragraph(
        f"Bayes linear kinematics, {LINK_NAMES[inputs.link].lower()} version, {group.structure} structure. Means are "
        f"shown with their {percent(found.intervals.level)} intervals{f', {found.unit}' * bool(found.unit)}."
    )
    yield Table("Each unit", group_readings.compact_unit_rows(found))
    if isinstance(found.other, str):
        yield Paragraph(found.other)
    if inputs.common:
        yield Paragraph(f"{group_readings.prior_sentence(inputs.common)} {group.prior.reason}".strip())
    yield Table("How alike the units are", group_readings.likeness_rows(inputs))
    if group.structure == "full":
        yield Paragraph(f"The matrix as stated, row by row: {describe(group.matrix)}. {group.matrix.reason}".strip())
        if full_matrix.repair_in_force(group):
            yield Paragraph("Its entries clash, and the nearest coherent matrix was accepted.", "warning")
    if group.source:
        yield Paragraph(f"Source: {group.source}")
    if kind == "counts":
        yield from _forecasts(study, found)


def _forecasts(study: Study, found: group_readings.Result) -> Iterator[Block]:
    counts, unit = study.linked.counts, groups.exposure_unit(study)
    if counts.future_exposure is not None:
        yield Paragraph(group_readings.total_sentence(found, counts.future_exposure, unit))
    if counts.planned_exposure is not None:
        sentence, rows = group_readings.to_test(found, counts.planned_exposure, unit, counts.target)
        yield Paragraph(sentence)
        yield Table("The best units to test", rows[:20])
    if len(counts.units) == 2 and not group_readings.why_no_exact_answer(found):
        yield Paragraph(group_readings.exact_sentence(found))
        yield Table("The kinematic answers beside the exact one", group_readings.exact_rows(found))


def _lives(study: Study) -> Iterator[Block]:
    stored = study.linked.lives
    table = lives.table_of(stored)
    ages, alone = table.times.tolist(), actuarial(table).reliability
    # Reliability is unknown only from the age at which nothing is at risk.
    known = [float(value) for value in alone if value >= 0]
    series = [Series("Actuarial estimate", ages[: len(known)], known, "data", points=True)]
    found = None
    try:
        found = lives.analysis(study)
    except InputError as error:
        yield Paragraph(lives.actuarial_lead(stored), "lead")
        yield Paragraph(str(error), "warning")
    else:
        yield Paragraph(lives.lead(stored, found), "lead")
        curve, level = found.reliability, percent(found.hazards.level)
        series += [
            Series("Prior", ages, found.prior_reliability.estimate.tolist(), "prior"),
            Series("Adjusted", ages, curve.estimate.tolist(), "posterior"),
            Series(f"{level} band, low", ages, curve.low.tolist()),
            Series(f"{level} band, high", ages, curve.high.tolist()),
        ]
    yield Chart("The reliability curve", lives.age_title(stored), "Share surviving", series)
    yield Paragraph(lives.table_sentence(table) + f" Source: {stored.source}" * bool(stored.source))
    yield Table("Reliability", lives.reliability_rows(table, found))
    if found is None:
        return
    yield Table("Hazards", lives.hazard_rows(found))
    if elicited := lives.prior_of(study).elicited:
        yield Table("The tertiles of the prior hazard", lives.judged_rows(table, elicited))
    if table.starts.size > 1:
        yield Paragraph(
            f"The link is {LINK_NAMES[stored.link].lower()}. Each hazard has a correlation of "
            f"{significant(lives.correlation_at_lag(study))} with {lives.compared_names(study)[1]} "
            f"(answer: {describe(stored.at_lag)}). {stored.at_lag.reason}".strip()
        )
