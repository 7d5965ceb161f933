"""Choosing the dataset that a page works on, and what a page says when there is none."""

from typing import NoReturn

import streamlit as st

from engine import InputError
from engine.files.mappings import Shape
from engine.study.model import Study
from engine.study.plant import datasets, example
from engine.study.plant.datasets import POOLS_AND_LOGS, PlantData
from engine.study.plant.model import Dataset

from .. import fields, frame, session, text
from ..binding import Binding, at


def dataset(study: Study, shapes: tuple[Shape, ...] = POOLS_AND_LOGS) -> Dataset | None:
    """The dataset in use among those of these shapes. There is a menu only if there is a choice."""
    chosen, names = (
        datasets.dataset_in_use(study, shapes),
        {one.id: one.name for one in datasets.datasets_of(study, shapes)},
    )
    if len(names) > 1:
        stored = at("plant", "in_use")
        shown = Binding(
            f"{stored.key}/{'+'.join(shapes)}",
            lambda latest: (found := datasets.dataset_in_use(latest, shapes)) and found.id,
            stored.put,
        )
        fields.choice(study, "Dataset", shown, names, "menu", width=420)
    elif chosen:
        text.aside(f"Dataset: {chosen.name}")
    return chosen


def require_dataset(shapes: tuple[Shape, ...] = POOLS_AND_LOGS) -> tuple[Study, Dataset]:
    """The open study and its dataset. Without them the page ends, by saying what it needs and offering the example."""
    study = open_study()
    chosen = dataset(study, shapes) if study else None
    if study is None or chosen is None:
        kinds = "a log of failures" if shapes == ("log",) else "a table of counts or a log of failures"
        needs_data(f"This page needs {kinds}. Bring your own file, or try the example.")
    return study, chosen


def require_data(study: Study, chosen: Dataset) -> PlantData:
    """The dataset's counts. If it gives none, the page ends by saying why and where to mend it."""
    try:
        return datasets.data_of(study, chosen)
    except InputError as error:
        pages = ["data_files", "failure_log"] if chosen.mapping.shape == "log" else ["data_files"]
        frame.needs(f"“{chosen.name}” gives no counts yet. {error}", *pages)


def column(data: PlantData) -> int:
    """Which of the two counts to look at: 0 for the target."""
    if len(data.series) == 1:
        return 0
    return int(fields.pick("For", "column", {str(place): name for place, name in enumerate(data.series)}, "row"))


def open_study() -> Study | None:
    """For pages that have something to offer before any study is open."""
    return frame.require_study() if session.open_id() else None


def needs_data(what: str, *other_pages: str) -> NoReturn:
    text.note(what)
    with st.container(horizontal=True, vertical_alignment="center"):
        example_button(type="primary")
        for page in ("data_files", *other_pages):
            frame.link(page)
    st.stop()


def example_button(**options: object) -> None:
    fields.action(
        "Open the synthetic log of two machines",
        "plant example",
        lambda: session.start(example.two_machines()),
        help="A new study, with a log that Tertile generated. It describes no real plant.",
        **options,  # type: ignore[arg-type]
    )


def never_failed_warning(data: PlantData, link: bool) -> None:
    """Warn while nobody has said which causes or units never failed. `link` leads to where that is asked."""
    if data.never_failed_warning:
        text.warn(data.never_failed_warning)
        if link:
            frame.link("failure_log", "Name them on the Failure log page")
