"""Tables and downloads."""

import html
import math
import re
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any

import streamlit as st

from engine.files.safe_csv import to_csv
from engine.formatting import significant

from . import session, text

Row = Mapping[str, object]
# Up to here a table is page text, which a projector and a screen reader both do justice; past it, a scrolling grid.
_LONGEST_AS_TEXT = 40
_SHORT_OR_DATE = re.compile(r".{0,12}|\d{4}-\d\d-\d\d.{0,9}")


def show(rows: Sequence[Row], name: str | None = None, digits: int = 3) -> None:
    """Rows of heading: value, with numbers as numbers. With a `name`, it downloads as CSV at full precision."""
    if not rows:
        return
    columns = list(dict.fromkeys(column for row in rows for column in row))
    if len(rows) > _LONGEST_AS_TEXT:
        _grid(rows, columns, digits)
    else:
        kinds = {column: _kind([row.get(column) for row in rows]) for column in columns}

        def line(tag: str, cells: Mapping[str, object]) -> str:
            return "".join(
                f"<{tag}{kinds[column]}>{html.escape(_cell(cells.get(column), digits))}</{tag}>" for column in columns
            )

        head = line("th", {column: column for column in columns})
        body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows)
        st.html(f'<div class="tertile-table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>')
    if name:
        download("Download as CSV", lambda: to_csv(rows), name, "csv", type="tertiary")


def download(
    label: str, content: Callable[[], bytes | str] | bytes | str, name: str, ending: str, **options: Any
) -> None:
    """A download button. A function for `content` runs only on the click, in a thread that cannot call Streamlit."""
    kinds = {"csv": "text/csv", "json": "application/json", "html": "text/html"}
    st.download_button(
        text.plain(label),
        session.while_admitted(content) if callable(content) else content,
        file_name=f"{re.sub(r'[^A-Za-z0-9]+', '-', name).strip('-').lower()[:80] or 'tertile'}.{ending}",
        mime=kinds.get(ending, "application/octet-stream"),
        key=f"download/{name}.{ending}",
        on_click="ignore",
        icon=":material/download:",
        **options,
    )


def _grid(rows: Sequence[Row], columns: list[str], digits: int) -> None:
    data: dict[str, list[object]] = {}
    formats = {}
    for column in columns:
        values = [row.get(column) for row in rows]
        if all(value is None or _is_number(value) for value in values):
            data[column] = values
            if any(isinstance(value, float) and not value.is_integer() for value in values):
                formats[column] = st.column_config.NumberColumn(format=f"%.{digits + 1}g")
        else:
            data[column] = [_cell(value, digits) for value in values]
    st.dataframe(data, hide_index=True, column_config=formats, placeholder="")


def _kind(values: list[object]) -> str:
    """A column's class. On a phone, short names and dates stay whole and sentences keep some width."""
    if any(map(_is_number, values)):
        return " class=number"
    if all(_SHORT_OR_DATE.fullmatch(value) for value in values if isinstance(value, str)):
        return " class=whole"
    return " class=sentence" * any(isinstance(value, str) and len(value) > 30 for value in values)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _cell(value: object, digits: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return "" if math.isnan(value) else significant(float(value), digits)
    return "" if value is None else str(value)
