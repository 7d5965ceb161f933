"""What a study stores of an inversion: what people said, with nothing derived from it.

Only the form is checked here. A formula that does not parse, or an answer that cannot be met, can be stored, and is
explained when the inversion is solved. This module stays free of numpy and scipy, because every page imports it.
"""

from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, Field, model_validator

from .. import limits
from ..records import Id, Name, Record, Text

MOST_ANSWERS = 200
MOST_OBSERVABLES = 200
MOST_FINITE_VALUES = 1_000
_MOST_PREDICTIONS = 50

Kind = Literal["expectation", "probability", "quantile"]
_Formula = Annotated[str, Field(max_length=limits.FORMULA_CHARACTERS)]
_Unit = Annotated[str, Field(max_length=100)]


class RangeBackground(Record):
    """Every value from `low` to `high` is as likely as any other; under log-uniform, every order of magnitude is."""

    kind: Literal["uniform", "log-uniform"]
    low: float
    high: float


class NormalBackground(Record):
    """A normal distribution, cut off at `low` and `high` where they are given."""

    kind: Literal["normal"] = "normal"
    mean: float
    sd: float
    low: float | None = None
    high: float | None = None


class FiniteBackground(Record):
    """A few possible values, all equally likely."""

    kind: Literal["finite"] = "finite"
    values: tuple[float, ...] = Field(min_length=1, max_length=MOST_FINITE_VALUES)


class QuantityBackground(Record):
    """The prior in use for one of the study's quantities, in that quantity's working units."""

    kind: Literal["quantity"] = "quantity"
    quantity_id: Id


BackgroundSpec = Annotated[
    RangeBackground | NormalBackground | FiniteBackground | QuantityBackground, Field(discriminator="kind")
]


class Parameter(Record):
    """An unknown of the model. Its background is what would be believed before any answer."""

    name: Name
    background: BackgroundSpec
    description: Text = ""
    unit: _Unit = ""


class Observable(Record):
    """Something an expert could see, as a formula of the parameters and of earlier observables."""

    name: Name
    formula: _Formula
    description: Text = ""
    unit: _Unit = ""


class Question(Record):
    """The expectation of `formula`, the probability that it is true, or its quantile with chance `level` below."""

    kind: Kind = "expectation"
    formula: _Formula
    level: float | None = None

    @model_validator(mode="after")
    def _level_goes_with_quantile(self) -> Self:
        if (self.kind == "quantile") != (self.level is not None):
            raise ValueError("A quantile needs a level, such as 0.95, and no other question has one.")
        return self


class Version(Record):
    """What was said at one time."""

    value: float = Field(description="A probability from 0 to 1, or else a value in the formula's units.")
    reason: Text = ""
    time: AwareDatetime | None = None
    withdrawn: bool = Field(default=False, description="A withdrawn answer is kept, but not applied.")


class Answer(Version, Question):
    """A question with the answer in force."""

    id: Id
    earlier: tuple[Version, ...] = Field(default=(), description="The versions that this one replaced, oldest first.")

    @property
    def question(self) -> Question:
        return Question(kind=self.kind, formula=self.formula, level=self.level)


class PointsSetting(Record):
    """`count` Sobol points in all, or a full grid of `count` values for each parameter.

    With no `count`, the number of Sobol points is chosen to suit the number of parameters.
    """

    kind: Literal["sobol", "grid"] = "sobol"
    count: int | None = Field(default=None, ge=2, le=limits.INVERSION_POINTS)

    @model_validator(mode="after")
    def _grid_has_count(self) -> Self:
        if self.kind == "grid" and self.count is None:
            raise ValueError("A grid needs the number of values for each parameter, such as 50.")
        return self


class Sweep(Record):
    """A free variable, such as time or distance, and the stretch over which it runs."""

    variable: Name
    start: float
    stop: float
    logarithmic: bool = False
    unit: _Unit = ""


class PredictionSpec(Record):
    """A formula to predict, with an interval that holds it with chance `level`. With `over`, it is a curve."""

    label: Name
    formula: _Formula
    level: float = 0.9
    over: Sweep | None = None
    unit: _Unit = ""


class HazardSpec(Record):
    """The failure rate at age `variable` of a unit that still works, from new until the age `until`."""

    label: Name
    formula: _Formula
    until: float
    variable: Name = "t"
    time_unit: _Unit = ""


Target = PredictionSpec | HazardSpec


class InversionSpec(Record):
    """A whole inversion. Answers are applied in the order in which they stand."""

    id: Id = "model"
    title: Name = "Model"
    notes: Text = ""
    parameters: tuple[Parameter, ...] = Field(default=(), max_length=limits.INVERSION_PARAMETERS)
    observables: tuple[Observable, ...] = Field(default=(), max_length=MOST_OBSERVABLES)
    answers: tuple[Answer, ...] = Field(default=(), max_length=MOST_ANSWERS)
    points: PointsSetting = PointsSetting()
    predictions: tuple[PredictionSpec, ...] = Field(default=(), max_length=_MOST_PREDICTIONS)
    hazards: tuple[HazardSpec, ...] = Field(default=(), max_length=_MOST_PREDICTIONS)

    @model_validator(mode="after")
    def _nothing_repeats(self) -> Self:
        names = [parameter.name for parameter in self.parameters] + [item.name for item in self.observables]
        for what, found in (("name", names), ("answer id", [answer.id for answer in self.answers])):
            for index, item in enumerate(found):
                if item in found[:index]:
                    raise ValueError(f"The {what} {item!r} is used twice. Each needs its own.")
        return self

    @property
    def targets(self) -> tuple[Target, ...]:
        return (*self.predictions, *self.hazards)

    @property
    def quantity_ids(self) -> tuple[str, ...]:
        """The study's quantities whose priors serve as backgrounds."""
        backgrounds = (parameter.background for parameter in self.parameters)
        return tuple(dict.fromkeys(item.quantity_id for item in backgrounds if isinstance(item, QuantityBackground)))
