"""The report's sections on pools and scores. They never hold a seed's true value, since seeds get used again."""

from collections.abc import Callable
from functools import partial

from ...elicit import robustness
from ...elicit.panel import Panel
from ...errors import InputError
from .. import readings
from ..export.blocks import Block, Chart, Paragraph, Section, Series, Table
from ..model import Study
from ..quantity import Quantity
from . import panel_comparison, panel_scores, panel_seeds
from .panel_comparison import Comparison, CorrelationComparison
from .panel_model import Scoring
from .panel_pools import WEIGHTINGS, pool_family
from .sealing import without_sealed

# Leaving one out works the model out once for each, so a larger panel is left to its page.
_MOST_LEFT_OUT = 60


def sections(study: Study) -> list[Section]:
    study = without_sealed(study)
    found = []
    combined = [_quantity(study, quantity) for quantity in panel_seeds.answered_targets(study)]
    combined += [_pair(study, x, y) for x, y in panel_comparison.answered_pairs(study)]
    if combined:
        method = Paragraph(
            f"The pools use {WEIGHTINGS[study.panel.weighting]}. The linear pool is the weighted mixture of the "
            "experts' curves, and the logarithmic pool their weighted geometric mean. The consensus is the "
            "facilitator's record of what was agreed."
        )
        found.append(Section("Combining the experts", [method, *combined]))
    if study.panel.seeds:
        found.append(_scores("Scoring the experts", partial(panel_seeds.own_panel, study), study.panel.scoring))
    if stored := study.panel.imported:
        make = partial(panel_seeds.imported_panel, stored, study.room.letters)
        found.append(_scores(f"Scoring the imported panel “{stored.name}”", make, stored.scoring))
    return found


def _quantity(study: Study, quantity: Quantity) -> Section:
    found = panel_comparison.compare(study, quantity, pool_family(quantity))
    blocks = _sentences(found)
    if found.combined:
        axis = readings.axis_for([one.distribution for one in found.combined.values()], quantity.view)
        series = [
            Series(title, *(values.tolist() for values in readings.density_curve(one.distribution, axis)))
            for title, one in found.combined.items()
        ]
        title = f"{quantity.name} ({axis.view.label})" if axis.view.label else quantity.name
        blocks.append(Chart("The pools and the consensus", title, "Probability density", series, axis.log))
    if found.rows:
        blocks.append(Table("Each expert and each combination", found.rows))
    return Section(quantity.name, blocks)


def _pair(study: Study, x: Quantity, y: Quantity) -> Section:
    found = panel_comparison.compare_correlations(study, x, y)
    tables = [Table("Each expert's correlation", found.rows)] if found.rows else []
    return Section(f"{x.name} and {y.name}", [*_sentences(found), *tables])


def _sentences(found: Comparison | CorrelationComparison) -> list[Block]:
    faults = dict.fromkeys(why for title, why in found.missing.items() if title != panel_comparison.CONSENSUS)
    return [
        Paragraph(found.lead, "lead"),
        *map(Paragraph, found.remarks),
        *(Paragraph(why, "warning") for why in faults),
    ]


def _scores(title: str, make: Callable[[], Panel], scoring: Scoring) -> Section:
    try:
        panel = make()
        model = panel_seeds.scored(panel, scoring)
    except InputError as error:
        return Section(title, [Paragraph(str(error), "warning")])
    blocks: list[Block] = [
        Paragraph(panel_scores.lead(model, scoring), "lead"),
        *map(Paragraph, panel_scores.remarks(panel, model, scoring)),
        Table(f"Cooke's classical model, with {scoring.weights} weights", panel_scores.score_rows(panel, model)),
        Paragraph(panel_scores.MEANING),
    ]
    if len(panel.experts) + len(panel.items) <= _MOST_LEFT_OUT:
        for kind, leave in (("expert", robustness.leave_one_expert_out), ("seed", robustness.leave_one_item_out)):
            results = leave(panel, *panel_seeds.settings(scoring))
            blocks.append(Paragraph(panel_scores.left_out_lead(model, results)))
            blocks.append(Table(f"With one {kind} left out", panel_scores.left_out_rows(model, results)))
            if kind == "expert":
                blocks.append(Paragraph(panel_scores.WITHOUT_AN_EXPERT))
    return Section(title, blocks)
