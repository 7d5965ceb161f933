"""An uncertain quantity: what it is, how it is stated, and which prior stands for it."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .. import limits, units
from ..errors import InputError
from ..records import Id, Name, Record, Text
from ..units import ExposureUnit, RateUnit, View
from .answers import Family

OWNER = "owner"
PriorSource = Literal["percentiles", "tertiles", "roulette", "typed", "linear_pool", "logarithmic_pool"]


class PriorChoice(Record):
    """Which judgement gives the prior in use. It follows that judgement when the judgement changes."""

    source: PriorSource
    family: Family | None = Field(default=None, description="The family fitted to percentiles or chips.")
    expert: Id = OWNER


class Exposure(Record):
    """An amount of use. With no unit, it is in the unit of exposure of the rate that it goes with."""

    amount: Annotated[float, Field(ge=0)] | None = None
    unit: ExposureUnit | None = None


class Quantity(Record):
    """A failure rate if it has an `exposure_unit`; its working values are then failures per one such unit."""

    id: Id
    name: Name
    definition: Text = ""
    unit: Annotated[str, Field(max_length=60, description="The unit of a quantity that is not a rate.")] = ""
    exposure_unit: ExposureUnit | None = None
    rate_unit: RateUnit | None = Field(default=None, description="How a rate is asked for and shown.")
    lower: float | None = Field(default=None, description="In working units. A rate with none starts at 0.")
    upper: float | None = Field(default=None, description="In working units.")
    prior: PriorChoice | None = None
    failures: Annotated[int, Field(ge=0, le=limits.COUNT)] | None = None
    exposure: Exposure = Field(default=Exposure(), description="The exposure in which `failures` were counted.")
    horizon: Exposure = Field(default=Exposure(), description="The exposure over which failures are predicted.")

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        low, high = self.bounds
        if self.is_rate and low < 0:
            raise InputError(f"A failure rate cannot be negative, so a bound of {low:g} will not do. Use 0 or more.")
        if low >= high:
            shown = self.linear_view.say
            raise InputError(f"The lower bound, {shown(low)}, must be below the upper bound, {shown(high)}.")
        self.view_in(self.rate_unit)
        for exposure in (self.exposure, self.horizon):
            if exposure.unit is not None:
                self.working_exposure(Exposure(amount=1, unit=exposure.unit))
        return self

    @property
    def is_rate(self) -> bool:
        return self.exposure_unit is not None

    @property
    def bounds(self) -> tuple[float, float]:
        open_end = 0.0 if self.is_rate else -math.inf
        return open_end if self.lower is None else self.lower, math.inf if self.upper is None else self.upper

    @property
    def view(self) -> View:
        """The way the user chose to give and read this quantity."""
        return self.view_in(self.rate_unit)

    @property
    def working_view(self) -> View:
        return self.view_in(None)

    @property
    def linear_view(self) -> View:
        """The chosen view, unless that is an MTBF: means and correlations do not carry over to its inverse."""
        if not self.view.inverted:
            return self.view
        per_million: dict[RateUnit | None, RateUnit] = {
            "mtbf_hours": "per_million_hours",
            "mtbf_years": "per_year",
            "mtbf_cycles": "per_million_cycles",
            "mtbf_km": "per_million_km",
        }
        return self.view_in(per_million[self.rate_unit])

    def view_in(self, unit: RateUnit | None) -> View:
        if self.exposure_unit is None and unit is None:
            return View(self.unit)
        if self.exposure_unit is None or unit not in (None, *units.rate_units(self.exposure_unit)):
            raise InputError(
                f"“{self.name}” has figures stated as “{units.rate_label(unit or 'per_unit')}”, which cannot be "
                f"converted to {self.exposure_unit or 'a quantity that is not a rate'}. Add a new quantity instead."
            )
        return units.rate_view(unit or units.rate_units(self.exposure_unit)[0], self.exposure_unit)

    def working_exposure(self, exposure: Exposure) -> float | None:
        """`exposure` in this rate's own unit of exposure."""
        if self.exposure_unit is None:
            raise InputError(f"“{self.name}” is not a failure rate, so it has no exposure.")
        if exposure.amount is None:
            return None
        return units.convert_exposure(exposure.amount, exposure.unit or self.exposure_unit, self.exposure_unit)

    def say_exposure(self, exposure: Exposure) -> str:
        return units.say_exposure(exposure.amount or 0, exposure.unit or self.exposure_unit or "units")

    def with_exposure_unit(self, unit: ExposureUnit) -> Self:
        """The same rate, worked in another unit of exposure. Its figures keep their meaning, or it is refused."""
        old = self.exposure_unit
        if old is None or unit not in units.exposure_units(old):
            if (self.lower or self.upper or self.exposure.amount or self.horizon.amount) is not None:
                raise InputError(
                    f"“{self.name}” has bounds or exposures in {old or 'another unit'}, which cannot be converted "
                    f"to {unit}. Clear them first, or add a new quantity."
                )
            return self.replace(exposure_unit=unit, rate_unit=None, exposure=Exposure(), horizon=Exposure())
        factor = units.convert_exposure(1, unit, old)
        return self.replace(
            exposure_unit=unit,
            lower=self.lower and self.lower * factor,
            upper=self.upper and self.upper * factor,
            exposure=_pinned(self.exposure, old),
            horizon=_pinned(self.horizon, old),
        )


def _pinned(exposure: Exposure, unit: ExposureUnit) -> Exposure:
    return exposure if exposure.amount is None else exposure.replace(unit=exposure.unit or unit)
