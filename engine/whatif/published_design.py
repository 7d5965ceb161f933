"""The simulation study of Schwarzenegger's thesis (2023, chapter 3), rerun whole."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from ..formatting import significant
from ..jobs import JobSize, Progress, part_of, unwatched
from .small_pool import PAIRS, PoolSetting, PoolSimulation, pools_for, simulate_pools, simulation_size

SHAPES = (0.5, 1, 5, 10, 20, 30, 40, 50)
POOL_SIZES = (5, 10, 20, 30, 40, 50, 60)
CORRELATIONS = tuple(step / 10 for step in range(11))
# The thesis's equation 3.25: MSE/α = a + b·ln m + c·ρ², when the assumed correlation is the true one.
PUBLISHED = {"intercept": 0.705451, "ln(pool size)": -0.047799, "correlation²": -0.169848}


@dataclass(frozen=True, eq=False)
class DesignRerun:
    """One simulated surface for each shape and pool size."""

    simulations: tuple[PoolSimulation, ...]

    @property
    def table(self) -> pd.DataFrame:
        """A row for each shape, pool size and correctly assumed correlation, with both regressions' values."""
        terms = _terms(self._errors)
        fitted = {name: self._errors["shape"] * (terms @ self.regression[name]) for name in ("published", "rerun")}
        return self._errors.assign(published_fit=fitted["published"], rerun_fit=fitted["rerun"])

    @property
    def regression(self) -> pd.DataFrame:
        """A row for each term: its published value, ours, and the part of our error that simulation causes."""
        errors = self._errors
        solver = np.linalg.pinv(_terms(errors)) / errors["shape"].to_numpy()
        return pd.DataFrame(
            {
                "published": pd.Series(PUBLISHED),
                "rerun": solver @ errors["mse"].to_numpy(),
                "standard_error": np.linalg.norm(solver * errors["standard_error"].to_numpy(), axis=1),
            }
        )

    @property
    def r_squared(self) -> float:
        """The share of the variation in MSE/α that our regression explains."""
        table = self.table
        residuals = (table["mse"] - table["rerun_fit"]) / table["shape"]
        return float(1 - residuals.var() / (table["mse"] / table["shape"]).var())

    def equation(self, source: str = "rerun") -> str:
        """The "rerun" or the "published" regression, written out."""
        a, b, c = (significant(value) for value in self.regression[source])
        return f"MSE/α = {a} + {b}·ln m + {c}·ρ²".replace("+ -", "− ")

    def minimax_map(self, criterion: str = "relative") -> pd.DataFrame:
        """The safest correlation to assume, by shape (rows) and pool size (columns)."""
        return self._map([run.minimax(criterion=criterion).rho for run in self.simulations])

    @property
    def underdispersion_map(self) -> pd.DataFrame:
        """The share of underdispersed pools over all true correlations, by shape (rows) and pool size (columns)."""
        return self._map([float(run.underdispersed.mean()) for run in self.simulations])

    def _map(self, values: list[float]) -> pd.DataFrame:
        cells = [(run.setting.shape, run.pool_size) for run in self.simulations]
        return pd.Series(values, pd.MultiIndex.from_tuples(cells, names=["shape", "pool_size"])).unstack()

    @cached_property
    def _errors(self) -> pd.DataFrame:
        frames = (
            pd.DataFrame(
                {
                    "shape": run.setting.shape,
                    "pool_size": run.pool_size,
                    "correlation": run.true,
                    "mse": run.best,
                    "standard_error": run.best_standard_error,
                    "underdispersed": run.underdispersed,
                }
            )
            for run in self.simulations
        )
        return pd.concat(frames, ignore_index=True)


def rerun_published_design(seed: int, pairs: int = PAIRS, progress: Progress = unwatched) -> DesignRerun:
    """Simulate about `pairs` pairs of units for every shape, pool size and true correlation of the design."""
    design_size(pairs).refuse_if_too_large()
    cells, runs = list(product(SHAPES, POOL_SIZES)), []
    for index, (shape, size) in enumerate(cells):
        pools, report = pools_for(pairs, size), part_of(progress, index, len(cells))
        runs.append(simulate_pools(PoolSetting(shape), size, CORRELATIONS, CORRELATIONS, pools, seed, report))
    return DesignRerun(tuple(runs))


def design_size(pairs: int = PAIRS) -> JobSize:
    cells = product(map(PoolSetting, SHAPES), POOL_SIZES)
    seconds = sum(simulation_size(setting, size, pools_for(pairs, size)).seconds for setting, size in cells)
    return JobSize(seconds, "Use fewer pairs.")


def _terms(errors: pd.DataFrame) -> np.ndarray:
    return np.column_stack([np.ones(len(errors)), np.log(errors["pool_size"]), errors["correlation"] ** 2])
