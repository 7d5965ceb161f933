"""The fields that set a scenario."""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from engine import InputError, checks, units
from engine.study.borrowing import whatif_scenario as scenarios
from engine.study.borrowing.joint import TITLES
from engine.study.borrowing.scenario import Equipment, Scenario

from .. import fields, frame, text
from ..binding import Binding, Wire
from .state import NO_STUDY, Bench

_FORMS = {"gamma": "Gamma", "lognormal": "Lognormal", "weibull": "Weibull"}
_CRITERIA = {"relative": "As a share of the least error", "absolute": "As a difference"}
_NAMES = {"target": "Target", "related": "Related unit"}
_FACTOR_HELP = "How unsure you are: the rate could be this many times its median, 1 chance in 20."


def origin(bench: Bench) -> None:
    """Say whose figures these are, with the way back."""
    if bench.shown_own:
        text.aside(" ".join([bench.shown_own.sentence, *bench.shown_own.notes]))
    elif bench.at_start:
        text.aside(
            "Illustrative figures: a new pump (the target) has run for 4000 hours, and an old one like it (the related "
            "unit) for 60\u00a0000. Change them to your own."
            + (f" The open study gives none yet. {bench.lack}" if bench.lack else "")
        )
    else:
        whose = "the study's" if bench.own else "the illustrative"
        with st.container(horizontal=True, vertical_alignment="center"):
            st.badge(
                "Not the study's figures" if bench.own else "Your own figures", icon=":material/edit:", color="orange"
            )
            fields.action(
                f"Back to {whose} figures", "what-if/back", lambda: bench.show(bench.start),
                type="tertiary", icon=":material/undo:",
            )  # fmt: skip
    if bench.own:
        for warning in bench.own.trends:
            text.warn(warning if bench.at_start else f"Of the study's own figures: {warning}")


def plausible_range(bench: Bench) -> None:
    scenario = bench.scenario
    least, most = scenarios.reach(scenario)
    first, last = math.floor(100 * least) / 100, math.ceil(100 * most) / 100
    first, last = min(first, scenario.low if scenario.low > -1 or least == 0 else 0), max(last, scenario.high % 1)

    def put(scenario: Scenario, ends: tuple[float, float]) -> Scenario:
        # The slider's own ends stand for as far as the prior reaches, which is seldom a round number.
        low, high = (1 if end >= last else -1 if end <= first < 0 else end for end in sorted(ends))
        return scenario.replace(low=low, high=high)

    wire = Wire(
        bench.tie("range", lambda scenario: (scenario.low, scenario.high), put),
        show=lambda ends: tuple(float(min(max(end, first), last)) for end in ends),
    )
    wire.load(NO_STUDY)
    with st.container():
        st.slider(
            "The true correlation could be", float(first), float(last), st.session_state[wire.key], 0.01,
            key=wire.key, on_change=wire.save,
            help="0: one unit's rate says nothing about the other's. 1: it says everything.",
        )  # fmt: skip
        wire.explain()


def units_and_priors(bench: Bench, one_shape: bool, joint: bool) -> None:
    """The two units' fields, and the rarer ones. With `one_shape` they share an error factor; `joint` offers priors."""
    scenario = bench.scenario
    for side, name in _NAMES.items():
        equipment: Equipment = getattr(scenario, side)
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**{name}**")
            mean = _tie(
                bench, side, "mean",
                lambda one: _rounded(one.view.shown(one.mean)),
                lambda one, shown: one.replace(mean=one.view.working(checks.positive(shown, "the rate"))),
            )  # fmt: skip
            fields.number(NO_STUDY, f"Expected rate ({equipment.view.label})", mean)
            with st.container(horizontal=True):
                exposure = _tie(
                    bench, side, "exposure", lambda one: one.exposure, lambda one, value: one.replace(exposure=value)
                )
                fields.number(NO_STUDY, f"Exposure ({equipment.unit})", exposure)
                if side == "target" or not one_shape:
                    factor = _tie(
                        bench, side, "factor", lambda one: _rounded(scenarios.error_factor(one)),
                        scenarios.with_error_factor,
                    )  # fmt: skip
                    fields.number(NO_STUDY, "Error factor", factor, help=_FACTOR_HELP)
            if side == "target" or not one_shape:
                text.aside(scenarios.belief_sentence(equipment))
    if joint:
        prior = bench.tie("prior", lambda one: one.prior, lambda one, family: one.replace(prior=family))
        fields.choice(NO_STUDY, "Joint prior", prior, TITLES, "menu")
    more = st.expander("More settings", key="what-if/more", on_change="rerun")
    if more.open:
        with more:
            _rarer(bench, joint)


def mend_range(bench: Bench) -> bool:
    """True if the prior can hold the plausible range. Otherwise say so, and offer the ways out."""
    scenario = bench.scenario
    try:
        scenarios.plausible_range(scenario)
    except InputError as error:
        text.warn(error)
    else:
        return True
    with st.container(horizontal=True):
        for family in scenarios.families_that_hold(scenario)[:1]:
            other = scenario.replace(prior=family, true_prior=None)
            fields.action(f"Try the {scenarios.prior_name(other)}", "what-if/family", lambda to=other: bench.show(to))  # type: ignore[misc]
        fields.action("Cut the range to fit", "what-if/narrow", lambda: bench.show(scenarios.narrowed(scenario)))
    if bench.shown_own:
        frame.link("posterior", "Choose the study's joint prior on the Posterior page")
    return False


def _rarer(bench: Bench, joint: bool) -> None:
    scenario = bench.scenario
    criterion = bench.tie("criterion", lambda one: one.criterion, lambda one, value: one.replace(criterion=value))
    fields.choice(NO_STUDY, "Measure the extra error (regret)", criterion, _CRITERIA)
    if joint:
        true = bench.tie(
            "true_prior",
            lambda one: one.true_prior or "same",
            lambda one, family: one.replace(true_prior=None if family == "same" else family),
        )
        fields.choice(NO_STUDY, "The prior that is really true", true, {"same": "The one assumed", **TITLES}, "menu")
    unit = bench.tie("unit", lambda one: one.target.unit, scenarios.with_units)
    fields.choice(NO_STUDY, "Unit of exposure", unit, {unit: unit for unit in units.EXPOSURE_UNITS}, "menu")
    for side, name in _NAMES.items():
        equipment: Equipment = getattr(scenario, side)
        shown = _tie(bench, side, "shown", lambda one: one.view.unit, lambda one, unit: one.replace(rate_unit=unit))
        labels = {unit: units.rate_label(unit) for unit in equipment.rate_units}
        fields.choice(NO_STUDY, f"{name}: rate shown", shown, labels, "menu")
        form = _tie(
            bench, side, "form", lambda one: one.form,
            lambda one, form: scenarios.with_error_factor(one, scenarios.error_factor(one), form),
        )  # fmt: skip
        fields.choice(NO_STUDY, f"{name}: form of prior", form, _FORMS, "menu")
        if equipment.form == "gamma":
            shape = _tie(bench, side, "shape", lambda one: _rounded(one.shape), scenarios.with_gamma_shape)
            rate = _tie(bench, side, "rate", lambda one: _rounded(scenarios.gamma_rate(one)), scenarios.with_gamma_rate)
            fields.number(NO_STUDY, f"{name}: shape α", shape)
            fields.number(NO_STUDY, f"{name}: rate β ({equipment.unit})", rate)


def _tie(
    bench: Bench, side: str, key: str, get: Callable[[Equipment], Any], put: Callable[[Equipment, Any], Equipment]
) -> Binding:
    def changed(scenario: Scenario, value: Any) -> Scenario:
        equipment = put(getattr(scenario, side), value)
        return scenarios.with_target(scenario, equipment) if side == "target" else scenario.replace(related=equipment)

    return bench.tie(f"{side}/{key}", lambda scenario: get(getattr(scenario, side)), changed)


def _rounded(value: float) -> float:
    """A worked-out figure as a field shows it. The scenario keeps the rest of its digits."""
    return float(f"{value:.5g}")
