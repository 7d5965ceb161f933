"""Related counts and trials in sentences and table rows, for their pages and for the report."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ... import checks, units
from ...distributions import Beta, Distribution, Gamma
from ...errors import InputError
from ...formatting import percent, significant
from ...linear import forecast, two_rates
from ...linear.cautions import caution
from ...linear.intervals import Band, UnitIntervals, unit_intervals
from ...linear.kinematics import Kinematics, PoissonKinematics
from ..beliefs import describe_distribution
from ..model import Study
from ..rows import Rows
from . import groups, likeness
from .editing import describe
from .groups import Inputs, Kind
from .likeness import LINK_NAMES

# Past this many units the other version is worked out only when it is chosen.
_MOST_COMPARED = 300
# Both versions are approximate. When their means differ by more than this factor, one of them is well off.
_WIDEST_AGREEMENT = 1.5
_CLOSE_ENOUGH = 0.2


@dataclass(frozen=True, eq=False)
class Result:
    """`other` is the other version's adjusted intervals, or why it has none. `unit` is that of a rate."""

    inputs: Inputs
    update: Kinematics
    intervals: UnitIntervals
    other: Band | str | None
    unit: str

    @property
    def other_name(self) -> str:
        return LINK_NAMES[groups.other_version(self.inputs).link]

    @property
    def warning(self) -> str | None:
        return (caution(self.update) if isinstance(self.update, PoissonKinematics) else None) or _disagreement(self)


@dataclass(frozen=True)
class Exact:
    """One of two rates under the bivariate gamma with correlation `rho`, and each version's answer by link."""

    name: str
    rho: float
    exact: Distribution
    approximations: dict[str, Gamma]


def rate_label(study: Study) -> str:
    return units.rate_label(units.rate_units(groups.exposure_unit(study))[0])


def result(study: Study, kind: Kind) -> Result:
    groups.unit_names(groups.group_of(study, kind))
    unit = rate_label(study) if kind == "counts" else ""
    return _result(groups.inputs_of(study, kind), study.settings.interval_level, unit)


def lead(found: Result) -> str:
    band, names = found.intervals.adjusted, found.intervals.names
    worst, best = int(band.estimate.argmax()), int(band.estimate.argmin())
    noun = "chance of failure" if found.inputs.of_chances else "failure rate"

    def say(row: int) -> str:
        ends = (
            f"{percent(found.intervals.level)} interval {significant(band.low[row])} to {significant(band.high[row])}"
        )
        return f"{f'{significant(band.estimate[row])} {found.unit}'.strip()} ({ends})"

    if np.isclose(band.estimate[worst], band.estimate[best], rtol=1e-9, atol=0):
        return f"The {noun} of “{names[0]}”{' and of every other unit' * (len(names) > 1)} is {say(0)}."
    return f"“{names[worst]}” has the highest {noun}, {say(worst)}. “{names[best]}” has the lowest, {say(best)}."


def _disagreement(found: Result) -> str | None:
    if not isinstance(found.other, Band):
        return None
    ours, theirs = found.intervals.adjusted.estimate, found.other.estimate
    agreement = np.minimum(ours, theirs) / np.maximum(ours, theirs)
    row = int(agreement.argmin())
    if agreement[row] * _WIDEST_AGREEMENT >= 1:
        return None
    return (
        f"Treat these figures as rough. “{found.update.names[row]}” has a mean of {significant(ours[row])} here, but "
        f"{significant(theirs[row])} in the {found.other_name.lower()} version. Both versions are approximate, so "
        "check that your decision holds under each."
    )


def band_cells(title: str, band: Band, row: int) -> dict[str, object]:
    return {
        title: float(band.estimate[row]),
        f"{title} low": float(band.low[row]),
        f"{title} high": float(band.high[row]),
    }


def unit_rows(found: Result) -> Rows:
    return _unit_rows(found, band_cells)


def compact_unit_rows(found: Result) -> Rows:
    """With each mean and its interval in one cell, so that the table fits a page, and the result first, for a phone."""

    def in_words(title: str, band: Band, row: int) -> dict[str, object]:
        mean, low, high = (significant(values[row]) for values in (band.estimate, band.low, band.high))
        return {title: f"{mean} ({low}\u00a0to\u00a0{high})"}

    return [{"Unit": row["Unit"], "Adjusted": row["Adjusted"]} | row for row in _unit_rows(found, in_words)]


def _unit_rows(found: Result, cells: Callable[[str, Band, int], dict[str, object]]) -> Rows:
    intervals, amount = found.intervals, "Trials" if found.inputs.of_chances else "Exposure"
    bands = {"Prior": intervals.prior, "Own data": intervals.own_data, "Adjusted": intervals.adjusted}
    if isinstance(found.other, Band):
        bands[f"Adjusted, {found.other_name.lower()}"] = found.other
    rows: Rows = []
    for row, (name, unit) in enumerate(zip(intervals.names, found.inputs.group.units, strict=True)):
        rows.append({"Unit": name, "Failures": unit.failures, amount: unit.amount})
        for title, band in bands.items():
            rows[-1] |= cells(title, band, row)
    return rows


def prior_sentence(common: groups.CommonPrior) -> str:
    prior = common.distribution
    named = (
        f"Beta({significant(prior.a, 4)}, {significant(prior.b, 4)})"
        if isinstance(prior, Beta)
        else describe_distribution(prior)
    )
    return f"The common prior is {named}: {common.origin}."


def prior_read_back(common: groups.CommonPrior, unit: str) -> str:
    low, high = map(significant, common.distribution.interval(0.9))
    noun = "chance of failure" if isinstance(common.distribution, Beta) else "failure rate"
    return f"So 9 times in 10, a unit's {noun} lies from {low} to {f'{high} {unit}'.strip()}."


def likeness_rows(inputs: Inputs) -> Rows:
    return [
        {
            "Pairs": question.title,
            "Answer": describe(answer := getattr(inputs.group, question.field)),
            f"Correlation ({inputs.link})": groups.correlation(inputs, question),
            "Reason": answer.reason,
        }
        for question in groups.questions(inputs.group)
        if likeness.is_answered(getattr(inputs.group, question.field))
    ]


@lru_cache(maxsize=1)
def total_sentence(found: Result, exposure: float, unit: units.ExposureUnit) -> str:
    assert isinstance(found.update, PoissonKinematics)
    total = forecast.predicted_total(found.update, checks.non_negative(exposure, "the future exposure"))
    low, high = total.interval(found.intervals.level)
    return (
        f"If every unit runs for {units.say_exposure(exposure, unit)} more, expect {significant(total.mean)} failures "
        f"in all: from {significant(low)} to {significant(high)}, with a chance of {percent(found.intervals.level)}."
    )


@lru_cache(maxsize=1)
def to_test(found: Result, exposure: float, unit: units.ExposureUnit, target: str) -> tuple[str, Rows]:
    """Which unit to test for `exposure`, to learn about `target`: a unit's name, or else the sum of all the rates."""
    assert isinstance(found.update, PoissonKinematics)
    named = target if target in found.update.names else None
    ranked = forecast.units_to_test(found.update, checks.positive(exposure, "the planned exposure"), named)
    sentence = (
        f"Test “{ranked[0].name}”. A further {units.say_exposure(exposure, unit)} of it can be expected to remove "
        f"{percent(ranked[0].resolution)} of the variance of {f'the rate of “{named}”' if named else 'the total rate'}."
    )
    return sentence, [
        {"Unit": one.name, "Variance removed (%)": 100 * one.resolution, "Expected failures": one.expected_failures}
        for one in ranked
    ]


def why_no_exact_answer(found: Result) -> str | None:
    shapes = found.update.prior[0]
    if np.isclose(shapes[0], shapes[1], rtol=1e-9, atol=0) and groups.matrix(found.inputs)[0, 1] >= 0:
        return None
    return (
        "There is no exact answer to compare with. It comes from the bivariate gamma, which needs two priors of one "
        "shape and a correlation of 0 or more."
    )


@lru_cache(maxsize=8)
def exact_answers(found: Result) -> tuple[Exact, ...]:
    """For each of two rates, the exact posterior under the bivariate gamma that has the correlation in use."""
    inputs, (shapes, rates) = found.inputs, found.update.prior
    stated = float(groups.matrix(inputs)[0, 1])
    rho = two_rates.pearson_correlation(shapes[0], stated) if inputs.link == "log" else stated
    seen = [(0.0, 0.0) if unit.failures is None else (unit.failures, unit.amount or 0) for unit in inputs.group.units]
    answers = []
    for one, other in ((0, 1), (1, 0)):
        counts, exposures = zip(seen[one], seen[other], strict=True)
        names, scales = (found.update.names[one], found.update.names[other]), (1, rates[one] / rates[other])
        both = two_rates.compare_two_rates(shapes[one], rates[one], rho, counts, exposures, scales, names)
        versions = {link: approximation.distribution for link, approximation in both.approximations.items()}
        answers.append(Exact(names[0], rho, both.exact, versions))
    return tuple(answers)


def exact_sentence(found: Result) -> str:
    answers, link = exact_answers(found), found.inputs.link
    used = [(one.approximations[link], one.exact) for one in answers if link in one.approximations]
    mean_error = max((abs(ours.mean / exact.mean - 1) for ours, exact in used), default=0)
    sd_error = max((abs(ours.sd / exact.sd - 1) for ours, exact in used), default=0)
    advice = " That is a poor match, so use the exact figures below." * (max(mean_error, sd_error) > _CLOSE_ENOUGH)
    return (
        f"The {link} version is within {percent(round(mean_error, 6), 2)} of the exact means and "
        f"{percent(round(sd_error, 6), 2)} of the exact standard deviations.{advice} The exact answer is that of "
        f"a bivariate gamma with correlation {significant(answers[0].rho)}."
    )


def exact_rows(found: Result) -> Rows:
    rows: Rows = []
    for one in exact_answers(found):
        versions = {f"Kinematic, {link}": gamma for link, gamma in one.approximations.items()}
        for title, answer in {"Exact": one.exact, **versions}.items():
            low, high = answer.interval(found.intervals.level)
            error = None if answer is one.exact else round(100 * (answer.mean / one.exact.mean - 1), 6)
            cells = {"Mean": answer.mean, "sd": answer.sd, "Low": low, "High": high, "Error of the mean (%)": error}
            rows.append({"Unit": one.name, "Answer": title, **cells})
    return rows


# These caches are small because the update of 2,000 units holds some 60 MB.
@lru_cache(maxsize=2)
def _result(inputs: Inputs, level: float, unit: str) -> Result:
    update = groups.update(inputs)
    other: Band | str | None = None
    if len(update.names) <= _MOST_COMPARED:
        try:
            other = unit_intervals(groups.update(groups.other_version(inputs)), level).adjusted
        except InputError as error:
            other = str(error)
    return Result(inputs, update, unit_intervals(update, level), other, unit)
