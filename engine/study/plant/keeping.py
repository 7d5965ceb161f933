"""Adding a dataset to a study, changing its shape, and removing it."""

from itertools import count
from pathlib import PurePath

from ...errors import InputError
from ...files.mappings import LogMapping, Shape
from ...files.proposals import propose
from ...files.table import Table
from ...records import new_id
from .. import paths
from ..model import Study
from . import datasets, logs
from .model import Dataset, KeptTable, LogChoices


def add_dataset(study: Study, table: Table, name: str | None = None, dataset_id: str | None = None) -> Study:
    """Keep `table`, with a first guess at its columns, as the dataset in use. A name that is taken gets a number."""
    stem = (name or PurePath(table.reading.name).stem).strip()[:190] or "Pasted table"
    taken = {dataset.name for dataset in study.plant.datasets}
    free = next(one for number in count(1) if (one := stem if number == 1 else f"{stem} {number}") not in taken)
    dataset = _guessed(table, dataset_id or new_id(), free, None)
    return study.replace(
        plant=study.plant.replace(datasets=(*study.plant.datasets, dataset), in_use=dataset.id),
        tables=(*study.tables, KeptTable(id=dataset.id, table=table.stored())),
    )


def reshape(study: Study, dataset_id: str, shape: Shape) -> Study:
    """Read a dataset as another shape, with a fresh guess at its columns."""
    path = ("plant", "datasets", dataset_id)
    dataset = paths.get(study, path)
    return paths.put(study, path, _guessed(datasets.table_of(study, dataset), dataset.id, dataset.name, shape))


def remove_dataset(study: Study, dataset_id: str) -> Study:
    """Figures that were adopted from it stay, with their reasons and warnings."""
    plant = paths.remove(study.plant, ("datasets", dataset_id))
    return study.replace(
        plant=plant.replace(in_use=None) if plant.in_use == dataset_id else plant,
        tables=tuple(kept for kept in study.tables if kept.id != dataset_id),
    )


def _guessed(table: Table, dataset_id: str, name: str, shape: Shape | None) -> Dataset:
    mapping, choices = propose(table, shape).mapping, LogChoices()
    if isinstance(mapping, LogMapping):
        try:
            choices = logs.first_choices(logs.log_rows(table, mapping))
        except InputError:
            # The page names the bad cell beside the columns, where it can be put right.
            choices = LogChoices()
    return Dataset.checked(id=dataset_id, name=name, mapping=mapping, log=choices)
