"""Copula posteriors, the wrong-family table, what-if under a copula, and the small-pool simulation."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Figure, peak_megabytes, seconds
from engine.distributions import Gamma, Lognormal
from engine.rates.copula_families import FAMILIES
from engine.rates.copula_prior import CopulaPrior
from engine.whatif.copula_loss import CopulaLoss
from engine.whatif.overview import overview
from engine.whatif.published_design import CORRELATIONS, rerun_published_design
from engine.whatif.small_pool import PAIRS, simulate_pool_mse
from engine.whatif.wrong_family import copula_misspecification

POSTERIORS = {
    "counts of 0 and 3": (1, 0.75, (0, 3), (10, 10)),
    "shape 0.1, ρ 0.95, far in the tail": (0.1, 0.95, (5000, 2000), (30, 2000)),
}


def figures() -> Iterator[Figure]:
    for name, case in POSTERIORS.items():
        slowest = max(seconds(partial(_posterior, family, *case)) for family in FAMILIES)
        yield Figure(f"Copula posterior, slowest family: {name}", 1000 * slowest, "ms", at_most=50)

    unlike, rng = (Gamma(0.5, 1), Lognormal(0, 0.7)), np.random.default_rng(1)
    prior, exposures = CopulaPrior("gaussian", 0.75, unlike), rng.uniform(1, 20, (500, 2))
    counts = rng.poisson(prior.sample(500, rng) * exposures)
    yield Figure(
        "Copula posterior means of 500 pairs", 1000 * seconds(lambda: prior.summaries(counts, exposures)), "ms"
    )
    whole = seconds(lambda: overview(CopulaLoss("gaussian", unlike, (5, 10))), repeats=3)
    yield Figure("Surface, minimax and value of eliciting under a copula", whole, "s")

    table = partial(copula_misspecification, 1, 1, (10, 10), 0.75, 0.1)
    yield from _time_and_memory("Wrong-family table at shape 1, exposure 10", table, 2)
    for shape, size in ((1, 20), (50, 5)):
        surface = partial(simulate_pool_mse, shape, size, CORRELATIONS, CORRELATIONS, PAIRS // size, 1)
        yield from _time_and_memory(f"Simulated 11 × 11 surface, shape {shape}, pools of {size}", surface, 1)
    yield from _time_and_memory("The whole published design", lambda: rerun_published_design(1).minimax_map(), 60, 1)


def _posterior(
    family: str, shape: float, spearman: float, counts: tuple[int, int], exposures: tuple[int, int]
) -> object:
    posterior = CopulaPrior(family, spearman, (Gamma(shape, 1), Gamma(shape, 1))).posterior(counts, exposures)
    return posterior.mean, posterior.quantile((0.1, 0.5, 0.9))


def _time_and_memory(name: str, work: Callable[[], object], target: float, repeats: int = 3) -> Iterator[Figure]:
    yield Figure(name, seconds(work, repeats, warm=repeats > 1), "s", at_most=target)
    yield Figure(f"{name}: memory", peak_megabytes(work), "MB", at_most=1000)
