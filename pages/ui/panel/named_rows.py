"""The upright axis of a chart that gives a row to each expert or question."""

import textwrap
from collections.abc import Sequence

_LINE = 16
_TWO_LINES_HIGH = 44
# Past this many rows, a second line would push the chart off a projector.
_MOST_ON_TWO_LINES = 12


def axis(names: Sequence[str]) -> dict[str, object]:
    """Row 0 is at the top. A name takes two short lines at most, which leaves a phone room for the plot."""
    labels = _labels(names)
    return {"tickvals": list(range(len(names))), "ticktext": labels, "range": [len(names) - 0.5, -0.5]}


def height(names: Sequence[str], least_row: int) -> int:
    """That of the whole chart."""
    row = max(least_row, _TWO_LINES_HIGH) if any("\n" in label for label in _labels(names)) else least_row
    return 140 + row * len(names)


def _labels(names: Sequence[str]) -> list[str]:
    """A name that is too long loses its middle, since names that begin alike differ at the end."""
    return list(map(_on_two_lines if len(names) <= _MOST_ON_TWO_LINES else _on_one_line, names))


def _on_one_line(name: str) -> str:
    return name if len(name) <= 21 else f"{name[:10]}…{name[-10:]}"


def _on_two_lines(name: str) -> str:
    lines = textwrap.wrap(name, _LINE)
    if len(lines) <= 2:
        return "\n".join(lines)
    ending = textwrap.wrap(name[::-1], _LINE)[0][::-1]
    return f"{lines[0]}…\n{ending}"
