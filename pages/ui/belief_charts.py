"""Charts of what is believed about one quantity, or about two."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from engine.checks import Floats
from engine.distributions import Distribution
from engine.study import readings
from engine.study.links import Assessment
from engine.study.quantity import Quantity
from engine.study.settling import Correlation
from engine.units import View

from . import charts
from .charts import Look, Trace

_ROOM_FOR_LABELS = {"legend": charts.LEGEND | {"y": 1.14}, "margin": {"l": 52, "t": 80}}
Curve = tuple[str, Distribution, Look]


def densities(
    quantity: Quantity,
    curves: Sequence[Curve],
    view: View | None = None,
    marks: Sequence[tuple[str, float]] = (),
    axis: readings.Axis | None = None,
) -> charts.Figure:
    """Named densities in working units, drawn in `view`. `marks` are labelled values, as shown."""
    axis = axis or readings.axis_for([distribution for _, distribution, _ in curves], view or quantity.view)
    traces = [charts.line(*readings.density_curve(one, axis), name, look) for name, one, look in curves]
    for trace, (_, _, look) in zip(traces, curves, strict=True):
        if look == charts.PRIOR:
            trace |= {"fill": "tozeroy", "fillcolor": look.tint(0.15)}
    return _density_figure(quantity, axis, traces, marks)


def thirds(
    quantity: Quantity, distribution: Distribution, view: View, levels: Sequence[float], stated: Sequence[float]
) -> charts.Figure:
    """The fitted density in its three ranges, with the stated values marked."""
    axis = readings.axis_for([distribution], view)
    cuts = view.span(tuple(distribution.quantile(levels)))
    parts = zip(pairwise((axis.low, *cuts, axis.high)), ("Lowest", "Middle", "Highest"), ("/", "", "\\"), strict=True)
    traces = []
    for part, name, hatch in parts:
        tint = charts.PRIOR.tint(0.15 if hatch else 0.45)
        fill = {
            "fillcolor": tint,
            "fillpattern": {"shape": hatch, "bgcolor": tint, "fgcolor": charts.PRIOR.colour, "solidity": 0.15},
        }
        outline = Look(charts.PRIOR.colour, "solid", "circle")
        curve = readings.density_curve(distribution, axis, part)
        traces.append(charts.line(*curve, f"{name} third", outline, 2, fill="tozeroy", **fill))
    return _density_figure(quantity, axis, traces, list(zip(("lower", "median", "upper"), stated, strict=True)))


def joint(x: Quantity, y: Quantity, pairs: tuple[Floats, Floats]) -> charts.Figure:
    cloud = charts.points(*pairs, "Equally likely pairs", Look(charts.PRIOR.colour, "dot", "circle"), 7)
    x_title, y_title = (charts.titled(quantity.name, quantity.linear_view.label) for quantity in (x, y))
    return charts.figure([cloud], x_title, y_title, showlegend=True)


def methods_side_by_side(labelled: Sequence[tuple[str, Assessment]], settled: Correlation | None) -> charts.Figure:
    traces = []
    for verdict, look in (("acceptable", charts.POSTERIOR), ("inconsistent", charts.OTHER)):
        found = {
            label: one.dependence.correlation for label, one in labelled if one.dependence and one.verdict == verdict
        }
        if found:
            traces.append(charts.points(list(found.values()), list(found), verdict.capitalize(), look, 14))
    if settled is not None:
        low, high = settled.plausible or (settled.value, settled.value)
        traces.append(
            charts.intervals(["Settled"], [settled.value], [low], [high], "Settled, with its range", charts.MARK)
        )
    return correlation_figure(traces, len(labelled) + 1)


def correlation_figure(traces: list[Trace], rows: int) -> charts.Figure:
    return charts.figure(
        traces,
        "Correlation (−1\u00a0opposite, 0\u00a0unrelated, 1\u00a0in\u00a0step)",
        "",
        height=150 + 34 * rows,
        x={"range": [-1.05, 1.05], "zeroline": True, "showgrid": True},
        y={"autorange": "reversed", "type": "category"},
        showlegend=True,
    )


def _density_figure(
    quantity: Quantity, axis: readings.Axis, traces: list[Trace], marks: Sequence[tuple[str, float]]
) -> charts.Figure:
    # Plotly places a shape by its value, but an annotation on a log axis by the value's logarithm.
    # The outer labels lean outwards, so that close values do not overprint.
    anchors = {0: "right", len(marks) - 1: "left"} if len(marks) > 1 else {}
    labels = [
        {
            "x": math.log10(value) if axis.log else value,
            "y": 1,
            "yref": "paper",
            "text": label,
            "showarrow": False,
            "xanchor": anchors.get(index, "center"),
            "yanchor": "bottom",
            "yshift": 0 if index in anchors else 15,
            "font": {"color": charts.MARK.colour},
        }
        for index, (label, value) in enumerate(marks)
    ]
    room_for_labels: dict[str, Any] = _ROOM_FOR_LABELS if marks else {}
    return charts.figure(
        traces,
        charts.titled(quantity.name, axis.view.label + (", log scale" if axis.log else "")),
        "Probability density",
        x={"type": "log" if axis.log else "linear"},
        y={"showticklabels": False, "showgrid": False, "rangemode": "tozero"},
        shapes=[charts.upright(value, charts.MARK) for _, value in marks],
        annotations=labels,
        showlegend=True,
        **room_for_labels,
    )
