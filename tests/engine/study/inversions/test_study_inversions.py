import gc
import json
import math
import weakref

import pytest

from engine import InputError
from engine.inversion import replay
from engine.inversion.examples import EXAMPLES
from engine.inversion.spec import (
    InversionSpec,
    Observable,
    Parameter,
    PointsSetting,
    PredictionSpec,
    Question,
    RangeBackground,
)
from engine.study import beliefs, paths
from engine.study.examples import two_rates
from engine.study.export import drawing
from engine.study.export.blocks import Chart, Paragraph, Table
from engine.study.export.report import report_html
from engine.study.inversions import checking, editing, forecasts, solving, wording
from engine.study.inversions.examples import example_study
from engine.study.inversions.exported import Exported, exported
from engine.study.inversions.report import sections
from engine.study.model import Study
from tests.studies.inversions import fill

MEAN, SQUARE, ABOVE = Question(formula="x"), Question(formula="square"), Question(kind="probability", formula="x > 0.5")


@pytest.fixture(autouse=True)
def nothing_kept(monkeypatch):
    monkeypatch.setattr(solving, "_recent", [])


def uniform(name, low=0, high=1):
    return Parameter(name=name, background=RangeBackground(kind="uniform", low=low, high=high))


def answered(*answers, high=1):
    spec = InversionSpec(
        parameters=(uniform("x", high=high),),
        observables=(Observable(name="square", formula="x**2"),),
        points=PointsSetting(count=4096),
    )
    study = paths.append(Study(name="Test"), editing.MODELS, spec)
    for question, value in answers:
        study = editing.give_answer(study, "model", "", question, value)
    return study


def spec_of(study):
    return study.inversions.models[0]


def solved(study):
    return solving.solution(study, spec_of(study))


def statuses(study):
    return [outcome.status for outcome in solved(study).outcomes]


def test_a_changed_answer_keeps_its_place_and_its_earlier_versions():
    study = editing.give_reason(answered((MEAN, 0.3), (SQUARE, 0.2)), "model", "a1", "Seen on site")
    study = editing.give_answer(study, "model", "a1", MEAN, 0.35)
    study = editing.set_withdrawn(editing.give_reason(study, "model", "a1", "Seen twice"), "model", "a1", True)
    first, second = spec_of(study).answers
    said = [(one.value, one.reason, one.withdrawn) for one in (*first.earlier, first)]
    assert said == [
        (0.3, "Seen on site", False),
        (0.35, "Seen on site", False),
        (0.35, "Seen twice", False),
        (0.35, "Seen twice", True),
    ]
    assert all(one.time for one in (*first.earlier, first, second)) and second.earlier == ()
    with pytest.raises(InputError, match="withdraw"):
        editing.give_answer(study, "model", "a2", SQUARE, None)


def test_two_tabs_that_expect_the_same_id_both_keep_their_answers():
    study = editing.give_answer(answered((MEAN, 0.3)), "model", "a1", SQUARE, 0.2)
    assert [(one.id, one.formula) for one in spec_of(study).answers] == [("a1", "x"), ("a2", "square")]


def test_order_decides_which_of_two_clashing_answers_is_flagged():
    study = answered((MEAN, 0.2), (ABOVE, 0.9))
    # By Markov's inequality, a mean of 0.2 leaves a chance of at most 0.4 above 0.5.
    assert solved(study).outcomes[1].coherent_range == pytest.approx((0, 0.4), abs=1e-3)
    assert "A chance of 90% cannot be met" in wording.verdict(spec_of(study), solved(study).outcomes[1])
    moved = editing.move_answer(study, "model", "a2", -1)
    assert [(one.answer.id, one.flagged) for one in solved(moved).outcomes] == [("a2", False), ("a1", True)]
    assert statuses(editing.set_withdrawn(moved, "model", "a2", True)) == ["withdrawn", "accepted"]


def test_only_new_steps_are_worked_out_and_they_agree_with_a_fresh_solution(monkeypatch):
    applied, apply = [], replay.apply
    monkeypatch.setattr(replay, "apply", lambda before, answer: applied.append(answer.id) or apply(before, answer))
    study = answered((MEAN, 0.3), (SQUARE, 0.15))
    for change, expected in (
        (lambda old: old, ["a1", "a2"]),
        (lambda old: editing.give_answer(old, "model", "a3", ABOVE, 0.2), ["a3"]),
        (lambda old: editing.give_reason(old, "model", "a1", "Because"), []),
        (lambda old: editing.give_answer(old, "model", "a2", SQUARE, 0.14), ["a2", "a3"]),
        (lambda old: editing.save_parameter(old, "model", uniform("x"), uniform("x", high=2)), ["a1", "a2", "a3"]),
    ):
        study = change(study)
        applied.clear()
        found = solved(study)
        assert applied == expected
        assert found.inversion.multipliers == replay.solve(spec_of(study)).inversion.multipliers
        assert tuple(outcome.answer for outcome in found.outcomes) == spec_of(study).answers


def test_solutions_and_their_results_are_let_go_once_the_budget_is_spent(monkeypatch):
    monkeypatch.setattr(solving, "_MOST_BYTES", 300_000)
    alive = []
    for high in range(1, 6):
        found = solved(answered((MEAN, 0.3), high=high))
        wording.answer_rows(found), wording.marginal_rows(found), checking.region(found, "x", "square")
        alive.append(weakref.ref(found.inversion.points))
    gc.collect()
    assert [one() is not None for one in alive] == [False, False, False, True, True]


def test_a_full_grid_counts_as_slow_and_one_past_the_limit_is_refused():
    study = example_study("plume")
    assert solving.effort(study, spec_of(study)).quick
    study = editing.set_points(study, "model", PointsSetting(kind="grid", count=50))
    assert solving.effort(study, spec_of(study)) == solving.Effort(50**4, quick=False, slow=True)
    with pytest.raises(InputError, match="grid points"):
        editing.set_points(study, "model", PointsSetting(kind="grid", count=57))


def test_a_new_name_reaches_every_formula_and_nothing_else():
    study = answered((MEAN, 0.3), (Question(formula="exp(x) + 1e-3*square"), 1.4))
    study = editing.save_target(study, "model", None, PredictionSpec(label="x", formula="max(x, 2*x)"))
    renamed = spec_of(editing.save_parameter(study, "model", uniform("x"), uniform("e")))
    formulas = [one.formula for one in (*renamed.observables, *renamed.answers, *renamed.predictions)]
    assert formulas == ["e**2", "e", "exp(e) + 1e-3*square", "max(e, 2*e)"]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (None, uniform("square"), "already in use"),
        (None, uniform("=cmd"), "cannot be a name"),
        (None, uniform("pi"), "as the constant"),
        (None, uniform("y", 2, 1), "upper bound"),
        (uniform("x"), None, "square uses x"),
        (uniform("x", high=3), uniform("x"), "another tab"),
    ],
)
def test_a_parameter_that_would_break_the_model_is_refused(old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        editing.save_parameter(answered((Question(formula="pi * x"), 1)), "model", old, new)


def test_answers_about_a_removed_observable_are_kept_and_flagged():
    study = answered((SQUARE, 0.2))
    assert statuses(editing.save_observable(study, "model", spec_of(study).observables[0], None)) == ["invalid"]


def test_a_quantity_brings_its_prior_in_working_units_and_a_changed_unit_is_not_passed_over():
    study = fill(two_rates())
    pump = study.quantity("new")
    assert spec_of(study).parameters[0].unit == "per year"
    background = solved(study).inversion.unconstrained().expectation("base")
    assert background == pytest.approx(beliefs.prior_in_use(study, pump).distribution.mean, rel=0.01)
    assert "Ring wear" in study.inversions.quantities_used()["new"]
    with pytest.raises(InputError, match=r"per year.*per hour"):
        solved(paths.put(study, ("quantities", "new"), pump.with_exposure_unit("hours")))


def test_other_backgrounds_meet_the_same_answer_and_move_what_was_not_asked():
    found = solved(answered((MEAN, 0.5)))
    rivals = forecasts.rivals(found, lambda share: None)
    results = forecasts.overlaid(forecasts.forecast(found, forecasts.targets(found.spec)[0]), rivals)
    assert results[forecasts.OWN].mean == pytest.approx(1 / 3, rel=1e-3)
    # A normal with an sd of 1/6, cut off at 3 sd, keeps 97.33% of its variance.
    assert results["Normal"].mean == pytest.approx(1 / 4 + 0.9733 / 36, rel=1e-3)
    assert "backgrounds matter to" in forecasts.sensitivity(results)
    assert "matter little" in forecasts.sensitivity({forecasts.OWN: results["Normal"], "Same": results["Normal"]})


def test_the_exported_multipliers_rebuild_the_density():
    study = answered((MEAN, 0.3), (SQUARE, 5))
    document = exported(study).model_dump_json()
    met, refused = json.loads(document)["models"][0]["answers"]
    rate = met["multiplier"]
    assert 1 / (1 - math.exp(-rate)) - 1 / rate == pytest.approx(0.3, rel=1e-4)
    assert refused["feasible_range"] == pytest.approx([0.09, 0.3], abs=1e-3)
    assert Exported.model_validate_json(document) == exported(study)


def test_every_feature_is_stored_reported_and_exported():
    study = fill(two_rates())
    assert Study.model_validate_json(study.model_dump_json()) == study
    assert statuses(study) == ["accepted", "accepted", "accepted", "infeasible", "withdrawn"]
    blocks = sections(study)[0].blocks
    tables = {block.caption: block.rows for block in blocks if isinstance(block, Table)}
    assert tables["Answers, in the order applied"][0]["Achieved"] == "16 per year"
    assert tables["Earlier versions of the answers"][0]["Answer"] == "20 per year"
    assert sum(isinstance(block, Chart) for block in blocks) == 7
    assert any(isinstance(block, Paragraph) and block.text.startswith("Answer 4") for block in blocks)
    assert exported(study).models[0].parameters[0].background["family"] == "gamma"


def test_a_model_that_cannot_be_solved_is_reported_with_its_answers():
    study = paths.put(fill(two_rates()), ("quantities", "new", "prior"), None)
    blocks = sections(study)[0].blocks
    assert blocks[0].style == "warning" and "no prior in use" in blocks[0].text
    assert any(isinstance(block, Table) and block.caption == "Answers" for block in blocks)
    assert "no prior in use" in exported(study).unsolved[0].problem
    assert sections(two_rates()) == [] and exported(two_rates()) is None


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_meets_its_answers_and_says_what_is_ours(name):
    study = example_study(name)
    assert set(statuses(study)) == {"accepted"} and "Ours" in spec_of(study).notes


def test_the_report_draws_a_level_marginal_from_zero():
    (section,) = sections(example_study("plume"))
    level = next(block for block in section.blocks if isinstance(block, Chart) and block.x_title.startswith("bz"))
    assert drawing.draw(level).y_ticks[0][1] == "0"


def test_the_report_gives_a_models_notes_once():
    study = example_study("coins")
    assert report_html(study).count("Ours") == report_html(study.replace(notes="")).count("Ours") == 1


def test_a_range_says_that_it_stops_where_the_points_do():
    wear = Parameter(name="x", background=RangeBackground(kind="uniform", low=0, high=1))
    inversion = replay.solve(InversionSpec(parameters=(wear,), points=PointsSetting(count=4096))).inversion
    low, high = inversion.feasible_range("x")
    assert low > 0 and "may really be 0" in wording.room_caveat(inversion.points, (low, high))
    assert wording.room_caveat(inversion.points, inversion.feasible_range("x + 1")).endswith("can be wider.")
    coins = replay.solve(example_study("coins").inversions.models[0]).inversion
    assert wording.room_caveat(coins.points, (0, 1)) == ""


@pytest.mark.parametrize(
    ("formula", "asked"),
    [
        ("x > 2.5", "Wear (x): what is the chance that it is above 2.5 mm, in percent?"),
        ("x > -1e-06", "Wear (x): what is the chance that it is above -1e-06 mm, in percent?"),
        ("x > 2 * x", "x > 2 * x: what is the chance of that, in percent?"),
    ],
)
def test_a_chance_is_asked_in_the_experts_words(formula, asked):
    background = RangeBackground(kind="uniform", low=0, high=5)
    spec = InversionSpec(parameters=(Parameter(name="x", background=background, description="Wear", unit="mm"),))
    assert wording.asking(spec, Question(kind="probability", formula=formula)) == asked
