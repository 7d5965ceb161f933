import pytest

from engine import InputError
from engine.files.mappings import RowFilter
from engine.files.row_numbers import parse_rows
from engine.files.tables import parse_table
from engine.study import examples, paths
from engine.study.document import study_from_json, study_to_json
from engine.study.export.blocks import Paragraph
from engine.study.model import Study
from engine.study.plant import data_units, datasets, example, exported, keeping, log_results, logs, report
from engine.study.plant.model import Stretch
from engine.study.store import Store
from tests.studies.plant import fill

LOG = """Hours,Unit,Cause,Work,Downtime (hours)
100,A,Seal,repair,10
300,A,Service,planned,50
500,A,Bearing,repair,0
1100,A,Paint,cosmetic,0
200,B,Seal,repair,0
200,B,Seal,repair,0
2200,B,Seal,repair,0
"""


def study_of(text=LOG, filters=(), **choices):
    study = keeping.add_dataset(Study(name="S"), parse_table(text), "Log", "d")
    dataset = study.plant.datasets[0]
    changed = dataset.replace(log=dataset.log.replace(**choices), mapping=dataset.mapping.replace(filters=filters))
    return paths.put(study, ("plant", "datasets", "d"), changed)


def counted(**options):
    data = datasets.data_in_use(study_of(**{"compare": "units", "target": ("A",)} | options))
    return dict(zip(data.labels, data.pool.counts.tolist(), strict=True)), data.pool.exposures[0].tolist()


def test_exposure_is_each_units_window_less_its_downtime():
    assert counted() == ({"Seal": [1, 3], "Service": [1, 0], "Bearing": [1, 0], "Paint": [1, 0]}, [940, 2000])
    assert counted(remove_repairs=False)[1] == [1000, 2000]
    assert counted(windows=(Stretch(start=0, end=3000), Stretch(unit="b", end=2500)))[1] == [2940, 2500]
    assert counted(planned_stops=(Stretch(start=600, end=700), Stretch(start=1)))[1] == [840, 1900]
    assert counted(merge_ties=True)[0]["Seal"] == [1, 2]


def test_a_planned_cause_is_a_stop_and_no_row_of_the_pool():
    found = counted(planned_causes=("service",), remove_repairs=False)
    assert found == ({"Seal": [1, 3], "Bearing": [1, 0], "Paint": [1, 0]}, [950, 2000])


def test_a_filter_on_cause_leaves_the_window_and_adds_no_zero_row():
    assert counted(filters=(RowFilter(column="Cause", values=("Bearing", "Seal")),)) == (
        {"Seal": [1, 3], "Bearing": [1, 0]},
        [940, 2000],
    )


def test_other_filters_shorten_the_window_unless_the_user_says_not():
    repairs = (RowFilter(column="Work", values=("repair",)),)
    assert counted(filters=repairs)[1] == [390, 2000]
    assert counted(filters=repairs, filtered_rows_show_use=True) == counted(
        filters=(RowFilter(column="Cause", values=("Bearing", "Seal")),)
    )


def test_every_row_is_a_failure_or_is_listed_once():
    filters = (RowFilter(column="Cause", values=("Paint",), exclude=True),)
    data = datasets.data_in_use(study_of(filters=filters, planned_causes=("Service",), merge_ties=True))
    listed = [row for entry in log_results.uncounted(data, data.log) for row in entry.rows]
    assert sorted([*listed, *data.log.observation.failures.rows]) == list(range(2, 9))


def test_causes_that_never_failed_stay_as_zeros_and_end_the_warning():
    assert "never failed" in datasets.data_in_use(study_of()).never_failed_warning
    assert datasets.data_in_use(study_of(causes_never_failed=0)).never_failed_warning is None
    assert counted(causes_never_failed=("Shaft",))[0]["Shaft"] == [0, 0]
    assert len(counted(causes_never_failed=3)[0]) == 7


@pytest.mark.parametrize("stated", [None, 0, 12, ("Shaft",), ("12",), ("Seal, inner",), ("a", "b, c")])
def test_what_never_failed_reads_back_as_it_is_shown(stated):
    assert logs.read_never_failed(logs.say_never_failed(stated)) == stated


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ("kilohours", ("hours", 1000)),
        ("Thousand hours", ("hours", 1000)),
        ("1000 h", ("hours", 1000)),
        ("days", ("hours", 24)),
        ("years", ("years", 1)),
        ("months", ("years", 1 / 12)),
        ("million miles", ("km", 1_609_344)),
        ("demands", ("cycles", 1)),
        ("seat km per week", ("units", 1)),
        ("births", ("units", 1)),
        ("", ("units", 1)),
    ],
)
def test_a_files_unit_in_the_studys_terms(stated, expected):
    unit, size = data_units.working_unit(stated)
    assert (unit, size) == (expected[0], pytest.approx(expected[1], rel=1e-12))


def test_typed_rows():
    assert parse_rows("7, 20 - 22;3") == [7, 20, 21, 22, 3]
    for entry in ("x", "5-3", "1-99999999", "-"):
        with pytest.raises(InputError):
            parse_rows(entry)


def test_a_date_that_is_none_is_refused():
    for entry in ("31/01/2024", "2024-01-31T10:00+02:00"):
        with pytest.raises(InputError, match="is not a date"):
            Stretch.checked(start=entry)


def test_a_setting_neither_rewrites_nor_restores_the_table(tmp_path):
    store = Store(tmp_path)
    study_id = store.add(study_of())
    before = store.load(study_id)
    after = store.update(study_id, lambda study: paths.put(study, ("plant", "datasets", "d", "name"), "Other"))
    assert datasets.data_in_use(after).pool is datasets.data_in_use(before).pool
    with store.database.reading() as connection:
        assert dict(connection.execute("SELECT name, revision FROM parts WHERE revision > 0")) == {"plant": 1}


def test_two_tables_with_one_id_are_not_confused():
    other = datasets.data_in_use(study_of(LOG.replace("2200", "4200")))
    assert other.pool.exposures.max() == 4000 != datasets.data_in_use(study_of()).pool.exposures.max()


def test_datasets_are_named_apart_and_leave_with_their_tables():
    study = keeping.add_dataset(study_of(), parse_table(LOG), "Log")
    assert [dataset.name for dataset in study.plant.datasets] == ["Log", "Log (2)"]
    assert keeping.remove_dataset(keeping.remove_dataset(study, study.plant.in_use), "d") == Study(name="S")
    with pytest.raises(InputError, match="one table"):
        study.replace(tables=())


def test_everything_stored_survives_a_file_and_reaches_the_report():
    study = fill(examples.two_rates())
    assert study_from_json(study_to_json(study)) == study
    assert len(report.sections(study)) == len(exported.exported(study).priors) == 3
    assert (report.sections(examples.two_rates()), exported.exported(examples.two_rates())) == ([], None)


def test_the_export_states_the_fit_and_the_report_leads_with_its_findings():
    study = example.two_machines()
    fit, (prior,) = datasets.data_in_use(study).fit(), exported.exported(study).priors
    assert (prior.shape, prior.rate, prior.rho, prior.exposure_unit) == (fit.shape, fit.rate, fit.rho, "hours")
    counts, trend, pool = (part.blocks[0].text for part in report.sections(study)[0].blocks[-3:])
    assert "for Machine A" in counts and "looks constant" in trend and "42 causes" in pool


def test_a_dataset_that_gives_nothing_is_a_warning_in_the_report():
    study = study_of(target=("Gone",))
    last = report.sections(study)[0].blocks[-1]
    assert isinstance(last, Paragraph) and last.style == "warning" and "gone" in last.text.lower()
    assert "gives no prior" in exported.exported(study).remarks[0]
