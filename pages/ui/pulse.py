"""Redraws a workshop's page when the room changes.

The browser asks a small route for a digest of what its page shows, and asks for a run only when that differs. A timed
fragment would cost a run for every look, and on a busy server Streamlit lets it cut off the end of the page.
"""

import hashlib

import streamlit as st
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from engine import InputError
from engine.study.answers import IMPLIED, Relation
from engine.study.model import Judgement, Study
from engine.study.workshop import sealing
from engine.study.workshop.keys import FACILITATOR, Holder

from . import access, components

PATH = "pulse"
PHONE_SECONDS = 1.5
_FACILITATOR_SECONDS = 0.25
_DAY_SECONDS = 24 * 3600


@st.fragment(run_every=_DAY_SECONDS)
def redraw_on_reconnecting() -> None:
    """After a restart or a long sleep the server has no callbacks for the tab, and would drop its first entry.

    The browser asks for a run on reconnecting only if its page has a timed fragment, so here is one that does nothing.
    """


def watch(holder: Holder, study_id: str, drawn: Study | None) -> None:
    """`drawn` is the whole study that this run draws from, or None if it could not be read."""
    data = {
        "url": f"{access.hosting().route(PATH)}?study={study_id}",
        "digest": digest(holder, drawn),
        "milliseconds": 1000 * (_FACILITATOR_SECONDS if holder == FACILITATOR else PHONE_SECONDS),
    }
    with st.container(key="watch"):
        components.show("pulse", "room", data, on_changed_change=lambda: None)


def digest(holder: Holder, study: Study | None) -> str:
    """It rests on no sealed figure, and for an expert on nobody's answers at all."""
    if study is None:
        return "unreadable"
    room = study.room
    if holder == FACILITATOR:
        # The latest version of each answer stands, since a finished one can become unfinished again.
        finished = {(one.expert, one.about, one.answer.method): _is_whole(one) for one in sealing.sealed(study)}
        shown: object = room, study.experts, sorted(finished.items())
    else:
        question = room.question(room.current) if room.current else None
        quantities = [study.quantity(quantity_id) for quantity_id in question.about] if question else None
        shown = question, quantities, room.last_closed, room.evidence, room.letters
    return hashlib.sha256(repr(shown).encode()).hexdigest()


def _is_whole(judgement: Judgement) -> bool:
    answer = judgement.answer
    return answer.direction in IMPLIED if isinstance(answer, Relation) else answer.complete


def reply(request: Request) -> Response:
    try:
        holder = access.holder_of(request.cookies.get(access.COOKIE))
        if holder is None:
            found = "no key"
        else:
            study_id = holder.study or request.query_params.get("study", "")
            found = digest(holder, access.unchecked_store().load(study_id))
    except InputError:
        found = "unreadable"
    return PlainTextResponse(found, headers={"Cache-Control": "no-store"})
