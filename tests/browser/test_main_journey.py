"""From an empty store through the eight main pages, a restart, and back."""

import json

import pytest

from engine import BivariateGamma, fit_tertiles, minimax
from engine.formatting import significant
from engine.study.store import Store
from tests.support import REFERENCE

THREE = ("so low", "so high", "as likely")
THIRDS = ("true one is lower", "true one is higher", "as likely")


def answer(tab, labels, *entries):
    for label, entry in zip(labels, entries, strict=True):
        tab.type(label, entry)


def entries(tab, labels):
    return [tab.field(label).input_value() for label in labels]


def add_quantity(tab, name):
    tab.type("Name of a new quantity", name).click("Add quantity")


def cell(tab, row, column):
    table = tab.main.locator("table").filter(has_text="Verdict")
    headings = table.locator("th").all_inner_texts()
    return float(table.locator("tr").filter(has_text=row).locator("td").nth(headings.index(column)).inner_text())


def test_revie_s_answers_and_two_rates_survive_a_killed_server(tab):
    expected = REFERENCE["dependence"]
    tab.visit()
    tab.field("Name of a new study").fill("Whole journey")
    tab.click("Create study").sees("Name of a new quantity")

    tab.select("Its use is measured in", "years")
    for name in ("New pump", "Old pump"):
        add_quantity(tab, name)
    tab.select("What is it?", "Something else, such as a test result").type("Its unit", "hours")
    for name in ("Prototype", "Operational", "Test"):
        add_quantity(tab, name)
    tab.type("Exact definition", "The MTBF that the test reports")

    tab.go("Elicit", "Percentiles")
    answer(tab, THREE, "1355", "4 645", "3e3")
    tab.select("Quantity", "Prototype")
    answer(tab, THREE, "1000", "3000", "2000")
    tab.sees("607.9").type("Your reason", "From the trial").click("Use this as the prior").sees("is the prior in use")

    tab.go("Elicit", "Tertiles")
    for name in ("New pump", "Old pump"):
        tab.select("Quantity", name)
        answer(tab, THIRDS, "11", "20", "15")
        tab.sees("2.3506").click("Use this as the prior").sees("is the prior in use")

    tab.go("Elicit", "Dependence").select("First quantity", "Prototype").select("Second quantity", "Operational")
    tab.tick("the other probably is too").click("Next: say how strongly")
    dc = ("Pick a step", "how much higher", "Pick a value for it", *THREE)
    answer(tab, dc, "100", "100", "2000", "1750", "2250", "2000")
    tab.sees("626.6").click("Next: compare")
    assert cell(tab, "DC 1", "Correlation") == pytest.approx(expected["dc"]["correlation"], abs=1e-6)

    tab.select("Second quantity", "Test").tick("the other probably is too").tick("How strongly")
    tab.tick("Adjusted expectation")
    ae = ("Pick a value", "what would you expect now")
    answer(tab, ae, "2500", "1000")
    tab.sees("Give a value from 1696 to 2304").type(ae[1], "1750").tick("Adjusted uncertainty")
    answer(tab, THREE, "1400", "2600", "2000")
    tab.tick("Compare and settle")
    assert cell(tab, "AE 1", "Correlation") == pytest.approx(expected["ae"]["correlation"], abs=1e-6)
    assert cell(tab, "AU", "Correlation") == pytest.approx(expected["au"]["correlation"], abs=1e-6)

    tab.select("First quantity", "New pump").select("Second quantity", "Old pump").tick("the other probably is too")
    tab.tick("Compare and settle")
    settled = ("correlation to work with", "lowest that is still", "highest that is still")
    answer(tab, settled, "0,6", "0.3", "0.85")

    gamma = fit_tertiles(11, 15, 20)
    tab.go("Analyse", "Posterior")
    tab.type("Failures seen", "2").type("Exposure", "0.25").type("Failures seen", "19", 1).type("Exposure", "2", 1)
    mean = significant(BivariateGamma(gamma.shape, gamma.rate, 0.6).posterior((2, 19), (0.25, 2)).mean)
    tab.sees(mean)
    safest = f"{minimax(gamma.shape, gamma.rate, (0.25, 2), (0.3, 0.85)).rho:.2f}"
    tab.go("Analyse", "What-if").sees(safest)
    tab.go("Export", "Export")
    priors = tab.download("Download the priors").decode()
    assert "From the trial" in priors
    assert "2.35064" in priors
    whole = json.loads(tab.download("Download the whole study"))

    tab.server.kill()
    tab.server.start()

    assert json.loads(tab.visit("export").download("Download the whole study")) == whole
    store = Store(tab.server.folder)
    store.update(store.listings()[0].id, lambda study: study.replace(notes="Added while Export stood open"))
    assert b"Added while Export stood open" in tab.download("Download the whole study")
    assert tab.go("Study", "Quantities").tick("Test").field("Exact definition").input_value().startswith("The MTBF")
    assert entries(tab.go("Elicit", "Percentiles"), THREE) == ["1355", "4645", "3000"]
    assert entries(tab.select("Quantity", "Prototype"), (*THREE, "Your reason")) == [
        "1000",
        "3000",
        "2000",
        "From the trial",
    ]
    assert entries(tab.go("Elicit", "Tertiles").select("Quantity", "Old pump"), THIRDS) == ["11", "20", "15"]
    assert entries(tab.go("Elicit", "Dependence"), settled) == ["0.6", "0.3", "0.85"]
    tab.select("First quantity", "Prototype").select("Second quantity", "Operational")
    assert entries(tab, dc) == ["100", "100", "2000", "1750", "2250", "2000"]
    assert entries(tab.select("Second quantity", "Test"), ae) == ["2500", "1750"]
    tab.click("Earlier versions").sees("on learning 2500, expects 1000")
    assert entries(tab.go("Analyse", "Posterior").sees(mean), ("Failures seen", "Exposure")) == ["2", "0.25"]


def test_a_question_can_be_answered_by_keyboard_without_waiting_for_the_page(tab):
    tab.visit().click("Open “Two related failure rates”").go("Elicit", "Tertiles")
    tab.field(THIRDS[0]).focus()
    tab.page.keyboard.press("Control+A")
    for entry in ("10", "30", "18"):
        tab.page.keyboard.type(entry, delay=120)
        tab.page.keyboard.press("Tab")
    tab.sees("“10 to 30”").settle()
    assert entries(tab.visit(tab.page.url), THIRDS) == ["10", "30", "18"]
