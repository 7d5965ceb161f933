"""Step 3: the parameters given the answers, whether that can be trusted, and the downloads."""

import weakref
from functools import partial

import streamlit as st

from engine import InputError
from engine.formatting import significant
from engine.inversion import pictures as numbers
from engine.inversion.export import weighted_samples
from engine.inversion.points import DEFAULT_POINTS
from engine.inversion.replay import Solved
from engine.inversion.spec import InversionSpec
from engine.study.inversions import checking, solving, wording
from engine.study.inversions.exported import exported_model
from engine.study.model import Study

from .. import charts, fields, frame, jobs, stepping, tables, text
from ..linked.network_charts import heat_map
from ..waiting import spinner_if
from . import figures, flow


def show(study: Study, solved: Solved) -> None:
    text.lead(f"{wording.summary(solved)} {wording.biggest_change(solved)}")
    with st.container():
        for number, outcome in enumerate(solved.outcomes, 1):
            if outcome.flagged:
                text.problem(f"Answer {number}: {wording.verdict(solved.spec, outcome)}")
        warnings(solved)
    frame.redrawn_alone(partial(_kept_pictures, weakref.ref(solved)), study)
    st.header("Take it with you", anchor=False)
    _downloads(solved)
    stepping.onward("predict with the model", flow.STEP, "predictions")


def _kept_pictures(kept: weakref.ref[Solved]) -> None:
    """A tab holds on to this call, and must not keep alive a solution that the bounded cache has let go."""
    if (solved := kept()) is None:
        st.rerun()
    pictures(solved)


def warnings(solved: Solved) -> None:
    found = solving.diagnostics(solved)
    with st.container():
        for warning in found.warnings:
            text.warn(warning)
        if more := found.more_points:
            count = solving.count_points(more, dict(solved.inversion.backgrounds))
            flow.points_button(f"Use more points ({significant(count)})", solved.spec, more)


def answers(solved: Solved) -> None:
    tables.show(wording.answer_rows(solved, text.local_time), "answers on observables", digits=4)
    text.aside(
        f"{wording.effort_spent(solved)} A nat is about as much as ruling out 63% of the background. The effective "
        "sample size is how many points carry the result. A multiplier is how hard an answer pulls: 0 is not at all."
    )


def pictures(solved: Solved, compact: bool = False) -> None:
    """One picture at a time. `compact` leaves out the tables, for use beside a question."""
    spec = solved.spec
    names = {"each": "Each parameter"}
    if len(spec.parameters) > 1:
        names |= {"pairs": "Two together", "correlations": "Correlations"}
    if len(wording.named(spec)) > 1:
        names["region"] = "Feasible region"
    if not compact:
        names["checks"] = "Checks"
    view = fields.pick("Picture", "picture", names, "row", label_visibility="collapsed")
    with (
        st.container(),
        spinner_if(view == "region" or solved.inversion.points.size > DEFAULT_POINTS, "Working it out"),
    ):
        if view == "each":
            found = solving.derived(numbers.marginals, solved.inversion)
            chart = figures.marginals(spec, found)
            charts.show(chart, "marginals", "Each parameter's distribution, with the answers and in its background")
            if not all(one.cells.discrete for one in found):
                text.aside(
                    "The higher the curve, the likelier the value. The background is what was believed before any "
                    "answer. Small ripples come from solving on a limited number of points."
                )
            if not compact:
                tables.show(wording.marginal_rows(solved), "parameters given the answers")
        elif view == "pairs":
            _pair(solved)
        elif view == "correlations":
            text.prose(wording.strongest_link(solved))
            linked = solving.derived(numbers.correlations, solved.inversion)
            chart = heat_map(linked.parameters, linked.solved)
            charts.show(chart, "correlations", "The correlation of each pair of parameters")
            if not compact:
                tables.show(wording.correlation_rows(solved), "correlations of the parameters")
        elif view == "region":
            _region(solved)
        else:
            st.subheader("Stated against achieved", anchor=False)
            answers(solved)
            if rows := wording.bound_rows(solved):
                st.subheader("Weight at the ends of each background", anchor=False)
                tables.show(rows, "weight at the bounds")


def _choose_two(spec: InversionSpec, what: str, names: list[str], usual: tuple[str, ...]) -> tuple[str, str]:
    left, right = st.columns(2)
    options = {name: wording.subject(spec, name) for name in names}
    with left:
        across = fields.pick("Across", f"{what}-across", options, first=usual[0])
    with right:
        return across, fields.pick(
            "Up", f"{what}-up", {n: s for n, s in options.items() if n != across}, first=usual[1]
        )


def _pair(solved: Solved) -> None:
    names = [item.name for item in solved.spec.parameters]
    strongest = [pair[:2] for pair in wording.linked_pairs(solved)]
    across, up = _choose_two(solved.spec, "pair", names, next(iter(strongest), tuple(names)))
    chart = figures.pair(solved.spec, solving.derived(numbers.pair, solved.inversion, across, up))
    charts.show(chart, "pair", "Two parameters together, in their backgrounds and with the answers")


def _region(solved: Solved) -> None:
    names = list(wording.named(solved.spec))
    across, up = _choose_two(solved.spec, "region", names, tuple(names))
    try:
        region, *marks = checking.region(solved, across, up)
    except InputError as error:
        text.problem(error)
        return
    text.prose(
        "Only pairs of expected values inside the outline can be met together. Each answer narrows what is left."
    )
    chart = figures.region(solved.spec, (across, up), region, marks)
    charts.show(chart, "region", "The pairs of expected values that are feasible, with the answers marked")


def _downloads(solved: Solved) -> None:
    def samples() -> bytes:
        # The only text in it is names, and a model with any but letters, digits and _ in one is never solved.
        return weighted_samples(solved.inversion).csv().encode("utf-8-sig")

    title = solved.spec.title
    with st.container(horizontal=True):
        tables.download("The solution (JSON)", lambda: exported_model(solved).model_dump_json(indent=2), title, "json")
        if solved.inversion.points.size <= DEFAULT_POINTS:
            tables.download("Weighted samples (CSV)", samples, f"{title} samples", "csv")
        else:
            # A draw from more points takes a while and may be refused, which a download could not say.
            inputs = (solved.spec, dict(solved.inversion.backgrounds))
            if drawn := jobs.on_request("Draw weighted samples", "inversion samples", inputs, lambda _: samples()):
                tables.download("Weighted samples (CSV)", drawn, f"{title} samples", "csv")
    text.aside(
        "The JSON holds the backgrounds, formulas and multipliers. The CSV has a row for each sample and its weight "
        "in the last column: always use the weights."
    )
