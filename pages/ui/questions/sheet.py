"""One expert's sheet for one question: its fields, its reason and its history."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from engine import InputError
from engine.study import judgements
from engine.study.judgements import Topic
from engine.study.model import Study
from engine.study.restating import answer_as_shown
from engine.study.store import Change

from .. import fields, session, tables, text
from ..binding import Binding, Writer

_PROMPT = "Type a number, then Enter"
_EMPTY = f'[data-testid=stLayoutWrapper]:has(> * > * > .stTextInput [placeholder="{_PROMPT}"]:placeholder-shown)'
# The browser does the hiding, since Tab would pass over a question that the server had yet to draw.
_ONE_AT_A_TIME = f"<style>{_EMPTY} + {_EMPTY}:not(:focus-within) {{ display: none; }}</style>"


@dataclass(frozen=True)
class Sheet:
    """`write` commits each change; a workshop passes one that checks the expert's key and that the round is open."""

    study: Study
    topic: Topic
    write: Writer = session.write

    @property
    def answer(self) -> Any:
        return answer_as_shown(self.study, self.topic)

    def key(self, name: str) -> str:
        topic = self.topic
        return "/".join(map(str, ("answer", topic.expert, topic.round, *topic.about, topic.method, topic.case, name)))

    def changing(self, change: Callable[[Any], Any]) -> Change:
        """A change to the study that applies `change` to the answer as it then stands."""
        return lambda study: judgements.record(study, self.topic, change(answer_as_shown(study, self.topic)))

    def binding(self, name: str) -> Binding:
        shown_in = _units(self.answer)

        def put(study: Study, value: Any) -> Study:
            def change(answer: Any) -> Any:
                if _units(answer) != shown_in and isinstance(value, float):
                    raise InputError("The unit was changed in another tab. Check the unit, and type the number again.")
                return answer.replace(**{name: value})

            return self.changing(change)(study)

        return Binding(self.key(name), lambda study: getattr(answer_as_shown(study, self.topic), name), put, self.write)

    def number(self, question: str, name: str, **options: Any) -> Any:
        return fields.number(self.study, question, self.binding(name), placeholder=_PROMPT, **options)

    def in_turn(self, questions: dict[str, str]) -> bool:
        """Show each question only once something is typed in the one before. True when all are answered."""
        answer = self.answer
        unanswered = sum(getattr(answer, name) is None for name in questions)
        if unanswered > 1:
            st.html(_ONE_AT_A_TIME)
        for name, question in questions.items():
            self.number(question, name)
        return not unanswered

    def reason_and_history(self) -> None:
        """The optional reason, when the answer was saved, and its earlier versions."""
        versions = judgements.history(self.study, self.topic)
        if not versions:
            return
        reason = Binding(self.key("reason"), self._reason, self._with_reason, self.write)
        fields.words(self.study, "Your reason (optional)", reason, long=True, height=68)
        text.aside(f"✓ Saved {text.local_time(versions[-1].time)}")
        if len(versions) == 1:
            return
        key = session.scoped(self.key("history"))
        earlier = st.expander("Earlier versions", key=key, on_change="rerun")
        if earlier.open:
            rows = [
                {
                    "When": text.local_time(old.time),
                    "Answer": judgements.describe(self.study, old),
                    "Reason": old.reason,
                }
                for old in reversed(versions[:-1])
            ]
            with earlier:
                tables.show(rows)

    def _reason(self, study: Study) -> str:
        last = judgements.latest(study, self.topic)
        return last.reason if last else ""

    def _with_reason(self, study: Study, reason: str) -> Study:
        return judgements.record(study, self.topic, judgements.answer_to(study, self.topic), reason)


def in_unit(label: str) -> str:
    """The end of a question that names its unit."""
    return f" ({label})" if label else ""


def _units(answer: Any) -> tuple[str | None, ...]:
    return tuple(getattr(answer, name, None) for name in ("unit", "x_unit", "y_unit"))
