"""Related units, or a life table, from a table that was uploaded or pasted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import checks, limits
from ...errors import InputError
from ...files.headings import mentions, names_an_identifier, time_unit_in
from ...files.life_rows import life_table_from
from ...files.mappings import CountsMapping, LifeTableMapping, RowChoice
from ...files.proposals import propose
from ...files.selection import Selection
from ...files.table import Table
from .. import paths
from ..model import Study
from .groups import Kind
from .model import Interval, Unit

Columns = Mapping[str, str | None]

_AMOUNTS = "exposure trial demand tested attempt hour hr km cycle mile time service month year"
_TERTILES = ("lower", "median", "upper")


@dataclass(frozen=True)
class Imported:
    """New values for fields of the part `name`, and what the user should know of how they were read."""

    name: str
    fields: Mapping[str, Any]
    notes: tuple[str, ...]

    def into(self, study: Study) -> Study:
        return paths.put(study, ("linked", self.name), getattr(study.linked, self.name).replace(**self.fields))


def guess_unit_columns(table: Table) -> Columns:
    """A heading, or None, for each field of a `Unit`."""
    mapping = propose(table, "counts").mapping
    assert isinstance(mapping, CountsMapping)
    found: dict[str, str | None] = {"failures": mapping.series[0].count}

    def free(*kinds: str) -> list[str]:
        return [name for name in table.headings if table.kind(name) in kinds and name not in found.values()]

    for field, words in (*zip(_TERTILES, _TERTILES, strict=True), ("amount", _AMOUNTS)):
        matching = (name for word in words.split() for name in free("number") if mentions(name, word))
        found[field] = next(matching, None)
    if not all(found[field] for field in _TERTILES):
        found |= dict.fromkeys(_TERTILES)
    size, codes = len(table.rows), {name: table.labels(name)[0] for name in free("text", "number")[:12]}
    naming = [name for name in codes if table.kind(name) == "text" or names_an_identifier(name)]
    found["name"] = next((name for name in naming if codes[name].max() + 1 == size), None)
    repeating = [name for name in codes if 1 < codes[name].max() + 1 < size]
    crossing = (
        (first, second)
        for place, first in enumerate(repeating)
        for second in repeating[place + 1 :]
        if np.unique(codes[first] * size + codes[second]).size == size
    )
    found["first"], found["second"] = next(crossing, (None, None))
    return found


def units_from(table: Table, kind: Kind, columns: Columns, common_amount: float | None) -> Imported:
    """`common_amount` is every unit's exposure, or number of trials, where no column gives it."""
    limits.within_limit(len(table.rows), limits.LINKED_QUANTITIES, "units")
    selection, amount = Selection(table, RowChoice()), "exposure" if kind == "counts" else "number of trials"
    if not (failures := columns["failures"]):
        raise InputError("Choose the column that holds the failures.")
    _require_different(columns)
    cells: dict[str, Any] = {field: selection.texts(columns[field]).tolist() for field in ("name", "first", "second")}
    counts = selection.counts(failures)
    selection.note(np.isnan(counts), "The count is missing, so the unit learns only from the others, in")
    cells["failures"] = _optional(counts)
    cells |= {field: _optional(selection.amounts(name)) for field in ("amount", *_TERTILES) if (name := columns[field])}
    if "amount" not in cells:
        if common_amount is None:
            raise InputError(f"Choose the column that holds each unit's {amount}, or type one for them all.")
        cells["amount"] = [checks.positive(common_amount, f"every unit's {amount}")] * counts.size
    units = tuple(Unit.checked(**dict(zip(cells, row, strict=True))) for row in zip(*cells.values(), strict=True))
    factors = {f"{field}_factor": name[:200] for field in ("first", "second") if (name := columns[field])}
    fields: dict[str, Any] = {"units": units, "source": table.reading.name, **factors}
    heading = columns["amount"] or ""
    if kind == "counts" and (unit := time_unit_in([table.units.get(heading, ""), heading])) in ("hours", "years"):
        fields["exposure_unit"] = unit
        selection.notes.append(f"The exposures are taken to be in {unit}, and so are the tertiles that you type here.")
    return Imported(kind, fields, tuple(selection.notes))


def guess_life_columns(table: Table) -> Columns:
    mapping = propose(table, "life table").mapping
    return {field: getattr(mapping, field) for field in ("start", "end", "failures", "censored", "at_risk")}


def lives_from(table: Table, columns: Columns) -> Imported:
    if not (columns["start"] and columns["failures"]):
        raise InputError("Choose the columns that hold each interval's start and its failures.")
    _require_different(columns)
    found = life_table_from(table, LifeTableMapping.model_validate(columns))
    life = found.life_table
    intervals = [
        Interval(start=start, end=end, failures=failures, withdrawn=withdrawn)
        for start, end, failures, withdrawn in zip(life.starts, life.ends, life.failures, life.withdrawn, strict=True)
    ]
    notes = [*found.notes, *map(str, found.left_out)]
    if len(found.rows) > len(intervals):
        notes.append(
            f"The last interval has no end, so it has no hazard. Its {life.outlasting:,} items count as at risk "
            "in the earlier ones. To use its failures too, give the table a column of ends."
        )
    fields = {"intervals": tuple(intervals), "items": float(life.entering[0]), "source": table.reading.name}
    unit = time_unit_in([table.units.get(columns["start"], ""), columns["start"]])
    return Imported("lives", fields | ({"time_unit": unit} if unit else {}), tuple(notes))


def _require_different(columns: Columns) -> None:
    chosen = [name for field, name in columns.items() if name and field != "name"]
    for name in chosen:
        if chosen.count(name) > 1:
            raise InputError(f"The column “{name}” is chosen twice. Give it one meaning.")


def _optional(values: checks.Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]
