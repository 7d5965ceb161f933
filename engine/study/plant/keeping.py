"""Adding a dataset to a study, changing its shape, removing it and bringing it back."""

from collections.abc import Collection
from functools import lru_cache
from itertools import count
from pathlib import PurePath

from ...errors import InputError
from ...files.mappings import LogMapping, Shape, TableMapping
from ...files.proposals import propose
from ...files.table import Table
from ...records import new_id
from .. import paths
from ..model import Study
from . import datasets, logs
from .model import Dataset, KeptTable, LogChoices

proposal = lru_cache(maxsize=4)(propose)


def add_dataset(study: Study, table: Table, name: str | None = None, dataset_id: str | None = None) -> Study:
    """Keep `table`, with a first guess at its columns, as the dataset in use. A name that is taken gets a number."""
    dataset = _guessed(table, dataset_id or new_id(), (name or _with_sheet(table))[:190].strip(), None)
    return _with_dataset(study, dataset, KeptTable(id=dataset.id, table=table.stored()))


def reshape(study: Study, dataset_id: str, shape: Shape) -> Study:
    """Read a dataset as another shape, with a fresh guess at its columns."""
    path = ("plant", "datasets", dataset_id)
    dataset = paths.get(study, path)
    return paths.put(study, path, _guessed(datasets.table_of(study, dataset), dataset.id, dataset.name, shape))


def with_counts(study: Study, dataset_id: str, number: int) -> Study:
    """Give each unit one count or two. A second starts as another column of numbers, with the first's exposure."""
    dataset = paths.get(study, ("plant", "datasets", dataset_id))
    table, series = datasets.table_of(study, dataset), dataset.mapping.series
    first = series[0]
    used = (first.count, first.exposure, *dataset.mapping.labels)
    spare = [name for name in table.headings if name not in used and table.kind(name) == "number"]
    second = first.replace(count=spare[0] if spare and not dataset.mapping.group else first.count, group_value=None)
    return paths.put(study, ("plant", "datasets", dataset_id, "mapping", "series"), (*series, second)[:number])


def doubts(table: Table, mapping: TableMapping) -> tuple[str, ...]:
    """The guesses that most need checking, for as long as the user has changed none of the columns."""
    try:
        guessed = proposal(table, mapping.shape)
    except InputError:
        return ()
    return guessed.doubts if guessed.mapping == mapping.replace(filters=(), skip_bad_rows=False) else ()


def remove_dataset(study: Study, dataset_id: str) -> Study:
    """Figures that were adopted from it stay, with their reasons and warnings."""
    plant = paths.remove(study.plant, ("datasets", dataset_id))
    return study.replace(
        plant=plant.replace(in_use=None) if plant.in_use == dataset_id else plant,
        tables=tuple(kept for kept in study.tables if kept.id != dataset_id),
    )


def restore_dataset(study: Study, dataset: Dataset, kept: KeptTable) -> Study:
    """Undo a removal. The dataset gets a number if another has since taken its name."""
    if any(other.id == dataset.id for other in study.plant.datasets):
        return study
    return _with_dataset(study, dataset, kept)


def name_of(table: Table) -> str:
    return PurePath(table.reading.name).stem.strip()[:190] or "Pasted table"


def free_name(wanted: str, taken: Collection[str]) -> str:
    stem = wanted[:190].strip()
    return next(name for number in count(1) if (name := stem if number == 1 else f"{stem} ({number})") not in taken)


def _with_sheet(table: Table) -> str:
    """Several sheets of one workbook may be kept."""
    return name_of(table) + f", {table.reading.sheet}" * (len(table.reading.sheets) > 1)


def _with_dataset(study: Study, dataset: Dataset, kept: KeptTable) -> Study:
    named = dataset.replace(name=free_name(dataset.name, [other.name for other in study.plant.datasets]))
    plant = study.plant.replace(datasets=(*study.plant.datasets, named), in_use=dataset.id)
    return study.replace(plant=plant, tables=(*study.tables, kept))


def _guessed(table: Table, dataset_id: str, name: str, shape: Shape | None) -> Dataset:
    mapping, choices = proposal(table, shape).mapping, LogChoices()
    if isinstance(mapping, LogMapping):
        try:
            choices = logs.first_choices(logs.log_rows(table, mapping))
        except InputError:
            # The page names the bad cell beside the columns, where it can be put right.
            choices = LogChoices()
    return Dataset.checked(id=dataset_id, name=name, mapping=mapping, log=choices)
