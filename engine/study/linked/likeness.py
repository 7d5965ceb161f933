"""What related counts, trials and life tables share: tertiles as a prior, and answers on likeness as correlations."""

from functools import lru_cache
from typing import Literal

from ... import checks
from ...distributions import Beta, Gamma
from ...elicit.tertiles import fit_tertiles
from ...errors import InputError
from ...linear.revised_tertiles import beta_from_tertiles, correlation_from_tertiles
from .model import IntervalThirds, Likeness, Thirds, Unit

Step = Literal["data", "prior", "likeness"]
Triple = tuple[float, float, float]
Levels = tuple[float, float]

LINK_NAMES = {"log": "Log", "untransformed": "Untransformed", "cloglog": "Complementary log-log", "logit": "Logit"}


class UnfinishedError(InputError):
    """An analysis lacks something that is given at `step`."""

    def __init__(self, step: Step, message: str) -> None:
        super().__init__(message)
        self.step = step


def triple(answer: Thirds | IntervalThirds | Unit) -> Triple | None:
    """The lower tertile, median and upper tertile, once all are given."""
    if answer.lower is None or answer.median is None or answer.upper is None:
        return None
    return answer.lower, answer.median, answer.upper


@lru_cache(maxsize=4096)
def fitted(tertiles: Triple, levels: Levels, of_chance: bool, name: str) -> Gamma | Beta:
    if of_chance:
        return beta_from_tertiles(tertiles, levels, name)
    try:
        return fit_tertiles(*tertiles, levels)
    except InputError as error:
        raise InputError(f"The tertiles of “{name}” cannot be used. {error}") from None


def chance(value: float) -> float:
    """A tertile of a chance, which is easily typed as a percentage."""
    if not 0 < value < 1:
        share = f" For {value:g}%, type {value / 100:g}." * (1 <= value < 100)
        raise InputError(f"A chance must lie between 0 and 1, but is {value:g}.{share}")
    return value


def is_answered(answer: Likeness) -> bool:
    return answer.correlation is not None if answer.by == "correlation" else None not in (answer.lower, answer.upper)


@lru_cache(maxsize=128)
def correlation(answer: Likeness, tertiles: Triple, link: str, levels: Levels, names: tuple[str, str]) -> float:
    """On the scale of `link`. `names` are those of the one whose `tertiles` are revised, and of the one learnt."""
    if not is_answered(answer):
        raise UnfinishedError("likeness", f"Say how alike “{names[0]}” and “{names[1]}” are.")
    if answer.by == "correlation":
        return checks.between(answer.correlation, f"the correlation of “{names[0]}” with “{names[1]}”", -1, 1)
    revised, sign = (answer.lower or 0, answer.upper or 0), 1 if answer.rise_together else -1
    return correlation_from_tertiles(tertiles, revised, link, sign, levels, names).correlation


def checked_lag(lag: float | None) -> float:
    if lag is None:
        raise UnfinishedError("likeness", "Say how far apart the two that you compare are.")
    return checks.positive(lag, "the distance between the two that you compare")
