"""The what-if surface and the minimax correlation."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.formatting import significant
from engine.whatif.overview import overview
from engine.whatif.safest import minimax
from engine.whatif.surface import GammaLoss, mse_surface

from .harness import Figure, peak_megabytes, seconds

GRID = np.linspace(0, 1, 21)
CASES = {
    "shape 2": (2, (1, 1)),
    "shape 50": (50, (1, 1)),
    "approximate, exposures 1 and 5,000": (0.5, (1, 5000)),
    "longest exact sum": (0.01, (35, 35)),
}


def draw_counts(shape: float) -> None:
    """What a simulation must do before it estimates anything."""
    rng = np.random.default_rng(0)
    for rho in GRID[:-1]:
        latent = rng.negative_binomial(shape, 1 - rho, 200_000)
        rng.poisson(rng.gamma(shape + latent, 1 - rho, (2, 200_000)))
    rng.poisson(rng.gamma(shape, size=200_000), (2, 200_000))


def whole_page(shape: float, exposures: tuple[float, float]) -> object:
    return overview(GammaLoss(shape, 1, exposures))


def figures() -> Iterator[Figure]:
    surface, drawing = seconds(lambda: mse_surface(50, 1, GRID, GRID), 21), seconds(lambda: draw_counts(50), 1, False)
    yield Figure("21 × 21 surface at shape 50", 1000 * surface, "ms", at_most=100)
    beside = f"drawing takes {significant(drawing)} s"
    yield Figure("Against drawing 200,000 pairs for each truth", drawing / surface, "×", at_least=20, beside=beside)
    for name, (shape, exposures) in CASES.items():
        yield Figure(f"Minimax, {name}", 1000 * seconds(partial(minimax, shape, 1, exposures)), "ms", at_most=100)
        taken = 1000 * seconds(partial(whole_page, shape, exposures))
        yield Figure(f"Surface, worst case, minimax and value, {name}", taken, "ms", at_most=5000)
    fine = np.linspace(0, 1, 101)
    for name, (shape, exposures) in list(CASES.items())[2:]:
        work = partial(mse_surface, shape, 1, fine, fine, exposures)
        yield Figure(f"101 × 101 surface, {name}", seconds(work, 1, warm=False), "s", at_most=5)
        yield Figure("Its memory", peak_megabytes(work), "MB", at_most=1000)
