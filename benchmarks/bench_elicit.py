"""Fits, pools and Cooke's model, at the sizes a page asks for on each redraw and at the limits."""

from collections.abc import Callable, Iterator

import numpy as np

from engine.distributions import FAMILIES, Distribution, Gamma, Lognormal
from engine.elicit.concordance import concordance, joint_points
from engine.elicit.cooke import classical_model
from engine.elicit.panel import Item, Panel
from engine.elicit.pooling import linear_pool, logarithmic_pool
from engine.elicit.quantile_fit import fit_quantiles
from engine.elicit.robustness import leave_one_expert_out, leave_one_item_out
from engine.elicit.tertiles import fit_tertiles
from engine.elicit.typed_prior import nearest_gamma

from .harness import Figure, seconds

LEVELS = (0.05, 0.5, 0.95)


def figures() -> Iterator[Figure]:
    skewed, wide = Gamma(0.1, 1e5), Lognormal(-13, 2)
    room: list[Distribution] = [Gamma(1 + i, 1e6) if i % 2 else Lognormal(-13 + i / 10, 1) for i in range(30)]
    workshop, largest = _synthetic_panel(30, 15), _synthetic_panel(100, 50)
    cases: list[tuple[str, Callable[[], object], float]] = [
        ("Tertiles to a gamma", lambda: fit_tertiles(11, 15, 20), 0.2),
        (
            "Five families from three percentiles",
            lambda: [fit_quantiles(f, (4e-4, 17e-4, 47e-4), LEVELS) for f in FAMILIES],
            20,
        ),
        ("Nearest gamma to a lognormal", lambda: nearest_gamma(wide), 50),
        ("Concordance to Pearson's correlation", lambda: concordance(skewed, wide, 0.8), 20),
        ("500 points of the joint picture", lambda: joint_points(skewed, wide, 0.3), 20),
        ("Linear pool of 30 experts, with its 90% interval", lambda: linear_pool(room).interval(), 100),
        (
            "Logarithmic pool of 30 experts in two families, with its interval",
            lambda: logarithmic_pool(room).interval(),
            100,
        ),
        (
            "Classical model, optimised: 100 experts, 50 seeds",
            lambda: classical_model(largest, "item", "optimise"),
            1000,
        ),
        (
            "Leaving out each expert and seed, optimised: 30 experts, 15 seeds",
            lambda: [leave(workshop, "item", "optimise") for leave in (leave_one_expert_out, leave_one_item_out)],
            1000,
        ),
    ]
    for name, work, target in cases:
        # These two keep their results, so only a first call measures the work.
        kept = name.startswith(("Concordance", "Linear pool"))
        yield Figure(name, 1e3 * seconds(work, repeats=1 if kept else 5, warm=not kept), "ms", at_most=target)


def _synthetic_panel(experts: int, seeds: int) -> Panel:
    random = np.random.default_rng(0)
    spreads = random.uniform(0.5, 3, (experts, seeds, 1))
    answers = random.normal(0, 0.5, spreads.shape) + spreads * np.array([-1, 0, 1])
    items = tuple(Item(f"seed {number}", random.normal()) for number in range(seeds))
    return Panel(tuple(f"expert {number}" for number in range(experts)), items, LEVELS, answers)
