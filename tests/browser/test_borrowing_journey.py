import csv
import io
import json

import pytest

from engine import CopulaPrior, fit_tertiles
from engine.formatting import significant


def test_a_negative_elicited_correlation_reaches_a_posterior_and_an_export(tab):
    tab.visit("posterior").click("Open the example").sees("Borrowing from")
    tab.go("Elicit", "Dependence").tick("Are they related").tick("the other is probably lower")
    tab.click("Next: say how").tick("Correlation (C)").type("What is the correlation", "-0.4").click("Next: compare")
    tab.type("The lowest that", "-0.6").type("The highest that", "-0.1")
    tab.click("Take -0.4").sees("settled at -0.4")

    tab.click("Next: add the failures").sees("Your correlation is kept")
    gamma = fit_tertiles(11, 15, 20)
    prior = CopulaPrior.from_pearson("gaussian", -0.4, (gamma, gamma))
    mean = significant(prior.posterior((2, 19), (0.25, 2)).mean)
    tab.click("Use the Gaussian copula").sees(f"is {mean} per year")
    tab.page.reload()
    tab.sees("Gaussian copula, with a correlation ρ of -0.4")

    joint = json.loads(tab.go("Export", "Export").download("Download the priors"))["joint_prior"]
    assert joint["family"] == "gaussian"
    assert joint["parameters"]["pearson"] == -0.4
    assert joint["parameters"]["spearman"] == pytest.approx(prior.spearman)


def test_from_a_log_to_held_out_scores_and_a_list_of_spares(tab):
    tab.visit("validation").click("Open the synthetic log").tick("Everything after a split")
    tab.click("Compare the estimators").sees("held-out squared error was").tick("Error against").sees("With hindsight")
    tab.click("Next: decide how many").sees("Give the running")
    tab.type("Running until", "4000").type("Cost of a spare", "200").type("Cost of a stop", "5000").sees(
        "Simply rounding"
    )
    tab.click("The stock for all").sees("Download as CSV")
    rows = list(csv.DictReader(io.StringIO(tab.download("Download as CSV").decode("utf-8-sig"))))
    assert all(float(row["Chance of running out (%)"]) <= 4 for row in rows)
    tab.sees(f"Hold {sum(int(row['Hold']) for row in rows)} spares")
