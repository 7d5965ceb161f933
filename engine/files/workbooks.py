"""The sheets of xlsx, xls and ods workbooks."""

import io
import re
import zipfile
import zlib
from datetime import date, time, timedelta
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from .. import limits
from ..errors import InputError
from ..formatting import listed
from .grid import MOST_CELLS, Cell, Grid, spelling
from .layout import is_value

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = "The workbook is damaged, or is not an xlsx, xls or ods file. Open it and save it again."
_DIMENSION = re.compile(rb'dimension ref="(?:\w+:)?([A-Z]{1,3})(\d{1,9})"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
_SAMPLE_ROWS = 200


def is_workbook(data: bytes) -> bool:
    """Told by content, since many a file named .xls is text."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_sheet(data: bytes, sheet: str | int | None) -> tuple[Grid, str, tuple[str, ...]]:
    """The cells of one sheet, its name, and the names of all the sheets."""
    if data.startswith(_ZIP):
        _check_size(data)
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            sheets = [found for found in workbook.sheets_metadata if found.typ == SheetTypeEnum.WorkSheet]
            names = tuple(found.name for found in sheets)
            shown = [found.name for found in sheets if found.visible == SheetVisibleEnum.Visible] or list(names)
            if not names:
                raise InputError("The workbook has no sheet of cells.")
            name = _first_with_data(workbook, shown) if sheet is None else _named(sheet, names)
            return Grid.of(_records(workbook.get_sheet_by_name(name))), name, names
    except PasswordError:
        raise InputError("The workbook is protected by a password. Save a copy without one.") from None
    except (CalamineError, OSError, OverflowError):
        raise InputError(_DAMAGED) from None
    except BaseException as error:
        # A panic in the reader's Rust code is no Exception, and its class cannot be imported.
        if type(error).__name__ == "PanicException":
            raise InputError(_DAMAGED) from None
        raise


def _check_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked > limits.UNPACKED_BYTES:
                raise InputError(
                    f"The workbook unpacks to {unpacked / 1e6:,.0f} MB, and Tertile's limit is "
                    f"{limits.UNPACKED_BYTES / 1e6:,.0f} MB. Save only the sheet and columns that you need."
                )
            for name in archive.namelist():
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                    _check_extent(archive, name)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise InputError(_DAMAGED) from None


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    """The reader lays a sheet out in full, so one stray cell in a far corner would take all the memory."""
    with archive.open(name) as member:
        chunk = member.read(1 << 20)
        stated = _DIMENSION.search(chunk)
        if stated and _column_number(stated[1]) * int(stated[2]) <= MOST_CELLS:
            return
        width = height = 0
        while chunk:
            if found := _FILLED_CELL.findall(chunk):
                width = max(width, *map(_column_number, {letters for letters, _ in found}))
                height = max(height, int(found[-1][1]))
            chunk = chunk[-100:] + more if (more := member.read(1 << 20)) else b""
    if width * height > MOST_CELLS:
        raise InputError(
            f"A sheet spans {height:,} rows and {width:,} columns, and Tertile's limit is {MOST_CELLS:,} cells. "
            "Delete any stray cells far from the table."
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _named(sheet: str | int, names: tuple[str, ...]) -> str:
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return names[sheet]
    for name in names:
        if name.strip().casefold() == str(sheet).strip().casefold():
            return name
    raise InputError(f"The workbook has no `sheet` {sheet!r}. It has {listed([repr(name) for name in names])}.")


def _first_with_data(workbook: CalamineWorkbook, names: list[str]) -> str:
    """The first sheet that is not just a cover or notes."""
    if len(names) == 1:
        return names[0]
    weights = []
    for name in names:
        rows = workbook.get_sheet_by_name(name).to_python(nrows=_SAMPLE_ROWS)
        texts = [[spelling(_cell(value)) for value in row[:50] if value != ""] for row in rows]
        weights.append(sum(1 if len(row) > 1 and any(map(is_value, row)) else 0.01 for row in texts if row))
    return next(name for name, weight in zip(names, weights, strict=True) if weight >= min(max(weights) / 2, 5))


def _records(sheet: Any) -> list[list[Cell]]:
    records = sheet.to_python(skip_empty_area=False)
    for record in records:
        record[:] = [value if type(value) in (str, float) else _cell(value) for value in record]
    # A label merged down several rows belongs to each of them. A number does not: it would be counted twice.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(records) and left < len(records[top]):
            label = records[top][left]
            for record in records[top + 1 : bottom + 1]:
                if isinstance(label, str) and record.count("") < len(record):
                    record[left] = label
    return records


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date | time):
        return value.isoformat().replace("T", " ")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return value if isinstance(value, str) else float(value)
