"""How the result moves with the correlation, and settling on another."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ...checks import Floats
from ...formatting import significant
from ...rates.copula_prior import CopulaPrior
from ...rates.uncertain_correlation import CorrelationSweep, sweep_correlation
from ..model import Study
from ..rows import Row
from .joint import Joint, settle_at
from .posterior import Case, Counts, Exposures, Prior, at_correlation, reach


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The estimate and its interval, as shown, at each Pearson correlation that the joint prior can hold."""

    sentence: str
    correlations: Floats
    values: Floats
    lows: Floats
    highs: Floats

    def rows(self, unit: str) -> list[Row]:
        return [
            {"Correlation ρ": rho, f"Estimate ({unit})": value, "Interval from": low, "Interval to": high}
            for rho, value, low, high in np.column_stack([self.correlations, self.values, self.lows, self.highs])
            if round(10 * rho, 9).is_integer() or rho in self.correlations[[0, -1]]
        ]


def sensitivity(case: Case, level: float) -> Sensitivity:
    view, (least, most) = case.quantity.view, reach(case.independent)
    plausible = case.pair.plausible
    usable = plausible is not None and least <= plausible[0] and plausible[1] <= most
    low, high = plausible if plausible and usable else (least, most)
    sweep = _sweep(case.independent, (low, high), *case.data, level)
    within = sweep.mean[(sweep.correlations >= low) & (sweep.correlations <= high)]
    sentence = (
        f"Over {'the plausible correlations' if usable else 'all the correlations that this prior can hold'}, "
        f"{significant(low)} to {significant(high)}, the estimate for “{case.quantity.name}” stays within "
        f"{view.say_span((within.min(), within.max()))}."
    )
    with np.errstate(divide="ignore", over="ignore"):
        lows, highs = np.sort(view.shown(np.array([sweep.low, sweep.high])), axis=0)
        return Sensitivity(sentence, sweep.correlations, view.shown(sweep.mean), lows, highs)


def learning_sentence(case: Case) -> str:
    """What the counts say about the correlation, when the result is averaged over it."""
    return (
        f"The counts move the expected correlation from {significant(sum(case.bounds) / 2)} to "
        f"{significant(case.average.mean_correlation)}. One pair of counts seldom says much about it."
    )


def outside_range(joint: Joint) -> bool:
    return joint.plausible is not None and not joint.plausible[0] <= joint.correlation <= joint.plausible[1]


def settle(study: Study, joint: Joint) -> Study:
    """Settle on the correlation that `joint` is trying."""
    reason = "Chosen on the Posterior page, with the counts in view."
    return settle_at(study, joint, round(joint.correlation, 4), reason)


@lru_cache(maxsize=16)
def _sweep(
    independent: Prior, marked: tuple[float, float], counts: Counts, exposures: Exposures, level: float
) -> CorrelationSweep:
    low, high = reach(independent)
    steps = 10 if isinstance(independent, CopulaPrior) else 50
    grid = np.arange(-steps, steps + 1) / steps
    correlations = np.union1d(grid[(grid > low) & (grid < high)], [low, high, *marked])
    return sweep_correlation(partial(at_correlation, independent), correlations, counts, exposures, level)
