"""Asking for the judgements that linked quantities keep, each with its reason and its earlier versions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import InputError
from engine.formatting import significant
from engine.study import paths
from engine.study.linked import editing, likeness
from engine.study.linked.likeness import LINK_NAMES, Triple
from engine.study.model import Study

from .. import fields, tables, text
from ..binding import Binding
from ..questions.sheet import in_unit
from ..questions.tertiles import tertile_questions

CHANCE = "from 0 to 1"


@dataclass(frozen=True)
class Answer:
    """`place` holds the whole answer."""

    study: Study
    place: Binding

    @property
    def value(self) -> Any:
        return self.place.get(self.study)

    def binding(self, *path: paths.Step) -> Binding:
        def put(study: Study, value: Any) -> Study:
            return self.place.put(*editing.revise(study, self.place.key, self.place.get(study), path, value))

        key = "/".join(map(str, (self.place.key, *path)))
        return Binding(key, lambda study: paths.get(self.place.get(study), path), put)

    def number(self, question: str, *path: paths.Step, **options: Any) -> Any:
        options.setdefault("placeholder", "Type a number, then Enter")
        return fields.number(self.study, question, self.binding(*path), **options)

    def reason_and_history(self) -> None:
        if self.value.time is None:
            return
        with st.expander("Reason and history"):
            fields.words(self.study, "Your reason (optional)", self.binding("reason"), long=True, height=68)
            text.aside(f"✓ Saved {text.local_time(self.value.time)}")
            tables.show(
                [
                    {
                        "When": old.time and text.local_time(old.time),
                        "Answer": editing.describe(old),
                        "Reason": old.reason,
                    }
                    for old in reversed(editing.earlier_versions(self.study, self.place.key))
                ]
            )


def ask_thirds(answer: Answer, noun: str, unit: str) -> None:
    """The extremes first. The median is asked for only once they are given."""
    given = answer.value
    for field, question in tertile_questions(noun, unit).items():
        if field != "median" or given.median is not None or None not in (given.lower, given.upper):
            answer.number(question, field, check=likeness.chance if unit == CHANCE else None)


def ask_likeness(
    answer: Answer, names: tuple[str, str], tertiles: Triple, unit: str, link: str, correlation: Callable[[], float]
) -> None:
    """`names` say whose `tertiles` are revised and what is learnt. `correlation` works the answer out."""
    ways = {"tertiles": "Revise my tertiles", "correlation": "State a correlation"}
    if fields.choice(answer.study, "Way of answering", answer.binding("by"), ways, "row") == "correlation":
        question = f"The correlation of {names[0]} with {names[1]}, from -1 to 1"
        answer.number(question, "correlation", help=f"On the scale of the {LINK_NAMES[link].lower()} version.")
    else:
        lower, median, upper = (significant(value, 4) for value in tertiles)
        text.prose(
            f"For {names[0]} your tertiles are {lower} and {upper}, around {median}. Suppose you learnt that "
            f"{names[1]} is just as you expected. How far would they close in?"
        )
        answer.number(f"Your new lower tertile{in_unit(unit)}", "lower")
        answer.number(f"Your new upper tertile{in_unit(unit)}", "upper")
        ways_moved = {True: "Higher too", False: "Lower"}
        question = f"Had {names[1]} proved high, you would expect {names[0]} to be"
        fields.choice(answer.study, question, answer.binding("rise_together"), ways_moved, "row")
    with st.container():
        if likeness.is_answered(answer.value):
            try:
                text.good(f"That is a correlation of {significant(correlation())}.")
            except InputError as error:
                text.problem(f"{error} Your answer is kept.")
    answer.reason_and_history()
