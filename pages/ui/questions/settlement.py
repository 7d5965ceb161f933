"""One expert's answers on a pair side by side, and the correlation that they settle on."""

import streamlit as st

from engine import InputError
from engine.formatting import listed, significant
from engine.study import editing, judgements, links, progress, settling
from engine.study.answers import IMPLIED
from engine.study.judgements import Topic
from engine.study.links import Assessment
from engine.study.model import Study
from engine.study.quantity import Quantity

from .. import belief_charts, charts, fields, frame, tables, text
from ..linked import open_range
from . import dependence
from .sheet import Sheet


def show(study: Study, pair: tuple[str, str], expert: str) -> None:
    found = links.assessments(study, pair, expert)
    sheet = Sheet(study, Topic("settled", pair, expert))
    with st.container():
        if found:
            _side_by_side(study, study.quantity(pair[0]), found, settling.coherent_settlement(study, sheet.topic))
    st.header("Settle on a correlation", anchor=False)
    with st.container():
        if study.panel.is_pooled(*pair):
            _pool_in_use(study, pair)
        open_range.show(study, pair, expert, [sheet.answer.correlation])
    _settle(sheet, pair, found)


def _label_of(found: Assessment, x: Quantity) -> str:
    short = found.topic.method.upper() if len(found.topic.method) <= 2 else found.title
    reversed_pair = found.topic.method in ("dc", "ae", "au") and found.topic.about[0] != x.id
    return short + f" {found.topic.case + 1}" * (found.topic.method in ("dc", "ae")) + ", reversed" * reversed_pair


def _side_by_side(study: Study, x: Quantity, found: list[Assessment], settled: settling.Correlation | None) -> None:
    if spread := links.acceptable_range(found):
        low, high = (significant(end) for end in spread)
        apart = " They disagree enough to be worth a second look." * (spread[1] - spread[0] > links.NOTABLE_SPREAD)
        alone = f"Your answer gives a correlation of {low}. Asking in a second way would check it."
        text.lead(
            alone if len(found) == 1 else f"Your acceptable answers give correlations from {low} to {high}.{apart}"
        )
    labelled = [(_label_of(one, x), one) for one in found]
    charts.show(
        belief_charts.methods_side_by_side(labelled, settled), "methods", "The correlation that each answer gives"
    )
    rows = []
    for label, one in labelled:
        judgement = judgements.latest(study, one.topic)
        rows.append(
            {
                "Way": label,
                "Answer": judgement and judgements.describe(study, judgement),
                "Correlation": one.dependence and one.dependence.correlation,
                "Covariance": one.dependence and one.dependence.covariance,
                "Verdict": f"{one.verdict.capitalize()}. {one.problem or ''}".strip(),
            }
        )
    tables.show(rows, "dependence answers", digits=6)
    ways = listed(list(dict.fromkeys(one.title for one in found)))
    text.aside(
        f"Ways of asking: {ways}. An answer is acceptable if it can hold together with what you said of each "
        "quantity, and agrees with how you said they are related."
    )


def _pool_in_use(study: Study, pair: tuple[str, str]) -> None:
    try:
        pooled = settling.pooled_correlation(study, *pair)
    except InputError as error:
        text.problem(error)
    else:
        text.note(
            f"The study uses the correlation {pooled.origin}, {significant(pooled.value)}, not one settled here alone."
        )
    frame.link("combine", "Choose between the pool and the consensus")


def _settle(sheet: Sheet, pair: tuple[str, str], found: list[Assessment]) -> None:
    study, answer = sheet.study, sheet.answer
    direction = judgements.answer_to(study, Topic("relation", pair, sheet.topic.expert)).direction
    offered = [IMPLIED[direction]] if direction in IMPLIED else []
    offered += [round(one.dependence.correlation, 4) for one in found if one.dependence and not one.problem]
    asking, picture = st.columns([2, 3], gap="large")
    with asking:
        sheet.number("The correlation to work with, from -1 to 1", "correlation")
        with st.container(horizontal=True):
            for value in dict.fromkeys(offered):
                adopt = sheet.changing(lambda old, value=value: old.replace(correlation=value))  # type: ignore[misc]
                fields.save_button(f"Take {value:g}", sheet.key(f"take/{value}"), adopt)
        sheet.number("The lowest that is still plausible", "low")
        sheet.number("The highest that is still plausible", "high")
        sheet.reason_and_history()
    with picture:
        try:
            plausible = settling.check_settled(answer)
        except InputError as error:
            text.problem(f"{error} Your answers are kept.")
            return
        if answer.correlation is None:
            return
        within = f"from {significant(plausible[0])} to {significant(plausible[1])}" if plausible else "not given yet"
        text.lead(
            f"The correlation is settled at {significant(answer.correlation, 4)}. Its plausible range is {within}."
        )
        for caution in settling.cautions(study, sheet.topic):
            text.warn(caution)
        last = judgements.latest(study, sheet.topic)
        if last and progress.is_stale(study, last):
            text.warn("Answers that this rests on have changed since it was settled.")
            fields.save_button(
                "It still stands", sheet.key("confirm"), lambda latest: editing.confirm(latest, sheet.topic)
            )
        dependence.show_joint(sheet, pair, answer.correlation)
