import math
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import InputError
from engine.rates import trend_tests
from engine.rates.event_log import ONLY_UNIT, EventLog, hours_since
from engine.rates.log_counts import count_log, select_others, select_periods, select_units
from engine.rates.observation import PlannedStop, observe
from engine.rates.trend import check_trend
from tests.support import REFERENCE, public_file

ORIGIN = datetime(2020, 1, 1)


def small_log():
    rows = [
        (50, "A", "Seal", 10),
        (10, "a ", "Seal", 10),
        (15, "A", "belt", 10),
        (50, "A", "Belt", 2),
        (95, "A", "Service", 20),
        (20, "B", "Seal", 5),
        (80, "B", "Motor", math.nan),
    ]
    return EventLog.of(*zip(*rows, strict=True), starts={"A": 0}, ends={"A": 100}, origin=ORIGIN)


def running_log(times, end=1, units=None):
    return observe(EventLog.of(times, units), {None: (0, end)})


def test_dates_and_times_convert_both_ways():
    log = small_log()
    assert log.rows.tolist() == [2, 3, 6, 1, 4, 7, 5]
    assert log.units == ("A", "B")
    assert log.time_of(date(2020, 1, 3)) == 48
    assert log.describe_time(25.5) == "2020-01-02 01:30"
    assert hours_since(ORIGIN, log.dates_of(log.times)).tolist() == log.times.tolist()


def test_exposure_is_the_window_less_repairs_counted_once():
    seen = observe(small_log())
    assert [window.source for window in seen.windows] == [
        "from the Start row to the End row",
        "from the first event to the last event",
    ]
    assert seen.exposures().tolist() == [100 - 15 - 10 - 5, 60 - 5]
    assert seen.exposures(20, 55).tolist() == [25, 30]
    assert observe(small_log(), remove_repairs=False).exposures().tolist() == [100, 60]
    assert "No downtime is recorded, so none is taken out, for row 7." in seen.notes


def test_typed_windows_planned_stops_filters_and_ties():
    log = small_log()
    seen = observe(
        log,
        windows={"b": (0, date(2020, 1, 2))},
        planned_stops=[PlannedStop(20, 30), PlannedStop(0, 1, "B")],
        planned_causes=["service"],
        merge_ties=True,
        counted=log.rows != 2,
    )
    assert seen.exposures().tolist() == [100 - 20 - 10 - 5, 48 - 10 - 1]
    assert [rows.tolist() for rows in seen.left_out.values()] == [[2], [5], [7], [4]]
    assert seen.failures.rows.tolist() == [3, 6, 1]


def test_running_time_agrees_with_counting_hour_by_hour():
    generator = np.random.default_rng(4)
    times, units, downtime = generator.integers(0, [[200], [4], [15]], (3, 60))
    log = EventLog.of(times, units, downtime=downtime)
    seen, hours = observe(log), np.arange(200) + 0.5
    up = (hours > seen.spans[:, :1]) & (hours < seen.spans[:, 1:])
    for time, code, length in zip(log.times, log.unit_codes, log.downtime, strict=True):
        up[code, int(time) : int(time + length)] = False
    assert seen.exposures(40, 130).tolist() == up[:, 40:130].sum(axis=1).tolist()
    assert seen.time_on_test([0, 2], [77, 150]).tolist() == [up[[0, 2], :77].sum(), up[[0, 2], :150].sum()]
    assert seen.ages().tolist() == [up[code, : int(t)].sum() for code, t in zip(log.unit_codes, log.times, strict=True)]


def test_counts_by_cause_keep_those_that_never_failed():
    seen = observe(small_log())
    target = select_units(seen, "A")
    counts = count_log(seen, target, select_others(seen, target), never_failed=["Fan", "SEAL"])
    assert counts.labels == ("Seal", "belt", "Service", "Motor", "Fan")
    assert counts.pool.counts.tolist() == [[2, 1], [2, 0], [1, 0], [0, 1], [0, 0]]
    assert counts.pool.exposures.tolist() == [[70, 55]] * 5
    assert counts.pareto().cumulative_shares.tolist() == [0.4, 0.8, 1, 1, 1]
    assert counts.pareto().downtime[:3].tolist() == [20, 12, 20]
    assert not counts.notes
    assert len(count_log(seen, target, never_failed=3).pool) == 7
    assert "from the log alone" in count_log(seen, target).notes[0]


def test_two_periods_by_unit():
    seen = observe(small_log())
    counts = count_log(seen, *select_periods(seen, 50), never_failed=0, by="unit")
    assert counts.pool.counts.tolist() == [[3, 2], [1, 1]]
    assert counts.pool.exposures.tolist() == [[35, 35], [30, 25]]


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (lambda seen: select_units(seen, "C"), "no unit"),
        (lambda seen: select_periods(seen, 100), "must lie between 2020-01-01 and"),
        (lambda seen: count_log(seen, select_units(seen, "A"), select_units(seen)), "overlap"),
        (lambda seen: count_log(seen, select_units(seen), never_failed=1.5), "whole number"),
        (lambda seen: observe(small_log(), {"A": (50, 10)}), "before it starts"),
        (lambda seen: observe(small_log(), planned_stops=[PlannedStop(5, 1)]), "planned stop"),
        (lambda seen: count_log(one := observe(EventLog.of([3])), select_units(one)), "no exposure"),
        (lambda seen: observe(EventLog.of([])), "no events"),
        (lambda seen: EventLog.of([1, 2], downtime=[1, -1]), "downtime in row 2"),
        (lambda seen: EventLog.of(np.zeros(1_000_001)), "1,000,000"),
    ],
)
def test_bad_logs_and_choices_are_refused(work, words):
    with pytest.raises(InputError, match=words):
        work(observe(small_log()))


@pytest.mark.parametrize(("name", "status"), [("halfbeak", "rising"), ("grampus", "constant")])
def test_reference_trends(name, status):
    table, expected = pd.read_csv(public_file(f"{name}.csv")), REFERENCE["trend"][name]
    times = table.iloc[:, 1]
    starts, ends = (dict(zip([ONLY_UNIT], times[table.event == mark], strict=False)) for mark in ("Start", "End"))
    seen = observe(EventLog.of(times[~table.event.isin(["Start", "End"])], starts=starts, ends=ends))
    found = check_trend(seen, select_units(seen))
    (series,) = found.series
    assert series.exposure == expected["end"]
    assert series.tests[0].statistic == pytest.approx(expected["laplace"], rel=2e-6)
    assert series.tests[1].statistic == pytest.approx(expected["mil_hdbk_189"], rel=2e-6)
    assert all(test.p_value is not None for test in series.tests)
    assert series.status == status
    assert (found.warning is None) == (status == "constant")


# Anderson and Darling (1954) and Marsaglia and Marsaglia (2004) give these limiting points.
@pytest.mark.parametrize(("statistic", "tail"), [(1.9329578, 0.1), (2.4923672, 0.05), (3.8781250, 0.01)])
def test_anderson_darling_points(statistic, tail):
    assert trend_tests._anderson_darling_tail(statistic) == pytest.approx(tail, rel=1e-5)


@pytest.mark.parametrize("test", [trend_tests.laplace, trend_tests.military_handbook, trend_tests.anderson_darling])
def test_p_values_are_uniform_at_a_constant_rate(test):
    p_values = [test(shares).p_value for shares in np.random.default_rng(1).random((1000, 25))]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


@pytest.mark.parametrize(("a", "b", "status"), [(2, 1, "rising"), (1, 2, "falling"), (0.4, 0.4, "changing")])
def test_the_direction_of_a_trend(a, b, status):
    seen = running_log(stats.beta.ppf(np.arange(0.5, 100) / 100, a, b))
    found = check_trend(seen, select_units(seen))
    assert found.series[0].status == status
    assert "not constant" in found.warning


def test_a_new_unit_with_a_higher_rate_is_no_trend():
    old, new = np.arange(0.5, 40) / 40, 0.7 + 0.3 * np.arange(0.5, 80) / 80
    seen = observe(EventLog.of([*old, *new], ["old"] * 40 + ["new"] * 80), {None: (0, 1), "new": (0.7, None)})
    found = check_trend(seen, select_units(seen, "new"), select_units(seen, "old"))
    together = found.series[2]
    assert together.tests[0].p_value < 0.001
    assert together.ttt[1][0] == pytest.approx(old[0] / 1.3)
    assert found.warning is None


def test_events_that_set_the_window_are_not_tested():
    times = np.sort(np.random.default_rng(2).random(30))
    seen = observe(EventLog.of(times))
    (series,) = check_trend(seen, select_units(seen)).series
    inner = (times[1:-1] - times[0]) / np.ptp(times)
    assert series.tests[1].statistic == pytest.approx(-2 * np.log(inner).sum())
    assert series.gaps == pytest.approx(np.diff(times))
    assert series.tests[3].p_value == pytest.approx(stats.kstest(series.gaps, "expon", (0, series.gaps.mean())).pvalue)
    assert series.gap_histogram()[1].sum() == 29


@pytest.mark.parametrize("times", [[0.5], [0.1, 0.2, 0.9], [0, 0, 0, 0, 0, 0]])
def test_too_few_failures_are_said_to_be_so(times):
    seen = running_log(times)
    assert "too few" in check_trend(seen, select_units(seen)).verdict


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("gaps", [[1] * 40, [1, 2] * 20, [0, 0, 0, 5] * 10, [0] * 20 + [1] + [0] * 20, [1] * 30 + [9]])
def test_regular_and_tied_times_give_numbers_or_nothing(gaps):
    seen = running_log(1 + np.cumsum(gaps), end=sum(gaps) + 2)
    for test in check_trend(seen, select_units(seen)).series[0].tests:
        assert test.p_value is None or (0 <= test.p_value <= 1 and math.isfinite(test.statistic))
