"""Rows below the headings that are not data: totals, footnotes, and the headings again."""

import re

import numpy as np

from ..checks import Floats
from .grid import Grid, Indices, spelling
from .layout import Layout, is_value
from .number_cells import parse_numbers

_TOTAL = (
    r"(?:grand |sub-? ?|overall )?totals?|totale|totaal|totaux|sum|summe|suma|somme|gesamt(?:summe)?|итого|合计|合計"
)
_SUMMARY = re.compile(rf"(?:{_TOTAL}|average|mean)(?: ?[:(].*| général| general)?", re.IGNORECASE)
_MAYBE_SUMMARY = re.compile(rf"(?:{_TOTAL})\b.*|.* totals?:?|all(?: \w+)?|overall|average|mean", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"```|[#*†]+ |(?:notes?|sources?|exported|generated|printed|end of|page \d)\b|\(?\d+ (?:rows?|records?)\b",
    re.IGNORECASE,
)
_MOST_FOOTER_ROWS = 50
_MOST_SUMMED_COLUMNS = 12
_MOST_TOTALS = 20_000
_ROUNDING = 1e-3


def surplus_rows(grid: Grid, layout: Layout) -> dict[int, str]:
    """The positions in the grid of rows that are not data, each with the reason."""
    body = np.arange(layout.body, len(grid.rows))
    found: dict[int, str] = {}
    if layout.header is not None and np.count_nonzero(grid.codes[layout.header]) > 1:
        for index in (layout.header, layout.units):
            if index is not None:
                again = body[(grid.codes[layout.body :] == grid.codes[index]).all(axis=1)]
                found |= dict.fromkeys(again.tolist(), "repeats the headings")
    found |= _footnotes(grid, body)
    return found | _totals(grid, body[~np.isin(body, list(found))])


def _footnotes(grid: Grid, body: Indices) -> dict[int, str]:
    fills = np.count_nonzero(grid.codes[body], axis=1)
    wide = fills.max(initial=0) > 1
    found = {}
    for index in body[fills == 1] if wide else body[-1:]:
        if re.match("```|# ", spelling(grid.cells[grid.codes[index].max()])):
            found[int(index)] = "a comment"
    tail = body[np.flatnonzero(fills > 1)[-1] + 1 :][-_MOST_FOOTER_ROWS:] if wide else body[:0]
    begun = False
    for index in tail:
        text = grid.quote(index)
        parted = grid.rows[index] - grid.rows[index - 1] > 1 or any(map(_SUMMARY.fullmatch, grid.texts(index - 1)))
        begun = not is_value(text) and (begun or parted or bool(_FOOTNOTE.match(text)))
        if begun:
            found[int(index)] = "a note below the table"
    return found


def _totals(grid: Grid, body: Indices) -> dict[int, str]:
    """A word such as "Total" may also name a unit or a cause, so the numbers have a say."""
    codes = grid.codes[body]
    marked = np.array([isinstance(cell, str) and bool(_MAYBE_SUMMARY.fullmatch(cell[:80])) for cell in grid.cells])
    labelled = np.asarray(marked[codes].any(axis=1))
    plain = np.flatnonzero(~labelled)
    if plain.size == 0:
        return {}
    # A total without a label shows as a last row with a gap where every other row has something.
    if plain.size > 2 and not labelled[-1] and ((codes[-1] == 0) & codes[:-1].all(axis=0)).any():
        labelled[-1], plain = True, plain[:-1]
    if not labelled.any():
        return {}
    readings = np.stack([parse_numbers(grid.cells.tolist(), mark)[codes[:, :_MOST_SUMMED_COLUMNS]] for mark in ".,"])
    readings[np.abs(readings) > 1e100] = np.nan
    parts = np.where(labelled[:, None], 0, np.nan_to_num(readings))
    running, largest = parts.cumsum(axis=1), parts.max(axis=1)
    always_filled = codes[plain].all(axis=0)
    uses = np.bincount(codes[labelled].ravel())
    found, previous = {}, -1
    for place in np.flatnonzero(labelled)[-_MOST_TOTALS:]:
        values, labels = readings[:, place], codes[place][marked[codes[place]]]
        block = running[:, place] - (running[:, previous] if previous >= 0 else 0)
        agreeing = max(_share_agreeing(values, block), _share_agreeing(values, running[:, -1]))
        gapped = (always_filled & (codes[place] == 0)).any()
        if labels.size == 0:
            is_total = agreeing == 1
        elif _SUMMARY.fullmatch(grid.cells[labels[0]]):
            word = grid.cells[labels[0]].lower()
            leads = labels[0] == codes[place][codes[place] > 0][0]
            stands_out = gapped or (values > largest).any() or not word.startswith(("tot", "sum"))
            at_foot = place > plain[-1] and leads and uses[labels[0]] == 1 and stands_out
            is_total = at_foot or word.startswith("sub") or agreeing > (0 if gapped else 0.5 if leads else 0.99)
        else:
            is_total = agreeing > 0.5 and (gapped or place - previous > 2)
        if is_total:
            found[int(body[place])], previous = "a totals row", place
    return found


def _share_agreeing(values: Floats, sums: Floats) -> float:
    """The share of a row's numbers that are these sums. Both have one row for each decimal mark."""
    present = (np.nan_to_num(values) != 0).any(axis=0)
    agreeing = np.asarray((np.abs(values - sums) <= _ROUNDING * np.abs(sums)).any(axis=0))
    return float(agreeing[present].mean()) if present.any() else 0.0
