"""Speed of Bayes linear updates, and what the kinematic approximation costs against an exact posterior."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from engine.distributions import Moments
from engine.linear.adjustment import adjust
from engine.linear.beliefs import Beliefs, Correlation
from engine.linear.kinematics import poisson_kinematics
from engine.linear.network import build_network
from engine.linear.structures import exchangeable
from engine.linear.two_rates import compare_two_rates

from .harness import Figure, peak_megabytes, seconds

# Each is a shape, a correlation, and the failures that the prior expects of each unit.
ACCURACY_CASES = tuple(itertools.product((0.5, 2, 10), (0.5, 0.9), (1, 10)))
DRAWS = 2_000


def figures() -> Iterator[Figure]:
    yield Figure("Kinematics, 12 rates", 1000 * seconds(_update(12), repeats=101), "ms", at_most=2)
    large = _update(2_000)
    yield Figure("Kinematics, 2,000 rates", seconds(large, repeats=3, warm=False), "s", at_most=3)
    yield Figure("Kinematics, 2,000 rates: memory", peak_megabytes(large), "MB", at_most=1000)
    yield Figure("Network, chain of 2,000 quantities: build and adjust", seconds(_chain(2_000), 1, warm=False), "s")
    yield from accuracy()


def accuracy() -> Iterator[Figure]:
    """The root mean square gap between the kinematic and exact means, in exact posterior standard deviations."""
    for shape, rho, expected in ACCURACY_CASES:
        gaps: dict[str, list[float]] = {"log": [], "untransformed": []}
        for counts, repeats in zip(*_synthetic_counts(shape, rho, expected), strict=True):
            comparison = compare_two_rates(shape, shape, rho, counts, (expected, expected))
            for link, found in comparison.approximations.items():
                gaps[link] += [found.mean_error * comparison.exact.mean / comparison.exact.sd] * repeats
        for link, values in gaps.items():
            yield Figure(
                f"Error of the {link} mean: shape {shape}, ρ {rho}, {expected} expected",
                float(np.sqrt(np.mean(np.square(values)))),
                "sd",
                beside=f"no solution in {1 - len(values) / DRAWS:.1%}",
            )


def _synthetic_counts(shape: float, rho: float, expected: float) -> tuple[np.ndarray, np.ndarray]:
    """The distinct pairs of counts drawn from the bivariate gamma prior, with how often each came up."""
    random = np.random.default_rng(0)
    latent = random.negative_binomial(shape, 1 - rho, (DRAWS, 1))
    rates = random.gamma(shape + latent, (1 - rho) / shape, (DRAWS, 2))
    return np.unique(random.poisson(rates * expected), axis=0, return_counts=True)


def _update(size: int) -> Callable[[], object]:
    random = np.random.default_rng(0)
    shapes, rates, exposures = random.uniform(1, 4, size), random.uniform(1e4, 1e5, size), np.full(size, 2e5)
    counts, matrix = random.poisson(shapes / rates * exposures), exchangeable(size, 0.5)
    return lambda: poisson_kinematics(shapes, rates, matrix, counts, exposures)


def _chain(size: int) -> Callable[[], object]:
    names = [f"part {number}" for number in range(size)]
    judgements = [Correlation(first, second, 0.9) for first, second in itertools.pairwise(names)]
    beliefs = Beliefs(dict.fromkeys(names, Moments(0, 1)), judgements)
    return lambda: adjust(build_network(beliefs), dict.fromkeys(names[::10], 1.0))
