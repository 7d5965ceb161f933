"""The what-if analysis of a study's own scenario, for the report and the Overview page."""

from ...errors import InputError
from ..export.blocks import Block, Chart, Paragraph, Section, Series, Table
from ..model import Study
from . import whatif, whatif_money, whatif_own
from . import whatif_scenario as scenarios
from .joint import pair_in_use
from .scenario import Scenario
from .whatif import Analysis

_REPORT_SECONDS, _HEADLINE_SECONDS = 30, 3


def headline(study: Study) -> str | None:
    """The safest correlation in one sentence; None if the study gives no scenario, or not a quick one."""
    try:
        analysis = _analysed(whatif_own.own_scenario(study).scenario, _HEADLINE_SECONDS)
    except InputError:
        return None
    if analysis.indifferent:
        return analysis.sentence
    safest = analysis.found.minimax
    return (
        f"If the true correlation lies from {scenarios.say_range(safest.bounds)}, the safest one to assume is "
        f"{analysis.safest:g}, which adds at most {whatif.regret_scale(analysis.scenario).say(safest.regret)} to the "
        "mean squared error."
    )


def sections(study: Study) -> list[Section]:
    blocks: list[Block] = []
    analysis = None
    if _has_two_priors(study):
        try:
            own = whatif_own.own_scenario(study)
            blocks += [Paragraph(warning, "warning") for warning in own.trends]
            analysis = _analysed(own.scenario, _REPORT_SECONDS)
            blocks += [*_safest(analysis, own), _worth(analysis)]
        except InputError as error:
            blocks.append(Paragraph(str(error), "warning"))
    if study.borrowing.pinned:
        blocks.append(_pinned(study.borrowing.pinned, analysis))
    return [Section("What a wrong correlation would cost", blocks)] if blocks else []


def _has_two_priors(study: Study) -> bool:
    return len(study.rates) > 1 and all(quantity.prior for quantity in pair_in_use(study))


def _analysed(scenario: Scenario, longest_seconds: float) -> Analysis:
    size = whatif.analysis_size(scenario)
    if size and size.seconds > longest_seconds and not size.too_large:
        raise InputError(f"This analysis is too long to run here, so run it on the What-if page. {size.sentence}")
    return whatif.analyse(scenario)


def _safest(analysis: Analysis, own: whatif_own.OwnScenario) -> list[Block]:
    blocks: list[Block] = [
        Paragraph(analysis.sentence, "lead"),
        Paragraph(" ".join([own.sentence, *own.notes, *scenarios.prior_notes(analysis.scenario)])),
    ]
    if not analysis.indifferent:
        blocks += [_worst_case(analysis), Paragraph(analysis.rivals_sentence)]
    return [*blocks, Paragraph(f"{analysis.classical_sentence} {analysis.accuracy_sentence}")]


def _worst_case(analysis: Analysis) -> Chart:
    scale, safest = whatif.regret_scale(analysis.scenario), analysis.found.minimax
    assumed, regrets = analysis.worst_case
    series = [
        Series("Worst case", assumed.tolist(), regrets.tolist(), "posterior"),
        Series(f"Safest: {analysis.safest:g}", [safest.rho], [safest.regret * scale.factor], "data", points=True),
    ]
    return Chart("The worst extra error of each assumed correlation", whatif.ASSUMED, scale.title, series)


def _worth(analysis: Analysis) -> Section:
    blocks: list[Block] = [
        Paragraph(analysis.worth_sentence, "lead"),
        Table("Four ways to choose the correlation, averaged over its plausible range", analysis.policy_rows),
    ]
    if whatif_money.has_costs(analysis.scenario):
        try:
            money = whatif_money.in_money(analysis.scenario)
            blocks += [Paragraph(f"{money.value.verdict} {money.method_sentence}"), Table("In money", money.rows)]
        except InputError as error:
            blocks.append(Paragraph(str(error), "warning"))
    return Section("Is eliciting worth it?", blocks)


def _pinned(scenario: Scenario, own: Analysis | None) -> Section:
    blocks: list[Block]
    try:
        pinned = _analysed(scenario, _REPORT_SECONDS)
    except InputError as error:
        blocks = [Paragraph(str(error), "warning")]
    else:
        beside = {"The study's own": own.summary} if own else {}
        columns = {"Pinned": pinned.summary, **beside}
        rows = [{"Figure": name} | {title: words[name] for title, words in columns.items()} for name in pinned.summary]
        blocks = [Paragraph(pinned.sentence), Table("The pinned scenario", rows)]
    return Section("The pinned scenario", blocks)
