"""Which column is which, for each shape of table. A study keeps these, so this module is as light as `stored_table`.

Columns are named by their headings, and values by their text. Case and spacing are ignored in both.
"""

from typing import Annotated, Literal

from pydantic import Field

from ..records import Record

Shape = Literal["counts", "log", "experts", "life table"]
SHAPE_NAMES: dict[Shape, str] = {
    "counts": "Counts with exposures",
    "log": "Event log",
    "experts": "Experts' answers",
    "life table": "Life table",
}


class RowFilter(Record):
    """Picks the rows whose cell is one of `values` (if any are given) and lies from `low` to `high`, ends included.

    The ends are numbers, or ISO dates for a column of dates. The rows picked are kept, or left out if `exclude`.
    """

    column: str
    values: tuple[str, ...] = ()
    low: float | str | None = None
    high: float | str | None = None
    exclude: bool = False


class RowChoice(Record):
    """A row must pass every filter. A bad cell is an error, unless `skip_bad_rows` has its row listed and left out."""

    filters: tuple[RowFilter, ...] = ()
    skip_bad_rows: bool = False


class CountSeries(Record):
    """One count for each unit. Its exposure is the `exposure` column, or else the typed `constant` for each row.

    In a long table the series takes the rows that have `group_value` in the mapping's `group` column.
    """

    count: str
    exposure: str | None = None
    constant: float | None = None
    group_value: str | None = None


class CountsMapping(RowChoice):
    """`labels` are the columns that together name a unit. Every exposure is multiplied by `multiplier`.

    A table is long if it has a `group` column. Rows with the same label are added up in a long table or with
    `add_repeats`, and are otherwise different units.
    """

    shape: Literal["counts"] = "counts"
    series: tuple[CountSeries, ...] = Field(min_length=1, max_length=2)
    labels: tuple[str, ...] = ()
    group: str | None = None
    add_repeats: bool = False
    multiplier: float = 1.0
    exposure_unit: str = ""


class LogMapping(RowChoice):
    """The `time` column holds dates, a running total in `time_unit`, or the gaps since each unit's previous row.

    `downtime_unit` is a key of `headings.HOURS_IN`, or None for the log's own unit, which is hours in a dated log.
    Rows with a start or end word in the `kind` column open and close a unit's window, and are not failures.
    """

    shape: Literal["log"] = "log"
    time: str
    time_is: Literal["date", "cumulative", "gaps"] = "date"
    time_of_day: str | None = None
    time_unit: str = "hours"
    unit: str | None = None
    cause: str | None = None
    downtime: str | None = None
    downtime_unit: str | None = None
    kind: str | None = None
    start_words: tuple[str, ...] = ("Start", "Begin")
    end_words: tuple[str, ...] = ("End", "Censored")


class LevelColumn(Record):
    """A column of answers, each with this `probability` that the true value is lower."""

    column: str
    probability: float = Field(gt=0, lt=1)


class ExpertsMapping(RowChoice):
    """A wide table has a column for each of its `levels`. A long one has a `level` column and a `value` column."""

    shape: Literal["experts"] = "experts"
    expert: str | None = None
    quantity: str | None = None
    levels: tuple[LevelColumn, ...] = ()
    level: str | None = None
    value: str | None = None
    unit: str | None = None
    reason: str | None = None


class LifeTableMapping(RowChoice):
    """Without `end`, each interval runs to the next one's start. `at_risk` counts those that enter an interval."""

    shape: Literal["life table"] = "life table"
    start: str
    failures: str
    end: str | None = None
    censored: str | None = None
    at_risk: str | None = None


TableMapping = Annotated[CountsMapping | LogMapping | ExpertsMapping | LifeTableMapping, Field(discriminator="shape")]
