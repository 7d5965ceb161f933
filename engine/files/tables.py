"""Reading a table from a file as people really save it."""

import os
import warnings
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import checks, limits
from ..errors import InputError
from ..formatting import listed, name_rows
from .ambiguity import AmbiguityError
from .columns import Column
from .decoding import decode
from .delimited import read_delimited
from .grid import Grid, Indices, is_missing
from .headings import heading_key
from .layout import Layout, find_headings, find_layout
from .stored_table import LeftOut, Reading
from .surplus_rows import surplus_rows
from .table import Table
from .workbooks import is_workbook, read_sheet

DATE_ORDERS = ("day-first", "month-first", "year-first")
_LONG_ROWS = {"drop": "leave such rows out", "keep": "keep them, with the extra cells in new columns"}
_MOST_QUOTED_ROWS = 30


class BadCellWarning(UserWarning):
    """A column of numbers or dates holds something else as well."""


def read_table(path: str | os.PathLike[str], **options: Any) -> pd.DataFrame:
    """The table in a CSV, TSV, xlsx, xls or ods file. `options` are those of `parse_table`.

    Headings and text are trimmed but spelt as found; numbers are numbers and dates are dates. A bad cell keeps its
    text and is named in a `BadCellWarning`. `attrs["left_out"]` lists the rows that are not data, such as titles and
    totals, `attrs["notes"]` what was assumed, and `attrs["units"]` the units by heading.
    """
    try:
        with Path(path).open("rb") as file:
            _check_size(os.fstat(file.fileno()).st_size)
            data = file.read(limits.FILE_BYTES + 1)
    except InputError:
        raise
    except (OSError, TypeError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "that is not the path of a file"
        raise InputError(f"Cannot read {str(path)[:200]!r}: {reason.lower()}.") from None
    table = parse_table(data, Path(path).name, **options)
    frame = table.frame
    for name in {cell.column for cell in table.bad_cells}:
        values = frame[name].to_numpy(dtype=object, copy=True)
        for place, cell in table.bad_cells_in(name).items():
            values[place] = cell.text
        frame[name] = pd.Series(values, dtype=object)
    if table.bad_cells:
        more = f" There are {len(table.bad_cells):,} bad cells in all." if len(table.bad_cells) > 5 else ""
        warnings.warn(" ".join(map(str, table.bad_cells[:5])) + more, BadCellWarning, stacklevel=2)
    frame.attrs = {"left_out": [*map(str, table.left_out)], "notes": [*table.notes], "units": dict(table.units)}
    return frame


def parse_table(
    source: bytes | str,
    name: str = "",
    *,
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | int | None = None,
    header_row: int | None = None,
    units_row: int | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    long_rows: str | None = None,
    text_columns: Collection[str] = (),
    keep_rows: Collection[int] = (),
    skip_rows: Collection[int] = (),
) -> Table:
    """The table in a file's bytes, or in pasted text, with an account of how it was read.

    Whatever is None is worked out, and an `AmbiguityError` names the argument to give where that cannot be done.
    Rows are numbered from 1, as a spreadsheet shows them; a `header_row` or `units_row` of 0 says that there is none.
    `sheet` is a name, or a position from 0. `long_rows` is "drop" or "keep", for rows with more cells than there are
    headings. `text_columns` stay text whatever they hold. `keep_rows` are data though they look like totals or notes,
    and `skip_rows` are not.
    """
    for value, argument, choices in (
        (decimal, "decimal", (".", ",")),
        (date_order, "date_order", DATE_ORDERS),
        (long_rows, "long_rows", _LONG_ROWS),
    ):
        if value is not None:
            checks.one_of(value, f"the `{argument}`", choices)
    grid, facts = _cells(source, encoding, separator, sheet)
    if grid.rows.size == 0:
        raise InputError("The file is empty." if "sheet" not in facts else f"Sheet {facts['sheet']!r} is empty.")
    layout = find_layout(grid, header_row, units_row)
    reasons = dict.fromkeys(range(layout.header if layout.header is not None else 0), "above the headings")
    if layout.header is not None:
        reasons |= {at: "another row of units" for at in range(layout.header + 1, layout.body) if at != layout.units}
    kept = set(keep_rows)
    reasons |= {index: why for index, why in surplus_rows(grid, layout).items() if grid.rows[index] not in kept}
    reasons |= dict.fromkeys(np.flatnonzero(np.isin(grid.rows, list(skip_rows))).tolist(), "skipped on request")
    reasons |= _long_rows(grid, layout, reasons, long_rows)
    body = np.setdiff1d(np.arange(layout.body, grid.rows.size), list(reasons), assume_unique=True)
    if body.size == 0:
        raise InputError(f"The table has headings ({grid.quote(layout.header or 0)}) but no rows of data.")
    limits.within_limit(body.size, limits.EVENTS, "rows")

    headings, filled = find_headings(grid, layout.header), grid.codes[body].any(axis=0)
    as_text = _positions(text_columns, headings)
    columns = {
        place: Column.of(headings[place], grid, body, place, place in as_text)
        for place in np.flatnonzero(filled).tolist()
    }
    conventions = _conventions(list(columns.values()), decimal, date_order, facts.get("separator"))
    parsed = {column.name: column.values(conventions[column.name]) for column in columns.values()}
    stated_units = [""] * len(headings) if layout.units is None else grid.texts(layout.units)
    units = {column.name: column.unit or _unit(stated_units[place]) for place, column in columns.items()}
    used = [convention for convention in conventions.values() if convention]
    facts |= {"date_order" if convention in DATE_ORDERS else "decimal": convention for convention in reversed(used)}
    reading = Reading(
        name=name,
        header_row=0 if layout.header is None else int(grid.rows[layout.header]),
        units_row=None if layout.units is None else int(grid.rows[layout.units]),
        **facts,
    )
    notes = [*_file_notes(reading), *_heading_notes(grid, layout, body, headings)]
    return Table(
        pd.DataFrame({heading: values for heading, (values, _) in parsed.items()}),
        grid.rows[body],
        {heading: unit for heading, unit in units.items() if unit},
        reading,
        _left_out(grid, reasons),
        tuple(sorted((cell for _, cells in parsed.values() for cell in cells), key=lambda cell: cell.row)),
        (*notes, *(note for column in columns.values() for note in column.notes)),
    )


def _check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(
            f"The file is {size:,} bytes, and Tertile's limit is {limits.FILE_BYTES / 1e6:,.0f} MB. "
            "Remove the rows or columns that you do not need."
        )


def _cells(
    source: bytes | str, encoding: str | None, separator: str | None, sheet: str | int | None
) -> tuple[Grid, dict[str, Any]]:
    """The grid, and the fields of `Reading` that were learnt in getting it."""
    if not isinstance(source, bytes | str):
        raise InputError(f"A table must be given as bytes or text, but is a {type(source).__name__}.")
    _check_size(len(source))
    facts: dict[str, Any] = {}
    if isinstance(source, str):
        text = decode(source.encode("utf-8", "replace"), "utf-8").text
    elif is_workbook(source):
        grid, chosen, sheets = read_sheet(source, sheet)
        return grid, {"sheet": chosen, "sheets": sheets}
    else:
        decoded = decode(source, encoding)
        text, facts = decoded.text, {"encoding": decoded.encoding, "encoding_guessed": decoded.guessed}
    grid, facts["separator"] = read_delimited(text, separator)
    return grid, facts


def _long_rows(grid: Grid, layout: Layout, dropped: Collection[int], choice: str | None) -> dict[int, str]:
    """An unquoted separator inside a cell shifts the rest of its row into the wrong columns."""
    if layout.header is None or choice == "keep":
        return {}
    width = grid.lengths[layout.header]
    beyond = layout.body + np.flatnonzero(grid.codes[layout.body :, width:].any(axis=1))
    long = [index for index in beyond.tolist() if index not in dropped]
    if long and choice is None:
        raise AmbiguityError(
            f"There are {width} headings, but more cells in {name_rows(grid.rows[long].tolist())} "
            f"({grid.quote(long[0])}). A cell may hold the separator without quotation marks around it.",
            "long_rows",
            _LONG_ROWS,
        )
    return dict.fromkeys(long, "more cells than there are headings")


def _positions(wanted: Collection[str], headings: list[str]) -> set[int]:
    keys = {heading_key(str(name)): name for name in ([wanted] if isinstance(wanted, str) else wanted)}
    for key in keys.keys() - {heading_key(heading) for heading in headings}:
        raise InputError(f"The `text_columns` name {keys[key]!r}, but the table has no such column.")
    return {place for place, heading in enumerate(headings) if heading_key(heading) in keys}


def _conventions(
    columns: list[Column], decimal: str | None, date_order: str | None, separator: str | None
) -> dict[str, str | None]:
    stated = {"number": decimal, "date": date_order}
    votes: dict[str, Counter[str]] = {column.kind: Counter() for column in columns}
    for column in columns:
        votes[column.kind] += column.votes
        # Those who write 1.258 for a thousand and more do not part their fields with commas.
        if column.kind == "number" and separator in (",", " ") and not any("," in str(cell) for cell in column.cells):
            column.customary = "."
    return {column.name: column.settle(stated.get(column.kind), votes[column.kind]) for column in columns}


def _unit(cell: str) -> str:
    return "" if is_missing(cell.strip(":-=()[]")) else cell.strip("()[]")


def _left_out(grid: Grid, reasons: dict[int, str]) -> tuple[LeftOut, ...]:
    entries = []
    for reason in dict.fromkeys(reasons.values()):
        indices = sorted(index for index, why in reasons.items() if why == reason)
        if len(indices) > _MOST_QUOTED_ROWS:
            entries.append(LeftOut(reason=reason, rows=tuple(grid.rows[indices].tolist())))
        else:
            entries += [LeftOut(reason=reason, rows=(int(grid.rows[at]),), text=grid.quote(at)) for at in indices]
    empty = np.setdiff1d(np.arange(1, grid.rows[-1]), grid.rows, assume_unique=True)
    if empty.size:
        entries.append(LeftOut(reason="empty", rows=tuple(empty.tolist())))
    return tuple(sorted(entries, key=lambda entry: entry.rows[0]))


def _file_notes(reading: Reading) -> list[str]:
    notes = []
    if reading.encoding_guessed:
        notes.append(f"The file does not state its encoding, and was read as {reading.encoding}. Check the accents.")
    if others := [repr(sheet) for sheet in reading.sheets if sheet != reading.sheet]:
        notes.append(f"Only sheet {reading.sheet!r} was read, not {listed(others, 'or')}.")
    if not reading.header_row:
        notes.append("The table has no row of headings, so its columns are numbered.")
    return notes


def _heading_notes(grid: Grid, layout: Layout, body: Indices, headings: list[str]) -> list[str]:
    if layout.header is None:
        return []
    headed, filled = grid.codes[layout.header] > 0, grid.codes[body] > 0
    notes = [
        f"{headings[place]} has no heading, but is used in {name_rows(grid.rows[body[filled[:, place]]].tolist())}."
        for place in np.flatnonzero(~headed & filled.any(axis=0))
    ]
    if empty := [repr(headings[place]) for place in np.flatnonzero(headed & ~filled.any(axis=0))]:
        notes.append(f"Left out for being empty: column{'s' * (len(empty) > 1)} {listed(empty)}.")
    return notes
