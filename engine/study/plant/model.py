"""The plant's data that a study keeps: each table as it was read, and what the user said of it."""

from datetime import date, datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ... import limits
from ...errors import InputError
from ...files.mappings import TableMapping
from ...files.stored_table import StoredTable
from ...records import Id, Name, Record, Text
from ..part import Part
from .decision_model import Decisions


def moment_of(when: float | str) -> float | date | datetime:
    """A stored time as a number, a whole day, or a day with its time."""
    if not isinstance(when, str):
        return when
    try:
        moment = date.fromisoformat(when) if len(when) <= 10 else datetime.fromisoformat(when)
    except ValueError:
        moment = None
    if moment is None or getattr(moment, "tzinfo", None):
        raise InputError(f"“{when[:60]}” is not a date. Type one such as 2024-01-31, or 2024-01-31 14:30.")
    return moment


def _readable(when: float | str) -> float | str:
    moment_of(when)
    return when


When = Annotated[
    float | str, AfterValidator(_readable), Field(description="An ISO date, or a running total in the log's own unit.")
]
NeverFailed = Annotated[
    Annotated[int, Field(ge=0, le=limits.POOL_UNITS)] | tuple[Name, ...] | None,
    Field(description="Their number or their names; null while nobody has said."),
]


class KeptTable(Record):
    """The cells of the dataset with this `id`. They are kept apart, so that a new setting does not rewrite them."""

    id: Id
    table: StoredTable

    def __hash__(self) -> int:
        # Hashing a study must not walk through a million cells.
        return hash(self.id)


class Stretch(Record):
    """A stretch of time. An end that is a date includes that day."""

    unit: str | None = Field(default=None, description="The unit that it applies to, or null for every unit.")
    start: When | None = None
    end: When | None = None


class LogChoices(Record):
    """How a log becomes counts and exposures."""

    compare: Literal["nothing", "units", "periods"] = "nothing"
    target: tuple[str, ...] = Field(default=(), description="The target's units; all of them if none is named.")
    related: tuple[str, ...] = Field(default=(), description="The related units; all the others if none is named.")
    split: When | None = Field(default=None, description="Where the later period begins; half-way if null.")
    by: Literal["cause", "unit"] = Field(default="cause", description="What each row of the pool stands for.")
    windows: tuple[Stretch, ...] = Field(default=(), description="When units were watched, where that was typed.")
    planned_stops: tuple[Stretch, ...] = ()
    planned_causes: tuple[str, ...] = Field(default=(), description="Causes that are planned stops, not failures.")
    remove_repairs: bool = True
    merge_ties: bool = False
    filtered_rows_show_use: bool = Field(
        default=False, description="Whether a row that a filter leaves out still shows that its unit was watched."
    )
    causes_never_failed: NeverFailed = None
    units_never_failed: NeverFailed = None


class Dataset(Record):
    id: Id
    name: Name
    mapping: TableMapping = Field(description="The table's shape, and which column is which.")
    log: LogChoices = LogChoices()
    scale: Annotated[float, Field(gt=0)] | Literal["estimate"] = Field(
        default=1.0, description="The homogenisation factor: the second count's mean rate over the first's."
    )


class Origin(Record):
    """Figures that a rate took from a log with a trend. The warning holds while the rate still has these figures."""

    quantity: Id
    what: Literal["counts", "prior", "correlation"]
    figures: tuple[float, ...]
    dataset: Name
    warning: Text


class Plant(Part):
    datasets: tuple[Dataset, ...] = ()
    in_use: Id | None = Field(default=None, description="The dataset that the pages show; the first if null.")
    origins: tuple[Origin, ...] = ()
    decisions: Decisions = Decisions()

    @model_validator(mode="after")
    def _datasets_differ(self) -> Self:
        for field in ("id", "name"):
            values = [getattr(dataset, field) for dataset in self.datasets]
            for value in {value for value in values if values.count(value) > 1}:
                raise InputError(f"Two datasets cannot both have the {field} “{value}”.")
        return self
