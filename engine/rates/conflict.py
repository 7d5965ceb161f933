"""Whether the counts are ones that the prior could have expected."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from .. import checks
from ..distributions import Distribution
from .joint import JointPrior
from .predictive import predict_failures


@dataclass(frozen=True)
class CountCheck:
    """A count beside its prediction.

    `tail` is the chance of a count at least this far out on its own side, which is the upper side if `high`.
    `usual` is the range of counts, ends included, that would not be `surprising`.
    """

    count: int
    expected: float
    usual: tuple[int, int]
    tail: float
    high: bool
    surprising: bool


@dataclass(frozen=True)
class Conflict:
    """Each count against its own prior, and the target's against what the related unit's count led one to expect."""

    target: CountCheck
    related: CountCheck
    target_given_related: CountCheck

    @property
    def found(self) -> bool:
        return self.target.surprising or self.related.surprising or self.target_given_related.surprising

    @property
    def doubts_correlation(self) -> bool:
        """Each count fits its own prior, but the two do not fit together."""
        return self.found and not (self.target.surprising or self.related.surprising)


def check_conflict(prior: JointPrior, counts: ArrayLike, exposures: ArrayLike, level: float = 0.98) -> Conflict:
    """Flag a count outside the central `level` of its prior predictive distribution.

    With three checks, the default raises a false alarm for at most 6 in 100 priors that are right.
    """
    (n1, n2), (t1, t2) = (values.tolist() for values in checks.observations(counts, exposures, 2))
    target, related = prior.marginals
    return Conflict(
        check_count(target, int(n1), t1, level),
        check_count(related, int(n2), t2, level),
        check_count(prior.posterior((0, n2), (0, t2)), int(n1), t1, level),
    )


def check_count(rate: Distribution, count: int, exposure: float, level: float = 0.98) -> CountCheck:
    """One count against what one rate predicts."""
    predicted = predict_failures(rate, exposure)
    low, high = predicted.interval(level)
    at_most, at_least = predicted.cdf(count), predicted.sf(count - 1)
    return CountCheck(
        count, predicted.mean, (low, high), min(at_most, at_least), at_least < at_most, not low <= count <= high
    )
