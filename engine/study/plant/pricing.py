"""A pool's figures as a what-if scenario, so that eliciting can be priced before the study has any rate."""

from ...errors import InputError
from ..borrowing.scenario import Equipment, Scenario
from ..model import Study
from . import horizons, pool_results, spares
from .datasets import PlantData


def scenario_of(study: Study, data: PlantData) -> Scenario:
    """A middling row under the fitted prior, at the usual costs. Raises `InputError` saying what is missing."""
    stock, noun = study.plant.decisions.stock, data.row_noun
    if len(data.pool) < 2:
        raise InputError("It needs a prior for each of two rates, and a single count gives none. Elicit them first.")
    if not data.pool.paired:
        way = "Compare two units or two periods on the Failure log page."
        raise InputError(f"It needs two counts for each {noun}. {way if data.log else 'These data have one.'}")
    fit = data.fit()
    if fit.underdispersed:
        raise InputError(f"These {noun}s show no spread in their rates, so no correlation would change the stock.")
    horizon, _ = spares.data_horizon(data, horizons.for_data(study, data).running)
    if horizon is None or stock.costs.part is None or stock.costs.stop is None:
        raise InputError("It needs the running until the next delivery, the cost of a spare and the cost of a stop.")
    unit, size = data.working_unit
    target, related = (
        Equipment.checked(unit=unit, mean=fit.mean * scale / size, shape=fit.shape, exposure=exposure * size / scale)
        for scale, exposure in zip(fit.prior.scales, fit.typical_exposures, strict=True)
    )
    return Scenario.checked(
        target=target,
        related=related,
        correlation=fit.rho,
        horizon=horizon * size,
        part_cost=stock.costs.part,
        stop_cost=stock.costs.stop,
    )


def narrowed(study: Study, data: PlantData, scenario: Scenario) -> Scenario:
    """With the correlation confined to what the data allow, so that experts are paid only for what is left to learn.

    A pool too large for quick intervals keeps the whole range.
    """
    intervals = pool_results.quick_intervals(data, study.settings.interval_level)
    return scenario.replace(low=intervals["rho"].low, high=intervals["rho"].high) if intervals else scenario
