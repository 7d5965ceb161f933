"""How two quantities are related: asked in five ways, compared, and settled."""

from dataclasses import replace

import streamlit as st

from engine import InputError
from engine.formatting import significant
from engine.study import editing, judgements, links, progress
from engine.study.answers import DEPENDENCE_METHODS, KINDS
from engine.study.judgements import Topic
from engine.study.links import Assessment
from engine.study.model import Study
from engine.study.quantity import Quantity
from pages.ui import belief_charts, charts, fields, frame, pickers, tables, text
from pages.ui.linked import open_range
from pages.ui.questions import dependence
from pages.ui.questions.sheet import Sheet

ADVICE = [
    ("dc", "One quantity drives the other, or they share a unit. It cannot be incoherent.", 67),
    ("ae", "Any two quantities. You say how news of one would move your estimate of the other.", 58),
    ("c", "You have worked with correlations, and have a feel for the numbers.", 57),
    ("au", "As a cross-check. It is the hardest to answer coherently.", 41),
    ("concordance", "You find it easier to think of “both high or both low” than of amounts.", None),
]
MOST_CASES = 6


def choose_pair(study: Study) -> tuple[Quantity, Quantity, str]:
    names = {one.id: one.name for one in study.quantities}
    first, second, who = st.columns([2, 2, 1.5] if len(study.experts) > 1 else [2, 2, 1])
    with first:
        x = fields.pick("First quantity", "x", names, help="If one drives the other, put that one first.")
    with second:
        y = fields.pick("Second quantity", "y", {key: name for key, name in names.items() if key != x})
    with who:
        return study.quantity(x), study.quantity(y), pickers.expert(study)


def choose_method(study: Study, x: Quantity, y: Quantity, expert: str) -> Topic:
    best = links.recommended_method(study, x, y, expert)
    answered = [found.topic.method for found in links.assessments(study, (x.id, y.id), expert)]
    names = {method: KINDS[method].title + ", recommended" * (method == best) for method in DEPENDENCE_METHODS}
    method = fields.pick("Way of asking", f"method-{x.id}-{y.id}", names, "row", first=next(iter(answered), best))
    with st.expander("Which way should I choose?"):
        tables.show(
            [
                {"Way": KINDS[one].title, "Use it when": use, "Acceptable answers in 69": count}
                for one, use, count in ADVICE
            ]
        )
        text.aside(
            "The counts are from the trial by Revie, Bedford and Walls (2010). Asking in two ways is the best check."
        )
    topic = Topic(method, (x.id, y.id), expert)
    if method not in ("dc", "ae"):
        return topic
    done = 0
    while done < MOST_CASES and judgements.latest(study, replace(topic, case=done)):
        done += 1
    cases = {str(case): f"Supposition {case + 1}" for case in range(done)}
    if done < MOST_CASES:
        cases[str(done)] = "Ask again at another value" if done else "Supposition 1"
    label = "Answering at several supposed values tests your consistency"
    return replace(topic, case=int(fields.pick(label, f"case-{x.id}-{y.id}-{method}", cases, "row")))


def label_of(found: Assessment, x: Quantity) -> str:
    short = found.topic.method.upper() if len(found.topic.method) <= 2 else found.title
    reversed_pair = found.topic.method in ("dc", "ae", "au") and found.topic.about[0] != x.id
    return short + f" {found.topic.case + 1}" * (found.topic.method in ("dc", "ae")) + ", reversed" * reversed_pair


def side_by_side(study: Study, x: Quantity, found: list[Assessment], settled: links.Correlation | None) -> None:
    st.header("3. The answers side by side", anchor=False)
    if spread := links.acceptable_range(found):
        low, high = (significant(end) for end in spread)
        apart = " They disagree enough to be worth a second look." * (spread[1] - spread[0] > links.NOTABLE_SPREAD)
        alone = f"Your answer gives a correlation of {low}. Asking in a second way would check it."
        text.lead(
            alone if len(found) == 1 else f"Your acceptable answers give correlations from {low} to {high}.{apart}"
        )
    labelled = [(label_of(one, x), one) for one in found]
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


def pool_in_use(study: Study, pair: tuple[str, str]) -> None:
    try:
        pooled = links.pooled_correlation(study, *pair)
    except InputError as error:
        text.problem(error)
    else:
        text.note(
            f"The study uses the correlation {pooled.origin}, {significant(pooled.value)}, not one settled here alone."
        )
    frame.link("combine", "Choose between the pool and the consensus")


def settle(sheet: Sheet, pair: tuple[str, str], found: list[Assessment]) -> None:
    study, answer = sheet.study, sheet.answer
    asking, picture = st.columns([2, 3], gap="large")
    with asking:
        sheet.number("The correlation to work with, from -1 to 1", "correlation")
        with st.container(horizontal=True):
            for value in dict.fromkeys(
                round(one.dependence.correlation, 4) for one in found if one.dependence and not one.problem
            ):
                adopt = sheet.changing(lambda old, value=value: old.replace(correlation=value))  # type: ignore[misc]
                fields.save_button(f"Take {value:g}", sheet.key(f"take/{value}"), adopt)
        sheet.number("The lowest that is still plausible", "low")
        sheet.number("The highest that is still plausible", "high")
        sheet.reason_and_history()
    with picture:
        try:
            plausible = links.check_settled(answer)
        except InputError as error:
            text.problem(f"{error} Your answers are kept.")
            return
        if answer.correlation is None:
            return
        within = f"from {significant(plausible[0])} to {significant(plausible[1])}" if plausible else "not given yet"
        text.lead(
            f"The correlation is settled at {significant(answer.correlation, 4)}. Its plausible range is {within}."
        )
        for caution in links.cautions(study, sheet.topic):
            text.warn(caution)
        last = judgements.latest(study, sheet.topic)
        if last and progress.is_stale(study, last):
            text.warn("Answers that this rests on have changed since it was settled.")
            fields.save_button(
                "It still stands", sheet.key("confirm"), lambda latest: editing.confirm(latest, sheet.topic)
            )
        dependence.show_joint(sheet, pair, answer.correlation)


frame.heading("dependence", "How much would learning one quantity tell you about another?")
study = frame.require_study()
if len(study.quantities) < 2:
    frame.needs("A dependence joins two quantities, and this study has fewer. Add the related one.", "quantities")
x, y, expert = choose_pair(study)
pair = (x.id, y.id)

st.header("1. Are they related?", anchor=False)
relation = Sheet(study, Topic("relation", pair, expert))
left, right = st.columns([3, 2], gap="large")
with left:
    direction = dependence.ask_relation(relation, pair)
if direction is None and not judgements.in_force(study, pair) and not study.panel.is_pooled(*pair):
    st.stop()
with right:
    if direction != "none":
        drives = {True: "Yes", False: "No, or they share a cause"}
        fields.choice(study, "Does one drive the other?", relation.binding("one_drives_other"), drives, "row")
    with st.expander("Reason and history"):
        relation.reason_and_history()

st.header("2. How strongly?", anchor=False)
with st.container():
    if direction in ("none", "exact"):
        value = 0.0 if direction == "none" else 1.0
        text.note(f"That means a correlation of {value:g}. You can settle on it below, or check it with a question.")
    if x.view.inverted or y.view.inverted:
        text.aside(
            "These questions are about failure rates, since means and correlations do not carry over to an MTBF."
        )
room = st.container()
topic = choose_method(study, x, y, expert)
with st.container():
    try:
        dependence.ask(Sheet(study, topic), pair)
    except InputError as error:
        text.note(error)
        with st.container(horizontal=True):
            frame.link("percentiles")
            frame.link("tertiles")

found = links.assessments(study, pair, expert)
with room:
    open_range.show(study, pair, expert, [one.dependence.correlation for one in found if one.dependence])
settled = Sheet(study, Topic("settled", pair, expert))
with st.container():
    if found:
        side_by_side(study, x, found, links.coherent_settlement(study, settled.topic))
st.header(f"{4 if found else 3}. Settle on a correlation", anchor=False)
with st.container():
    if study.panel.is_pooled(*pair):
        pool_in_use(study, pair)
    open_range.show(study, pair, expert, [settled.answer.correlation])
settle(settled, pair, found)
frame.onward("posterior", "add the failures that you have seen")
