"""The posterior of a failure rate, from its own record and a related one."""

from dataclasses import replace
from functools import partial
from typing import NoReturn

import streamlit as st

from engine import InputError
from engine.study import examples
from engine.study.borrowing import cautions, families, posterior, results
from engine.study.borrowing.joint import Joint, joint_as_stated, rates_in_use
from engine.study.model import Study
from engine.study.quantity import Quantity
from pages.ui import fields, frame, session, tables, text
from pages.ui.posterior import inputs, views


def without_rates() -> NoReturn:
    fields.action(
        "Open the example of two related rates",
        "posterior/example",
        lambda: session.start(examples.two_rates()),
    )
    text.aside("Its tertiles are published; its machines, counts and correlation are illustrative.")
    frame.needs("This page needs a study with a failure rate, and a second one to borrow from.", "home", "quantities")


def usable_joint(study: Study) -> Joint | None:
    """The joint prior if there can be one. Says what stands in its way, and offers a family that suits better."""
    try:
        joint = joint_as_stated(study)
    except InputError as error:
        if rates_in_use(study)[0].prior is not None:
            text.note(f"Nothing is borrowed yet. {error}")
            with st.container(horizontal=True):
                frame.link("quantities")
                frame.link("dependence")
        return None
    averaged, obstacle = study.borrowing.average_over_range, None
    try:
        for correlation in (joint.correlation, *(joint.plausible if averaged and joint.plausible else ())):
            joint.prior_at(correlation)
    except InputError as error:
        obstacle = error
        which = "correlation" if correlation == joint.correlation else "plausible range"
        text.warn(f"Your {which} is kept, but nothing is borrowed under this joint prior. {error}")
    try:
        better = families.suggestion(joint, averaged)
    except InputError:
        better = None
    if better:
        if obstacle is None:
            text.note(better[1])
        inputs.use_family_button(better[0], "suggested", type="primary" if obstacle else "secondary")
    return None if obstacle else joint


def without_prior(study: Study, quantity: Quantity, error: InputError) -> NoReturn:
    level = study.settings.interval_level
    if raw := results.classical(quantity, level):
        text.lead(f"On its own record, with no prior, “{quantity.name}” comes to {quantity.view.with_unit(raw.value)}.")
        tables.show(results.estimate_rows((raw,), quantity.view, level))
    frame.needs(str(error), "quantities", "tertiles", "percentiles")


def result(study: Study, quantity: Quantity, joint: Joint | None) -> None:
    try:
        case = posterior.case_alone(study, quantity)
    except InputError as error:
        without_prior(study, quantity, error)
    case = replace(case, joint=joint, averaged=joint is not None and study.borrowing.average_over_range)
    offered = views.BORROWING if joint else views.ALONE
    names = {key: name for key, (name, _) in offered.items()}
    view = fields.pick("Look at", "view", names, "row", label_visibility="collapsed")
    # A spinner costs the browser a redraw of its own, so the quick view does without.
    with st.spinner("Working") if case.averaged or view != "estimate" else st.container():
        with st.container():
            for warning in cautions.warnings(case):
                text.warn(warning)
        offered[view][1](study, case)
    if joint:
        text.aside(posterior.basis_sentence(case))
    for departure in cautions.departures(case):
        text.note(departure)


def analysis(study: Study) -> None:
    rates = rates_in_use(study)
    main, side = st.columns([3, 1], gap="large")
    with main.container():
        for rate in rates:
            for warning in cautions.about_record(study, rate):
                text.warn(warning)
        joint = usable_joint(study)
    with side:
        quantity = rates[0]
        if len(rates) == 2:
            roles = dict(zip(("target", "related"), rates, strict=True))
            quantity = roles[fields.pick("Results for", "for", {role: rate.name for role, rate in roles.items()})]
            with st.container():
                joint = joint and inputs.tried_correlation(joint, study.borrowing.average_over_range)
                if joint and not joint.settled and not study.borrowing.average_over_range:
                    text.aside(f"This correlation is {joint.origin}.")
    with main:
        try:
            result(study, quantity, joint)
        except InputError as error:
            text.problem(error)
    # After the result, so that the chart reaches the browser sooner.
    with side:
        if len(rates) == 2:
            inputs.averaging(study)
            inputs.family(study)
        inputs.reading(study, quantity)


frame.heading("posterior", "Join the prior to the failures seen, and borrow from a related unit's record.")
study = frame.require_study() if session.open_id() else None
if study is None or not study.rates:
    without_rates()
for position, column in enumerate(st.columns(2, gap="large")[: len(rates_in_use(study))]):
    with column:
        inputs.record(study, position)

frame.redrawn_alone(partial(analysis, study), study)
frame.onward("what_if", "see what a wrong correlation would cost")
