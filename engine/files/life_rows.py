"""A life table from a table of intervals."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..linear.life_table import LifeTable, life_table
from .mappings import LifeTableMapping
from .selection import Selection
from .stored_table import LeftOut
from .table import Table

_OPEN_ENDS = ("inf", "+inf", "infinity", "∞", "+", "open")


@dataclass(frozen=True, eq=False)
class LifeRows:
    """The life table, and the rows of its intervals in order of age."""

    life_table: LifeTable
    rows: tuple[int, ...]
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]


def life_table_from(table: Table, mapping: LifeTableMapping) -> LifeRows:
    """Whichever of the censored and the number at risk has no column is worked out from the other, with a note."""
    selection = Selection(table, mapping)
    selection.filter(mapping.filters)
    blank = np.full(selection.kept.size, np.nan)
    starts, ends = selection.amounts(mapping.start), blank
    if mapping.end is not None:
        ends = selection.amounts(mapping.end, ~selection.holds(mapping.end, _OPEN_ENDS))
        selection.reject(ends <= starts, mapping.end, "after the interval's start")
    failures, censored, at_risk = (
        blank if column is None else selection.counts(column)
        for column in (mapping.failures, mapping.censored, mapping.at_risk)
    )
    for column, values in ((mapping.start, starts), (mapping.failures, failures), (mapping.at_risk, at_risk)):
        if column is not None:
            selection.reject(np.isnan(values), column, "a number")
    if mapping.censored is not None:
        selection.note(np.isnan(censored), "None were taken to be censored where the cell is empty, in")
    selection.require_rows()

    order = np.flatnonzero(selection.kept)[np.argsort(starts[selection.kept], kind="stable")]
    starts, ends, failures, censored, at_risk = (
        column[order] for column in (starts, ends, failures, censored, at_risk)
    )
    rows, following = table.rows[order], np.r_[starts[1:], np.inf]
    ends, censored = np.where(np.isnan(ends), following, ends), np.nan_to_num(censored)
    for place in np.flatnonzero((ends != following)[:-1] | (starts == following)[:-1])[:1]:
        fault = "leave a gap" if ends[place] < following[place] else "overlap"
        raise InputError(
            f"The intervals in rows {rows[place]} and {rows[place + 1]} {fault}. Each must start where the last ends; "
            "if the file holds several tables, filter it to one."
        )
    items = None if mapping.at_risk is None else at_risk[0]
    if items is not None and mapping.censored is None:
        censored = np.r_[np.maximum(at_risk[:-1] - failures[:-1] - at_risk[1:], 0), 0]
        if censored.any():
            selection.notes.append("Items that left the number at risk without failing are taken as censored.")
    remaining = at_risk - failures - censored
    for place in np.flatnonzero(remaining < 0)[:1]:
        raise InputError(
            f"Row {rows[place]} has {failures[place]:,.0f} failed and {censored[place]:,.0f} censored, but only "
            f"{at_risk[place]:,.0f} at risk in column {mapping.at_risk!r}."
        )
    for place in np.flatnonzero(np.abs(remaining[:-1] - at_risk[1:]) > 0)[:1]:
        raise InputError(
            f"Row {rows[place + 1]}, column {mapping.at_risk!r} holds {at_risk[place + 1]:,.0f}, but the interval "
            f"before leaves {remaining[place]:,.0f}. Correct it, or leave that column out."
        )
    if items is None:
        total = (failures + censored).sum()
        selection.notes.append(f"All {total:,.0f} items are taken to have failed or been censored in the table.")
    found = life_table(starts, ends, failures, censored, None if items is None else int(items))
    return LifeRows(found, tuple(rows.tolist()), tuple(selection.left_out), tuple(selection.notes))
