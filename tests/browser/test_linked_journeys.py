import csv
import io

import numpy as np
import pytest

from tests.support import REFERENCE, public_file


def new_study(tab, title):
    tab.visit().type("Name of a new study", title).sees("Quantities")
    return tab.go("Analyse", title)


def downloaded_column(tab, heading):
    rows = csv.DictReader(io.StringIO(tab.download("Download as CSV").decode("utf-8-sig")))
    return [float(row[heading]) for row in rows]


def give_thirds(tab, lower, median, upper):
    tab.type("the true one is lower", lower).type("the true one is higher", upper).type("Between those two", median)


def test_the_piston_rings_are_rebuilt_from_their_tertiles_and_counts(tab):
    published = REFERENCE["piston_rings"]
    rows = [
        f"{leg},{compressor},{count},1"
        for leg, counts in zip(("North", "Centre", "South"), published["counts"], strict=True)
        for compressor, count in enumerate(counts, 1)
    ]
    new_study(tab, "Related counts").tick("I will paste it")
    tab.type("Paste the cells", "\n".join(["leg,compressor,failures,exposure", *rows])).click("Use this table")
    tab.click("Next: prior")
    give_thirds(tab, "11", "15", "20")
    tab.tick("0.33 and 0.67").sees("shape 2.441").click("Next: how alike").tick("Classed two ways").sees("Same leg")
    for question, (lower, upper) in enumerate([("12", "18.5"), ("11.75", "18.75"), ("11.25", "19.25")]):
        tab.type("new lower tertile", lower, question).type("new upper tertile", upper, question)
    for correlation in published["correlation"].values():
        tab.sees(f"a correlation of {correlation}")
    tab.click("Next: results").sees("“South 4” has the highest failure rate, 23.9")
    assert downloaded_column(tab, "Adjusted") == pytest.approx(np.ravel(published["means"]), abs=0.02)
    tab.tick("Untransformed").sees("“South 4” has the highest failure rate, 20.9")
    tab.visit(tab.page.url).sees("“South 4” has the highest failure rate, 20.9")
    assert downloaded_column(tab, "Adjusted") == pytest.approx(np.ravel(published["untransformed_means"]), abs=0.02)


def test_the_angina_table_goes_as_it_is_to_a_reliability_curve(tab):
    path = public_file("angina.csv")
    published = [float(row["ref_surv_at_start"]) for row in csv.DictReader(path.read_text().splitlines())][1:]
    new_study(tab, "Life table").upload(path).click("Use this table")
    tab.sees("By the table alone, 46.1% of items survive to age 6").click("Next: prior hazard")
    give_thirds(tab, "0.09", "0.12", "0.16")
    tab.sees("So you expect about").click("Next: how alike")
    tab.type("new lower tertile", "0.1").type("new upper tertile", "0.145").sees("That is a correlation of")
    tab.click("Next: results").sees("90% interval").sees("90% band").sees("Actuarial estimate")
    assert downloaded_column(tab, "Actuarial") == pytest.approx(published, abs=1e-7)
    # With 2,418 lives the data outweigh the illustrative prior.
    assert downloaded_column(tab, "Reliability") == pytest.approx(published, abs=0.015)
