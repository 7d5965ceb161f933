"""A life table from a table of intervals."""

from dataclasses import dataclass

import numpy as np

from ..checks import Floats
from ..errors import InputError
from .grid import Indices
from .mappings import LifeTableMapping
from .selection import Selection, read_only
from .stored_table import LeftOut
from .table import Table

_OPEN_ENDS = ("inf", "+inf", "infinity", "∞", "+", "open")


@dataclass(frozen=True, eq=False)
class LifeRows:
    """Intervals in order of age. The last of `ends` is infinite if it is open. `at_risk` enter each interval."""

    starts: Floats
    ends: Floats
    failures: Floats
    censored: Floats
    at_risk: Floats
    rows: Indices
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
    if mapping.at_risk is None:
        at_risk = np.cumsum((failures + censored)[::-1])[::-1]
        selection.notes.append(f"All {at_risk[0]:,.0f} items are taken to have failed or been censored in the table.")
    elif mapping.censored is None:
        censored = np.r_[np.maximum(at_risk[:-1] - failures[:-1] - at_risk[1:], 0), 0]
        if censored.any():
            selection.notes.append("Items that left the number at risk without failing are taken as censored.")
    for place in np.flatnonzero(failures + censored > at_risk)[:1]:
        raise InputError(
            f"Row {rows[place]} has {failures[place]:,.0f} failed and {censored[place]:,.0f} censored, but only "
            f"{at_risk[place]:,.0f} at risk in column {mapping.at_risk!r}."
        )
    for place in np.flatnonzero((at_risk - failures - censored)[:-1] != at_risk[1:])[:1]:
        selection.notes.append(f"The number at risk in row {rows[place + 1]} is not what the interval before leaves.")
    return LifeRows(
        read_only(starts),
        read_only(ends),
        read_only(failures),
        read_only(censored),
        read_only(at_risk),
        read_only(rows),
        tuple(selection.left_out),
        tuple(selection.notes),
    )
