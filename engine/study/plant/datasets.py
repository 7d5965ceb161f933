"""The study's datasets as pools of counts and exposures, with their fitted priors and their trends.

Everything here is cached. A table is known by its identity, which lasts until the study is read from the disk again,
so a rerun neither hashes nor compares its cells.
"""

from dataclasses import dataclass
from functools import lru_cache

from ...errors import InputError
from ...files.count_rows import CountRows, counts_from
from ...files.mappings import CountsMapping, LogMapping, Shape
from ...files.stored_table import LeftOut, StoredTable
from ...files.table import Table
from ...rates import pool as pools
from ...rates.log_counts import LogCounts
from ...rates.pool import PoolFit
from ...rates.pool_data import Pool
from ...rates.trend import TrendCheck, check_trend
from ...records import ByIdentity
from ...units import ExposureUnit
from .. import paths
from ..model import Study
from . import data_units, logs
from .model import Dataset

POOLS_AND_LOGS: tuple[Shape, ...] = ("counts", "log")

_fit = lru_cache(maxsize=16)(pools.fit)
_trend = lru_cache(maxsize=6)(check_trend)


@dataclass(frozen=True, eq=False)
class PlantData:
    """A dataset as a pool, with a row for each of `labels` and the target's column first.

    `series` names the one or two columns. Exposures, and so rates, are in the file's own `exposure_unit`, which may be
    empty. `log` is None for a table of counts. One object stands for one state of a dataset, so it can key a cache.
    """

    dataset: Dataset
    labels: tuple[str, ...]
    pool: Pool
    series: tuple[str, ...]
    exposure_unit: str
    log: LogCounts | None
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.dataset.name

    @property
    def row_noun(self) -> str:
        """What a row stands for: "cause" or "unit"."""
        return self.log.by if self.log else "unit"

    @property
    def size(self) -> int:
        """The pool's rows or the log's failures, whichever are more."""
        return max(len(self.pool), len(self.log.observation.failures) if self.log else 0)

    @property
    def rate_label(self) -> str:
        return data_units.per(self.exposure_unit)

    @property
    def exposure_label(self) -> str:
        return self.exposure_unit or "units of exposure"

    @property
    def exposure_heading(self) -> str:
        return f"Exposure ({self.exposure_unit})" if self.exposure_unit else "Exposure"

    @property
    def working_unit(self) -> tuple[ExposureUnit, float]:
        """The study's unit for these exposures, and how many of it make one of the file's."""
        return data_units.working_unit(self.exposure_unit)

    @property
    def scale(self) -> float | str:
        """The homogenisation factor to fit with. It has no meaning for a single count."""
        return self.dataset.scale if len(self.series) == 2 else 1.0

    def fit(self, method: str = "mle") -> PoolFit:
        """Raises `InputError` if the data cannot form a pool."""
        return _fit(self.pool, method, self.scale)

    @property
    def trend(self) -> TrendCheck | None:
        return _trend(self.log.observation, self.log.target, self.log.related) if self.log else None

    @property
    def trend_warning(self) -> str | None:
        """To be shown with every result that rests on these data."""
        trend = self.trend
        return trend.warning if trend else None

    @property
    def never_failed_warning(self) -> str | None:
        """For a log whose list of causes or units nobody has completed."""
        mapping = self.dataset.mapping
        unsaid = isinstance(mapping, LogMapping) and logs.never_failed(mapping, self.dataset.log) is None
        return self.log.notes[0] if self.log and unsaid else None


def datasets_of(study: Study, shapes: tuple[Shape, ...] = POOLS_AND_LOGS) -> tuple[Dataset, ...]:
    return tuple(dataset for dataset in study.plant.datasets if dataset.mapping.shape in shapes)


def dataset_in_use(study: Study, shapes: tuple[Shape, ...] = POOLS_AND_LOGS) -> Dataset | None:
    """The chosen dataset if it has one of these shapes, or else the first that has."""
    fitting = datasets_of(study, shapes)
    return next((dataset for dataset in fitting if dataset.id == study.plant.in_use), next(iter(fitting), None))


def table_of(study: Study, dataset: Dataset) -> Table:
    return _restored(ByIdentity(paths.get(study, ("tables", dataset.id)).table))


def data_of(study: Study, dataset: Dataset) -> PlantData:
    """Raises `InputError` while the dataset's columns or choices do not give counts and exposures."""
    return _data(table_of(study, dataset), dataset)


def data_in_use(study: Study) -> PlantData | None:
    """The pool or log in use, or None if the study has neither. Raises as `data_of` does."""
    dataset = dataset_in_use(study)
    return data_of(study, dataset) if dataset else None


@lru_cache(maxsize=6)
def _restored(key: ByIdentity[StoredTable]) -> Table:
    return Table.restored(key.value)


@lru_cache(maxsize=6)
def _counted(table: Table, mapping: CountsMapping) -> tuple[CountRows, Pool]:
    rows = counts_from(table, mapping)
    return rows, Pool.of(rows.counts, rows.exposures)


@lru_cache(maxsize=8)
def _data(table: Table, dataset: Dataset) -> PlantData:
    mapping = dataset.mapping
    if isinstance(mapping, CountsMapping):
        rows, pool = _counted(table, mapping)
        return PlantData(
            dataset, rows.labels, pool, rows.series, mapping.exposure_unit, None, rows.left_out, rows.notes
        )
    if not isinstance(mapping, LogMapping):
        raise InputError(f"“{dataset.name}” is neither a table of counts nor a log.")
    read, counts = logs.log_rows(table, mapping), logs.counts_of(table, mapping, dataset.log)
    series = tuple(selection.name for selection in (counts.target, counts.related) if selection)
    notes = (*read.notes, *counts.observation.notes, *counts.notes)
    return PlantData(dataset, counts.labels, counts.pool, series, read.log.time_unit, counts, read.left_out, notes)
