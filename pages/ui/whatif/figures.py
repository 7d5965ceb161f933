"""The charts of error and regret over the assumed and the true correlation."""

from typing import Any

import plotly.graph_objects as go

from engine.formatting import significant
from engine.study.borrowing.whatif import ASSUMED, TRUE, Analysis, Scale, error_scale, regret_scale, shown_values

from .. import charts

_HEIGHT = 440
_HOVER = "assumed %{x:.3~g}, true %{y:.3~g}: %{z:.3~g}<extra></extra>"


def worst_case(analysis: Analysis, pinned: Analysis | None) -> go.Figure:
    scale, safest, in_use = regret_scale(analysis.scenario), analysis.found.minimax, analysis.scenario.correlation
    traces = [charts.line(*analysis.worst_case, "Worst case", charts.POSTERIOR)]
    if pinned and pinned.scenario != analysis.scenario and regret_scale(pinned.scenario).unit == scale.unit:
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
    shade |= {"fillcolor": charts.POSTERIOR.tint(0.09), "line": {"width": 0}, "layer": "below"}
    shapes = [shade | {"name": "Plausible range", "showlegend": True}]
    title = f"Worst {scale.title[0].lower()}{scale.title[1:]}"
    return charts.figure(traces, _assumed(analysis), title, _HEIGHT, y={"rangemode": "tozero"}, shapes=shapes)


def heat(assumed: Any, true: Any, values: Any, scale: Scale, **more: Any) -> charts.Trace:
    """`values` has a row for each assumed correlation."""
    bar = {"title": {"text": scale.title, "side": "right"}, "thickness": 14, "exponentformat": "e"}
    look = {"colorscale": charts.SEQUENTIAL, "colorbar": bar, "hovertemplate": _HOVER}
    return {"type": "heatmap", "x": assumed, "y": true, "z": values.T.tolist()} | look | more


def heat_map(analysis: Analysis, measure: str) -> go.Figure:
    surface, safest = analysis.found.surface, analysis.found.minimax
    values, scale = shown_values(analysis.scenario, surface, measure)
    labels = {"coloring": "none", "showlabels": True, "labelfont": {"color": "white", "size": 13}}
    contours = {"type": "contour", "x": surface.assumed, "y": surface.true, "z": values.T.tolist(), "contours": labels}
    contours |= {"line": {"color": "rgba(255,255,255,0.6)"}, "ncontours": 9, "showlegend": False, "hoverinfo": "skip"}
    traces = [
        heat(surface.assumed, surface.true, values, scale),
        contours | {"showscale": False},
        charts.line(
            [safest.rho] * 2, safest.bounds, f"Safest, {analysis.safest:g}, over the plausible range", charts.MARK, 4,
            showlegend=True,
        ),
    ]  # fmt: skip
    return charts.figure(traces, _assumed(analysis), TRUE, _HEIGHT + 40)


def landscape(analysis: Analysis, measure: str) -> go.Figure:
    surface = analysis.found.surface
    values, scale = shown_values(analysis.scenario, surface, measure)
    scene = {
        "xaxis": {"title": {"text": _assumed(analysis)}},
        "yaxis": {"title": {"text": TRUE}},
        "zaxis": {"title": {"text": scale.name + " (%)" * (scale.unit == "%")}, "exponentformat": "e"},
        "camera": {"eye": {"x": -1.25, "y": -1.6, "z": 0.75}, "center": {"x": 0, "y": 0, "z": -0.2}},
        "aspectratio": {"x": 1, "y": 1, "z": 0.7},
    }
    mesh = {axis: {"show": True, "color": "rgba(255,255,255,0.5)"} for axis in "xy"}
    trace = heat(surface.assumed, surface.true, values, scale, type="surface", contours=mesh)
    return charts.figure([trace], "", "", _HEIGHT + 80, scene=scene, uirevision="turned")


def lines(analysis: Analysis, measure: str, columns: list[int]) -> go.Figure:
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
    return charts.figure(traces, _assumed(analysis), scale.title, _HEIGHT, y=axis, shapes=[safest])


def policies(analysis: Analysis) -> go.Figure:
    scale, choices = error_scale(analysis.scenario), analysis.found.value.policies
    errors = [policy.mse * scale.factor for policy in choices]
    colours = [look.colour for look in (charts.DATA, charts.POOLED, charts.POSTERIOR, charts.PRIOR)]
    bars = charts.bars(
        errors, [policy.name for policy in choices], "", charts.POSTERIOR,
        orientation="h", marker={"color": colours}, text=[significant(error) for error in errors], hoverinfo="skip",
    )  # fmt: skip
    return charts.figure([bars], f"Average error ({scale.unit})", "", 300, y={"autorange": "reversed"})


def _assumed(analysis: Analysis) -> str:
    return ASSUMED + " (errors are approximate)" * (not analysis.found.surface.exact)
