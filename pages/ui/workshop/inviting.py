"""The experts, and the private link of each."""

from functools import partial

import streamlit as st

from engine.study.model import Expert, Study
from engine.study.quantity import OWNER
from engine.study.workshop import keys, printing, rounds
from engine.study.workshop.keys import Holder

from .. import access, fields, session, stepping, tables, text
from ..binding import at


def show(study: Study) -> None:
    hosting, study_id = access.hosting(), session.open_id()
    assert study_id is not None
    issued = keys.of_experts(session.store().database, study_id) if hosting.needs_key else {}
    links = {expert: hosting.link(key) for expert, key in issued.items()}
    anyone = len(study.experts) > 1
    adding, listing = st.columns([1, 2], gap="large")
    with adding:
        fields.words(study, "Your name, as facilitator", at("experts", OWNER, "name"))
        names = session.scoped("new experts")
        st.text_area("Experts to add, one on each line", key=names)
        fields.action(
            "Add these experts", "add experts", partial(_add, names), type="secondary" if anyone else "primary"
        )
    with listing:
        if not hosting.needs_key:
            text.note(
                "Phones cannot join, since Tertile is open to this computer alone. For links, start it with "
                "“tertile --workshop”. Without them, you can print the forms and type the answers in."
            )
        elif not hosting.reaches_phones:
            text.warn(
                f"The links start with {hosting.url}, which only this computer can reach. Join the phones' network, "
                "and start Tertile again with “tertile --workshop”."
            )
        for expert in study.experts[1:]:
            _row(expert, links.get(expert.id))
        if not anyone:
            text.aside("No experts yet.")
        if links:
            sheet = partial(printing.link_sheet, study, links)
            tables.download("Links and QR codes, to print", sheet, f"{study.name} links", "html")
    if anyone:
        stepping.onward("run the room", "step", "run")


def _add(names: str) -> None:
    typed = st.session_state[names]
    known = session.study_with_sealed().experts
    for expert in session.write(lambda study: rounds.add_experts(study, typed)).experts:
        if expert not in known:
            _issue(expert.id)
    st.session_state[names] = ""


def _issue(expert: str) -> None:
    keys.issue(session.store().database, Holder(session.open_id(), expert))


def _withdraw(expert: str) -> None:
    keys.withdraw(session.store().database, Holder(session.open_id(), expert))


def _remove(expert: str) -> None:
    session.write_with_sealed(lambda study: rounds.remove_expert(study, expert))
    _withdraw(expert)


def _row(expert: Expert, link: str | None) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        text.prose(expert.name)
        with st.container(horizontal=True, width="content", vertical_alignment="center"):
            _row_buttons(expert, link)


def _row_buttons(expert: Expert, link: str | None) -> None:
    if link:
        # A link is drawn only while it is asked for, since this page may be on the projector.
        private = st.popover("Show link", key=session.scoped(f"link/{expert.id}"), on_change="rerun")
        if private.open:
            with private:
                text.aside(f"For {expert.name} alone. Keep it off the projector.")
                st.html(printing.qr_image(link))
                st.code(link, language=None, wrap_lines=True)
        done = f"The link of {expert.name} no longer works"
        fields.action("Withdraw link", f"withdraw/{expert.id}", partial(_withdraw, expert.id), done)
    elif access.hosting().needs_key:
        fields.action("Make a link", f"issue/{expert.id}", partial(_issue, expert.id))
    fields.action("Remove", f"remove expert/{expert.id}", partial(_remove, expert.id), type="tertiary")
