"""The three views of a wrong correlation: the safest one, the whole surface, and the worth of eliciting."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.files.safe_csv import to_csv
from engine.formatting import significant
from engine.study.borrowing import whatif, whatif_money, whatif_own
from engine.study.borrowing import whatif_scenario as scenarios
from engine.study.borrowing.scenario import Scenario
from engine.study.borrowing.whatif import Analysis
from engine.study.borrowing.whatif_address import MOST_LINES

from .. import charts, fields, jobs, tables, text
from ..binding import Wire
from . import controls, figures, running
from .state import NO_STUDY, Bench

_CHARTS = {"map": "Heat map", "3d": "3D surface", "lines": "Lines"}
_MEASURES = {"regret": "Extra error (regret)", "mse": "Mean squared error"}


def settings(bench: Bench) -> None:
    controls.plausible_range(bench)
    priors(bench)


def priors(bench: Bench) -> None:
    controls.units_and_priors(bench, one_shape="bivariate_gamma" in bench.scenario.families, joint=True)


def safest(bench: Bench) -> None:
    if not (analysis := _shown(bench)):
        return
    text.lead(analysis.sentence)
    pinned = _pinned(bench)
    chart = figures.worst_case(analysis, pinned)
    charts.show(chart, "worst-case", "The worst extra error of each assumed correlation, least at the safest one")
    if not analysis.indifferent:
        money = " “Worth of eliciting” gives it in money." * whatif_money.has_costs(analysis.scenario)
        text.prose(f"{analysis.rivals_sentence}\n\n{analysis.worth_sentence}{money}")
    _actions(bench, analysis)
    if pinned:
        st.subheader("Against the pinned scenario", anchor=False)
        text.prose(whatif.comparison_sentence(analysis, pinned))
        if pinned.scenario != analysis.scenario:
            tables.show(whatif.comparison_rows(analysis, pinned), "what-if comparison")
    _method(
        analysis,
        "The safest correlation is the minimax: the assumed one (ρ_A) whose largest extra error, or regret, over the "
        "plausible true ones (ρ_T) is least.",
    )


def surface(bench: Bench) -> None:
    if not (analysis := _shown(bench)):
        return
    text.lead(analysis.surface_sentence)
    with st.container(horizontal=True, gap="medium"):
        kind = fields.choice(NO_STUDY, "Chart", bench.option("chart"), _CHARTS, "row", width="content")
        measure = fields.choice(NO_STUDY, "Show", bench.option("measure"), _MEASURES, "row", width="content")
    with st.container():
        if kind == "lines":
            chart = figures.lines(analysis, measure, _chosen_columns(bench, analysis))
        else:
            chart = (figures.heat_map if kind == "map" else figures.landscape)(analysis, measure)
        charts.show(chart, f"surface/{kind}", f"{_MEASURES[measure]} for each assumed and each true correlation")
    text.prose(analysis.classical_sentence)
    tables.download(
        "Download the surface as CSV",
        lambda: to_csv(analysis.surface_rows()),
        "what-if surface",
        "csv",
        type="tertiary",
    )
    _method(
        analysis,
        "Regret is how much the mean squared error (MSE) at the assumed correlation (ρ_A) exceeds that at the true "
        "one (ρ_T).",
    )


def worth(bench: Bench) -> None:
    if not (analysis := _shown(bench)):
        return
    text.lead(analysis.worth_sentence)
    charts.show(figures.policies(analysis), "policies", "The average error of four ways to choose the correlation")
    tables.show(analysis.policy_rows, "worth of eliciting")
    _method(
        analysis,
        "Errors are mean squared errors, averaged evenly over the plausible range. A choice's worth is the extra "
        "exposure that would do as well with no borrowing. No workshop finds the truth exactly, so the gap between "
        "the last two is the most that one can buy.",
    )
    _in_money(bench)


def _in_money(bench: Bench) -> None:
    st.subheader("In money", anchor=False)
    part, stop, horizon = st.columns(3, vertical_alignment="top")
    with part:
        fields.number(NO_STUDY, "Cost of a spare", bench.amount("part_cost"))
    with stop:
        fields.number(NO_STUDY, "Cost of a stop", bench.amount("stop_cost"), help="A failure that finds no spare.")
    with horizon:
        label = f"Stock for ({bench.scenario.target.unit})"
        fields.number(NO_STUDY, label, bench.amount("horizon"), help="The target's exposure until the next delivery.")
    scenario = bench.scenario
    if not whatif_money.has_costs(scenario):
        text.aside("Give all three to see what eliciting could save on spares. A study's come from its Spares page.")
        return
    work = partial(whatif_money.in_money, scenario)
    if found := jobs.on_request("Work out the money", "what-if/money", scenario, work, start=True):
        text.lead(found.value.verdict)
        tables.show(found.rows, "worth of eliciting in money", digits=4)
        text.aside(found.method_sentence)


def _shown(bench: Bench) -> Analysis | None:
    # One container for whatever comes and goes, so that the chart below keeps its place and is only updated.
    with st.container():
        return _analysed(bench.scenario, "analysis") if controls.mend_range(bench) else None


def _pinned(bench: Bench) -> Analysis | None:
    with st.container():
        try:
            return _analysed(bench.pinned, "pinned") if bench.pinned else None
        except InputError as error:
            text.warn(f"The pinned scenario cannot be worked out. {error}")
            return None


def _analysed(scenario: Scenario, key: str) -> Analysis | None:
    size = whatif.analysis_size(scenario)
    if size is None:
        return whatif.analyse(scenario)
    label = "Work out the pinned scenario" if key == "pinned" else "Work it out"
    return running.sized(label, key, scenario, size, partial(whatif.analyse, scenario))


def _actions(bench: Bench, analysis: Analysis) -> None:
    scenario, pinned = bench.scenario, bench.pinned
    with st.container(horizontal=True):
        if bench.shown_own and not analysis.indifferent and scenario.correlation != analysis.safest:
            fields.save_button(
                f"Settle on {analysis.safest:g} for this study",
                "what-if/settle",
                lambda study: whatif_own.settle(study, scenario, analysis.safest),
                "Settled. The Posterior page now uses it.",
                type="primary",
            )
        if pinned != scenario:
            label = "Pin this one instead" if pinned else "Pin this scenario to compare"
            fields.action(label, "what-if/pin", lambda: bench.set_pinned(scenario), icon=":material/keep:")
        if pinned and pinned != scenario:
            fields.action("Show the pinned one", "what-if/recall", lambda: bench.show(pinned))
        if pinned:
            fields.action("Unpin", "what-if/unpin", lambda: bench.set_pinned(None), icon=":material/keep_off:")


def _chosen_columns(bench: Bench, analysis: Analysis) -> list[int]:
    truths = analysis.found.surface.true.tolist()
    wire = Wire(
        bench.option("truths", ()),
        show=lambda chosen: [truths[column] for column in analysis.columns_near(chosen)],
        parse=tuple,
    )
    chosen = wire.load(NO_STUDY)
    st.multiselect(
        "Lines for a true correlation of", truths, st.session_state[wire.key],
        format_func=significant, max_selections=MOST_LINES,
        key=wire.key, on_change=wire.save,
    )  # fmt: skip
    wire.explain()
    return analysis.columns_near(chosen)


def _method(analysis: Analysis, words: str) -> None:
    scenario = analysis.scenario
    with st.container():
        for note in scenarios.prior_notes(scenario):
            text.note(note)
        text.aside(
            f"Under the {scenarios.prior_name(scenario)}. {words} Correlations are Pearson's. "
            f"{analysis.accuracy_sentence} Copy the address to share this view."
        )
