"""What it would cost if a scenario's prior were estimated from a small pool, and the published study of that."""

from dataclasses import dataclass

import numpy as np

from ...checks import Floats
from ...formatting import percent, significant
from ...jobs import JobSize, Progress, unwatched
from ...whatif import small_pool
from ...whatif.published_design import DesignRerun, rerun_published_design
from ...whatif.safest import Minimax, safest_assumption
from ...whatif.small_pool import PoolSetting, PoolSimulation, PoolSizeCurve
from ..rows import Row
from . import whatif_scenario as scenarios
from .scenario import Scenario
from .whatif import ASSUMED, TRUE, Scale
from .whatif_address import Display

POOL_SIZE = "Pairs of units in the pool"
# With long exposures the error climbs steeply near 1, and the minimax is interpolated between these.
_CORRELATIONS = (*(step / 10 for step in range(10)), 0.95, 1.0)
_UNDERDISPERSED = "Underdispersed pools (%)"


@dataclass(frozen=True)
class PoolQuestion:
    """All that a simulation depends on."""

    setting: PoolSetting
    pool_size: int
    pairs: int
    seed: int

    @property
    def size(self) -> JobSize:
        return small_pool.simulation_size(self.setting, self.pool_size, self._pools, *[len(_CORRELATIONS)] * 2)

    def simulate(self, progress: Progress = unwatched) -> PoolSimulation:
        return small_pool.simulate_pools(
            self.setting, self.pool_size, _CORRELATIONS, _CORRELATIONS, self._pools, self.seed, progress
        )

    @property
    def _pools(self) -> int:
        return small_pool.pools_for(self.pairs, self.pool_size)


@dataclass(frozen=True)
class SizeQuestion:
    """The error at each pool size, when `correlation` is both assumed and true."""

    setting: PoolSetting
    correlation: float
    pairs: int
    seed: int

    @property
    def size(self) -> JobSize:
        return small_pool.curve_size(self.setting, pairs=self.pairs)

    def simulate(self, progress: Progress = unwatched) -> PoolSizeCurve:
        rho = self.correlation
        return small_pool.mse_by_pool_size(self.setting, rho, rho, self.seed, pairs=self.pairs, progress=progress)


@dataclass(frozen=True, eq=False)
class PoolAnswer:
    """`safest` is the simulation's minimax, and `known` the one with a prior that need not be estimated."""

    simulation: PoolSimulation
    safest: Minimax
    known: Minimax

    @property
    def sentence(self) -> str:
        run = self.simulation
        excess = float((run.best / run.known_prior.best).mean()) - 1
        return (
            f"With a prior estimated from {run.pool_size:,} pair{'s' * (run.pool_size > 1)} of units, assume a "
            f"correlation of about {self.safest.rho:.2f}, against {self.known.rho:.2f} with a known prior. The mean "
            f"squared error is about {percent(abs(excess), 2)} {'higher' if excess >= 0 else 'lower'}, even at the "
            "right correlation."
        )

    @property
    def underdispersion_sentence(self) -> str:
        shares = self.simulation.underdispersed
        if not shares.any():
            return "No simulated pool was underdispersed, with counts that varied too little to give a prior."
        return (
            f"{percent(float(shares.mean()), 2)} of the simulated pools were underdispersed: their counts varied too "
            "little to give a prior, so every unit got the pool's mean rate."
        )

    @property
    def accuracy_sentence(self) -> str:
        run = self.simulation
        return (
            f"Approximate: simulated from {run.replications:,} pools for each true correlation. Standard errors are at "
            f"most {percent(run.surface.error, 2)} of the errors, and the safest correlation carries that noise."
        )

    def rows(self, scale: Scale) -> list[Row]:
        """The errors of assuming the true correlation."""
        run = self.simulation
        errors = np.column_stack([run.best, run.best_standard_error, run.known_prior.best]) * scale.factor
        return [
            {TRUE: true, **_errors(row), _UNDERDISPERSED: 100 * share}
            for true, row, share in zip(run.true.tolist(), errors, run.underdispersed.tolist(), strict=True)
        ]

    def every_row(self, scale: Scale) -> list[Row]:
        run = self.simulation
        errors = np.dstack([run.mse, run.standard_error, run.known_prior.mse]) * scale.factor
        return [
            {ASSUMED: assumed, TRUE: true, **_errors(errors[row, column]), "Unit": scale.unit}
            for row, assumed in enumerate(run.assumed.tolist())
            for column, true in enumerate(run.true.tolist())
        ]


def pool_question(scenario: Scenario, display: Display) -> PoolQuestion:
    return PoolQuestion(_setting(scenario), display.pool_size, display.pairs, display.seed)


def size_question(scenario: Scenario, display: Display) -> SizeQuestion:
    correlation = usual_correlation(scenario) if display.pool_correlation is None else display.pool_correlation
    return SizeQuestion(_setting(scenario), correlation, display.pairs, display.seed)


def usual_correlation(scenario: Scenario) -> float:
    """Where the slider starts."""
    return round(max(scenarios.likely_correlation(scenario), 0.0), 2)


def pool_answer(simulation: PoolSimulation, bounds: tuple[float, float], criterion: str) -> PoolAnswer:
    known = safest_assumption(simulation.setting.known_prior, bounds, criterion)
    return PoolAnswer(simulation, simulation.minimax(bounds, criterion), known)


def curve_rows(curve: PoolSizeCurve, scale: Scale) -> list[Row]:
    figures = zip(curve.pool_sizes, curve.mse, curve.standard_error, curve.underdispersed, strict=True)
    return [
        {POOL_SIZE: size, **_errors(np.array([mse, error, curve.limit]) * scale.factor), _UNDERDISPERSED: 100 * share}
        for size, mse, error, share in figures
    ]


@dataclass(frozen=True, eq=False)
class DesignAnswer:
    """The two maps have a row for each of `shapes` and a column for each of `pool_sizes`."""

    rerun: DesignRerun
    shapes: list[float]
    pool_sizes: list[int]
    safest: Floats
    underdispersed_percent: Floats

    @property
    def sentence(self) -> str:
        return (
            f"The thesis advises assuming 0.6 throughout. In this rerun the safest correlation runs from "
            f"{self.safest.min():.2f} to {self.safest.max():.2f}, with a median of {np.median(self.safest):.2f}."
        )

    @property
    def regression_sentence(self) -> str:
        return (
            f"Published: {self.rerun.equation('published')}\nThis rerun: {self.rerun.equation()}, "
            f"with R² = {significant(self.rerun.r_squared, 2)}"
        )

    @property
    def regression_rows(self) -> list[Row]:
        return [
            {"Term": term, "Published": published, "This rerun": rerun, "Simulation's standard error": error}
            for term, published, rerun, error in self.rerun.regression.itertuples()
        ]

    def every_row(self) -> list[Row]:
        return [{str(name): value for name, value in row.items()} for row in self.rerun.table.to_dict("records")]


def design_answer(seed: int, pairs: int, progress: Progress = unwatched) -> DesignAnswer:
    rerun = rerun_published_design(seed, pairs, progress)
    safest, shares = rerun.minimax_map(), rerun.underdispersion_map
    return DesignAnswer(
        rerun, safest.index.tolist(), safest.columns.tolist(), safest.to_numpy(), 100 * shares.to_numpy()
    )


def _setting(scenario: Scenario) -> PoolSetting:
    first, second = scenarios.gamma_priors(scenario)
    exposures = scenario.target.exposure, scenario.related.exposure
    return PoolSetting(first.shape, first.rate, exposures, (1, second.mean / first.mean))


def _errors(figures: Floats) -> Row:
    return dict(zip(("Simulated error", "Standard error", "With a known prior"), figures.tolist(), strict=True))
