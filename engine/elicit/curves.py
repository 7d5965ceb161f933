"""Each family's CDF at stated values, as a function of a position and a log spread that have no unit.

The position is measured in spans of the stated values, so one search serves every unit and every width.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy import special

from ..checks import Floats
from ..distributions import Beta, Distribution, Gamma, Lognormal, Normal, Weibull
from ..errors import InputError
from .gamma_shape import log_quantile, shape_for_ratio

Point = tuple[float, float]
_STEP = 1e-5
_NUDGES = _STEP * np.array([[1, -1, 0, 0], [0, 0, 1, -1]])[:, :, None]


class Curve(ABC):
    """`places` are the stated values on the family's natural scale: plain, logarithmic or log-odds."""

    def __init__(self, places: Floats, levels: Floats) -> None:
        informative = places[(levels > 0) & (levels < 1)]
        self.levels = levels
        self.span = float(informative.max() - informative.min())
        self.centre = float(informative.min()) + self.span / 2
        self.places = places
        self.offsets = (places - self.centre) / self.span

    @abstractmethod
    def cdf(self, position: Floats, spread: Floats) -> Floats: ...

    @abstractmethod
    def distribution(self, position: float, spread: float) -> Distribution: ...

    def misses(self, point: Floats) -> Floats:
        """Achieved less stated probabilities. Parameters that overflow miss by more than any others can."""
        return np.fmin(self.cdf(point[0], point[1]) - self.levels, 2.0)

    def slopes(self, point: Floats) -> Floats:
        """The slopes of `misses`, with a row for each parameter."""
        nearby = self.misses(point[:, None, None] + _NUDGES)
        return (nearby[::2] - nearby[1::2]) / (2 * _STEP)

    def starts(self, first: int, second: int) -> Iterator[Point]:
        """Parameters whose curve passes through, or near, two of the stated points."""
        low, high = self._score(self.levels[[first, second]])
        scale = (self.offsets[second] - self.offsets[first]) / (high - low)
        yield self.offsets[first] - scale * low, np.log(scale)

    def _score(self, levels: Floats) -> Floats:
        return special.ndtri(levels)

    def _location(self, position: float) -> float:
        return self.centre + self.span * position

    def _gamma_through(self, places: Floats, levels: Floats) -> Iterator[Point]:
        """The shape and log rate of the gamma through two logarithmic places, if there is one."""
        with suppress(InputError):
            shape = shape_for_ratio(places[1] - places[0], levels[0], levels[1], "The values")
            yield shape, log_quantile(shape, levels[0]) - places[0]


class NormalCurve(Curve):
    def cdf(self, position: Floats, spread: Floats) -> Floats:
        return special.ndtr((self.offsets - position) * np.exp(-spread))

    def distribution(self, position: float, spread: float) -> Distribution:
        return Normal(self._location(position), self.span * np.exp(spread))


class LognormalCurve(NormalCurve):
    def distribution(self, position: float, spread: float) -> Distribution:
        return Lognormal(self._location(position), self.span * np.exp(spread))


class WeibullCurve(Curve):
    def cdf(self, position: Floats, spread: Floats) -> Floats:
        return -np.expm1(-np.exp((self.offsets - position) * np.exp(-spread)))

    def distribution(self, position: float, spread: float) -> Distribution:
        return Weibull(np.exp(-spread) / self.span, np.exp(self._location(position)))

    def _score(self, levels: Floats) -> Floats:
        return np.log(-np.log1p(-levels))


class GammaCurve(Curve):
    """The position is the mean logarithm, which stays near the values whatever the shape, exp(−spread)."""

    def cdf(self, position: Floats, spread: Floats) -> Floats:
        shape = np.exp(-spread)
        return special.gammainc(shape, np.exp(self.span * (self.offsets - position) + special.digamma(shape)))

    def distribution(self, position: float, spread: float) -> Gamma:
        shape = np.exp(-spread)
        return Gamma(shape, np.exp(special.digamma(shape) - self._location(position)))

    def starts(self, first: int, second: int) -> Iterator[Point]:
        pair = [first, second]
        for shape, log_rate in self._gamma_through(self.span * self.offsets[pair], self.levels[pair]):
            yield (special.digamma(shape) - log_rate) / self.span, -math.log(shape)


class BetaCurve(Curve):
    """On 0 to 1. The position is log(a/b), and the spread is log(1/a + 1/b)."""

    def cdf(self, position: Floats, spread: Floats) -> Floats:
        return special.betainc(*self._shapes(position, spread), special.expit(self.places))

    def distribution(self, position: float, spread: float) -> Beta:
        a, b = self._shapes(position, spread)
        return Beta(float(a), float(b))

    def starts(self, first: int, second: int) -> Iterator[Point]:
        for position, spread in super().starts(first, second):
            # The log-odds have a variance near v + v²/2, where v = 1/a + 1/b.
            variance = (self.span * np.exp(spread)) ** 2
            yield position, np.log(2 * variance / (1 + np.sqrt(1 + 2 * variance)))
        # Close to either bound, the odds against the other are nearly gamma.
        places, levels = self.places[[first, second]], self.levels[[first, second]]
        side = 1 if places.sum() < 0 else -1
        if side < 0:
            places, levels = -places[::-1], 1 - levels[::-1]
        if levels[1] < 1:
            for shape, log_rate in self._gamma_through(places, levels):
                log_odds = side * (math.log(shape) - log_rate)
                yield (log_odds - self.centre) / self.span, np.logaddexp(-math.log(shape), -log_rate)

    def _shapes(self, position: Floats | float, spread: Floats | float) -> tuple[Floats, Floats]:
        log_odds = self.centre + self.span * position
        return (1 + np.exp(log_odds)) * np.exp(-spread), (1 + np.exp(-log_odds)) * np.exp(-spread)
