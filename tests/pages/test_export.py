import json

import pytest

from engine.study.answers import Percentiles
from engine.study.examples import revie, two_rates
from engine.study.export.formats import TOOLS
from engine.study.export.report import report_html
from engine.study.model import Study
from engine.study.workshop.room_model import Room
from tests.export_cases import add, pools, study_of


def test_the_page_leads_with_what_is_ready(show):
    screen = show("export", two_rates())
    assert "2 priors and 1 correlation are ready to use." in screen.text
    assert "Gamma(shape 2.3506, rate 0.13513)" in screen.text
    for label in ("Download the priors", "Download the whole study", "Download the report"):
        screen.widget(label, "download_button")


def test_a_stale_correlation_is_not_exported_in_silence(show):
    said = "changed after their correlation was settled"
    screen = show("export", two_rates())
    assert said not in screen.text
    assert said in screen.go("tertiles").type("true one is higher", "25").go("export").text
    assert said in report_html(screen.study)


@pytest.mark.parametrize("tool", TOOLS)
def test_code_is_previewed_with_its_remarks(show, tool):
    screen = show("export", revie(), view=tool)
    assert "prototype_mtbf_value" in screen.app.code[0].value
    assert "has them, and stands in" in screen.text


def test_a_departure_from_the_stated_priors_is_shown(show):
    assert "uses the nearest" in show("export", study_of("stand in"), view="pymc").text


@pytest.mark.parametrize(("letters", "name"), [(False, "Pump engineer"), (True, "Expert A")])
def test_experts_are_shown_as_the_workshop_shows_them(show, letters, name):
    screen = show("export", pools().replace(room=Room(letters=letters)), view="json")
    assert json.loads(screen.app.code[0].value)["quantities"][0]["judgements"][0]["expert"] == name


@pytest.mark.parametrize("view", ["tables", "json", "stan"])
def test_a_study_without_priors_can_still_be_saved(show, view):
    screen = show("export", add(Study(name="S"), "Muddled", Percentiles(p05=9, p50=2, p95=1), lower=0), view=view)
    assert "No quantity has a prior in use yet." in screen.text and not screen.errors
    screen.widget("Download the whole study", "download_button")
