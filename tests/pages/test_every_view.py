"""Every view of every page, on a study with awkward names and reasons."""

import csv
import io
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from pages.ui import charts, tables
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


def told_apart_by_colour_alone(chart):
    """The names in a legend whose keys would look alike in grey. Plotly also checks the chart against its schema."""
    looks = {}
    for trace in go.Figure(chart).to_dict()["data"]:
        if trace.get("name") and trace.get("showlegend", chart["layout"].get("showlegend", True)):
            line, marker = trace.get("line", {}), trace.get("marker", {})
            ways = (
                *map(trace.get, ("type", "mode", "fill")),
                line.get("dash"),
                line.get("width"),
                marker.get("symbol"),
            )
            patterns = marker.get("pattern", {}).get("shape"), trace.get("fillpattern", {}).get("shape")
            looks.setdefault((*ways, *patterns), set()).add(trace["name"])
    return [names for names in looks.values() if len(names) > 1]


@pytest.mark.parametrize("page", PAGES)
def test_words_stay_text_and_no_chart_rests_on_colour(show, study, page, monkeypatch):
    downloads, offer = [], tables.download

    def download(label, content, name, ending, **options):
        if ending == "csv" and "samples" not in name:
            downloads.append(content() if callable(content) else content)
        offer(label, content, name, ending, **options)

    monkeypatch.setattr(tables, "download", download)
    screen, seen = show(page, study), set()
    while True:
        assert list(live_places(screen)) == []
        assert [names for chart in screen.charts for names in told_apart_by_colour_alone(chart)] == []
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


def test_the_check_on_colour_notices_two_lines_of_one_dash():
    looks = {"Data": charts.DATA, "Twin": replace(charts.DATA, colour="#000000"), "Prior": charts.PRIOR}
    chart = charts.figure([charts.line([0, 1], [0, 1], name, look) for name, look in looks.items()], "x", "y")
    assert told_apart_by_colour_alone(chart) == [{"Data", "Twin"}]
