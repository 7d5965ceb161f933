"""What a reader should know before trusting a posterior."""

from functools import lru_cache

from ...formatting import percent, significant
from ...rates.conflict import CountCheck, check_conflict, check_count
from .. import fitting
from ..model import Study
from ..plant.warnings import trend_warning
from ..quantity import Quantity
from .joint import gap_sentence
from .posterior import Case, observed

_NOTABLE_CHANCE = 0.01
_SMALLEST_QUOTED = 1e-6


@lru_cache(maxsize=32)
def warnings(case: Case) -> tuple[str, ...]:
    """Conflicts between the prior and the data, and anything else that puts the result in doubt."""
    found = _conflicts(case)
    if case.joint and case.averaged and not case.average.converged:
        found.append(
            f"The average over the correlation is approximate: it may be out by {percent(case.average.error, 1)}."
        )
    if (outside := fitting.chance_outside_bounds(case.quantity, case.posterior)) > _NOTABLE_CHANCE:
        found.append(
            f"The result gives a chance of {percent(outside, 2)} to rates outside the bounds of "
            f"“{case.quantity.name}”, since the update does not enforce them."
        )
    return tuple(found)


def departures(case: Case) -> tuple[str, ...]:
    """Each way in which the prior behind the result differs from the one that was stated."""
    if case.joint:
        return case.joint.notes
    return () if case.prior == case.stated else (gap_sentence(case.quantity, case.stated),)


def about_record(study: Study, quantity: Quantity) -> list[str]:
    """That only half of the record is given, or that it comes from a log with a trend."""
    found = [warning] if (warning := trend_warning(study, quantity)) else []
    if (quantity.failures is None) == (quantity.exposure.amount is None):
        return found
    missing = "the failures seen, even if 0" if quantity.failures is None else "its exposure"
    return [*found, f"The record of “{quantity.name}” is not used until you give {missing}."]


def _conflicts(case: Case) -> list[str]:
    if case.joint is None:
        checked = [(case.quantity, check_count(case.prior, *observed(case.quantity)))]
    else:
        conflict = check_conflict(case.joint_prior, *case.data)
        checked = [(case.quantity, conflict.target), (case.lender, conflict.related)]
        if conflict.doubts_correlation:
            return [
                f"The two records conflict with a correlation of {significant(case.joint.correlation)}, though each "
                f"fits its own prior. Given the record of “{case.lender.name}”, "
                f"{_surprise(case.quantity, conflict.target_given_related)} The rates may be less closely linked."
            ]
    return [
        f"The prior and the data conflict: {_surprise(quantity, check)} Check the count and the unit of exposure, "
        "and then look again at the prior."
        for quantity, check in checked
        if check.surprising
    ]


def _surprise(quantity: Quantity, check: CountCheck) -> str:
    low, high = map(significant, check.usual)
    chance = "under 1 in a million" if check.tail < _SMALLEST_QUOTED else percent(check.tail, 2)
    return (
        f"“{quantity.name}” had {significant(check.count)} failure{'s' * (check.count != 1)} in "
        f"{quantity.say_exposure(quantity.exposure)}, where {low if low == high else f'{low} to {high}'} would be "
        f"usual. The chance of so {'many' if check.high else 'few'} was {chance}."
    )
