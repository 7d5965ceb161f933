"""The charts of error and regret over the assumed and the true correlation."""

import math
from typing import Any

from plotly.colors import get_colorscale

from engine.checks import Floats
from engine.formatting import significant
from engine.study.borrowing.whatif import (
    ASSUMED,
    REGRET,
    TRUE,
    Analysis,
    Scale,
    error_scale,
    regret_scale,
    shown_values,
)

from .. import charts

_HEIGHT = 440
# Regret is small nearly everywhere and large in a corner, so its colours change fastest at the low end.
_EARLY_COLOURS = [[place**2.5, colour] for place, colour in get_colorscale(charts.SEQUENTIAL)]
# Figures are written on these, and neither black nor white reads well on the middle of a scale that runs to dark.
_PALE_COLOURS = [[0, "#f2f2f2"], [1, "#f0a030"]]
PLAIN_TICKS: dict[str, Any] = {"minexponent": 6}
_HOVER = "assumed %{x:.3~g}, true %{y:.3~g}: %{z:.3~g}<extra></extra>"


def upright_title(scale: Scale) -> str:
    """A unit in words is too long to share a line with the name."""
    return scale.title if scale.unit == "%" else f"{scale.name}\n({scale.unit})"


def worst_case(analysis: Analysis, pinned: Analysis | None) -> charts.Figure:
    scale, safest, in_use = regret_scale(analysis.scenario), analysis.found.minimax, analysis.scenario.correlation
    traces = [charts.line(*analysis.worst_case, "Worst case", charts.POSTERIOR)]
    overlaid = pinned and pinned.scenario != analysis.scenario and regret_scale(pinned.scenario).unit == scale.unit
    if pinned and overlaid:
        spot = [pinned.found.minimax.rho], [pinned.found.minimax.regret * regret_scale(pinned.scenario).factor]
        traces.append(charts.line(*pinned.worst_case, "Pinned", charts.PRIOR))
        traces.append(charts.points(*spot, f"Pinned safest: {pinned.safest:g}", charts.PRIOR))
    if in_use is not None and (regret := analysis.worst_regret(in_use)) is not None:
        traces.append(
            charts.points([in_use], [regret * scale.factor], f"In use: {significant(in_use)}", charts.DATA, 13)
        )
    traces.append(
        charts.points([safest.rho], [safest.regret * scale.factor], f"Safest: {analysis.safest:g}", charts.MARK, 20)
    )
    shade = {"type": "rect", "x0": safest.bounds[0], "x1": safest.bounds[1], "y0": 0, "y1": 1, "yref": "paper"}
    shade |= {"fillcolor": charts.POSTERIOR.tint(0.18), "line": {"width": 0}, "layer": "below"}
    shapes = [shade | {"name": "Plausible range", "showlegend": True}]
    title = f"Worst {upright_title(scale).lower()}"
    top = max(analysis.worst_case_top, pinned.worst_case_top if pinned and overlaid else 0)
    y = {"range": [0, 1.05 * top]} if top > 0 else {"rangemode": "tozero"}
    return charts.figure(traces, _assumed(analysis), title, _HEIGHT, y=y | PLAIN_TICKS, shapes=shapes)


def heat(assumed: Any, true: Any, values: Any, scale: Scale, **more: Any) -> charts.Trace:
    """`values` has a row for each assumed correlation."""
    look = {
        "colorscale": _EARLY_COLOURS if scale.name == REGRET else charts.SEQUENTIAL,
        "colorbar": _colour_bar(upright_title(scale)),
        "hovertemplate": _HOVER,
    }
    return {"type": "heatmap", "x": assumed, "y": true, "z": values.T.tolist()} | look | more


def heat_map(analysis: Analysis, measure: str) -> charts.Figure:
    surface, safest = analysis.found.surface, analysis.found.minimax
    values, scale = shown_values(analysis.scenario, surface, measure)
    traces = [
        heat(surface.assumed, surface.true, values, scale),
        charts.line(surface.true, surface.true, "Assumed = true", charts.PRIOR, 2, hoverinfo="skip"),
        charts.line(
            [safest.rho] * 2, safest.bounds, f"Safest, {analysis.safest:g}, over the plausible range", charts.MARK, 4,
            showlegend=True,
        ),
    ]  # fmt: skip
    return charts.figure(traces, _assumed(analysis), TRUE, _HEIGHT + 40)


def landscape(analysis: Analysis, measure: str) -> charts.Figure:
    surface = analysis.found.surface
    values, scale = shown_values(analysis.scenario, surface, measure)
    scene = {
        "xaxis": {"title": {"text": _assumed(analysis)}},
        "yaxis": {"title": {"text": TRUE}},
        "zaxis": {"title": {"text": scale.name + " (%)" * (scale.unit == "%")}, "exponentformat": "e"} | PLAIN_TICKS,
        "camera": {"eye": {"x": -1.25, "y": -1.6, "z": 0.75}, "center": {"x": 0, "y": 0, "z": -0.2}},
        "aspectratio": {"x": 1, "y": 1, "z": 0.7},
    }
    mesh = {axis: {"show": True, "color": "rgba(255,255,255,0.5)"} for axis in "xy"}
    trace = heat(
        surface.assumed, surface.true, values, scale, type="surface", contours=mesh, showscale=scale.unit != "%"
    )
    return charts.figure([trace], "", "", _HEIGHT + 20, scene=scene, margin=dict.fromkeys("lrtb", 0))


def lines(analysis: Analysis, measure: str, columns: list[int]) -> charts.Figure:
    surface = analysis.found.surface
    values, scale = shown_values(analysis.scenario, surface, measure)
    traces = [
        charts.line(
            surface.assumed, values[:, column], f"True {significant(surface.true[column])}", charts.series_look(n)
        )
        for n, column in enumerate(columns)
    ]
    axis: dict[str, Any] = {"rangemode": "tozero"}
    if measure == "mse" and analysis.scenario.target.exposure > 0:
        classical = surface.classical * scale.factor
        traces.append(
            charts.line(surface.assumed[[0, -1]], [classical] * 2, "Classical: failures ÷ exposure", charts.PRIOR)
        )
        # A benchmark far above the lines would flatten them.
        axis = {"type": "log"} if classical > 4 * values[:, columns].max() else axis
    safest = charts.upright(analysis.found.minimax.rho, charts.MARK, f"Safest: {analysis.safest:g}")
    return charts.figure(
        traces, _assumed(analysis), upright_title(scale), _HEIGHT, y=axis | PLAIN_TICKS, shapes=[safest]
    )


def policies(analysis: Analysis) -> charts.Figure:
    scale, choices = error_scale(analysis.scenario), analysis.found.value.policies
    errors = [policy.mse * scale.factor for policy in choices]
    colours = [look.colour for look in (charts.DATA, charts.POOLED, charts.POSTERIOR, charts.PRIOR)]
    bars = charts.bars(
        errors, [policy.name for policy in choices], "", charts.POSTERIOR,
        orientation="h", marker={"color": colours}, text=[significant(error) for error in errors], hoverinfo="skip",
        textposition="outside", cliponaxis=False,
    )  # fmt: skip
    x = PLAIN_TICKS | {"range": [0, 1.25 * max(errors)]}
    return charts.figure(
        [bars], f"Average error ({scale.unit})", "", 280, x=x, y={"autorange": "reversed"}, margin={"t": 16}
    )


def _assumed(analysis: Analysis) -> str:
    return ASSUMED + " (errors are approximate)" * (not analysis.found.surface.exact)


def numbered_map(
    values: Floats, x: tuple[str, list[str]], y: tuple[str, list[str]], name: str, signed: bool = False
) -> charts.Figure:
    """A small table as a heat map with its figures written in. Each axis is a title and labels; rows run down `y`."""
    trace = {
        "type": "heatmap", "x": x[1], "y": y[1],
        "z": [[cell if math.isfinite(cell) else None for cell in row] for row in values.tolist()],
        "text": [[significant(cell, 2) for cell in row] for row in values.tolist()],
        "texttemplate": "%{text}", "textfont": {"size": 15, "color": "#000"}, "xgap": 2, "ygap": 2,
        "hoverinfo": "skip", "colorbar": _colour_bar(name),
    }  # fmt: skip
    trace |= {"colorscale": charts.DIVERGING, "zmid": 0} if signed else {"colorscale": _PALE_COLOURS}
    labels = {"type": "category", "showgrid": False}
    return charts.figure([trace], x[0], y[0], 380, x=labels, y=labels | {"autorange": "reversed"}, margin={"t": 16})


def _colour_bar(name: str) -> dict[str, Any]:
    return {"title": {"text": name, "side": "right"}, "thickness": 14, "exponentformat": "e"} | PLAIN_TICKS
