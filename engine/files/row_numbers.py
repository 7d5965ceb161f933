"""Row numbers as people type them."""

import re

from .. import limits
from ..errors import InputError

_RUN = re.compile(r"([0-9]{1,8})(?:-([0-9]{1,8}))?")


def parse_rows(entry: str) -> list[int]:
    """The rows in a list such as "7, 20-24"."""
    rows: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*[-–]\s*", "-", entry).strip(",; \t")):
        found = _RUN.fullmatch(part)
        run = range(int(found[1]), int(found[2] or found[1]) + 1) if found else ()
        if not run:
            raise InputError(f"“{entry[:60]}” does not name rows. Type a row's number, or several such as 7, 20-24.")
        limits.within_limit(len(rows) + len(run), limits.EVENTS, "rows named")
        rows += run
    return rows
