"""What the answers about two quantities imply."""

from dataclasses import dataclass
from functools import lru_cache

from ..checks import Floats
from ..distributions import Distribution, Moments, Normal, Shifted
from ..elicit import dependence
from ..elicit.concordance import concordance, joint_points
from ..elicit.dependence import Dependence
from ..elicit.typed_prior import gamma_from_moments
from ..errors import InputError
from ..formatting import significant
from . import beliefs, fitting
from .answers import (
    DEPENDENCE_METHODS,
    AdjustedExpectation,
    AdjustedUncertainty,
    Concordance,
    DirectCalculation,
    StatedCorrelation,
)
from .judgements import Topic, answer_to, in_force, topic_of
from .model import Study
from .quantity import OWNER, Quantity
from .restating import answer_as_shown

# Answers to one method that differ by more than this in correlation are worth a second look.
NOTABLE_SPREAD = 0.2
_DOTS = 250


@dataclass(frozen=True)
class Marginal:
    """What is believed of one quantity, in working units. `implied` means only through a DC answer about it."""

    moments: Moments
    distribution: Distribution
    implied: bool = False


@dataclass(frozen=True)
class Assessment:
    """One complete answer. `dependence` is in the two quantities' linear views; an incoherent answer has none."""

    topic: Topic
    title: str
    dependence: Dependence | None
    problem: str | None

    @property
    def verdict(self) -> str:
        return "cannot be used" if self.dependence is None else "inconsistent" if self.problem else "acceptable"


def marginal(study: Study, quantity: Quantity, expert: str = OWNER) -> Marginal:
    """The expert's own belief; failing that the prior in use; failing that what one of their DC answers implies."""
    found = _stated_marginal(study, quantity, expert) or _implied_marginal(study, quantity, expert, frozenset())
    if found is None:
        raise InputError(
            f"Nothing usable has been said of “{quantity.name}” itself yet. Give its percentiles or tertiles."
        )
    return found


def shown_moments(quantity: Quantity, moments: Moments) -> Moments:
    factor = quantity.linear_view.factor
    return Moments(moments.mean * factor, moments.sd * factor)


def assess(study: Study, topic: Topic, pair: tuple[str, ...] | None = None) -> Assessment | None:
    """The verdict on one answer, or None while it is unfinished. `pair` says which is X, if the topic does not."""
    answer = answer_as_shown(study, topic)
    if not answer.complete:
        return None
    try:
        found = _dependence(study, topic)
    except InputError as error:
        return Assessment(topic, answer.title, None, str(error))
    if pair is not None and pair != topic.about:
        found = Dependence(found.y, found.x, found.correlation)
    direction = answer_to(study, Topic("relation", topic.about, topic.expert)).direction
    problem = dependence.inconsistency(found.correlation, direction) if direction else None
    if problem:
        problem += _consistent_answers(answer, found, direction)
    return Assessment(topic, answer.title, found, problem)


def assessments(study: Study, about: tuple[str, str], expert: str = OWNER) -> list[Assessment]:
    """Every finished answer of this expert about the pair, by any method and in either direction."""
    topics = [topic_of(found) for found in in_force(study, about) if found.expert == expert]
    asked = [topic for topic in topics if topic.method in DEPENDENCE_METHODS]
    asked.sort(key=lambda topic: (DEPENDENCE_METHODS.index(topic.method), topic.about, topic.case))
    return [found for topic in asked if (found := assess(study, topic))]


def acceptable_range(found: list[Assessment]) -> tuple[float, float] | None:
    """The lowest and highest correlation among the acceptable answers."""
    values = [one.dependence.correlation for one in found if one.dependence and not one.problem]
    return (min(values), max(values)) if values else None


def recommended_method(study: Study, x: Quantity, y: Quantity, expert: str = OWNER) -> str:
    drives = answer_to(study, Topic("relation", (x.id, y.id), expert)).one_drives_other
    same_unit = x.linear_view.label.casefold() == y.linear_view.label.casefold() != ""
    return dependence.recommend_method(bool(drives), same_unit)


def joint_picture(study: Study, about: tuple[str, ...], expert: str, correlation: float) -> tuple[Floats, Floats]:
    """Evenly spread, equally likely pairs of values with this correlation, in the two linear views."""
    x, y = (study.quantity(quantity_id) for quantity_id in about)
    xs, ys = _points(
        marginal(study, x, expert).distribution, marginal(study, y, expert).distribution, correlation, _DOTS
    )
    return x.linear_view.shown(xs), y.linear_view.shown(ys)


def consequence(found: Dependence, x: Quantity, y: Quantity) -> str:
    """The answer read back as a statement to agree or disagree with."""
    x_view, y_view = x.linear_view, y.linear_view
    if found.correlation == 0:
        return f"So learning “{x.name}” would not change what you expect of “{y.name}”."
    narrower = 1 - found.residual_variance**0.5 / found.y.sd
    return (
        f"So if “{x.name}” proved to be {x_view.with_unit(found.x.mean + found.x.sd)}, not the "
        f"{significant(found.x.mean)} you expect, you would expect “{y.name}” to be "
        f"{y_view.with_unit(found.y.mean + found.slope * found.x.sd)}, not {significant(found.y.mean)}, "
        f"and your range for it would be {significant(100 * narrower, 2)}% narrower."
    )


_points = lru_cache(maxsize=32)(joint_points)


def _dependence(study: Study, topic: Topic, x_marginal: Marginal | None = None) -> Dependence:
    answer = answer_as_shown(study, topic)
    x, y = (study.quantity(quantity_id) for quantity_id in topic.about)
    x_marginal = x_marginal or marginal(study, x, topic.expert)
    x_moments = shown_moments(x, x_marginal.moments)
    if isinstance(answer, DirectCalculation):
        step, move, given_x = (getattr(answer, name) for name in ("step", "move", "given_x"))
        if step == 0:
            raise InputError(
                f"A step of 0 in “{x.name}” cannot move anything. Give one such as {significant(x_moments.sd, 1)}."
            )
        fitting.check_within_bounds(x, x.linear_view, given_x, "the supposed value")
        return dependence.direct_calculation(
            x_moments, move / step, given_x, fitting.check_so_far(y, y.linear_view, answer)
        )
    y_marginal = marginal(study, y, topic.expert)
    y_moments = shown_moments(y, y_marginal.moments)
    if isinstance(answer, AdjustedExpectation):
        observed, adjusted = (getattr(answer, name) for name in answer.needed)
        fitting.check_within_bounds(y, y.linear_view, observed, "the supposed value")
        found = dependence.adjusted_expectation(x_moments, y_moments, observed, adjusted)
        fitting.check_within_bounds(x, x.linear_view, adjusted, "the new expectation")
        return found
    if isinstance(answer, AdjustedUncertainty):
        falls = answer_to(study, Topic("relation", topic.about, topic.expert)).direction == "negative"
        percentiles = fitting.check_so_far(x, x.linear_view, answer)
        return dependence.adjusted_uncertainty(x_moments, y_moments, percentiles, -1 if falls else 1)
    stated = getattr(answer, answer.needed[0])
    if isinstance(answer, Concordance):
        stated = concordance(x_marginal.distribution, y_marginal.distribution, stated).correlation
    return dependence.stated_correlation(x_moments, y_moments, stated)


def _consistent_answers(answer: object, found: Dependence, direction: str) -> str:
    """What an answer to this method would have to be, to agree with the stated relation."""
    sign = -1 if direction == "negative" else 1
    if isinstance(answer, AdjustedExpectation) and answer.observed_y is not None:
        unmoved, furthest = (
            found.x.mean,
            found.x.mean + sign * found.x.sd * (answer.observed_y - found.y.mean) / found.y.sd,
        )
        subject = "a new expectation"
    elif isinstance(answer, AdjustedUncertainty):
        furthest, unmoved = dependence.coherent_widths(
            found.x, [getattr(answer, name) for name in ("p05", "p50", "p95")]
        )
        subject = "a distance from the 5th to the 95th percentile"
    elif isinstance(answer, Concordance):
        unmoved, furthest, subject = 50, 50 + 50 * sign, "a chance, in percent,"
    elif isinstance(answer, StatedCorrelation):
        return ""
    else:
        move = {"none": "of 0", "negative": "downwards"}.get(direction, "upwards")
        return "" if direction == "exact" else f" That takes a move {move} for a step upwards."
    if direction in ("none", "exact"):
        return f" That takes {subject} of {significant(unmoved if direction == 'none' else furthest, 4)}."
    low, high = sorted((unmoved, furthest))
    return f" That takes {subject} between {significant(low, 4)} and {significant(high, 4)}."


def _stated_marginal(study: Study, quantity: Quantity, expert: str) -> Marginal | None:
    found = beliefs.own_belief(study, quantity, expert) if expert != OWNER or quantity.prior is None else None
    if found is None and quantity.prior is not None:
        found = beliefs.prior_in_use(study, quantity)
    return None if found is None else Marginal(found.moments, found.distribution)


def _implied_marginal(study: Study, quantity: Quantity, expert: str, visited: frozenset[str]) -> Marginal | None:
    for judgement in in_force(study):
        topic = topic_of(judgement)
        if (topic.method, topic.expert, topic.about[-1]) != ("dc", expert, quantity.id) or topic.about[0] in visited:
            continue
        parent = study.quantity(topic.about[0])
        known = _stated_marginal(study, parent, expert) or _implied_marginal(
            study, parent, expert, visited | {quantity.id}
        )
        if known is None or not judgement.answer.complete:
            continue
        try:
            shown = _dependence(study, topic, known).y
        except InputError:
            continue
        moments = Moments(shown.mean / quantity.linear_view.factor, shown.sd / quantity.linear_view.factor)
        return Marginal(moments, _with_moments(quantity, moments), implied=True)
    return None


def _with_moments(quantity: Quantity, moments: Moments) -> Distribution:
    """A form for pictures and concordances, where only a mean and sd are known."""
    low = quantity.bounds[0]
    if not -float("inf") < low < moments.mean:
        return Normal(moments.mean, moments.sd)
    gamma = gamma_from_moments(moments.mean - low, moments.sd)
    return Shifted(gamma, low) if low else gamma
