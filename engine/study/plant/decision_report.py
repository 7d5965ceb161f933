"""The report's parts on whether borrowing helped, and on spares."""

from collections.abc import Iterator

from ...errors import InputError
from ..export.blocks import Block, Chart, Paragraph, Section, Series, Table, section_of
from ..model import Study
from ..quantity import Quantity
from . import datasets, horizons, pool_results, spares, spares_results, validation
from .datasets import PlantData
from .horizons import Horizon
from .spares import Plan
from .validation import Trial

# Past this, the comparisons take longer than anyone would wait for a report.
_MOST_ROWS = 2_000


def sections(study: Study) -> list[Section]:
    found = []
    stock, source = study.plant.decisions.stock, spares.source_in_use(study)
    if datasets.dataset_in_use(study):
        found.append(section_of("Did borrowing help?", _validation(study)))
    if not (stock.service_level if stock.aim == "service" else stock.costs.part and stock.costs.stop):
        return found
    if source == "data":
        found.append(section_of("Spares", _spares_from_data(study)))
    elif source:
        found += [
            section_of(f"Spares for “{rate.name}”", _spares_from_rate(study, rate))
            for rate in study.rates
            if rate.prior and horizons.for_rate(study, rate).running.amount
        ]
    return found


def _data(study: Study) -> PlantData:
    data = datasets.data_in_use(study)
    assert data is not None
    return data


def _doubts(data: PlantData) -> list[Paragraph]:
    doubts = data.trend_warning, pool_results.scale_hint(data), data.never_failed_warning
    return [Paragraph(doubt, "warning") for doubt in doubts if doubt]


def _validation(study: Study) -> Iterator[Block]:
    data = _data(study)
    _check_size(len(data.pool))
    trial = Trial.of(study, data)
    found = validation.comparison(trial)
    yield Paragraph(found.verdict, "lead")
    yield Paragraph(f"The data are “{data.name}”. {validation.design_sentence(trial)}")
    yield from _doubts(data)
    yield Table("Errors on held-out failures", validation.score_rows(found))
    yield Paragraph(" ".join((validation.scores_key(data, found), *found.notes)))
    if len(found.folds) > 1:
        yield Table("The MSE in each block", validation.block_error_rows(found))
        yield Table("Each block, and its fitted prior", validation.block_rows(found))
    if "partial" in found.scores:
        curve = validation.curve(study, data, found)
        yield Paragraph(" ".join((curve.sentence, *curve.notes)))
        series = [Series("Held-out error", curve.along.assumed.tolist(), curve.along.mse.tolist(), "posterior")]
        series += [
            Series(name, [rho], [float(error)], points=True)
            for (name, rho), error in zip(curve.marks.items(), curve.at_marks.mse, strict=True)
        ]
        yield Chart("Held-out error at each correlation", "Assumed correlation ρ", f"MSE ({data.rate_label})²", series)
    if study.plant.decisions.hold_out.report_ranking:
        check = validation.ranking(trial)
        yield Paragraph(check.verdict)
        yield Table("The MSE under other priors", validation.ranking_rows(check))


def _spares_from_data(study: Study) -> Iterator[Block]:
    data = _data(study)
    yield from _doubts(data)
    yield from _spares(spares.plan_for_data(study, data), horizons.for_data(study, data))
    yield Paragraph(f"The data are “{data.name}”. {spares.scope(data)}")


def _spares_from_rate(study: Study, rate: Quantity) -> Iterator[Block]:
    yield from _spares(spares.plan_for_rate(study, rate), horizons.for_rate(study, rate))


def _spares(plan: Plan, horizon: Horizon) -> Iterator[Block]:
    yield Paragraph(spares_results.total_sentence(plan), "lead")
    if horizon.note:
        yield Paragraph(horizon.note)
    yield Paragraph(f"{spares_results.aim_sentence(plan)} {plan.basis} {spares_results.rounding_sentence(plan)}")
    yield from (Paragraph(warning, "warning") for warning in plan.warnings)
    yield Table("The stock to hold", spares_results.stock_rows(plan))
    row = plan.order[0]
    curve = spares_results.curve(plan, row)
    stock, subject = curve.stock.tolist(), f"for “{plan.labels[row]}”"
    chances = Series("Chance of running out", stock, (100 * curve.run_out).tolist(), "posterior")
    yield Chart(f"The chance of running out, {subject}", "Spares held", "Chance (%)", [chances])
    if plan.rules[row].part_cost:
        costs = Series("Expected cost", stock, curve.cost.tolist(), "posterior")
        yield Chart(f"The expected cost, {subject}", "Spares held", "Expected cost (as the costs were given)", [costs])
    _check_size(len(plan.labels))
    found = spares_results.comparison(plan)
    yield Paragraph(f"{spares_results.comparison_sentence(plan, found)} {spares_results.comparison_key(found)}")
    yield Table("Under every estimator", spares_results.comparison_rows(plan, found))


def _check_size(rows: int) -> None:
    if rows > _MOST_ROWS:
        raise InputError(
            f"The report compares the estimators on up to {_MOST_ROWS:,} rows, and these data have {rows:,}. "
            "Run the comparison on its page, and download its table."
        )
