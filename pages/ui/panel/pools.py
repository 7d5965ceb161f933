"""The experts beside their pools and the consensus, for a quantity or a correlation, and the choice of one."""

import html
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.formatting import listed
from engine.study import editing, fitting, readings
from engine.study.model import Study
from engine.study.quantity import Quantity
from engine.study.store import Change
from engine.study.workshop import panel_comparison, panel_pools
from engine.study.workshop.panel_comparison import CONSENSUS, POOL, Comparison, CorrelationComparison

from .. import belief_charts, charts, fields, frame, prior_choice, tables, text

# Dashes that no expert of the same colour has.
_LINEAR, _LOGARITHMIC = replace(charts.POOLED, dash="solid"), replace(charts.OTHER, dash="dash")
_CONSENSUS = replace(charts.MARK, dash="dot")
_WAYS = {
    "Linear pool": (_LINEAR, "Keeps every expert's doubts, so it is wide and can have several peaks."),
    "Logarithmic pool": (_LOGARITHMIC, "Favours the values that all of them find likely, so it is narrower."),
    CONSENSUS: (_CONSENSUS, "What the room agreed after discussion, as the facilitator recorded it."),
    POOL: (charts.POOLED, "The weighted mean. Its range holds every expert who has any weight."),
}
# Past this many, a legend would crowd out the curves. Pointing at a curve names it.
_MOST_IN_LEGEND = 8


def choose_family(quantity: Quantity) -> Any:
    names = {"closest": "The closest for each"} | {
        one: one.capitalize() for one in fitting.allowed_families(quantity.bounds)
    }
    in_use = panel_pools.pool_family(quantity)
    family = fields.pick(
        "Curve for percentiles and chips",
        f"curve-{quantity.id}",
        names,
        first=in_use,
        help="With a gamma for everyone, the logarithmic pool is a gamma too, and Posterior takes it exactly.",
    )
    return None if family == "closest" else family


def quantity_view(study: Study, found: Comparison) -> None:
    quantity, level = found.quantity, study.settings.interval_level
    _lead(found)
    _curves(found)
    for column, title in zip(st.columns(3, border=True), ("Linear pool", "Logarithmic pool", CONSENSUS), strict=True):
        with column:
            if (one := found.combined.get(title)) is None:
                _absent(title, found.missing[title], "percentiles")
                continue
            said = f"{quantity.view.say_span(one.distribution.interval(level))}, {readings.odds(level)}"
            use = partial(editing.use_prior, quantity_id=quantity.id, choice=one.choice)
            _card(title, said, title == found.in_use, use)
    _remarks_and_table(found, f"{quantity.name} experts")
    if found.in_use:
        prior_choice.say_parameters(quantity, found.combined[found.in_use].distribution)


def correlation_view(study: Study, x: Quantity, y: Quantity) -> None:
    with st.spinner("Weighing the experts"):
        found = panel_comparison.compare_correlations(study, x, y)
    _lead(found)
    with st.container():
        _intervals(found)
    for column, title in zip(st.columns(2, border=True), (POOL, CONSENSUS), strict=True):
        with column:
            use = partial(panel_pools.with_pair_pooled, first=x.id, second=y.id, pooled=title == POOL)
            if title in found.combined:
                _card(title, panel_comparison.say_correlation(found.combined[title]), title == found.in_use, use)
                continue
            _absent(title, found.missing[title], "dependence")
            if title == CONSENSUS and found.in_use == POOL:
                fields.save_button("Stop using the pool", "stop pooling", use, type="tertiary")
    _remarks_and_table(found, f"{x.name} {y.name} correlations")


def _lead(found: Comparison | CorrelationComparison) -> None:
    to_choose = bool(found.combined) and found.in_use not in found.combined
    text.lead(found.lead + " Choose below which to use." * to_choose)


def _card(title: str, said: str, in_use: bool, use: Change) -> None:
    _card_text(title, said, _WAYS[title][1])
    if in_use:
        text.good("In use")
    else:
        fields.save_button(f"Use the {title.lower()}", f"use {title}", use)


def _card_text(title: str, said: str = "", meaning: str = "") -> None:
    """One element, since each typed weight redraws every card."""
    st.html(
        f'<div class="tertile-card"><div role="heading" aria-level="2">{title}</div>'
        f"<p>{html.escape(said)}</p><small>{html.escape(meaning)}</small></div>"
    )


def _absent(title: str, why: str, consensus_page: str) -> None:
    if title != CONSENSUS:
        _card_text(title)
        text.warn(why)
        return
    _card_text(title, meaning=why)
    frame.link("workshop", "Record it in the workshop")
    frame.link(consensus_page, "Or answer as the facilitator")


def _remarks_and_table(found: Comparison | CorrelationComparison, name: str) -> None:
    with st.container():
        for remark in found.remarks:
            text.note(remark)
            if remark == panel_comparison.NOT_YET_AGREED:
                frame.link("workshop", "Record the consensus in the workshop")
    tables.show(found.rows, name)


def _curves(found: Comparison) -> None:
    experts = [
        (one.name, one.belief.distribution, charts.series_look(index))
        for index, one in enumerate(found.experts)
        if one.belief
    ]
    combined = [(title, one.distribution, _WAYS[title][0]) for title, one in found.combined.items()]
    if not experts:
        return
    # The pools lie among the experts. Without them the axis holds still, and no weight redraws the experts' chart.
    fixed = [distribution for _, distribution, _ in experts]
    fixed += [one.distribution for title, one in found.combined.items() if title == CONSENSUS]
    axis = readings.axis_for(fixed, found.quantity.view)
    left, right = st.columns(2)
    with left:
        chart = belief_charts.densities(found.quantity, experts, axis=axis)
        if len(experts) > _MOST_IN_LEGEND:
            _as_one_crowd(chart)
        charts.show(chart, "experts", "Each expert's curve")
    if combined:
        with right:
            chart = belief_charts.densities(found.quantity, combined, axis=axis)
            charts.show(chart, "combined", f"The curves of the {listed(list(found.combined)).lower()}")


def _as_one_crowd(chart: charts.Figure) -> None:
    """Thin lines of one look, under one entry in the legend."""
    crowd = {"line": {"color": charts.POSTERIOR.tint(0.7), "width": 1.5}, "fill": "none", "showlegend": False}
    entry = charts.line([None], [None], f"Each of the {len(chart['data'])} experts", charts.POSTERIOR, 1.5)
    chart["data"] = [*(trace | crowd for trace in chart["data"]), entry]
    chart["layout"]["showlegend"] = True


def _intervals(found: CorrelationComparison) -> None:
    groups = [("Experts", found.experts, charts.POSTERIOR)] if found.experts else []
    groups += [(title, {title: one}, _WAYS[title][0]) for title, one in found.combined.items()]
    traces = []
    for name, members, look in groups:
        lows, highs = zip(*(one.plausible or (one.value, one.value) for one in members.values()), strict=True)
        traces.append(charts.intervals(list(members), [one.value for one in members.values()], lows, highs, name, look))
    if traces:
        chart = belief_charts.correlation_figure(traces, len(found.rows))
        charts.show(chart, "correlations", "Each correlation, with its plausible range")
