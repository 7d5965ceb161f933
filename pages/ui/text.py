"""Words on a page. This is the one place that keeps users' text from being read as Markdown or HTML.

Every function here takes plain text. Pass anything that holds a name or a reason through `plain` before it
goes to a Streamlit label, heading or message.
"""

import html
import re
from datetime import datetime, timedelta

import streamlit as st

_MARKDOWN = re.compile(r"[\\`*_\[\]<>#|~$&]|^[-+=]|(?<=^\d)[.)](?= )|(?<=^\d\d)[.)](?= )")
# Streamlit finds addresses, emoji codes and arrows after escapes are read, so these are split by a word joiner.
# It leaves a --flag alone, which must stay whole to be copied.
_REWRITTEN = re.compile(
    r"(?<=:)(?=\S)|(?<=@)(?=\w)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=](?![a-z]))|(?<=-)(?=\\>)", re.IGNORECASE
)


def plain(words: object) -> str:
    """Markdown that shows `words` as they are, on one line."""
    return _REWRITTEN.sub("\u2060", _MARKDOWN.sub(r"\\\g<0>", " ".join(str(words).strip().splitlines())))


def lead(sentence: str) -> None:
    """The sentence that a result starts with."""
    st.html(f'<div class="tertile-lead" role="status">{html.escape(sentence)}</div>')


def prose(words: str) -> None:
    """Running text that keeps its line breaks."""
    st.html(f'<div class="tertile-prose">{html.escape(words)}</div>')


def aside(words: str) -> None:
    st.caption(plain(words))


def note(words: object) -> None:
    st.info(plain(words), icon=":material/info:")


def good(words: object) -> None:
    st.success(plain(words), icon=":material/check_circle:")


def warn(words: object) -> None:
    st.warning(plain(words), icon=":material/warning:")


def problem(words: object) -> None:
    st.error(plain(words), icon=":material/error:")


def local_time(moment: datetime) -> str:
    """The moment on the visitor's own clock."""
    shifted = moment - (moment.utcoffset() or timedelta()) - timedelta(minutes=st.context.timezone_offset or 0)
    return f"{shifted.day} {shifted:%b %Y, %H:%M}"
