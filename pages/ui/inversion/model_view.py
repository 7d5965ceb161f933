"""Step 1: the parameters, the observables, and the points on which the model is solved."""

import re
from collections.abc import Callable

import streamlit as st

from engine import InputError, checks, limits
from engine.formatting import significant
from engine.inversion.spec import (
    FiniteBackground,
    InversionSpec,
    NormalBackground,
    Observable,
    Parameter,
    PointsSetting,
    QuantityBackground,
    RangeBackground,
)
from engine.records import Record
from engine.study import paths
from engine.study.inversions import checking, editing, wording
from engine.study.model import Study
from engine.typed import as_typed, parse_number

from .. import fields, stepping, tables, text
from ..binding import Binding, at
from . import flow
from .draft import FORMULA_HELP, Draft, explain, needed

_BACKGROUNDS = {
    "uniform": "Uniform: any value in a range",
    "log-uniform": "Log-uniform: any order of magnitude in a range",
    "normal": "Normal: around a mean",
    "finite": "One of a few values",
    "quantity": "The prior of a quantity in this study",
}
_SOBOL_COUNTS = (2**14, 2**16, 2**18, 2**20, 2**22)
_PAPER_GRID = 50


def show(study: Study, spec: InversionSpec) -> None:
    if spec.notes:
        text.prose(spec.notes)
    _parameters(study, spec)
    if spec.parameters:
        _observables(study, spec)
    settings = st.expander("Name, notes and points", key="model settings", on_change="rerun")
    if settings.open:
        with settings:
            _settings(study, spec)
    others = st.expander("Another model, or an example", key="other models", on_change="rerun")
    if others.open:
        with others:
            flow.offer_new_model()
            flow.offer_examples()
    if spec.parameters:
        stepping.onward("ask about the observables", flow.STEP, "questions")


def _parameters(study: Study, spec: InversionSpec) -> None:
    st.header("What is unknown?", anchor=False)
    listing, editor = st.columns([3, 2], gap="large")
    with listing:
        text.aside("Name each parameter, and give its background: what you would believe of it before asking anyone.")
        tables.show(wording.parameter_rows(study, spec))
    with editor, st.container(border=True):
        draft = Draft("parameter", spec.id, {item.name: item for item in spec.parameters})
        old = draft.old
        left, right = st.columns(2)
        with left:
            name = draft.words("Parameter name", old.name if old else "", placeholder="Such as: wear")
        meaning = draft.words("What it means (optional)", old.description if old else "")
        kind = draft.choice("Background", _BACKGROUNDS, old and old.background.kind)
        with st.container():
            background = _background_fields(study, draft, kind)
        with right:
            # A quantity brings its own unit.
            unit = draft.words("Unit (optional)", old.unit if old else "", disabled=kind == "quantity")

        def read() -> Parameter:
            return Parameter.checked(
                name=needed(name(), "the parameter a name"), background=background(), description=meaning(), unit=unit()
            )

        draft.buttons(read, lambda latest, new: editing.save_parameter(latest, spec.id, old, new))


def _background_fields(study: Study, draft: Draft, kind: str) -> Callable[[], Record]:
    stored = dict(draft.old.background) if draft.old else {}

    def side_by_side(labels: dict[str, str], optional: bool = False) -> Callable[[], dict[str, float | None]]:
        readers = {}
        for column, (field, label) in zip(st.columns(2), labels.items(), strict=True):
            with column:
                readers[field] = draft.number(label, stored.get(field), optional)
        return lambda: {field: read() for field, read in readers.items()}

    if kind == "quantity":
        names = {one.id: one.name for one in study.quantities if one.prior is not None}
        if not names:
            text.note("No quantity in this study has a prior yet. Elicit one first, or choose another background.")
            return lambda: QuantityBackground(quantity_id=needed("", "the parameter another background"))
        chosen = draft.choice("Quantity", names, stored.get("quantity_id"))
        if unit := study.quantity(chosen).working_view.label:
            text.aside(f"Formulas will see this parameter in the unit “{unit}”.")
        return lambda: QuantityBackground(quantity_id=chosen)
    if kind == "finite":
        listed = "; ".join(map(as_typed, stored.get("values", ())))
        entry = draft.words("Its values, with semicolons between", listed, placeholder="Such as: 0; 0.5; 1")
        return lambda: FiniteBackground.checked(values=tuple(map(parse_number, re.split(";|, ", entry().strip(";")))))
    if kind == "normal":
        centre = side_by_side({"mean": "Mean", "sd": "Standard deviation"})
        cuts = side_by_side({"low": "Never below (optional)", "high": "Never above (optional)"}, optional=True)
        return lambda: NormalBackground.checked(**centre(), **cuts())
    ends = side_by_side({"low": "Lowest value", "high": "Highest value"})
    return lambda: RangeBackground.checked(kind=kind, **ends())


def _observables(study: Study, spec: InversionSpec) -> None:
    st.header("What could an expert observe?", anchor=False)
    listing, editor = st.columns([3, 2], gap="large")
    with listing:
        text.aside("Write each observable as a formula of the parameters. It may use the observables above it.")
        tables.show(wording.observable_rows(spec))
        try:
            for fault in checking.faults(study, spec):
                text.warn(fault)
        except InputError as error:
            explain(error)
    with editor, st.container(border=True):
        draft = Draft("observable", spec.id, {item.name: item for item in spec.observables})
        old = draft.old
        left, right = st.columns(2)
        with left:
            name = draft.words("Observable name", old.name if old else "", placeholder="Such as: depth_5")
        with right:
            unit = draft.words("Unit (optional)", old.unit if old else "")
        meaning = draft.words("In the expert's words (optional)", old.description if old else "")
        formula = draft.words("Formula", old.formula if old else "", help=FORMULA_HELP)

        def read() -> Observable:
            return Observable.checked(
                name=needed(name(), "the observable a name"), formula=formula(), description=meaning(), unit=unit()
            )

        draft.buttons(read, lambda latest, new: editing.save_observable(latest, spec.id, old, new))


def _settings(study: Study, spec: InversionSpec) -> None:
    place = (*editing.MODELS, spec.id)
    about, points = st.columns([3, 2], gap="large")
    with about:
        fields.words(study, "Name of this model", at(*place, "title"))
        fields.words(study, "Notes", at(*place, "notes"), long=True)
        with st.popover("Delete this model"):
            text.prose(f"“{spec.title}” and all its answers will be gone for good.")
            fields.save_button("Delete it for good", "delete model", lambda latest: paths.remove(latest, place))
    if spec.parameters:
        with points:
            _points(study, spec)


def _points(study: Study, spec: InversionSpec) -> None:
    def setting(latest: Study) -> PointsSetting:
        return editing.model(latest, spec.id).points

    def as_option(points: PointsSetting) -> str:
        return "grid" if points.kind == "grid" else str(points.count or "usual")

    def choose(latest: Study, option: str) -> Study:
        if option == "grid":
            finest = int(limits.INVERSION_POINTS ** (1 / len(spec.parameters)))
            return editing.set_points(latest, spec.id, PointsSetting(kind="grid", count=min(_PAPER_GRID, finest)))
        return editing.set_points(latest, spec.id, PointsSetting(count=None if option == "usual" else int(option)))

    def resize(latest: Study, count: int | None) -> Study:
        return editing.set_points(latest, spec.id, PointsSetting.checked(kind="grid", count=count))

    own = [spec.points.count] if spec.points.kind == "sobol" and spec.points.count else []
    counts = {str(count): f"{significant(count)} Sobol points" for count in sorted({*_SOBOL_COUNTS, *own})}
    kind = Binding(f"{spec.id}/points", lambda latest: as_option(setting(latest)), choose)
    fields.choice(study, "Solve on", kind, {"usual": "The usual Sobol points", **counts, "grid": "A full grid"}, "menu")
    if spec.points.kind == "grid":
        size = Binding(f"{spec.id}/grid", lambda latest: setting(latest).count, resize)
        fields.number(study, "Grid values for each parameter", size, lambda value: checks.count(value, "the grid size"))
    text.aside(
        "A point is one trial value of every parameter, and Sobol points are spread evenly. The usual ones suit most "
        "models. More are slower, and help when an answer is near the edge of its range."
    )
