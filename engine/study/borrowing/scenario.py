"""The settings of one what-if analysis."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ... import units
from ...errors import InputError
from ...records import Record
from ...typed import as_typed
from ...units import ExposureUnit, RateUnit, View

JointFamily = Literal["bivariate_gamma", "gaussian", "frank", "gumbel", "clayton"]
Form = Literal["gamma", "lognormal", "weibull"]
Criterion = Literal["relative", "absolute"]
# Held to the digits that an address carries, so that a link gives back an equal scenario.
Figure = Annotated[float, AfterValidator(lambda value: float(as_typed(value)) + 0.0)]

_SHAPES: dict[Form, tuple[float, float]] = {"gamma": (0.01, 1e6), "lognormal": (0.001, 5), "weibull": (0.1, 1000)}


def check_range(value: float, name: str, low: float, high: float) -> None:
    if not low <= value <= high:
        raise InputError(f"{name} must lie from {as_typed(low)} to {as_typed(high)}, but is {as_typed(value)}.")


class Equipment(Record):
    """What is believed of one unit's failure rate, and how long it is watched. The defaults are illustrative."""

    unit: ExposureUnit = Field(default="hours", description="The unit of exposure.")
    rate_unit: RateUnit | None = Field(default=None, description="How the rate is shown. It is never an MTBF.")
    form: Form = Field(default="gamma", description="The family of the rate's prior.")
    mean: Figure = Field(default=0.00025, description="The expected failures in one unit of exposure.")
    shape: Figure = Field(default=2, description="A gamma's or a Weibull's shape, or a lognormal's sigma.")
    exposure: Figure = Field(default=4000, description="The exposure in which failures are counted.")

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        check_range(self.mean, "The expected rate", 1e-30, 1e30)
        check_range(self.shape, f"The shape of a {self.form} prior", *_SHAPES[self.form])
        if self.exposure != 0:
            check_range(self.exposure, "An exposure that is not 0", 1e-30, 1e30)
        if self.rate_unit not in (None, *self.rate_units):
            raise InputError(
                f"A rate with exposure in {self.unit} cannot be shown as “{self.rate_unit}”. Use {self.rate_units[0]}."
            )
        return self

    @property
    def rate_units(self) -> tuple[RateUnit, ...]:
        return tuple(unit for unit in units.rate_units(self.unit) if not unit.startswith("mtbf"))

    @property
    def view(self) -> View:
        return units.rate_view(self.rate_unit or self.rate_units[0], self.unit)


class Scenario(Record):
    """Two units, a joint prior, and a range for the true correlation. All correlations are Pearson's."""

    target: Equipment = Equipment()
    related: Equipment = Equipment(exposure=60_000)
    prior: JointFamily = Field(default="bivariate_gamma", description="The joint prior that is assumed.")
    true_prior: JointFamily | None = Field(default=None, description="The one that holds, if it is another.")
    low: Figure = Field(default=0, description="The lowest plausible correlation; -1 is as low as a copula reaches.")
    high: Figure = Field(default=1, description="The highest plausible correlation; 1 is as high as the prior reaches.")
    correlation: Figure | None = Field(default=None, description="A correlation in use, to compare with the safest.")
    criterion: Criterion = Field(default="relative", description="Regret as a share of the error, or as a difference.")
    horizon: Figure | None = Field(default=None, description="The target's exposure that spares must last for.")
    part_cost: Figure | None = Field(default=None, description="The cost of one spare.")
    stop_cost: Figure | None = Field(default=None, description="The cost of one failure that finds no spare.")

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        check_range(self.high, "The highest plausible correlation", -1, 1)
        check_range(self.low, "The lowest plausible correlation", -1, self.high)
        check_range(self.correlation or 0, "The correlation in use", -1, 1)
        amounts = {"The horizon": self.horizon, "A spare's cost": self.part_cost, "A stop's cost": self.stop_cost}
        for name, amount in amounts.items():
            if amount is not None:
                check_range(amount, name, 1e-30, 1e30)
        return self

    @property
    def families(self) -> tuple[JointFamily, JointFamily]:
        """The assumed joint prior and the true one."""
        return self.prior, self.true_prior or self.prior

    def same_figures(self, other: "Scenario") -> bool:
        """Whether the two differ at most in how regret is measured."""
        return self.replace(criterion=other.criterion) == other
