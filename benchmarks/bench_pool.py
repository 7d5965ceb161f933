"""Fitting pools, summarising logs, and comparing estimators."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Figure, peak_megabytes, seconds
from engine.rates.bivariate_gamma import BivariateGamma
from engine.rates.event_log import EventLog
from engine.rates.folds import unit_folds
from engine.rates.log_counts import count_log, select_others, select_units
from engine.rates.observation import observe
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

    small, large = _summary(100_000), _summary(1_000_000)
    base = seconds(small, 3)
    yield Figure("Windows, exposures and counts for 100,000 events, once read", base, "s", at_most=3)
    yield Figure("The same for ten times the events", seconds(large, 3) / base, "×", at_most=12)
    yield Figure("Memory for 1,000,000 events", peak_megabytes(large), "MB", at_most=2000)


def _summary(events: int) -> partial[object]:
    generator = np.random.default_rng(1)
    units, causes = ([f"{kind} {code}" for code in generator.integers(0, 50, events)] for kind in ("Unit", "Cause"))
    return partial(_summarise, generator.uniform(0, events, events), units, causes, generator.exponential(3, events))


def _summarise(times: np.ndarray, units: list[str], causes: list[str], downtime: np.ndarray) -> object:
    seen = observe(EventLog.of(times, units, causes, downtime))
    target = select_units(seen, "Unit 0")
    return count_log(seen, target, select_others(seen, target)).pareto()
