"""Distributions of one quantity, as frozen values.

They stand on `scipy.special` alone: `scipy.stats` is slow to import, and slow to call on one number.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import checks
from .checks import Floats
from .errors import InputError

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_LARGEST = np.finfo(float).max  # Stands in for an overflow, which would make a log density ∞ − ∞.


@dataclass(frozen=True)
class Moments:
    """A mean and a standard deviation, with no claim about the distribution's form."""

    mean: float
    sd: float

    def __post_init__(self) -> None:
        _check_fields(self, "", mean=checks.finite, sd=checks.non_negative)

    @property
    def variance(self) -> float:
        return self.sd * self.sd


class Distribution(ABC):
    """What every distribution offers. Each method takes a number or an array, and returns the same kind.

    A subclass gives `mean`, `variance` and the underscored methods, which see checked arrays.
    """

    family: ClassVar[str]

    if TYPE_CHECKING:
        # Not abstract at run time, so that a subclass may hold either as a field.
        @property
        def mean(self) -> float: ...
        @property
        def variance(self) -> float: ...

    @property
    def sd(self) -> float:
        return math.sqrt(self.variance)

    @property
    def moments(self) -> Moments:
        return Moments(self.mean, self.sd)

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def pdf(self, x: ArrayLike) -> Any:
        with np.errstate(over="ignore"):
            return _plain(np.exp(self.log_pdf(x)))

    def log_pdf(self, x: ArrayLike) -> Any:
        values = _values(x)
        low, high = self.support
        inside = (values >= low) & (values <= high) & np.isfinite(values)
        return _plain(np.where(inside, _quietly(self._log_pdf, np.clip(values, low, high)), -np.inf))

    def cdf(self, x: ArrayLike) -> Any:
        """The chance of a value at or below `x`."""
        return _plain(_quietly(self._cdf, np.clip(_values(x), *self.support)))

    def sf(self, x: ArrayLike) -> Any:
        """The chance of a value above `x`."""
        return _plain(_quietly(self._sf, np.clip(_values(x), *self.support)))

    def quantile(self, p: ArrayLike) -> Any:
        """The value with chance `p` below it."""
        return _plain(_quietly(self._quantile, _probabilities(p)))

    def upper_quantile(self, p: ArrayLike) -> Any:
        """The value with chance `p` above it. Named families keep their precision for a tiny `p`."""
        return _plain(_quietly(self._upper_quantile, _probabilities(p)))

    def at_scores(self, scores: Floats) -> Floats:
        """The values with the ranks of these standard normal scores, each found from its nearer tail."""
        values, upper = np.empty(scores.size), scores > 0
        values[~upper] = self.quantile(special.ndtr(scores[~upper]))
        values[upper] = self.upper_quantile(special.ndtr(-scores[upper]))
        return values

    def interval(self, level: float = 0.9) -> tuple[float, float]:
        """The central interval that holds the value with chance `level`."""
        tail = (1 - checks.between(level, "the interval's level", 0, 1)) / 2
        low, high = self.quantile((tail, 1 - tail))
        return float(low), float(high)

    @abstractmethod
    def _log_pdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _quantile(self, p: Floats) -> Floats: ...

    def _sf(self, x: Floats) -> Floats:
        return 1 - self._cdf(x)

    def _upper_quantile(self, p: Floats) -> Floats:
        return self._quantile(1 - p)


@dataclass(frozen=True)
class Gamma(Distribution):
    """Density ∝ x^(shape − 1)·exp(−rate·x). For a failure rate, it is worth `shape` failures in `rate` exposure."""

    shape: float
    rate: float
    family = "gamma"

    def __post_init__(self) -> None:
        _check_fields(self, "a gamma's", shape=checks.positive, rate=checks.positive)

    @property
    def mean(self) -> float:
        return self.shape / self.rate

    @property
    def variance(self) -> float:
        return self.mean / self.rate

    def _log_pdf(self, x: Floats) -> Floats:
        scaled = np.minimum(x * self.rate, _LARGEST)
        return special.xlogy(self.shape - 1, scaled) - scaled - math.lgamma(self.shape) + math.log(self.rate)

    def _cdf(self, x: Floats) -> Floats:
        return special.gammainc(self.shape, x * self.rate)

    def _sf(self, x: Floats) -> Floats:
        return special.gammaincc(self.shape, x * self.rate)

    def _quantile(self, p: Floats) -> Floats:
        return special.gammaincinv(self.shape, p) / self.rate

    def _upper_quantile(self, p: Floats) -> Floats:
        return special.gammainccinv(self.shape, p) / self.rate


@dataclass(frozen=True)
class Lognormal(Distribution):
    """The natural logarithm of the value is normal, with mean `mu` and standard deviation `sigma`."""

    mu: float
    sigma: float
    family = "lognormal"

    def __post_init__(self) -> None:
        _check_fields(self, "a lognormal's", mu=checks.finite, sigma=checks.positive)

    @property
    def mean(self) -> float:
        return _exp(self.mu + self.sigma * self.sigma / 2)

    @property
    def variance(self) -> float:
        spread = self.sigma * self.sigma
        return _exp(2 * self.mu + 2 * spread) * -math.expm1(-spread)

    def _score(self, x: Floats) -> Floats:
        return (np.log(x) - self.mu) / self.sigma

    def _log_pdf(self, x: Floats) -> Floats:
        density = -(self._score(x) ** 2) / 2 - np.log(x) - math.log(self.sigma) - _LOG_ROOT_TWO_PI
        return np.where(x > 0, density, -np.inf)

    def _cdf(self, x: Floats) -> Floats:
        return special.ndtr(self._score(x))

    def _sf(self, x: Floats) -> Floats:
        return special.ndtr(-self._score(x))

    def _quantile(self, p: Floats) -> Floats:
        return np.exp(self.mu + self.sigma * special.ndtri(p))

    def _upper_quantile(self, p: Floats) -> Floats:
        return np.exp(self.mu - self.sigma * special.ndtri(p))


@dataclass(frozen=True)
class Weibull(Distribution):
    """The chance of a value above x is exp(−(x/scale)^shape)."""

    shape: float
    scale: float
    family = "weibull"

    def __post_init__(self) -> None:
        _check_fields(self, "a Weibull's", shape=checks.positive, scale=checks.positive)

    @property
    def mean(self) -> float:
        return self.scale * _exp(math.lgamma(1 + 1 / self.shape))

    @property
    def variance(self) -> float:
        second = special.gammaln(1 + 2 / self.shape)
        share = -math.expm1(2 * special.gammaln(1 + 1 / self.shape) - second)
        return self.scale * self.scale * _exp(second) * share

    def _log_pdf(self, x: Floats) -> Floats:
        scaled = np.minimum(x / self.scale, _LARGEST)
        return special.xlogy(self.shape - 1, scaled) - scaled**self.shape + math.log(self.shape / self.scale)

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-((x / self.scale) ** self.shape))

    def _sf(self, x: Floats) -> Floats:
        return np.exp(-((x / self.scale) ** self.shape))

    def _quantile(self, p: Floats) -> Floats:
        return self.scale * (-np.log1p(-p)) ** (1 / self.shape)

    def _upper_quantile(self, p: Floats) -> Floats:
        return self.scale * (-np.log(p)) ** (1 / self.shape)


@dataclass(frozen=True)
class Normal(Distribution):
    """Mean `mu` and standard deviation `sigma`."""

    mu: float
    sigma: float
    family = "normal"

    def __post_init__(self) -> None:
        _check_fields(self, "a normal's", mu=checks.finite, sigma=checks.positive)

    @property
    def mean(self) -> float:
        return self.mu

    @property
    def variance(self) -> float:
        return self.sigma * self.sigma

    @property
    def support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _log_pdf(self, x: Floats) -> Floats:
        return -(((x - self.mu) / self.sigma) ** 2) / 2 - math.log(self.sigma) - _LOG_ROOT_TWO_PI

    def _cdf(self, x: Floats) -> Floats:
        return special.ndtr((x - self.mu) / self.sigma)

    def _sf(self, x: Floats) -> Floats:
        return special.ndtr((self.mu - x) / self.sigma)

    def _quantile(self, p: Floats) -> Floats:
        return self.mu + self.sigma * special.ndtri(p)

    def _upper_quantile(self, p: Floats) -> Floats:
        return self.mu - self.sigma * special.ndtri(p)


@dataclass(frozen=True)
class Beta(Distribution):
    """Density ∝ (x − low)^(a − 1)·(high − x)^(b − 1), from `low` to `high`."""

    a: float
    b: float
    low: float = 0.0
    high: float = 1.0
    family = "beta"

    def __post_init__(self) -> None:
        _check_fields(self, "a beta's", a=checks.positive, b=checks.positive, low=checks.finite, high=checks.finite)
        if self.high <= self.low:
            raise InputError(f"A beta's upper bound must be above {self.low:g}, but is {self.high:g}.")

    @property
    def mean(self) -> float:
        return self.low + self._width * self.a / (self.a + self.b)

    @property
    def variance(self) -> float:
        total = self.a + self.b
        return self._width * self._width * (self.a / total) * (self.b / total) / (total + 1)

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    @property
    def _width(self) -> float:
        return self.high - self.low

    def _log_pdf(self, x: Floats) -> Floats:
        share = (x - self.low) / self._width
        kernel = special.xlogy(self.a - 1, share) + special.xlog1py(self.b - 1, -share)
        return kernel - special.betaln(self.a, self.b) - math.log(self._width)

    def _cdf(self, x: Floats) -> Floats:
        return special.betainc(self.a, self.b, (x - self.low) / self._width)

    def _sf(self, x: Floats) -> Floats:
        return special.betaincc(self.a, self.b, (x - self.low) / self._width)

    def _quantile(self, p: Floats) -> Floats:
        return self.low + self._width * special.betaincinv(self.a, self.b, p)

    def _upper_quantile(self, p: Floats) -> Floats:
        return self.low + self._width * special.betainccinv(self.a, self.b, p)


@dataclass(frozen=True)
class Shifted(Distribution):
    """`base` moved up by `shift`: a gamma, lognormal or Weibull that starts at a bound other than 0."""

    base: Distribution
    shift: float
    family = "shifted"

    def __post_init__(self) -> None:
        _check_fields(self, "", shift=checks.finite)

    @property
    def mean(self) -> float:
        return self.base.mean + self.shift

    @property
    def variance(self) -> float:
        return self.base.variance

    @property
    def support(self) -> tuple[float, float]:
        low, high = self.base.support
        return low + self.shift, high + self.shift

    def _log_pdf(self, x: Floats) -> Floats:
        return self.base.log_pdf(x - self.shift)

    def _cdf(self, x: Floats) -> Floats:
        return self.base.cdf(x - self.shift)

    def _sf(self, x: Floats) -> Floats:
        return self.base.sf(x - self.shift)

    def _quantile(self, p: Floats) -> Floats:
        return self.base.quantile(p) + self.shift

    def _upper_quantile(self, p: Floats) -> Floats:
        return self.base.upper_quantile(p) + self.shift


FAMILIES: dict[str, type[Distribution]] = {kind.family: kind for kind in (Gamma, Lognormal, Normal, Beta, Weibull)}


def _check_fields(value: object, owner: str, **rules: Callable[[Any, str], float]) -> None:
    for name, rule in rules.items():
        object.__setattr__(value, name, rule(getattr(value, name), f"{owner or 'the'} {name}"))


def _values(x: ArrayLike) -> Floats:
    values = checks.array(x, "the values")
    if np.isnan(values).any():
        raise InputError("A value is missing (NaN); give a number.")
    return values


def _probabilities(p: ArrayLike) -> Floats:
    values = checks.array(p, "the probabilities")
    valid = (values >= 0) & (values <= 1)
    if not valid.all():
        checks.between(values[~valid][0], "a probability", 0, 1)
    return values


def _quietly(method: Callable[[Floats], Floats], values: Floats) -> Floats:
    # The ends of the support are legitimate input, and reach their limits through log 0 and overflow.
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        return method(values)


def _plain(values: Any) -> Any:
    return float(values) if np.ndim(values) == 0 else values


def _exp(power: float) -> float:
    return math.exp(power) if power < 709 else math.inf
