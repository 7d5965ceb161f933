"""What is believed of one parameter before any answer, and where its points are put.

Answers push weight towards the ends of a range, and feasible ranges are decided there. So points are laid more
thickly near the ends than the background would lay them, and weighted back to it.
"""

import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass, is_dataclass
from typing import Any

import numpy as np
from scipy import special

from .. import checks, limits
from ..checks import Floats
from ..distributions import FAMILIES, Distribution, Shifted
from ..errors import InputError
from ..formatting import listed, significant
from .spec import MOST_FINITE_VALUES

# How far into an open tail the points go, as a normal score. Less than 1e-15 of the background lies beyond.
_SOBOL_REACH = 8.0
_GRID_REACH = 6.0
_TABLE_SIZE = 2_049

Placed = tuple[Floats, Floats]  # values, and their log weights up to a constant


class Background(ABC):
    @abstractmethod
    def scatter(self, uniforms: Floats, dimensions: int) -> Placed:
        """Place points that are uniform on (0, 1). Weights multiply across `dimensions`, so many allow less bias."""

    @abstractmethod
    def axis(self, count: int) -> Placed:
        """This parameter's values in a full grid, ascending."""

    @abstractmethod
    def chance_below(self, values: Floats) -> Floats:
        """The exact chance of a value at or below each of `values`, which lie within the bounds."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The background as JSON-ready values."""

    @property
    @abstractmethod
    def span(self) -> tuple[float, float]:
        """The bounds; where there is none, the value with 1 chance in 1000 beyond it."""

    @property
    def logarithmic(self) -> bool:
        """Whether it is best drawn on a logarithmic axis."""
        return False

    @property
    def open_ended(self) -> bool:
        """Whether it has a tail that goes on beyond the last point."""
        return False


@dataclass(frozen=True)
class Flat(Background):
    """Uniform or log-uniform, from `low` to `high`."""

    kind: str
    low: float
    high: float

    def __post_init__(self) -> None:
        if not self.low < self.high:
            raise InputError(f"The upper bound must be above the lower, {self.low:g}, but is {self.high:g}.")
        if self.logarithmic:
            checks.positive(self.low, "the lower bound of a log-uniform background")
        checks.finite(self.high - self.low, "the distance between the bounds")

    def __str__(self) -> str:
        return f"{self.kind} from {significant(self.low)} to {significant(self.high)}"

    @property
    def logarithmic(self) -> bool:
        return self.kind == "log-uniform"

    @property
    def span(self) -> tuple[float, float]:
        return self.low, self.high

    def scatter(self, uniforms: Floats, dimensions: int) -> Placed:
        crowding = 0.95 * min(1, 4 / dimensions) ** 2
        angles = 2 * math.pi * uniforms
        shares = uniforms - crowding * np.sin(angles) / (2 * math.pi)
        if self.logarithmic:
            values = np.exp(math.log(self.low) + shares * (math.log(self.high) - math.log(self.low)))
        else:
            values = self.low + shares * (self.high - self.low)
        return values, np.log1p(-crowding * np.cos(angles))

    def axis(self, count: int) -> Placed:
        spaced = np.geomspace if self.logarithmic else np.linspace
        return spaced(self.low, self.high, count), np.zeros(count)

    def chance_below(self, values: Floats) -> Floats:
        if self.logarithmic:
            return (np.log(values) - math.log(self.low)) / (math.log(self.high) - math.log(self.low))
        return (values - self.low) / (self.high - self.low)

    def describe(self) -> dict[str, Any]:
        return asdict(self)


class _Scored(Background):
    """A background that is an increasing function of a standard normal score."""

    @abstractmethod
    def _at(self, scores: Floats) -> Floats: ...

    def _scores_within(self, reach: float) -> tuple[float, float]:
        return -reach, reach

    def scatter(self, uniforms: Floats, dimensions: int) -> Placed:
        stretch = 1 + 1.5 * min(1, 2 / dimensions) ** 1.25
        low, high = special.ndtr(np.divide(self._scores_within(_SOBOL_REACH), stretch))
        scores = stretch * special.ndtri(low + uniforms * (high - low))
        return self._at(scores), -(scores**2) * (1 - stretch**-2) / 2

    def axis(self, count: int) -> Placed:
        # A reach of √(count − 1) keeps the variance of a coarse grid close to 1.
        scores = np.linspace(*self._scores_within(min(_GRID_REACH, math.sqrt(count - 1))), count)
        return self._at(scores), -(scores**2) / 2

    @property
    def span(self) -> tuple[float, float]:
        low, high = self._at(np.array(self._scores_within(special.ndtri(0.999))))
        return float(low), float(high)


@dataclass(frozen=True)
class Bell(_Scored):
    """A normal distribution, cut off at `low` and `high`."""

    mean: float
    sd: float
    low: float = -math.inf
    high: float = math.inf

    def __post_init__(self) -> None:
        checks.finite(self.mean, "the mean")
        checks.positive(self.sd, "the standard deviation")
        if not (self.low <= self.mean <= self.high and self.low < self.high):
            raise InputError(
                f"The bounds must lie either side of the mean, {self.mean:g}, but are {self.low:g} and {self.high:g}."
            )

    def __str__(self) -> str:
        cuts = [significant(bound) for bound in (self.low, self.high) if math.isfinite(bound)]
        words = f"normal with mean {significant(self.mean)} and sd {significant(self.sd)}"
        return f"{words}, cut off at {listed(cuts)}" if cuts else words

    @property
    def open_ended(self) -> bool:
        return math.isinf(self.high - self.low)

    def _scores_within(self, reach: float) -> tuple[float, float]:
        return max(-reach, (self.low - self.mean) / self.sd), min(reach, (self.high - self.mean) / self.sd)

    def _at(self, scores: Floats) -> Floats:
        return np.clip(self.mean + self.sd * scores, self.low, self.high)

    def chance_below(self, values: Floats) -> Floats:
        low, high = special.ndtr(self._scores_within(math.inf))
        return (special.ndtr((values - self.mean) / self.sd) - low) / (high - low)

    def describe(self) -> dict[str, Any]:
        return {"kind": "normal"} | {key: value for key, value in asdict(self).items() if math.isfinite(value)}


@dataclass(frozen=True)
class Elicited(_Scored):
    """Any of the engine's distributions."""

    distribution: Distribution

    def __str__(self) -> str:
        low, high = self.distribution.interval(0.9)
        return f"a prior from {significant(low)} to {significant(high)}, 9 times in 10"

    @property
    def logarithmic(self) -> bool:
        low, high = self.span
        return self.distribution.support[1] == math.inf and 0 < 100 * low < high

    @property
    def open_ended(self) -> bool:
        return any(map(math.isinf, self.distribution.support))

    @property
    def _named(self) -> Distribution | None:
        base = self.distribution.base if isinstance(self.distribution, Shifted) else self.distribution
        return base if type(base) in FAMILIES.values() else None

    def _at(self, scores: Floats) -> Floats:
        if self._named or scores.size <= _TABLE_SIZE:
            return self.distribution.at_scores(scores)
        # Pools and posteriors search for each quantile, which is too slow for every point.
        table = np.linspace(scores.min(), scores.max(), _TABLE_SIZE)
        return np.interp(scores, table, self.distribution.at_scores(table))

    def chance_below(self, values: Floats) -> Floats:
        return self.distribution.cdf(values)

    def describe(self) -> dict[str, Any]:
        levels = (0.001, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 0.999)
        found = {"kind": "distribution", "levels": levels, "quantiles": self.distribution.quantile(levels).tolist()}
        base = self._named
        if base is not None and is_dataclass(base):
            found |= {"family": base.family, **asdict(base), "shift": getattr(self.distribution, "shift", 0.0)}
        return found


@dataclass(frozen=True)
class Finite(Background):
    """A few values, ascending and equally likely."""

    values: tuple[float, ...]

    def __str__(self) -> str:
        return f"one of {listed([significant(value) for value in self.values], 'or')}"

    @property
    def span(self) -> tuple[float, float]:
        return self.values[0], self.values[-1]

    def scatter(self, uniforms: Floats, dimensions: int) -> Placed:
        return np.array(self.values)[(uniforms * len(self.values)).astype(int)], np.zeros(uniforms.size)

    def axis(self, count: int) -> Placed:
        return np.array(self.values), np.zeros(len(self.values))

    def chance_below(self, values: Floats) -> Floats:
        return np.searchsorted(self.values, values, side="right") / len(self.values)

    def describe(self) -> dict[str, Any]:
        return {"kind": "finite", "values": list(self.values)}


def read_backgrounds(given: Any) -> dict[str, Background]:
    """Backgrounds by parameter name, from tuples such as ("uniform", 0, 2) or from distributions."""
    if not isinstance(given, Mapping) or not given:
        raise InputError(
            f"An inversion needs at least one parameter with a background, such as {{'a': ('uniform', 0, 2)}}, "
            f"but got {reprlib.repr(given)}."
        )
    limits.within_limit(len(given), limits.INVERSION_PARAMETERS, "parameters")
    backgrounds = {}
    for name, item in given.items():
        try:
            backgrounds[name] = _read(item)
        except InputError as error:
            raise InputError(f"The background of {reprlib.repr(name)} cannot be used. {error}") from None
    return backgrounds


def _read(item: Any) -> Background:
    if isinstance(item, Background):
        return item
    if isinstance(item, Distribution):
        return Elicited(item)
    if isinstance(item, tuple | list) and item:
        kind = checks.one_of(item[0], "its kind", ("uniform", "log-uniform", "normal", "finite"))
        if kind == "finite":
            return _finite(item[1] if len(item) == 2 and hasattr(item[1], "__len__") else item[1:])
        if kind == "normal" and len(item) in (3, 5):
            return Bell(*(checks.number(value, "each setting of a normal background") for value in item[1:]))
        if kind != "normal" and len(item) == 3:
            return Flat(kind, checks.finite(item[1], "the lower bound"), checks.finite(item[2], "the upper bound"))
    raise InputError(
        f"It is {reprlib.repr(item)}. Give ('uniform', low, high), ('log-uniform', low, high), "
        "('normal', mean, sd), ('finite', values) or a distribution."
    )


def _finite(given: Any) -> Finite:
    values, repeats = np.unique(checks.sequence(given, "its values"), return_counts=True)
    limits.within_limit(values.size, MOST_FINITE_VALUES, "values")
    if repeats.max() > 1:
        raise InputError(f"The value {values[repeats.argmax()]:g} is listed more than once. List each value once.")
    return Finite(tuple(values.tolist()))
