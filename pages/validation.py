"""Every estimator, tried on failures that it has not seen."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from engine import InputError, checks
from engine.rates.folds import MOST_FOLDS
from engine.rates.validation import Comparison
from engine.study.model import Study
from engine.study.plant import validation
from engine.study.plant.datasets import PlantData
from engine.study.plant.decision_model import HoldOut
from engine.study.plant.validation import Trial
from pages.ui import charts, fields, frame, jobs, tables, text, waiting
from pages.ui.binding import at
from pages.ui.decisions import cautions, figures
from pages.ui.plant import picker, widgets

HOLD_OUT = ("plant", "decisions", "hold_out")


def number_of_blocks(value: float) -> int:
    return checks.count(checks.between(value, "the number", 2, MOST_FOLDS), "the number")


def whole_number(study: Study, label: str, name: str, check: Callable[[float], int], hint: str | None = None) -> None:
    """A setting that goes back to its default when its field is emptied."""
    default = getattr(HoldOut(), name)
    binding = widgets.translated(at(*HOLD_OUT, name), int, lambda value: default if value is None else value)
    fields.number(study, label, binding, check, help=hint)


def ask_design(study: Study, data: PlantData) -> None:
    first, second = st.columns(2, width=860)
    if data.log is None:
        with first:
            meaning = "The data are dealt into this many parts, called folds, and each is held back in turn."
            whole_number(study, "Number of folds", "blocks", number_of_blocks, meaning)
        with second:
            seed = partial(checks.count, name="the seed", limit=2**32)
            whole_number(study, "Seed", "seed", seed, "Another seed deals the folds differently.")
        return
    with first:
        schemes = {"blocks": "Blocks of time, each in turn", "split": "Everything after a split"}
        scheme = fields.choice(study, "Hold back", at(*HOLD_OUT, "scheme"), schemes, "row")
    with second:
        if scheme == "blocks":
            whole_number(study, "Number of blocks", "blocks", number_of_blocks)
        else:
            log = data.log.observation.failures
            label = charts.titled("Split at", log.time_unit if log.origin is None else "year-month-day")
            fields.words(
                study, label, at(*HOLD_OUT, "split"), placeholder=log.describe_time(validation.middle(data.log))
            )


def scores(study: Study, trial: Trial, found: Comparison) -> None:
    charts.show(figures.scores(found), "scores", "Each estimator's held-out error, as a share of the baseline's")
    tables.show(validation.score_rows(found), "held-out scores", digits=4)
    text.aside(" ".join((validation.scores_key(trial.data, found), *found.notes)))
    with st.expander("The MSE in each block, and its fitted prior", key="by block", on_change="rerun") as by_block:
        if by_block.open:
            tables.show(validation.block_error_rows(found), "held-out errors by block")
            tables.show(validation.block_rows(found), "fitted prior by block")


def by_correlation(study: Study, trial: Trial, found: Comparison) -> None:
    with waiting.on_rows("Working", len(trial.data.pool)):
        curve = validation.curve(study, trial.data, found)
    text.prose(curve.sentence)
    charts.show(figures.error_curve(curve), "curve", "Held-out error at each assumed correlation")
    tables.show(curve.rows, "held-out error by correlation", digits=4)
    text.aside(" ".join(curve.notes))


def other_priors(study: Study, trial: Trial, found: Comparison) -> None:
    text.prose(
        "The fitted prior is itself uncertain. This scores the estimators again under the moment prior, which is a "
        "rougher fit, and with the shape and the correlation ρ at each end of their 95% intervals."
    )
    check = jobs.on_request(
        "Check the ranking", "ranking", trial, lambda progress: validation.ranking(replace(trial, progress=progress))
    )
    if check:
        (text.good if check.winner_holds and check.answer_holds else text.warn)(check.verdict)
        st.subheader("The mean squared error under each prior", anchor=False)
        tables.show(validation.ranking_rows(check), "ranking under other priors", digits=4)
    slower = "The report then takes as long as this check, unless it has just been run."
    fields.toggle(study, "Put this check in the report", at(*HOLD_OUT, "report_ranking"), help=slower)


def verdict(trial: Trial) -> Comparison | None:
    text.aside(validation.design_sentence(trial))
    if trial.data.log and len(trial.data.series) == 1:
        frame.link("failure_log", "Try it with a related unit or period", "event_note")
    found = jobs.on_request(
        "Compare the estimators",
        "validation",
        trial,
        lambda progress: validation.comparison(replace(trial, progress=progress)),
    )
    if found:
        text.lead(found.verdict)
    return found


def details(study: Study, trial: Trial, found: Comparison) -> None:
    views = {"scores": ("Scores", scores)}
    if "partial" in found.scores:
        views["correlation"] = ("Error against ρ", by_correlation)
    views["priors"] = ("Does the ranking hold?", other_priors)
    names = {key: name for key, (name, _) in views.items()}
    views[fields.pick("Look at", "view", names, "row", label_visibility="collapsed")][1](study, trial, found)


frame.heading("validation", "Hold back some failures, and see which estimator predicts them best.")
study, chosen = picker.require_dataset()
data = picker.require_data(study, chosen)
ask_design(study, data)
trial, found = Trial.of(study, data), None
with st.container():
    try:
        found = verdict(trial)
    except InputError as error:
        text.problem(error)
        if len(data.pool) < 2:
            frame.link("data_files")
cautions.show(data)
try:
    if found:
        details(study, trial, found)
except InputError as error:
    text.problem(error)
frame.onward("spares", "decide how many spares to hold")
