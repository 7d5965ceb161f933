import pytest

from engine import InputError, units
from engine.files.headings import HOURS_IN


@pytest.mark.parametrize(
    ("unit", "shown"),
    [
        ("per_hour", 2e-6),
        ("per_year", 0.01752),
        ("per_million_hours", 2),
        ("mtbf_hours", 5e5),
        ("mtbf_years", 5e5 / 8760),
    ],
)
def test_a_rate_reads_the_same_from_either_working_unit(unit, shown):
    for exposure_unit, working in (("hours", 2e-6), ("years", 0.01752)):
        view = units.rate_view(unit, exposure_unit)
        assert view.shown(working) == pytest.approx(shown, rel=1e-12)
        assert view.working(shown) == pytest.approx(working, rel=1e-12)


def test_an_mtbf_swaps_the_ends_of_an_interval():
    assert units.rate_view("mtbf_km", "km").span((0.001, 0.01)) == (100, 1000)


@pytest.mark.parametrize("exposure_unit", units.EXPOSURE_UNITS)
def test_the_first_way_to_state_a_rate_is_its_working_unit(exposure_unit):
    assert units.rate_view(units.rate_units(exposure_unit)[0], exposure_unit).shown(0.25) == 0.25


def test_distance_is_not_time():
    with pytest.raises(InputError, match="km cannot be converted to hours"):
        units.convert_exposure(1, "km", "hours")


def test_a_year_in_a_file_is_as_long_as_a_year_in_a_study():
    assert HOURS_IN["years"] == 12 * HOURS_IN["months"] == 365 * HOURS_IN["days"] == 8760
