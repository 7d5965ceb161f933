"""The network as a graph, a matrix as a heat map, and what observations did to each quantity."""

import textwrap
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from engine.checks import Floats
from engine.formatting import significant
from engine.linear.adjustment import Adjustment
from engine.linear.network import Basis
from engine.study.linked import network_readings
from engine.study.linked.network import Standing

from .. import charts

MOST_DRAWN = 200
MOST_LABELLED = 16
_MOST_NUMBERED = 40
_MOST_IN_FULL = 6
_MOST_ARROWS = 60
_MOST_ABREAST = 3
_HIDDEN = {"visible": False, "fixedrange": True}


def short(names: Sequence[str], length: int = 24) -> list[str]:
    return [name if len(name) <= length else f"{name[: length - 1]}…" for name in names]


def row_axis(names: Sequence[str]) -> dict[str, Any]:
    """Names down the side, the first at the top. A trace places each by its number, since two may shorten alike."""
    places = {"tickvals": list(range(len(names))), "range": [len(names) - 0.5, -0.5]}
    return places | {"ticktext": short(names), "zeroline": False, "showgrid": False}


def graph(found: Standing, observed: Collection[str], target: str) -> charts.Figure:
    # A chart can be as tall as it likes but no wider than a phone, so a larger graph stands on end.
    network, on_end = found.usable, len(found.usable.names) > _MOST_ABREAST
    layout = found.layout[:, ::-1] * [1, -1] if on_end else found.layout
    places = dict(zip(network.names, layout.tolist(), strict=True))
    names = found.gathered.names
    directed = {frozenset((names[one.first], names[one.second])) for one in found.gathered.pairs if one.directed}
    crowded = len(places) > MOST_LABELLED
    edges, arrows, notes = network.edges, list[dict[str, Any]](), list[dict[str, Any]]()
    strokes: dict[bool, list[Sequence[float | None]]] = {False: [], True: []}
    pulls = dict.fromkeys(places, 0.0)
    for edge in edges:
        start, end = places[edge.first], places[edge.second]
        if edge.correlation == 0 and edge.basis == Basis.STATED:
            continue
        strokes[edge.correlation < 0] += [start, end, (None, None)]
        pulls[edge.first] += end[0] - start[0]
        pulls[edge.second] += start[0] - end[0]
        middle = {"x": (start[0] + end[0]) / 2, "y": (start[1] + end[1]) / 2}
        if not crowded and len(edges) <= 2 * MOST_LABELLED:
            chip = {"bgcolor": "#f2f2f2", "font": {"color": "#222", "size": 14}, "showarrow": False}
            notes.append({"text": significant(edge.correlation, 2), **middle, **chip})
        if edge.basis == Basis.LINKED or frozenset((edge.first, edge.second)) in directed:
            tail = {"ax": middle["x"], "ay": middle["y"], "axref": "x", "ayref": "y"}
            head = {
                "arrowhead": 2,
                "arrowsize": 1.4,
                "arrowwidth": 2,
                "arrowcolor": charts.PRIOR.colour,
                "standoff": 13,
            }
            arrows.append({"x": end[0], "y": end[1], "text": "", **tail, **head})
    looks = {False: charts.Look(charts.PRIOR.colour, "solid", ""), True: charts.Look(charts.MARK.colour, "dash", "")}
    traces = [
        charts.line(
            [x for x, _ in stroke],
            [y for _, y in stroke],
            "Opposite ways",
            looks[falls],
            2,
            showlegend=falls,
            hoverinfo="skip",
        )
        for falls, stroke in strokes.items()
        if stroke
    ]
    roles = {
        name: "Observed" if name in observed else "Target" if name == target else "Not observed" for name in places
    }
    tags = {name: textwrap.fill(short([name], 32)[0], 12 if on_end else 16) for name in places}
    if is_numbered(len(places)):
        tags = {name: str(number) for number, name in enumerate(places, 1)}
    elif crowded:
        tags |= {name: "" for name in places if roles[name] == "Not observed"}
    for role, look in (("Observed", charts.DATA), ("Target", charts.MARK), ("Not observed", charts.POSTERIOR)):
        if members := [name for name in places if roles[name] == role]:
            xs, ys = zip(*(places[name] for name in members), strict=True)
            labels = {
                "mode": "markers+text",
                "text": [tags[name] for name in members],
                "textposition": [_free_side(pulls[name], places[name][1], on_end) for name in members],
                "hovertext": members,
                "hoverinfo": "text",
                "cliponaxis": False,
            }
            traces.append(charts.points(xs, ys, role, look, 14 if crowded else 22, **labels))
    reach, scale = float(np.abs(layout[:, 1]).max()), min(30 + 24 * len(places), 380)
    # Above and below, two lines of a name take the same room however flat the graph is.
    spare = 60 / scale
    half_width = 2.1 * max(float(np.abs(layout[:, 0]).max()), 0.4) if on_end else 1.45
    return charts.figure(
        traces,
        "",
        "",
        int(52 + 2 * scale * (reach + spare)),
        _HIDDEN | {"range": [-half_width, half_width]},
        _HIDDEN | {"range": [-reach - spare, reach + spare]},
        margin={"l": 8, "r": 8, "t": 8, "b": 44},
        legend=charts.LEGEND | {"x": 0.5, "xanchor": "center", "y": 0, "yanchor": "top"},
        annotations=arrows[:_MOST_ARROWS] + notes,
    )


def is_numbered(size: int) -> bool:
    return MOST_LABELLED < size <= _MOST_NUMBERED


def graph_key(size: int) -> str:
    if size <= MOST_LABELLED:
        return "Numbers are correlations, and an arrow leads from a parent."
    which = "A number is the quantity's row in the table below" if is_numbered(size) else "Point at a dot for its name"
    return f"{which}. A line joins a pair that was asked about or linked."


def _free_side(pull: float, y: float, on_end: bool) -> str:
    """Where a name is least in the way. `pull` is how far to the right its neighbours lie, all told."""
    if on_end:
        return "middle left" if pull > 0 else "middle right"
    return "bottom center" if y < -0.05 else "top center"


def heat_map(names: Sequence[str], matrix: Floats, assumed: Any = None) -> charts.Figure:
    """Correlations, with those flagged in `assumed` in brackets. A NaN is left blank."""
    size, labels = len(names), short(names) if len(set(short(names))) == len(names) else list(names)
    flags = np.zeros(matrix.shape, dtype=bool) if assumed is None else assumed
    trace: dict[str, Any] = {
        "type": "heatmap",
        "z": matrix,
        "zmin": -1,
        "zmax": 1,
        "colorscale": charts.DIVERGING,
        "colorbar": {"title": {"text": "Correlation", "side": "right"}, "thickness": 14},
        "hovertemplate": "%{y} with %{x}: %{z:.3f}<extra></extra>",
        "hoverongaps": False,
        "x": labels,
        "y": labels,
    }
    written = {"texttemplate": "%{text}", "textfont": {"color": "#111"}}
    across: dict[str, Any] = {"type": "category", "showgrid": False, "ticks": ""}
    down = across | {"autorange": "reversed"} | ({"dtick": 1} if size <= 2 * MOST_LABELLED else {})
    if size <= MOST_LABELLED:
        cells = [[_figure(value, size > _MOST_IN_FULL) for value in row] for row in matrix.tolist()]
        for row, column in np.argwhere(flags):
            cells[row][column] = f"({cells[row][column]})"
        trace |= written | {"text": cells, "xgap": 2, "ygap": 2, "showscale": False}
        across["dtick"] = 1
    else:
        # So many names have no room along the foot, so the columns go by the numbers of the rows.
        trace["x"] = trace["y"] = [f"{number}. {label}" for number, label in enumerate(labels, 1)]
        ticks = range(0, size, -(-size // 7))
        across |= {"tickvals": list(ticks), "ticktext": [str(place + 1) for place in ticks], "tickangle": 0}
        if size <= _MOST_NUMBERED:
            trace |= written | {"text": np.where(matrix <= -0.005, "−", "").tolist()}
        else:
            # With no room for a sign, lightness must tell it, and a diverging scale is as dark at both ends.
            trace["colorscale"] = charts.SEQUENTIAL
    margin = {"l": 84, "r": 16, "t": 24, "b": 40}
    height = min(120 + 36 * size, 680)
    return charts.figure([trace], "", "", height, across, down, margin=margin)


def heat_map_key(size: int, assumed: bool = False) -> str:
    """How to read a heat map of `size` rows, some of whose pairs may be `assumed`."""
    if size <= MOST_LABELLED:
        return "Each cell is the correlation of a pair." + " A value in brackets is assumed." * assumed
    signs = ", and − marks a negative one" * is_numbered(size)
    return f"Each cell is the correlation of a pair{signs}. The columns are numbered as the rows are."


def _figure(correlation: float, brief: bool) -> str:
    """Plotly shrinks every figure until the longest fits its cell, so a `brief` one sheds what it can."""
    if np.isnan(correlation):
        return ""
    whole = f"{correlation:z.2f}"
    return whole.replace("0.", ".").replace("1.00", "1") if brief else whole


def shifts(found: Adjustment) -> charts.Figure:
    names, band = found.network.names, network_readings.standardised_band(found)
    trace = charts.intervals(
        list(range(len(names))), band.estimate, band.low, band.high, "Adjusted mean ± 2 sd", charts.POSTERIOR
    )
    prior = {
        "type": "rect",
        "x0": -2,
        "x1": 2,
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "layer": "below",
        "line": {"width": 0},
    }
    prior |= {"fillcolor": charts.PRIOR.tint(0.2), "name": "Prior mean ± 2 sd", "showlegend": True}
    return charts.figure(
        [trace | {"hoverinfo": "x", "showlegend": True}],
        "Change, in prior standard deviations",
        "",
        130 + 32 * len(names),
        x={"range": [min(band.low.min(), -2) - 0.5, max(band.high.max(), 2) + 0.5]},
        y=row_axis(names),
        shapes=[prior],
    )
