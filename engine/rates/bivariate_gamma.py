"""Two failure rates with gamma priors and a correlation (Schwarzenegger, Quigley and Walls, 2021).

    K ~ NegativeBinomial(shape, ρ),    λᵢ | K ~ Gamma(shape + K, rate/(1 − ρ)) independently.

The formulas here take the prior's rate as the unit of exposure, so a change of unit cannot affect them.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import checks
from ..checks import Floats
from ..distributions import Gamma
from ..errors import InputError
from .mixture import GammaMixture
from .negative_binomial import log_negative_binomial

_LOG_NEGLIGIBLE = -46.0
_MOST_EXPOSURE = 1e305


@dataclass(frozen=True)
class BivariateGamma:
    """Each rate is Gamma(`shape`, `rate`) times its entry in `scales`, and their correlation is `rho`.

    `scales=(1, 3)` says that the related unit is expected to fail three times as often as the target.
    """

    shape: float
    rate: float
    rho: float
    scales: tuple[float, float] = (1.0, 1.0)

    def __post_init__(self) -> None:
        scales = checks.sequence(self.scales, "the scales", 2).tolist()
        object.__setattr__(self, "shape", checks.positive(self.shape, "the shape"))
        object.__setattr__(self, "rate", checks.positive(self.rate, "the rate"))
        object.__setattr__(self, "rho", correlation(self.rho))
        object.__setattr__(self, "scales", tuple(checks.positive(scale, "each scale") for scale in scales))

    @property
    def marginals(self) -> tuple[Gamma, Gamma]:
        return Gamma(self.shape, self.rate / self.scales[0]), Gamma(self.shape, self.rate / self.scales[1])

    def swapped(self) -> "BivariateGamma":
        """The same prior with the two rates exchanged."""
        return BivariateGamma(self.shape, self.rate, self.rho, self.scales[::-1])

    def with_correlation(self, rho: float) -> "BivariateGamma":
        """The same marginals at another correlation."""
        return BivariateGamma(self.shape, self.rate, rho, self.scales)

    def posterior(self, counts: ArrayLike, exposures: ArrayLike) -> GammaMixture:
        """The distribution of the first rate, given both units' failures and exposures, the target's first."""
        n1, n2, t1, t2 = self._data(counts, exposures)
        borrowed, weights = _borrowed_failures(self.shape, self.rho, n1, n2, t1, t2)
        rate = (1 + t1 + self.rho * t2 / (1 + (1 - self.rho) * t2)) * self.rate / self.scales[0]
        return GammaMixture.unchecked(weights, borrowed + (self.shape + n1), np.full(weights.size, rate))

    def log_evidence(self, counts: ArrayLike, exposures: ArrayLike) -> float:
        """The logarithm of the chance that the prior gives to this pair of counts."""
        n1, n2, t1, t2 = self._data(counts, exposures)
        shape, rho = self.shape, self.rho
        borrowed, weights = _borrowed_failures(shape, rho, n1, n2, t1, t2)
        peak = weights.argmax()
        j = float(borrowed[peak])
        stride = borrowed[1] - borrowed[0] if borrowed.size > 1 else 1
        # Given n₂ alone, j is binomial; given j, n₁ is negative binomial.
        own, lent = (1 - rho) * (1 + t2), rho * t2 / (1 + (1 - rho) * t2)
        log_binomial = (
            -math.log1p(n2)
            - special.betaln(j + 1, n2 - j + 1)
            + special.xlogy(j, rho / (rho + own))
            + special.xlogy(n2 - j, own / (rho + own))
        )
        log_counts = log_negative_binomial((n1, n2), (shape + j, shape), (t1 / (1 + lent), t2)).sum()
        return float(log_counts + log_binomial + math.log(stride * weights.sum() / weights[peak]))

    def log_pdf(self, x: ArrayLike, y: ArrayLike) -> Any:
        """The logarithm of the joint density of the two rates."""
        if self.rho == 1:
            raise InputError(
                "At a correlation of 1 the rates lie on a line and have no joint density; use less than 1."
            )
        first, second = self.marginals
        independent = np.asarray(first.log_pdf(x)), np.asarray(second.log_pdf(y))
        inside = (independent[0] > -np.inf) & (independent[1] > -np.inf)
        u = np.where(inside, np.multiply(x, first.rate), 0)
        v = np.where(inside, np.multiply(y, second.rate), 0)
        total = np.where(inside, independent[0], 0) + np.where(inside, independent[1], -np.inf)
        return (total + _log_dependence(self.shape, self.rho, u, v))[()]

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Pairs of rates, as an array of shape (size, 2)."""
        first = second = rng.gamma(self.shape, size=checks.count(size, "the number of draws", 50_000_000))
        if (apart := 1 - self.rho) > 0:
            # A noncentral chi-square is a gamma with a Poisson number added to its shape, which is the second rate
            # given the first. NumPy draws it reliably even where that number is huge.
            centre = 2 * self.rho * first / apart
            huge = centre > 1e12
            second = apart / 2 * rng.noncentral_chisquare(2 * self.shape, np.where(huge, 0, centre))
            second[huge] += apart / 2 * rng.normal(centre[huge], 2 * np.sqrt(centre[huge]))
        return np.column_stack((first, second)) * self.scales / self.rate

    def _data(self, counts: ArrayLike, exposures: ArrayLike) -> tuple[float, float, float, float]:
        failures, exposed = checks.observations(counts, exposures, 2)
        (n1, n2), (t1, t2) = failures.tolist(), exposed.tolist()
        first, second = self.scales
        return n1, n2, relative_exposure(t1, self.rate / first), relative_exposure(t2, self.rate / second)


def correlation(value: Any, name: str = "the correlation ρ") -> float:
    """A correlation that the bivariate gamma can hold."""
    if -1 <= (rho := checks.finite(value, name)) < 0:
        raise InputError(
            f"The bivariate gamma holds correlations from 0 to 1, but {name} is {rho:.10g}. "
            "Use a copula prior for rates that move in opposite directions."
        )
    return checks.between(rho, name, 0, 1)


def relative_exposure(exposure: float, rate: float) -> float:
    """An exposure in units of the prior's rate, which is the exposure that the prior is worth."""
    ratio = exposure / rate
    if exposure > 0 and not 1 / _MOST_EXPOSURE <= ratio <= _MOST_EXPOSURE:
        raise InputError(
            f"An exposure of {exposure:.10g} and a prior rate of {rate:.10g} differ by a factor of over 1e305. "
            "Give them in the same unit."
        )
    return ratio


def _borrowed_failures(shape: float, rho: float, n1: float, n2: float, t1: float, t2: float) -> tuple[Floats, Floats]:
    """How many of the related unit's failures count as the target's own: values j, and their relative weights.

    Neighbouring weights have the ratio odds·(n₂ − j)(shape + n₁ + j)/((j + 1)(shape + j)). It falls as j grows,
    so there is one peak, and only a window around it matters.
    """
    if rho == 1:
        return np.array([n2]), np.ones(1)
    odds = rho / (1 - rho) / (1 + t1 + t2 + (1 - rho) * t1 * t2)
    if n2 == 0 or odds == 0:
        return np.zeros(1), np.ones(1)
    low, high, stride = 0.0, n2, 1
    if n2 > 150:
        linear = shape + 1 + odds * (shape + n1 - n2)
        constant = max(odds * n2 * (shape + n1) - shape, 0)
        root = math.sqrt(linear * linear + 4 * (1 + odds) * constant)
        mode = 2 * constant / (root + linear) if linear > 0 else (root - linear) / (2 + 2 * odds)
        reach = 10 * math.sqrt(min(mode, n2 - mode) + 1) + 30
        low, high = max(math.floor(mode - reach), 0), min(math.ceil(mode + reach), n2)
        # Terms that vary smoothly add up to the same, to rounding, if taken at steps of a third of their spread.
        curvature = 1 / (mode + 1) + 1 / (n2 - mode + 1) + n1 / ((shape + mode) * (shape + n1 + mode))
        stride = max(int(curvature**-0.5 / 3), 1)
    borrowed = np.arange(low, high + 1, dtype=float)
    j = borrowed[:-1]
    logs = np.zeros(borrowed.size)
    (np.log((n2 - j) / borrowed[1:] * (1 + n1 / (shape + j))) + math.log(odds)).cumsum(out=logs[1:])
    logs = logs[::stride] - logs.max()
    kept = logs > _LOG_NEGLIGIBLE
    return borrowed[::stride][kept], np.exp(logs[kept])


def _log_dependence(shape: float, rho: float, u: Floats, v: Floats) -> Floats:
    """The log of the joint density over the product of the marginals, at a rate of 1.

    It is s^−shape · exp(−ρ(u + v)/s) · ₀F₁(; shape; ρuv/s²), with s = 1 − ρ.
    """
    apart, root, order = 1 - rho, math.sqrt(rho), shape - 1
    geometric = np.sqrt(u) * np.sqrt(v)
    z = 2 * root * geometric / apart
    # z − ρ(u + v)/s, arranged so that nothing cancels near ρ = 1.
    exponent = 2 * root * geometric / (1 + root) - rho * (np.sqrt(u) - np.sqrt(v)) ** 2 / apart
    far = np.hypot(order, z) > 300
    scaled = np.empty(np.shape(z))
    scaled[~far] = np.log(special.hyp0f1(shape, z[~far] ** 2 / 4)) - z[~far]
    # Debye's expansion of the Bessel function (DLMF 10.41.3), where ₀F₁ itself would overflow.
    radius = np.hypot(order, z[far])
    p = (order / radius) ** 2
    third = (30375 - 369603 * p + 765765 * p**2 - 425425 * p**3) / 414720
    series = ((3 - 5 * p) / 24 + ((81 - 462 * p + 385 * p**2) / 1152 + third / radius) / radius) / radius
    scaled[far] = (
        math.lgamma(shape)
        + order * (order / (radius + z[far]) - np.log((order + radius) / 2))
        - np.log(2 * math.pi * radius) / 2
        + np.log1p(series)
    )
    return exponent + scaled - shape * math.log1p(-rho)
