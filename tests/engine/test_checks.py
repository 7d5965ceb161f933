import math

import numpy as np
import pytest

from engine import checks
from engine.errors import InputError


@pytest.mark.parametrize("value", ["3", b"3", True, None, 1j, [1], math.nan, math.inf, 10**400])
def test_only_a_finite_number_passes(value):
    with pytest.raises(InputError, match=r"^The rate must be"):
        checks.finite(value, "the rate")


def test_numpy_scalars_become_plain():
    assert type(checks.positive(np.float32(2), "it")) is float
    assert type(checks.count(np.float64(3), "it")) is int


def test_a_sequence_is_a_copy():
    given = np.ones(2)
    assert not np.shares_memory(checks.sequence(given, "them"), given)


@pytest.mark.parametrize(
    ("counts", "exposures", "words"),
    [
        ((1, 2.5), (1, 1), "Count 2 must be a whole number, but is 2.5"),
        ((-1, 2), (1, 1), "Count 1 must be 0 or more"),
        ((1, 1_000_001), (1, 1), "limit is 1,000,000"),
        ((1, 2), (1, 0), "Count 2 is 2 but its exposure is 0"),
        ((0, 0), (-3, 1), "Exposure 1 must be 0 or more, but is -3"),
        ((1, None), (1, 1), "Entry 2 of the counts"),
        ((1, 2), (1,), "list of 2 numbers"),
    ],
)
def test_a_faulty_observation_is_named(counts, exposures, words):
    with pytest.raises(InputError, match=words):
        checks.observations(counts, exposures)
