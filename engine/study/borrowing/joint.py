"""The two rates that borrow from each other, and the joint prior that is in use for them."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import get_args

from ...distributions import Distribution, Gamma
from ...errors import InputError
from ...formatting import percent, significant
from ...rates import prior_choice
from ...rates.bivariate_gamma import BivariateGamma
from ...rates.copula_prior import CopulaPrior
from ...rates.ranks import Marginal
from ...whatif.safest import minimax
from .. import beliefs, settling
from ..judgements import Topic, answer_to
from ..model import Study
from ..quantity import Quantity
from .model import JointFamily

# Each stored family's name in the method modules.
METHOD_NAMES: dict[JointFamily, str] = {family: family.replace("_", " ") for family in get_args(JointFamily)}
TITLES = {family: prior_choice.TITLES[name] for family, name in METHOD_NAMES.items()}

_joint_prior = lru_cache(maxsize=512)(prior_choice.joint_prior)


@dataclass(frozen=True)
class Joint:
    """A joint prior in working units, with the target first.

    `stated` are the two priors in use, and `correlation` is Pearson's. `origin` says where that came from, and
    `settled` whether someone chose it. Reading `prior` raises `InputError` if the family cannot hold it.
    """

    target: Quantity
    related: Quantity
    family: JointFamily
    stated: tuple[Distribution, Distribution]
    correlation: float
    plausible: tuple[float, float] | None
    origin: str
    settled: bool

    @property
    def title(self) -> str:
        return TITLES[self.family]

    @property
    def prior(self) -> BivariateGamma | CopulaPrior:
        return self.prior_at(self.correlation)

    @property
    def marginals(self) -> tuple[Marginal, Marginal]:
        """Each rate's prior as the joint prior holds it. `notes` says how these differ from `stated`."""
        return self.prior_at(0.0).marginals

    @property
    def notes(self) -> tuple[str, ...]:
        """Each way in which the joint prior departs from what was said."""
        held = self._held
        found = [
            gap_sentence(quantity, stated)
            for quantity, stated, used in zip((self.target, self.related), self.stated, held, strict=True)
            if used != stated
        ]
        first, second = held
        if self.family == "bivariate_gamma" and isinstance(first, Gamma) and isinstance(second, Gamma):
            shapes = significant(first.shape), significant(second.shape)
            if shapes[0] != shapes[1]:
                found.append(
                    f"The bivariate gamma has one shape for both rates. “{self.related.name}” keeps its mean, but "
                    f"takes the shape of “{self.target.name}”, {shapes[0]}, in place of its own {shapes[1]}."
                )
        return tuple(found)

    def prior_at(self, correlation: float) -> BivariateGamma | CopulaPrior:
        """The same family and marginals at another Pearson correlation."""
        return _joint_prior(METHOD_NAMES[self.family], correlation, self._held)

    def under(self, family: JointFamily) -> "Joint":
        return replace(self, family=family)

    def trying(self, correlation: float) -> "Joint":
        if correlation == self.correlation:
            return self
        return replace(self, correlation=correlation, origin="tried on the slider, and not stored", settled=False)

    @property
    def _held(self) -> tuple[Marginal, Marginal]:
        first, second = (
            beliefs.as_gamma(stated).gamma if self.family == "bivariate_gamma" else as_marginal(stated)
            for stated in self.stated
        )
        return first, second


def rates_in_use(study: Study) -> tuple[Quantity, ...]:
    """The target, and then the related rate if the study has a second. The first rates stand in for any not chosen."""
    rates = {rate.id: rate for rate in study.rates}
    if not rates:
        raise InputError("The study has no failure rate yet. Add one on the Quantities page.")
    chosen = study.borrowing
    target = rates.pop(chosen.target or "", None) or rates.pop(min(rates, key=lambda one: one == chosen.related))
    related = rates.get(chosen.related or "") or next(iter(rates.values()), None)
    return (target,) if related is None else (target, related)


def pair_in_use(study: Study) -> tuple[Quantity, Quantity]:
    """The target and the related rate."""
    target, *others = rates_in_use(study)
    if not others:
        raise InputError(f"“{target.name}” has no second failure rate to borrow from. Add one on the Quantities page.")
    return target, others[0]


def joint_in_use(study: Study) -> Joint:
    """The study's joint prior. Raises `InputError`, saying what is missing or what the family cannot hold."""
    joint = joint_as_stated(study)
    joint.prior_at(joint.correlation)
    return joint


def joint_as_stated(study: Study) -> Joint:
    """What the study says of the pair, whether or not the chosen family can hold it."""
    target, related = pair_in_use(study)
    stated = beliefs.prior_in_use(study, target).distribution, beliefs.prior_in_use(study, related).distribution
    try:
        settled = settling.correlation_in_use(study, target.id, related.id)
        # A range can be given before any correlation is settled.
        said = answer_to(study, Topic("settled", (target.id, related.id)))
        plausible = settled.plausible if settled else settling.check_settled(said)
    except InputError as error:
        raise InputError(f"The settled correlation cannot be used. Mend it on the Dependence page. {error}") from None
    if settled is None:
        exposures = target.working_exposure(target.exposure) or 0.0, related.working_exposure(related.exposure) or 0.0
        correlation, origin = _safest(stated, exposures, plausible or (0.0, 1.0))
    else:
        correlation, origin = settled.value, settled.origin
    return Joint(target, related, study.borrowing.family, stated, correlation, plausible, origin, settled is not None)


def settle_at(study: Study, joint: Joint, correlation: float, reason: str) -> Study:
    """Put `correlation` in use for the pair, and widen the plausible range if it does not hold it."""
    pair = joint.target.id, joint.related.id
    said = answer_to(study, Topic("settled", pair))
    low, high = joint.plausible if joint.plausible and study.panel.is_pooled(*pair) else (said.low, said.high)
    answer = said.replace(
        correlation=correlation,
        low=None if low is None else min(low, correlation),
        high=None if high is None else max(high, correlation),
    )
    return settling.settle(study, pair, answer, reason)


def as_marginal(prior: Distribution) -> Marginal:
    """The prior itself if a copula can join it, and otherwise the nearest gamma."""
    return prior if isinstance(prior, Marginal) else beliefs.as_gamma(prior).gamma


def gap_sentence(quantity: Quantity, distribution: Distribution) -> str:
    """How far the nearest gamma is from a prior that is not one."""
    nearest, view = beliefs.as_gamma(distribution), quantity.linear_view
    return (
        f"Where a step needs a gamma for “{quantity.name}”, it uses the nearest, "
        f"{beliefs.describe_distribution(nearest.gamma)}. Its chances differ from the prior's by at most "
        f"{percent(nearest.gap, 2).removesuffix('%')} percentage points, and its mean is "
        f"{view.say(nearest.gamma.mean)} against {view.say(distribution.mean)}."
    )


@lru_cache(maxsize=64)
def _safest(
    stated: tuple[Distribution, Distribution], exposures: tuple[float, float], bounds: tuple[float, float]
) -> tuple[float, str]:
    """The correlation to work with until one is settled, and where it comes from."""
    low, high = bounds
    span = f"from {significant(low)} to {significant(high)}"
    if low < 0 or exposures[1] == 0:
        return (low + high) / 2, f"the middle of the range {span}, since none has been settled"
    first, second = (beliefs.as_gamma(prior).gamma for prior in stated)
    found = minimax(first.shape, first.rate, (exposures[0], exposures[1] * second.mean / first.mean), bounds)
    return found.rho, f"the bivariate gamma's minimax value for a true one {span}, since none has been settled"
