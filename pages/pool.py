"""A prior from a pool of units or causes, and what it does to each one's rate."""

from functools import partial

import streamlit as st

from engine import InputError, checks
from engine.formatting import percent, significant
from engine.rates.pool_profile import profile_intervals
from engine.study.model import Study
from engine.study.plant import adopting, correlations, pool_results
from engine.study.plant.datasets import PlantData
from engine.study.plant.pool_results import Intervals
from pages.ui import charts, fields, frame, jobs, pickers, tables, text, waiting
from pages.ui.binding import Binding, at
from pages.ui.plant import adoption, picker, pictures, widgets


def homogenisation(study: Study, data: PlantData) -> None:
    stored = at("plant", "datasets", data.dataset.id, "scale")
    estimated = Binding(
        f"{stored.key}/estimated",
        lambda latest: stored.get(latest) == "estimate",
        lambda latest, on: stored.put(latest, "estimate" if on else 1.0),
    )
    how, factor, _ = st.columns([2, 1.3, 1.3])
    with how:
        meaning = f"How many times higher the rates for {data.series[1]} run than those for {data.series[0]}."
        names = {False: "Given", True: "Estimated from the data"}
        fields.choice(study, "Homogenisation factor", estimated, names, "row", help=meaning)
    if data.dataset.scale != "estimate":
        with factor:
            given = widgets.translated(
                stored, lambda value: None if value == "estimate" else value, lambda value: value or 1.0
            )
            fields.number(study, "Related rate over target rate", given, partial(checks.positive, name="the factor"))


def profile(data: PlantData, level: float) -> Intervals | None:
    quick = pool_results.quick_intervals(data, level)
    if quick is not None:
        return quick
    fit = data.fit()
    return jobs.on_request(
        "Work out the intervals",
        "profile",
        (fit, level),
        lambda progress: profile_intervals(fit, level, progress=progress),
    )


def each_rate(data: PlantData, level: float) -> None:
    column = picker.column(data)
    with waiting.on_rows("Estimating each rate", len(data.pool)):
        shown = pool_results.ranked(data, level, column)
    chart = pictures.shrinkage(
        pool_results.shrinkage(data, level, column), shown, data.row_noun, pool_results.rate_view(data)
    )
    charts.show(chart, "shrinkage", f"Each {data.row_noun}'s raw rate beside the estimate that it shrinks to")
    related = (
        f", and towards the same {data.row_noun}'s record for {data.series[1 - column]}" if data.pool.paired else ""
    )
    text.aside(
        f"The less exposure a raw rate rests on, the further it is drawn towards the pool's mean{related}. "
        f"The lines are {percent(level)} intervals. A raw rate's may run off the chart. An estimate's is a little "
        f"narrow in a small pool, since it takes the fitted prior as known. {shown.note or ''}"
    )
    rows = partial(pool_results.unit_rows, data, level, column)
    widgets.long_table(rows, len(data.pool), f"{data.name} estimates", digits=4)


def estimates(study: Study, data: PlantData, level: float) -> None:
    tables.show(pool_results.estimate_rows(data, level, profile(data, level)), f"{data.name} prior", digits=4)
    text.aside(
        "The prior is a gamma. The smaller its shape, the more the rates differ, and it weighs as much as α failures "
        "in an exposure of β. Tertile uses the maximum likelihood figures, whose intervals come from the profile "
        "likelihood; those by moments are a rough check. The log-likelihood is "
        f"{significant(data.fit().log_likelihood, 6)}. {' '.join(pool_results.moment_notes(data))}"
    )
    if len(data.series) == 2:
        homogenisation(study, data)
    with st.container(width=220):
        pickers.interval_level(study)


def use_in_study(study: Study, data: PlantData, level: float) -> None:
    candidates = correlations.candidates(study, data, profile(data, level))
    fitted = next((one for one in candidates if one.source == "data"), None)
    can_take = adoption.destination(study, data)
    if fitted:
        st.subheader("The correlation", anchor=False)
        text.prose(correlations.comparison(data, candidates))
        charts.show(pictures.correlations(candidates), "correlations", "The correlations on offer, with their ranges")
        rows = correlations.candidate_rows(candidates)
        # In a column of its own, the basis would be one word wide on a phone.
        tables.show([{heading: cell for heading, cell in row.items() if heading != "Basis"} for row in rows])
        text.aside(" ".join(f"{one.title}: {one.basis}." for one in candidates))
        with st.container(horizontal=True, vertical_alignment="center"):
            for one in candidates:
                adopt = partial(adopting.adopt_correlation, data=data, candidate=one)
                label = f"Adopt {one.title.lower()} {significant(one.value, 2)}"
                fields.save_button(label, f"adopt {one.source}", adopt, "The correlation is settled")
            if len(candidates) < 3 and len(study.rates) > 1:
                frame.link("dependence", "Ask the experts for theirs")
    else:
        text.aside(correlations.comparison(data, candidates))
    if can_take:
        st.subheader("The prior and the counts", anchor=False)
        prior, counts = st.columns(2, border=True)
        with prior:
            text.prose(pool_results.prior_offer(data))
            if not data.fit().underdispersed:
                adopt = partial(adopting.adopt_prior, data=data, fitted=fitted)
                fields.save_button("Use the fitted prior", "adopt prior", adopt, "The prior is in use", type="primary")
        with counts:
            adoption.counts(data, together=False)
    adoption.in_use(study, data)


frame.heading("pool", "Let many units, or many causes, say what rates to expect and how alike two of them are.")
study, dataset = picker.require_dataset()
data, level = picker.require_data(study, dataset), study.settings.interval_level
with st.container():
    try:
        with waiting.on_rows("Fitting the pool", data.size):
            fit, warning = data.fit(), data.trend_warning
    except InputError as error:
        if data.scale != 1:
            homogenisation(study, data)
        mend = "failure_log" if data.log else "data_files"
        frame.needs(f"No prior can be fitted. {error} Spares can still be worked out from the counts.", mend, "spares")
    text.lead(pool_results.headline(data, level))
    for caution in filter(None, (warning, pool_results.scale_hint(data))):
        text.warn(caution)
    picker.never_failed_warning(data, link=True)
    if fit.notes:
        text.note(" ".join(fit.notes))
views = {"rates": f"Each {data.row_noun}'s rate", "prior": "The fitted prior", "use": "Use it in the study"}
view = fields.pick("Show", "pool", views, "row")
with st.container():
    try:
        if view == "rates":
            frame.redrawn_alone(partial(each_rate, data, level), study)
        elif view == "prior":
            estimates(study, data, level)
        else:
            use_in_study(study, data, level)
    except InputError as error:
        text.problem(error)
frame.onward("validation", "check that borrowing helps")
