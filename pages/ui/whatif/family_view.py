"""The view of a wrong copula family."""

import streamlit as st

from engine.files.safe_csv import to_csv
from engine.study.borrowing import whatif_families
from engine.study.borrowing.whatif_families import MEASURES, FamilyAnswer

from .. import charts, fields, tables, text
from . import controls, figures, running
from .state import NO_STUDY, Bench

_ACROSS = {"families": "Families", "quantiles": "Quantiles", "exposures": "Exposures"}
_MEASURES = {"mspe": "Squared error (MSPE)", "bias": "Bias"}


def settings(bench: Bench) -> None:
    spearman = bench.option("spearman", whatif_families.usual_spearman(bench.scenario))
    fields.slider(
        NO_STUDY, "Rank correlation (Spearman)", spearman, -1.0, 1.0, 0.01,
        help="Every family is given this strength, so that only their tails differ.",
    )  # fmt: skip
    fields.number(
        NO_STUDY, "Quantile of the target's rate (%)", bench.option("quantile"), percent=True,
        help="The figure that you would act on, such as 95 for a cautious upper bound.",
    )  # fmt: skip
    controls.units_and_priors(bench, one_shape=False, joint=False)


def result(bench: Bench) -> None:
    headline = st.container()
    with st.container(horizontal=True, gap="medium"):
        fields.choice(NO_STUDY, "Compare across", bench.option("across"), _ACROSS, "row", width="content")
        measure = fields.choice(NO_STUDY, "By", bench.option("family_measure"), _MEASURES, "row", width="content")
    question = whatif_families.family_question(bench.scenario, bench.display)
    answer = running.sized(
        "Compare the families", f"family/{question.across}", question, question.size, question.answer
    )
    if answer is None:
        return
    with headline:
        text.lead(answer.sentence(measure))
    charts.show(_chart(answer, measure), "families", "The error of each assumed copula family")
    with st.container():
        for remark in answer.remarks:
            text.note(remark)
    tables.show(answer.rows(measure))
    tables.download(
        "Download every figure as CSV", lambda: to_csv(answer.every_row()), "wrong family", "csv", type="tertiary"
    )
    text.aside(
        "A copula family says where two rates are most alike: when both are good, both are bad, or evenly. With e the "
        "relative error that the assumed family makes in the posterior quantile, the bias is 100·E[e] and the MSPE "
        "(mean squared percentage error) 100·E[e²], over the counts that the true family produces. So an MSPE of 1 is "
        "a root-mean-square error of 10%."
    )


def _chart(answer: FamilyAnswer, measure: str) -> charts.Figure:
    titles = answer.titles
    if len(answer.cases) == 1:
        safest = answer.safest(measure)[0] if answer.table(measure).any() else None
        assumed = [title + " (safest)" * (title == safest) for title in titles]
        return figures.numbered_map(
            answer.table(measure),
            ("True family", titles),
            ("Assumed family", assumed),
            MEASURES[measure],
            measure == "bias",
        )
    (name, values), worst = answer.axis, answer.worst_cases(measure)
    traces = [
        charts.line(values, errors, title, look, mode="lines+markers", marker={"symbol": look.marker, "size": 9})
        for title, errors, look in zip(titles, worst, charts.SERIES, strict=False)
    ]
    x = {"type": "log", "tickvals": values} if answer.question.across == "exposures" else {}
    y = {"type": "log"} if worst.max() > 100 * worst.min() > 0 else {"rangemode": "tozero"}
    return charts.figure(
        traces, name, f"{MEASURES[measure]}, under the worst true family", 400, x=x, y=y | figures.PLAIN_TICKS
    )
