"""What assuming the wrong copula family would cost in a scenario."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...checks import Floats
from ...errors import InputError
from ...formatting import listed, percent, significant
from ...jobs import JobSize, Progress, unwatched
from ...rates.copula_families import FAMILIES
from ...rates.copulas import Copula, families_reaching, pearson_range
from ...rates.ranks import Marginal
from ...whatif.wrong_family import Misspecification, sweep_families, sweep_size
from ..rows import Row
from . import whatif_scenario as scenarios
from .scenario import Scenario
from .whatif_address import Display

MEASURES = {"mspe": "MSPE (%)", "bias": "Bias (%)"}
_QUANTILES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
_EXPOSURE_MULTIPLES = (0.1, 0.3, 1.0, 3.0, 10.0)
# An MSPE at which the root-mean-square error is ten times the quantile itself.
_ASTRONOMICAL = 1e4


@dataclass(frozen=True)
class FamilyQuestion:
    """All that a comparison depends on. `across` says whether one case is wanted, or a row of them."""

    priors: tuple[Marginal, Marginal]
    exposures: tuple[float, float]
    spearman: float
    quantile: float
    across: str

    @property
    def quantiles(self) -> list[float]:
        return sorted({self.quantile, *_QUANTILES}) if self.across == "quantiles" else [self.quantile]

    @property
    def multiples(self) -> tuple[float, ...]:
        return _EXPOSURE_MULTIPLES if self.across == "exposures" else (1.0,)

    @property
    def size(self) -> JobSize:
        return sweep_size(self.priors, np.outer(self.multiples, self.exposures), self.spearman, self.quantiles)

    def answer(self, progress: Progress = unwatched) -> "FamilyAnswer":
        pairs = np.outer(self.multiples, self.exposures)
        sweep = sweep_families(self.priors, pairs, self.spearman, self.quantiles, progress=progress)
        return FamilyAnswer(self, sweep.cases)


@dataclass(frozen=True, eq=False)
class FamilyAnswer:
    question: FamilyQuestion
    cases: tuple[Misspecification, ...]

    @property
    def titles(self) -> list[str]:
        return [FAMILIES[name].title for name in self.cases[0].mspe.index]

    @property
    def axis(self) -> tuple[str, list[float]]:
        """What changes from case to case, and its values."""
        if self.question.across == "exposures":
            return "Both exposures, as a multiple of yours", list(self.question.multiples)
        return "Percentile of the target's rate", [100 * level for level in self.question.quantiles]

    def table(self, measure: str) -> Floats:
        """The first case's figures, with a row for each assumed family and a column for each true one."""
        return (self.cases[0].mspe if measure == "mspe" else self.cases[0].bias).to_numpy()

    def worst_cases(self, measure: str) -> Floats:
        """A row for each assumed family and a column for each case."""
        return np.column_stack([case.worst_case(measure) for case in self.cases])

    def safest(self, measure: str) -> list[str]:
        """The safest family in each case."""
        return [FAMILIES[case.safest_by(measure)].title for case in self.cases]

    def sentence(self, measure: str) -> str:
        case, safest = self.cases[0], self.safest(measure)
        if self.worst_cases("mspe").max() < 1e-6:
            return "Here the family makes no difference to the target's estimate."
        if len(self.cases) == 1 and measure == "mspe":
            return case.sentence
        if len(self.cases) == 1:
            return (
                f"By bias, the {safest[0]} copula is the safest for the {percent(case.probability)} quantile: "
                f"whichever family is true, its bias is at most {significant(case.worst_case('bias').min())}%."
            )
        what = "multiple of your exposures" if self.question.across == "exposures" else "percentile"
        if len(set(safest)) == 1:
            return f"The {safest[0]} copula is the safest at every {what} tried."
        places = {
            name: [significant(value) for value, winner in zip(self.axis[1], safest, strict=True) if winner == name]
            for name in safest
        }
        parts = [f"{name} at {listed(values)}" for name, values in places.items()]
        return f"The safest family depends on the {what}: {'; '.join(parts)}."

    @property
    def remarks(self) -> list[str]:
        found = []
        if absent := [family.title for name, family in FAMILIES.items() if name not in self.cases[0].mspe.index]:
            found.append(
                f"The {listed(absent)} copulas hold correlations from 0 to 1, so only the "
                f"{listed([FAMILIES[name].title for name in families_reaching(-1)])} copulas are compared."
            )
        if self.worst_cases("mspe").max() > _ASTRONOMICAL:
            found.append(
                "Some errors are enormous. With a vague prior, a low quantile is so near 0 that two families can put "
                "it many powers of ten apart, though both say that the rate could be negligible. Judge by a higher one."
            )
        if (left_out := max(case.left_out for case in self.cases)) > 0:
            found.append(
                f"Approximate: counts too large to follow, with a chance of {percent(left_out, 1)}, are left out."
            )
        return found

    def rows(self, measure: str) -> list[Row]:
        if len(self.cases) > 1:
            name, values = self.axis
            worst = self.worst_cases(measure).T.tolist()
            return [
                {name: value, **dict(zip(self.titles, errors, strict=True)), "Safest": safest}
                for value, errors, safest in zip(values, worst, self.safest(measure), strict=True)
            ]
        worst_mspe, worst_bias = (self.worst_cases(one)[:, 0].tolist() for one in ("mspe", "bias"))
        return [
            {
                "Assumed": title,
                "Worst MSPE (%)": mspe,
                "Worst bias, in size (%)": bias,
                "Its tails": FAMILIES[name].tails,
            }
            for name, title, mspe, bias in zip(
                self.cases[0].mspe.index, self.titles, worst_mspe, worst_bias, strict=True
            )
        ]

    def every_row(self) -> list[Row]:
        return [
            {
                "Quantile": case.probability,
                "Target's exposure": case.exposures[0],
                "Related exposure": case.exposures[1],
            }
            | {"Spearman": case.spearman, "Assumed": assumed, "True": true}
            | {
                MEASURES["bias"]: float(case.bias.loc[assumed, true]),
                MEASURES["mspe"]: float(case.mspe.loc[assumed, true]),
            }
            for case in self.cases
            for assumed in case.mspe.index
            for true in case.mspe.columns
        ]


def family_question(scenario: Scenario, display: Display) -> FamilyQuestion:
    spearman = usual_spearman(scenario) if display.spearman is None else display.spearman
    exposures = scenario.target.exposure, scenario.related.exposure
    if display.across == "exposures" and not any(exposures):
        raise InputError("Both exposures are 0, and so is every multiple of them. Give at least one above 0.")
    return FamilyQuestion(scenarios.stated_priors(scenario), exposures, spearman, display.quantile, display.across)


def usual_spearman(scenario: Scenario) -> float:
    """Where the slider starts: the rank correlation of a Gaussian copula at, or nearest to, the likely correlation."""
    return _spearman(scenarios.stated_priors(scenario), scenarios.likely_correlation(scenario))


@lru_cache(maxsize=64)
def _spearman(priors: tuple[Marginal, Marginal], pearson: float) -> float:
    least, most = pearson_range("gaussian", priors)
    return round(Copula.from_pearson("gaussian", min(max(pearson, least), most), priors).spearman, 2)
