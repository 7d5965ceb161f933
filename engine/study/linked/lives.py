"""The study's life table, from its rows and judgements to hazards and a reliability curve."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from ... import checks
from ...distributions import Beta
from ...errors import InputError
from ...formatting import percent, significant
from ...linear import structures
from ...linear.hazards import HazardPrior, LifeTableAnalysis, analyse_life_table, hazard_prior
from ...linear.intervals import Band
from ...linear.life_table import LifeTable, actuarial, life_table
from ..model import Study
from ..rows import Rows
from . import likeness
from .group_readings import band_cells
from .likeness import Levels, Triple, UnfinishedError
from .model import Interval, IntervalThirds, Lives


@dataclass(frozen=True, eq=False)
class Prior:
    """Each interval's beta. `tertiles` are those of the interval `row`, which the question on likeness revises."""

    a: checks.Floats
    b: checks.Floats
    row: int
    tertiles: Triple
    elicited: HazardPrior | None


def table_of(lives: Lives) -> LifeTable:
    return _table(lives.intervals, lives.items)


def stray_answers(lives: Lives) -> list[IntervalThirds]:
    """Finished answers about intervals that the table no longer has. They are kept, and not used."""
    table = table_of(lives)
    present = set(zip(table.starts.tolist(), table.ends.tolist(), strict=True))
    return [one for one in lives.hazards if likeness.triple(one) and (one.start, one.end) not in present]


def prior_of(study: Study) -> Prior:
    return _prior(study.linked.lives, study.settings.levels)


def compared_names(study: Study) -> tuple[str, str]:
    """The interval whose tertiles are revised, and the one that is supposed known."""
    lives = study.linked.lives
    lag = likeness.checked_lag(lives.lag)
    apart = "intervals" if lives.lag_in == "intervals" else lives.time_unit or "of age"
    if lag == 1 and len(apart) > 2:
        apart = apart.removesuffix("s")
    return table_of(lives).names[prior_of(study).row], f"the hazard {significant(lag)} {apart} away"


def correlation_at_lag(study: Study) -> float:
    lives, levels = study.linked.lives, study.settings.levels
    return likeness.correlation(lives.at_lag, prior_of(study).tertiles, lives.link, levels, compared_names(study))


def analysis(study: Study) -> LifeTableAnalysis:
    lives, prior = study.linked.lives, prior_of(study)
    alike = correlation_at_lag(study) if prior.a.size > 1 else 0.0
    return _analysis(lives, prior, alike, study.settings.interval_level)


def age_title(lives: Lives) -> str:
    return f"Age ({lives.time_unit})" if lives.time_unit else "Age"


def lead(lives: Lives, found: LifeTableAnalysis, row: int | None = None) -> str:
    """The reliability at the end of the interval `row`; by default, of the first in which it falls to a half."""
    curve = found.reliability
    place = (halfway_row(curve.estimate) if row is None else row) + 1
    return (
        f"{percent(curve.estimate[place])} of items survive to {_age(lives, found.table.times[place])} "
        f"({percent(found.hazards.level)} interval {percent(curve.low[place])} to {percent(curve.high[place])})."
    )


def actuarial_lead(lives: Lives) -> str:
    table = table_of(lives)
    curve = actuarial(table).reliability
    known = curve[np.isfinite(curve)]
    if known.size < 2:
        return "No items were at risk, so the table alone says nothing."
    place = halfway_row(known) + 1
    return f"By the table alone, {percent(known[place])} of items survive to {_age(lives, table.times[place])}."


def halfway_row(reliability: checks.Floats) -> int:
    return int(next(iter(np.flatnonzero(reliability <= 0.5)), reliability.size - 1)) - 1


def table_sentence(table: LifeTable) -> str:
    return (
        f"{table.entering[0]:,.0f} items over {table.starts.size:,} intervals: {table.failures.sum():,.0f} failed in "
        f"them, {table.withdrawn.sum():,.0f} left still working and {table.outlasting:,} outlasted the last."
    )


def reliability_rows(table: LifeTable, found: LifeTableAnalysis | None) -> Rows:
    """By the end of each interval. With no analysis, only the actuarial estimate."""
    alone, rows = actuarial(table), list[dict[str, object]]()
    for place, age in enumerate(table.times.tolist()[1:], 1):
        ours = {} if found is None else band_cells("Reliability", found.reliability, place)
        theirs = {"Actuarial": alone.reliability[place], "Its standard error": alone.standard_error[place]}
        rows.append({"Age": age, **ours, **{title: _known(value) for title, value in theirs.items()}})
    return rows


def hazard_rows(found: LifeTableAnalysis) -> Rows:
    table = found.table
    return [
        {
            "Interval": name,
            **band_cells("Hazard", found.hazards.adjusted, row),
            "At risk": float(table.at_risk[row]),
            "Failures": float(table.failures[row]),
            "Prior": float(found.hazards.prior.estimate[row]),
            "Actuarial": _known(found.actuarial.hazards[row]),
            "Rate per unit of age": float(found.failure_rates.estimate[row]),
            "Beta a": float(found.update.a[row]),
            "Beta b": float(found.update.b[row]),
        }
        for row, name in enumerate(table.names)
    ]


def prior_band(prior: HazardPrior) -> Band:
    """Each interval's median hazard, with the range that holds it 9 times in 10."""
    return Band(*special.betaincinv(prior.a, prior.b, [[0.5], [0.05], [0.95]]))


def prior_read_back(lives: Lives, prior: HazardPrior) -> str:
    surviving = np.cumprod(np.append(1, prior.b / (prior.a + prior.b)))
    place = halfway_row(surviving) + 1
    more = " Judge a second interval if the hazard changes with age." * (len(prior.judged) == 1 < prior.a.size)
    age = _age(lives, table_of(lives).times[place])
    return f"So you expect about {percent(surviving[place], 2)} of items to survive to {age}.{more}"


def judged_rows(table: LifeTable, prior: HazardPrior) -> Rows:
    """What was said of each judged interval, beside what the prior gives with one variance throughout."""
    return [
        {
            "Interval": table.names[row],
            "You said": ", ".join(map(significant, stated)),
            "The prior gives": ", ".join(map(significant, achieved)),
        }
        for row, stated, achieved in zip(prior.judged, prior.stated, prior.achieved, strict=True)
    ]


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _age(lives: Lives, age: float) -> str:
    return f"{significant(age, 6)} {lives.time_unit}" if lives.time_unit else f"age {significant(age, 6)}"


@lru_cache(maxsize=8)
def _table(rows: tuple[Interval, ...], items: float | None) -> LifeTable:
    if not rows:
        raise UnfinishedError("data", "Type, paste or upload the life table.")
    for number, row in enumerate(rows, 1):
        if row.start is None or row.failures is None:
            raise UnfinishedError("data", f"Row {number} of the table needs its start and its number of failures.")
    starts = [row.start for row in rows]
    ends = [after if row.end is None else row.end for row, after in zip(rows, [*starts[1:], None], strict=True)]
    total = None if items is None else checks.count(items, "the number of items at the start")
    return life_table(starts, ends, [row.failures for row in rows], [row.withdrawn or 0 for row in rows], total)


@lru_cache(maxsize=8)
def _prior(lives: Lives, levels: Levels) -> Prior:
    table = table_of(lives)
    closed = lives.intervals[: table.starts.size]
    if any(row.a is not None or row.b is not None for row in closed):
        for name, row in zip(table.names, closed, strict=True):
            if (row.a or 0) <= 0 or (row.b or 0) <= 0:
                raise InputError(
                    f"The interval “{name}” needs a prior a and b above 0, as others in the table have them. "
                    "Or empty both columns, and give tertiles."
                )
        a, b = np.array([(row.a, row.b) for row in closed]).T
        lower, median, upper = (float(Beta(a[0], b[0]).quantile(level)) for level in (levels[0], 0.5, levels[1]))
        return Prior(a, b, 0, (lower, median, upper), None)
    stray = stray_answers(lives)
    judged = {one.start: found for one in lives.hazards if one not in stray and (found := likeness.triple(one))}
    if not judged:
        raise UnfinishedError("prior", "Give tertiles for the hazard of an early interval, and of a late one.")
    elicited = _elicited(table, tuple(judged.items()), lives.link, levels)
    return Prior(elicited.a, elicited.b, elicited.judged[0], judged[min(judged)], elicited)


@lru_cache(maxsize=8)
def _elicited(table: LifeTable, judged: tuple[tuple[float, Triple], ...], link: str, levels: Levels) -> HazardPrior:
    return hazard_prior(table, dict(judged), link, levels)


@lru_cache(maxsize=4)
def _analysis(lives: Lives, prior: Prior, alike: float, level: float) -> LifeTableAnalysis:
    table = table_of(lives)
    positions = table.midpoints if lives.lag_in == "age" else None
    matrix = structures.autoregressive(table.starts.size, alike, likeness.checked_lag(lives.lag), positions)
    return analyse_life_table(table, prior.a, prior.b, matrix, lives.link, level)
