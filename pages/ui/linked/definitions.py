"""Giving a quantity several parents, and adding weighted sums."""

from functools import partial

import streamlit as st

from engine.study.linked import editing, network_readings
from engine.study.linked.model import Definition
from engine.study.model import Study

from .. import fields, session, text
from ..binding import at
from ..questions.sheet import in_unit
from .answers import Answer


def show(study: Study) -> None:
    names = editing.node_names(study)
    # In a container of their own, they come and go without moving the button that has the focus.
    with st.container():
        for definition in study.linked.network.definitions:
            with st.container(border=True, key=f"definition-{definition.id}"):
                _edit(study, definition, names)
    names = {node: name for node, name in names.items() if not study.panel.is_seed(node)}
    sums, parents = st.columns(2, border=True)
    with sums:
        _add_sum(names)
    with parents:
        _add_parents(study, names)


def _edit(study: Study, definition: Definition, names: dict[str, str]) -> None:
    path = (*editing.DEFINITIONS, definition.id)
    answer, child = Answer(study, at(*path)), names[definition.id]
    unit = editing.node_unit(study, definition.id, definition.unit)
    text.lead(network_readings.formula(study, definition))
    weights, rest = st.columns(2, gap="large")
    with weights:
        for place, term in enumerate(definition.terms):
            part, its_unit = f"“{names[term.id]}”", editing.node_unit(study, term.id, term.unit)
            if definition.name:
                question = f"Weight of {part}" + f", taken in the unit “{its_unit}”" * bool(its_unit)
            else:
                question = (
                    f"If {part}{in_unit(its_unit)} rose by 1 and the other parents stood still, “{child}” would move "
                    f"by{in_unit(unit)}"
                )
            answer.number(question, "terms", place, "weight")
    with rest:
        if definition.name:
            fields.words(study, "Unit of the sum", at(*path, "unit_label"))
        else:
            question = f"The standard deviation (sd) left in “{child}” once its parents are known{in_unit(unit)}"
            hint = "With a value here, the link gives the quantity its mean and sd, in the place of its own."
            answer.number(question, "noise_sd", placeholder="Empty keeps its own mean and sd", help=hint)
        if definition.name or definition.noise_sd is not None:
            answer.number(f"A constant to add{in_unit(unit)}", "constant", placeholder="0")
        answer.reason_and_history()
        remove = partial(editing.remove_definition, node=definition.id)
        fields.save_button(f"Remove this {'sum' if definition.name else 'link'}", f"remove/{definition.id}", remove)


def _add_sum(names: dict[str, str]) -> None:
    state, name, parts = st.session_state, session.scoped("sum/name"), session.scoped("sum/parts")
    st.subheader("Add a weighted sum", anchor=False)
    text.aside("Such as the failure rate of parts in series. You set the weights next.")
    st.text_input("Name of the sum", key=name, max_chars=200)
    st.multiselect("Its parts", list(names), format_func=lambda node: names.get(node, ""), key=parts)

    def add() -> None:
        session.write(lambda latest: editing.add_sum(latest, state[name], state[parts]))
        state[name], state[parts] = "", []

    fields.action("Add the sum", "add sum", add)


def _add_parents(study: Study, names: dict[str, str]) -> None:
    state, child, parents = st.session_state, session.scoped("link/child"), session.scoped("link/parents")
    st.subheader("Give a quantity several parents", anchor=False)
    text.aside("Its parents are the quantities that drive it. For just one, the Dependence page is easier.")
    own = [one.id for one in study.quantities if one.id in names]
    st.selectbox("The quantity", own, format_func=lambda node: names.get(node, ""), key=child)
    st.multiselect("Its parents", list(names), format_func=lambda node: names.get(node, ""), key=parents)

    def add() -> None:
        session.write(lambda latest: editing.add_parents(latest, state[child], state[parents]))
        state[parents] = []

    fields.action("Add the link", "add link", add)
