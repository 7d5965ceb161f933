"""Charts of held-out errors, and of stock against risk and cost."""

from collections.abc import Sequence

import numpy as np

from engine.formatting import significant
from engine.rates.estimators import ESTIMATORS
from engine.rates.spares import Stocking
from engine.rates.validation import Comparison
from engine.study.plant import validation
from engine.study.plant.spares import Plan

from .. import charts
from ..plant.pictures import short

MOST_BARS = 10
_MARK_LOOKS = {validation.FITTED: charts.DATA, validation.ELICITED: charts.OTHER, validation.MINIMAX: charts.MARK}
_PERCENT_TICKS = [1, 2, 5, 10, 20, 30, 50, 70, 100, 150, 200, 300, 500, 1000, 2000, 5000, 10_000]


def scores(found: Comparison) -> charts.Figure:
    relative = validation.relative_errors(found)
    totals = [total for total, _ in relative.values()]
    traces = [charts.points(totals, list(relative), "All held-out failures", charts.POSTERIOR, 15)]
    shares = np.concatenate([blocks for _, blocks in relative.values()])
    if len(found.folds) > 1:
        names = [name for name, (_, blocks) in relative.items() for _ in blocks]
        traces.insert(0, charts.points(shares, names, "Each block", charts.DATA, 8, opacity=0.8))
    drawn = shares[np.isfinite(shares) & (shares > 0)]
    wide = drawn.size > 0 and drawn.max() > 4 * drawn.min()
    base = ESTIMATORS[validation.baseline(found)]
    return charts.figure(
        traces,
        f"Held-out squared error\n(% of baseline{', log scale' * bool(wide)})",
        "",
        height=170 + 36 * len(relative),
        x={"showgrid": True} | ({"type": "log", "tickvals": _PERCENT_TICKS} if wide else {}),
        y={"autorange": "reversed", "type": "category"},
        shapes=[charts.upright(100, charts.PRIOR, f"Baseline: {base}")],
        showlegend=True,
        margin={"l": 210, "b": 96},
    )


def error_curve(curve: validation.Curve) -> charts.Figure:
    traces = [charts.line(curve.along.assumed, curve.relative(curve.along), "Held-out error", charts.POSTERIOR)]
    traces += [
        charts.points([rho], [error], f"{name}, {significant(rho, 2)}", _MARK_LOOKS[name], 16, cliponaxis=False)
        for (name, rho), error in zip(curve.marks.items(), curve.relative(curve.at_marks), strict=True)
    ]
    x_title = "Assumed correlation ρ (0 no borrowing, 1 fully pooled)"
    return charts.figure(traces, x_title, "Held-out squared error\n(% of that at ρ = 0)", margin={"l": 104})


def stock_list(plan: Plan) -> charts.Figure:
    rows = plan.order[:MOST_BARS]
    labels, places = [short(plan.labels[row]) for row in rows], list(range(len(rows)))
    traces = [
        _stock_bars(plan.spares.advised.stock[rows].tolist(), "Spares to hold"),
        charts.points(plan.spares.expected_failures[rows], places, "Expected failures", charts.DATA),
    ]
    among = f"The {len(rows)} that fail most" if len(rows) < len(plan.labels) else ""
    return _ranked(traces, labels, f"Parts over\n{plan.horizon}", among)


def stock_totals(names: Sequence[str], stocks: Sequence[int]) -> charts.Figure:
    return _ranked([_stock_bars(stocks, "Total stock")], names, "Spares held in all")


def against_stock(found: Stocking, advised: float, costs: bool) -> charts.Figure:
    """The expected cost at each stock, or else the chance of running out."""
    values, name, title = (
        (found.cost, "Expected cost", "Expected cost (your currency)")
        if costs
        else (100 * found.run_out, "Chance of running out", "Chance of running out (%)")
    )
    traces = [
        charts.line(
            found.stock, values, name, charts.POSTERIOR, mode="lines+markers" if found.stock.size < 40 else "lines"
        ),
        charts.points([advised], values[found.stock == advised], "Advised", charts.MARK, 18, cliponaxis=False),
    ]
    ticks = {"dtick": 1} if found.stock.max() < 12 else {}
    return charts.figure(
        traces, "Spares held", title, height=340, x=ticks, y={"rangemode": "tozero", "exponentformat": "SI"}
    )


def _stock_bars(stocks: Sequence[int], name: str) -> charts.Trace:
    numbers = {"text": [*map(significant, stocks)], "textposition": "outside", "cliponaxis": False}
    return charts.bars(list(stocks), list(range(len(stocks))), name, charts.POSTERIOR, orientation="h", **numbers)


def _ranked(traces: list[charts.Trace], labels: Sequence[str], x_title: str, y_title: str = "") -> charts.Figure:
    # Rows are placed by number, since two may share a label.
    ticks = {"tickvals": list(range(len(labels))), "ticktext": list(labels)}
    most = max(1, *(max(trace["x"]) for trace in traces))
    # The longest bar leaves room for its number, even on a phone.
    reach = most * (1.03 + 0.05 * len(significant(round(most))))
    return charts.figure(
        traces,
        x_title,
        y_title,
        height=150 + 26 * len(labels),
        x={"range": [0, reach], "showgrid": True},
        y=ticks | {"range": [len(labels) - 0.4, -0.6], "showgrid": False, "zeroline": False},
    )
