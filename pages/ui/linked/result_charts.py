"""Intervals unit by unit, densities, hazards and the reliability curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.distributions import Distribution
from engine.formatting import percent
from engine.linear.hazards import HazardPrior, LifeTableAnalysis
from engine.linear.intervals import Band
from engine.linear.life_table import LifeTable, actuarial
from engine.study import readings
from engine.study.linked import lives
from engine.study.linked.group_readings import Result
from engine.study.linked.likeness import LINK_NAMES
from engine.units import View

from .. import charts
from ..charts import Look, Trace
from .network_charts import row_axis

# Means that differ by more than this factor are drawn on a logarithmic axis.
_WIDEST_LINEAR = 100
_ROW_HEIGHT = 38
# On a phone, the legend of a flatter chart covers its first row.
_FEWEST_ROWS = 4


def unit_intervals(found: Result, rows: slice) -> charts.Figure:
    intervals, names = found.intervals, found.intervals.names[rows]
    bands = [
        ("Own data only", intervals.own_data, charts.DATA),
        (f"Adjusted, {LINK_NAMES[found.inputs.link].lower()}", intervals.adjusted, charts.POSTERIOR),
    ]
    if isinstance(found.other, Band):
        bands.append((f"Adjusted, {found.other_name.lower()}", found.other, charts.OTHER))
    places, means = np.arange(len(names)), intervals.adjusted.estimate[rows]
    depth = _ROW_HEIGHT * max(len(names), _FEWEST_ROWS)

    def across(heights: Any, band: Band, name: str, look: Look) -> Trace:
        trace = charts.intervals(heights, band.estimate[rows], band.low[rows], band.high[rows], name, look)
        return trace | {"marker": trace["marker"] | {"size": 9}, "hoverinfo": "x+name"}

    # The prior is a broad bar behind each unit's other intervals, which also holds them together for the eye.
    prior = across(places, intervals.prior, "Prior (shaded)", charts.PRIOR)
    prior["error_x"] |= {"thickness": depth / len(names) - 7, "color": charts.PRIOR.tint(0.18)}
    prior["marker"] |= {"symbol": "line-ns-open", "size": 22, "line": {"width": 2}}
    others = [
        across(places + 0.25 * (order - (len(bands) - 1) / 2), band, name, look)
        for order, (name, band, look) in enumerate(bands)
    ]
    noun = "Chance of failure" if found.inputs.of_chances else "Failure rate"
    scale = {"type": "log"} if means.max() > _WIDEST_LINEAR * means.min() else {"rangemode": "tozero"}
    title = charts.titled(noun, found.unit)
    return charts.figure([prior, *others], title, "", 130 + depth, scale | {"showgrid": True}, row_axis(names))


def densities(curves: Mapping[str, tuple[Distribution, Look]], noun: str, unit: str) -> charts.Figure:
    view = View(unit)
    axis = readings.axis_for([distribution for distribution, _ in curves.values()], view)
    traces = [
        charts.line(*readings.density_curve(distribution, axis), name, look)
        for name, (distribution, look) in curves.items()
    ]
    scale = {"type": "log"} if axis.log else None
    return charts.figure(
        traces, charts.titled(noun, unit), "Relative likelihood", 320, scale, {"showticklabels": False}
    )


def reliability(table: LifeTable, found: LifeTableAnalysis | None, age_title: str) -> charts.Figure:
    ages, alone = table.times, actuarial(table).reliability
    if found is None:
        traces = [
            charts.points(
                ages,
                alone,
                "Actuarial estimate",
                charts.DATA,
                7,
                mode="lines+markers",
                showlegend=True,
                cliponaxis=False,
            )
        ]
    else:
        curve = found.reliability
        traces = [
            charts.band(ages, curve.low, curve.high, f"{percent(found.hazards.level)} band", charts.POSTERIOR),
            charts.line(ages, found.prior_reliability.estimate, "Prior", charts.PRIOR),
            charts.line(ages, curve.estimate, "Adjusted", charts.POSTERIOR),
            charts.points(ages, alone, "Actuarial estimate", charts.DATA, 7, cliponaxis=False),
        ]
    return charts.figure(traces, age_title, "Share surviving", 420, y={"range": [0, 1.03], "tickformat": ".0%"})


def hazards(found: LifeTableAnalysis, age_title: str) -> charts.Figure:
    ages, adjusted = found.table.midpoints, f"Adjusted, with {percent(found.hazards.level)} interval"
    traces = [
        charts.line(ages, found.hazards.prior.estimate, "Prior", charts.PRIOR),
        _uprights(ages, found.hazards.adjusted, adjusted, charts.POSTERIOR),
        charts.points(ages, found.actuarial.hazards, "Actuarial estimate", charts.DATA, 9, cliponaxis=False),
    ]
    return charts.figure(traces, age_title, "Chance of failing in the interval", 420, y={"rangemode": "tozero"})


def prior_hazards(table: LifeTable, prior: HazardPrior, age_title: str) -> charts.Figure:
    ages, band = table.midpoints, lives.prior_band(prior)
    said = Band(*prior.stated.T[[1, 0, 2]])
    traces = [
        charts.band(ages, band.low, band.high, "9 times in 10", charts.PRIOR),
        charts.line(ages, band.estimate, "Prior median", charts.PRIOR),
        _uprights(ages[list(prior.judged)], said, "Your tertiles", charts.MARK),
    ]
    return charts.figure(traces, age_title, "Chance of failing in the interval", 340, y={"rangemode": "tozero"})


def _uprights(places: Any, band: Band, name: str, look: Look) -> Trace:
    trace = charts.intervals(places, band.estimate, band.low, band.high, name, look)
    whiskers = trace.pop("error_x")
    return trace | {"x": trace["y"], "y": trace["x"], "error_y": whiskers, "marker": trace["marker"] | {"size": 9}}
