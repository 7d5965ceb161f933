"""Text with separators between its fields: CSV, TSV, and whatever is pasted."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ..errors import InputError
from .grid import MOST_FILLED_ROWS, MOST_LINES, TOO_MANY_ROWS, Grid
from .layout import is_value
from .number_cells import is_number

# A tie goes to the earlier one: commas turn up inside fields far more often than tabs do.
SEPARATORS = ("\t", ";", "|", ",")
_DECLARED = re.compile(r'\s*?"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n]|$)', re.IGNORECASE)
_SAMPLE_ROWS = 300
_SAMPLE_CHARACTERS = 300_000


def read_delimited(text: str, separator: str | None) -> tuple[Grid, str]:
    """The cells of `text` and its separator, which is detected unless given."""
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|%PDF|\{\s*\"|\[\s*\{)", text[:1000], re.IGNORECASE):
        raise InputError("The file is a web page, XML, JSON or PDF, not a table. Save it as CSV or xlsx.")
    if separator is not None and (not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n'):
        raise InputError(f"The `separator` must be one character, such as ',' or ';', but is {separator!r}.")
    # Counted first, since so many lines would take gigabytes to hold one by one.
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MOST_LINES:
        raise InputError(TOO_MANY_ROWS)
    if (declared := _DECLARED.match(text[:100])) and declared[1] != '"':
        separator = separator or declared[1]
        # Quoted, the line stays whole, keeps its row number, and is listed with the titles.
        text = f'"sep={declared[1]}"{text[declared.end() :]}'
    separator = separator or _likeliest_separator(text[:_SAMPLE_CHARACTERS])
    if lines > MOST_FILLED_ROWS and _is_surely_too_long(text, separator):
        raise InputError(TOO_MANY_ROWS)
    return Grid.of(_records(text, separator)), separator


def _is_surely_too_long(text: str, separator: str) -> bool:
    """Far quicker than reading the cells. Without quotation marks, each line with something in it is a row."""
    filled = re.finditer(rf"[^\s{re.escape(separator)}][^\r\n]*", text)
    return '"' not in text and any(islice(filled, MOST_FILLED_ROWS, None))


def _records(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None).readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = row = 0
    try:
        for record in reader:
            if reader.line_num > done + 1 or (reader.line_num == len(lines) and lines[-1].count('"') % 2):
                # A quotation mark left open would swallow the rows below it.
                spanned = lines[done : reader.line_num]
                next(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
            done, row = reader.line_num, row + 1
            yield record
    except csv.Error:
        raise InputError(
            f"Row {row + 1} opens a quotation mark that is never closed, or has a cell too long to read. "
            f"It starts {lines[done][:60].strip()!r}. Close or remove the mark."
        ) from None


def _likeliest_separator(sample: str) -> str:
    splits = {separator: _sample_records(sample, separator) for separator in SEPARATORS}
    best = max(SEPARATORS, key=lambda separator: _regularity(splits[separator]))
    if _regularity(splits[best]) == 0:
        spaced = _sample_records(sample, " ")
        even = len({len(record) for record in spaced}) == 1 and len(spaced) > 1
        return " " if even and len(spaced[0]) > 1 and is_number(spaced[-1][-1]) else ","
    lines = [",".join(record).strip() for record in splits[","]]
    if best == "," and len(splits[","][0]) == 1 and all(is_value(line) for line in lines[1:]):
        # One column, whose commas belong to its numbers or dates.
        return ";"
    return best


def _sample_records(sample: str, separator: str) -> list[list[str]]:
    lines = (line.strip(" \n") for line in io.StringIO(sample, newline=None))
    records: list[list[str]] = []
    with suppress(csv.Error):
        records.extend(
            islice(csv.reader(filter(None, lines), delimiter=separator, skipinitialspace=True), _SAMPLE_ROWS)
        )
    return records


def _regularity(records: list[list[str]]) -> float:
    """High when most rows are split, into equally many fields, with whole numbers and dates under headings."""
    split = [record for record in records if len(record) > 1]
    if len(split) < min(2, len(records)) or not split or len(records[len(records) // 2]) + len(records[-1]) < 3:
        return 0 if len(split) < max(2, len(records) / 5) else len(split) / len(records)
    width, usual = Counter(map(len, split)).most_common(1)[0]
    # Counted by row, since cutting at a decimal comma leaves few fields, of which a large share look like numbers.
    values = sum(map(_values_in, split[-40:])) / len(split[-40:])
    headed = values > 0 and any(len(record) == width and not _values_in(record) for record in split[:10])
    return (len(split) + usual) / len(records) + values / (values + 1) + headed / 2


def _values_in(record: list[str]) -> int:
    return sum(is_value(field.strip()) for field in record[:50])
