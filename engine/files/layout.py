"""Where the headings, the units and the data are in a grid of cells."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from .date_cells import is_date_or_time
from .grid import Grid, is_missing
from .headings import time_unit_in
from .number_cells import is_number, without_unit

_SAMPLE_ROWS = 300
_NO_UNIT = re.compile(r":?[-–—=]+:?")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[%#$€£]|units?:?|text|name|id|string|date|time|counts?|number|no\.?|n|km|miles|cycles|demands"
    r"|[dmy]{1,4}([-/.][dmy]{1,4}){2}.*|hh?:mm.*",
    re.IGNORECASE,
)
_ROUND_LEVELS = frozenset({"1", "5", "10", "25", "33", "50", "67", "75", "90", "95", "99"})


@dataclass(frozen=True)
class Layout:
    """Positions in the grid: of the headings and the units, if there are any, and of the first row of data."""

    header: int | None
    units: int | None
    body: int


def is_value(text: str) -> bool:
    """Whether a cell looks like a number, a date or a time."""
    return is_number(text) or is_date_or_time(text) or bool(without_unit([text])[1])


def find_layout(grid: Grid, header_row: int | None, units_row: int | None) -> Layout:
    """Rows are numbered as in the file. None asks for a guess, and 0 says that there is no such row."""
    start = _position(grid, header_row, "header_row") or 0
    rows = [grid.texts(index) for index in range(start, min(start + _SAMPLE_ROWS, len(grid.rows)))]
    typed = _typed_columns(rows)
    header = _guess_header(grid, rows, typed) if header_row is None else start if header_row else None
    body = 0 if header is None else header + 1
    units = _position(grid, units_row, "units_row")
    if units_row is None and header is not None and body < len(grid.rows):
        units = body if _is_units(grid.texts(body), grid.texts(header), typed) else None
    if units is not None and units != body:
        raise InputError(f"The `units_row` must come straight after the headings, but is row {units_row}.")
    if units is not None:
        body += 1
        if header is not None and body < len(grid.rows) and _is_units(grid.texts(body), grid.texts(header), typed):
            # The second of two such rows is the nearer to the data.
            units, body = (units if units_row else body), body + 1
    return Layout(header, units, body)


def find_headings(grid: Grid, header: int | None) -> list[str]:
    """A different name for every column. Repeated headings take the name of their group from the row above."""
    names = [""] * grid.codes.shape[1] if header is None else grid.texts(header)
    repeats = Counter(name.casefold() for name in names if name)
    if header and np.count_nonzero(grid.codes[header - 1]) > 1:
        group = ""
        for column, above in enumerate(grid.texts(header - 1)):
            group = above or group
            if repeats[names[column].casefold()] > 1:
                names[column] = f"{group} {names[column]}".strip()
    taken: set[str] = set()
    for column, name in enumerate(names):
        names[column] = name or f"Column {column + 1}"
        while names[column].casefold() in taken:
            names[column] += f" ({column + 1})"
        taken.add(names[column].casefold())
    return names


def _position(grid: Grid, row: int | None, argument: str) -> int | None:
    if row is None or row == 0:
        return None
    if not isinstance(row, int | np.integer) or row not in grid.rows:
        raise InputError(f"The `{argument}` must be the number of a row that is not empty, or 0, but is {row!r}.")
    return int(np.searchsorted(grid.rows, row))


def _typed_columns(rows: list[list[str]]) -> list[int]:
    """The columns that hold numbers or dates, judged well below any titles."""
    typed = []
    for column, cells in enumerate(zip(*rows[len(rows) // 2 :][-40:], strict=True)):
        values = [is_value(cell) for cell in cells if not is_missing(cell)]
        if 2 * sum(values) >= max(len(values), 1):
            typed.append(column)
    return typed


def _guess_header(grid: Grid, rows: list[list[str]], typed: list[int]) -> int | None:
    """The fullest row of words above the first rows of values."""
    fills = [sum(map(bool, row)) for row in rows]
    usual = sorted(fills[len(fills) // 2 :])[len(fills) // 4]
    wide = [
        index
        for index, fill in enumerate(fills)
        if fill >= max(min(2, usual), 0.5 * usual) and not _is_remark([cell for cell in rows[index] if cell])
    ]
    if not typed or not wide:
        return wide[0] if wide else 0
    worded: list[int] = []
    has_units = False
    for index, following in zip(wide, [*wide[1:], None], strict=True):
        if _is_worded(rows[index], typed):
            has_units = bool(worded) and index - worded[-1] <= 2 and _is_units(rows[index], rows[worded[-1]], typed)
            if has_units and fills[index] >= usual and _is_comment(rows[worded[-1]]):
                has_units = False
            if not has_units:
                worded.append(index)
        elif following is None or not _is_worded(rows[following], typed) or _follows(grid, index, worded):
            fuller = all(fills[index] > fills[other] + 1 or not _follows(grid, index, [other]) for other in worded)
            if _has_numbered_headings(rows[index], typed) and fuller and not has_units:
                return index
            break
    if not worded:
        # Words above the values, however few, are headings rather than a title if they stand over the values.
        above = wide[0] - 1
        return above if above >= 0 and fills[above] > 1 and _is_worded(rows[above], typed) else None
    # A comment holds the headings only if no other row could.
    worded = [index for index in worded if not _is_comment(rows[index]) or index == worded[-1]]
    # A gap parts a title from the table, so of equally full rows the first after the last gap is taken.
    return max(
        worded, key=lambda index: (fills[index] + len(set(rows[index]) - {""}), grid.rows[index] - index, -index)
    )


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith("# ") and not row[0].lower().startswith("# of ")


def _follows(grid: Grid, index: int, worded: list[int]) -> bool:
    return bool(worded) and grid.rows[index] - grid.rows[worded[-1]] == 1


def _is_remark(cells: list[str]) -> bool:
    first = cells[0]
    return bool(re.match(r"```|sep=|# \w+:", first)) or (len(cells) <= 2 and first.endswith(":"))


def _is_worded(row: list[str], typed: list[int]) -> bool:
    cells = [row[column] for column in typed if not is_missing(row[column])]
    return 2 * sum(not is_value(cell) for cell in cells) > len(cells)


def _has_numbered_headings(row: list[str], typed: list[int]) -> bool:
    """Years or percentiles, which head columns as often as words do."""
    numbers = [row[column] for column in typed if is_value(row[column])]
    if len(numbers) < sum(not is_missing(row[column]) for column in typed):
        return True
    if len(numbers) < 2 or len(numbers) == sum(map(bool, row)):
        return False
    levels = {re.sub(r"^0[.,](\d\d?)$", lambda found: found[1].ljust(2, "0"), cell).strip(" %") for cell in numbers}
    levels = {level.lstrip("0") for level in levels}
    return all(re.fullmatch(r"(19|20)\d\d", cell) for cell in numbers) or ("50" in levels and levels <= _ROUND_LEVELS)


def _is_units(row: list[str], headings: list[str], typed: list[int]) -> bool:
    if any(is_value(row[column]) for column in typed):
        return False
    filled = {column: cell for column, cell in enumerate(row) if cell}
    if all(_NO_UNIT.fullmatch(cell) for cell in filled.values()):
        return True
    if not any(not is_missing(row[column]) for column in typed):
        return False
    # A heading merged over two rows is repeated in the second.
    labels = [cell for column, cell in filled.items() if column not in typed and cell != headings[column]]
    under_headings = all(headings[column] or cell.lower().startswith("units") for column, cell in filled.items())
    units = [cell for column, cell in filled.items() if column in typed]
    named = all(_UNIT.fullmatch(cell) or _NO_UNIT.fullmatch(cell) or _is_time_unit(cell) for cell in units)
    if labels and re.fullmatch("units?:?", labels[0], re.IGNORECASE):
        return under_headings and (named or sum(map(bool, headings)) > len(filled))
    if not all(_UNIT.fullmatch(cell) or _NO_UNIT.fullmatch(cell) for cell in labels):
        return False
    return under_headings and (named or not labels)


def _is_time_unit(cell: str) -> bool:
    return len(cell.split()) <= 2 and time_unit_in([cell]) is not None
