"""Three percentiles or some chips, the families fitted to them, and the choice of one."""

import streamlit as st

from engine.formatting import family_name, listed, significant
from engine.study import chips, fitting, readings
from engine.study.judgements import Topic
from engine.study.quantity import PriorChoice
from pages.ui import fields, frame, pickers, prior_choice, tables, text
from pages.ui.questions import percentiles, roulette
from pages.ui.questions.sheet import Sheet, in_unit

# A curve that misses a stated chance by more than this no longer says what the expert said.
POOR_FIT = 0.03

frame.heading("percentiles", "Three answers, or some chips, give a spread and a curve. Start with the extremes.")
study = frame.require_study()
quantity, expert = pickers.quantity_to_ask_about(study)
ways = {"percentiles": "Three percentiles", "roulette": "Chips in bins (roulette)"}
source = quantity.prior.source if quantity.prior else None
method = fields.pick("Answer with", f"way-{quantity.id}", ways, "row", first=source)
sheet = Sheet(study, Topic(method, (quantity.id,), expert))
ask, fit_all = (roulette.ask, chips.chip_fits) if method == "roulette" else (percentiles.ask, fitting.percentile_fits)

if fits := ask(sheet):
    st.header("Choose a curve", anchor=False)
    closest = fitting.closest(fits)
    in_use = quantity.prior.family if quantity.prior and source == method else None
    names = {family: family.capitalize() + " (closest)" * (family == closest) for family in fits}
    # Chips go down one by one, so the closest family of the first few must not stick.
    kept_as = f"family-{quantity.id}" + f"-{closest}" * (method == "roulette")
    family = fields.pick("Family", kept_as, names, "row", first=in_use if in_use in fits else closest)
    fit = fits[family]
    with st.container():
        if quantity.is_rate:
            expected = readings.failures_sentence(quantity, fit.distribution, study.settings.interval_level)
            text.lead(f"With this curve you expect {expected}.")
        if fit.largest_miss > POOR_FIT:
            text.warn(
                f"This curve misses one of your chances by {significant(100 * fit.largest_miss, 2)} percentage points."
            )
    pickers.use_prior_button(
        quantity, PriorChoice.checked(source=method, family=family, expert=expert), f"the {family_name(family)}"
    )
    prior_choice.say_parameters(quantity, fit.distribution)

    heading = f"Value{in_unit(quantity.view_in(sheet.answer.unit).label)}"
    chances = {"You said": fit.stated} | {name.capitalize(): one.achieved for name, one in fits.items()}
    rows = [
        {heading: significant(value, 4)} | {name: 100 * found[index] for name, found in chances.items()}
        for index, value in enumerate(fit.values)
    ]
    text.aside("The chance, in percent, that the true value is below each of these:")
    tables.show(rows, "stated and achieved")
    if left_out := fit_all(quantity, sheet.answer)[1]:
        reasons = [f"{family_name(name)} ({reason.rstrip('.')})" for name, reason in left_out.items()]
        text.aside(f"Not fitted to “{quantity.name}”, given its bounds and your answers: {listed(reasons)}.")
    pickers.onward_from(study, quantity)
