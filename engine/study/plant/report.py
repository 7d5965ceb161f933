"""The report's sections on the plant's own data."""

from collections.abc import Iterator, Sequence

from ...files.mappings import SHAPE_NAMES
from ...formatting import listed
from ...rates.log_counts import LogCounts
from ...rates.trend import TrendCheck
from ..export.blocks import Block, Chart, Paragraph, Role, Section, Series, Table, section_of
from ..model import Study
from . import correlations, datasets, log_results, pool_results
from .datasets import PlantData
from .model import Dataset
from .thinning import evenly

_MOST_ROWS = 150
_MOST_POINTS = 300
_ROLES: tuple[Role, ...] = ("posterior", "data", "other")


def sections(study: Study) -> list[Section]:
    """One section for each pool and log."""
    return [section_of(f"Data: {one.name}", _dataset(study, one)) for one in datasets.datasets_of(study)]


def _dataset(study: Study, dataset: Dataset) -> Iterator[Block]:
    table = datasets.table_of(study, dataset)
    source = table.reading.name or "a pasted table"
    yield Paragraph(f"{SHAPE_NAMES[dataset.mapping.shape]}, from {source}. {table.summary()}")
    data = datasets.data_of(study, dataset)
    trend = data.trend
    yield from _paragraphs([*map(str, (*table.left_out, *data.left_out)), *data.notes])
    if data.log and trend:
        yield Section("Counts and exposures", list(_counts(data, data.log)))
        yield Section("Is the rate constant?", list(_trend(data, trend)))
    yield section_of("The prior from the pool", _pool(study, data))


def _counts(data: PlantData, log: LogCounts) -> Iterator[Block]:
    yield Paragraph(log_results.headline(data, log), "lead")
    yield from _warning(data)
    choices = data.dataset.log
    if choices.target and (choices.compare == "periods" or len(choices.target) > 3):
        yield Paragraph(f"The units chosen are {listed(choices.target)}.")
    rows, units = len(data.labels), len(log.observation.windows)
    yield Table(f"Failures by {log.by}{_first(rows)}", log_results.count_rows(data, _MOST_ROWS))
    yield Table(f"When each unit was watched{_first(units)}", log_results.window_rows(log, _MOST_ROWS))


def _trend(data: PlantData, trend: TrendCheck) -> Iterator[Block]:
    yield Paragraph(trend.verdict, "lead")
    curves = [Series("A constant rate", [0.0, 1.0], [0.0, 1.0], "prior")]
    for series, role in zip(trend.series, _ROLES, strict=False):
        places = evenly(series.times.size, _MOST_POINTS)
        if places.size:
            failures, time = series.ttt
            curves.append(Series(series.name, failures[places].tolist(), time[places].tolist(), role))
    yield Chart("Total time on test", "Share of the failures", "Share of the running time", curves)
    yield Table("The verdict for each", log_results.series_rows(trend, data.exposure_label))
    yield Table("The tests", log_results.statistic_rows(trend))
    yield from _paragraphs(trend.notes)


def _pool(study: Study, data: PlantData) -> Iterator[Block]:
    level = study.settings.interval_level
    yield Paragraph(pool_results.headline(data, level), "lead")
    yield from _warning(data)
    intervals = pool_results.quick_intervals(data, level)
    yield Table("The fitted prior", pool_results.estimate_rows(data, level, intervals))
    slow = None if intervals is not None else "For a pool this large, the Pool page works out intervals on request."
    yield from _paragraphs([*data.fit().notes, *pool_results.moment_notes(data), pool_results.scale_hint(data), slow])
    found, shown = pool_results.shrinkage(data, level), pool_results.ranked(data, level, 0, _MOST_ROWS)
    exposed = data.pool.exposures[shown.rows, 0] > 0
    view = pool_results.rate_view(data)
    raw, estimate = view.shown(found.raw[shown.rows]), view.shown(found.estimate[shown.rows])
    yield Chart(
        f"Raw rates and their estimates, for {data.series[0]}",
        f"Rank of the {data.row_noun}",
        f"Rate ({view.label})",
        [
            Series("Raw rate", shown.ranks[exposed].tolist(), raw[exposed].tolist(), "data", True),
            Series("Estimate", shown.ranks.tolist(), estimate.tolist(), "posterior", True),
        ],
    )
    yield Table(f"Each {data.row_noun}, for {data.series[0]}", pool_results.unit_rows(data, level, 0, _MOST_ROWS))
    yield from _paragraphs([shown.note])
    if data.pool.paired:
        candidates = correlations.candidates(study, data, intervals)
        yield Paragraph(correlations.comparison(data, candidates))
        if candidates:
            yield Table("The correlations side by side", correlations.candidate_rows(candidates))


def _warning(data: PlantData) -> list[Paragraph]:
    return [Paragraph(data.trend_warning, "warning")] if data.trend_warning else []


def _paragraphs(sentences: Sequence[str | None]) -> list[Paragraph]:
    text = " ".join(filter(None, sentences))
    return [Paragraph(text)] if text else []


def _first(size: int) -> str:
    return f": the first {_MOST_ROWS} of {size:,}" if size > _MOST_ROWS else ""
