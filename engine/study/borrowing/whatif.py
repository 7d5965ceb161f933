"""What a wrong correlation would cost in a scenario: the figures, sentences and rows of the page and the report."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ... import units
from ...checks import Floats
from ...formatting import percent, significant
from ...jobs import JobSize, Progress, kept, unwatched
from ...whatif.copula_loss import CopulaLoss, loss_model
from ...whatif.loss import LossModel, Surface
from ...whatif.overview import Overview, overview
from .. import beliefs
from ..rows import Row
from . import whatif_scenario as scenarios
from .joint import METHOD_NAMES
from .scenario import Scenario

ASSUMED, TRUE = "Assumed correlation", "True correlation"
REGRET = "Extra error"
_NO_REGRET = 1e-9
_FEW_YEARS = 0.1


@dataclass(frozen=True)
class Scale:
    """How errors or regrets are shown: multiplied by `factor`, in `unit`."""

    name: str
    unit: str
    factor: float

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})"

    def say(self, value: float) -> str:
        return percent(value) if self.unit == "%" else f"{significant(value * self.factor)} ({self.unit})"


def error_scale(scenario: Scenario) -> Scale:
    view = scenario.target.view
    return Scale("Mean squared error", f"rate {view.label}, squared", view.factor**2)


def regret_scale(scenario: Scenario) -> Scale:
    errors = error_scale(scenario)
    return Scale(REGRET, *(("%", 100) if scenario.criterion == "relative" else (errors.unit, errors.factor)))


def shown_values(scenario: Scenario, surface: Surface, measure: str) -> tuple[Floats, Scale]:
    """The "mse" or the "regret", with a row for each assumed correlation, as it is shown."""
    if measure == "mse":
        return surface.mse * error_scale(scenario).factor, error_scale(scenario)
    return surface.regret(scenario.criterion) * regret_scale(scenario).factor, regret_scale(scenario)


@dataclass(frozen=True, eq=False)
class Analysis:
    scenario: Scenario
    found: Overview

    @property
    def safest(self) -> float:
        """The minimax correlation, to the digits that are shown."""
        return round(self.found.minimax.rho, 3) + 0.0

    @property
    def indifferent(self) -> bool:
        return bool(self.found.surface.regret("relative").max() < _NO_REGRET)

    @property
    def worst_case(self) -> tuple[Floats, Floats]:
        """Assumed correlations, and the worst regret of each as it is shown."""
        curve = self.found.worst_case
        return curve.assumed, curve.regret * regret_scale(self.scenario).factor

    @property
    def worst_case_top(self) -> float:
        """How far up the curve is worth drawing. Far outside the plausible range it can soar, and hide its dip."""
        (assumed, regrets), (low, high) = self.worst_case, self.found.minimax.bounds
        near = ((assumed >= min(low, 0)) & (assumed <= max(high, 0))) | (assumed == self.scenario.correlation)
        return float(min(regrets.max(), 2 * regrets[near].max()))

    def worst_regret(self, assumed: float | None) -> float | None:
        """None unless `assumed` is one of those on the worst-case curve."""
        curve = self.found.worst_case
        return next((float(regret) for regret in curve.regret[curve.assumed == assumed]), None)

    @property
    def sentence(self) -> str:
        safest = self.found.minimax
        if self.indifferent:
            cause = "The related unit has no exposure, so" if self.scenario.related.exposure == 0 else "Here"
            return f"{cause} the correlation that you assume makes no difference to the estimate."
        if safest.bounds[0] == safest.bounds[1] and self.scenario.true_prior in (None, self.scenario.prior):
            return (
                f"Assume a correlation of {self.safest:g}: it is the only plausible one. Widen the range to see more."
            )
        return (
            f"Assume a correlation of {self.safest:g}. Wherever the true one lies from "
            f"{scenarios.say_range(safest.bounds)}, the estimate's mean squared error is then at most "
            f"{regret_scale(self.scenario).say(safest.regret)} above what knowing it would give."
        )

    @property
    def rivals_sentence(self) -> str:
        say, value, in_use = regret_scale(self.scenario).say, self.found.value, self.scenario.correlation
        ignoring, pooling = (say(self.worst_regret(policy.rho) or 0) for policy in (value.ignore, value.pool))
        words = f"Ignoring the related unit could add {ignoring}, and pooling the two could add {pooling}."
        if in_use is not None and (regret := self.worst_regret(in_use)) is not None:
            words += f" The correlation in use, {significant(in_use)}, could add {say(regret)}."
        return words

    @property
    def worth_sentence(self) -> str:
        value = self.found.value
        if value.gap_share < 1e-6:
            return value.verdict
        return f"{value.verdict} That is as good as another {self._gap_exposure} on the target."

    @property
    def surface_sentence(self) -> str:
        if self.indifferent:
            return self.sentence
        surface = self.found.surface
        regret = surface.regret(self.scenario.criterion)
        row, column = np.unravel_index(regret.argmax(), regret.shape)
        return (
            f"The costliest mistake is to assume {significant(surface.assumed[row])} when the truth is "
            f"{significant(surface.true[column])}: it adds {regret_scale(self.scenario).say(regret.max())} to the "
            f"mean squared error. The safest assumption for your range is {self.safest:g}."
        )

    @property
    def classical_sentence(self) -> str:
        surface = self.found.surface
        if math.isinf(surface.classical):
            return (
                "With no exposure on the target there is no classical estimate, failures ÷ exposure, to compare with."
            )
        beaten = "Every" if surface.mse.max() < surface.classical else "Not every"
        return (
            "The classical estimate, failures ÷ exposure, has a mean squared error of "
            f"{error_scale(self.scenario).say(surface.classical)}. {beaten} assumption here always beats it."
        )

    @property
    def accuracy_sentence(self) -> str:
        surface = self.found.surface
        if not surface.exact:
            return (
                "Approximate: there are too many possible counts, or too fine a detail, to sum in full. The errors "
                f"are estimated to be right to {percent(surface.error, 1)}."
            )
        if set(self.scenario.families) == {"bivariate_gamma"}:
            return "Exact: summed over the counts that the two units could show, with no simulation."
        return f"Integrated numerically, to within about {percent(surface.error, 1)}, with no simulation."

    @property
    def policy_rows(self) -> list[Row]:
        errors, regrets = error_scale(self.scenario), regret_scale(self.scenario)
        return [
            {
                "Choice": policy.name,
                ASSUMED: policy.rho,
                f"Average error ({errors.unit})": policy.mse * errors.factor,
                f"Worst extra error ({regrets.unit})": (self.worst_regret(policy.rho) or 0) * regrets.factor,
                f"Worth, in {self.scenario.target.unit} on the target": policy.extra_exposure,
            }
            for policy in self.found.value.policies
        ]

    def surface_rows(self) -> list[Row]:
        surface = self.found.surface
        columns = [shown_values(self.scenario, surface, measure) for measure in ("mse", "regret")]
        return [
            {ASSUMED: assumed, TRUE: true}
            | {scale.title: float(values[row, column]) for values, scale in columns}
            | {"Exact": surface.exact}
            for row, assumed in enumerate(surface.assumed.tolist())
            for column, true in enumerate(surface.true.tolist())
        ]

    def columns_near(self, truths: tuple[float, ...]) -> list[int]:
        """The surface's columns nearest to `truths`; with none, to the ends and the middle of the plausible range."""
        low, high = self.found.minimax.bounds
        wanted = truths or (low, (low + high) / 2, high)
        return sorted({int(np.abs(self.found.surface.true - truth).argmin()) for truth in wanted})

    @property
    def summary(self) -> dict[str, str]:
        """The inputs and the answers in words, for setting beside another scenario's."""
        scenario, safest = self.scenario, self.found.minimax
        name = scenarios.prior_name(scenario)
        words = {"Joint prior": name[0].upper() + name[1:]}
        pair = zip((scenario.target, scenario.related), scenarios.marginals(scenario), strict=True)
        for who, (equipment, prior) in zip(("Target", "Related unit"), pair, strict=True):
            words[f"{who}: expected rate"] = equipment.view.say(prior.mean)
            words[f"{who}: prior"] = beliefs.describe_distribution(prior)
            words[f"{who}: exposure"] = units.say_exposure(equipment.exposure, equipment.unit)
        return words | {
            "Plausible correlations": scenarios.say_range(safest.bounds),
            "Safest correlation": f"{self.safest:g}" + " (approximate)" * (not safest.exact),
            "Its worst extra error": regret_scale(scenario).say(safest.regret),
            "Eliciting could cut the error by": percent(self.found.value.gap_share, 2),
            "Eliciting is as good as": f"{self._gap_exposure} on the target",
        }

    @property
    def _gap_exposure(self) -> str:
        amount, unit = self.found.value.gap_exposure, self.scenario.target.unit
        if unit == "years" and amount < _FEW_YEARS:
            amount, unit = units.convert_exposure(amount, unit, "hours"), "hours"
        return units.say_exposure(float(f"{amount:.3g}"), unit)


def comparison_sentence(now: Analysis, pinned: Analysis) -> str:
    if now.scenario == pinned.scenario:
        return "This scenario is the pinned one. Change a setting to compare the two."
    before, after = (regret_scale(one.scenario).say(one.found.minimax.regret) for one in (pinned, now))
    return (
        f"The safest correlation is {now.safest:g} here and {pinned.safest:g} in the pinned scenario. "
        f"Its worst extra error is {after} here and {before} there."
    )


def comparison_rows(now: Analysis, pinned: Analysis) -> list[Row]:
    """The answers, and those inputs that differ."""
    here, there = now.summary, pinned.summary
    answers = list(here)[-4:]
    names = [name for name in here if name in answers or here[name] != there[name]]
    return [{"Figure": name, "This scenario": here[name], "Pinned": there[name]} for name in names]


def is_quick(scenario: Scenario) -> bool:
    return set(scenario.families) == {"bivariate_gamma"}


def analysis_size(scenario: Scenario) -> JobSize | None:
    """None for work that is too quick to need a job."""
    return None if is_quick(scenario) else _copula_size(scenario)


@kept(128)
def analyse(scenario: Scenario, progress: Progress) -> Analysis:
    bounds, model = scenarios.plausible_range(scenario), _model(scenario, progress)
    if size := analysis_size(scenario):
        size.refuse_if_too_large()
    least, most = model.correlations
    in_use = (
        [scenario.correlation] if scenario.correlation is not None and least <= scenario.correlation <= most else []
    )
    return Analysis(scenario, overview(model, bounds, scenario.criterion, grid=_round_grid(least, most), marked=in_use))


@lru_cache(maxsize=32)
def _copula_size(scenario: Scenario) -> JobSize | None:
    model = _model(scenario, unwatched)
    return model.size() if isinstance(model, CopulaLoss) else None


def _model(scenario: Scenario, progress: Progress) -> LossModel:
    assumed, true = (METHOD_NAMES[family] for family in scenario.families)
    exposures = scenario.target.exposure, scenario.related.exposure
    return loss_model(assumed, scenarios.marginals(scenario), exposures, true, progress=progress)


def _round_grid(least: float, most: float) -> Floats:
    """The two ends, and round correlations between them."""
    steps = 10 if most - least > 1.2 else 20 if most - least > 0.3 else 100
    inner = np.arange(math.ceil(least * steps + 0.3), math.floor(most * steps - 0.3) + 1) / steps
    return np.array([least, *inner, most])
