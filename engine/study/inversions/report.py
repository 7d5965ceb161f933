"""The report's sections on models that were inverted."""

from collections.abc import Iterator

from ...errors import InputError
from ...formatting import percent
from ...inversion import pictures
from ...inversion.hazard import Hazards
from ...inversion.prediction import Prediction
from ...inversion.replay import Forecast, Solved
from ...inversion.spec import InversionSpec
from ..export.blocks import Block, Chart, Paragraph, Section, Series, Table, section_of
from ..model import Study
from . import forecasts, solving, wording


def sections(study: Study) -> list[Section]:
    return [section_of(f"Observables: {spec.title}", _blocks(study, spec)) for spec in study.inversions.models]


def _blocks(study: Study, spec: InversionSpec) -> Iterator[Block]:
    solved = None
    try:
        solved = solving.solution(study, spec)
    except InputError as error:
        yield Paragraph(f"This model cannot be solved as it stands. {error}", "warning")
    else:
        yield Paragraph(f"{wording.summary(solved)} {wording.biggest_change(solved)}".strip(), "lead")
    # An example's notes are also its study's, which the summary has given.
    if spec.notes != study.notes:
        yield from (Paragraph(words) for words in spec.notes.splitlines() if words.strip())
    yield Table("Parameters", wording.parameter_rows(study, spec))
    yield Table("Observables", wording.observable_rows(spec))
    if solved is None:
        said = [(one, wording.amount(spec, one, one.value, 6) + ", withdrawn" * one.withdrawn) for one in spec.answers]
        yield Table(
            "Answers",
            [{"Question": wording.heading(one), "Stated": value, "Reason": one.reason} for one, value in said],
        )
    else:
        yield Table("Answers, in the order applied", wording.answer_rows(solved))
    earlier = [
        {"Question": wording.heading(answer)} | row
        for answer in spec.answers
        for row in wording.version_rows(spec, answer)
    ]
    yield Table("Earlier versions of the answers", earlier)
    if solved is not None:
        yield from _results(solved)


def _results(solved: Solved) -> Iterator[Block]:
    spec = solved.spec
    for number, outcome in enumerate(solved.outcomes, 1):
        if outcome.flagged:
            yield Paragraph(f"Answer {number}: {wording.verdict(spec, outcome)}", "warning")
    yield from (Paragraph(warning, "warning") for warning in solving.diagnostics(solved).warnings)
    yield Paragraph(wording.effort_spent(solved))
    for one in solving.derived(pictures.marginals, solved.inversion):
        cells, unit = one.cells, wording.unit_of(spec, one.cells.parameter)
        series = [
            Series("Background", cells.centres.tolist(), (100 * one.background).tolist(), "prior", cells.discrete),
            Series(
                "With the answers", cells.centres.tolist(), (100 * one.solved).tolist(), "posterior", cells.discrete
            ),
        ]
        across = f"{cells.parameter} ({unit})" if unit else cells.parameter
        yield Chart(
            wording.subject(spec, cells.parameter), across, "Chance (%)", series, cells.logarithmic, from_zero=True
        )
    yield Table("The parameters, given the answers", wording.marginal_rows(solved))
    if len(spec.parameters) > 1:
        yield Paragraph(wording.strongest_link(solved))
        yield Table("Correlations", wording.correlation_rows(solved))
    for target in spec.targets:
        yield from _forecast(forecasts.forecast(solved, target))


def _forecast(found: Forecast) -> Iterator[Block]:
    target, result = found.spec, found.result
    if result is None:
        yield Paragraph(f"{target.label}: {found.problem}", "warning")
        return
    yield Paragraph(forecasts.sentence(found))
    if not isinstance(result, Prediction):
        curve = result.band if isinstance(result, Hazards) else result
        at, interval = curve.at.tolist(), f"{percent(curve.level)} interval"
        series = [
            Series("Mean", at, curve.mean.tolist(), "posterior"),
            Series(f"{interval}, low", at, curve.low.tolist()),
            Series(f"{interval}, high", at, curve.high.tolist()),
        ]
        if isinstance(result, Hazards):
            series.append(Series("Predictive hazard", at, result.predictive.tolist(), "data"))
        over = getattr(target, "over", None)
        yield Chart(target.label, *forecasts.axis_titles(target), series, bool(over and over.logarithmic))
    yield Table(f"{target.label}: {target.formula}", forecasts.rows(target, result))
