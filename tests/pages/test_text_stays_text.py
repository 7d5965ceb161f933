"""Awkward names and reasons, on every view of every page."""

import csv
import io

import pytest

from pages.ui import tables
from pages.ui.catalogue import PAGES
from tests.studies.whole import whole_study, with_awkward_words

# Widgets' values, menus' options, code and grids are never read as Markdown.
MARKDOWN_FIELDS = ("body", "label", "help", "text", "delta", "captions")
NOT_MARKDOWN = ("code", "text", "json", "html")


@pytest.fixture(scope="module")
def study():
    return with_awkward_words(whole_study())


def live_places(screen):
    yield from ["a chart"] * ("<img" in str(screen.charts))
    for node in screen.app._tree:
        proto, kind = getattr(node, "proto", None), node.type
        if kind == "html":
            yield from [proto.body] * ("<img" in proto.body)
        elif proto is not None and kind not in NOT_MARKDOWN:
            names = (*MARKDOWN_FIELDS, "options") if kind in ("radio", "button_group") else MARKDOWN_FIELDS
            values = [str(getattr(proto, name, "")) for name in names]
            yield from (
                f"{kind}: {value}" for value in values if "![i](" in value or " <img" in value or "**b**" in value
            )


@pytest.mark.parametrize("page", PAGES)
def test_no_view_of_the_page_makes_words_live(show, study, page, monkeypatch):
    downloads, offer = [], tables.download

    def download(label, content, name, ending, **options):
        if ending == "csv" and "samples" not in name:
            downloads.append(content() if callable(content) else content)
        offer(label, content, name, ending, **options)

    monkeypatch.setattr(tables, "download", download)
    screen, seen = show(page, study), set()
    while True:
        assert list(live_places(screen)) == []
        views = [
            (radio, index)
            for radio in screen.app.radio
            if "/pick/" in (radio.key or "") or "view" in (radio.key or "")
            for index in range(len(radio.options))
            if (radio.key, index) not in seen and index != radio.index
        ]
        if not views:
            break
        # The last radio is the innermost, so a view's own options are tried before it is left.
        radio, index = next(view for view in views if view[0] is views[-1][0])
        seen |= {(radio.key, index), (radio.key, radio.index)}
        screen.pick(radio, index)
    for data in downloads:
        rows = csv.reader(io.StringIO(data if isinstance(data, str) else data.decode("utf-8-sig"), newline=""))
        assert [cell for row in rows for cell in row if cell.startswith("=")] == []
