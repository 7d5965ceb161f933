"""What Tertile is for, the worked examples, and the list of studies."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine import InputError
from engine.study import examples
from engine.study.document import study_from_json
from engine.study.model import Study
from engine.study.store import Listing
from pages.ui import fields, frame, session, text

OTHER_STARTS = (
    {
        "workshop": "Ask a room of experts",
        "data_files": "Go from a spreadsheet to spares",
        "observables": "Ask about what can be observed",
    },
    {
        "network": "Link many quantities",
        "related_counts": "Update a dozen related rates",
        "life_table": "Draw a reliability curve",
    },
)


def start(make: Callable[[], Study]) -> None:
    session.start(make())


def example(title: str, summary: str, make: Callable[[], Study]) -> None:
    with st.container(border=True, height="stretch"):
        st.subheader(title, anchor=False)
        st.write(summary)
        if fields.action(f"Open “{title}”", title, partial(start, make)):
            frame.go_to("overview")


def named_study() -> Study:
    name = st.session_state["new study"].strip()
    if not name:
        raise InputError("Give the study a name, such as “Feed pumps”.")
    return Study.checked(name=name)


def uploaded_study() -> Study:
    upload = st.session_state["study file"]
    if upload is None:
        raise InputError("Choose a study file first.")
    return study_from_json(upload.getvalue())


def rename(listing: Listing) -> None:
    name = st.session_state[f"rename/{listing.id}"].strip()

    def change(study: Study) -> Study:
        if study.name not in (listing.name, name):
            raise InputError(f"Another tab has just renamed this study to “{study.name}”. Save again to overrule it.")
        return study.replace(name=name)

    session.store().update(listing.id, change)


def delete(listing: Listing) -> None:
    session.store().delete(listing.id)
    st.session_state["just deleted"] = listing
    if session.open_id() == listing.id:
        session.open_study(None)


def restore(listing: Listing) -> None:
    session.store().restore(listing.id)
    st.session_state.pop("just deleted", None)


def study_row(listing: Listing) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"study-{listing.id}"):
        with st.container(gap=None):
            st.markdown(f"**{text.plain(listing.name)}**")
            text.aside(f"{'Open now. ' * (listing.id == session.open_id())}Changed {text.local_time(listing.changed)}")
        if st.button("Open", key=f"open/{listing.id}"):
            session.open_study(listing.id)
            frame.go_to("overview")
        with st.popover("Rename"):
            st.text_input("New name", listing.name, key=f"rename/{listing.id}")
            fields.action("Save the name", f"rename/{listing.id}", partial(rename, listing), "Renamed")
        fields.action("Copy", f"copy/{listing.id}", partial(session.store().copy, listing.id), "Copied")
        fields.action("Delete", f"delete/{listing.id}", partial(delete, listing))


st.title("Tertile", anchor=False)
text.lead(
    "Estimate a failure rate from very little data. Tertile asks what you know, turns it into a prior, borrows "
    "strength from related equipment, and shows what it would cost to be wrong about how alike they are."
)
first, second, third = st.columns(3)
with first:
    example(
        "Two related failure rates",
        "A new compressor borrows from an old one, from tertiles to an exported prior. The tertiles are Wilson and "
        "Farrow's; the rest is illustrative.",
        examples.two_rates,
    )
with second:
    example(
        "Revie's three MTBFs",
        "A prototype, its test and the system in service, linked by two ways of asking. The answers are published; "
        "the test's percentiles are illustrative.",
        examples.revie,
    )
with third, st.container(border=True, height="stretch"):
    st.subheader("How much may I borrow?", anchor=False)
    st.write(
        "See which correlation is safest to assume, and whether finding out is worth a workshop. It needs no study."
    )
    frame.link("what_if", "Find the safest correlation", "arrow_forward")

st.header("Your studies", anchor=False)
listings = session.store().listings()
with st.container(horizontal=True, vertical_alignment="bottom"):
    with st.form("create", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Name of a new study", key="new study", placeholder="Such as: Feed pumps")
        creating = st.form_submit_button("Create study", type="primary")
    with st.popover("Import a study", icon=":material/upload:"):
        st.file_uploader("A study that Tertile exported", type=["json", "gz"], key="study file")
        if fields.action("Import", "import", partial(start, uploaded_study), "Imported"):
            frame.go_to("overview")
with st.container():
    if creating:
        try:
            start(named_study)
            frame.go_to("quantities")
        except InputError as error:
            text.problem(error)
    if deleted := st.session_state.get("just deleted"):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.note(f"“{deleted.name}” was deleted.")
            fields.action("Undo", "undo", partial(restore, deleted), "Restored")

for listing in listings:
    study_row(listing)
if binned := session.store().listings(deleted=True):
    with st.expander(f"Deleted studies ({len(binned)})"):
        for listing in binned:
            with st.container(horizontal=True, vertical_alignment="center"):
                text.prose(listing.name)
                fields.action("Restore", f"restore/{listing.id}", partial(restore, listing), "Restored")

st.header("Other ways to start", anchor=False)
text.aside("Until it has something to show, each of these pages offers an example.")
for column, ways in zip(st.columns(2), OTHER_STARTS, strict=True):
    with column:
        for name, label in ways.items():
            frame.link(name, label)
text.aside(f"Studies are kept on this computer, in {session.store().database.path}")
