"""The sheets of xlsx, xls and ods workbooks."""

import io
import struct
import zipfile
import zlib
from datetime import date, time, timedelta
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from .. import limits
from ..errors import InputError
from ..formatting import listed
from . import compound_file
from .grid import MOST_CELLS, Cell, Grid, spelling
from .layout import is_value
from .sheet_survey import Survey, survey_ods, survey_xls, survey_xlsx

_ZIP = b"PK\x03\x04"
_DAMAGED = "The workbook is damaged, or is not an xlsx, xls or ods file. Open it and save it again."
_LOCKED = "The workbook is protected by a password. Save a copy without one."
_SIGNS_OF_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    ExpatError,
    ParseError,
    ValueError,
    LookupError,
    EOFError,
    OverflowError,
    RuntimeError,
    OSError,
)
# A workbook may span this many cells, and this many more for each that is filled.
_MOST_EMPTY_CELLS, _MOST_SPARSE = 5_000_000, 50
_SAMPLE_ROWS = 200


def is_workbook(data: bytes) -> bool:
    """Told by content, since many a file named .xls is text."""
    return data.startswith((_ZIP, compound_file.MARK))


def read_sheet(data: bytes, sheet: str | int | None) -> tuple[Grid, str, tuple[str, ...]]:
    """The cells of one sheet, its name, and the names of all the sheets."""
    surveys = _surveys(data)
    _check_extent(surveys)
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            sheets = [found for found in workbook.sheets_metadata if found.typ == SheetTypeEnum.WorkSheet]
            names = tuple(found.name for found in sheets)
            shown = [found.name for found in sheets if found.visible == SheetVisibleEnum.Visible] or list(names)
            if not names:
                raise InputError("The workbook has no sheet of cells.")
            name = _first_with_data(workbook, shown) if sheet is None else _named(sheet, names)
            survey = dict(zip(workbook.sheet_names, surveys, strict=False)).get(name, Survey())
            return Grid.of(_records(workbook.get_sheet_by_name(name), survey)), name, names
    except PasswordError:
        raise InputError(_LOCKED) from None
    except (CalamineError, OSError, OverflowError):
        raise InputError(_DAMAGED) from None
    except BaseException as error:
        # A panic in the reader's Rust code is no Exception, and its class cannot be imported.
        if type(error).__name__ == "PanicException":
            raise InputError(_DAMAGED) from None
        raise


def _surveys(data: bytes) -> list[Survey]:
    try:
        if data.startswith(compound_file.MARK):
            if (stream := compound_file.read_stream(data, ("Workbook", "Book", "WORKBOOK", "BOOK"))) is not None:
                return survey_xls(stream)
            locked = compound_file.read_stream(data, ("EncryptedPackage",)) is not None
            raise InputError(_LOCKED if locked else _DAMAGED)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked > limits.UNPACKED_BYTES:
                raise InputError(
                    f"The workbook unpacks to {unpacked / 1e6:,.0f} MB, and Tertile's limit is "
                    f"{limits.UNPACKED_BYTES / 1e6:,.0f} MB. Save only the sheet and columns that you need."
                )
            if "META-INF/manifest.xml" not in archive.namelist():
                return survey_xlsx(archive)
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise InputError(_LOCKED)
            return survey_ods(archive)
    except InputError:
        raise
    except _SIGNS_OF_DAMAGE:
        raise InputError(_DAMAGED) from None


def _check_extent(surveys: list[Survey]) -> None:
    """The sheets count together, since the reader may hold them all at once."""
    spans = [survey.height * survey.width for survey in surveys]
    filled = sum(survey.filled for survey in surveys)
    if sum(spans) > min(MOST_CELLS, _MOST_EMPTY_CELLS + _MOST_SPARSE * filled):
        place = spans.index(max(spans))
        reach = f"Sheet {place + 1} spans {surveys[place].height:,} rows and {surveys[place].width:,} columns"
        fault = f"and Tertile's limit is {MOST_CELLS:,} cells" if sum(spans) > MOST_CELLS else "nearly all empty"
        raise InputError(f"{reach}, {fault}. Delete any stray cells far from the table.")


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


def _records(sheet: Any, survey: Survey) -> list[list[Cell]]:
    records = sheet.to_python(skip_empty_area=False)
    for record in records:
        record[:] = [value if type(value) in (str, float) else _cell(value) for value in record]
    # The reader gives an error cell as empty or as 0, which would pass for a value that is missing or known.
    for rows, columns, text in survey.errors:
        records += [[] for _ in range(len(records), rows.stop)]
        for record in records[rows.start : rows.stop]:
            record += [""] * (survey.width - len(record))
            record[columns.start : columns.stop] = [text] * len(columns)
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
