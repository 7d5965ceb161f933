"""An answer in the units in which its quantities are now shown. The stored answer stays as it was given."""

from typing import Any

from ..units import View
from .answers import (
    AdjustedExpectation,
    AdjustedUncertainty,
    AnyAnswer,
    DirectCalculation,
    DirectedAnswer,
    ExtraQuantile,
    Percentiles,
    QuantityAnswer,
    Tertiles,
    TypedPrior,
)
from .judgements import Topic, answer_to
from .model import Study
from .quantity import Quantity

_THREE = ("p05", "p50", "p95")
# The fields that are values of X, and those that are values of Y.
_SIDES: dict[type, tuple[tuple[str, ...], tuple[str, ...]]] = {
    DirectCalculation: (("step", "given_x"), ("move", *_THREE)),
    AdjustedExpectation: (("adjusted_mean_x",), ("observed_y",)),
    AdjustedUncertainty: (_THREE, ()),
}


def answer_as_shown(study: Study, topic: Topic) -> Any:
    """The answer in force, or an empty one, with its units filled in. This is what a question's fields hold."""
    answer: AnyAnswer = answer_to(study, topic)
    quantities = [study.quantity(quantity_id) for quantity_id in topic.about]
    if isinstance(answer, Percentiles | Tertiles):
        return _quantiles_restated(answer, quantities[0])
    if isinstance(answer, DirectedAnswer):
        changes: dict[str, Any] = {}
        for unit, fields, quantity in zip(("x_unit", "y_unit"), _SIDES[type(answer)], quantities, strict=True):
            before, after = quantity.view_in(getattr(answer, unit)), quantity.linear_view
            changes |= {unit: after.unit} | {name: _moved(getattr(answer, name), before, after) for name in fields}
        return answer.replace(**changes)
    # Parameters and bins have no like-for-like form in another unit, so they keep the one they began in.
    if isinstance(answer, QuantityAnswer) and answer == type(answer)():
        view = quantities[0].linear_view if isinstance(answer, TypedPrior) else quantities[0].view
        return answer.replace(unit=view.unit)
    return answer


def _quantiles_restated(answer: Percentiles | Tertiles, quantity: Quantity) -> Percentiles | Tertiles:
    before, after = quantity.view_in(answer.unit), quantity.view
    names = _THREE if isinstance(answer, Percentiles) else ("lower", "median", "upper")
    values = [getattr(answer, name) for name in names]
    extra = answer.extra if isinstance(answer, Percentiles) else ()
    flips = before.inverted != after.inverted
    if (before.inverted or after.inverted) and 0 in (*values, *(point.value for point in extra)):
        # Zero has no inverse; it is shown as given, where it is explained.
        return answer
    moved = [_moved(value, before, after) for value in values]
    changes: dict[str, Any] = dict(zip(names, reversed(moved) if flips else moved, strict=True))
    if extra:
        changes["extra"] = tuple(
            ExtraQuantile.checked(
                probability=1 - point.probability if flips else point.probability,
                value=_moved(point.value, before, after),
            )
            for point in extra
        )
    return answer.replace(unit=after.unit, **changes)


def _moved(value: float | None, before: View, after: View) -> float | None:
    return value if value is None or before == after else after.shown(before.working(value))
