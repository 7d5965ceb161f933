"""A log of failures: when each happened, to which unit, from which cause, and for how long the unit was down."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import checks, limits
from ..arrays import read_only
from ..checks import Floats
from ..errors import InputError
from ..formatting import listed, significant

Codes = NDArray[np.intp]
Moment = float | date | datetime

ONLY_UNIT = "All"
ONLY_CAUSE = "Any cause"
NOT_STATED = "Not stated"

_MICROSECONDS_PER_HOUR = 3_600_000_000
_EVENT_FIELDS = ("times", "unit_codes", "cause_codes", "downtime", "rows")


@dataclass(frozen=True, eq=False)
class EventLog:
    """Events in order of time, one entry of each array per event. `EventLog.of` builds one from plain columns.

    A dated log has an `origin`, and its times are hours since then. Otherwise they are in the file's own running
    unit, named by `time_unit`. `downtime` is in the same unit and follows its event; NaN means that it was not
    recorded. `rows` are the events' row numbers in the source. `starts` and `ends` hold the times of the Start and
    End rows, by unit; such rows are not events.
    """

    times: Floats
    unit_codes: Codes
    units: tuple[str, ...]
    cause_codes: Codes
    causes: tuple[str, ...]
    downtime: Floats
    rows: Codes
    starts: Mapping[str, float] = field(default_factory=dict)
    ends: Mapping[str, float] = field(default_factory=dict)
    origin: datetime | None = None
    time_unit: str = "hours"

    def __post_init__(self) -> None:
        limits.within_limit(len(self.times), limits.EVENTS, "events")
        order = np.argsort(checks.array(self.times, "the event times"), kind="stable")
        for name in _EVENT_FIELDS:
            values = np.asarray(getattr(self, name), dtype=float if name in ("times", "downtime") else np.intp)
            if values.shape != order.shape:
                raise InputError(f"The log has {order.size:,} times but {values.size:,} {name.replace('_', ' ')}.")
            values = values[order]
            read_only(values)
            object.__setattr__(self, name, values)
        for index in np.flatnonzero(~np.isfinite(self.times))[:1]:
            checks.finite(self.times[index], f"the time in row {self.rows[index]}")
        for index in np.flatnonzero((self.downtime < 0) | np.isinf(self.downtime))[:1]:
            checks.non_negative(self.downtime[index], f"the downtime in row {self.rows[index]}")

    @classmethod
    def of(
        cls,
        times: ArrayLike,
        units: Iterable[str] | None = None,
        causes: Iterable[str] | None = None,
        downtime: ArrayLike | None = None,
        rows: ArrayLike | None = None,
        starts: Mapping[str, float] | None = None,
        ends: Mapping[str, float] | None = None,
        origin: datetime | None = None,
        time_unit: str = "hours",
    ) -> "EventLog":
        """A log from columns in any order of time. Labels that differ only in case or spacing are one label.

        Without `units` every event belongs to `ONLY_UNIT`, which is then the key for `starts` and `ends`.
        """
        moments = checks.array(times, "the event times").ravel()
        limits.within_limit(moments.size, limits.EVENTS, "events")
        starts, ends = starts or {}, ends or {}
        # A unit with Start and End rows alone was watched and never failed, so it gets a code too.
        marked = [*starts, *ends]
        codes, names = encode([*([ONLY_UNIT] * moments.size if units is None else units), *marked])
        unit_codes, start_codes, end_codes = np.split(codes, [codes.size - len(marked), codes.size - len(ends)])
        cause_codes, cause_names = encode([ONLY_CAUSE] * moments.size if causes is None else causes)
        return cls(
            moments,
            unit_codes,
            names,
            cause_codes,
            cause_names,
            np.full(moments.size, np.nan) if downtime is None else checks.array(downtime, "the downtimes"),
            np.arange(1, moments.size + 1) if rows is None else np.asarray(rows),
            _marks(names, start_codes, starts, "Start"),
            _marks(names, end_codes, ends, "End"),
            origin,
            time_unit,
        )

    def __len__(self) -> int:
        return self.times.size

    def subset(self, keep: NDArray[Any]) -> "EventLog":
        """The events picked by a mask or by positions. Every label and mark stays."""
        return replace(self, **{name: getattr(self, name)[keep] for name in _EVENT_FIELDS})

    def unit_codes_of(self, labels: Iterable[str]) -> list[int]:
        known = {label_key(unit): code for code, unit in enumerate(self.units)}
        try:
            return [known[label_key(label)] for label in labels]
        except KeyError as missing:
            some = listed([repr(unit) for unit in self.units[:10]])
            raise InputError(f"The log has no unit {missing}. Its units include {some}.") from None

    def time_of(self, moment: Moment) -> float:
        """A date, or a time already in the log's unit, as a time in the log's unit."""
        if not isinstance(moment, date):
            return checks.finite(moment, "a time")
        if self.origin is None:
            raise InputError(f"This log counts {self.time_unit} and has no dates, so give a number, not {moment}.")
        return float(hours_since(self.origin, moment))

    def dates_of(self, times: ArrayLike) -> Any:
        """Times as `datetime64` to the second. A log without dates returns the times, so either suits an axis."""
        hours = checks.array(times, "the times")
        if self.origin is None:
            return hours
        return np.datetime64(self.origin, "s") + np.rint(hours * 3600).astype("timedelta64[s]")

    def describe_time(self, time: float) -> str:
        if self.origin is None:
            return f"{significant(time, 6)} {self.time_unit}".strip()
        return str(self.dates_of(time))[:-3].replace("T", " ").removesuffix(" 00:00")


def hours_since(origin: datetime, dates: Any) -> Floats:
    """Dates, datetimes or `datetime64` values as hours since `origin`. A missing date gives NaN."""
    elapsed = np.asarray(dates, dtype="datetime64[us]") - np.datetime64(origin, "us")
    return elapsed / np.timedelta64(_MICROSECONDS_PER_HOUR, "us")


def label_key(label: object) -> str:
    """What two spellings of one label have in common."""
    return " ".join(str(label).split()).casefold()


def encode(labels: Iterable[object]) -> tuple[Codes, tuple[str, ...]]:
    """A code for each entry, and the labels as first spelt. An empty entry becomes `NOT_STATED`."""
    spellings: dict[object, int] = {}
    found = np.fromiter((spellings.setdefault(label, len(spellings)) for label in labels), dtype=np.intp)
    known: dict[str, tuple[int, str]] = {}
    codes = []
    for spelling in spellings:
        missing = spelling is None or (isinstance(spelling, float) and math.isnan(spelling))
        text = NOT_STATED if missing else str(spelling).strip() or NOT_STATED
        codes.append(known.setdefault(label_key(text), (len(known), text))[0])
    return np.array(codes, dtype=np.intp)[found], tuple(text for _, text in known.values())


def _marks(units: tuple[str, ...], codes: Codes, marks: Mapping[str, float], kind: str) -> dict[str, float]:
    return {
        units[code]: checks.finite(time, f"the {kind} time of {units[code]!r}")
        for code, time in zip(codes, marks.values(), strict=True)
    }
