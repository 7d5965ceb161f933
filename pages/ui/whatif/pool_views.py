"""The views of a prior that is estimated from a small pool: the user's own, and the published study."""

from functools import partial

import streamlit as st

from engine import checks
from engine.files.safe_csv import to_csv
from engine.formatting import percent, significant
from engine.study.borrowing import whatif_pools
from engine.study.borrowing import whatif_scenario as scenarios
from engine.study.borrowing.whatif import ASSUMED, TRUE, Scale, error_scale
from engine.study.borrowing.whatif_address import LARGEST_WHOLE
from engine.study.borrowing.whatif_pools import POOL_SIZE, PoolAnswer
from engine.whatif.published_design import design_size
from engine.whatif.small_pool import PoolSizeCurve

from .. import charts, fields, tables, text
from . import controls, figures, running
from .state import NO_STUDY, Bench

_QUESTIONS = {"surface": "What does a small pool cost?", "size": "How many comparable units do I need?"}
_whole = partial(checks.count, name="this", limit=LARGEST_WHOLE)


def settings(bench: Bench) -> None:
    with st.container():
        if bench.display.pool_question == "surface":
            fields.number(NO_STUDY, POOL_SIZE, bench.option("pool_size"), _whole)
            controls.plausible_range(bench)
        else:
            usual = whatif_pools.usual_correlation(bench.scenario)
            fields.slider(
                NO_STUDY, "Correlation, rightly assumed", bench.option("pool_correlation", usual), 0.0, 1.0, 0.01
            )
            fields.number(NO_STUDY, "Accept an error higher by (%)", bench.option("within"), percent=True)
    design_settings(bench)
    controls.units_and_priors(bench, one_shape=True, joint=False)


def design_settings(bench: Bench) -> None:
    with st.container(horizontal=True):
        fields.number(
            NO_STUDY, "Pairs to simulate", bench.option("pairs"), _whole, help="More give less noise, and take longer."
        )
        fields.number(NO_STUDY, "Seed", bench.option("seed"), _whole, help="The same seed gives the same figures.")


def result(bench: Bench) -> None:
    question = fields.choice(
        NO_STUDY, "Question", bench.option("pool_question"), _QUESTIONS, "row", label_visibility="collapsed"
    )
    with st.container():
        (_cost if question == "surface" else _units_needed)(bench)
    for note in scenarios.gamma_notes(bench.scenario):
        text.note(note)
    text.aside(
        "A pool is a set of pairs like your target and related unit, with the same exposures. Its counts give the "
        "prior, by moments. The simulation always draws from the bivariate gamma."
    )


def design(bench: Bench) -> None:
    seed, pairs = bench.display.seed, bench.display.pairs
    text.prose(
        "Chapter 3 of Schwarzenegger's thesis (2023) simulates priors that are estimated from pools of 5 to 60 pairs "
        "of units, at eight shapes and eleven correlations. This reruns all of it. It uses none of your own figures."
    )
    work = partial(whatif_pools.design_answer, seed, pairs)
    answer = running.sized("Rerun the published design", "design", (seed, pairs), design_size(pairs), work, ask=True)
    if answer is None:
        return
    text.lead(answer.sentence)
    sizes = POOL_SIZE, [str(size) for size in answer.pool_sizes]
    shapes = "Shape α", [significant(shape) for shape in answer.shapes]
    chart = figures.numbered_map(answer.safest, sizes, shapes, "Safest correlation")
    charts.show(chart, "design/safest", "The minimax correlation for each shape and pool size")
    st.subheader("Pools too even to give a prior", anchor=False)
    chart = figures.numbered_map(answer.underdispersed_percent, sizes, shapes, "Underdispersed pools (%)")
    charts.show(chart, "design/underdispersed", "The share of underdispersed pools for each shape and pool size")
    st.subheader("The regression, beside the published one", anchor=False)
    text.prose(answer.regression_sentence)
    tables.show(answer.regression_rows, "published design regression", digits=4)
    tables.download(
        "Download every simulated error", lambda: to_csv(answer.every_row()), "published design", "csv", type="tertiary"
    )
    text.aside(
        "Approximate: these figures are simulated. MSE is the mean squared error, α the prior's shape, m the pool's "
        "size and ρ the correlation, rightly assumed. The prior's rate and both exposures are 1."
    )


def _cost(bench: Bench) -> None:
    scenario, scale = bench.scenario, error_scale(bench.scenario)
    bounds = scenarios.gamma_range(scenario, "The simulation")
    question = whatif_pools.pool_question(scenario, bench.display)
    simulation = running.sized("Simulate", "pool", question, question.size, question.simulate)
    if simulation is None:
        return
    answer = whatif_pools.pool_answer(simulation, bounds, scenario.criterion)
    text.lead(answer.sentence)
    charts.show(
        _side_by_side(answer, scale), "pool", "The simulated error with an estimated prior, beside the exact one"
    )
    text.prose(answer.underdispersion_sentence)
    text.aside(f"{scale.title} when the true correlation is assumed:")
    tables.show(answer.rows(scale))
    tables.download(
        "Download both surfaces as CSV", lambda: to_csv(answer.every_row(scale)), "small pool", "csv", type="tertiary"
    )
    text.aside(answer.accuracy_sentence)


def _units_needed(bench: Bench) -> None:
    question, scale = whatif_pools.size_question(bench.scenario, bench.display), error_scale(bench.scenario)
    curve = running.sized("Simulate", "pool-sizes", question, question.size, question.simulate)
    if curve is None:
        return
    text.lead(curve.sentence(bench.display.within))
    charts.show(_against_size(curve, scale, bench.display.within), "pool-sizes", "The error falls as the pool grows")
    tables.show(whatif_pools.curve_rows(curve, scale), "pool sizes")
    text.aside(
        f"Approximate: simulated, with bars of two standard errors. The table's unit is {scale.unit}. An "
        "underdispersed pool has counts that vary too little to give a prior."
    )


def _side_by_side(answer: PoolAnswer, scale: Scale) -> charts.Figure:
    run = answer.simulation
    simulated, exact = run.mse * scale.factor, run.known_prior.mse * scale.factor
    shared = {"zmin": min(simulated.min(), exact.min()), "zmax": max(simulated.max(), exact.max())}
    errors = {"customdata": (run.standard_error * scale.factor).T.tolist()}
    errors |= {"hovertemplate": "assumed %{x}, true %{y}: %{z:.3~g} ± %{customdata:.2~g}<extra></extra>"}
    traces = [
        figures.heat(run.assumed, run.true, simulated, scale, **shared, **errors),
        figures.heat(run.assumed, run.true, exact, scale, **shared, xaxis="x2", showscale=False),
    ]
    accuracy, assumed = "exact" if run.known_prior.exact else "approximate", ASSUMED.replace(" ", "\n")
    titles = (
        f"Pool of {run.pool_size:,}\n(simulated)",
        f"Known prior\n({accuracy})",
    )
    above = {"xref": "paper", "yref": "paper", "y": 1, "xanchor": "center", "yanchor": "bottom", "showarrow": False}
    return charts.figure(
        traces, assumed, TRUE, 420, margin={"l": 10, "r": 10, "t": 50, "b": 10}, x={"domain": [0, 0.47]},
        xaxis2=charts.axis(assumed, {"domain": [0.53, 1], "anchor": "y"}),
        annotations=[above | {"x": x, "text": title} for x, title in zip((0.235, 0.765), titles, strict=True)],
    )  # fmt: skip


def _against_size(curve: PoolSizeCurve, scale: Scale, within: float) -> charts.Figure:
    sizes, limit = list(curve.pool_sizes), curve.limit * scale.factor
    ends, bars = [sizes[0], sizes[-1]], {"array": [2 * error * scale.factor for error in curve.standard_error]}
    errors = [mse * scale.factor for mse in curve.mse]
    traces = [
        charts.band(ends, [limit] * 2, [limit * (1 + within)] * 2, f"Within {percent(within)}", charts.POOLED),
        charts.line(ends, [limit] * 2, "Known prior", charts.POOLED),
        charts.line(sizes, errors, "Estimated prior (simulated)", charts.POSTERIOR, mode="lines+markers", error_y=bars),
    ]
    y = {"rangemode": "tozero"} | figures.PLAIN_TICKS
    return charts.figure(
        traces, POOL_SIZE, figures.upright_title(scale), 440, x={"type": "log", "tickvals": sizes}, y=y
    )
