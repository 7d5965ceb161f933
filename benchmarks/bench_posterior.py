"""The posterior of two related rates."""

from collections.abc import Iterator
from functools import partial

from engine.rates.bivariate_gamma import BivariateGamma
from engine.rates.predictive import predict_failures
from engine.rates.uncertain_correlation import average_over_correlation

from .harness import Figure, peak_megabytes, seconds

Pair = tuple[float, float]


def summarise(counts: Pair, exposures: Pair) -> object:
    posterior = BivariateGamma(2, 1, 0.7).posterior(counts, exposures)
    return posterior.mean, posterior.interval(0.95)


def average(counts: Pair, exposures: Pair) -> object:
    found = average_over_correlation(BivariateGamma(2, 1, 0).with_correlation, (0, 1), counts, exposures)
    return found.posterior.interval(0.95), predict_failures(found.posterior, 1).interval()


def figures() -> Iterator[Figure]:
    for counts, exposures, limit in (((1, 14), (1, 6), 1), ((99, 99), (1, 1), 1), ((1e6, 1e6), (1, 1), 5000)):
        taken = 1000 * seconds(partial(summarise, counts, exposures), repeats=201)
        yield Figure(f"Mean and 95% interval, counts of {counts[0]:,.0f} and {counts[1]:,.0f}", taken, "ms", limit)
    for name, work in (
        ("counts of 1 and 14", partial(average, (1, 14), (1, 6))),
        ("counts of a million", partial(average, (1e6, 1e6), (1e6, 1e6))),
        ("a million far from the prior, no target data", partial(average, (0, 1e6), (0, 1))),
    ):
        yield Figure(f"Averaged over ρ, {name}", seconds(work, repeats=1), "s", at_most=5)
    yield Figure("Memory for the last of these", peak_megabytes(work), "MB", at_most=1000)
