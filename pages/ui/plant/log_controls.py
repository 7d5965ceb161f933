"""What the user says of a log: what to compare, when units were watched, and what never failed."""

import streamlit as st

from engine.rates.event_log import EventLog
from engine.study import paths
from engine.study.model import Study
from engine.study.plant import logs
from engine.study.plant.model import Dataset, Stretch

from .. import fields, text
from ..binding import Binding, at
from . import widgets

_COMPARISONS = {"nothing": "Nothing", "units": "Two units", "periods": "Two periods"}
_EVERY_UNIT = "Every unit"


def _path(dataset: Dataset, *steps: paths.Step) -> widgets.Path:
    return ("plant", "datasets", dataset.id, "log", *steps)


def comparison(study: Study, dataset: Dataset, log: EventLog) -> None:
    choices = dataset.log
    what, target, other, rows = st.columns([1.2, 2, 2, 1.2])
    with what:
        meaning = "The target, whose rates you want, borrows from a related unit or from its own earlier period."
        fields.choice(study, "Compare", at(*_path(dataset, "compare")), _COMPARISONS, "menu", help=meaning)
    with target:
        label, empty = ("Target unit", "Choose one") if choices.compare == "units" else ("Units", "All of them")
        widgets.several(study, label, at(*_path(dataset, "target")), log.units, placeholder=empty)
    with other:
        if choices.compare == "units":
            widgets.several(
                study, "Related unit", at(*_path(dataset, "related")), log.units, placeholder="All the others"
            )
        elif choices.compare == "periods":
            dated = log.origin is not None
            hint = "Half-way, or such as 2024-01-31" if dated else f"Half-way, or a number of {log.time_unit}"
            widgets.moment(study, "The later period starts", at(*_path(dataset, "split")), dated, placeholder=hint)
    if choices.compare != "units":
        with rows:
            fields.choice(study, "Group by", at(*_path(dataset, "by")), {"cause": "Cause", "unit": "Unit"}, "menu")


def never_failed(study: Study, dataset: Dataset) -> None:
    noun = logs.grouping(dataset.log)
    stored = at(*_path(dataset, f"{noun}s_never_failed"))
    fields.words(
        study,
        f"Which {noun}s could have failed, but never did?",
        widgets.translated(stored, logs.say_never_failed, logs.read_never_failed),
        placeholder="How many (even 0), or names parted by ;",
        help="They stay in the pool as zeros: in the prior, in every fold and in the spares.",
        autocomplete="off",
    )


def windows(study: Study, dataset: Dataset, log: EventLog) -> None:
    text.aside("A typed start or end overrules Start and End rows, and those overrule the first and last event.")
    which, start, end = st.columns(3)
    with which:
        names = {"*": _EVERY_UNIT} | {f"={unit}": unit for unit in widgets.in_order(log.units)}
        unit = fields.pick("Type the window of", "window", names)[1:] or None
    for column, label, field in ((start, "Watched from", "start"), (end, "Watched until", "end")):
        with column:
            widgets.moment(study, label, _window_end(dataset, unit, field), log.origin is not None)
    for place, window in enumerate(dataset.log.windows):
        label = f"Clear the typed window of {window.unit or _EVERY_UNIT.lower()}"
        widgets.remove_button(label, _path(dataset, "windows", place), window)


def stops(study: Study, dataset: Dataset, log: EventLog) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        fields.toggle(study, "Take repair time out of the exposure", at(*_path(dataset, "remove_repairs")))
        ties = "Events on one unit at the same time are ties. Merged, they count as one failure."
        fields.toggle(study, "Merge a unit's events at one time", at(*_path(dataset, "merge_ties")), help=ties)
    with right:
        planned = at(*_path(dataset, "planned_causes"))
        widgets.several(study, "Causes that are planned stops, not failures", planned, log.causes, placeholder="None")
    for place, stop in enumerate(dataset.log.planned_stops):
        own = _path(dataset, "planned_stops", place)
        which, start, end, removal = st.columns(4, vertical_alignment="bottom")
        with which:
            widgets.one_of(study, "Planned stop of", at(*own, "unit"), widgets.in_order(log.units), _EVERY_UNIT)
        for column, label, field in ((start, "Stopped from", "start"), (end, "Stopped until", "end")):
            with column:
                widgets.moment(study, label, at(*own, field), log.origin is not None)
        with removal:
            widgets.remove_button("Remove this stop", own, stop)
    if any(None in (stop.start, stop.end) for stop in dataset.log.planned_stops):
        text.aside("A planned stop counts once it has both its ends.")
    path = _path(dataset, "planned_stops")
    fields.save_button("Add a planned stop", "add stop", lambda latest: paths.append(latest, path, Stretch()))


def filtered_rows(study: Study, dataset: Dataset) -> None:
    fields.toggle(
        study,
        "A row that is filtered out still shows that its unit was in use",
        at(*_path(dataset, "filtered_rows_show_use")),
        help="Turn this on if your filters pick a kind of work, and leave it off if they pick sites or years. "
        "Filters on cause, kind or downtime never shorten a window; those on unit or time always apply to it.",
    )


def _window_end(dataset: Dataset, unit: str | None, field: str) -> Binding:
    path = _path(dataset, "windows")

    def window(study: Study) -> Stretch:
        return next((one for one in paths.get(study, path) if one.unit == unit), Stretch(unit=unit))

    def put(study: Study, value: float | str | None) -> Study:
        others, changed = (
            [one for one in paths.get(study, path) if one.unit != unit],
            window(study).replace(**{field: value}),
        )
        return paths.put(study, path, (*others, *[changed] * (changed != Stretch(unit=unit))))

    return Binding(f"{at(*path).key}/{unit!r}/{field}", lambda study: getattr(window(study), field), put)
