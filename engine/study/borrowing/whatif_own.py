"""The scenario that a study gives, and settling the study on its safest correlation."""

from dataclasses import dataclass

from ... import units
from ...errors import InputError
from ...rates.ranks import Marginal
from ..model import Study
from ..plant.spares import spares_rule
from ..plant.warnings import trend_warning
from ..quantity import Quantity
from .joint import Joint, as_marginal, gap_sentence, joint_as_stated, settle_at
from .scenario import Equipment, Scenario
from .whatif_scenario import prior_name, shape_of


@dataclass(frozen=True)
class OwnScenario:
    """The scenario of a study. `notes` say where it goes beyond what the study holds; `trends` warn of logs."""

    scenario: Scenario
    joint: Joint
    notes: tuple[str, ...]
    trends: tuple[str, ...]

    @property
    def sentence(self) -> str:
        return (
            f"These are the study's own figures: “{self.joint.target.name}” borrows from "
            f"“{self.joint.related.name}” under the {prior_name(self.scenario)}."
        )


def own_scenario(study: Study) -> OwnScenario:
    """Raises `InputError`, saying what is missing, unless the study has two rates with priors."""
    joint, notes, pair = joint_as_stated(study), [], []
    unwatched = joint.related.exposure.amount is None
    for quantity, stated in zip((joint.target, joint.related), joint.stated, strict=True):
        prior, exposure = as_marginal(stated), quantity.working_exposure(quantity.exposure)
        if prior != stated:
            notes.append(gap_sentence(quantity, stated))
        if exposure is None and unwatched:
            exposure = float(f"{prior.mean / prior.variance:.2g}")
            notes.append(
                f"“{quantity.name}” has no exposure yet, so this takes "
                f"{units.say_exposure(exposure, quantity.exposure_unit or 'units')}, as much as its prior is worth."
            )
        pair.append(_equipment(quantity, prior, exposure or 0.0))
    if joint.plausible is None:
        notes.append("The study gives no plausible range for the correlation, so every value of its sign is allowed.")
    low, high = joint.plausible or ((-1.0, 0.0) if joint.correlation < 0 else (0.0, 1.0))
    correlation = joint.correlation if joint.settled else None
    scenario = Scenario.checked(
        target=pair[0], related=pair[1], prior=joint.family, low=low, high=high, correlation=correlation
    )
    try:
        rule = spares_rule(study)
        part, stop = rule.costs if rule else (None, None)
        horizon = rule.horizon if rule else joint.target.working_exposure(joint.target.horizon) or None
        scenario = scenario.replace(horizon=horizon, part_cost=part, stop_cost=stop)
    except InputError as error:
        notes.append(f"The study's costs of spares are left out. {error}")
    trends = (trend_warning(study, quantity) for quantity in (joint.target, joint.related))
    return OwnScenario(scenario, joint, tuple(notes), tuple(filter(None, trends)))


def settle(study: Study, shown: Scenario, correlation: float) -> Study:
    """Settle on the safest `correlation` of the scenario `shown`, if that is still the study's own."""
    own = own_scenario(study)
    if not shown.same_figures(own.scenario):
        raise InputError("The study has changed since this was worked out, so nothing was settled. Look again.")
    reason = f"The minimax value for {shown.criterion} regret, under the {prior_name(shown)}."
    return settle_at(study, own.joint, min(max(correlation, shown.low), shown.high), reason)


def _equipment(quantity: Quantity, prior: Marginal, exposure: float) -> Equipment:
    return Equipment.checked(
        unit=quantity.exposure_unit,
        rate_unit=quantity.rate_unit and quantity.linear_view.unit,
        form=prior.family,
        mean=prior.mean,
        shape=shape_of(prior),
        exposure=exposure,
    )
