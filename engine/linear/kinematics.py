"""Bayes linear kinematics for related counts (Wilson and Farrow).

Each count updates its own conjugate prior, which moves the mean and variance of η from (m₀, v₀) to (m₁, v₁). Then

    precision = V₀⁻¹ + diag(1/v₁ − 1/v₀),        precision·mean = V₀⁻¹·m₀ + m₁/v₁ − m₀/v₀.

It is solved through a square root of V₀, which exists even where the inverse does not.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from .labels import checked_names, quoted
from .matrices import NEGLIGIBLE, Flags, checked_correlation, coherent_root, standardised
from .scales import CHANCE_SCALES, RATE_SCALES, SCALES, Pair

# Past this gain in precision, one unit's data would round the others' away unless the root is first rotated.
_STEEP_GAIN = 1e6
# Longer odds than about 1e100 to 1 are past what the beta functions can evaluate.
_LONGEST_LOG_ODDS = 230
_REMEDIES = {
    "log": "Weaken their correlations, or widen their priors",
    "untransformed": "Use the log version, or widen their priors",
    "cloglog": "Use the logit link, or weaken their correlations",
    "logit": "Weaken their correlations, or revise their priors",
}


@dataclass(frozen=True, eq=False)
class Kinematics:
    """An update of linked priors. `prior`, `own_data` and `adjusted` each hold the two arrays of parameters.

    `own_data` is what each unit's count gives with no borrowing. `link` names the scale of η.
    """

    names: tuple[str, ...]
    link: str
    prior: Pair
    own_data: Pair
    adjusted: Pair
    _root: Floats

    @cached_property
    def correlation(self) -> Floats:
        """The correlations that remain on the scale of η."""
        return read_only(standardised(self._root @ self._root.T))


class PoissonKinematics(Kinematics):
    """Adjusted gamma distributions, one for each rate."""

    @property
    def shapes(self) -> Floats:
        return self.adjusted[0]

    @property
    def rates(self) -> Floats:
        return self.adjusted[1]

    @property
    def means(self) -> Floats:
        return self.shapes / self.rates


class BinomialKinematics(Kinematics):
    """Adjusted beta distributions, one for each chance of failure."""

    @property
    def a(self) -> Floats:
        return self.adjusted[0]

    @property
    def b(self) -> Floats:
        return self.adjusted[1]

    @property
    def means(self) -> Floats:
        return self.a / (self.a + self.b)


def poisson_kinematics(
    shapes: ArrayLike,
    rates: ArrayLike,
    correlation: ArrayLike,
    counts: Any,
    exposures: Any,
    link: str = "log",
    names: Iterable[str] | None = None,
) -> PoissonKinematics:
    """Update related failure rates, with Gamma(shape, rate) priors, by the failures counted in each exposure.

    `correlation` is a matrix on the scale that `link` names: "log" or "untransformed". It may be singular.
    A count of None or NaN is missing, and that unit learns only from the others. `names` appear in messages.
    """
    checks.one_of(link, "the link", RATE_SCALES)
    labels, (shape, rate) = _checked_priors(shapes, rates, ("shape", "rate"), names)
    failures, exposed = _checked_data(counts, exposures, "exposure", labels)
    for index in np.flatnonzero((failures > 0) & (exposed == 0))[:1]:
        raise InputError(
            f"The count of “{labels[index]}” is {failures[index]:.0f} but its exposure is 0. "
            "Give the exposure in which those failures happened."
        )
    own_data = _frozen(shape + failures, rate + exposed)
    # Each rate is measured in its own prior's unit, so that no variance overflows.
    with np.errstate(over="ignore"):
        growth = exposed / rate
    (new_shape, new_growth), root = _update(
        link, (shape, np.ones_like(rate)), (own_data[0], 1 + growth), correlation, labels
    )
    with np.errstate(over="ignore"):
        new_rate = new_growth * rate
    _require_solution(np.isfinite(new_rate) & (new_rate > 0), link, labels)
    return PoissonKinematics(labels, link, (shape, rate), own_data, _frozen(new_shape, new_rate), root)


def binomial_kinematics(
    a: ArrayLike,
    b: ArrayLike,
    correlation: ArrayLike,
    failures: Any,
    trials: Any,
    link: str = "cloglog",
    names: Iterable[str] | None = None,
) -> BinomialKinematics:
    """Update related chances of failure, with Beta(a, b) priors, by the failures seen in each set of trials.

    `correlation` is a matrix on the scale that `link` names: "cloglog" or "logit". It may be singular.
    `trials` may be fractional, as a life table's numbers at risk are. Failures of None or NaN are missing.
    """
    checks.one_of(link, "the link", CHANCE_SCALES)
    labels, prior = _checked_priors(a, b, ("a", "b"), names)
    failed, tried = _checked_data(failures, trials, "number of trials", labels)
    for index in np.flatnonzero(failed > tried)[:1]:
        raise InputError(
            f"“{labels[index]}” has more failures ({failed[index]:.0f}) than trials ({tried[index]:.10g}). "
            "Count the failed trials among the trials, or check whether the two were swapped."
        )
    own_data = _frozen(prior[0] + failed, prior[1] + (tried - failed))
    adjusted, root = _update(link, prior, own_data, correlation, labels)
    _require_solution(np.abs(np.log(adjusted[0]) - np.log(adjusted[1])) < _LONGEST_LOG_ODDS, link, labels)
    return BinomialKinematics(labels, link, prior, own_data, _frozen(*adjusted), root)


def _update(link: str, prior: Pair, own_data: Pair, correlation: Any, names: Sequence[str]) -> tuple[Pair, Floats]:
    """The adjusted parameters, and a square root of the adjusted covariance of the standardised η."""
    scale = SCALES[link]
    matrix = checked_correlation(correlation, names)
    root = coherent_root(matrix, names)
    with np.errstate(all="ignore"):  # What overflows, or has no answer, is caught by name below.
        prior_mean, prior_variance = scale.moments(*prior)
        own_mean, own_variance = scale.moments(*own_data)
        prior_sd = np.sqrt(prior_variance)
        gain = prior_variance / own_variance - 1
        pull = prior_sd * (own_mean - prior_mean) / own_variance
        _require_solution(np.isfinite(gain) & np.isfinite(pull), link, names)

        if gain.max() > _STEEP_GAIN:
            root = _graded(root, np.sqrt(1 + np.abs(gain)))
        precision = (root.T * gain) @ root + np.eye(root.shape[1])
        triangle, failed = linalg.lapack.dpotrf(precision, lower=True)
        if failed or triangle.diagonal().min() ** 2 < NEGLIGIBLE:
            raise InputError(
                f"The {link} update has no solution: the counts of "
                f"{quoted(names[index] for index in np.argsort(gain) if gain[index] < 0)} are so far from their "
                f"priors that they add more uncertainty than their correlations can carry. {_REMEDIES[link]}."
            )
        root = linalg.solve_triangular(triangle, root.T, lower=True, check_finite=False).T
        mean = prior_mean + prior_sd * (root @ (pull @ root))
        first, second = scale.parameters(mean, prior_variance * np.einsum("ij,ij->i", root, root))

    alone = np.count_nonzero(matrix, axis=1) == 1
    first, second = np.where(alone, own_data[0], first), np.where(alone, own_data[1], second)
    _require_solution(np.isfinite(first) & np.isfinite(second) & (first > 0) & (second > 0), link, names)
    return (first, second), read_only(root)


def _graded(root: Floats, weights: Floats) -> Floats:
    """Another root of the same matrix, whose heaviest rows use only its first columns."""
    triangle, order = linalg.qr(root.T * weights, mode="r", pivoting=True, check_finite=False)
    return triangle.T[np.argsort(order)] / weights[:, None]


def _require_solution(solved: Flags, link: str, names: Sequence[str]) -> None:
    if not solved.all():
        family = "gamma" if link in RATE_SCALES else "beta"
        unsolved = quoted(name for name, found in zip(names, solved, strict=True) if not found)
        raise InputError(
            f"The {link} update has no solution for {unsolved}: "
            f"it asks for a mean and variance that no {family} distribution can give. {_REMEDIES[link]}."
        )


def _checked_priors(
    first: Any, second: Any, words: tuple[str, str], names: Iterable[str] | None
) -> tuple[tuple[str, ...], Pair]:
    firsts = checks.sequence(first, f"the priors' {words[0]} values")
    labels = checked_names(names, firsts.size, "unit")
    pair = _frozen(firsts, checks.sequence(second, f"the priors' {words[1]} values", firsts.size))
    for values, word in zip(pair, words, strict=True):
        _check_first(values, values <= 0, checks.positive, f"the prior's {word} for", labels)
    return labels, pair


def _checked_data(counts: Any, amounts: Any, amount_word: str, names: Sequence[str]) -> Pair:
    """Counts with their exposures or trials. A missing count becomes no failures in no exposure."""
    failures, observed = checks.array(counts, "the counts"), checks.array(amounts, f"each {amount_word}")
    for values, word in ((failures, "count"), (observed, amount_word)):
        if values.shape != (len(names),):
            found = f"{values.size}" if values.ndim == 1 else "a table" if values.ndim else "a single number"
            raise InputError(f"Give a list with one {word} for each of the {len(names)} priors, not {found}.")
    missing = np.isnan(failures)
    failures[missing] = 0
    observed[missing & np.isnan(observed)] = 0
    faulty = (failures < 0) | (failures > limits.COUNT) | (failures != np.floor(failures))
    _check_first(failures, faulty, checks.count, "the count of", names)
    faulty = ~np.isfinite(observed) | (observed < 0)
    _check_first(observed, faulty, checks.non_negative, f"the {amount_word} of", names)
    observed[missing] = 0
    return failures, observed


def _check_first(
    values: Floats, faulty: Flags, rule: Callable[[Any, str], float], what: str, names: Sequence[str]
) -> None:
    for index in np.flatnonzero(faulty)[:1]:
        rule(values[index], f"{what} “{names[index]}”")


def _frozen(first: Floats, second: Floats) -> Pair:
    return read_only(first), read_only(second)
