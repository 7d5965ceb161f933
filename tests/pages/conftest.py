import html
import json
import re

import pytest
from streamlit.runtime.state.common import TESTING_KEY
from streamlit.testing.v1 import AppTest

from engine.study.database import DATA_DIR_VARIABLE
from pages.ui import session
from tests.support import ROOT


class Screen:
    """A page run without a browser. Every step fails the test if the page raises."""

    def __init__(self, page, study_id=None, **address):
        self.app = AppTest.from_file(str(ROOT / "pages" / "_router.py"), default_timeout=120)
        address |= {"study": study_id} if study_id else {}
        if "_" in page:
            # AppTest finds a page whose address differs from its file's name only once it has seen the menu.
            self.app.query_params.update(address)
            self.run()
        self.app.query_params.update(address)
        self.go(page)

    def run(self):
        self.app.run()
        assert not self.app.exception, [(found.message, found.stack_trace) for found in self.app.exception]
        return self

    def go(self, page):
        self.app.switch_page(f"{page}.py")
        return self.run()

    @property
    def study(self):
        return session.store().load(self.app.session_state["open_study"])

    @property
    def text(self):
        """All the words on the page, as a reader sees them."""
        kinds = ("title", "header", "subheader", "markdown", "caption", "error", "warning", "info", "success")
        words = [_unescaped(element.value) for kind in kinds for element in self.app.get(kind)]
        words += [f"{_unescaped(metric.label)} {metric.value}" for metric in self.app.metric]
        blocks = [element.proto.body for element in self.app.get("html")]
        words += [html.unescape(re.sub("<[^>]+>", " ", block)) for block in blocks if not block.startswith("<style")]
        return re.sub(r"\s+", " ", " ".join(words))

    @property
    def charts(self):
        """Each figure on the page, as the browser gets it."""
        parts = [part.proto for part in self.app.get("bidi_component")]
        return [json.loads(json.loads(part.json)["figure"]) for part in parts if part.component_name == "chart"]

    @property
    def errors(self):
        return [_unescaped(error.value) for error in self.app.error]

    def widget(self, label, *kinds, nth=0):
        every = [widget for kind in kinds for widget in self.app.get(kind)]
        found = [widget for widget in every if label in _unescaped(widget.label)]
        assert found, f"no {kinds} is labelled {label!r}; there are {[widget.label for widget in every]}"
        return found[nth]

    def type(self, label, entry, nth=0):
        self.widget(label, "text_input", "text_area", nth=nth).set_value(entry)
        return self.run()

    def choose(self, label, value, nth=0):
        self.widget(label, "radio", "selectbox", "toggle", "checkbox", "slider", "multiselect", nth=nth).set_value(
            value
        )
        return self.run()

    def pick(self, radio, index):
        """Choose a radio's option by its place. AppTest knows options only by value, so its label stands in."""
        self.app.session_state[TESTING_KEY][radio.id] = str
        radio.set_value(radio.options[index])
        return self.run()

    def unfold(self, label):
        """Open an expander whose contents are drawn only then."""
        self.app.session_state[self.widget(label, "expander").key] = True
        return self.run()

    def click(self, label, nth=0):
        self.widget(label, "button", nth=nth).click()
        return self.run()


def _unescaped(markdown):
    return re.sub(r"\\(.)", r"\1", markdown).replace("\u2060", "")


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    monkeypatch.setenv(DATA_DIR_VARIABLE, str(tmp_path))
    return session.store()


@pytest.fixture
def show(store):
    """show("tertiles", study) stores the study, or takes a stored one's id, and opens the page on it."""

    def open_page(page, study=None, **address):
        return Screen(page, study if study is None or isinstance(study, str) else store.add(study), **address)

    return open_page
