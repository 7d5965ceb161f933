"""The two ways in which a kinematic update of rates can have a solution that should not be trusted."""

import numpy as np

from .kinematics import PoissonKinematics
from .labels import quoted

# The method is approximate everywhere, so only a clear overshoot earns a caution.
_MARGIN = 1.25


def caution(update: PoissonKinematics) -> str | None:
    """A warning to show beside the result, if it needs one."""
    return _compounded_zeros(update) if update.link == "log" else _compounded_variance(update)


def _compounded_zeros(update: PoissonKinematics) -> str | None:
    # A count of 0 lowers the mean of a logarithm and leaves its variance, so each further one has its full effect.
    # The floor is the mean that the whole exposure would give, pooled and free of failures.
    shapes, rates = update.prior
    expected = (shapes * (update.own_data[1] / rates - 1)).sum()
    floors = shapes / rates * shapes / (shapes + expected)
    below = np.flatnonzero(update.means * _MARGIN < floors)
    if below.size == 0:
        return None
    return (
        f"The adjusted means of {quoted(update.names[unit] for unit in below)} are lower than these data can "
        "justify: the log version overreacts to many counts of 0 in closely related units. Compare the "
        "untransformed version, or pool the units that had no failures."
    )


def _compounded_variance(update: PoissonKinematics) -> str | None:
    # The ceiling is the most that any one count has widened its own prior.
    prior, own_data, adjusted = (
        np.sqrt(shapes) / rates for shapes, rates in (update.prior, update.own_data, update.adjusted)
    )
    above = np.flatnonzero(adjusted / prior > _MARGIN * max((own_data / prior).max(), 1))
    if above.size == 0:
        return None
    return (
        f"The counts are so far above the priors that this update is close to having no solution, and the results "
        f"for {quoted(update.names[unit] for unit in above)} may be far too high. Use the log version."
    )
