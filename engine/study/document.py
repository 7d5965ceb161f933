"""A whole study as a JSON file, and back."""

import gzip
import json
import os
import re
import zlib
from itertools import accumulate
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationError

from .. import limits
from ..errors import InputError
from ..records import Record, explain
from ..version import VERSION
from .model import Study

FORMAT_VERSION = 1
_GZIP_MARK = b"\x1f\x8b"
_INDENT_UP_TO_BYTES = 1_000_000
_STRING = re.compile(r'"(?:[^"\\]++|\\.?)*+"?', re.DOTALL)


class StudyDocument(Record):
    """A whole Tertile study: what people said, from which every result is derived."""

    format: Literal["tertile-study"]
    format_version: Literal[1]
    tertile_version: str
    study: Study


def study_to_json(study: Study) -> bytes:
    """The study as a file. One too large to import again as plain JSON comes packed with gzip."""
    document = StudyDocument(format="tertile-study", format_version=1, tertile_version=VERSION, study=study)
    data = document.model_dump_json().encode()
    if len(data) <= _INDENT_UP_TO_BYTES:
        return document.model_dump_json(indent=1).encode() + b"\n"
    return data if len(data) <= limits.FILE_BYTES else gzip.compress(data, compresslevel=3, mtime=0)


def is_packed(data: bytes) -> bool:
    return data.startswith(_GZIP_MARK)


def study_from_json(data: bytes | str) -> Study:
    """The study in a file that `study_to_json` wrote. A damaged or newer file is refused with the cause."""
    text = data if isinstance(data, str) else _text_of(data)
    _check_heading(_parsed(text))
    try:
        return _validated(text).study
    except ValidationError as error:
        raise InputError(f"This study file is damaged. {explain(error)}") from None


def read_study(path: Path) -> Study:
    try:
        with path.open("rb") as file:
            limits.within_limit(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "bytes in this file")
            return study_from_json(file.read(limits.FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def _validated(text: str) -> StudyDocument:
    try:
        return StudyDocument.model_validate_json(text, strict=True)
    except ValidationError as error:
        if not any(type(fault["input"]) is float and fault["input"].is_integer() for fault in error.errors()):
            raise
        # JSON Schema counts 3.0 as an integer, and other tools write it so. Strict pydantic does not.
        respelt = json.dumps(json.loads(text, parse_float=_plainest))
        return StudyDocument.model_validate_json(respelt, strict=True)


def _plainest(numeral: str) -> float:
    value = float(numeral)
    return int(value) if value.is_integer() and abs(value) <= 2**53 else value


def _text_of(data: bytes) -> str:
    limits.within_limit(len(data), limits.FILE_BYTES, "bytes in this file")
    try:
        if is_packed(data):
            unpacker = zlib.decompressobj(wbits=31)
            data = unpacker.decompress(data, limits.UNPACKED_BYTES + 1)
            limits.within_limit(len(data), limits.UNPACKED_BYTES, "bytes or more in this file when unpacked")
        return data.decode(json.detect_encoding(data))
    except zlib.error as error:
        raise InputError(f"This packed file is damaged ({error}).") from None
    except UnicodeDecodeError as error:
        raise InputError(
            f"This file is not Unicode text (see byte {error.start:,}). If it is a study, save it again as UTF-8."
        ) from None


def _parsed(text: str) -> Any:
    if not text.strip():
        raise InputError("This file is empty.")
    brackets = re.sub(r"[^][{}]+", "", _STRING.sub("", text))
    if any(depth > limits.JSON_DEPTH for depth in accumulate(1 if mark in "[{" else -1 for mark in brackets)):
        raise InputError(f"This file is nested deeper than Tertile's limit of {limits.JSON_DEPTH} levels.")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_int=_short_integer)
    except json.JSONDecodeError as error:
        hint = "" if text.rstrip().endswith("}") else " It may have been cut short."
        raise InputError(
            f"This file is not valid JSON: {error.msg.lower()}, at line {error.lineno}, column {error.colno}.{hint}"
        ) from None


def _short_integer(digits: str) -> int:
    if len(digits) > 300:
        raise InputError(f"This file holds a number of {len(digits):,} digits, which is too large to compute with.")
    return int(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise InputError(f"This file gives “{name[:60]}” twice in one place, so one of the two would be lost.")
        found[name] = value
    return found


def _check_heading(content: Any) -> None:
    kind = content.get("format") if isinstance(content, dict) else None
    if kind == "tertile-priors":
        raise InputError("This file holds exported priors, not a whole study. Import the study's own JSON file.")
    if kind != "tertile-study":
        raise InputError('This is not a Tertile study: it does not say "format": "tertile-study".')
    version = content.get("format_version")
    if isinstance(version, int | float) and version > FORMAT_VERSION:
        raise InputError(
            f"This study was written by a newer Tertile (format version {version}; this one reads up to "
            f"{FORMAT_VERSION}). Upgrade Tertile to open it."
        )
