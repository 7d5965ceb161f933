"""What a reveal shows: each expert's answer in each round, on one scale, and what the room can take from it."""

from dataclasses import dataclass
from itertools import dropwhile
from statistics import median

from ...errors import InputError
from ...formatting import significant
from ...units import View
from .. import beliefs, fitting, judgements, links, settling
from ..answers import Percentiles, QuantityAnswer, Settled, Tertiles
from ..judgements import Topic
from ..model import Judgement, Study
from ..quantity import OWNER, PriorChoice
from ..restating import answer_as_shown
from .answering import relation_for, topic_for
from .room_model import Question
from .rounds import in_round

CORRELATION = View("")
UNUSABLE = "Cannot be used."
CONTRADICTORY = "Left out of any pool."
# Past this ratio of the highest figure to the lowest, most answers would huddle at one end of a linear axis.
_LOG_AXIS_FROM = 30


@dataclass(frozen=True)
class Reading:
    """A usable answer, in the units on show. A correlation has a middle alone, so its three figures are equal."""

    low: float
    middle: float
    high: float


@dataclass(frozen=True)
class Response:
    """One expert in one round. `remark` says why there is no reading, or what is doubtful about it."""

    expert: str
    name: str
    number: int
    said: str
    reason: str
    reading: Reading | None
    remark: str


def view_of(study: Study, question: Question) -> View:
    return CORRELATION if question.is_dependence else study.quantity(question.about[0]).view


def measure(question: Question) -> str:
    """What the figures of a `Reading` are."""
    return {
        "percentiles": "Each line runs from the 5th to the 95th percentile, with a marker at the 50th.",
        "tertiles": "Each line runs from the lower to the upper tertile, with a marker at the median.",
        "roulette": "Each line holds 90% of the curve fitted to the chips, with a marker at its median.",
    }.get(question.method, "Each marker is the correlation that the answer gives.")


def response(study: Study, question: Question, expert: str, number: int) -> Response:
    topic = topic_for(question, expert, number)
    parts = [judgements.latest(study, relation_for(question, expert, number))] if question.is_dependence else []
    given = [found for found in (*parts, judgements.latest(study, topic)) if found]
    reading, remark = None, "Unfinished, so not counted." if given else "No answer in this round."
    if finished := judgements.answer_to(study, topic).complete:
        try:
            reading, remark = _read(study, question, topic)
        except InputError as error:
            remark = f"{UNUSABLE} {error}"
    if remark and parts and (implied := settling.implied_by(parts[0])):
        given, reading = list(implied.judgements), Reading(*3 * [implied.value])
        remark = "Numbers that do not agree with this are set aside." if finished else ""
    said = "; ".join(judgements.describe(study, found) for found in given)
    reason = " ".join(dict.fromkeys(found.reason for found in given if found.reason))
    return Response(expert, study.expert(expert).name, number, said, reason, reading, remark)


def revealed_rounds(study: Study, question: Question) -> dict[int, list[Response]]:
    """Every expert's response in every revealed round, oldest round first."""
    found = {}
    for number in (one.number for one in question.rounds if one.state == "revealed"):
        # A later round's answer on the relation must not change the verdict on this one.
        so_far = [one for one in study.judgements if one.round <= number or frozenset(one.about) != question.subject]
        then = study.model_copy(update={"judgements": tuple(so_far)})
        found[number] = [response(then, question, expert.id, number) for expert in study.experts[1:]]
    return found


def needs_log_axis(question: Question, rounds: dict[int, list[Response]]) -> bool:
    readings = [one.reading for responses in rounds.values() for one in responses if one.reading]
    if question.is_dependence or not readings:
        return False
    return 0 < _LOG_AXIS_FROM * min(one.low for one in readings) < max(one.high for one in readings)


def summary(study: Study, question: Question, responses: list[Response]) -> str:
    """The sentence that a reveal leads with."""
    middles = [one.reading.middle for one in responses if one.reading]
    view, what = view_of(study, question), "correlation" if question.is_dependence else "middle value"
    if not middles:
        return "No usable answer was given in this round."
    if len(middles) == 1:
        return f"One expert gave a usable answer, with a {what} of {view.with_unit(middles[0]).strip()}."
    who = f"All {len(middles)}" if len(middles) == len(responses) else f"{len(middles)} of the {len(responses)}"
    low, high = significant(min(middles)), view.with_unit(max(middles)).strip()
    if low == significant(max(middles)):
        return f"{who} experts gave a usable answer, each with a {what} of {high}."
    return (
        f"{who} experts gave a usable answer. Their {what}s run from {low} to {high}, around "
        f"{significant(median(middles))}."
    )


def movement(study: Study, question: Question, before: list[Response], after: list[Response]) -> str | None:
    """How those who answered in both rounds moved. None if nobody did."""
    pairs = [(old.reading, new.reading) for old, new in zip(before, after, strict=True) if old.reading and new.reading]
    if not pairs:
        return None
    moved = f"Of the {len(pairs)} who also answered in the round before, {sum(a != b for a, b in pairs)} moved."
    old_gap, new_gap = (max(side) - min(side) for side in zip(*((a.middle, b.middle) for a, b in pairs), strict=True))
    old, new = significant(old_gap), view_of(study, question).with_unit(new_gap).strip()
    if old == significant(new_gap):
        return moved
    way = "narrowed" if new_gap < old_gap else "widened"
    # Whoever answered in one round only is not in the gap, though the chart shows them.
    is_everyone = all(bool(old.reading) == bool(new.reading) for old, new in zip(before, after, strict=True))
    opening = "The" if is_everyone else "Among them, the"
    return f"{moved} {opening} gap between the lowest and the highest {way} from {old} to {new}."


def rows(question: Question, responses: list[Response]) -> list[dict[str, object]]:
    found: list[dict[str, object]] = []
    for one in responses:
        correlation = {"Correlation": one.reading and one.reading.middle} if question.is_dependence else {}
        reason = {"Reason": one.reason} if any(other.reason for other in responses) else {}
        remark = {"Remark": one.remark} if any(other.remark for other in responses) else {}
        found.append({"Expert": one.name, **correlation, "Answer": one.said, **reason, **remark})
    return found


def consensus_topic(question: Question) -> Topic:
    """The consensus is the facilitator's own answer."""
    return Topic("settled" if question.is_dependence else question.method, question.about, OWNER)


def consensus(study: Study, question: Question) -> Judgement | None:
    """The facilitator's last finished answer, unless it dates from before the room was asked."""
    since = dropwhile(
        lambda one: not any(in_round(one, question, its.number) for its in question.rounds), study.judgements
    )
    own = {
        judgements.topic_of(one): (place, one)
        for place, one in enumerate(since)
        if one.expert == OWNER
        and frozenset(one.about) == question.subject
        and isinstance(one.answer, QuantityAnswer | Settled)
    }
    return next((one for _, one in sorted(own.values(), reverse=True) if one.answer.complete), None)


def without_marginals(study: Study, question: Question) -> list[str]:
    """The experts who cannot answer a dependence question yet, as nothing is known of a quantity that it needs."""

    def is_ready(expert: str) -> bool:
        try:
            for quantity_id in question.about[:1] if question.method == "dc" else question.about:
                links.marginal(study, study.quantity(quantity_id), expert)
        except InputError:
            return False
        return True

    return [expert.name for expert in study.experts[1:] if not is_ready(expert.id)] if question.is_dependence else []


def _read(study: Study, question: Question, topic: Topic) -> tuple[Reading, str]:
    if question.is_dependence:
        found = links.assess(study, topic, question.about)
        assert found is not None
        if found.dependence is None:
            raise InputError(found.problem)
        return Reading(*3 * [found.dependence.correlation]), f"{CONTRADICTORY} {found.problem}" if found.problem else ""
    quantity, answer = study.quantity(question.about[0]), answer_as_shown(study, topic)
    if isinstance(answer, Percentiles | Tertiles):
        if isinstance(answer, Percentiles) and answer.extra:
            # Only a fit checks the extra quantiles against the three.
            fitting.percentile_fits(quantity, answer)
        return Reading(*fitting.check_so_far(quantity, quantity.view_in(answer.unit), answer)), ""
    curve = beliefs.belief(study, quantity, PriorChoice(source="roulette", expert=topic.expert)).distribution
    low, high = quantity.view.span(curve.interval(0.9))
    return Reading(low, float(quantity.view.shown(curve.quantile(0.5))), high), ""
