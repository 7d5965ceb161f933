from itertools import pairwise

import pytest

from engine.files.tables import parse_table
from engine.study import examples as main_examples
from engine.study import paths
from engine.study.linked import editing, examples
from engine.study.linked.model import Interval, Likeness, Thirds, Unit
from engine.study.model import Study
from engine.study.plant import keeping
from pages.ui.linked.entry import edited
from tests.linked_studies import chain, clashing, related, settle
from tests.studies.linked import fill


def rings(**changes):
    study = examples.piston_rings()
    return paths.put(study, ("linked", "counts"), study.linked.counts.replace(**changes))


@pytest.mark.parametrize(
    ("page", "button", "result"),
    [
        ("network", "Revie", "1750 hours, with sd 377.7"),
        ("related_counts", "piston rings", "“South 4” has the highest failure rate, 23.9"),
        ("life_table", "centrifuge", "47% of items survive to 10 weeks"),
        ("life_table", "valve", "“Size 80” has the highest chance"),
    ],
)
def test_an_example_opens_in_one_click(show, page, button, result):
    assert result in show(page).click(button).text


@pytest.mark.parametrize(
    ("page", "address", "label", "views"),
    [
        ("network", {}, "View", ["matrix", "links", "adjust"]),
        ("related_counts", {"result": "future"}, "Step", ["data", "prior", "likeness", "results"]),
        ("life_table", {"result": "hazards"}, "Step", ["data", "prior", "likeness", "results"]),
        ("life_table", {"data": "trials"}, "Step", ["data", "prior", "likeness", "results"]),
    ],
)
def test_every_view_draws_with_everything_given_and_with_nothing(show, page, address, label, views):
    for study in (fill(main_examples.two_rates()), main_examples.two_rates()):
        screen = show(page, study, **address)
        for view in views:
            assert screen.choose(label, view).errors == []


def test_an_example_shows_its_rows_whatever_was_looked_at_before(show):
    screen = show("related_counts", Study(name="Pumps")).click("piston rings").choose("Step", "data")
    assert screen.widget("Way in", "radio").value == "grid"


def test_a_large_network_is_read_with_progress_and_says_what_it_leaves_out(show):
    screen = show("network", chain(70)).choose("The quantity you care about", "q1").type("Observed “Pump 0”", "110")
    assert "expect “Pump 1” to be 108, with sd 6." in screen.text
    assert "only the 500 most correlated" in screen.choose("View", "matrix").text


def test_observing_revies_test_result(show):
    screen = show("network", main_examples.revie()).type("Observed “Test result”", "2500")
    assert "1750 hours, with sd 377.7" in screen.text
    assert "observe “Prototype MTBF” next" in screen.text
    assert "With nothing observed yet" in screen.type("Observed “Test result”", "").text


def test_a_clash_is_shown_and_repaired_only_on_request(show, store):
    screen = show("network", clashing())
    assert "“A” with “C” at -0.5" in screen.errors[0]
    assert "coherent correlations that you accepted" in screen.click("Accept the nearest").text
    store.update(screen.app.session_state["open_study"], lambda study: settle(study, ab=0.9))
    assert "no longer used" in screen.run().text


def test_a_sum_is_added_and_observations_that_contradict_it_are_kept(show):
    screen = show("network", related("ab", ab=0.5), network="links")
    screen.type("Name of the sum", "Total").choose("Its parts", ["a", "b"]).click("Add the sum").type(
        "Weight of “B”", "2"
    )
    screen.choose("View", "adjust")
    assert "expect “Total” to be 300, with sd 26.46" in screen.text
    screen.type("Observed “A”", "90").type("Observed “B”", "100").type("Observed “Total”", "300")
    assert "The others make “Total” 290" in screen.errors[0]
    assert len(screen.study.linked.network.observations) == 3


def test_a_cycle_is_explained_beside_the_links_that_make_it(show):
    screen = show("network", editing.add_parents(editing.add_parents(related(), "a", ["b"]), "b", ["a"]))
    assert "cycle" in screen.errors[0]
    assert screen.click("Remove this link").errors == []


def test_the_dependence_page_shows_the_range_left_open(show):
    screen = show("dependence", related(ab=0.8, bc=0.8, ac=0.5), x="a", y="c")
    assert "open from 0.28 to 1." in screen.text
    assert "so 0.1 clashes" in screen.type("The correlation to work with", "0.1").text


def test_revised_tertiles_that_grew_wider_are_kept_with_the_earlier_version(show):
    screen = show("related_counts", examples.piston_rings(), counts="likeness").type("new upper tertile", "25")
    assert "“North 1”" in screen.errors[0]
    assert "wider than the first" in screen.errors[0]
    assert screen.study.linked.counts.same_first.upper == 25
    assert [old.answer.upper for old in screen.study.linked.earlier] == [18.5]


def test_a_full_matrix_is_checked_and_repaired(show):
    units = tuple(Unit(name=name, failures=9, amount=1) for name in "ABC")
    screen = show("related_counts", rings(units=units, structure="full"), counts="likeness")
    assert "not symmetric: “A” with “B”" in screen.type("The correlations", "1 0.5\n0.6 1\n0 0 1").errors[0]
    assert "cannot all hold" in screen.type("The correlations", "1\n0.9 1\n0.9 -0.9 1").errors[0]
    assert "not positive semi-definite" in screen.choose("Step", "results").errors[0]
    screen.choose("Step", "likeness").click("Accept the nearest")
    assert screen.choose("Step", "results").errors == []
    assert "no longer used" in screen.choose("Step", "likeness").type("The correlations", "1\n0.9 1\n0.9 -0.8 1").text
    assert screen.type("The correlations", "1\n1 1\n1 1 1").choose("Step", "results").errors == []


def test_an_update_with_no_solution_leaves_the_other_version_within_reach(show):
    units = tuple(Unit(name=name, failures=500, amount=0.01) for name in "ABC")
    alike = Likeness(by="correlation", correlation=0.9)
    screen = show("related_counts", rings(units=units, structure="exchangeable", any_pair=alike, link="untransformed"))
    assert "no solution" in screen.errors[0]
    assert screen.choose("Version", "log").errors == []


def test_two_rates_are_shown_beside_the_exact_answer(show):
    study = rings(units=examples.piston_rings().linked.counts.units[:2])
    assert "of the exact means" in show("related_counts", study, result="exact").text


def test_versions_that_disagree_are_called_rough(show):
    assert "rough" not in show("related_counts", examples.piston_rings()).text
    study = rings(
        units=(Unit(name="A", failures=3, amount=2), Unit(name="B", failures=0, amount=4)),
        prior=Thirds(lower=0.5, median=0.9, upper=1.5),
        structure="exchangeable",
        any_pair=Likeness(lower=0.6, upper=1.3),
    )
    said = show("related_counts", study, result="exact").text
    assert "Treat these figures as rough. “B”" in said
    assert "use the exact figures" in said


def test_a_chance_typed_as_a_percentage_is_caught_at_once(show):
    screen = show("life_table", examples.valve_trials(), trials="prior").type("the true one is lower", "5")
    assert "For 5%, type 0.05" in screen.errors[0]


def test_more_failures_than_trials_are_named(show):
    study = paths.put(examples.valve_trials(), ("linked", "trials", "units", 1, "failures"), 30)
    assert "“Size 50” has more failures (30) than trials (25)" in show("life_table", study).errors[0]


def test_pasted_counts_with_no_exposure_ask_for_one(show):
    screen = show("related_counts", Study(name="Pumps")).choose("Where is the table?", "I will paste it")
    assert "type one for them all" in screen.type("Paste the cells", "Pump,Failures\nA,3\nB,\nC,0").text
    screen.type("Exposure of every unit", "2").click("Use this table")
    assert screen.study.linked.counts.units[:2] == (Unit(name="A", failures=3, amount=2), Unit(name="B", amount=2))


def test_a_life_table_from_the_data_files_page_need_not_be_uploaded_again(show):
    table = parse_table("Start (weeks),Failures,Withdrawn\n0,2,0\n10,4,0\n20,0,4\n", "lives.csv")
    study = keeping.add_dataset(Study(name="Lives"), table, dataset_id="lives")
    screen = show("life_table", keeping.reshape(study, "lives", "life table")).click("Use this table")
    assert "40% of items survive to 20 weeks" in screen.text


def test_tertiles_of_an_interval_that_has_gone_are_not_used(show):
    rows = Interval(start=0, end=2, failures=4), Interval(start=2, end=3, failures=9)
    study = paths.put(fill(main_examples.two_rates()), ("linked", "lives", "intervals"), rows)
    screen = show("life_table", study)
    assert "By the table alone, 67.5% of items survive to 3 years" in screen.text
    assert "no longer has that interval" in screen.click("Go to “Prior hazard”").text
    assert screen.click("Remove those").study.linked.lives.hazards == ()


def test_a_grids_edits_are_applied_to_the_rows_that_it_began_with():
    start = [{"name": name, "failures": 1.0} for name in "ABC"]
    edits = {"edited_rows": {2: {"name": None, "failures": 5}}, "deleted_rows": [0], "added_rows": [{"name": "D"}]}
    assert edited(start, edits, {"name": "", "failures": None}) == [
        {"name": "B", "failures": 1},
        {"name": "", "failures": 5},
        {"name": "D", "failures": None},
    ]


def test_each_unit_has_a_row_of_its_own_in_the_chart(show):
    (chart,) = show("related_counts", examples.piston_rings()).charts
    rows, adjusted = chart["layout"]["yaxis"], next(one for one in chart["data"] if one["name"] == "Adjusted, log")
    means = {rows["ticktext"][round(y)]: x for x, y in zip(adjusted["x"], adjusted["y"], strict=True)}
    assert len(means) == 12 and means["South 4"] == pytest.approx(23.9, abs=0.05)


def test_a_dozen_quantities_in_a_chain_have_room_for_their_names(show):
    (chart,) = show("network", chain(12)).charts
    layout, heights = chart["layout"], sorted(y for one in chart["data"] if "text" in one for y in one["y"])
    bottom, top = layout["yaxis"]["range"]
    pixels = (layout["height"] - layout["margin"]["t"] - layout["margin"]["b"]) / (top - bottom)
    assert len(heights) == 12 and min(above - below for below, above in pairwise(heights)) * pixels > 40


def test_a_crowded_network_numbers_its_quantities_and_marks_negative_correlations(show):
    screen = show("network", related("abcdefghijklmnopq", ab=-0.5, bc=0.5))
    graph = screen.charts[0]
    unnamed = next(trace for trace in graph["data"] if trace["name"] == "Not observed")
    assert dict(zip(unnamed["hovertext"], unnamed["text"], strict=True))["B"] == "2"
    assert not graph["layout"]["annotations"] and "row in the table below" in screen.text
    (cells,) = screen.choose("View", "matrix").charts[0]["data"]
    assert cells["y"][2] == "3. C" and [cells["text"][1][column] for column in (0, 2)] == ["−", ""]
    assert "in brackets" not in screen.text


def test_a_heat_map_of_many_units_has_short_figures_and_a_key(show):
    study = rings(structure="autoregressive", at_lag=Likeness(by="correlation", correlation=-0.5))
    screen = show("related_counts", study, counts="likeness")
    assert screen.charts[0]["data"][0]["text"][0][:3] == ["1", "-.50", ".25"]
    assert "Each cell is the correlation of a pair." in screen.text


def test_the_full_matrix_names_the_order_of_its_rows(show):
    assert "The order is North 1, North 2," in show("related_counts", rings(structure="full"), counts="likeness").text


def test_a_prior_that_is_in_the_life_table_leads_back_to_it(show):
    screen = show("life_table", examples.centrifuge_cloths(), lives="prior").click("Go to the table")
    assert screen.widget("Step", "radio").value == "data"
