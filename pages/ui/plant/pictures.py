"""The charts of pools and logs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.formatting import percent
from engine.rates.event_log import EventLog
from engine.rates.log_counts import Pareto
from engine.rates.shrinkage import Shrinkage
from engine.rates.trend import TrendSeries
from engine.study.plant import log_results
from engine.study.plant.correlations import Candidate
from engine.study.plant.pool_results import Ranked
from engine.study.plant.thinning import evenly
from engine.units import View

from .. import charts
from ..charts import DATA, POOLED, POSTERIOR, PRIOR, Look, Trace

MOST_POINTS = 1_500
_MOST_NAMED = 60
_SOURCE_LOOKS = {"data": DATA, "experts": PRIOR, "minimax": charts.MARK}


def shrinkage(found: Shrinkage, shown: Ranked, noun: str, view: View) -> go.Figure:
    """Each row's raw rate, joined to the estimate beside it."""
    rows, named = shown.rows, len(shown.labels) <= _MOST_NAMED
    size, aside = (10 if len(rows) <= 25 else 8 if named else 5), 0.17 * (shown.ranks[1] - shown.ranks[0])
    left, right = shown.ranks - aside, shown.ranks + aside
    raw, raw_low, raw_high, estimate, lows, highs = (
        view.shown(rates[rows])
        for rates in (found.raw, found.raw_low, found.raw_high, found.estimate, found.low, found.high)
    )

    def whiskered(x: Any, y: Any, low: Any, high: Any, name: str, look: Look, opacity: float) -> Trace:
        bars = {"array": high - y, "arrayminus": y - low, "symmetric": False, "width": 0, "thickness": size / 4}
        hover = {"text": shown.labels, "hovertemplate": "%{text}: %{y:.3g}<extra></extra>"}
        return charts.points(x, y, name, look, size, error_y=bars | {"color": look.tint(opacity)}, **hover)

    gaps = np.full(raw.size, np.nan)
    joins = np.c_[left, right, gaps].ravel(), np.c_[raw, estimate, gaps].ravel()
    level = percent(found.level)
    traces = [
        charts.line(*joins, "Shrinks to", Look(PRIOR.colour, "solid", ""), 1, showlegend=False, hoverinfo="skip"),
        whiskered(left, raw, raw_low, raw_high, f"Raw rate, {level} interval", DATA, 0.4),
        whiskered(right, estimate, lows, highs, f"Estimate, {level} interval", POSTERIOR, 0.8),
        charts.line([left[0], right[-1]], [view.shown(found.prior_mean)] * 2, "The pool's mean", PRIOR, 2),
    ]
    # A unit with hardly any exposure has a raw interval that would flatten all the others.
    top = 1.06 * max(highs.max(), np.nanmax(np.r_[raw, 0]))
    ticks = {"tickvals": shown.ranks, "ticktext": [*map(_short, shown.labels)]}
    return charts.figure(
        traces,
        f"{noun.capitalize()}s, from the highest estimate to the lowest",
        charts.titled("Rate", view.label),
        520 if named else 440,
        x=(ticks if named else {}) | {"range": [left[0] - 3 * aside, right[-1] + 3 * aside]},
        y={"range": [-0.03 * top, top]},
    )


def correlations(candidates: Sequence[Candidate]) -> go.Figure:
    traces = []
    for one in candidates:
        low, high = one.plausible if one.plausible and one.source != "minimax" else (one.value, one.value)
        traces.append(charts.intervals([one.title], [one.value], [low], [high], one.title, _SOURCE_LOOKS[one.source]))
    lowest = min(0, *(min(one.plausible or (one.value,)) for one in candidates))
    axes: dict[str, Any] = {"x": {"range": [lowest - 0.03, 1.03]}, "y": {"autorange": "reversed"}}
    return charts.figure(traces, "Correlation, ρ", "", 220, showlegend=False, **axes)


def pareto(ranking: Pareto, noun: str) -> go.Figure:
    most = log_results.MOST_BARS
    labels = ranking.labels[:most]
    places, hover = list(range(len(labels))), {"hovertext": labels}
    share = charts.line(places, ranking.cumulative_shares[:most], "Running share", POSTERIOR, 2, yaxis="y2", **hover)
    shares = {"overlaying": "y", "side": "right", "range": [0, 1.04], "tickformat": ".0%", "showgrid": False}
    return charts.figure(
        [charts.bars(places, ranking.counts[:most], "Failures", DATA, **hover), share | {"mode": "lines+markers"}],
        noun.capitalize(),
        "Failures",
        440,
        x={"tickvals": places, "ticktext": [*map(_short, labels)]},
        yaxis2=shares
        | {"title": {"text": "Share of all failures"}, "automargin": True, "tickmode": "linear", "dtick": 0.2},
    )


def cumulative(series: TrendSeries, log: EventLog) -> go.Figure:
    places = evenly(series.times.size, MOST_POINTS)
    times = _axis_times(log, series.times[places])
    steps = charts.line(times, series.cumulative[places], "Failures so far", Look(DATA.colour, "solid", ""))
    steps["line"]["shape"] = "hv"
    steady = charts.line(times, log_results.steady_counts(series)[places], "At a constant rate", PRIOR)
    x_title = "Date" if log.origin else charts.titled("Time", log.time_unit)
    return charts.figure([steps, steady], x_title, "Cumulative failures", y={"rangemode": "tozero"})


def time_on_test(every: Sequence[TrendSeries]) -> go.Figure:
    traces = [charts.line([0, 1], [0, 1], "A constant rate", PRIOR, 2)]
    for series, look in zip(every, (POSTERIOR, DATA, POOLED), strict=False):
        failures, time = (np.r_[0, shares[evenly(shares.size, MOST_POINTS)]] for shares in series.ttt)
        traces.append(charts.line(failures, time, series.name, look, 2.5))
    axis = {"tickformat": ".0%", "range": [0, 1.01]}
    return charts.figure(traces, "Share of the failures", "Share of the running time", 440, x=axis, y=axis)


def gaps_in_order(series: TrendSeries, unit: str) -> go.Figure:
    places = evenly(series.gaps.size, MOST_POINTS)
    traces = [
        charts.points(places + 1, series.gaps[places], "Gap", DATA, 8 if places.size < 150 else 4),
        charts.line([1, series.gaps.size], [float(series.gaps.mean())] * 2, "The mean gap", PRIOR),
    ]
    return charts.figure(traces, "Failure, in order", charts.titled("Gap before it", unit))


def gap_histogram(series: TrendSeries, unit: str) -> go.Figure:
    edges, found, expected = series.gap_histogram()
    middles = (edges[1:] + edges[:-1]) / 2
    traces = [
        charts.bars(middles, found, "Seen", DATA),
        charts.line(middles, expected, "At a constant rate", POSTERIOR),
    ]
    return charts.figure(traces, charts.titled("Gap between failures", unit), "Number of gaps", bargap=0.05)


def _axis_times(log: EventLog, times: Any) -> Any:
    return log.dates_of(times).astype(str).tolist() if log.origin else times


def _short(label: str) -> str:
    return label if len(label) <= 24 else f"{label[:23]}…"
