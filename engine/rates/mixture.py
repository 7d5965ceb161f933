"""A finite mixture of gammas, which is what a failure rate's posterior is under the bivariate gamma."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import checks
from ..arrays import read_only
from ..checks import Floats
from ..distributions import Distribution
from ..errors import InputError

_NEGLIGIBLE = 1e-20
_CELLS_AT_ONCE = 1_000_000
_LOG_SMALLEST = math.log(sys.float_info.min)
_LOG_LARGEST = math.log(sys.float_info.max)


@dataclass(frozen=True, init=False, eq=False)
class GammaMixture(Distribution):
    """With chance `weights[j]`, the value is Gamma(`shapes[j]`, `rates[j]`).

    One number in `rates` serves every component. The weights are scaled to add up to 1, and a component is dropped
    only if it holds under 1e-20 of both the probability and the mean square.
    """

    weights: Floats
    shapes: Floats
    rates: Floats
    family = "gamma mixture"

    def __init__(self, weights: ArrayLike, shapes: ArrayLike, rates: ArrayLike) -> None:
        weights = checks.sequence(weights, "the mixture's weights")
        shapes = checks.sequence(shapes, "the mixture's shapes", weights.size)
        rates = checks.array(rates, "the mixture's rates")
        rates = np.full(weights.size, rates) if rates.ndim == 0 else rates
        rates = checks.sequence(rates, "the mixture's rates", weights.size)
        checks.non_negative(weights.min(), "each of the mixture's weights")
        checks.positive(shapes.min(), "each of the mixture's shapes")
        checks.positive(rates.min(), "each of the mixture's rates")
        if not weights.any():
            raise InputError("The mixture's weights are all 0; at least one must be above 0.")
        weights /= weights.max()
        squares = weights * shapes * (shapes + 1) * (rates.min() / rates) ** 2
        kept = (weights > _NEGLIGIBLE) | (squares > _NEGLIGIBLE * squares.max())
        self._hold(weights[kept], shapes[kept], rates[kept])

    @classmethod
    def unchecked(cls, weights: Floats, shapes: Floats, rates: Floats) -> "GammaMixture":
        """For arrays that the engine has just computed. The checks would take as long as a posterior does."""
        mixture = object.__new__(cls)
        mixture._hold(weights, shapes, rates)
        return mixture

    def _hold(self, weights: Floats, shapes: Floats, rates: Floats) -> None:
        for name, values in (("weights", weights / weights.sum()), ("shapes", shapes), ("rates", rates)):
            read_only(values)
            object.__setattr__(self, name, values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GammaMixture) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def _content(self) -> tuple[bytes, bytes, bytes]:
        return self.weights.tobytes(), self.shapes.tobytes(), self.rates.tobytes()

    @cached_property
    def mean(self) -> float:
        return float(self.weights.dot(self.shapes / self.rates))

    @property
    def variance(self) -> float:
        return self.mean * (self.mean * self._relative_variance)

    @property
    def sd(self) -> float:
        return self.mean * math.sqrt(self._relative_variance)

    @cached_property
    def _relative_rates(self) -> Floats:
        """The rates with the mean as the unit, in which nothing overflows whatever the user's unit."""
        return self.rates * self.mean

    @cached_property
    def _relative_variance(self) -> float:
        means = self.shapes / self._relative_rates
        return float(self.weights.dot(means / self._relative_rates + (means - 1) ** 2))

    @cached_property
    def _log_constants(self) -> Floats:
        return self.shapes * np.log(self._relative_rates) - special.gammaln(self.shapes)

    def _log_pdf(self, x: Floats) -> Floats:
        constants = np.log(self.weights) + np.log(self.rates) - special.gammaln(self.shapes)

        def log_sum(scaled: Floats) -> Floats:
            terms = special.xlogy(self.shapes - 1, scaled) - scaled + constants
            top = terms.max(axis=1)
            total = top + np.log(np.exp(terms - top[:, None]).sum(axis=1))
            return np.where(np.isfinite(top), total, np.where(top > 0, np.inf, -np.inf))

        return self._in_blocks(log_sum, x)

    def _cdf(self, x: Floats) -> Floats:
        return self._tail(special.gammainc, x)

    def _sf(self, x: Floats) -> Floats:
        return self._tail(special.gammaincc, x)

    def _tail(self, incomplete_gamma: np.ufunc, x: Floats) -> Floats:
        # Dividing by the same sum makes a certainty exactly 1, however the weights round.
        total = self.weights.sum()
        return self._in_blocks(lambda y: (incomplete_gamma(self.shapes, y) * self.weights).sum(axis=1) / total, x)

    def _in_blocks(self, combine: Callable[[Floats], Floats], x: Floats) -> Floats:
        """Apply `combine` to the table of x·rate, a few rows at a time to bound the memory."""
        flat = np.ravel(x)
        result = np.empty(flat.size)
        rows = max(_CELLS_AT_ONCE // self.rates.size, 1)
        for start in range(0, flat.size, rows):
            result[start : start + rows] = combine(flat[start : start + rows, None] * self.rates)
        return result.reshape(np.shape(x))

    def _quantile(self, p: Floats) -> Floats:
        return np.array([self._solve(chance, upper=False) for chance in p.ravel().tolist()]).reshape(p.shape)

    def _upper_quantile(self, p: Floats) -> Floats:
        return np.array([self._solve(chance, upper=True) for chance in p.ravel().tolist()]).reshape(p.shape)

    def _solve(self, chance: float, upper: bool) -> float:
        """Halley's method for log(tail chance) against log(x/mean), with bisection when a step leaves the bracket."""
        if chance > 0.5:
            chance, upper = 1 - chance, not upper
        if chance == 0:
            return math.inf if upper else 0.0
        tail_of, inverse, sign = (
            (special.gammaincc, special.gammainccinv, -1) if upper else (special.gammainc, special.gammaincinv, 1)
        )
        start = float(inverse(1 / self._relative_variance, chance)) * self._relative_variance
        position = math.log(start) if start > 1e-300 else -690.0
        low, high, last_step = _LOG_SMALLEST, _LOG_LARGEST, math.inf
        while high - low > 4e-16 * max(abs(position), 1):
            scaled = self._relative_rates * math.exp(position)
            tail = float(self.weights.dot(tail_of(self.shapes, scaled)))
            low, high = (low, position) if sign * (tail - chance) > 0 else (position, high)
            densities = np.exp(self._log_constants + self.shapes * position - scaled) * self.weights
            density = float(densities.sum())
            step = math.inf
            if tail > 0 and density > 0:
                miss, slope = math.log(tail) - math.log(chance), sign * density / tail
                bend = float(densities.dot(self.shapes - scaled)) / density - slope
                step = -miss / slope
                correction = step * bend / 2
                if abs(correction) < 0.5:
                    step /= 1 + correction
                # The error after a step is of the order of the cube of these three.
                if max(abs(miss), abs(correction), abs(step)) < 2e-5:
                    return self.mean * math.exp(position + step)
            if not low < position + step < high or abs(step) > abs(last_step) / 2:
                step = (low + high) / 2 - position
            position, last_step = position + step, step
        return 0.0 if low == _LOG_SMALLEST else self.mean * math.exp(position)
