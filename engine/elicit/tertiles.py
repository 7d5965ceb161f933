"""A gamma from three equally likely ranges and a median (Wilson and Farrow)."""

import math
from collections.abc import Sequence

from .. import checks
from ..distributions import Gamma
from ..errors import InputError
from .gamma_shape import log_quantile, shape_for_ratio
from .percentiles import rising

THIRDS = (1 / 3, 2 / 3)
_NAMES = ("the lower tertile", "the median", "the upper tertile")
_LOG_FLOAT_RANGE = 700


def fit_tertiles(lower: float, median: float, upper: float, levels: Sequence[float] = THIRDS) -> Gamma:
    """The gamma whose tertiles have the ratio upper/lower, and whose median is `median`.

    `levels` are the chances of a value below `lower` and below `upper`. Three judgements fix two
    parameters, so the fitted tertiles, `.quantile(levels)`, can differ from the stated ones.
    """
    lower, median, upper = rising((lower, median, upper), _NAMES)
    checks.positive(lower, _NAMES[0])
    low_level, high_level = checks.sequence(levels, "the levels", 2).tolist()
    if not 0 < low_level < 0.5 < high_level < 1:
        raise InputError(
            f"The levels are {low_level:.10g} and {high_level:.10g}. The first must lie between 0 and 0.5 and the "
            "second between 0.5 and 1, such as 0.33 and 0.67."
        )
    subject = f"The tertiles {lower:.15g} and {upper:.15g}"
    shape = shape_for_ratio(math.log(upper / lower), low_level, high_level, subject)
    log_rate = log_quantile(shape, 0.5) - math.log(median)
    if abs(log_rate) > _LOG_FLOAT_RANGE:
        raise InputError(f"{subject} need a gamma whose rate is too extreme to store. Check them and their unit.")
    return Gamma(shape, math.exp(log_rate))
