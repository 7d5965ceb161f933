"""A scenario's priors, and the ways to change it."""

import math
from functools import lru_cache

from ... import checks, units
from ...distributions import Gamma, Lognormal, Weibull
from ...elicit.typed_prior import from_error_factor
from ...errors import IncoherentError, InputError
from ...formatting import listed, percent, significant
from ...rates.copulas import pearson_range
from ...rates.ranks import Marginal
from ...units import ExposureUnit
from .. import beliefs
from .joint import TITLES
from .scenario import Equipment, Form, JointFamily, Scenario

ILLUSTRATIVE = Scenario(
    target=Equipment(rate_unit="per_million_hours"), related=Equipment(rate_unit="per_million_hours", exposure=60_000)
)
_FAMILY_NAMES = {family: title if family != "bivariate_gamma" else title.lower() for family, title in TITLES.items()}


def prior_name(scenario: Scenario) -> str:
    assumed, true = (_FAMILY_NAMES[family] for family in scenario.families)
    return assumed if assumed == true else f"{assumed}, when the {true} is true"


def stated_prior(equipment: Equipment) -> Marginal:
    mean, shape = equipment.mean, equipment.shape
    if equipment.form == "gamma":
        return Gamma(shape, shape / mean)
    if equipment.form == "lognormal":
        return Lognormal(math.log(mean) - shape**2 / 2, shape)
    return Weibull(shape, mean / math.gamma(1 + 1 / shape))


def stated_priors(scenario: Scenario) -> tuple[Marginal, Marginal]:
    return stated_prior(scenario.target), stated_prior(scenario.related)


def gamma_priors(scenario: Scenario) -> tuple[Gamma, Gamma]:
    """The two priors as the bivariate gamma holds them: gammas of the target's shape."""
    first, second = (beliefs.as_gamma(prior).gamma for prior in stated_priors(scenario))
    return first, Gamma(first.shape, first.shape / second.mean)


def marginals(scenario: Scenario) -> tuple[Marginal, Marginal]:
    return gamma_priors(scenario) if "bivariate_gamma" in scenario.families else stated_priors(scenario)


def gamma_range(scenario: Scenario, method: str) -> tuple[float, float]:
    """The plausible range, for a `method` that always uses the bivariate gamma."""
    if scenario.low < 0:
        raise InputError(
            f"{method} uses the bivariate gamma, which holds correlations from 0 to 1, but the plausible range starts "
            f"at {significant(scenario.low)}. Start it at 0 or above."
        )
    return scenario.low, scenario.high


def likely_correlation(scenario: Scenario) -> float:
    """The correlation in use, or else the middle of the plausible range."""
    return (scenario.low + scenario.high) / 2 if scenario.correlation is None else scenario.correlation


def prior_notes(scenario: Scenario) -> list[str]:
    """How `marginals` depart from the stated priors."""
    return gamma_notes(scenario) if "bivariate_gamma" in scenario.families else []


def gamma_notes(scenario: Scenario) -> list[str]:
    """How `gamma_priors` depart from the stated ones."""
    nearest = [beliefs.as_gamma(prior) for prior in stated_priors(scenario)]
    notes = [
        f"The bivariate gamma takes the gamma nearest to the {name}'s {equipment.form} prior. Their chances differ by "
        f"at most {percent(found.gap, 2).removesuffix('%')} percentage points."
        for name, equipment, found in zip(
            ("target", "related unit"), (scenario.target, scenario.related), nearest, strict=True
        )
        if equipment.form != "gamma"
    ]
    first, second = (significant(found.gamma.shape) for found in nearest)
    if first != second:
        notes.append(
            f"The bivariate gamma has one shape for both rates, so the related unit takes the target's, {first}, in "
            f"place of its own {second}. A copula keeps both."
        )
    return notes


def reach(scenario: Scenario) -> tuple[float, float]:
    """The correlations that both the assumed and the true prior can hold."""
    lows, highs = zip(*(_reach(family, marginals(scenario)) for family in scenario.families), strict=True)
    return max(lows), min(highs)


def plausible_range(scenario: Scenario) -> tuple[float, float]:
    """The range of the true correlation, where an end of ±1 stands for as far as the prior reaches that way."""
    held = reach(scenario)
    if found := _within(scenario, held):
        return found
    able = [_FAMILY_NAMES[family] for family in families_that_hold(scenario)]
    raise IncoherentError(
        f"With these two rates, the {prior_name(scenario)}{',' * (len(set(scenario.families)) > 1)} holds correlations "
        f"from {say_range(held)}, so it cannot cover {say_range((scenario.low, scenario.high))}. "
        + (f"The {listed(able, 'or the')} can." if able else "No family can."),
        held,
    )


def families_that_hold(scenario: Scenario) -> list[JointFamily]:
    return [family for family in TITLES if _within(scenario, reach(scenario.replace(prior=family, true_prior=None)))]


def narrowed(scenario: Scenario) -> Scenario:
    """The scenario with its range cut to what its prior can hold."""
    least, most = reach(scenario)
    least, most = math.ceil(least * 1000) / 1000, math.floor(most * 1000) / 1000
    return scenario.replace(low=min(max(scenario.low, least), most), high=min(max(scenario.high, least), most))


def say_range(ends: tuple[float, float]) -> str:
    return f"{significant(ends[0])} to {significant(ends[1])}"


def shape_of(prior: Marginal) -> float:
    return prior.sigma if isinstance(prior, Lognormal) else prior.shape


def error_factor(equipment: Equipment) -> float:
    """The prior's 95th percentile divided by its median."""
    median, high = stated_prior(equipment.replace(mean=1)).quantile((0.5, 0.95))
    return float(high / median)


def with_error_factor(equipment: Equipment, factor: float, form: Form | None = None) -> Equipment:
    """The same expected rate, as unsure as `factor` says, and in another `form` if one is given."""
    form = form or equipment.form
    prior = from_error_factor("gamma" if form == "gamma" else "lognormal", 1, factor)
    shape = math.log(math.log(20) / math.log(2)) / math.log(factor) if form == "weibull" else shape_of(prior)
    try:
        return equipment.replace(form=form, shape=shape)
    except InputError as error:
        raise InputError(f"An error factor of {factor:.10g} is out of reach. {error}") from None


def gamma_rate(equipment: Equipment) -> float:
    return equipment.shape / equipment.mean


def with_gamma_rate(equipment: Equipment, rate: float) -> Equipment:
    return equipment.replace(mean=equipment.shape / checks.positive(rate, "the rate β"))


def with_gamma_shape(equipment: Equipment, shape: float) -> Equipment:
    """Another shape at the same rate β, which moves the mean."""
    return equipment.replace(shape=shape, mean=equipment.mean * checks.positive(shape, "the shape α") / equipment.shape)


def with_unit(equipment: Equipment, unit: ExposureUnit) -> Equipment:
    """Hours and years are converted. Between other units the figures stay, and are read in the new unit."""
    if unit not in units.exposure_units(equipment.unit):
        return equipment.replace(unit=unit, rate_unit=None)
    length = units.convert_exposure(1, unit, equipment.unit)
    return equipment.replace(
        unit=unit, rate_unit=None, mean=equipment.mean * length, exposure=equipment.exposure / length
    )


def with_target(scenario: Scenario, target: Equipment) -> Scenario:
    """A related unit that was as unsure as the target stays so."""
    old, related = scenario.target, scenario.related
    if (related.form, related.shape) == (old.form, old.shape):
        related = related.replace(form=target.form, shape=target.shape)
    return scenario.replace(target=target, related=related)


def with_units(scenario: Scenario, unit: ExposureUnit) -> Scenario:
    """The target in another unit of exposure, and the related unit too if it shared the target's."""
    related = with_unit(scenario.related, unit) if scenario.related.unit == scenario.target.unit else scenario.related
    horizon = scenario.horizon and with_unit(scenario.target.replace(exposure=scenario.horizon), unit).exposure
    return scenario.replace(target=with_unit(scenario.target, unit), related=related, horizon=horizon)


def belief_sentence(equipment: Equipment) -> str:
    return (
        f"9 times in 10, {equipment.view.say_span(stated_prior(equipment).interval(0.9))}. "
        f"Failures expected in its exposure: {significant(equipment.mean * equipment.exposure)}."
    )


def _within(scenario: Scenario, held: tuple[float, float]) -> tuple[float, float] | None:
    least, most = held
    low, high = (
        most if end == 1 else least if end == -1 and least < 0 else end for end in (scenario.low, scenario.high)
    )
    return (low, high) if least <= low <= high <= most else None


@lru_cache(maxsize=256)
def _reach(family: JointFamily, priors: tuple[Marginal, Marginal]) -> tuple[float, float]:
    return (0.0, 1.0) if family == "bivariate_gamma" else pearson_range(family, priors)
