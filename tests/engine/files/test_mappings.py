import random
from contextlib import suppress
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from pydantic import TypeAdapter

from engine.errors import InputError
from engine.files.count_rows import counts_from
from engine.files.expert_rows import answers_from, stated_probability
from engine.files.life_rows import life_table_from
from engine.files.log_rows import log_from
from engine.files.mappings import CountSeries, RowFilter, TableMapping
from engine.files.proposals import propose
from engine.files.selection import BadCellsError
from engine.files.stored_table import StoredTable
from engine.files.table import Table
from engine.files.tables import parse_table
from engine.files.templates import TEMPLATES
from tests.support import public_file

APPLY = {"counts": counts_from, "log": log_from, "experts": answers_from, "life table": life_table_from}


def taken(source, shape=None, **changes):
    table = parse_table(source)
    mapping = propose(table, shape).mapping.model_copy(update=changes)
    return APPLY[mapping.shape](table, mapping)


def public(name, **changes):
    return taken(public_file(name).read_bytes(), **changes)


def rows_left_out(result):
    return sorted(row for entry in result.left_out for row in entry.rows)


@pytest.mark.parametrize(
    ("name", "counts", "exposures"),
    [
        ("airline_safety.csv", ["incidents_85_99", "incidents_00_14"], ["avail_seat_km_per_week"] * 2),
        ("nc_sids.csv", ["SID74", "SID79"], ["BIR74", "BIR79"]),
        ("ships.csv", ["incidents_60_74", "incidents_75_79"], ["service_60_74", "service_75_79"]),
        ("pumps.csv", "failures", "khours_bugs"),
    ],
)
def test_public_pools_as_they_are(name, counts, exposures):
    pool, frame = public(name, multiplier=2), pd.read_csv(public_file(name))
    np.testing.assert_array_equal(pool.counts, frame[counts])
    np.testing.assert_array_equal(pool.exposures, 2 * frame[exposures])
    assert len(set(pool.labels)) == len(frame)


def test_a_pool_without_exposures_asks_for_them():
    with pytest.raises(InputError, match="'x' needs an exposure"):
        public("shunters.csv")
    pool = public("shunters.csv", series=(CountSeries(count="X", constant=6), CountSeries(count="Y", constant=5)))
    assert pool.exposures.tolist() == [[6, 5]] * 122


@pytest.mark.parametrize(
    ("name", "events", "units", "left_out"),
    [
        ("lanl_system2.csv", 7104, 49, 0),
        ("halfbeak.csv", 71, 1, 2),
        ("grampus.csv", 56, 1, 1),
        ("excavator_work_orders.csv", 5485, 5, 0),
        ("us_power_outages.xlsx", 1525, 49, 9),
    ],
)
def test_public_logs_as_they_are(name, events, units, left_out):
    found = public(name)
    assert (len(found.log), len(found.log.units), len(rows_left_out(found))) == (events, units, left_out)


def test_the_times_of_a_public_log_agree_with_pandas():
    log, frame = public("lanl_system2.csv").log, pd.read_csv(public_file("lanl_system2.csv"))
    frame = frame.iloc[log.rows - 2]
    np.testing.assert_array_equal(log.dates_of(log.times), pd.to_datetime(frame["Prob Started"]))
    np.testing.assert_allclose(log.downtime, frame["Down Time"] / 60)
    assert [log.causes[code] for code in log.cause_codes] == frame["cause"].tolist()


def test_the_public_life_table_gives_its_published_survival():
    found = public("angina.csv").life_table
    published = pd.read_csv(public_file("angina.csv"))["ref_surv_at_start"]
    np.testing.assert_allclose(np.cumprod(1 - found.failures / found.at_risk), published[1:], atol=1e-7)


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.file_name)
def test_a_template_needs_no_correction(template):
    table = parse_table(template.text)
    proposal, adapter = propose(table), TypeAdapter(TableMapping)
    assert (proposal.mapping.shape, proposal.doubts) == (template.shape, ())
    assert adapter.validate_json(adapter.dump_json(proposal.mapping)) == proposal.mapping
    assert APPLY[template.shape](table, proposal.mapping).notes == ()


def test_a_long_table_is_paired_whatever_the_case_and_order():
    pool = taken("unit,period,failures,hours\nA,old,1,10\nB,NEW,2,20\na,new,3,30\nb,Old,4,40\nC,old,5,50\n")
    assert (pool.labels, pool.series) == (("A", "B", "C"), ("old", "NEW"))
    assert pool.counts.tolist() == [[1, 3], [4, 2], [5, 0]]
    assert pool.exposures.tolist() == [[10, 30], [40, 20], [50, 0]]
    assert "'C'" in pool.notes[0]


def test_repeated_labels_are_kept_apart_or_added():
    text = "unit,failures,hours\nA,1,10\nB,2,20\na,3,30\nC,,5\n"
    assert taken(text).labels == ("A (row 2)", "B", "A (row 4)")
    pool = taken(text, add_repeats=True)
    assert (pool.counts.tolist(), pool.exposures.tolist(), rows_left_out(pool)) == ([4, 2], [40, 20], [5])


@pytest.mark.parametrize(
    ("cells", "column"),
    [("1.5,9", "failures"), ("-1,9", "failures"), ("two,9", "failures"), ("2000000,9", "failures"), ("1,0", "hours")],
)
def test_a_bad_cell_is_named_or_its_row_is_listed(cells, column):
    text = f"unit,failures,hours\nA,1,10\nB,{cells}\nC,2,20\n"
    with pytest.raises(BadCellsError, match=f"Row 3, column '{column}'"):
        taken(text)
    pool = taken(text, skip_bad_rows=True)
    assert (pool.labels, rows_left_out(pool)) == (("A", "C"), [3])


LOG = """Machine,Date,Time,Event,Cause,Downtime (min)
A,2024-01-03,06:00,Failure,Seal,90
A,2024-01-01,00:00,START,,
a,2024-01-02,6:00 PM,Failure,seal,30
B,2024-01-04,,Failure,Bearing,
B,,10:00,Failure,Bearing,5
A,2024-01-05,00:00,End,,
C,2024-01-05,00:00,End.,,
"""


def test_a_dated_log():
    found = taken(LOG)
    log = found.log
    assert (log.origin, log.times.tolist(), log.rows.tolist()) == (datetime(2024, 1, 1), [42, 54, 72], [4, 2, 5])
    np.testing.assert_allclose(log.downtime, [0.5, 1.5, np.nan])
    assert (log.units, log.causes) == (("A", "B", "C"), ("Seal", "Bearing"))
    assert (log.starts, log.ends, rows_left_out(found)) == ({"A": 0}, {"A": 96, "C": 96}, [3, 6, 7, 8])


@pytest.mark.parametrize(
    ("rule", "rows", "ends"),
    [
        (RowFilter(column="cause", values=("SEAL",)), [4, 2], ["A", "C"]),
        (RowFilter(column="event", values=("failure",)), [4, 2, 5], ["A", "C"]),
        (RowFilter(column="machine", values=("a",), exclude=True), [5], ["C"]),
        (RowFilter(column="downtime min", low=60), [2], ["A", "C"]),
        (RowFilter(column="date", low="2024-01-03", high="2024-01-04"), [2, 5], []),
    ],
)
def test_filters_keep_the_windows_of_the_units_they_keep(rule, rows, ends):
    found = taken(LOG, filters=(rule,))
    assert (found.log.rows.tolist(), list(found.log.ends)) == (rows, ends)
    assert sorted(rows + rows_left_out(found)) == list(range(2, 9))


def test_gaps_add_up_within_each_unit_before_any_filter():
    text = "unit,hours between failures,cause\nA,10,x\nB,7,x\nA,5,y\nA,1,x\n"
    assert taken(text, filters=(RowFilter(column="cause", values=("x",)),)).log.times.tolist() == [7, 10, 16]
    with pytest.raises(BadCellsError, match="Row 4"):
        taken(text.replace("5", ""))


@pytest.mark.parametrize("clock", ["0.75", "1800", "18:00"])
def test_spreadsheet_days_and_clock_numbers(clock):
    log = taken(f"started,at\n45354,{clock}\n", "log", time_of_day="at").log
    assert (log.origin, log.times.tolist()) == (datetime(2024, 3, 3), [18])


def test_labels_that_look_alike_are_pointed_out():
    assert "'Seal' and 'Seal.'" in taken("date,cause\n2024-01-01,Seal\n2024-01-02,Seal.\n").notes[0]


@pytest.mark.parametrize(
    ("text", "probability"),
    [
        *[(text, 0.05) for text in ("5", "5%", "P05", "q5", "0.05", "5th percentile", "Low (5%)", "5% (hours)")],
        *[("Median", 0.5), ("lower tertile", 1 / 3), ("Upper tertile", 2 / 3), ("66.7%", 2 / 3), ("0.5%", 0.005)],
        *[(text, None) for text in ("low", "100", "0", "Q1", "2019", "")],
    ],
)
def test_the_probability_that_a_heading_names(text, probability):
    assert stated_probability(text) == probability


def test_experts_answers_are_the_same_wide_or_long():
    wide = "Expert,Quantity,95,50,5,Reason\nA,Rate,9,3,4,Hot\n"
    long = "Expert,Quantity,Percentile,Value,Reason\nA,Rate,95%,9,Hot\na,rate,5%,4,\nA,Rate,50%,3,Hot\n"
    for text in (wide, long):
        (answer,) = taken(text).answers
        assert (answer.expert, answer.quantity, answer.reason) == ("A", "Rate", "Hot")
        assert (answer.probabilities, answer.values) == ((0.05, 0.5, 0.95), (4, 3, 9))


def test_the_censored_are_worked_out_from_the_number_at_risk():
    found = taken("from,to,at risk,failed\n1,2,6,2\n0,1,10,1\n").life_table
    assert (found.entering.tolist(), found.withdrawn.tolist(), found.outlasting) == ([10, 6], [3, 0], 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("hours,event\n1,End\n2,End\n", "two End times, in rows 2 and 3"),
        ("date,cause\n2024-01-01,a\nsoon,b\n2024-01-02,c\n", "Row 3, column 'date' holds 'soon'"),
        ("expert,p5,p50,p95\nA,1,2,3\na,1,2,4\n", "twice, in rows 2 and 3"),
        ("start,end,failures\n0,2,1\n1,3,1\n", "rows 2 and 3 overlap"),
        ("start,end,at risk,failures\n0,1,3,4\n", "Row 2 has 4 failed"),
        ("start,end,at risk,failures,censored\n0,1,9,4,0\n1,2,6,1,0\n", "Row 3, column 'at risk'"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        taken(text)


HEADINGS = (
    *("unit", "date", "time", "failures", "hours", "cause", "event", "downtime", "expert", "5%", "50%"),
    *("start", "end", "at risk", "gap", "period", "", "2020"),
)
CELLS = (
    ["0", "1", "2", "7", "40"],
    ["1.5", "1,234", "1e308", "-3", "1e-320", "45354", "007", "5%", "inf", "9" * 15],
    ["2024-01-31", "03/04/2020", "13/04/20 10:00", "9998-12-31 24:00", "1 May 2020"],
    ["10:30", "25:00", "1 pm", "999999:00"],
    ["A", "a", "Start", "End", "Total", "NA", "", "-", '"', "é", "# x", "²", "İ"],
)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(1, 6))])
def test_generated_files_give_a_result_or_an_input_error(seed):
    chance, read = random.Random(seed), 0
    for _ in range(400):
        kinds = chance.choices(CELLS, [5, 1, 1, 1, 2], k=chance.randint(1, 5))
        lines = [chance.choices(HEADINGS, k=len(kinds))]
        for _ in range(chance.randint(0, 6)):
            lines.append([chance.choice(kind if chance.random() < 0.9 else chance.choice(CELLS)) for kind in kinds])
        try:
            table = parse_table("\n".join(map(chance.choice(",;\t").join, lines)).encode())
        except InputError:
            continue
        read += 1
        listed = [*table.rows, *rows_left_out(table), table.reading.header_row, table.reading.units_row]
        assert sorted(filter(None, listed)) == list(range(1, max(filter(None, listed)) + 1))
        back = Table.restored(StoredTable.model_validate_json(table.stored().model_dump_json()))
        pd.testing.assert_frame_equal(back.frame, table.frame, check_exact=True)
        for shape, apply in APPLY.items():
            with suppress(InputError):
                apply(table, propose(table, shape).mapping.model_copy(update={"skip_bad_rows": chance.random() < 0.5}))
        with suppress(InputError):
            propose(table)
    assert read > 200
