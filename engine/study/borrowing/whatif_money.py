"""What eliciting a scenario's correlation could save on spares."""

from dataclasses import dataclass

from ... import units
from ...errors import InputError
from ...formatting import significant
from ...jobs import Progress, kept
from ...rates.spares import SparesRule
from ...whatif.money import ValueInMoney, value_in_money
from ..rows import Row
from . import whatif_scenario as scenarios
from .scenario import Scenario
from .whatif import ASSUMED, Analysis, analyse


@dataclass(frozen=True)
class InMoney:
    """`analysis` is of the scenario under the bivariate gamma, whichever prior it assumes."""

    analysis: Analysis
    value: ValueInMoney

    @property
    def rows(self) -> list[Row]:
        return [
            {"Choice": policy.name, ASSUMED: policy.rho, "Expected cost of spares and stops": cost}
            for policy, cost in zip(self.analysis.found.value.policies, self.value.costs, strict=True)
        ]

    @property
    def method_sentence(self) -> str:
        scenario, error = self.analysis.scenario, significant(self.value.cost_error, 1)
        horizon = units.say_exposure(scenario.horizon or 0, scenario.target.unit)
        return (
            f"Each choice stocks for least cost over {horizon}, and pays under the true correlation. "
            "Costs always use the bivariate gamma. "
            + ("They are exact." if self.value.exact else f"They are approximate, with a standard error of {error}.")
        )


def has_costs(scenario: Scenario) -> bool:
    return None not in (scenario.horizon, scenario.part_cost, scenario.stop_cost)


@kept(128)
def in_money(scenario: Scenario, progress: Progress) -> InMoney:
    if scenario.horizon is None or not has_costs(scenario):
        raise InputError("The value in money needs the cost of a spare, the cost of a stop and a horizon.")
    rule = SparesRule(scenario.horizon, scenario.part_cost, scenario.stop_cost)
    scenarios.gamma_range(scenario, "The value in money")
    analysis = analyse(scenario.replace(prior="bivariate_gamma", true_prior=None))
    first, second = scenarios.gamma_priors(scenario)
    exposures = scenario.target.exposure, scenario.related.exposure * second.mean / first.mean
    return InMoney(analysis, value_in_money(first.shape, first.rate, exposures, analysis.found.minimax, rule, progress))
