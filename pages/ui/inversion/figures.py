"""The charts of an inversion."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from engine.formatting import percent, significant
from engine.inversion.hazard import Hazards
from engine.inversion.pictures import Cells, Marginal, Pair
from engine.inversion.prediction import Curve, Prediction
from engine.inversion.region import Region
from engine.inversion.spec import InversionSpec, PredictionSpec, Target
from engine.study.inversions import forecasts, wording
from engine.study.inversions.checking import Mark

from .. import charts
from ..charts import Trace

_PANEL_HEIGHT = 215
_MOST_TICKS = 12
# Small chances are given more than their share of ink, or a flat background would vanish beside a peak.
_DEPTHS = [[share**2, charts.POSTERIOR.tint(0.03 + 0.97 * share)] for share in (0, 0.1, 0.25, 0.5, 0.75, 1)]
# For an axis that fits the usual margin: measuring every panel for it takes a third of the drawing.
_WITHIN_MARGIN = {"automargin": False}
_BACKGROUND, _SOLVED = "Background", "With the answers"


def marginals(spec: InversionSpec, found: Sequence[Marginal]) -> charts.Figure:
    columns = min(len(found), 2)
    rows = math.ceil(len(found) / columns)
    traces, axes, hidden = [], {}, _WITHIN_MARGIN | {"visible": False}
    for index, one in enumerate(found):
        cells, panel = one.cells, str(index + 1) if index else ""
        where: dict[str, Any] = {"xaxis": f"x{panel}", "yaxis": f"y{panel}", "showlegend": index == 0}
        for name, chances, look in (
            (_BACKGROUND, one.background, charts.PRIOR),
            (_SOLVED, one.solved, charts.POSTERIOR),
        ):
            if cells.discrete:
                traces.append(charts.points(cells.centres, 100 * chances, name, look, legendgroup=name, **where))
            else:
                filled: Trace = {"fill": "tozeroy", "fillcolor": look.tint(0.15)} if name == _SOLVED else {}
                traces.append(
                    charts.line(cells.centres, 100 * chances, name, look, legendgroup=name, **where, **filled)
                )
        axes[f"xaxis{panel}"] = charts.axis(_title(spec, cells.parameter), _scale(cells) | _WITHIN_MARGIN)
        # A curve's height depends on the width of its slices, so a scale would say little, and each is slow to draw.
        axes[f"yaxis{panel}"] = charts.axis("Chance (%)", {"rangemode": "tozero"} | ({} if cells.discrete else hidden))
    scaled = any(one.cells.discrete for one in found)
    grid = {"rows": rows, "columns": columns, "pattern": "independent", "xgap": 0.35 if scaled else 0.12, "ygap": 0.4}
    margin = {} if scaled else {"l": 16}
    return charts.figure(traces, "", "", max(rows * _PANEL_HEIGHT + 40, 320), grid=grid, margin=margin, **axes)


def pair(spec: InversionSpec, found: Pair) -> charts.Figure:
    across, up = found.horizontal, found.vertical
    shared: Trace = {"type": "heatmap", "x": across.edges, "y": up.edges, "coloraxis": "coloraxis"}
    shared["hovertemplate"] = "%{x:.3g}, %{y:.3g}: %{z:.2g}%<extra></extra>"
    shared |= {"xgap": 2 * across.discrete, "ygap": 2 * up.discrete}
    depths = {"colorscale": _DEPTHS, "cmin": 0, "cmax": 100 * max(found.background.max(), found.solved.max())}
    traces = [shared | {"z": 100 * found.background}, shared | {"z": 100 * found.solved, "xaxis": "x2"}]
    title = _title(spec, across.parameter)
    heading = {"xref": "paper", "yref": "paper", "y": 1, "xanchor": "center", "yanchor": "bottom", "showarrow": False}
    return charts.figure(
        traces,
        title,
        _title(spec, up.parameter),
        x=_scale(across) | _WITHIN_MARGIN | {"domain": [0, 0.47], "showgrid": False},
        y=_scale(up) | {"showgrid": False, "zeroline": False},
        xaxis2=charts.axis(title, _scale(across) | _WITHIN_MARGIN | {"domain": [0.53, 1], "anchor": "y"}),
        coloraxis=depths | {"showscale": False},
        annotations=[
            heading | {"text": _BACKGROUND, "x": 0.235},
            heading | {"text": _SOLVED, "x": 0.765},
            # In the place of a colour bar, which makes Plotly draw the whole chart twice.
            heading | {"text": "The stronger the shade, the likelier the pair", "x": 0.5, "yshift": 26, "opacity": 0.7},
        ],
    )


def region(
    spec: InversionSpec, names: tuple[str, str], found: Region, marks: Sequence[Sequence[Mark]]
) -> charts.Figure:
    def outline(corners: Any, name: str, look: charts.Look) -> Trace:
        if len(corners) == 1:
            return charts.points(corners[:, 0], corners[:, 1], name, look, 16)
        across, up = np.vstack([corners, corners[:1]]).T
        return charts.line(across, up, name, look, 4, fill="toself", fillcolor=look.tint(0.15))

    traces = []
    for side, own in enumerate(marks):
        reach = [found.whole[:, 1 - side].min(), found.whole[:, 1 - side].max()]
        for mark in own:
            ends = [[mark.value] * 2, reach]
            name = f"Answer {mark.number}" + ", cannot be met" * mark.flagged
            look = charts.MARK if mark.flagged else (charts.DATA, charts.POOLED)[side]
            traces.append(charts.line(ends[side], ends[1 - side], name, look, 2))
    whole = outline(found.whole, "Feasible before any answer", charts.PRIOR)
    traces = [whole, *traces, outline(found.remaining, "Still feasible", charts.POSTERIOR)]
    across, up = (f"Expected {_title(spec, name)}" for name in names)
    return charts.figure(traces, across, up, 420)


def forecast(target: Target, results: Mapping[str, Prediction | Curve | Hazards]) -> charts.Figure:
    """A prediction under the user's own backgrounds, and under any others."""
    traces, logarithmic = [], isinstance(target, PredictionSpec) and target.over and target.over.logarithmic
    for index, (label, result) in enumerate(results.items()):
        look, alone = charts.series_look(index), len(results) == 1
        if isinstance(result, Prediction):
            # A mean can lie outside a skewed interval, so the interval hangs on the median.
            name = f"Median and {percent(result.level)} interval"
            first = {"showlegend": index == 0}
            whiskers = charts.intervals([label], [result.median], [result.low], [result.high], name, charts.POSTERIOR)
            traces += [whiskers | first, charts.points([result.mean], [label], "Mean", charts.MARK, 14) | first]
            continue
        if isinstance(result, Hazards):
            curve, middle, name = result.band, result.predictive, "Predictive hazard"
            if alone:
                traces += [_sampled(result), charts.line(curve.at, curve.mean, "Mean", charts.DATA)]
        else:
            curve, middle, name = result, result.mean, "Mean"
        interval = f"{percent(curve.level)} interval"
        if index == 0:
            traces.append(charts.band(curve.at, curve.low, curve.high, interval, look))
        else:
            thin = {"showlegend": False, "legendgroup": label}
            traces += [charts.line(curve.at, end, interval, look, 1, **thin) for end in (curve.low, curve.high)]
        traces.append(charts.line(curve.at, middle, name if alone else label, look, 4, legendgroup=label))
    across, up = forecasts.axis_titles(target)
    if isinstance(results[forecasts.OWN], Prediction):
        return charts.figure(traces, up, "", 150 + 45 * len(results), y={"type": "category", "autorange": "reversed"})
    return charts.figure(traces, across, up, 420, x={"type": "log"} if logarithmic else None)


def _sampled(hazards: Hazards) -> Trace:
    # One trace, with a gap after each curve, draws far faster than a hundred.
    count = len(hazards.sampled)
    ages = np.tile(np.append(hazards.ages, np.nan), count)
    rates = np.column_stack([hazards.sampled, np.full(count, np.nan)]).ravel()
    style = {"color": charts.PRIOR.tint(0.4), "width": 1}
    return charts.line(ages, rates, f"{count} sampled hazards", charts.PRIOR, hoverinfo="skip") | {"line": style}


def _title(spec: InversionSpec, name: str) -> str:
    return charts.titled(name, wording.unit_of(spec, name))


def _scale(cells: Cells) -> dict[str, Any]:
    if cells.discrete and cells.centres.size <= _MOST_TICKS:
        return {"tickvals": cells.centres.tolist()}
    if not cells.logarithmic:
        return {}
    low, high = cells.edges[[0, -1]]
    if not 10 <= high / low < 200:
        return {"type": "log"}
    # Plotly's own ticks between the powers of ten are small, and too many for a panel on a phone.
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks = [float(f"{factor}e{power}") for power in powers for factor in (1, 3)]
    return {"type": "log", "tickvals": ticks, "ticktext": [significant(tick) for tick in ticks]}
