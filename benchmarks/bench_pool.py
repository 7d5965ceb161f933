"""Fitting pools, summarising logs, and comparing estimators."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Figure, peak_megabytes, seconds
from engine.rates.bivariate_gamma import BivariateGamma
from engine.rates.folds import unit_folds
from engine.rates.pool import fit_pool
from engine.rates.pool_profile import profile_intervals
from engine.rates.synthetic import synthetic_pool
from engine.rates.validation import compare


def figures() -> Iterator[Figure]:
    for typical in (5, 20_000):
        prior = BivariateGamma(2, 2 / typical, 0.6)
        for pairs, target, repeats in ((100, 0.3, 5), (100_000, 20, 1)):
            work = partial(fit_pool, *synthetic_pool(prior, pairs, seed=1))
            name = f"Maximum likelihood, {pairs:,} pairs, unequal exposures, counts near {typical:,}"
            yield Figure(name, seconds(work, repeats, warm=repeats > 1), "s", at_most=target)
    yield Figure("Memory for that last fit", peak_megabytes(work), "MB", at_most=2000)

    fit = fit_pool(*synthetic_pool(BivariateGamma(2, 0.4, 0.6), 100, seed=1))
    yield Figure("Profile intervals, 100 pairs", seconds(partial(profile_intervals, fit), 3), "s")
    yield Figure("Eight estimators over 5 folds, 100 pairs", seconds(partial(compare, unit_folds(fit.pool)), 1), "s")
