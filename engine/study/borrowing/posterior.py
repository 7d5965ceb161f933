"""What is believed of a failure rate once the counts are in: on its own, and borrowing from a related rate."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

from ...distributions import Distribution, Gamma
from ...errors import InputError
from ...formatting import percent, significant
from ...rates.bivariate_gamma import BivariateGamma
from ...rates.copula_prior import CopulaPrior
from ...rates.copulas import pearson_range
from ...rates.ranks import Marginal
from ...rates.single_rate import conjugate_update
from ...rates.uncertain_correlation import AveragedPosterior, average_over_correlation
from ...units import say_exposure
from .. import beliefs, readings
from ..model import Study
from ..quantity import Quantity
from .joint import Joint, as_marginal, joint_in_use, rates_in_use

Prior = BivariateGamma | CopulaPrior
Counts = tuple[int, int]
Exposures = tuple[float, float]

PRIOR, OWN, BORROWING, POOLED = "Prior", "Own data only", "With borrowing", "Fully pooled"


@dataclass(frozen=True)
class Case:
    """A rate with its prior in use and, if it borrows, the joint prior in which it is the target or the related rate.

    With `averaged`, the correlation is taken as unknown within `bounds`. Every pair here has `quantity` first.
    """

    quantity: Quantity
    stated: Distribution
    joint: Joint | None = None
    averaged: bool = False

    @property
    def pair(self) -> Joint:
        if self.joint is None:
            raise InputError(f"“{self.quantity.name}” has no related rate to borrow from.")
        return self.joint

    @property
    def lender(self) -> Quantity:
        return self.pair.related if self.is_target else self.pair.target

    @property
    def is_target(self) -> bool:
        return self.quantity.id == self.pair.target.id

    @property
    def data(self) -> tuple[Counts, Exposures]:
        (own, own_exposure), (lent, lent_exposure) = observed(self.quantity), observed(self.lender)
        return (own, lent), (own_exposure, lent_exposure)

    @property
    def independent(self) -> Prior:
        """The joint prior at a correlation of 0, which fixes the family and the marginals."""
        prior = self.pair.prior_at(0.0)
        return prior if self.is_target else prior.swapped()

    @property
    def joint_prior(self) -> Prior:
        return self.pair.prior if self.is_target else self.pair.prior.swapped()

    @property
    def bounds(self) -> tuple[float, float]:
        return self.pair.plausible or reach(self.independent)

    @property
    def average(self) -> AveragedPosterior:
        return _average(self.independent, self.bounds, *self.data)

    @property
    def prior(self) -> Marginal:
        return as_marginal(self.stated) if self.joint is None else self.independent.marginals[0]

    @property
    def own(self) -> Distribution:
        return _alone(self.prior, *observed(self.quantity))

    @property
    def posterior(self) -> Distribution:
        if self.joint is None:
            return self.own
        return self.average.posterior if self.averaged else _posterior(self.joint_prior, *self.data)

    @property
    def estimates(self) -> dict[str, Distribution]:
        """From no data to all of it."""
        found = {PRIOR: self.prior, OWN: self.own}
        if self.joint is None:
            return found
        prior = self.independent
        in_step = replace(prior, spearman=1.0) if isinstance(prior, CopulaPrior) else prior.with_correlation(1.0)
        return found | {BORROWING: self.posterior, POOLED: _posterior(in_step, *self.data)}


def observed(quantity: Quantity) -> tuple[int, float]:
    """The failures and the working exposure. Until both are given, nothing has been observed."""
    count, exposure = quantity.failures, quantity.working_exposure(quantity.exposure)
    if count is None or exposure is None:
        return 0, 0.0
    if count and not exposure:
        raise InputError(
            f"“{quantity.name}” cannot have failed {count:,} time{'s' * (count != 1)} in an exposure of 0. "
            "Give the exposure in which the failures were counted."
        )
    return count, exposure


def case_alone(study: Study, quantity: Quantity) -> Case:
    return Case(quantity, beliefs.prior_in_use(study, quantity).distribution)


def case_in_use(study: Study, quantity: Quantity) -> Case:
    """The rate borrows if it is one of the study's pair, and the other has been observed."""
    alone, pair = case_alone(study, quantity), rates_in_use(study)
    if quantity not in pair or not any(observed(other)[1] for other in pair if other != quantity):
        return alone
    return replace(alone, joint=joint_in_use(study), averaged=study.borrowing.average_over_range)


def headline(study: Study) -> str | None:
    """The target's result in one sentence, or None while the study has none."""
    try:
        return estimate_sentence(case_in_use(study, rates_in_use(study)[0]), study.settings.interval_level)
    except InputError:
        return None


def estimate_sentence(case: Case, level: float) -> str:
    quantity, posterior = case.quantity, case.posterior
    if case.joint and observed(case.lender)[1]:
        basis = f"Borrowing from “{case.lender.name}”"
    else:
        basis = "From its prior and its own record" if observed(quantity)[1] else "From its prior alone"
    return (
        f"{basis}, the estimate for “{quantity.name}” is {quantity.view.say(posterior.mean)}; "
        f"{readings.odds(level)} it lies from {quantity.view.say_span(interval(posterior, level))}."
    )


def borrowing_sentence(case: Case, level: float) -> str:
    """What the related record changed, and what it is worth."""
    own, posterior, view = case.own, case.posterior, case.quantity.view
    (own_low, own_high), (low, high) = (view.span(interval(one, level)) for one in (own, posterior))
    change = (high - low) / (own_high - own_low) - 1 if 0 < own_high - own_low < float("inf") else 0.0
    width = f", and borrowing makes the range {percent(abs(change), 2)} {'narrower' if change < 0 else 'wider'}"
    sentence = f"Without borrowing it would be {view.say(own.mean)}{width * (abs(change) >= 0.005)}."
    # A gamma's mean over its variance is the exposure that it is worth.
    before, after = (one.mean / one.variance if one.variance else 0.0 for one in (own, posterior))
    if after <= 1.001 * before:
        return sentence
    return (
        f"{sentence} The record of “{case.lender.name}” ({case.lender.say_exposure(case.lender.exposure)}) is worth "
        f"about {say_exposure(float(f'{after - before:.2g}'), case.quantity.exposure_unit or 'units')} of its own."
    )


def basis_sentence(case: Case) -> str:
    """The joint prior and the correlation behind the result."""
    joint = case.pair
    if not case.averaged:
        return f"{joint.title}, with a correlation ρ of {significant(joint.correlation)}: {joint.origin}."
    low, high = map(significant, case.bounds)
    which = "the plausible range" if joint.plausible else "all that it can hold, since no plausible range was given"
    return f"{joint.title}, averaged over correlations ρ from {low} to {high}: {which}."


@lru_cache(maxsize=256)
def interval(distribution: Distribution, level: float) -> tuple[float, float]:
    """`distribution.interval`, kept because an average of copula posteriors is slow to invert."""
    return distribution.interval(level)


@lru_cache(maxsize=64)
def reach(independent: Prior) -> tuple[float, float]:
    """The Pearson correlations that a family can hold with these marginals."""
    if isinstance(independent, BivariateGamma):
        return 0.0, 1.0
    return pearson_range(independent.family, independent.marginals)


@lru_cache(maxsize=512)
def at_correlation(independent: Prior, pearson: float) -> Prior:
    if isinstance(independent, BivariateGamma):
        return independent.with_correlation(pearson)
    return CopulaPrior.from_pearson(independent.family, pearson, independent.marginals)


@lru_cache(maxsize=64)
def _posterior(prior: Prior, counts: Counts, exposures: Exposures) -> Distribution:
    return prior.posterior(counts, exposures)


@lru_cache(maxsize=8)
def _average(
    independent: Prior, bounds: tuple[float, float], counts: Counts, exposures: Exposures
) -> AveragedPosterior:
    try:
        return average_over_correlation(partial(at_correlation, independent), bounds, counts, exposures)
    except InputError as error:
        raise InputError(f"The result cannot be averaged over the plausible range. {error}") from None


def _alone(prior: Marginal, count: int, exposure: float) -> Distribution:
    if isinstance(prior, Gamma):
        return conjugate_update(prior, count, exposure)
    return _posterior(CopulaPrior("gaussian", 0.0, (prior, prior)), (count, 0), (exposure, 0.0)) if exposure else prior
