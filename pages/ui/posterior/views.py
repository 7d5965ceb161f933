"""The ways to look at a posterior, one at a time."""

import streamlit as st

from engine.study import readings
from engine.study.borrowing import families, posterior, results, sensitivity
from engine.study.borrowing.posterior import Case
from engine.study.model import Study

from .. import charts, fields, frame, pickers, tables, text
from . import figures, inputs

_CLASSICAL = "The classical estimate, n/t, is failures ÷ exposure, with no prior."


def estimate(study: Study, case: Case) -> None:
    quantity, level = case.quantity, study.settings.interval_level
    text.lead(posterior.estimate_sentence(case, level))
    if case.joint and posterior.observed(case.lender)[1]:
        text.prose(posterior.borrowing_sentence(case, level))
    found = results.comparison(case, level)
    chart = figures.estimates(quantity, found, figures.ESTIMATE_LOOKS, level)
    charts.show(chart, "estimates", "The rate before and after the data, with each estimate and its interval")
    tables.show(results.estimate_rows(found.estimates, quantity.view, level), "estimates", digits=4)
    pooled = "“Own data only” is a correlation of 0, and “Fully pooled” has the two rates exactly in step. "
    text.aside(f"{pooled * bool(case.joint)}{_CLASSICAL} It has Garwood's exact interval.")


def failures_ahead(study: Study, case: Case) -> None:
    level = study.settings.interval_level
    with st.container(width=420):
        usual = case.quantity.say_exposure(readings.horizon_of(case.quantity, case.posterior))
        pickers.exposure(study, case.quantity, "horizon", "Count failures over", placeholder=usual)
    ahead = results.forecast(case, level)
    text.lead(ahead.sentence)
    charts.show(figures.failures_ahead(ahead, level), "ahead", "The chance of each number of failures")
    tables.show(ahead.rows, "failures ahead")
    frame.link("spares", "How many spares does that take?")


def correlation(study: Study, case: Case) -> None:
    level = study.settings.interval_level
    moving = sensitivity.sensitivity(case, level)
    text.lead(moving.sentence)
    chart = figures.against_correlation(case, moving, level)
    charts.show(chart, "sweep", "The estimate and its interval at each correlation")
    if case.averaged and case.bounds[0] < case.bounds[1]:
        text.prose(sensitivity.learning_sentence(case))
        charts.show(figures.correlation_learned(case), "learned", "The correlation before and after the counts")
    tables.show(moving.rows(case.quantity.view.label), "estimate by correlation")


def joint_priors(study: Study, case: Case) -> None:
    level, joint = study.settings.interval_level, case.pair
    sentence, found = families.side_by_side(case, level)
    text.lead(sentence)
    chart = figures.estimates(case.quantity, found, figures.FAMILY_LOOKS, level)
    charts.show(chart, "families", "The posterior under each joint prior")
    tables.show(results.estimate_rows(found.estimates, case.quantity.view, level, "Joint prior"), "joint priors", 4)
    st.subheader("What each prior believes", anchor=False)
    text.aside("A copula joins any two priors, and says where the rates are most alike.")
    scales = {"ranks": "Ranks, which show the tails best", "rates": "Rates"}
    ranks = fields.pick("Draw equally likely pairs as", "pairs", scales, "row") == "ranks"
    options = families.options(joint)
    for column, option in zip([*st.columns(3), *st.columns(3)], options, strict=False):
        with column.container(border=True, height="stretch"):
            st.markdown(f"**{option.title}**" + " · in use" * (option.family == joint.family))
            if option.prior:
                cloud = figures.prior_cloud(joint.under(option.family), ranks)
                charts.show(cloud, f"cloud/{option.family}", f"{option.title}. {option.sentence}")
            text.prose(option.sentence)
            if option.prior and option.family != joint.family:
                inputs.use_family_button(option.family, "gallery")
    text.aside("The same strength on other scales. Spearman's and Kendall's are correlations of ranks.")
    tables.show(families.strength_rows(joint), "copula strengths", digits=4)


def both_rates(study: Study, case: Case) -> None:
    found = families.both_rates(case)
    text.lead(found.sentence)
    if found.warning:
        text.warn(found.warning)
    charts.show(figures.both_rates(case, found), "both", "The joint posterior of the two rates")
    inverted = case.quantity.view.inverted or case.lender.view.inverted
    text.aside(
        f"A line holds both rates together with the chance that it names. {_CLASSICAL}"
        + " The axes are failure rates, since a correlation does not carry over to an MTBF." * inverted
    )


ALONE = {"estimate": ("Estimate", estimate), "ahead": ("Failures ahead", failures_ahead)}
BORROWING = ALONE | {
    "correlation": ("Effect of correlation", correlation),
    "both": ("Both rates", both_rates),
    "priors": ("Joint priors", joint_priors),
}
