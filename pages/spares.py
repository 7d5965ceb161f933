"""How many spares to hold, from a pool, a log, or one rate's prior or posterior."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine import InputError
from engine.study.borrowing.joint import rates_in_use
from engine.study.model import Study
from engine.study.plant import datasets, spares, spares_results
from engine.study.plant.datasets import PlantData
from engine.study.plant.spares import NotAskedError, Plan
from pages.ui import charts, fields, frame, jobs, pickers, tables, text
from pages.ui.decisions import cautions, figures, pricing, stock_inputs
from pages.ui.plant import picker

MOST_IN_MENU = 500
MOST_COMPARED_UNASKED = 100


def ask_of_data(study: Study) -> Callable[[], Plan]:
    chosen = picker.dataset(study)
    assert chosen is not None
    data = picker.require_data(study, chosen)
    horizon, estimator = st.columns(2)
    with horizon:
        stock_inputs.data_horizon(study, data)
    if data.pool.paired and len(data.pool) > 1:
        with estimator:
            stock_inputs.estimator(study)
    other = " To stock for the other count, exchange the two on Data files." * (not data.log and data.pool.paired)
    text.aside(spares.scope(data) + other)
    stock_inputs.aim(study)
    return partial(spares.plan_for_data, study, data)


def ask_of_rate(study: Study) -> Callable[[], Plan]:
    horizon, which = st.columns(2)
    with which:
        names = {rate.id: rate.name for rate in study.rates if rate.prior}
        quantity = study.quantity(fields.pick("Failure rate", "rate", names, first=rates_in_use(study)[0].id))
    with horizon:
        pickers.exposure(study, quantity, "horizon", stock_inputs.HORIZON)
    stock_inputs.aim(study)
    if len(names) > 1:
        with st.expander(text.plain(f"Other costs for “{quantity.name}”")):
            stock_inputs.own_costs(study, quantity.id)
    return partial(spares.plan_for_rate, study, quantity)


def data_in_use(study: Study) -> PlantData | None:
    return datasets.data_in_use(study) if spares.source_in_use(study) == "data" else None


def lead(study: Study, plan: Plan, sentence: str) -> None:
    """The answer, and then the doubts about it, which would otherwise push it off the screen."""
    text.lead(sentence)
    with st.container():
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
        if len(plan.labels) > figures.MOST_BARS:
            text.aside(f"The chart has the {figures.MOST_BARS} that fail most, and the table has them all.")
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
        text.aside(" ".join(found.notes))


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
    picker.example_button(type="primary")
    frame.needs("Spares need a table of counts, a log of failures, or a rate with a prior.", "data_files", "quantities")
with st.container():
    source = stock_inputs.source(study)
make_plan = ask_of_data(study) if source == "data" else ask_of_rate(study)
try:
    with st.spinner("Working"):
        results(study, make_plan())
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
