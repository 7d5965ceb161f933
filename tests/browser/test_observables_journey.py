import io
import json

import numpy as np
import pandas as pd
import pytest

PARAMETERS = {"ay": ("1", "54.6"), "by": ("0", "2"), "az": ("1", "54.6"), "bz": ("0", "2")}
OBSERVABLES = {
    "near": ("ay", 45),
    "far": ("near * 2^by", 80),
    "ratio_near": ("1 / (near * az)", 0.0105),
    "ratio_far": ("1 / (far * az * 2^bz)", 0.0038),
}


def test_the_plume_is_built_answered_and_exported(tab):
    tab.visit("observables").type("Name of a new model", "Plume").click("Start the model")
    for name, (low, high) in PARAMETERS.items():
        if name.startswith("a"):
            tab.select("Background", "Log-uniform: any order of magnitude in a range")
        tab.type("Parameter name", name).type("Lowest value", low).type("Highest value", high)
        tab.click("Add the parameter").main.get_by_role("cell", name=name, exact=True).wait_for()
    for name, (formula, _) in OBSERVABLES.items():
        tab.type("Observable name", name).type("Formula", formula).click("Add the observable")
        tab.main.get_by_role("cell", name=name, exact=True).wait_for()

    tab.click("Next: ask")
    tab.page.wait_for_function("document.activeElement.closest('label')?.innerText.includes('Questions')")
    assert tab.main.evaluate("main => main.scrollTop") == 0
    for name, (_, value) in OBSERVABLES.items():
        tab.sees(f"{name}: what value do you expect")
        if name == "far":
            tab.sees("Answers from 45 to 180 are still feasible")
            tab.type("what value do you expect", "200").sees("it must lie from 45 to 180")
        tab.type("what value do you expect", str(value)).sees(f"Your answer of {value} is met")
        tab.click("Ask another question")

    tab.click("Next: see").sees("Take it with you")
    tab.page.reload()
    tab.sees("The model meets all 4 answers")
    samples = pd.read_csv(io.BytesIO(tab.download("Weighted samples")))
    ay, by, az, bz = (samples[name] for name in PARAMETERS)
    observed = [ay, ay * 2**by, 1 / (ay * az), 1 / (ay * az * 2 ** (by + bz))]
    means = [np.average(values, weights=samples["weight"]) for values in observed]
    assert means == pytest.approx([value for _, value in OBSERVABLES.values()], rel=1e-5)

    answers = json.loads(tab.download("The solution"))["answers"]
    assert [answer["status"] for answer in answers] == ["accepted"] * 4
