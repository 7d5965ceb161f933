"""A copula: how the ranks of two rates move together, and its strength on each scale of correlation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from .. import checks
from ..checks import Floats
from ..errors import IncoherentError
from ..formatting import listed, significant
from .copula_families import FAMILIES, Family
from .ranks import Marginal, checked_marginals, log_rate_at, normal_score, rank_holding_square, rank_of_score

# Closer than this to 0 or ±1, a correlation cannot be told from its limit in double precision.
_AT_LIMIT = 1e-13
_PEARSON_ROUNDING = 1e-8


@dataclass(frozen=True)
class Copula:
    """A family ("gaussian", "frank", "gumbel" or "clayton") at a Spearman (rank) correlation."""

    family: str
    spearman: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "spearman", _reachable(self.family, self.spearman, "Spearman"))

    @classmethod
    def from_parameter(cls, family: str, parameter: float) -> "Copula":
        """From the family's usual parameter: a correlation for the Gaussian, θ for the others."""
        formulas = _formulas(family)
        theta = checks.number(parameter, "the copula's parameter")
        lowest = -formulas.perfect if formulas.allows_negative else formulas.independent
        if not lowest <= theta <= formulas.perfect:
            checks.between(theta, f"the {formulas.title} copula's parameter", lowest, formulas.perfect)
        strength = 1.0 if abs(theta) == formulas.perfect else min(formulas.spearman(abs(theta)), 1.0)
        return cls(family, math.copysign(strength, theta))

    @classmethod
    def from_kendall(cls, family: str, kendall: float) -> "Copula":
        return cls._matching(family, lambda copula: copula.kendall, _reachable(family, kendall, "Kendall"))

    @classmethod
    def from_pearson(cls, family: str, pearson: float, marginals: Sequence[Marginal]) -> "Copula":
        """The copula under which rates with these marginals have this Pearson correlation."""
        target = checks.between(pearson, "the Pearson correlation", -1, 1)
        low, high = pearson_range(family, marginals)
        if not low - _PEARSON_ROUNDING <= target <= high + _PEARSON_ROUNDING:
            widest = pearson_range("gaussian", marginals)
            others = (
                f"The {_signed_families()} copulas can."
                if widest[0] <= target <= widest[1]
                else f"No family can: these marginals allow only {_span(*widest)}."
            )
            raise IncoherentError(
                f"With these marginals the {FAMILIES[family].title} copula gives Pearson correlations from "
                f"{_span(low, high)}, so it cannot reach {target:.10g}. {others}",
                (low, high),
            )
        return cls._matching(family, lambda copula: copula.pearson(marginals), target)

    @classmethod
    def _matching(cls, family: str, measure: Callable[["Copula"], float], target: float) -> "Copula":
        from scipy.optimize import brentq

        if abs(target) < _AT_LIMIT:
            return cls(family, 0.0)
        limit = cls(family, math.copysign(1, target))
        if abs(target) >= abs(measure(limit)) * (1 - _PEARSON_ROUNDING):
            return limit
        return cls(family, brentq(lambda value: measure(cls(family, value)) - target, 0, limit.spearman, xtol=1e-12))

    @property
    def title(self) -> str:
        return FAMILIES[self.family].title

    @property
    def sign(self) -> int:
        return -1 if self.spearman < 0 else 1

    @property
    def is_independent(self) -> bool:
        return abs(self.spearman) < _AT_LIMIT

    @property
    def is_perfect(self) -> bool:
        """Whether one rate fixes the other."""
        return abs(self.spearman) > 1 - _AT_LIMIT

    @property
    def parameter(self) -> float:
        return self.sign * self._theta

    @property
    def kendall(self) -> float:
        return float(self.sign) if self.is_perfect else self.sign * FAMILIES[self.family].kendall(self._theta)

    @property
    def tails(self) -> str:
        """One plain sentence on where the two rates are most closely linked."""
        if self.is_independent:
            return "The rates are unrelated: one says nothing about the other."
        opposed = " When one is high, the other tends to be low." if self.sign < 0 else ""
        return ("Either rate fixes the other exactly." if self.is_perfect else FAMILIES[self.family].tails) + opposed

    def pearson(self, marginals: Sequence[Marginal]) -> float:
        """The ordinary correlation of two rates with these marginals."""
        first, second = checked_marginals(marginals)
        return 0.0 if self.is_independent else _pearson(self, first, second)

    def log_density(self, first: Floats, second: Floats) -> Floats:
        """log c(u, v) at ranks given as log-odds. A perfect copula has none."""
        if self.is_independent:
            return np.zeros(np.broadcast(first, second).shape)
        return FAMILIES[self.family].log_density(self._theta, first, self.sign * second)

    def conditional_quantile(self, first: Floats, level: Floats) -> Floats:
        """The second rank at a `level` of its distribution given the first. All three are log-odds."""
        if self.is_independent:
            return level + np.zeros_like(first)
        if self.is_perfect:
            return self.sign * first + np.zeros_like(level)
        return self.sign * FAMILIES[self.family].conditional_quantile(self._theta, first, self.sign * level)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """`size` pairs of ranks, as log-odds, one pair a row."""
        first, level = rng.logistic(size=(2, size))
        return np.column_stack([first, self.conditional_quantile(first, level)])

    @property
    def _theta(self) -> float:
        formulas = FAMILIES[self.family]
        if self.is_independent:
            return formulas.independent
        return formulas.perfect if self.is_perfect else _parameter(self.family, abs(self.spearman))


def spearman_range(family: str) -> tuple[float, float]:
    """The rank correlations, Spearman's or Kendall's, that a family can reach."""
    return -1.0 if _formulas(family).allows_negative else 0.0, 1.0


def pearson_range(family: str, marginals: Sequence[Marginal]) -> tuple[float, float]:
    """The Pearson correlations that a family can reach with these marginals."""
    # Rounded so that marginals of one shape reach exactly 1.
    low, high = (round(Copula(family, end).pearson(marginals), 12) for end in spearman_range(family))
    return low, high


def families_reaching(correlation: float) -> tuple[str, ...]:
    """The families that allow a correlation of this sign."""
    return tuple(name for name, formulas in FAMILIES.items() if correlation >= 0 or formulas.allows_negative)


@lru_cache(maxsize=1024)
def _pearson(copula: Copula, first: Marginal, second: Marginal) -> float:
    """Kept, because every search for a Pearson correlation starts from the same two ends."""
    farthest = max(rank_holding_square(marginal, 1e-14) for marginal in (first, second))
    reach = float(normal_score(np.array(farthest)))
    scores = np.linspace(-reach, reach, 2 * round(reach / 0.125) + 1)
    ranks, weights = rank_of_score(scores), special.softmax(-(scores**2) / 2)

    def standardised(marginal: Marginal, at: Floats) -> Floats:
        log_rates = log_rate_at(marginal, ranks)
        log_mean = special.logsumexp(log_rates, b=weights)
        spread = np.linalg.norm(np.sqrt(weights) * np.expm1(log_rates - log_mean))
        return np.expm1(log_rate_at(marginal, at) - log_mean) / spread

    partners = standardised(second, copula.conditional_quantile(ranks[:, None], ranks[None, :]))
    return float(np.clip((weights * standardised(first, ranks)) @ partners @ weights, -1, 1))


@lru_cache(maxsize=1024)
def _parameter(family: str, strength: float) -> float:
    return FAMILIES[family].parameter(strength)


def _formulas(family: str) -> Family:
    return FAMILIES[checks.one_of(family, "the copula family", FAMILIES)]


def _reachable(family: str, correlation: float, scale: str) -> float:
    low, high = spearman_range(family)
    value = checks.finite(correlation, f"the {scale} correlation")
    if not low <= value <= high:
        others = f"The {_signed_families()} copulas can." if abs(value) <= 1 else "No family can."
        raise IncoherentError(
            f"The {FAMILIES[family].title} copula gives {scale} correlations from {_span(low, high)}, "
            f"so it cannot reach {value:.10g}. {others}",
            (low, high),
        )
    return value


def _signed_families() -> str:
    return listed([FAMILIES[name].title for name in families_reaching(-1)])


def _span(low: float, high: float) -> str:
    return f"{significant(low, 4)} to {significant(high, 4)}"
