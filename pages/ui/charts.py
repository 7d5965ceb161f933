"""The palette, and the parts that every chart is built from.

Figures are plain dicts, since building Plotly's objects takes longer than most of Tertile's sums. `figure` escapes
all text in them, so names go in as they are; only a `hovertemplate` is markup, and must hold no user's text.
"""

import html
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from pydantic_core import to_json

from . import access, components, plotly_script

Trace = dict[str, Any]


class Figure(TypedDict):
    """A figure in Plotly's own schema: `plotly.graph_objects.Figure` takes one as it is."""

    data: list[Trace]
    layout: dict[str, Any]


@dataclass(frozen=True)
class Look:
    """Each colour has its own dash and marker, so that no meaning rests on colour alone."""

    colour: str
    dash: str
    marker: str

    def tint(self, opacity: float) -> str:
        red, green, blue = bytes.fromhex(self.colour[1:])
        return f"rgba({red},{green},{blue},{opacity})"


# After Okabe and Ito's colour-blind-safe set, adjusted to read on white and on black.
PRIOR = Look("#8a8f98", "dot", "square")
DATA = Look("#d98c00", "dash", "diamond")
POSTERIOR = Look("#1c83c6", "solid", "circle")
POOLED = Look("#009e73", "dashdot", "triangle-up")
MARK = Look("#d55e00", "longdash", "star")
OTHER = Look("#c06aa0", "longdashdot", "x")
SERIES = (POSTERIOR, DATA, POOLED, OTHER, MARK, Look("#56b4e9", "dot", "triangle-down"), PRIOR)
LEGEND = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
SEQUENTIAL = "Cividis"
# Pale enough for black figures on any cell.
DIVERGING = [[0, "#ec8a3d"], [0.5, "#f2f2f2"], [1, "#4aa3dc"]]

_TEXT_KEYS = frozenset({"name", "text", "hovertext", "ticktext", "title", "x", "y", "customdata", "categoryarray"})


def series_look(index: int) -> Look:
    """A look for the nth of several things that are not prior, data or posterior. None repeats before the 50th."""
    base, shifted = SERIES[index % len(SERIES)], SERIES[(index + index // len(SERIES)) % len(SERIES)]
    return Look(base.colour, shifted.dash, shifted.marker)


def line(x: Any, y: Any, name: str, look: Look, width: float = 3, **more: Any) -> Trace:
    style = {"color": look.colour, "dash": look.dash, "width": width}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style} | more


def points(x: Any, y: Any, name: str, look: Look, size: float = 11, **more: Any) -> Trace:
    style = {"color": look.colour, "symbol": look.marker, "size": size}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": style} | more


def band(x: Any, low: Any, high: Any, name: str, look: Look, **more: Any) -> Trace:
    outline = {"x": [*x, *x[::-1]], "y": [*high, *low[::-1]], "line": {"width": 0}, "hoverinfo": "skip"}
    return (
        {"type": "scatter", "mode": "lines", "name": name, "fill": "toself", "fillcolor": look.tint(0.18)}
        | outline
        | more
    )


def intervals(labels: Any, middles: Any, lows: Any, highs: Any, name: str, look: Look, **more: Any) -> Trace:
    """One horizontal interval for each label, with a marker at its middle value."""
    whiskers = {
        "array": [high - middle for middle, high in zip(middles, highs, strict=True)],
        "arrayminus": [middle - low for middle, low in zip(middles, lows, strict=True)],
        "symmetric": False,
        "color": look.colour,
        "thickness": 2.5,
        "width": 0,
    }
    return points(middles, labels, name, look, error_x=whiskers) | more


def bars(x: Any, y: Any, name: str, look: Look, **more: Any) -> Trace:
    return {"type": "bar", "x": x, "y": y, "name": name, "marker": {"color": look.colour}} | more


def upright(x: float, look: Look, name: str | None = None) -> Trace:
    """A vertical rule across the plot, for `figure(shapes=[...])`. With a name it gets a place in the legend."""
    style = {"color": look.colour, "dash": look.dash, "width": 2}
    rule = {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": style}
    return rule | ({"name": name, "showlegend": True} if name else {})


def titled(name: str, unit: str) -> str:
    """An axis title."""
    short = name if len(name) <= 45 else f"{name[:44]}…"
    return f"{short} ({unit})" if unit else short


def axis(title: str, more: Mapping[str, Any] | None = None) -> dict[str, Any]:
    return {"title": {"text": title}, "automargin": True, "exponentformat": "e", **(more or {})}


def figure(
    traces: Iterable[Trace],
    x_title: str,
    y_title: str,
    height: int = 380,
    x: Mapping[str, Any] | None = None,
    y: Mapping[str, Any] | None = None,
    **layout: Any,
) -> Figure:
    """`x` and `y` add to the axes' settings, such as {"type": "log"}; `layout` takes any other Plotly layout."""
    traces = list(traces)
    whole = {
        "height": height,
        # Room for the usual titles and legend: whenever a margin has to grow, Plotly draws the chart again.
        "margin": {"l": 84, "r": 16, "t": 54, "b": 76} | layout.pop("margin", {}),
        "colorway": [look.colour for look in SERIES],
        # A zoom and a hidden line last for as long as the chart shows the same things.
        "uirevision": str(hash((x_title, y_title, len(traces)))),
        "legend": LEGEND,
        "xaxis": axis(x_title, x),
        "yaxis": axis(y_title, y),
    }
    return Figure(data=_escaped(traces), layout=_escaped(whole | layout))


def show(chart: Figure, key: str, description: str) -> None:
    """`description` is what a screen reader says in the chart's place.

    `st.plotly_chart` builds a chart afresh whenever its data change, which is slow and forgets how it was turned.
    """
    data = {
        "figure": to_json(chart, inf_nan_mode="null", fallback=lambda array: array.tolist()).decode(),
        "description": description,
        "library": access.hosting().route(plotly_script.address()),
    }
    components.show("chart", key, data, isolate_styles=False)


def _escaped(value: Any, is_text: bool = False) -> Any:
    if isinstance(value, str):
        return html.escape(value, quote=False).replace("\n", "<br>") if is_text else value
    if isinstance(value, dict):
        return {key: _escaped(inner, key in _TEXT_KEYS) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [inner if isinstance(inner, float) else _escaped(inner, is_text) for inner in value]
    if is_text and getattr(value, "dtype", None) is not None and value.dtype.kind in "OUT":
        return _escaped(value.tolist(), True)
    return value
