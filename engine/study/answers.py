"""What an expert can say, exactly as it was said.

A number is None until it is given. Nothing here asks that an answer be coherent: an incoherent one is
kept, and explained where it is used. `unit` is the way a rate was stated, and None for any other quantity.
"""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from ..records import Record
from ..units import RateUnit

Family = Literal["gamma", "lognormal", "normal", "beta", "weibull"]
Direction = Literal["none", "positive", "negative", "exact"]
# The relations that give the correlation by themselves, with no number needed.
IMPLIED = {"none": 0.0, "exact": 1.0}

PARAMETERS: dict[Family, tuple[str, str]] = {
    "gamma": ("shape", "rate"),
    "lognormal": ("mu", "sigma"),
    "normal": ("mu", "sigma"),
    "beta": ("a", "b"),
    "weibull": ("shape", "scale"),
}


class BaseAnswer(Record):
    title: ClassVar[str]
    required: ClassVar[tuple[str, ...]]

    @property
    def needed(self) -> tuple[str, ...]:
        return self.required

    @property
    def complete(self) -> bool:
        return all(getattr(self, name) is not None for name in self.needed)


class QuantityAnswer(BaseAnswer):
    unit: RateUnit | None = None


class PairAnswer(BaseAnswer):
    """An answer about two quantities, X and Y, that reads the same with the two exchanged."""


class DirectedAnswer(PairAnswer):
    """An answer about two quantities in which X and Y play different parts."""

    x_unit: RateUnit | None = None
    y_unit: RateUnit | None = None


class ExtraQuantile(Record):
    probability: float
    value: float


class Percentiles(QuantityAnswer):
    """The 5th, 50th and 95th percentiles, and any further quantiles."""

    title = "Percentiles"
    required = ("p05", "p95", "p50")
    method: Literal["percentiles"] = "percentiles"
    p05: float | None = None
    p50: float | None = None
    p95: float | None = None
    extra: Annotated[tuple[ExtraQuantile, ...], Field(max_length=50)] = ()


class Tertiles(QuantityAnswer):
    """Two values that make three equally likely ranges, and the median."""

    title = "Tertiles"
    required = ("lower", "upper", "median")
    method: Literal["tertiles"] = "tertiles"
    lower: float | None = None
    median: float | None = None
    upper: float | None = None


class Roulette(QuantityAnswer):
    """Chips in bins of equal width from `low` to `high`."""

    title = "Roulette"
    required = ("low", "high", "chips")
    method: Literal["roulette"] = "roulette"
    low: float | None = None
    high: float | None = None
    chips: Annotated[tuple[Annotated[int, Field(ge=0, le=1000)], ...], Field(max_length=50)] | None = None


class TypedPrior(QuantityAnswer):
    """A distribution given directly: by its two parameters, or by a mean and an error factor."""

    title = "Typed prior"
    method: Literal["typed"] = "typed"
    family: Family = "gamma"
    by: Literal["parameters", "error_factor"] = "parameters"
    shape: float | None = None
    rate: float | None = None
    scale: float | None = None
    mu: float | None = None
    sigma: float | None = None
    a: float | None = None
    b: float | None = None
    mean: float | None = None
    error_factor: float | None = None

    @property
    def needed(self) -> tuple[str, ...]:
        return PARAMETERS[self.family] if self.by == "parameters" else ("mean", "error_factor")


class Relation(PairAnswer):
    """Whether the two are related, which way, and whether one drives the other."""

    title = "Relation"
    required = ("direction",)
    method: Literal["relation"] = "relation"
    direction: Direction | None = None
    one_drives_other: bool | None = None


class DirectCalculation(DirectedAnswer):
    """Y's expectation moves by `move` when X moves by `step`; Y's percentiles if X were `given_x`."""

    title = "Direct calculation (DC)"
    required = ("step", "move", "given_x", "p05", "p95", "p50")
    method: Literal["dc"] = "dc"
    step: float | None = None
    move: float | None = None
    given_x: float | None = None
    p05: float | None = None
    p50: float | None = None
    p95: float | None = None


class StatedCorrelation(PairAnswer):
    """Pearson's correlation, stated outright."""

    title = "Correlation (C)"
    required = ("correlation",)
    method: Literal["c"] = "c"
    correlation: float | None = None


class AdjustedExpectation(DirectedAnswer):
    """The new expectation of X on learning that Y is `observed_y`."""

    title = "Adjusted expectation (AE)"
    required = ("observed_y", "adjusted_mean_x")
    method: Literal["ae"] = "ae"
    observed_y: float | None = None
    adjusted_mean_x: float | None = None


class AdjustedUncertainty(DirectedAnswer):
    """The new percentiles of X on learning that Y is as expected."""

    title = "Adjusted uncertainty (AU)"
    required = ("p05", "p95", "p50")
    method: Literal["au"] = "au"
    p05: float | None = None
    p50: float | None = None
    p95: float | None = None


class Concordance(PairAnswer):
    """The chance that both fall on the same side of their medians."""

    title = "Concordance"
    required = ("probability",)
    method: Literal["concordance"] = "concordance"
    probability: float | None = None


class Settled(PairAnswer):
    """The Pearson correlation to work with, and the range that is plausible."""

    title = "Settled correlation"
    required = ("correlation",)
    method: Literal["settled"] = "settled"
    correlation: float | None = None
    low: float | None = None
    high: float | None = None


AnyAnswer = (
    Percentiles
    | Tertiles
    | Roulette
    | TypedPrior
    | Relation
    | DirectCalculation
    | StatedCorrelation
    | AdjustedExpectation
    | AdjustedUncertainty
    | Concordance
    | Settled
)
Answer = Annotated[AnyAnswer, Field(discriminator="method")]
KINDS: dict[str, type[AnyAnswer]] = {kind.model_fields["method"].default: kind for kind in AnyAnswer.__args__}
DEPENDENCE_METHODS = ("dc", "c", "ae", "au", "concordance")
