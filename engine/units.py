"""Units of exposure, and the ways to state a failure rate in them."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from .errors import InputError
from .formatting import significant

HOURS_PER_YEAR = 8760

ExposureUnit = Literal["hours", "years", "cycles", "km", "units"]
RateUnit = Literal[
    "per_hour", "per_year", "per_million_hours", "mtbf_hours", "mtbf_years",
    "per_cycle", "per_million_cycles", "mtbf_cycles",
    "per_km", "per_million_km", "mtbf_km",
    "per_unit",
]  # fmt: skip

# What each unit measures, and its size among the units that measure the same.
_EXPOSURES: dict[ExposureUnit, tuple[str, float]] = {
    "hours": ("time", 1),
    "years": ("time", HOURS_PER_YEAR),
    "cycles": ("cycles", 1),
    "km": ("distance", 1),
    "units": ("other", 1),
}
EXPOSURE_UNITS = tuple(_EXPOSURES)

# The label, and the stretch of exposure that the rate is stated over.
_RATES: dict[RateUnit, tuple[str, float, ExposureUnit]] = {
    "per_hour": ("per hour", 1, "hours"),
    "per_year": ("per year", 1, "years"),
    "per_million_hours": ("per million hours", 1e6, "hours"),
    "mtbf_hours": ("hours between failures", 1, "hours"),
    "mtbf_years": ("years between failures", 1, "years"),
    "per_cycle": ("per cycle", 1, "cycles"),
    "per_million_cycles": ("per million cycles", 1e6, "cycles"),
    "mtbf_cycles": ("cycles between failures", 1, "cycles"),
    "per_km": ("per km", 1, "km"),
    "per_million_km": ("per million km", 1e6, "km"),
    "mtbf_km": ("km between failures", 1, "km"),
    "per_unit": ("per unit of exposure", 1, "units"),
}


@dataclass(frozen=True)
class View:
    """How a quantity's working values are shown: multiplied by `factor`, and then inverted for an MTBF."""

    label: str
    factor: float = 1.0
    inverted: bool = False
    unit: RateUnit | None = None

    def shown(self, working: Any) -> Any:
        scaled = working * self.factor
        return _reciprocal(scaled) if self.inverted else scaled

    def working(self, shown: Any) -> Any:
        return (_reciprocal(shown) if self.inverted else shown) / self.factor

    def span(self, ends: tuple[float, float]) -> tuple[float, float]:
        """A working interval as shown. An MTBF swaps its ends."""
        low, high = sorted(self.shown(float(end)) for end in ends)
        return low, high

    def level(self, probability: float) -> float:
        """The level of a quantile on the other side of this view."""
        return 1 - probability if self.inverted else probability

    def with_unit(self, shown: float) -> str:
        return f"{significant(shown)} {self.label}".strip()

    def say(self, working: float) -> str:
        return self.with_unit(self.shown(working))

    def say_span(self, ends: tuple[float, float]) -> str:
        low, high = self.span(ends)
        return f"{significant(low)} to {self.with_unit(high)}"


@lru_cache(maxsize=64)
def rate_view(unit: RateUnit, exposure_unit: ExposureUnit) -> View:
    """The view in `unit` of a rate whose working values are failures per one `exposure_unit`."""
    label, stretch, stretch_unit = _RATES[unit]
    return View(label, convert_exposure(stretch, stretch_unit, exposure_unit), unit.startswith("mtbf"), unit)


def rate_label(unit: RateUnit) -> str:
    return f"MTBF, {_RATES[unit][0]}" if unit.startswith("mtbf") else _RATES[unit][0]


@lru_cache(maxsize=8)
def rate_units(exposure_unit: ExposureUnit) -> tuple[RateUnit, ...]:
    """The ways to state a rate with this kind of exposure. The first is its working unit."""
    alike = [unit for unit, (_, _, stretch_unit) in _RATES.items() if stretch_unit in exposure_units(exposure_unit)]
    return tuple(sorted(alike, key=lambda unit: _RATES[unit][2] != exposure_unit))


def exposure_units(like: ExposureUnit) -> tuple[ExposureUnit, ...]:
    """The units that convert to `like`, itself included."""
    return tuple(unit for unit, (measures, _) in _EXPOSURES.items() if measures == _EXPOSURES[like][0])


def convert_exposure(amount: float, source: ExposureUnit, target: ExposureUnit) -> float:
    if source not in exposure_units(target):
        raise InputError(f"An exposure in {source} cannot be converted to {target}.")
    return amount if source == target else amount * _EXPOSURES[source][1] / _EXPOSURES[target][1]


def say_exposure(amount: float, unit: ExposureUnit) -> str:
    word = unit.removesuffix("s") if amount == 1 else unit
    return f"{significant(amount)} {word}" + (" of exposure" if unit == "units" else "")


def _reciprocal(value: Any) -> Any:
    return math.inf if isinstance(value, float | int) and value == 0 else 1 / value
