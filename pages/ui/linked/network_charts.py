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
_MOST_LABELLED = 16
_MOST_ARROWS = 60
# Pale enough for dark figures to be read on every cell.
_PALE_DIVERGING = [[0, "#ec8a3d"], [0.5, "#f2f2f2"], [1, "#4aa3dc"]]
_HIDDEN = {"visible": False, "fixedrange": True}


def short(names: Sequence[str], length: int = 24) -> list[str]:
    return [name if len(name) <= length else f"{name[: length - 1]}…" for name in names]


def graph(found: Standing, observed: Collection[str], target: str) -> charts.Figure:
    network, places = found.usable, dict(zip(found.usable.names, found.layout.tolist(), strict=True))
    names = found.gathered.names
    directed = {frozenset((names[one.first], names[one.second])) for one in found.gathered.pairs if one.directed}
    edges, arrows, notes = network.edges, list[dict[str, Any]](), list[dict[str, Any]]()
    strokes: dict[bool, list[Sequence[float | None]]] = {False: [], True: []}
    for edge in edges:
        start, end = places[edge.first], places[edge.second]
        if edge.correlation == 0 and edge.basis == Basis.STATED:
            continue
        strokes[edge.correlation < 0] += [start, end, (None, None)]
        middle = {"x": (start[0] + end[0]) / 2, "y": (start[1] + end[1]) / 2}
        if len(edges) <= 2 * _MOST_LABELLED:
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
    crowded = len(places) > _MOST_LABELLED
    for role, look in (("Observed", charts.DATA), ("Target", charts.MARK), ("Not observed", charts.POSTERIOR)):
        if members := [name for name in places if roles[name] == role]:
            xs, ys = zip(*(places[name] for name in members), strict=True)
            labels = {
                "mode": "markers" if crowded and role == "Not observed" else "markers+text",
                "text": [textwrap.fill(name, 16) for name in short(members, 32)],
                "textposition": ["bottom center" if y < -0.05 else "top center" for y in ys],
                "hovertext": members,
                "hoverinfo": "text",
                "cliponaxis": False,
            }
            traces.append(charts.points(xs, ys, role, look, 14 if crowded else 22, **labels))
    reach = float(np.abs(found.layout[:, 1]).max())
    return charts.figure(
        traces,
        "",
        "",
        int(230 + reach * min(40 * len(places), 420)),
        _HIDDEN | {"range": [-1.45, 1.45]},
        _HIDDEN | {"range": [-1.35 * reach - 0.1, 1.35 * reach + 0.1]},
        annotations=arrows[:_MOST_ARROWS] + notes,
    )


def heat_map(names: Sequence[str], matrix: Floats, assumed: Any = None) -> charts.Figure:
    """Correlations, with those flagged in `assumed` in brackets. A NaN is left blank."""
    size, labels = len(names), short(names) if len(set(short(names))) == len(names) else list(names)
    flags = np.zeros(matrix.shape, dtype=bool) if assumed is None else assumed
    trace: dict[str, Any] = {
        "type": "heatmap",
        "z": matrix,
        "zmin": -1,
        "zmax": 1,
        "colorscale": _PALE_DIVERGING,
        "colorbar": {"title": {"text": "Correlation", "side": "right"}, "thickness": 14},
        "hovertemplate": "%{y} with %{x}: %{z:.3f}<extra></extra>",
        "hoverongaps": False,
        "x": labels,
        "y": labels,
    }
    if size <= _MOST_LABELLED:
        cells = [[f"{value:z.2f}" if value == value else "" for value in row] for row in matrix.tolist()]
        for row, column in np.argwhere(flags):
            cells[row][column] = f"({cells[row][column]})"
        trace |= {"text": cells, "texttemplate": "%{text}", "textfont": {"color": "#111"}, "xgap": 2, "ygap": 2}
    axis: dict[str, Any] = {"type": "category", "showgrid": False, "ticks": ""}
    if size <= 2 * _MOST_LABELLED:
        axis["dtick"] = 1
    return charts.figure([trace], "", "", min(200 + 36 * size, 680), axis, axis | {"autorange": "reversed"})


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
        "Change, in prior sds",
        "",
        130 + 32 * len(names),
        x={"range": [min(band.low.min(), -2) - 0.5, max(band.high.max(), 2) + 0.5]},
        y={
            "tickvals": list(range(len(names))),
            "ticktext": short(names),
            "range": [len(names) - 0.5, -0.5],
            "zeroline": False,
        },
        shapes=[prior],
    )
