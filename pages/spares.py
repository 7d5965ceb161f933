"""How many spares to hold, from a pool, a log, or one rate's prior or posterior."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.study.borrowing.joint import rates_in_use
from engine.study.model import Study
from engine.study.plant import datasets, horizons, spares, spares_results
from engine.study.plant.datasets import PlantData
from engine.study.plant.spares import NotAskedError, Plan
from pages.ui import charts, fields, frame, jobs, tables, text, waiting
from pages.ui.decisions import cautions, figures, pricing, stock_inputs
from pages.ui.plant import picker

MOST_IN_MENU = 500
MOST_COMPARED_UNASKED = 100


def from_data(study: Study) -> Plan:
    chosen = picker.dataset(study)
    assert chosen is not None
    data = picker.require_data(study, chosen)
    horizon = horizons.for_data(study, data)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        stock_inputs.data_horizon(study, data, horizon)
        if data.pool.paired and len(data.pool) > 1:
            stock_inputs.estimator(study)
    other = " To stock for the other count, exchange the two on Data files." * (not data.log and data.pool.paired)
    text.aside(f"{horizon.note} {spares.scope(data)}{other}")
    stock_inputs.aim(study)
    with waiting.on_rows("Working", data.size):
        return spares.plan_for_data(study, data)


def from_rate(study: Study) -> Plan:
    which, running = st.columns([1, 2])
    with which:
        names = {rate.id: rate.name for rate in study.rates if rate.prior}
        quantity = study.quantity(fields.pick("Failure rate", "rate", names, first=rates_in_use(study)[0].id))
    with running:
        horizon = horizons.for_rate(study, quantity)
        stock_inputs.rate_horizon(study, quantity, horizon)
        if horizon.note:
            text.aside(horizon.note)
    stock_inputs.aim(study)
    if len(names) > 1:
        with st.expander(text.plain(f"Other costs for “{quantity.name}”")):
            stock_inputs.own_costs(study, quantity.id)
    with waiting.spinner_if(study.borrowing.family != "bivariate_gamma", "Working"):
        return spares.plan_for_rate(study, quantity)


def data_in_use(study: Study) -> PlantData | None:
    return datasets.data_in_use(study) if spares.source_in_use(study) == "data" else None


def lead(study: Study, plan: Plan, sentence: str) -> None:
    """The answer, and then the doubts about it, which would otherwise push it off the screen."""
    text.lead(sentence)
    for warning in plan.warnings:
        text.warn(warning)
    if data := data_in_use(study):
        cautions.show(data)


def stock_list(study: Study, plan: Plan) -> None:
    lead(study, plan, spares_results.total_sentence(plan))
    text.prose(spares_results.rounding_sentence(plan))
    if len(plan.labels) == 1:
        against_stock(plan, 0)
    else:
        charts.show(figures.stock_list(plan), "stock", f"The spares to hold for each {plan.noun}")
    if len(plan.labels) <= figures.MOST_BARS:
        tables.show(spares_results.stock_rows(plan), "spares")
        return
    label = f"The stock for all {len(plan.labels):,} {plan.noun}s, to read or download"
    with st.expander(label, key="whole stock", on_change="rerun") as whole:
        if whole.open:
            tables.show(spares_results.stock_rows(plan), "spares")


def one_row(study: Study, plan: Plan) -> None:
    which, costs = st.columns(2)
    with which:
        names = {str(row): plan.labels[row] for row in plan.order[:MOST_IN_MENU]}
        among = f", among the {MOST_IN_MENU} that fail most" * (len(plan.labels) > MOST_IN_MENU)
        row = int(fields.pick(plan.noun.capitalize() + among, "row", names))
    with costs:
        stock_inputs.own_costs(study, plan.keys[row])
    lead(study, plan, spares_results.row_sentence(plan, row))
    against_stock(plan, row)


def against_stock(plan: Plan, row: int) -> None:
    curve, advised = spares_results.curve(plan, row), plan.spares.advised.stock[row]
    costed = plan.rules[row].part_cost is not None
    for column, costs in zip(st.columns(1 + costed, gap="large"), (False, True), strict=False):
        with column:
            subject = "expected cost" if costs else "chance of running out"
            charts.show(figures.against_stock(curve, advised, costs), subject, f"The {subject} at each stock")
    with st.expander("The figures at each stock", key="by stock", on_change="rerun") as by_stock:
        if by_stock.open:
            tables.show(spares_results.curve_rows(curve, costed), "risk and cost by stock")


def every_estimator(study: Study, plan: Plan) -> None:
    work, quick = partial(spares_results.comparison, plan), len(plan.labels) <= MOST_COMPARED_UNASKED
    if found := jobs.on_request("Compare the estimators", "spares", plan, work, start=quick):
        lead(study, plan, spares_results.comparison_sentence(plan, found))
        rows = spares_results.comparison_rows(plan, found)
        stocks = [one.advised.total_stock for one in found.by_estimator.values()]
        chart = figures.stock_totals([str(row["Estimator"]) for row in rows], stocks)
        charts.show(chart, "totals", "The total stock under each estimator")
        tables.show(rows, "spares by estimator")
        text.aside(spares_results.comparison_key(found))


def results(study: Study, plan: Plan) -> None:
    views = {"stock": ("Stock to hold", stock_list)}
    if len(plan.labels) > 1:
        views["row"] = (f"One {plan.noun}: its risk and its own costs", one_row)
    views["estimators"] = ("Every estimator", every_estimator)
    view = fields.pick(
        "Look at", "view", {key: name for key, (name, _) in views.items()}, "row", label_visibility="collapsed"
    )
    with st.container():
        views[view][1](study, plan)
    text.aside(f"{spares_results.aim_sentence(plan)} {plan.basis}")


frame.heading("spares", "How many of each part to hold until the next delivery.")
study = picker.open_study()
if study is None or not spares.sources(study):
    picker.needs_data("Spares need a table of counts, a log of failures, or a rate with a prior.", "quantities")
source = stock_inputs.source(study)
try:
    results(study, from_data(study) if source == "data" else from_rate(study))
except NotAskedError as missing:
    text.note(missing)
    if data := data_in_use(study):
        cautions.show(data)
except InputError as error:
    text.problem(error)
    if source == "data":
        stock_inputs.clear_own_costs(study)
    frame.link("pool" if source == "data" else "posterior")
else:
    pricing.offer(study, data_in_use(study))
    frame.onward("export", "take the results away")
