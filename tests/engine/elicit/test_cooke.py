import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from engine import InputError, classical_model, read_excalibur
from engine.elicit.panel import Item, Panel
from engine.elicit.robustness import leave_one_expert_out, leave_one_item_out
from tests.support import REFERENCE, public_file

SETTINGS = {
    "equal": ("equal", 0),
    "global_no_cutoff": ("global", 0),
    "global_optimised": ("global", "optimise"),
    "item_optimised": ("item", "optimise"),
}
LEVELS = (0.05, 0.5, 0.95)
BINS = np.array([0.05, 0.45, 0.45, 0.05])


def synthetic_panel(seed=0, experts=5, seeds=9):
    random = np.random.default_rng(seed)
    items = [Item(f"seed {i}", math.exp(random.normal()), log_scale=i % 2 == 0) for i in range(seeds)]
    spreads = random.uniform(0.4, 2.5, (experts, seeds + 1, 1))
    answers = np.exp(random.normal(0, 0.5, spreads.shape) + spreads * [-1, 0, 1])
    return Panel([f"E{i}" for i in range(experts)], [*items, Item("target", log_scale=True)], LEVELS, answers)


@pytest.mark.parametrize("name", ["daniela", "atcep", "arkansas"])
@pytest.mark.parametrize("setting", SETTINGS)
def test_the_public_panels(name, setting):
    model = classical_model(read_excalibur(public_file(f"{name}.dtt"), public_file(f"{name}.rls")), *SETTINGS[setting])
    assert [model.calibration, model.information] == pytest.approx(
        REFERENCE["classical_model"][name][setting], abs=1e-4
    )
    assert sum(expert.weight for expert in model.experts) == pytest.approx(1)


@pytest.mark.parametrize("log_scale", [False, True])
def test_a_panel_of_one_worked_by_hand(log_scale):
    scaled = np.exp if log_scale else np.array
    items = [Item(f"q{truth}", float(scaled(truth)), log_scale) for truth in (0, 1, 4, 7)]
    model = classical_model(Panel.from_answers(items, {"A": {item.name: scaled([0, 4, 10]) for item in items}}))
    (expert,) = model.experts
    assert expert.hits == (1, 2, 1, 0), "a tie goes to the lower bin"
    calibration = stats.chi2.sf(8 * stats.entropy(expert.hits, BINS), 3)
    information = stats.entropy(BINS, [1, 4, 6, 1])
    assert (expert.calibration, expert.information, expert.weight) == pytest.approx((calibration, information, 1))
    assert (model.calibration, model.information) == pytest.approx((calibration, information))


@pytest.mark.parametrize("weights", ["equal", "global", "item"])
def test_the_decision_maker_mixes_the_experts_on_an_item_that_is_no_seed(weights):
    panel = synthetic_panel()
    model = classical_model(panel, weights)
    logs = np.log(panel.answers[:, -1])
    margin = 0.1 * np.ptp(logs)
    corners = [[logs.min() - margin, *row, logs.max() + margin] for row in logs]
    shares = {
        "equal": np.ones(5),
        "global": [expert.calibration * expert.information for expert in model.experts],
        "item": [e.calibration * stats.entropy(BINS, np.diff(c)) for e, c in zip(model.experts, corners, strict=True)],
    }[weights]

    def excess(x, level):
        return np.average([np.interp(x, row, [0, *LEVELS, 1]) for row in corners], weights=shares) - level

    expected = [math.exp(optimize.brentq(excess, -20, 20, args=level)) for level in LEVELS]
    assert model.quantiles[-1] == pytest.approx(expected)
    assert model.item_weights[:, -1] == pytest.approx(shares / np.sum(shares))


@pytest.mark.parametrize("weights", ["global", "item"])
@pytest.mark.parametrize("seed", range(5))
def test_the_optimised_cutoff_is_the_best_of_the_experts_scores(weights, seed):
    panel = synthetic_panel(seed)
    best = classical_model(panel, weights, "optimise")
    merits = [classical_model(panel, weights, expert.calibration).combined_score for expert in best.experts]
    assert best.combined_score == pytest.approx(max(merits))
    assert classical_model(panel, weights, best.cutoff).quantiles == pytest.approx(best.quantiles)


def test_neither_the_unit_nor_the_order_of_experts_matters():
    panel = synthetic_panel()
    items = [replace(item, realisation=item.realisation and item.realisation * 1e-9) for item in panel.items]
    changed = replace(panel, items=items, answers=panel.answers * 1e-9).with_experts([3, 1, 4, 0, 2])
    before, after = (classical_model(each, "item", "optimise") for each in (panel, changed))
    assert (after.calibration, after.information) == pytest.approx((before.calibration, before.information))
    assert after.quantiles * 1e9 == pytest.approx(before.quantiles)


def test_skipped_answers_are_allowed_for_and_noted():
    panel = synthetic_panel()
    answers = panel.answers.copy()
    answers[0] = answers[1, :3] = answers[:, -1] = np.nan
    skipping = replace(panel, answers=answers)
    model = classical_model(skipping)
    assert (model.seed_count, model.experts[0].calibration, model.experts[0].weight) == (6, None, 0)
    assert model.combined_score == pytest.approx(classical_model(skipping.with_experts([1, 2, 3, 4])).combined_score)
    assert np.isnan(model.quantiles[-1]).all()
    assert all(words in note for words, note in zip(["E0", "6 of the 9", "target"], model.notes, strict=True))


def test_leaving_one_out():
    panel = synthetic_panel()
    without_expert, without_item = leave_one_expert_out(panel, "item")[1], leave_one_item_out(panel)
    others = Panel(["E0", "E2", "E3", "E4"], panel.items, LEVELS, np.delete(panel.answers, 1, axis=0))
    assert (without_expert.name, without_expert.model.experts) == ("E1", classical_model(others, "item").experts)
    assert [(each.name, each.model.seed_count) for each in without_item] == [(f"seed {i}", 8) for i in range(9)]


def test_leaving_out_what_everything_rests_on_is_explained():
    items = [Item(f"q{truth}", truth) for truth in (2, 3, 6, 7)]
    answers = {"Sound": [0, 5, 10], "Too high": [20, 25, 30]}
    panel = Panel.from_answers(items, {name: {item.name: row for item in items} for name, row in answers.items()})
    best = classical_model(panel).experts[0]
    failed = [each for each in leave_one_expert_out(panel, cutoff=best.calibration) if each.model is None]
    assert [each.name for each in failed] == [best.name]
    assert "No expert reaches" in failed[0].problem
    lone = synthetic_panel(experts=1, seeds=1)
    assert "only expert" in leave_one_expert_out(lone)[0].problem
    assert "only seed" in leave_one_item_out(lone)[0].problem


def answering(quantiles, **item):
    return Panel(["A"], [Item("q", **item)], LEVELS, [[quantiles]])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: classical_model(synthetic_panel(), "best"), "'equal', 'global' or 'item'"),
        (lambda: classical_model(synthetic_panel(), cutoff=2), "from 0 to 1"),
        (lambda: classical_model(synthetic_panel(), cutoff="best"), "'optimise'"),
        (lambda: classical_model(synthetic_panel(), cutoff=0.999), "No expert reaches"),
        (lambda: classical_model(answering([1, 2, 3])), "No expert has answered a seed"),
        (lambda: classical_model("panel.dtt"), "needs a Panel"),
        (lambda: synthetic_panel(experts=101), "limit is 100"),
        (lambda: answering([1, 1, 3]), "'A' gives 1, 1 and 3 for item 'q'. Each quantile must be above"),
        (lambda: answering([1, None, 3]), "Give every quantile"),
        (lambda: answering([1, 2, math.inf]), "must be finite"),
        (lambda: answering([0, 2, 3], log_scale=True), "log scale"),
        (lambda: answering([1, 2]), "shape"),
        (lambda: Item("q", 0, log_scale=True), "must be above 0"),
        (lambda: Panel.from_answers([Item("q")], {"A": {"r": [1, 2, 3]}}), "not one of the items"),
        (lambda: Panel.from_answers([Item("q"), Item("q")], {"A": {}}), "2 items named 'q'"),
        (lambda: Panel.from_answers([Item("q")], {"A": {}}, (5, 50, 95)), "levels must rise between 0 and 1"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()
