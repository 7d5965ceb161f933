"""The steps that give related counts, or pass/fail trials, their data, their prior and their correlations."""

from functools import partial

import streamlit as st

from engine import InputError, units
from engine.errors import IncoherentError
from engine.files.table import Table
from engine.study import paths
from engine.study.linked import full_matrix, group_readings, groups, importing
from engine.study.linked.groups import Inputs, Kind
from engine.study.linked.model import Unit
from engine.study.model import Study
from engine.typed import parse_number

from .. import charts, fields, jobs, text
from ..binding import Binding, at
from . import coherence, entry, group_results, network_charts, result_charts
from .answers import CHANCE, Answer, ask_likeness, ask_thirds
from .steps import Example, Steps

STRUCTURES = {
    "exchangeable": "All equally alike (exchangeable)",
    "crossed": "Classed two ways (crossed factors)",
    "autoregressive": "Neighbours most alike (autoregressive)",
    "full": "Pair by pair (full matrix)",
}
_OWN_TERTILES = {"lower": "Own lower tertile", "median": "Own median", "upper": "Own upper tertile"}
_MOST_REVIEWED_UNASKED = 30
_MOST_NAMED = 12


def show(study: Study, kind: Kind, example: Example) -> None:
    data = "Counts" if kind == "counts" else "Trials"
    steps = Steps(kind, {"data": data, "prior": "Prior", "likeness": "How alike", "results": "Results"})
    has_units = bool(groups.group_of(study, kind).units)
    step = steps.choose(has_units, example)
    try:
        {"data": _data, "prior": _prior, "likeness": _likeness, "results": group_results.show}[step](study, kind)
    except InputError as error:
        steps.explain(error, step)
    else:
        if has_units or step != "data":
            steps.onward(step)


def _unit_of_tertiles(study: Study, kind: Kind) -> str:
    return group_readings.rate_label(study) if kind == "counts" else CHANCE


def _data(study: Study, kind: Kind) -> None:
    group, amount = groups.group_of(study, kind), "Exposure" if kind == "counts" else "Trials"
    meaning = "its exposure, such as its years in service" if kind == "counts" else "its number of trials"
    text.prose(
        f"One row for each unit, with its failures and {meaning}. Leave the failures empty for a unit "
        "that was not observed: it will learn from the others."
    )
    typing, table = entry.way_in(study, kind, "counts", bool(group.units))
    if table is not None:
        _bring_table(table, kind, amount, len(group.units))
    if not typing:
        return
    has_own = any(unit.lower is not None for unit in group.units)
    own = st.toggle("Some units have tertiles of their own", has_own, key=f"{kind}/own/{has_own}")
    factors = {"first": group.first_factor.capitalize(), "second": group.second_factor.capitalize()}
    headings = {"name": "Unit", "failures": "Failures", "amount": amount, **factors} | (_OWN_TERTILES if own else {})
    entry.grid(study, at("linked", kind, "units"), Unit, headings)
    text.aside(f"“{factors['first']}” and “{factors['second']}” are needed only if the units are classed two ways.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if kind == "counts":
            stored = at("linked", "counts", "exposure_unit")
            names = {unit: unit for unit in units.EXPOSURE_UNITS} | {"units": "some other unit"}
            hint = "This names the unit of the figures here, and converts none of them."
            shown = Binding(stored.key, groups.exposure_unit, stored.put)
            fields.choice(study, "Exposures are in", shown, names, "menu", help=hint)
        fields.words(study, "Where the data came from (optional)", at("linked", kind, "source"))
    if group.units:
        groups.unit_names(group)


def _bring_table(table: Table, kind: Kind, amount: str, replaces: int) -> None:
    labels = {
        "name": "Name",
        "failures": "Failures",
        "amount": amount,
        "first": "First factor",
        "second": "Second factor",
    }
    columns = entry.choose_columns(table, labels | _OWN_TERTILES, importing.guess_unit_columns)
    text.aside("The factors are for units that are classed two ways. They, and a unit's own tertiles, are optional.")
    common = "" if columns["amount"] else st.text_input(f"{amount} of every unit", key=f"{kind}/common", width=300)
    entry.offer_import(
        kind,
        lambda: importing.units_from(table, kind, columns, parse_number(common) if common.strip() else None),
        replaces,
    )


def _prior(study: Study, kind: Kind) -> None:
    unit, noun = _unit_of_tertiles(study, kind), "Failure rate" if kind == "counts" else "Chance of failure"
    asking, picture = st.columns([2, 3], gap="large")
    with asking:
        if kind == "trials" or not _borrows_prior(study):
            text.prose(f"Think of the {noun.lower()} of a typical unit, setting aside the data that you entered.")
            answer = Answer(study, at("linked", kind, "prior"))
            ask_thirds(answer, "a rate" if kind == "counts" else "a value", unit)
            answer.reason_and_history()
        tertile_levels(study)
    if common := groups.common_prior(study, kind):
        shown_in = unit if kind == "counts" else ""
        with picture:
            text.lead(group_readings.prior_read_back(common, shown_in))
            chart = result_charts.densities({"Prior": (common.distribution, charts.PRIOR)}, noun, shown_in)
            charts.show(chart, f"{kind}/prior", "The density of the common prior")
            text.aside(group_readings.prior_sentence(common))


def tertile_levels(study: Study) -> None:
    names = {"thirds": "Exact thirds", "rounded": "0.33 and 0.67"}
    hint = (
        "Your first two answers are tertiles: they cut what is possible into three equally likely parts. This "
        "setting is for the whole study. Wilson and Farrow's piston rings use 0.33 and 0.67."
    )
    fields.choice(study, "Tertiles stand at", at("settings", "tertile_levels"), names, "row", help=hint)


def _borrows_prior(study: Study) -> bool:
    chosen = study.linked.counts.prior_quantity
    rates = {
        one.id: f"The prior of “{one.name}”"
        for one in study.quantities
        if one.id == chosen or (one.is_rate and one.prior)
    }
    if rates:
        stored = at("linked", "counts", "prior_quantity")
        shown = Binding(
            stored.key, lambda latest: stored.get(latest) or "", lambda latest, one: stored.put(latest, one or None)
        )
        fields.choice(study, "Take the prior from", shown, {"": "Tertiles that I give here"} | rates, "menu")
    return chosen is not None


def _likeness(study: Study, kind: Kind) -> None:
    structure = fields.choice(study, "How are the units related?", at("linked", kind, "structure"), STRUCTURES, "row")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if structure == "crossed":
            fields.words(study, "The first way of classing them", at("linked", kind, "first_factor"), width=300)
            fields.words(study, "The second way", at("linked", kind, "second_factor"), width=300)
        elif structure == "autoregressive":
            fields.number(study, "Compare units this many rows apart", at("linked", kind, "lag"), width=300)
    inputs = groups.inputs_of(study, kind)
    names, questions = groups.unit_names(inputs.group), groups.questions(inputs.group)
    if structure == "full" and not _full_matrix(study, kind, inputs, names):
        return
    if questions:
        tertiles, unit = inputs.tertiles, _unit_of_tertiles(study, kind)
        for area, question in zip(st.columns(max(len(questions), 2), gap="medium"), questions, strict=False):
            with area:
                st.subheader(text.plain(question.title), anchor=False)
                answer, pair = Answer(study, at("linked", kind, question.field)), question.names
                worked_out = partial(groups.correlation, inputs, question)
                ask_likeness(answer, (f"“{pair[0]}”", f"“{pair[1]}”"), tertiles, unit, inputs.link, worked_out)
    if len(names) <= network_charts.MOST_DRAWN and groups.all_usable(inputs):
        assumed = full_matrix.never_given(inputs.group, names) if structure == "full" else None
        chart = network_charts.heat_map(names, groups.matrix(inputs), assumed)
        charts.show(chart, f"{kind}/matrix", "The correlation of every pair of units")
        text.aside(network_charts.heat_map_key(len(names), assumed is not None and bool(assumed.any())))


def _full_matrix(study: Study, kind: Kind, inputs: Inputs, names: tuple[str, ...]) -> bool:
    """Ask for the matrix. True if it can be used as it stands, with no repair."""
    group, answer = inputs.group, Answer(study, at("linked", kind, "matrix"))
    entries = answer.binding("rows").converted(full_matrix.as_text, full_matrix.from_text)
    label = f"The correlations: {len(names):,} rows, in the order of the units"
    fields.words(study, label, entries, long=True, placeholder="1\n0.6; 1\n0.4; ?; 1", height=160)
    order = ", ".join(names[:_MOST_NAMED]) + " and so on" * (len(names) > _MOST_NAMED)
    text.aside(
        f"The order is {order}. Type or paste the rows, then Ctrl+Enter. Each may stop at its 1. Put ? for a pair that "
        "you cannot judge: it is assumed to be related only through the other units."
    )
    answer.reason_and_history()
    in_force = full_matrix.repair_in_force(group)
    if not in_force:
        try:
            full_matrix.in_use(group, names)
        except IncoherentError as error:
            if group.repair is not None:
                text.warn(coherence.STALE)
            if len(names) > _MOST_REVIEWED_UNASKED:
                text.problem(error)
        else:
            return True
    review = jobs.on_request(
        "Show the repair that is in use" if in_force else "Find the nearest coherent matrix",
        f"{kind}/review",
        (group.matrix.rows, names),
        lambda _: full_matrix.review(group, names),
        start=len(names) <= _MOST_REVIEWED_UNASKED,
    )
    if review is not None:
        place = ("linked", kind, "repair")
        accept = (
            None if in_force else lambda latest: paths.put(latest, place, full_matrix.repair(group.matrix.rows, review))
        )
        coherence.show_review(review, accept, lambda latest: paths.put(latest, place, None))
    return False
