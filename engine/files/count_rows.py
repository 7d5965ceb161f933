"""Counts and exposures from a table, wide or long."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from ..rates.event_log import NOT_STATED, label_key
from .grid import Indices, Mask
from .mappings import CountSeries, CountsMapping
from .selection import Selection
from .stored_table import LeftOut
from .table import Table


@dataclass(frozen=True, eq=False)
class CountRows:
    """`counts` and `exposures` have shape (m,) or (m, 2), ready for `fit_pool`. What was not observed is 0 in both.

    `series` names the one or two counts, and `rows` gives each unit's first row in the file.
    """

    labels: tuple[str, ...]
    counts: Floats
    exposures: Floats
    series: tuple[str, ...]
    rows: Indices
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]


def counts_from(table: Table, mapping: CountsMapping) -> CountRows:
    """Each unit's counts and exposures, in the order of the file."""
    multiplier = checks.positive(mapping.multiplier, "the multiplier of the exposures")
    names = _series_names(table, mapping)
    selection = Selection(table, mapping)
    selection.filter(mapping.filters)
    members = [_members(selection, mapping, series) for series in mapping.series]
    selection.leave_out(~np.any(members, axis=0), f"in another {mapping.group!r}")
    pairs = [_observed(selection, series, among) for series, among in zip(mapping.series, members, strict=True)]
    counts, exposures = np.transpose(pairs, (1, 2, 0))
    observed = np.transpose(members) & ~np.isnan(counts) & ~np.isnan(exposures)
    selection.leave_out(~observed.any(axis=1), "no count, or no exposure")
    selection.require_rows()
    for name, among, seen in zip(names, members, observed.T, strict=True):
        selection.note(among & ~seen, f"{name!r} lacks its count or exposure, and is taken as not observed, in")

    units, labels, rows = _units(selection, mapping)
    limits.within_limit(len(labels), limits.POOL_UNITS, "units in the pool")
    totals = np.zeros((3, len(labels), len(names)))
    with np.errstate(over="ignore"):
        for total, values in zip(totals, (counts, exposures * multiplier, 1), strict=True):
            np.add.at(total, units, np.where(observed, values, 0)[selection.kept])
    checks.count(totals[0].max(), f"the count of {labels[totals[0].max(axis=1).argmax()]!r}")
    checks.finite(totals[1].max(), f"the exposure of {labels[totals[1].max(axis=1).argmax()]!r}")
    if repeated := int((totals[2] > 1).any(axis=1).sum()):
        selection.notes.append(f"Rows with the same label were added up, for {repeated:,} of the units.")
    if mapping.group is not None and (lacking := np.flatnonzero((totals[2] == 0).any(axis=1))).size:
        selection.notes.append(
            f"Only one count was observed for {lacking.size:,} of the units, such as {labels[lacking[0]]!r}."
        )
    counts, exposures = (read_only(total if len(names) == 2 else total[:, 0]) for total in totals[:2])
    left_out, notes = tuple(selection.left_out), tuple(selection.notes)
    return CountRows(labels, counts, exposures, names, read_only(rows), left_out, notes)


def _series_names(table: Table, mapping: CountsMapping) -> tuple[str, ...]:
    names = [(table.find(series.count), series.group_value if mapping.group else None) for series in mapping.series]
    if len({(count, label_key(value)) for count, value in names}) < len(names):
        raise InputError(f"Both counts are {names[0][1] or names[0][0]!r}. Choose two different ones, or just one.")
    if mapping.group is not None and len(names) == 2 and not mapping.labels:
        raise InputError("Choose the column that names each unit, so that its two rows can be paired.")
    one_column = len({count for count, _ in names}) == 1
    return tuple(count if not value else value if one_column else f"{count}, {value}" for count, value in names)


def _members(selection: Selection, mapping: CountsMapping, series: CountSeries) -> Mask:
    if mapping.group is None:
        return np.ones_like(selection.kept)
    if series.group_value is None:
        raise InputError(f"Choose the value of {mapping.group!r} that marks the rows of each count.")
    members = selection.holds(mapping.group, [series.group_value])
    if not members.any():
        raise InputError(f"No row has {series.group_value!r} in column {mapping.group!r}.")
    return members


def _observed(selection: Selection, series: CountSeries, among: Mask) -> tuple[Floats, Floats]:
    counts = selection.counts(series.count, among)
    if series.exposure is not None:
        exposures = selection.amounts(series.exposure, among)
        selection.reject(among & (counts > 0) & (exposures == 0), series.exposure, "above 0, as failures need")
        return counts, exposures
    if series.constant is None:
        raise InputError(f"{series.count!r} needs an exposure. Choose a column, or type one value for every row.")
    return counts, np.full(counts.size, checks.positive(series.constant, f"the exposure for {series.count!r}"))


def _units(selection: Selection, mapping: CountsMapping) -> tuple[Indices, tuple[str, ...], Indices]:
    """Each kept row's unit, and each unit's label and first row."""
    rows = selection.table.rows[selection.kept]
    parts = [selection.texts(column)[selection.kept] for column in mapping.labels]
    if not parts:
        return np.arange(rows.size), tuple(f"Row {row}" for row in rows), rows
    labels = [" ".join(filter(None, words)) or NOT_STATED for words in zip(*parts, strict=True)]
    if mapping.group is not None or mapping.add_repeats:
        units, _ = pd.factorize(np.array(["\n".join(words) for words in zip(*parts, strict=True)], dtype=object))
        firsts = np.unique(units, return_index=True)[1]
        labels, rows = [labels[first] for first in firsts], rows[firsts]
    else:
        units = np.arange(rows.size)
    uses = Counter(labels)
    if len(uses) < len(labels):
        selection.notes.append(f"Rows with the same label, such as {uses.most_common(1)[0][0]!r}, were kept apart.")
    named = zip(labels, rows, strict=True)
    return units, tuple(label if uses[label] == 1 else f"{label} (row {row})" for label, row in named), rows
