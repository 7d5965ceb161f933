"""Step 2: one question at a time, with its feasible range before and its consequences after."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.formatting import significant
from engine.inversion import replay
from engine.inversion.replay import Outcome, Solved
from engine.inversion.spec import Answer, InversionSpec, Question
from engine.study import paths
from engine.study.inversions import checking, editing, solving, wording
from engine.study.model import Study
from engine.typed import as_typed, parse_number

from .. import fields, session, stepping, tables, text
from ..binding import Binding
from ..questions.sheet import in_unit
from . import flow, result_view
from .draft import FORMULA_HELP, explain

_KINDS = {"expectation": "Its expected value", "probability": "A chance", "quantile": "A quantile"}
_OTHER = "(other)"


def show(study: Study, solved: Solved) -> None:
    spec = solved.spec
    fresh, menu = editing.next_answer_id(spec), f"question-{spec.id}"
    names = {
        one.answer.id: f"{number}. {wording.heading(one.answer)}{' ⚠' * one.flagged}"
        for number, one in enumerate(solved.outcomes, 1)
    }
    asking, picture = st.columns([4, 5], gap="large")
    with asking:
        # A new question is listed under the id that its answer will get, so the view stays on it once it is answered.
        answer_id = fields.pick("Question", menu, names | {fresh: "A new question"}, first=fresh)
        outcome = next((one for one in solved.outcomes if one.answer.id == answer_id), None)
        with st.container():
            question = outcome.answer.question if outcome else _compose(solved, answer_id, menu)
        with st.container():
            if question is not None:
                _ask(study, solved, answer_id, question, outcome)
        if outcome:
            _after(study, spec, outcome, menu)
    with picture:
        if outcome and not outcome.flagged:
            result_view.pictures(solved, compact=True)
        else:
            text.aside(
                "Pictures appear here once this question has a feasible answer, so that they cannot sway it. "
                "To see them now, go to the results."
            )
    if spec.answers:
        st.header("The answers so far", anchor=False)
        text.lead(wording.summary(solved))
        result_view.warnings(solved)
        result_view.answers(solved)
        stepping.onward("see the parameters", flow.STEP, "results")


def _turn_to(menu: str, answer_id: str) -> None:
    """The button that was pressed goes with its question, so the view and the focus return to the top of the step."""
    session.remember(menu, answer_id)
    stepping.go_to(flow.STEP, "questions")


def _compose(solved: Solved, answer_id: str, menu: str) -> Question | None:
    """The facilitator's choice of what to ask. None while it is unfinished."""
    spec, key = solved.spec, session.scoped(f"ask/{solved.spec.id}/{answer_id}")
    subjects = {name: wording.subject(spec, name) for name in wording.named(spec)} | {_OTHER: "Another formula"}
    asked = {answer.formula for answer in spec.answers}
    asked |= {item.formula for item in spec.observables if item.name in asked}
    first = next(index for index, name in enumerate(subjects) if name == _OTHER or name not in asked)
    formula = st.selectbox("Ask about", list(subjects), first, subjects.__getitem__, key=f"{key}/about")
    if formula == _OTHER:
        formula = st.text_input("Formula to ask about", key=f"{key}/formula", help=text.plain(FORMULA_HELP)).strip()
    if not formula:
        return None
    try:
        question = _question_about(solved, formula, f"{key}/{formula}")
    except InputError as error:
        explain(error)
        return None
    if question and (given := editing.find_answer(spec, answer_id, question)):
        text.note("This question has an answer already.")
        fields.action("Go to that answer", "go to answer", partial(_turn_to, menu, given.id))
        return None
    return question


def _question_about(solved: Solved, formula: str, key: str) -> Question | None:
    if solving.derived(checking.is_event, solved.inversion, formula):
        return Question(kind="probability", formula=formula)
    kind = st.radio("Ask for", list(_KINDS), format_func=_KINDS.__getitem__, horizontal=True, key=f"{key}/kind")
    if kind == "expectation":
        return Question(formula=formula)
    if kind == "probability":
        label = f"The chance that it is above which value{in_unit(wording.unit_of(solved.spec, formula))}?"
        entry = st.text_input(text.plain(label), key=f"{key}/above", autocomplete="off")
        if not entry.strip():
            return None
        whole = formula if formula.isidentifier() else f"({formula})"
        return Question.checked(kind=kind, formula=f"{whole} > {as_typed(parse_number(entry))}")
    hint = "The 95% quantile is the value that the true one stays at or below 95 times in 100."
    entry = st.text_input("Which quantile, in percent?", key=f"{key}/level", placeholder="Such as: 95", help=hint)
    if not entry.strip():
        return None
    level = parse_number(entry.strip().removesuffix("%"))
    if not 0 < level < 100:
        raise InputError(f"A quantile must lie between 0 and 100 percent, such as 95, but is {significant(level, 6)}.")
    return Question(kind="quantile", formula=formula, level=level / 100)


def _ask(study: Study, solved: Solved, answer_id: str, question: Question, outcome: Outcome | None) -> None:
    spec, before = solved.spec, outcome.before if outcome else solved.inversion
    try:
        with st.spinner("Finding the feasible range"):
            ends = solving.derived(replay.feasible, before, question)
    except InputError as error:
        if outcome is None:
            explain(error)
            return
        text.aside("The feasible range of this question cannot be found.")
    else:
        text.lead(wording.room(spec, question, ends))
        if caveat := wording.room_caveat(before.points, ends):
            text.aside(caveat)

    def stored(latest: Study) -> float | None:
        answer = editing.find_answer(editing.model(latest, spec.id), answer_id, question)
        return answer.value if answer else None

    binding = Binding(
        f"{spec.id}/{answer_id}/{wording.heading(question)}",
        stored,
        lambda latest, value: editing.give_answer(latest, spec.id, answer_id, question, value),
    )
    as_percent = question.kind == "probability"
    fields.number(
        study, wording.asking(spec, question), binding, None, as_percent, placeholder="Type a number, then Enter"
    )
    if outcome is None and st.toggle(
        "Show what the model implies so far",
        key=session.scoped(f"{binding.key}/implied"),
        help="Seen before answering, this value tends to pull the answer towards it.",
    ):
        implied = solving.derived(replay.implied, before, question)
        text.aside(f"With no further answer, the model implies {wording.amount(spec, question, implied)}.")


def _after(study: Study, spec: InversionSpec, outcome: Outcome, menu: str) -> None:
    answer, verdict = outcome.answer, wording.verdict(spec, outcome)
    with st.container():
        if outcome.flagged:
            text.problem(f"{verdict} Your answer is kept, but left out until it can be met.")
        else:
            (text.note if answer.withdrawn else text.good)(verdict)
    reason = Binding(
        f"{spec.id}/{answer.id}/reason",
        lambda latest: paths.get(latest, (*editing.MODELS, spec.id, "answers", answer.id, "reason")),
        lambda latest, words: editing.give_reason(latest, spec.id, answer.id, words),
    )
    fields.words(study, "Your reason (optional)", reason, long=True, height=68)
    another = partial(_turn_to, menu, editing.next_answer_id(spec))
    fields.action(
        "Ask another question", "another question", another, type="secondary" if outcome.flagged else "primary"
    )
    _rearrange(spec, answer)
    if answer.time:
        text.aside(f"✓ Saved {text.local_time(answer.time)}")
    if answer.earlier:
        with st.expander(f"Earlier versions ({len(answer.earlier)})"):
            tables.show(wording.version_rows(spec, answer, text.local_time))


def _rearrange(spec: InversionSpec, answer: Answer) -> None:
    with st.container(horizontal=True):
        for label, places, end in (("Move earlier", -1, 0), ("Move later", 1, -1)):
            move = partial(editing.move_answer, model_id=spec.id, answer_id=answer.id, places=places)
            fields.save_button(label, label, move, disabled=spec.answers[end].id == answer.id)
        flip = partial(editing.set_withdrawn, model_id=spec.id, answer_id=answer.id, withdrawn=not answer.withdrawn)
        fields.save_button("Restore" if answer.withdrawn else "Withdraw", "withdraw answer", flip)
