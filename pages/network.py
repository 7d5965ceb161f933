"""The study's quantities and dependences as one network: observe some, and see what that says of the rest."""

from functools import partial

import streamlit as st

from engine import InputError
from engine.errors import IncoherentError
from engine.linear.network import Basis
from engine.study import paths
from engine.study.linked import editing, examples, gathering, network
from engine.study.linked import network_readings as readings
from engine.study.linked.network import Standing
from engine.study.model import Study
from engine.study.quantity import OWNER
from engine.study.workshop.panel_seeds import targets
from pages.ui import charts, fields, frame, jobs, tables, text
from pages.ui.binding import Binding, at
from pages.ui.linked import coherence, definitions, network_charts, steps
from pages.ui.questions.sheet import in_unit
from pages.ui.waiting import QUICK_LINKED, spinner_if

EXAMPLE = steps.Example(
    "Open Revie's example",
    "Its figures are from Revie, Bedford and Walls (2010), but the test's percentiles are illustrative.",
    examples.revie_network,
    {"network": "adjust"},
)
VIEWS = {"adjust": "Observe and adjust", "matrix": "Correlations and coherence", "links": "Parents and sums"}
MOST_FIELDS = 6
MOST_CHARTED = 40
MOST_NOTES = 3


def ask_observations(study: Study, names: dict[str, str]) -> None:
    shown = list(names)
    if len(names) > MOST_FIELDS:
        chosen = fields.pick("Quantity to observe", "observe", names)
        seen = [one.id for one in study.linked.network.observations if one.id in names]
        shown = list(dict.fromkeys([chosen, *seen]))
    for node in shown:
        value = Binding(
            f"observed/{node}",
            partial(editing.observed_value, node=node),
            lambda latest, value, node=node: editing.observe(latest, node, value),  # type: ignore[misc]
        )
        label = f"Observed “{names[node]}”{in_unit(editing.node_unit(study, node))}"
        fields.number(study, label, value, placeholder="Not observed")


def observe_and_adjust(study: Study, found: Standing) -> None:
    names, target = dict(found.gathered.names), network.target_of(study)
    headline = st.container()
    asking, picture = st.columns([2, 3], gap="large")
    with asking:
        stored = at("linked", "network", "target")
        fields.choice(
            study, "The quantity you care about", Binding(stored.key, network.target_of, stored.put), names, "menu"
        )
        ask_observations(study, names)
    try:
        adjusted = network.adjustment(study)
    except InputError as error:
        with headline:
            text.problem(f"{error} Your entries are kept.")
        return
    with headline:
        text.lead(readings.lead(study, adjusted, target))
        if found.review is not None:
            text.aside("This uses the coherent correlations that you accepted.")
        for warning in readings.beyond_bounds(study, adjusted):
            text.warn(warning)
    with picture:
        if len(names) <= network_charts.MOST_DRAWN:
            chart = network_charts.graph(found, adjusted.observed, names[target])
            charts.show(chart, "graph", "The quantities, joined where their correlation was stated or linked")
            text.aside(f"{network_charts.graph_key(len(names))} {readings.assumed_sentence(found)}")
        else:
            text.aside(f"There are too many quantities to draw. {readings.assumed_sentence(found)}")
        if surprise := readings.surprise(adjusted):
            (text.warn if surprise[1] else text.prose)(surprise[0])
    st.header("Each quantity", anchor=False)
    with st.container():
        if adjusted.observed and len(names) <= MOST_CHARTED:
            charts.show(network_charts.shifts(adjusted), "shifts", "How far each quantity has moved and narrowed")
    rows = readings.adjusted_rows(study, adjusted)
    if network_charts.is_numbered(len(names)):
        rows = [{"No.": number, **row} for number, row in enumerate(rows, 1)]
    tables.show(rows, "adjusted quantities", digits=4)
    text.aside(
        "“Prior” is before the observations, “adjusted” is after them, and sd is the standard deviation. Resolution is "
        "the share of a quantity's prior variance that the observations removed."
    )
    st.header("What to observe next", anchor=False)
    text.lead(readings.best_informant(adjusted, names[target]))
    # The sentence says all that a table of one row would.
    if len(informants := readings.informant_rows(adjusted, names[target])) > 1:
        tables.show(informants, digits=4)


def show_review(found: Standing) -> None:
    assert found.review is not None
    if found.repair_is_stale:
        text.warn(coherence.STALE)
    coherence.show_review(
        found.review,
        None if found.network else partial(network.accept_repair, shown=found.review),
        lambda latest: paths.put(latest, ("linked", "network", "repair"), None),
    )
    frame.link("dependence", "Or revise an answer on the Dependence page")


def correlations(found: Standing) -> None:
    matrix = found.usable
    text.lead("Your answers all hold together. " * (found.review is None) + readings.assumed_sentence(found))
    if found.review is not None:
        show_review(found)
    elif len(matrix.names) <= network_charts.MOST_DRAWN:
        assumed = matrix.basis >= Basis.IMPLIED
        chart = network_charts.heat_map(matrix.names, matrix.correlation, assumed)
        charts.show(chart, "heat map", "The correlation of every pair")
        key = network_charts.heat_map_key(len(matrix.names), bool(assumed.any()))
        text.aside(f"{key} The table says where each comes from.")
    tables.show(readings.pair_rows(found), "correlations")
    if cut := readings.unlisted_sentence(found):
        text.aside(cut)
    if len(matrix.names) <= MOST_CHARTED:
        with st.expander("The covariance matrix"):
            tables.show(readings.covariance_rows(found), "covariance matrix", digits=4)


def needs_quantities(what: str) -> None:
    text.note(what)
    with st.container(horizontal=True):
        for name in ("quantities", "percentiles", "dependence"):
            frame.link(name)
    EXAMPLE.offer()
    st.stop()


frame.heading("network", "Observe some of the study's quantities, and see at once what that says of all the others.")
study = steps.require_study(EXAMPLE)
size = len(targets(study))
if size < 2:
    needs_quantities("A network joins two or more quantities. Add them, give their percentiles, and relate them.")
with st.container():
    if size > QUICK_LINKED:
        text.aside(f"There are {size:,} quantities. Reading them takes a while the first time.")
        read = partial(gathering.own_moments, study, OWNER)
        if jobs.on_request("Read the quantities", "network", size, read, start=True) is None:
            st.stop()
found: Standing | None
try:
    with spinner_if(size > network_charts.MOST_LABELLED, "Joining the answers"):
        found = network.standing(study)
except InputError as error:
    if not study.linked.network.definitions and not isinstance(error, IncoherentError):
        needs_quantities(f"{error} Give each quantity its percentiles or tertiles.")
    text.problem(f"{error} Your entries are kept.")
    frame.link("dependence", "Revise an answer on the Dependence page")
    found = None
view = fields.pick("View", "network", VIEWS, "row", label_visibility="collapsed")
with st.container():
    notes = found.gathered.notes if found else ()
    for note in notes[:MOST_NOTES]:
        text.warn(note)
    if further := notes[MOST_NOTES:]:
        with st.expander(f"Further notes ({len(further):,})"):
            tables.show([{"Note": note} for note in further])
if view == "links" or found is None:
    definitions.show(study)
elif found.network is None:
    text.lead("Some of your answers cannot all be true. Nothing is adjusted until you revise one, or accept a repair.")
    show_review(found)
elif view == "matrix":
    correlations(found)
else:
    observe_and_adjust(study, found)
