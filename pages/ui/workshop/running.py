"""The projected screen: open a round, watch the answers arrive, reveal them, and go on."""

import html
from functools import partial

import streamlit as st

from engine.formatting import listed
from engine.study.model import Study
from engine.study.store import Change
from engine.study.workshop import answering, reveal, rounds, sealing
from engine.study.workshop.keys import FACILITATOR
from engine.study.workshop.room_model import Question

from .. import fields, frame, pulse, session, stepping, text
from ..binding import at
from . import asking, consensus, revealing

_MARKS = {"answered": "✓ {}", "started": "… {} (started)", "waiting": "○ {}"}


def show(_: Study) -> None:
    # Read once, so that all on the page, and the digest that it is watched by, are of one moment.
    whole = session.study_with_sealed()
    pulse.watch(FACILITATOR, session.open_id() or "", whole)
    study, room = sealing.without_sealed(whole), whole.room
    if not room.questions or len(study.experts) == 1:
        text.note("A round needs a question and at least one expert.")
        label, step = ("Add the experts", "invite") if room.questions else ("List the questions", "prepare")
        stepping.button(label, "step", step)
        return
    titles = {one.id: f"{place}. {rounds.title(study, one)}" for place, one in enumerate(room.questions, 1)}
    which, names = st.columns([3, 1], vertical_alignment="bottom")
    with which:
        question = room.question(fields.pick("Question", "question", titles, first=room.current))
    with names:
        fields.toggle(study, "Show experts as letters", at("room", "letters"))
    with st.container():
        if room.current and room.current != question.id and room.question(room.current).state == "open":
            closes = " Opening a round here closes it." * (not rounds.awaited(study, question))
            text.warn(f"The phones still show “{titles[room.current]}”, which is open.{closes}")
    stage = f"round {question.rounds[-1].number}" if question.rounds else "not asked yet"
    st.header(text.plain(f"{rounds.subject_of(study, question)}, {stage}"), anchor=False)
    asking.definitions(study, question)
    with st.container(key="attendance"):
        _attendance(whole, question)
    # Each stage has its own place on the page, so that the second half of a double click presses nothing.
    unasked, sealed, revealed = st.container(), st.container(), st.container()
    if question.state is None:
        with unasked:
            _open_button(study, question, "primary")
    elif question.state == "revealed":
        with revealed:
            _after_reveal(study, question)
    else:
        with sealed:
            _while_sealed(study, question)


def _attendance(study: Study, question: Question) -> None:
    if question.state not in ("open", "closed"):
        return
    progress = answering.progress(study, question, question.rounds[-1].number)
    answered = sum(state == "answered" for state in progress.values())
    closed = " The round is closed." * (question.state == "closed")
    text.lead(f"{answered} of {len(progress)} {'has' if answered == 1 else 'have'} answered.{closed}")
    # In the order of the alphabet, since the order of the list would give the letters away.
    people = sorted((study.expert(expert).name, state) for expert, state in progress.items())
    items = "".join(f'<li class="{state}">{html.escape(_MARKS[state].format(name))}</li>' for name, state in people)
    st.html(f'<ul class="tertile-attendance">{items}</ul>')


def _open_button(study: Study, question: Question, kind: str = "secondary") -> None:
    if awaited := rounds.awaited(study, question):
        text.note(f"Before you open a round here, reveal the answers to “{rounds.title(study, awaited[0])}”.")
        going = partial(stepping.go_to, "question", awaited[0].id)
        fields.action("Go to that question", f"awaited/{question.id}", going, type=kind)
        return
    if unready := reveal.without_marginals(study, question):
        text.warn(
            f"{listed(unready)} cannot answer this yet. First ask about each quantity by itself and reveal the "
            "answers, or give it a prior."
        )
    label = f"Open round {rounds.next_number(study, question)}{' again' * (question.state == 'closed')}"
    opening = partial(rounds.open_round, question_id=question.id)
    fields.save_button(label, f"open/{question.id}/{label}", opening, type=kind)


def _while_sealed(study: Study, question: Question) -> None:
    number = question.rounds[-1].number
    with st.container(horizontal=True):
        showing = partial(rounds.reveal, question_id=question.id, number=number)
        fields.save_button("Reveal the answers", f"reveal/{question.id}/{number}", showing, type="primary")
        if question.state == "open":
            closing = partial(rounds.close_round, question_id=question.id)
            fields.save_button("Close without revealing", f"close/{question.id}", closing)
        else:
            _open_button(study, question)
    if question.state == "open":
        typing = st.expander("Type in an expert's answer", key=f"typing/{question.id}/{number}", on_change="rerun")
        if typing.open:
            with typing:
                _type_in(study, question, number)


def _type_in(study: Study, question: Question, number: int) -> None:
    text.aside("For answers on paper. The chosen expert's answer shows here, so turn the projector away first.")
    names = {expert.id: expert.name for expert in study.experts[1:]}
    expert = st.selectbox("Whose answer", list(names), None, lambda one: names[one], f"whose/{question.id}/{number}")
    if expert is None:
        return

    def write(change: Change) -> Study:
        stored = session.write_with_sealed(lambda latest: answering.answer(latest, expert, question.id, number, change))
        return answering.view_for(stored, expert)

    asking.ask(answering.view_for(session.study_with_sealed(), expert), question, expert, write)


def _after_reveal(study: Study, question: Question) -> None:
    revealing.show(study, question)
    discussion = at("room", "questions", question.id, "rounds", len(question.rounds) - 1, "discussion")
    fields.words(study, "Notes on the discussion, for the report", discussion, long=True, height=68)
    _open_button(study, question)
    if question.is_dependence or not study.panel.is_seed(question.about[0]):
        consensus.show(study, question)
    st.divider()
    with st.container(horizontal=True, vertical_alignment="center"):
        for following in study.room.questions[study.room.questions.index(question) + 1 :][:1]:
            onward = partial(stepping.go_to, "question", following.id)
            fields.action("Next question", f"after/{question.id}", onward, icon=":material/arrow_forward:")
        for name in ("combine", "expert_scores", "export"):
            frame.link(name)
