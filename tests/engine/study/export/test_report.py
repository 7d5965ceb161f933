import math
import re
from html.parser import HTMLParser

import pytest

from engine import InputError, __version__
from engine.study.answers import Percentiles, Roulette, Tertiles
from engine.study.examples import revie, two_rates
from engine.study.export import drawing, report
from engine.study.export.blocks import Chart, Paragraph, Section, Series, Table
from engine.study.export.report import report_html
from engine.study.judgements import Topic, record
from engine.study.model import Study
from tests.export_cases import HOSTILE, add, families, full_study, hostile, lognormal, pools


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.addresses, self.pieces = set(), [], []
        self.feed(source)
        self.text = re.sub(r"\s+", " ", " ".join(self.pieces))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.pieces.append(data)


def test_the_report_is_self_contained_and_has_every_analysis():
    study = full_study()
    source = report_html(study)
    page = Page(source)
    assert "svg" in page.tags and not page.tags & {"script", "img", "iframe", "object"}
    assert all(address.startswith(("#", "data:")) for address in page.addresses)
    assert not re.search(r"url\(|@import|\bnan\b", source)
    assert f"Tertile {__version__}" in page.text
    for title, analysis in report.ANALYSES.items():
        found = analysis(study)
        assert found and all(section.title in page.text for section in found), title


def test_every_version_of_an_answer_is_there_with_its_reason_and_time():
    again = Tertiles(unit="per_year", lower=12, median=16, upper=23)
    study = record(two_rates(), Topic("tertiles", ("new",)), again, "Thought again")
    text = Page(report_html(study)).text
    assert "lower 11, median 15, upper 20 (per year) Published by Wilson and Farrow. replaced" in text
    time = f"{study.judgements[-1].time:%Y-%m-%d %H:%M}"
    assert f"{time} Tertiles: lower 12, median 16, upper 23 (per year) Thought again in force" in text
    assert study.quantities[0].definition in text


def test_fits_and_dependences_are_reported():
    text = Page(report_html(revie())).text
    assert re.search(r"Achieved \(%\) 1000 5 [\d.]+ 2000 50 [\d.]+ 3000 95", text)
    assert "Direct calculation (DC) 0.9701 acceptable" in text
    assert "The correlation is 0.823, and plausibly 0.7 to 0.9" in text


def test_users_text_stays_text():
    page = Page(report_html(hostile()))
    assert "b" not in page.tags and "stdio.h" not in page.tags
    assert " ".join(HOSTILE.split()) in page.text


@pytest.mark.parametrize("build", [families, pools, lambda: Study(name="Empty")])
def test_every_kind_of_prior_is_drawn(build):
    study = build()
    assert report_html(study).count("<figcaption>The prior in use") == len(study.quantities)


def test_unusable_and_extreme_priors_do_not_sink_the_report():
    study = add(Study(name="S"), "Muddled", Percentiles(p05=9, p50=2, p95=1), lower=0)
    study = add(add(study, "Vague", lognormal(0, 15), exposure_unit="hours"), "Unasked")
    chips = Roulette(unit="mtbf_hours", low=0, high=500, chips=(1, 4, 6, 3, 1))
    text = Page(report_html(add(study, "Chips", chips, exposure_unit="hours", rate_unit="mtbf_hours"))).text
    assert "“Muddled” cannot be used" in text and "“Unasked” has no prior" in text
    assert "Value (hours between failures)" in text


def test_a_refused_analysis_becomes_a_warning(monkeypatch):
    def refuse(study):
        raise InputError("Too large.")

    rows = [{"Tiny": 3.2e-6, "Flag": True, "Blank": None, "Missing": math.nan}]
    after = [Section("After", [Section("Inner", [Table("Rows", rows), Paragraph("Still here")])])]
    monkeypatch.setattr(report, "ANALYSES", {"First": refuse, "Second": lambda study: after})
    text = Page(report_html(two_rates())).text
    assert "could not be worked out. Too large." in text and "Rows Tiny Flag 3.2e-6 yes Still here" in text


def chart(x, y, frame=drawing.WIDE, **options):
    return drawing.draw(Chart("", "", "", [Series("", x, y)], **options), frame)


@pytest.mark.parametrize("frame", [drawing.WIDE, drawing.NARROW])
def test_points_fall_on_their_ticks(frame):
    found = chart([1e-6, 1e-4, 1e-2], [0, 5, 10], frame, log_x=True)
    x = {label: place for place, label in found.x_ticks}["0.0001"]
    y = (found.y_ticks[0][0] + found.y_ticks[-1][0]) / 2
    assert x == (frame.left + frame.right) / 2 and f"L{x:g} {y:g}L" in found.traces[0].path


def test_a_line_breaks_where_a_point_cannot_be_placed():
    assert chart([0, 1, 2, 3, 4], [1, 2, math.inf, 2, 1]).traces[0].path.count("M") == 2
    assert chart([-1, 0], [1, 2], log_x=True) is None


@pytest.mark.parametrize("log_x", [False, True])
@pytest.mark.parametrize("values", [[5], [3, 3], [1e-300, 2e-300], [1, 1e308], [1000.0001, 1000.0002], [2, 30]])
@pytest.mark.parametrize("frame", [drawing.WIDE, drawing.NARROW])
def test_any_range_gets_distinct_ticks(values, log_x, frame):
    found = chart(values, values, frame, log_x=log_x)
    for ticks in (found.x_ticks, found.y_ticks):
        assert 2 <= len({label for _, label in ticks}) == len(ticks) <= 10
