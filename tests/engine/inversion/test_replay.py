import io
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from pydantic import ValidationError

from engine import Gamma, InputError, Inversion
from engine.inversion.alternatives import compare_backgrounds
from engine.inversion.examples import EXAMPLES, example
from engine.inversion.export import describe, weighted_samples
from engine.inversion.replay import feasible, implied, solve
from engine.inversion.spec import InversionSpec, Question
from tests.support import ROOT

UNIFORM = {"kind": "uniform", "low": 0, "high": 1}
MEAN = {"formula": "x", "value": 0.2}
MEDIAN = {"kind": "quantile", "formula": "x", "level": 0.5, "value": 0.6}


def spec(*answers, background=UNIFORM, **rest):
    return InversionSpec(
        parameters=[{"name": "x", "background": background}],
        answers=[{"id": str(index), **answer} for index, answer in enumerate(answers)],
        points={"count": 4096},
        **rest,
    )


def statuses(solved):
    return [outcome.status for outcome in solved.outcomes]


def test_answers_that_cannot_be_used_are_kept_and_flagged():
    solved = solve(spec(MEAN, MEDIAN, {"formula": "z", "value": 1}, MEAN))
    assert statuses(solved) == ["accepted", "infeasible", "invalid", "redundant"]
    assert solved.outcomes[1].coherent_range == pytest.approx((0, 0.4), abs=1e-3)
    assert solved.inversion.expectation("x") == pytest.approx(0.2)


def test_order_and_withdrawal_decide_which_answer_gives_way():
    assert solve(spec(MEDIAN, MEAN)).outcomes[1].coherent_range == pytest.approx((0.3, 0.8), abs=1e-3)
    assert statuses(solve(spec(MEAN | {"withdrawn": True}, MEDIAN))) == ["withdrawn", "accepted"]


@pytest.mark.parametrize(
    ("question", "ends", "value"),
    [
        (Question(formula="x"), (0.3, 0.8), 0.55),
        (Question(kind="probability", formula="x > 0.8"), (0, 0.5), 0.25),
        (Question(kind="quantile", formula="10 * x", level=0.25), (0, 6), 3),
    ],
)
def test_each_kind_of_question(question, ends, value):
    inversion = solve(spec(MEDIAN)).inversion
    assert feasible(inversion, question) == pytest.approx(ends, rel=2e-3, abs=1e-3)
    assert implied(inversion, question) == pytest.approx(value, rel=5e-3)


def test_a_quantity_of_the_study_as_background():
    stored = spec(background={"kind": "quantity", "quantity_id": "pump"})
    assert stored.quantity_ids == ("pump",)
    solved = solve(stored, {"pump": Gamma(3, 2)})
    assert solved.inversion.expectation("x") == pytest.approx(1.5, rel=1e-4)
    assert describe(solved)["parameters"][0]["background"]["shape"] == 3
    with pytest.raises(InputError, match="no prior yet"):
        solve(stored)


def test_a_faulty_prediction_spoils_no_other():
    stored = spec(
        background={"kind": "normal", "mean": 2, "sd": 1},
        predictions=[{"label": "a", "formula": "log(x)"}, {"label": "b", "formula": "x"}],
    )
    faulty, sound = solve(stored).predictions
    assert "undefined" in faulty.problem
    assert sound.result.mean == pytest.approx(2, rel=1e-4)


def test_other_backgrounds():
    others = list(compare_backgrounds(solve(spec({"formula": "x", "value": 0.0005}))))
    assert [other.alternative.label for other in others] == ["Log-uniform", "Normal"]
    assert others[0].alternative.changes == ("x: log-uniform from 0.001 to 1",)
    assert others[0].note.startswith("Answer 1 is left out")
    assert others[1].solved.inversion.expectation("x") == pytest.approx(0.0005)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_solves_and_its_description_rebuilds_the_weights(name):
    stored = example(name)
    assert "Ours" in stored.notes
    assert InversionSpec.model_validate_json(stored.model_dump_json()) == stored
    solved = solve(stored)
    assert set(statuses(solved)) == {"accepted"}
    assert not any(item.problem for item in (*solved.predictions, *solved.hazards))
    answers = json.loads(json.dumps(describe(solved), allow_nan=False))["answers"]
    background = solved.inversion.unconstrained()
    weights = background.weights * np.exp(sum(a["multiplier"] * background.values(a["function"]) for a in answers))
    for answer in answers:
        assert np.average(background.values(answer["function"]), weights=weights) == pytest.approx(answer["value"])


def test_a_solution_can_be_cached_by_pickling():
    assert pickle.loads(pickle.dumps(solve(spec(MEAN)))).inversion.expectation("x") == pytest.approx(0.2)


def test_a_quantile_is_described_by_its_event():
    solved = solve(spec(MEDIAN))
    (answer,) = describe(solved)["answers"]
    assert solved.inversion.expectation(answer["function"]) == pytest.approx(0.5)
    assert answer["multiplier"] == pytest.approx(np.log(0.4 / 0.6), rel=0.005)


@pytest.mark.parametrize("settings", [{"points": 2048}, {"grid": 300}])
def test_exported_samples_meet_the_answers(settings):
    inversion = Inversion({"a": ("uniform", 0, 1), "b": ("normal", 0, 1)}, observables={"c": "a * b"}, **settings)
    text = weighted_samples(inversion.constrain("a", 0.7).constrain("c", 0.4), 2048).csv()
    table = np.genfromtxt(io.StringIO(text), delimiter=",", names=True)
    assert table.dtype.names == ("a", "b", "c", "weight")
    assert len(table) <= 2048
    assert [table["weight"] @ table[name] for name in "ac"] == pytest.approx([0.7, 0.4], rel=1e-8)


@pytest.mark.parametrize(
    "answers",
    [[MEAN | {"value": np.nan}], [MEAN | {"level": 0.5}], [MEAN | {"other": 1}], [MEAN | {"id": "a"}] * 2],
)
def test_a_malformed_spec_is_refused(answers):
    with pytest.raises(ValidationError):
        spec(*answers)


def test_the_spec_imports_no_numerics():
    code = "import sys, engine.inversion.examples; sys.exit(bool({'numpy', 'scipy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
