"""The charts of the Posterior page."""

import math
from collections.abc import Mapping
from dataclasses import replace

from engine.formatting import percent
from engine.study.borrowing import families, posterior, results
from engine.study.borrowing.joint import TITLES, Joint
from engine.study.borrowing.posterior import Case
from engine.study.borrowing.sensitivity import Sensitivity
from engine.study.quantity import Quantity

from .. import charts
from ..charts import Look

ESTIMATE_LOOKS = {
    posterior.PRIOR: charts.PRIOR,
    posterior.OWN: charts.DATA,
    posterior.BORROWING: charts.POSTERIOR,
    posterior.POOLED: charts.POOLED,
    results.CLASSICAL: charts.MARK,
}
FAMILY_LOOKS = {title: charts.series_look(index) for index, title in enumerate(TITLES.values())}
_CORRELATION = "Correlation ρ (0 unrelated, 1 in step)"


def estimates(quantity: Quantity, found: results.Comparison, looks: Mapping[str, Look], level: float) -> charts.Figure:
    """Densities above, and each estimate with its interval below, on one axis."""
    axis = found.axis
    traces = [charts.line(*curve, name, looks[name], legendgroup=name) for name, curve in found.curves.items()]
    for one in found.estimates:
        look = looks[one.name]
        below: charts.Trace = {"yaxis": "y2", "legendgroup": one.name, "showlegend": False}
        # An interval that runs off the chart is drawn to its edge; the table has its ends.
        low, high = (min(max(end, axis.low), axis.high) for end in (one.low, one.high))
        # One trace for the bar and its mark, since Plotly's time goes by the trace.
        values = [low, high, None, one.value if math.isfinite(one.value) else None]
        mark = {"color": look.colour, "symbol": look.marker, "size": [0, 0, 0, 13], "opacity": 1, "line": {"width": 0}}
        bar = charts.line(values, [one.name] * 4, one.name, replace(look, dash="solid"), **below)
        traces.append(bar | {"mode": "lines+markers", "marker": mark, "cliponaxis": False})
    span = [math.log10(end) if axis.log else end for end in (axis.low, axis.high)]
    rows = len(found.estimates)
    height = 370 + 27 * rows
    split = 27 * rows / (height - 90)
    x_title = charts.titled(quantity.name, axis.view.label + (", log scale" if axis.log else ""))
    return charts.figure(
        traces,
        f"{x_title}\nMarks are estimates, and bars hold {percent(level)}",
        "Probability density",
        height=height,
        margin={"l": 125, "b": 96},
        x={"type": "log" if axis.log else "linear", "range": span, "anchor": "y2", "showgrid": True},
        y={"showticklabels": False, "showgrid": False, "rangemode": "tozero", "domain": [split + 0.03, 1]},
        yaxis2={"domain": [0, split], "type": "category", "range": [rows - 0.5, -0.5], "automargin": True,
                "showgrid": False, "dtick": 1},
        legend=charts.LEGEND | {"tracegroupgap": 0},
    )  # fmt: skip


def against_correlation(case: Case, moving: Sensitivity, level: float) -> charts.Figure:
    joint, rhos = case.pair, moving.correlations
    traces = [
        charts.band(rhos, moving.lows, moving.highs, f"{percent(level)} interval", charts.POSTERIOR),
        charts.line(rhos, moving.values, "Estimate", charts.POSTERIOR),
    ]
    rules = [] if case.averaged else [charts.upright(joint.correlation, charts.MARK, "Correlation in use")]
    if joint.plausible:
        low, high = joint.plausible
        rules += [charts.upright(low, charts.PRIOR, "Plausible range"), charts.upright(high, charts.PRIOR)]
    y_title = charts.titled("Estimate", case.quantity.view.label)
    return charts.figure(traces, _CORRELATION, y_title, y={"rangemode": "tozero"}, shapes=rules)


def correlation_learned(case: Case) -> charts.Figure:
    (low, high), average = case.bounds, case.average
    traces = [
        charts.line([low, high], [1 / (high - low)] * 2, "Before the counts", charts.PRIOR),
        charts.line(average.correlations, average.density, "After the counts", charts.POSTERIOR),
    ]
    return charts.figure(traces, _CORRELATION, "Probability density", height=300, y={"rangemode": "tozero"})


def prior_cloud(joint: Joint, ranks: bool) -> charts.Figure:
    look = replace(FAMILY_LOOKS[joint.title], marker="circle")
    cloud = charts.points(*families.picture(joint, ranks), joint.title, look, 4, opacity=0.8, hoverinfo="skip")
    x_title, y_title = (
        f"{role} ({'rank, %' if ranks else quantity.linear_view.label})"
        for role, quantity in (("Target", joint.target), ("Related", joint.related))
    )
    return charts.figure(
        [cloud], x_title, y_title, height=230, showlegend=False, margin={"l": 0, "r": 5, "t": 5, "b": 60}
    )


def both_rates(case: Case, found: families.BothRates) -> charts.Figure:
    if found.heights is None:
        traces = [charts.line(found.x, found.y, "90% of the posterior", charts.POSTERIOR)]
    else:
        grid = {"x": found.x, "y": found.y, "z": found.heights, "showscale": False, "hoverinfo": "skip"}
        shades = [[0, charts.POSTERIOR.tint(0)], [1, charts.POSTERIOR.tint(0.6)]]
        traces = [{"type": "heatmap", "colorscale": shades, "zsmooth": "best", **grid}]
        for chance, level, dash in zip(families.REGIONS, found.levels, ("solid", "dash"), strict=True):
            outline = {"start": level, "end": level, "size": 1, "coloring": "none"}
            style = {"color": charts.POSTERIOR.colour, "width": 2.5, "dash": dash}
            name = f"Holds {percent(chance)}"
            traces.append(
                {"type": "contour", "contours": outline, "line": style, "name": name, "showlegend": True, **grid}
            )
    quantities = case.quantity, case.lender
    raw = [one.linear_view.shown(n / t) for one, n, t in zip(quantities, *case.data, strict=True) if t]
    if len(raw) == 2:
        traces.append(charts.points(raw[:1], raw[1:], results.CLASSICAL, charts.MARK, 14))
    x_title, y_title = (charts.titled(one.name, one.linear_view.label) for one in quantities)
    return charts.figure(traces, x_title, y_title, height=460, showlegend=True)


def failures_ahead(ahead: results.Forecast, level: float) -> charts.Figure:
    middles = ahead.starts + (ahead.width - 1) / 2
    usual = (ahead.starts + ahead.width > ahead.usual[0]) & (ahead.starts <= ahead.usual[1])
    hatched = {"color": charts.POSTERIOR.colour, "pattern": {"shape": "/", "size": 6}}
    width = 0.85 * ahead.width
    traces = [
        charts.bars(
            middles[usual],
            100 * ahead.chances[usual],
            f"Within the {percent(level)} range",
            charts.POSTERIOR,
            width=width,
        ),
        charts.bars(
            middles[~usual], 100 * ahead.chances[~usual], "Outside it", charts.POSTERIOR, width=width, marker=hatched
        ),
    ]
    x_title = f"Failures in {ahead.horizon}" + f", in groups of {ahead.width:,}" * (ahead.width > 1)
    return charts.figure(
        traces, x_title, "Chance (%)", x={"dtick": 1} if middles[-1] - middles[0] < 15 else {}, barmode="overlay"
    )
