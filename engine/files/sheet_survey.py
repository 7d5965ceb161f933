"""What the workbook reader does not tell in time, or at all: how far each sheet reaches, and its error cells.

The reader lays a sheet out in full, so one stray cell in a far corner would take all the memory. The size that a sheet
states is not to be trusted, and so its cells are looked over first.
"""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

_CHUNK_BYTES, _OVERLAP_BYTES = 1 << 20, 10_000
_XLSX_FILLED = re.compile(rb""" r=["']([A-Z]{1,3})(\d{1,9})["'][^<>/]*>\s*<(?!/)""")
_XLSX_ERROR = re.compile(
    rb'c(?=[^<>]{0,200} t="e")[^<>]{0,200} r="([A-Z]{1,3})(\d{1,9})"[^<>/]*>(?:<[\w:]*f\b[^<]*(?:</[\w:]*f>)?)?'
    rb"<[\w:]*v>([^<]{1,30})<"
)
_XLS_SHEET, _XLS_SIZE, _XLS_END, _XLS_PASSWORD = 0x85, 0x200, 0x0A, 0x2F
_XLS_FORMULA, _XLS_FLAG, _XLS_NUMBERS = 0x06, 0x205, 0xBD
_XLS_CELLS = {_XLS_FORMULA, _XLS_FLAG, _XLS_NUMBERS, 0x203, 0x27E, 0x204, 0xD6, 0xFD}
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_XLS_ROWS, _XLS_COLUMNS = 65_536, 256


@dataclass
class Survey:
    """`height` and `width` reach the last filled cell. `errors` are blocks of rows and columns, with their text."""

    height: int = 0
    width: int = 0
    filled: int = 0
    errors: list[tuple[range, range, str]] = field(default_factory=list)

    def add(self, rows: range, columns: range, error: str = "") -> None:
        self.height, self.width = max(self.height, rows.stop), max(self.width, columns.stop)
        self.filled += len(rows) * len(columns)
        if error:
            self.errors.append((rows, columns, error))


def survey_xlsx(archive: ZipFile) -> list[Survey]:
    """Like the other surveys, one for each sheet in the workbook's order."""
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    links = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower().removeprefix("/").removeprefix("xl/") for link in links}
    surveys = []
    for sheet in ElementTree.fromstring(archive.read(members["xl/workbook.xml"])).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if member := members.get(f"xl/{targets.get(link)}"):
            with archive.open(member) as file:
                surveys.append(_xlsx_sheet(file))
        else:
            surveys.append(Survey())
    return surveys


def _xlsx_sheet(file: IO[bytes]) -> Survey:
    survey, chunk = Survey(), b""
    while more := file.read(_CHUNK_BYTES):
        chunk = chunk[-_OVERLAP_BYTES:] + more
        if found := _XLSX_FILLED.findall(chunk):
            survey.width = max(survey.width, *map(_column_number, {letters for letters, _ in found}))
            survey.height = max(survey.height, *map(int, {digits for _, digits in found}))
            survey.filled += len(found)
        for letters, digits, text in _XLSX_ERROR.findall(chunk) if b't="e"' in chunk else ():
            row, column = int(digits), _column_number(letters)
            survey.errors.append((range(row - 1, row), range(column - 1, column), text.decode()))
    return survey


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def survey_ods(archive: ZipFile) -> list[Survey]:
    surveys: list[Survey] = []
    rows = columns = range(0)
    parser = expat.ParserCreate()

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal rows, columns
        if tag in ("table:table-cell", "table:covered-table-cell"):
            columns = _next_block(columns, attributes.get("table:number-columns-repeated"))
            failed = attributes.get("calcext:value-type") == "error"
            parser.CharacterDataHandler = error_text if failed else None
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                surveys[-1].add(rows, columns)
        elif tag == "table:table-row":
            rows, columns = _next_block(rows, attributes.get("table:number-rows-repeated")), range(0)
        elif tag == "table:table":
            surveys.append(Survey())
            rows = range(0)

    def error_text(text: str) -> None:
        if text.startswith(("#", "Err:")):
            surveys[-1].errors.append((rows, columns, text))

    parser.StartElementHandler, parser.buffer_text = start, True
    with archive.open("content.xml") as file:
        parser.ParseFile(file)
    return surveys


def _next_block(last: range, repeats: str | None) -> range:
    return range(last.stop, last.stop + max(int(repeats or 1), 0))


def survey_xls(stream: bytes) -> list[Survey]:
    """`stream` is the workbook's records, out of their compound file. Under a password they cannot be surveyed."""
    starts = []
    for kind, body in _xls_records(stream, 0):
        if kind == _XLS_PASSWORD:
            return []
        if kind == _XLS_SHEET:
            starts.append(int.from_bytes(body[:4], "little"))
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets start at one place")
    return [_xls_sheet(stream, start) for start in starts]


def _xls_sheet(stream: bytes, start: int) -> Survey:
    survey = Survey()
    for kind, body in _xls_records(stream, start):
        if kind in _XLS_CELLS:
            row, column = struct.unpack_from("<HH", body)
            count = (len(body) - 6) // 6 if kind == _XLS_NUMBERS else 1
            survey.add(range(row, row + 1), range(column, column + count), _xls_error(kind, body))
        elif kind == _XLS_SIZE and len(body) == 14:
            # The reader sets memory aside for the stated size.
            top, bottom, left, right = struct.unpack_from("<IIHH", body)
            if not (top <= bottom <= _XLS_ROWS and right <= _XLS_COLUMNS + 1 and (left <= right or left > 255)):
                raise ValueError("the stated size is impossible")
    return survey


def _xls_error(kind: int, body: bytes) -> str:
    if kind == _XLS_FLAG and body[7] == 1:
        return _XLS_ERRORS.get(body[6], "#ERROR!")
    if kind == _XLS_FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
        return _XLS_ERRORS.get(body[8], "#ERROR!")
    return ""


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The kind and body of each record, up to the end of the part that starts `at`."""
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == _XLS_END:
            return
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length
