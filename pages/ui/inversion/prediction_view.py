"""Step 4: any further formula, as a value, a curve or a hazard, and how much the backgrounds matter to it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from engine import InputError
from engine.inversion.hazard import Hazards
from engine.inversion.prediction import Prediction
from engine.inversion.replay import Solved
from engine.inversion.spec import HazardSpec, PredictionSpec, Sweep, Target
from engine.study.inversions import editing, forecasts

from .. import charts, fields, frame, jobs, session, tables, text
from . import figures
from .draft import FORMULA_HELP, Draft, needed

_KINDS = {"value": "One value", "curve": "A curve over time, distance or the like", "hazard": "A failure rate over age"}


def show(solved: Solved) -> None:
    targets = {f"{target.label}: {target.formula}": target for target in forecasts.targets(solved.spec)}
    with st.container():
        if targets:
            names = {key: _title(solved, target) for key, target in targets.items()}
            _result(solved, targets[fields.pick("Prediction", f"predict-{solved.spec.id}", names)])
    with st.expander("Add or change a prediction", expanded=not targets):
        _editor(solved)
    frame.onward("export", "export the study and its report")


def _title(solved: Solved, target: Target) -> str:
    if isinstance(target, HazardSpec):
        return f"{target.label}: failure rate over age"
    return target.label if target in solved.spec.predictions else f"Observable: {target.label}"


def _result(solved: Solved, target: Target) -> None:
    with st.container(), st.spinner("Working it out"):
        own = forecasts.forecast(solved, target)
    if own.result is None:
        text.problem(own.problem)
        return
    text.lead(forecasts.sentence(own))
    picture = st.container()
    with st.container():
        inputs = (solved.spec, dict(solved.inversion.backgrounds))
        rivals = jobs.on_request("Try other backgrounds", "backgrounds", inputs, partial(forecasts.rivals, solved))
        results = forecasts.overlaid(own, rivals or ())
        if rivals is not None:
            text.lead(forecasts.sensitivity(results))
            _about_rivals(rivals, target)
        else:
            text.aside("This solves the model again from other starting beliefs, to show how much they matter here.")
    with picture:
        charts.show(figures.forecast(target, results), "forecast", "The prediction with its interval")
        if len(results) > 1 and not isinstance(own.result, Prediction):
            text.aside("Thin lines are the ends of the interval under each of the other backgrounds.")
        if isinstance(own.result, Hazards):
            text.aside(
                "The predictive hazard is the failure rate of a unit that has lasted so far. It is mostly below the "
                "mean, because having lasted is evidence of kinder parameters."
            )
    rows = [
        ({"Backgrounds": label} if len(results) > 1 else {}) | row
        for label, result in results.items()
        for row in forecasts.rows(target, result)
    ]
    if isinstance(own.result, Prediction):
        tables.show(rows, "prediction")
    else:
        with st.expander("The figures"):
            tables.show(rows, "prediction")
    text.aside(f"Formula: {target.formula}")


def _about_rivals(rivals: tuple[forecasts.Rival, ...], target: Target) -> None:
    for rival in rivals:
        found = rival.forecasts.get(target)
        if trouble := f"{rival.caution} {found.problem if found else ''}".strip():
            text.warn(f"Under {rival.label.lower()} backgrounds: {trouble}")
    with st.expander("The backgrounds that were tried"):
        tables.show([{"Backgrounds": rival.label, "What differs": "\n".join(rival.changes)} for rival in rivals])


def _editor(solved: Solved) -> None:
    spec = solved.spec
    draft = Draft("prediction", spec.id, {item.label: item for item in spec.targets})
    old = draft.old
    left, right = st.columns(2, gap="large")
    with left:
        label = draft.words("Prediction name", old.label if old else "")
        stored_kind = "hazard" if isinstance(old, HazardSpec) else "curve" if old and old.over else "value"
        kind = draft.choice("Predict", _KINDS, stored_kind)
        formula = draft.words("Formula to predict", old.formula if old else "", help=FORMULA_HELP)
    with right:
        build = _hazard_fields(draft) if kind == "hazard" else _prediction_fields(draft, kind == "curve")

    def read() -> Target:
        new = build(label=needed(label(), "the prediction a name"), formula=formula())
        variable = new.variable if isinstance(new, HazardSpec) else new.over.variable if new.over else None
        solved.inversion.scope.parse(new.formula, variable)
        if problem := forecasts.forecast(solved, new).problem:
            raise InputError(problem)
        session.remember(f"predict-{spec.id}", f"{new.label}: {new.formula}")
        return new

    draft.buttons(read, lambda latest, new: editing.save_target(latest, spec.id, old, new))


def _hazard_fields(draft: Draft) -> Callable[..., Target]:
    stored = dict(draft.old or {})
    variable = draft.words("The formula's name for the age", stored.get("variable", "t"))
    until = draft.number("Up to the age", stored.get("until"))
    unit = draft.words("Unit of age (optional)", stored.get("time_unit", ""))
    return lambda **named: HazardSpec.checked(
        **named, variable=needed(variable(), "the age a name"), until=until(), time_unit=unit()
    )


def _prediction_fields(draft: Draft, curve: bool) -> Callable[..., Target]:
    stored = dict(draft.old or {})
    with st.container(horizontal=True, vertical_alignment="bottom"):
        unit = draft.words("Prediction's unit (optional)", stored.get("unit", ""))
        level = draft.number("The interval holds, in percent", 100 * stored.get("level", 0.9))
    over = _sweep_fields(draft, dict(stored.get("over") or {})) if curve else lambda: None

    def build(**named: str) -> Target:
        if not 0 < level() < 100:
            raise InputError(f"An interval must hold between 0 and 100 percent, such as 90, but holds {level():g}.")
        return PredictionSpec.checked(**named, unit=unit(), level=level() / 100, over=over())

    return build


def _sweep_fields(draft: Draft, stored: dict[str, Any]) -> Callable[[], Sweep | None]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        variable = draft.words("Over the variable", stored.get("variable", ""), placeholder="Such as: t")
        unit = draft.words("Variable's unit (optional)", stored.get("unit", ""))
    with st.container(horizontal=True):
        start, stop = draft.number("Starting at", stored.get("start")), draft.number("Ending at", stored.get("stop"))
    logarithmic = draft.toggle("On a logarithmic axis", stored.get("logarithmic", False))
    return lambda: Sweep.checked(
        variable=needed(variable(), "the variable a name"),
        start=start(),
        stop=stop(),
        logarithmic=logarithmic,
        unit=unit(),
    )
