"""The questions as they read on paper. They come in the same order as on screen, which makes typing them in easy."""

from engine.study import chips
from engine.study.model import Study
from engine.study.quantity import Quantity
from engine.study.workshop import rounds
from engine.study.workshop.printing import Form
from engine.study.workshop.room_model import Question

from ..questions.dependence import DIRECTIONS
from ..questions.percentiles import percentile_questions
from ..questions.roulette import range_questions
from ..questions.sheet import in_unit
from ..questions.tertiles import tertile_questions


def forms(study: Study) -> list[Form]:
    return [_form(study, question, place) for place, question in enumerate(study.room.questions, 1)]


def _form(study: Study, question: Question, place: int) -> Form:
    title = f"{place}. {rounds.title(study, question)}"
    x, *others = [study.quantity(quantity_id) for quantity_id in question.about]
    preamble = rounds.definitions(study, question)
    if others:
        preamble.append(
            f"Would learning “{x.name}” tell you anything about “{others[0].name}”? "
            "The numbers are needed only after “Yes, partly”."
        )
        return Form(title, preamble, _dependence_prompts(question.method, x, others[0]), list(DIRECTIONS.values()))
    if question.method == "roulette":
        preamble.append(
            f"Choose a range, and cut it into {chips.BINS} equal bins. Spread about {chips.SUGGESTED_CHIPS} chips "
            "over them, most where the true value is most likely."
        )
        return Form(title, preamble, list(range_questions("a value", x.view.label).values()), bins=chips.BINS)
    questions = percentile_questions if question.method == "percentiles" else tertile_questions
    return Form(title, preamble, list(questions("a value", x.view.label).values()))


def _dependence_prompts(method: str, x: Quantity, y: Quantity) -> list[str]:
    x_unit, y_unit = x.linear_view.label, y.linear_view.label
    if method == "dc":
        return [
            f"Suppose “{x.name}” proved higher than you expect. By what step?{in_unit(x_unit)}",
            f"How much higher would you then expect “{y.name}” to be? Use a minus sign for lower{in_unit(y_unit)}",
            f"Pick a value of “{x.name}”, and take it as certain for the next three{in_unit(x_unit)}",
            *percentile_questions(f"a value of “{y.name}”", y_unit).values(),
        ]
    if method == "ae":
        return [
            f"Suppose you learnt that “{y.name}” is not what you expect. Pick a value for it{in_unit(y_unit)}",
            f"What would you then expect “{x.name}” to be?{in_unit(x_unit)}",
        ]
    if method == "au":
        first, *rest = percentile_questions(f"a value of “{x.name}”", x_unit).values()
        return [f"Suppose you learnt that “{y.name}” is just as you expect. {first}", *rest]
    if method == "c":
        return ["Their correlation, from -1 (exactly opposite) through 0 (unrelated) to 1 (exactly in step)"]
    return ["The chance, in percent, that both are above your middle values or both below. 50 means unrelated"]
