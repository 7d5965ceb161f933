"""The charts of pools and logs."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.formatting import significant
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
_MOST_NAMED = 80
_CROWDED = 20
_SOURCE_LOOKS = {"data": DATA, "experts": PRIOR, "minimax": charts.MARK}


def shrinkage(found: Shrinkage, shown: Ranked, noun: str, view: View) -> charts.Figure:
    """Each row's raw rate, joined to the estimate below it. Rows run down the page, so any width holds their names."""
    rows, named = shown.rows, len(shown.labels) <= _MOST_NAMED
    size, aside = (10 if len(rows) <= 25 else 8 if named else 4), 0.2 * (shown.ranks[1] - shown.ranks[0])
    above, below = shown.ranks - aside, shown.ranks + aside
    raw, raw_low, raw_high, estimate, lows, highs = (
        view.shown(rates[rows])
        for rates in (found.raw, found.raw_low, found.raw_high, found.estimate, found.low, found.high)
    )
    # A unit with hardly any exposure has a raw interval that would flatten all the others.
    most = 1.06 * max(highs.max(), np.nanmax(np.r_[raw, 0]))
    # A few high rates would crowd the rest against zero, and a log scale has no place for a raw rate of 0.
    rooted = most > _CROWDED * np.median(estimate)
    placed = np.sqrt if rooted else np.asarray

    def whiskered(rates: Any, y: Any, low: Any, high: Any, name: str, look: Look, opacity: float) -> Trace:
        x = placed(rates)
        bars = {"array": placed(high) - x, "arrayminus": x - placed(low), "symmetric": False}
        bars |= {"width": 0, "thickness": size / 4}
        hover = {
            "text": shown.labels,
            "customdata": rates,
            "hovertemplate": "%{text}: %{customdata:.3g}<extra></extra>",
        }
        return charts.points(x, y, name, look, size, error_x=bars | {"color": look.tint(opacity)}, **hover)

    gaps = np.full(raw.size, np.nan)
    joins = placed(np.c_[raw, estimate, gaps].ravel()), np.c_[above, below, gaps].ravel()
    ends = [below[-1] + 2 * aside, above[0] - 2 * aside]
    traces = [
        charts.line(*joins, "Shrinks to", Look(PRIOR.colour, "solid", ""), 1, showlegend=False, hoverinfo="skip"),
        whiskered(raw, above, raw_low, raw_high, "Raw rate", DATA, 0.4),
        whiskered(estimate, below, lows, highs, "Estimate", POSTERIOR, 0.8),
        charts.line(placed([view.shown(found.prior_mean)] * 2), ends, "The pool's mean", PRIOR, 2),
    ]
    ticks = {"tickvals": shown.ranks, "ticktext": [*map(short, shown.labels)]}
    return charts.figure(
        traces,
        f"Rate{', square-root scale' * bool(rooted)}\n" + textwrap.fill(f"({view.label})", 22),
        "" if named else f"{noun.capitalize()}s, by rank of estimate",
        170 + min(40 * len(rows), max(500, 17 * len(rows))) if named else 700,
        x={"range": placed(most) * np.array([-0.03, 1]), "showgrid": True} | (_root_ticks(most) if rooted else {}),
        y=(ticks if named else {}) | {"range": ends, "showgrid": False, "zeroline": False},
    )


def _root_ticks(most: float) -> dict[str, Any]:
    """Round rates up to `most`, far enough apart on a square-root scale to be read on a phone."""
    top, gap = math.floor(math.log10(most)), math.sqrt(most) / 6
    rates: list[float] = []
    for rate in (digit * 10.0**power for power in range(top, top - 3, -1) for digit in (5, 2, 1)):
        if gap <= math.sqrt(rate) <= (math.sqrt(rates[-1]) - gap if rates else math.sqrt(most)):
            rates.append(rate)
    rates.append(0)
    return {"tickvals": np.sqrt(rates), "ticktext": [significant(rate) for rate in rates]}


def correlations(candidates: Sequence[Candidate]) -> charts.Figure:
    traces = []
    for one in candidates:
        low, high = one.plausible if one.plausible and one.source != "minimax" else (one.value, one.value)
        traces.append(charts.intervals([one.title], [one.value], [low], [high], one.title, _SOURCE_LOOKS[one.source]))
    lowest = min(0, *(min(one.plausible or (one.value,)) for one in candidates))
    axes: dict[str, Any] = {"x": {"range": [lowest - 0.03, 1.03]}, "y": {"autorange": "reversed"}}
    return charts.figure(traces, "Correlation, ρ", "", 220, showlegend=False, **axes)


def pareto(ranking: Pareto) -> charts.Figure:
    most = log_results.MOST_BARS
    labels = ranking.labels[:most]
    places, hover = list(range(len(labels))), {"hovertext": labels}
    share = charts.line(ranking.cumulative_shares[:most], places, "Share so far", POSTERIOR, 2, xaxis="x2", **hover)
    bars = charts.bars(ranking.counts[:most], places, "Failures", DATA, orientation="h", **hover)
    shares = {"overlaying": "x", "side": "top", "range": [0, 1.04], "tickformat": ".0%", "showgrid": False}
    return charts.figure(
        [bars, share | {"mode": "lines+markers"}],
        "Failures (bars)",
        "",
        180 + 22 * max(len(labels), 6),
        y={"tickvals": places, "ticktext": [*map(short, labels)], "range": [len(labels) - 0.4, -0.6]},
        xaxis2=charts.axis("Share so far (line)", shares | {"tickmode": "linear", "dtick": 0.25}),
        showlegend=False,
    )


def cumulative(series: TrendSeries, log: EventLog) -> charts.Figure:
    places = evenly(series.times.size, MOST_POINTS)
    times = _axis_times(log, series.times[places])
    steps = charts.line(times, series.cumulative[places], "Failures so far", Look(DATA.colour, "solid", ""))
    steps["line"]["shape"] = "hv"
    steady = charts.line(times, log_results.steady_counts(series)[places], "At a constant rate", PRIOR)
    x_title = "Date" if log.origin else charts.titled("Time", log.time_unit)
    return charts.figure([steps, steady], x_title, "Cumulative failures", y={"rangemode": "tozero"})


def time_on_test(every: Sequence[TrendSeries]) -> charts.Figure:
    traces = [charts.line([0, 1], [0, 1], "A constant rate", PRIOR, 2)]
    for series, look in zip(every, (POSTERIOR, DATA, POOLED), strict=False):
        failures, time = (np.r_[0, shares[evenly(shares.size, MOST_POINTS)]] for shares in series.ttt)
        traces.append(charts.line(failures, time, series.name, look, 2.5))
    axis = {"tickformat": ".0%", "range": [0, 1.01]}
    return charts.figure(traces, "Share of the failures", "Share of the running time", 440, x=axis, y=axis)


def gaps_in_order(series: TrendSeries, unit: str) -> charts.Figure:
    places = evenly(series.gaps.size, MOST_POINTS)
    traces = [
        charts.points(places + 1, series.gaps[places], "Gap", DATA, 8 if places.size < 150 else 4),
        charts.line([1, series.gaps.size], [float(series.gaps.mean())] * 2, "The mean gap", PRIOR),
    ]
    return charts.figure(traces, "Failure, in order", charts.titled("Gap before it", unit))


def gap_histogram(series: TrendSeries, unit: str) -> charts.Figure:
    edges, found, expected = series.gap_histogram()
    middles = (edges[1:] + edges[:-1]) / 2
    traces = [
        charts.bars(middles, found, "Seen", DATA),
        charts.line(middles, expected, "At a constant rate", POSTERIOR),
    ]
    return charts.figure(traces, charts.titled("Gap between failures", unit), "Number of gaps", bargap=0.05)


def _axis_times(log: EventLog, times: Any) -> Any:
    return log.dates_of(times).astype(str).tolist() if log.origin else times


def short(label: str) -> str:
    """A name on an axis, which must leave room for the plot on a phone. Names often differ only at the end."""
    if len(label) <= 22:
        return label
    end = label[-10:].split(" ", 1)[-1]
    return f"{label[: 21 - len(end)].rstrip()}…{end}"
