import io
import re

import openpyxl
import pytest

from engine.files.templates import TEMPLATES
from engine.study import examples
from engine.study.model import Study
from engine.study.plant import datasets, example
from tests.support import REFERENCE, public_file


def uploaded(show, name, content=None):
    screen = show("data_files", Study(name="Plant"))
    screen.app.file_uploader[0].set_value((name, content or public_file(name).read_bytes(), "text/csv"))
    return screen.run()


def kept(show, name, content=None):
    return uploaded(show, name, content).click("Keep it")


def pasted(show, text, study=None):
    return show("data_files", study).choose("Where is the table", "I will paste it").type("Paste the cells", text)


def every_view(screen, label="Show"):
    for view in {"Show": ("prior", "use", "rates"), "Plot": ("gaps", "ttt", "cumulative")}[label]:
        assert not screen.choose(label, view).errors
    return screen


def reaches_spares(screen, running):
    screen.go("spares").type("Running until", running).type("Cost of a spare", "200").type("Cost of a stop", "5000")
    return not screen.errors and "spares for the next" in screen.text


def fitted(screen):
    fit = datasets.data_in_use(screen.study).fit()
    return [fit.shape, fit.rate, fit.rho, fit.log_likelihood]


def test_airline_safety_gives_the_reference_fit(show):
    screen = kept(show, "airline_safety.csv").type("Multiply exposures by", "1e-9").go("pool")
    expected = REFERENCE["pools"]["airline_incidents_per_1e9_weekly_seat_km"]["mle_shape_rate_rho_loglik"]
    assert fitted(screen) == pytest.approx(expected, rel=1e-4)
    text = every_view(screen).choose("Show", "prior").text
    assert "0.4033" in text and "-0.5593" in text and "outside the model's range" in text


def test_shunters_need_only_their_two_exposures_typed(show):
    screen = kept(show, "shunters.csv")
    assert "needs an exposure" in screen.errors[0] and "No column looks like an exposure" in screen.text
    screen.type("Target exposure in every row", "6").type("Related exposure in every row", "5").go("pool")
    expected = REFERENCE["pools"]["shunters_per_year"]["mle_shape_rate_rho_loglik"]
    assert fitted(every_view(screen)) == pytest.approx(expected, rel=1e-4)


def test_pumps_give_the_published_prior_in_the_studys_unit(show):
    screen = every_view(kept(show, "pumps.csv").go("pool")).choose("Show", "use")
    screen.click("Use the fitted prior").choose("whose rate you want", "1").click("Use these counts")
    shape, rate = REFERENCE["pools"]["pumps_khours_bugs"]["mle_shape_rate"]
    answer = screen.study.judgements[0].answer
    assert (answer.shape, answer.rate) == pytest.approx((shape, 1000 * rate), rel=1e-3)
    assert "5 failures in 94 300 hours" in screen.text


@pytest.mark.parametrize("name", ["nc_sids.csv", "ships.csv"])
def test_pools_on_which_the_moments_fail(show, name):
    screen = every_view(kept(show, name).go("pool")).choose("Show", "prior")
    assert "miss spread that maximum likelihood finds" in screen.text
    assert "Homogenisation factor, h₂" in screen.choose("Homogenisation factor", True).text
    assert datasets.data_in_use(screen.study).fit().scale != 1


@pytest.mark.parametrize(("name", "verdict"), [("halfbeak", "it rises"), ("grampus", "looks constant")])
def test_engine_logs_give_the_reference_trend(show, name, verdict):
    screen = every_view(kept(show, f"{name}.csv").go("trend"), "Plot")
    expected = REFERENCE["trend"][name]
    assert verdict in screen.text
    assert f"{expected['laplace']:.4g}" in screen.text and f"{expected['mil_hdbk_189']:.4g}" in screen.text
    assert "at least 2 units or causes" in screen.go("pool").text
    screen.go("failure_log").choose("Show", "use").click("Use these counts")
    assert bool(screen.study.plant.origins) == (name == "halfbeak")
    assert reaches_spares(screen.go("pool"), "2")


@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("lanl_system2.csv", "5"),
        pytest.param("excavator_work_orders.csv", "A", marks=pytest.mark.soak),
        pytest.param("us_power_outages.xlsx", "Texas", marks=pytest.mark.soak),
    ],
)
def test_large_logs_go_through_every_page(show, name, target):
    screen = kept(show, name)
    assert "The log has" in screen.text and not screen.errors
    assert "from the first event to the last event" in screen.go("failure_log").text
    for view in ("windows", "stops", "filters", "use", "counts"):
        assert not screen.choose("Show", view).errors
    assert "from the log alone" in screen.go("pool").text
    assert "correlation of" in screen.go("failure_log").choose("Compare", "periods").go("pool").text
    screen.go("failure_log").choose("Compare", "units").choose("Target unit", [target]).type("never did", "2")
    assert "Lilliefors" in every_view(screen.go("trend"), "Plot").text
    assert "both together" in screen.text and "both together" not in screen.choose("Check", f"={target}").text
    assert "from the log alone" not in every_view(screen.go("pool")).text
    assert "held-out" in screen.go("validation").type("Number of blocks", "2").click("Compare the estimators").text
    assert reaches_spares(screen, "8760")


def test_the_only_other_unit_goes_by_its_name(show):
    screen = show("failure_log", example.two_machines()).choose("Related unit", [])
    assert datasets.data_in_use(screen.study).series == ("Machine A", "Machine B")


def test_a_restored_dataset_leaves_its_name_to_a_newer_one(show):
    screen = kept(show, "counts.csv", TEMPLATES[0].text.encode()).click("Remove this dataset")
    screen.app.file_uploader[0].set_value(("counts.csv", TEMPLATES[1].text.encode(), "text/csv"))
    study = screen.run().click("Keep it").click("Undo").study
    assert [dataset.name for dataset in study.plant.datasets] == ["counts", "counts (2)"]


@pytest.mark.parametrize("page", ["data_files", "pool", "failure_log", "trend"])
def test_an_empty_page_opens_the_example_in_one_click(show, page):
    screen = show(page).click("Open the synthetic log")
    assert "Two machines (synthetic)" in screen.text and not screen.errors


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.file_name)
def test_each_template_is_understood(show, template):
    screen = kept(show, template.file_name, template.text.encode())
    assert screen.study.plant.datasets[0].mapping.shape == template.shape and not screen.errors


def test_an_ambiguous_date_is_asked_about(show):
    screen = pasted(show, "Date;Unit\n03/04/2020;A\n05/06/2020;A\n")
    assert not [button for button in screen.app.button if "Keep" in button.label]
    assert "from 2020-03-04 to 2020-05-06" in screen.click("4 March").click("Keep it in a new study").text


def test_a_guess_can_be_corrected_and_rows_left_out_are_listed(show):
    screen = pasted(show, "Report\nPump,Failures,Hours\nA,1,10\nB,2,20\nC,3,30\nTotal,6,60\n")
    assert "Read 3 rows" in screen.text and "row 6" in screen.text and "row 1 above the headings" in screen.text
    assert "row 4 skipped on request" in screen.type("Rows to leave out", "4").text
    assert "does not name rows" in screen.type("Rows to leave out", "B").errors[0]


@pytest.mark.parametrize("content", [b"PK\x03\x04 broken", b"Only,Words\nin,here\n", b"\n\n"])
def test_a_failed_import_changes_nothing(show, content):
    screen = uploaded(show, "bad.csv", content)
    assert screen.errors and screen.study == Study(name="Plant")


def test_a_bad_cell_is_named_and_its_row_can_be_left_out(show):
    rows = "".join(f"P{index},{index},10\n" for index in range(12))
    screen = kept(show, "pumps.csv", f"Pump,Failures,Hours\n{rows}X,1O,10\n".encode())
    assert "Row 14, column 'Failures'" in screen.errors[0]
    assert "Row 14, column 'Failures'" in screen.go("pool").text
    text = screen.go("data_files").choose("Leave bad rows out", True).text
    assert "The pool has 12 units" in text and "row 14" in text


def test_a_dataset_is_remapped_renamed_and_removed(show):
    screen = kept(show, "counts.csv", TEMPLATES[0].text.encode()).click("Exchange target and related")
    assert datasets.data_in_use(screen.study).series == ("Failures old", "Failures new")
    assert len(datasets.data_in_use(screen.choose("Counts for each unit", 1).study).series) == 1
    assert not screen.choose("Counts for each unit", 2).errors
    for shape in ("log", "experts", "counts"):
        assert screen.choose("Shape", shape).study.plant.datasets[0].mapping.shape == shape
    assert "Dataset: *Pumps* <b>" in screen.type("Name", "*Pumps* <b>").text
    before = screen.study
    assert screen.click("Remove this dataset").study == Study(name="Plant")
    assert screen.click("Undo").study == before and "was removed" not in screen.text


def test_experts_answers_are_previewed_before_they_are_added(show):
    screen = kept(show, "experts.csv", TEMPLATES[4].text.encode())
    assert "would add 2 answers" in screen.text and not screen.study.judgements
    assert screen.click("Leave this column out").widget("Another column", "selectbox").options == ["5%"]
    screen.click("Add the column").type("Percentile in “5%”", "5")
    assert len(screen.click("Add these answers").study.judgements) == 2
    assert "Every answer in this table is in the study" in screen.text


def test_the_log_page_keeps_its_controls_whatever_is_chosen(show):
    screen = show("failure_log", example.two_machines())
    assert "overlap" in screen.choose("Related unit", ["Machine A"]).text
    screen.choose("Related unit", []).choose("Show", "windows")
    assert "is not a date" in screen.type("Watched from", "soon").errors[0]
    assert "before it starts" in screen.type("Watched from", "2024-06-01").type("Watched until", "2024-01-01").text
    assert "the typed start to the typed end" in screen.type("Watched until", "2024-06-30").text
    screen.choose("Show", "stops").choose("Take repair time out", False).click("Add a planned stop")
    screen.type("Stopped from", "2024-06-10").type("Stopped until", "2024-06-19")
    assert datasets.data_in_use(screen.study).pool.exposures[0].tolist() == [480, 480]
    screen.choose("Show", "filters").click("Add the filter")
    assert "No rows are left" in screen.type("From", "2030-01-01").errors[0]
    assert "The log gives" in screen.click("Remove this filter").text


def test_each_correlation_can_be_adopted(show):
    screen = show("pool", example.with_example_log(examples.two_rates()), pool="use")
    for whose, value in (("data's", "0.841"), ("minimax", "0."), ("experts'", "0.6.")):
        assert f"correlation is settled at {value}" in screen.click(f"Adopt the {whose}").text
    assert len(screen.click("Make new rates").study.rates) == 4


def test_the_compared_units_head_the_windows_and_totals_say_whose_they_are(show):
    rows = "".join(f"2024-0{month}-15,{unit},2\n" for unit in "ABC" for month in (1, 4, 4))
    screen = kept(show, "log.csv", f"Date,Unit,Downtime (hours)\n{rows}".encode()).go("failure_log")
    screen.choose("Compare", "units").choose("Target unit", ["C"]).choose("Related unit", ["B"])
    text = screen.choose("Show", "windows").text
    assert re.findall(r"([ABC]) 2024-01-15", text) == ["C", "B", "A"]
    assert "In the whole log, 3 events" in text and "exposure of all 3 units" in text


@pytest.mark.parametrize(("highest", "rooted"), [(9, False), (900, True)])
def test_a_few_high_rates_do_not_crowd_the_rest_against_zero(show, highest, rooted):
    rows = "".join(f"P{place},{count},1\n" for place, count in enumerate((highest, 4, 2, 1, 0)))
    (chart,) = kept(show, "pumps.csv", f"Pump,Failures,Years\n{rows}".encode()).go("pool").charts
    raw, axis = next(trace for trace in chart["data"] if trace["name"] == "Raw rate"), chart["layout"]["xaxis"]
    assert ("square-root" in axis["title"]["text"]) == rooted
    assert raw["customdata"] == [highest, 4, 2, 1, 0]
    assert [place ** (1 + rooted) for place in raw["x"]] == pytest.approx(raw["customdata"])
    if rooted:
        assert [place**2 for place in axis["tickvals"]] == pytest.approx(list(map(float, axis["ticktext"])))


def test_a_workbook_offers_its_sheets_and_each_dataset_is_named_after_one(show):
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    for sheet, template in ((workbook.active, TEMPLATES[0]), (workbook.create_sheet("Orders"), TEMPLATES[3])):
        for line in template.text.splitlines():
            sheet.append(line.split(","))
    workbook.save(saved)
    screen = uploaded(show, "plant.xlsx", saved.getvalue())
    assert "Sheet" not in [menu.label for menu in screen.widget("Correct how", "expander").selectbox]
    assert "looks like an event log" in screen.choose("Sheet", "Orders").text
    assert screen.click("Keep it").study.plant.datasets[0].name == "plant, Orders"


def test_long_names_on_an_axis_keep_the_end_that_tells_them_apart(show):
    rows = "".join(f"Cooling water circulation pump {unit},{9 * unit},100\n" for unit in range(3))
    screen = pasted(show, f"Unit,Failures,Hours\n{rows}").click("Keep it")
    assert "Failures, Failures" not in screen.text
    assert len(set(screen.go("pool").charts[0]["layout"]["yaxis"]["ticktext"])) == 3


def test_templates_give_way_to_a_question_about_the_file(show):
    screen = pasted(show, "Date,Unit\n03/04/2020,A\n")
    assert "day or the month first" in screen.text and "No file yet" not in screen.text
    assert "No file yet" in screen.type("Paste the cells", "").text
