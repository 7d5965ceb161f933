"""How two quantities are related: asked in five ways, compared, and settled."""

from dataclasses import replace

import streamlit as st

from engine import InputError
from engine.study import judgements, links
from engine.study.answers import DEPENDENCE_METHODS, IMPLIED, KINDS
from engine.study.judgements import Topic
from engine.study.model import Study
from engine.study.quantity import Quantity
from pages.ui import fields, frame, pickers, stepping, text
from pages.ui.linked import open_range
from pages.ui.questions import dependence, settlement
from pages.ui.questions.sheet import Sheet

ADVICE = [
    (
        "dc",
        "For when one quantity drives the other, or they share a unit. Its answers cannot contradict each other.",
        67,
    ),
    ("ae", "For any two quantities. You say how news of one would move your estimate of the other.", 58),
    ("c", "If you have worked with correlations, and have a feel for the numbers.", 57),
    ("au", "As a cross-check. It is the hardest to answer without contradicting your priors.", 41),
    ("concordance", "If you find it easier to think of “both high or both low” than of amounts.", None),
]
MOST_CASES = 6
STEPS = {"relation": "Are they related?", "strength": "How strongly?", "settle": "Compare and settle"}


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
        ways = (
            f"- **{KINDS[one].title}.** {use}" + f" In a trial, {count} answers in 69 were acceptable." * bool(count)
            for one, use, count in ADVICE
        )
        st.markdown(
            "\n".join(ways)
            + "\n\nThe trial is by Revie, Bedford and Walls (2010). Asking in two ways is the best check."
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


def first_step(study: Study, pair: tuple[str, str], expert: str) -> str:
    """Where the work on this pair has got to."""
    if study.panel.is_pooled(*pair) or judgements.latest(study, Topic("settled", pair, expert)):
        return "settle"
    return "strength" if any(one.expert == expert for one in judgements.in_force(study, pair)) else "relation"


def ask_whether(relation: Sheet, pair: tuple[str, str], step_name: str) -> None:
    left, right = st.columns([3, 2], gap="large")
    with left:
        direction = dependence.ask_relation(relation, pair)
    if direction is None:
        return
    with right:
        if direction != "none":
            drives = {True: "Yes", False: "No, or they share a cause"}
            binding = relation.binding("one_drives_other")
            fields.choice(relation.study, "Does one drive the other?", binding, drives, "row")
        relation.reason_and_history()
    with st.container():
        if (implied := IMPLIED.get(direction)) is not None:
            text.note(f"That means a correlation of {implied:g}. Settle on it, or check it with a question.")
            stepping.button("Go straight to settling", step_name, "settle")
    stepping.onward("say how strongly", step_name, "strength")


def ask_how_strongly(study: Study, x: Quantity, y: Quantity, expert: str) -> None:
    pair = (x.id, y.id)
    topic = choose_method(study, x, y, expert)
    with st.container():
        if x.view.inverted or y.view.inverted:
            text.aside(
                "These questions are about failure rates, since means and correlations do not carry over to an MTBF."
            )
        found = links.assessments(study, pair, expert)
        open_range.show(study, pair, expert, [one.dependence.correlation for one in found if one.dependence])
    with st.container():
        try:
            dependence.ask(Sheet(study, topic), pair)
        except InputError as error:
            text.note(error)
            with st.container(horizontal=True):
                frame.link("percentiles")
                frame.link("tertiles")


frame.heading("dependence", "How much would learning one quantity tell you about another?")
study = frame.require_study()
if len(study.quantities) < 2:
    frame.needs("A dependence joins two quantities, and this study has fewer. Add the related one.", "quantities")
x, y, expert = choose_pair(study)
pair = (x.id, y.id)
step_name = f"step-{x.id}-{y.id}"
step = stepping.choose(step_name, STEPS, first_step(study, pair, expert))

if step == "relation":
    ask_whether(Sheet(study, Topic("relation", pair, expert)), pair, step_name)
elif step == "strength":
    ask_how_strongly(study, x, y, expert)
    stepping.onward("compare your answers, and settle", step_name, "settle")
else:
    settlement.show(study, pair, expert)
    if x.is_rate and y.is_rate:
        frame.onward("posterior", "add the failures that you have seen")
    else:
        frame.onward("network", "observe one quantity, and adjust the others")
