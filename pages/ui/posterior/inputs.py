"""Which rates, what each has seen, and how they are joined."""

import math
from functools import partial

import streamlit as st

from engine import checks
from engine.formatting import significant
from engine.study import paths
from engine.study.borrowing import posterior, sensitivity
from engine.study.borrowing.joint import TITLES, Joint, rates_in_use
from engine.study.borrowing.model import JointFamily
from engine.study.model import Study
from engine.study.quantity import Quantity

from .. import fields, frame, pickers, session, text
from ..binding import Binding, at

_ROLES = ("Target: the rate that you need", "Related: the rate to borrow from")


def record(study: Study, position: int) -> None:
    """The choice of the target (position 0) or the related rate, with its failures and exposure."""
    quantity = rates_in_use(study)[position]
    if len(study.rates) > 1:
        role = Binding(
            f"borrowing/{position}", lambda latest: rates_in_use(latest)[position].id, partial(_with_role, position)
        )
        fields.choice(study, _ROLES[position], role, {rate.id: rate.name for rate in study.rates}, "menu")
    else:
        st.subheader(text.plain(quantity.name), anchor=False)
    seen, exposure = st.columns([1, 2.4])
    with seen:
        count = partial(checks.count, name="the number of failures")
        fields.number(study, "Failures seen", at("quantities", quantity.id, "failures"), count)
    with exposure:
        pickers.exposure(study, quantity, "exposure", "Exposure", placeholder="How much it has run")


def family(study: Study) -> None:
    fields.choice(
        study,
        "Joint prior",
        at("borrowing", "family"),
        TITLES,
        "menu",
        help="The form of the link between the two rates. “Joint priors” above compares them.",
    )


def use_family_button(chosen: JointFamily, place: str, **options: object) -> None:
    title = TITLES[chosen]
    fields.save_button(
        f"Use the {title.lower() if chosen == 'bivariate_gamma' else title}",
        f"family/{place}/{chosen}",
        lambda latest: paths.put(latest, ("borrowing", "family"), chosen),
        None,
        session.write,
        **options,
    )


def tried_correlation(joint: Joint, averaged: bool) -> Joint:
    """The joint prior at the slider's correlation, which is stored only by the button beneath it."""
    low, high = posterior.reach(joint.prior_at(0.0))
    low, high = math.ceil(100 * low) / 100, math.floor(100 * high) / 100
    if averaged or low == high:
        return joint
    start = min(max(round(joint.correlation, 2), low), high)
    key = session.scoped(f"try/{joint.target.id}/{joint.related.id}/{joint.correlation}/{low}/{high}")
    value = st.slider("Try another correlation ρ", low, high, start, 0.01, key=key)
    tried = joint if value == start or not low <= value <= high else joint.trying(value)
    with st.container(horizontal=True):
        if not tried.settled:
            widening = " and widen the range" * sensitivity.outside_range(tried)
            label = f"Settle on {significant(tried.correlation)}{widening}"
            fields.save_button(label, "settle", lambda latest: sensitivity.settle(latest, tried), "Settled.")
        if tried is not joint:
            st.button(
                f"Back to {significant(joint.correlation)}", on_click=st.session_state.update, args=({key: start},)
            )
        elif not joint.settled:
            frame.link("dependence", "Elicit it")
    return tried


def averaging(study: Study) -> None:
    fields.toggle(
        study,
        "Average over the plausible range of ρ",
        at("borrowing", "average_over_range"),
        help="Every correlation in the range starts equally likely, and the counts then weigh them.",
    )


def reading(study: Study, quantity: Quantity) -> None:
    pickers.rate_unit(study, quantity, "Read the rate")
    pickers.interval_level(study)


def _with_role(position: int, study: Study, chosen: str) -> Study:
    """Choosing the rate that has the other role exchanges the two."""
    pair = [rate.id for rate in rates_in_use(study)]
    if chosen in pair and chosen != pair[position]:
        pair.reverse()
    pair[position] = chosen
    return study.replace(borrowing=study.borrowing.replace(**dict(zip(("target", "related"), pair, strict=False))))
