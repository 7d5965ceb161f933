"""A first guess at a table's shape and at which column is which, for the user to correct."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .. import checks, limits
from ..errors import InputError
from ..rates.event_log import label_key
from .date_cells import dates_from_numbers
from .expert_rows import stated_probability
from .headings import EQUIPMENT, heading_words, mentions, names_an_identifier, time_unit_in
from .mappings import (
    SHAPE_NAMES,
    CountSeries,
    CountsMapping,
    ExpertsMapping,
    LevelColumn,
    LifeTableMapping,
    LogMapping,
    Shape,
    TableMapping,
)
from .table import Table

# In each list the earlier words are the stronger signs.
_COUNT = (
    "failure failed incident event count fault breakdown accident death died defect trip leak case repair sid "
    "ausfalle panne n"
)
_EXPOSURE = (
    "exposure hour hr h khour kilohour service time duration km mile cycle demand birth bir population month day year "
    "betriebsstunden stunden heures"
)
_PERIOD = "period phase group era year site machine unit"
_CAUSE = "cause failuremode mode fault ursache category majorsystem subsystem part component fm type"
_DOWNTIME = "downtime down repairtime repairhour ttr duration stillstand"
_GAP = "gap between interarrival tbf sincelast sinceprevious interval"
_RUNNING = f"cumulative running operating age odometer meter {_EXPOSURE}"
_ONSET, _RECOVERY = "start started failure failed occurred", "end restoration restored fixed finish closed completed"
_EXPERT, _QUANTITY = (
    "expert assessor engineer respondent participant who name",
    "quantity question variable item parameter",
)
_LOOSE_LEVELS = {"low lower lowest": 0.05, "best mid middle central": 0.5, "high upper highest": 0.95}


@dataclass(frozen=True)
class Proposal:
    """`doubts` are sentences about the guesses that most need checking."""

    mapping: TableMapping
    doubts: tuple[str, ...] = ()


def propose(table: Table, shape: Shape | None = None) -> Proposal:
    """A mapping of the given shape, or of the shape that the table seems to have."""
    if shape is not None:
        checks.one_of(shape, "the shape", SHAPE_NAMES)
    proposers = {"counts": _counts, "log": _log, "experts": _experts, "life table": _life_table}
    return proposers[shape or _shape(table)](_Columns(table))


class _Columns:
    """A table's columns by kind. A column that has been given a role is not offered again."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.taken: set[str] = set()
        self.dates, self.times, self.numbers, self.texts = (
            [name for name in table.headings if table.kind(name) == kind] for kind in ("date", "time", "number", "text")
        )
        self.measures = [name for name in self.numbers if not names_an_identifier(name)]

    def matching(self, names: Iterable[str], vocabulary: str, unless: str = "") -> list[str]:
        """The free columns whose headings have the strongest word of the vocabulary that any has."""
        free = [name for name in names if name not in self.taken and not mentions(name, unless)]
        for word in vocabulary.split():
            if found := [name for name in free if mentions(name, word)]:
                return found
        return []

    def take(self, names: Iterable[str]) -> str | None:
        name = next((name for name in names if name not in self.taken), None)
        self.taken.update([name] if name else [])
        return name

    def pick(self, names: Iterable[str], vocabulary: str, unless: str = "") -> str | None:
        """The plainest heading that matches: "cause" before "cause detail"."""
        found = self.matching(names, vocabulary, unless)
        return self.take(sorted(found, key=lambda name: (len(heading_words(name)), name.casefold())))

    def values(self, name: str) -> checks.Floats:
        return self.table.frame[name].dropna().to_numpy(dtype=float)

    def could_count(self, name: str) -> bool:
        values = self.values(name)
        return 2 * ((values >= 0) & (values <= limits.COUNT) & (values == np.floor(values))).sum() > values.size

    def variety(self, name: str) -> int:
        return len(self.table.labels(name)[1])

    def time_unit(self, name: str) -> str | None:
        return time_unit_in([self.table.units.get(name, ""), name])

    def with_marks(self) -> list[str]:
        """Columns that hold Start or End among a few other words."""
        words = {"start", "end", "censored"}
        few = {name: self.table.frame[name].dropna().unique() for name in self.texts}
        return [name for name, labels in few.items() if len(labels) <= 50 and words & {*map(label_key, labels)}]


def _shape(table: Table) -> Shape:
    columns = _Columns(table)
    numbers, headings = columns.measures, table.headings
    levels = sum(stated_probability(name) is not None for name in numbers)
    if columns.matching(headings, "expert assessor percentile quantile") or levels >= 3:
        return "experts"
    counted = columns.matching(filter(columns.could_count, numbers), _COUNT, f"{_EXPOSURE} {_GAP} id no nr")
    if columns.matching(numbers, "censored withdrawn withdrawal atrisk") and counted:
        return "life table"
    if columns.matching(numbers, "start from") and columns.matching(numbers, "end to") and counted:
        return "life table"
    exposed = columns.matching(numbers, _EXPOSURE, _DOWNTIME)
    if columns.with_marks() or (columns.dates and not (counted and exposed)):
        return "log"
    timed = columns.matching(numbers, f"{_GAP} {_RUNNING} {_ONSET}")
    others = [name for name in numbers if name not in timed and not mentions(name, f"{_DOWNTIME} cost id no nr")]
    if not counted and timed and (not any(map(columns.could_count, others)) or _serial_dates(columns)):
        return "log" if len(timed) == 1 or not mentions(timed[0], _COUNT) else "counts"
    return "counts"


def _counts(columns: _Columns) -> Proposal:
    whole = [name for name in columns.measures if columns.could_count(name)]
    counts = columns.matching(whole, _COUNT, "exposure hour time km rate per id") or columns.matching(whole, _COUNT)
    doubts = []
    if not counts:
        unexposed = [name for name in whole if not mentions(name, _EXPOSURE)]
        counts = unexposed or whole or columns.numbers
        if len(counts) > 2:
            typical = {name: float(np.median(np.r_[columns.values(name), 0])) for name in counts}
            counts = [name for name in counts if name in sorted(typical, key=typical.__getitem__)[:2]]
        doubts.append("No heading names a count of failures, so check which columns are the counts.")
    if not counts:
        raise InputError("The table has no column of numbers to take as counts. Check its separator and headings.")
    counts = sorted(counts[:2], key=_period_order) if all(map(_period_order, counts[:2])) else counts[:2]
    columns.taken.update(counts)
    exposures = columns.matching(columns.measures, _EXPOSURE, _DOWNTIME)
    exposures = [name for name in exposures if heading_words(name) != ["year"]] or [
        name for name in columns.measures if name not in columns.taken and not mentions(name, f"{_COUNT} {_PERIOD}")
    ]
    paired = [_partner(count, exposures, place, len(counts)) for place, count in enumerate(counts)]
    columns.taken.update(exposures)
    if not exposures:
        doubts.append("No column looks like an exposure, so type the exposure for each count.")
    elif len(exposures) > len(counts):
        doubts.append(f"Several columns could be the exposure; {paired[0]!r} was taken.")
    naming = [*columns.texts, *(name for name in columns.numbers if name not in columns.measures)]
    naming += [name for name in columns.numbers if name not in (*columns.taken, *naming) and mentions(name, _PERIOD)]
    naming.sort(key=columns.table.headings.index)
    series = tuple(CountSeries(count=count, exposure=exposure) for count, exposure in zip(counts, paired, strict=True))
    labels, group = _labels(columns, naming), None
    if len(counts) == 1 and len(labels) == 2 and (halves := [name for name in labels if columns.variety(name) == 2]):
        group = (columns.matching(halves, _PERIOD) or halves)[-1]
        values = columns.table.labels(group)[1]
        values = tuple(sorted(values, key=_period_order)) if all(map(_period_order, values)) else values
        labels = tuple(name for name in labels if name != group)
        series = tuple(series[0].model_copy(update={"group_value": value}) for value in values)
    unit = (columns.time_unit(paired[0]) or columns.table.units.get(paired[0], "")) if paired[0] else ""
    return Proposal(CountsMapping(series=series, labels=labels, group=group, exposure_unit=unit), tuple(doubts))


def _period_order(heading: str) -> tuple[int, ...]:
    """The years in a heading, so that 85_99 comes before 00_14."""
    numbers = [word for word in heading_words(heading) if word.isdecimal() and len(word) < 9]
    return tuple(int(word) + (0 if len(word) != 2 else 2000 if int(word) < 50 else 1900) for word in numbers)


def _partner(count: str, exposures: list[str], place: int, counts: int) -> str | None:
    """The exposure whose heading shares most words with the count's, or else the one in the same order."""
    shared = [len({*heading_words(count)} & {*heading_words(name)}) for name in exposures]
    if len(set(shared)) > 1:
        return exposures[shared.index(max(shared))]
    if counts == 1 or len(exposures) < counts:
        return min(exposures, key=lambda name: (len(name), name.casefold()), default=None)
    return exposures[place]


def _labels(columns: _Columns, naming: list[str]) -> tuple[str, ...]:
    """The one or two columns that tell the rows apart."""
    naming = sorted(naming, key=lambda name: mentions(name, "note comment remark description"))[:6]
    if not naming or columns.variety(naming[0]) == len(columns.table.rows):
        return tuple(naming[:1])
    first = columns.table.labels(naming[0])[0]
    for name in naming[1:]:
        second = columns.table.labels(name)[0]
        if np.unique(first * first.size + second).size == first.size:
            return (name,) if second.max() + 1 == first.size else (naming[0], name)
    return tuple(naming[:1])


def _serial_dates(columns: _Columns) -> list[str]:
    named = columns.matching(columns.measures, "started occurred failed when", _RUNNING)
    return [name for name in named if not np.isnat(dates_from_numbers(columns.values(name))).any()]


def _log(columns: _Columns) -> Proposal:
    table, doubts = columns.table, []
    fields: dict[str, str | None] = {"kind": columns.take(columns.with_marks())}
    fields["downtime"] = downtime = columns.pick([*columns.measures, *columns.times], _DOWNTIME, "between")
    if dates := columns.dates or _serial_dates(columns):
        time = columns.pick(dates, _ONSET, _RECOVERY) or columns.pick(dates, "date", _RECOVERY) or dates[0]
        clocks = [name for name in columns.times if not mentions(name, f"{_RECOVERY} {_GAP} running")]
        clocks += [name for name in columns.numbers if mentions(name, "time") and (columns.values(name) < 1).all()]
        fields["time_of_day"] = columns.take(sorted(clocks, key=lambda name: not mentions(name, _ONSET)))
    else:
        running = [*columns.measures, *columns.times]
        time = columns.pick(running, f"cumulative {_GAP} {_RUNNING}") or columns.take(running) or downtime or ""
        if not time:
            raise InputError("The table has no column of dates or running hours. Check its separator and headings.")
        fields["time_unit"] = columns.time_unit(time) or table.units.get(time) or _other_unit(time)
    naming = [*columns.texts, *(name for name in columns.numbers if name not in columns.measures)]
    fields["unit"] = unit = columns.pick(naming, f"{EQUIPMENT} site plant state location", "major sub description")
    fields["cause"] = columns.pick(columns.texts, _CAUSE, "climate") or columns.pick(columns.numbers, "cause mode")
    if not dates:
        steps = table.frame[time].groupby(table.labels(unit)[0] if unit else np.zeros(len(table.rows))).diff()
        fields["time_is"] = "gaps" if mentions(time, _GAP) else "cumulative"
        if not mentions(time, f"cumulative {_GAP}") and (steps.to_numpy().astype(float) < 0).any():
            doubts.append(f"{time!r} does not rise row by row. Check whether it holds running totals or gaps.")
    if downtime is not None:
        fields["downtime_unit"] = "hours" if downtime in columns.times else columns.time_unit(downtime)
        if fields["downtime_unit"] is None:
            values = columns.values(downtime)
            minutes = bool(dates) and (values == np.floor(values)).all() and np.median(np.r_[values, 0]) >= 15
            fields["downtime_unit"] = "minutes" if minutes else "hours" if dates else None
            guess = fields["downtime_unit"] or fields["time_unit"]
            doubts.append(f"The file does not give the unit of {downtime!r}. Check that it is {guess}.")
    return Proposal(LogMapping.model_validate({"time": time, **fields}), tuple(doubts))


def _other_unit(heading: str) -> str:
    return next((unit for unit in ("km", "miles", "cycles", "demands") if mentions(heading, unit.rstrip("s"))), "hours")


def _experts(columns: _Columns) -> Proposal:
    headings, doubts = columns.table.headings, []
    expert, reason = columns.pick(headings, _EXPERT), columns.pick(columns.texts, "reason rationale why comment note")
    unit, quantity = columns.pick(columns.texts, "unit"), columns.pick(headings, _QUANTITY)
    free = [name for name in headings if name not in columns.taken]
    levels = {name: stated for name in free if (stated := stated_probability(name))}
    if len(levels) < 3:
        for words, guess in _LOOSE_LEVELS.items():
            for name in columns.matching((name for name in columns.numbers if name not in levels), words)[:1]:
                levels[name] = guess
                doubts.append(f"{name!r} does not say which percentile it is. Check that it is {guess:.0%}.")
    columns.taken.update(levels)
    level = None if levels else columns.pick(headings, "percentile quantile probability level")
    value = None if levels else columns.pick(columns.numbers, "value answer estimate") or columns.take(columns.measures)
    mapping = ExpertsMapping(
        expert=expert or columns.take(columns.texts),
        quantity=quantity or columns.take(columns.texts),
        levels=tuple(
            LevelColumn(column=name, probability=levels[name]) for name in sorted(levels, key=levels.__getitem__)
        ),
        level=level,
        value=value,
        unit=unit,
        reason=reason,
    )
    return Proposal(mapping, tuple(doubts))


def _life_table(columns: _Columns) -> Proposal:
    numbers = columns.numbers
    censored = columns.pick(numbers, "censored withdrawn withdrawal suspended suspension lost removed")
    at_risk = columns.pick(numbers, "risk entering entered trial tested")
    failures = columns.pick(numbers, _COUNT, "time age")
    start = columns.pick(numbers, "start from lower begin age time interval", "surv survival") or columns.take(numbers)
    end = columns.pick(columns.table.headings, "end to upper until stop", "surv survival")
    failures = failures or columns.take(numbers)
    if start is None or failures is None:
        raise InputError("A life table needs two columns of numbers: the start of each interval, and its failures.")
    return Proposal(LifeTableMapping(start=start, end=end, failures=failures, censored=censored, at_risk=at_risk))
