"""Seeded noise for the study reader and for typed numbers. The other parsers meet theirs in their own tests."""

import json
import math
import random
from contextlib import suppress

import pytest

from engine import InputError
from engine.study.document import study_from_json, study_to_json
from engine.typed import parse_number
from tests.studies.whole import whole_study

VALUES = [None, True, 0, -1, 1, 2.5, 1e308, -1e308, 5e-324, 10**30, "", " ", "x", "\ud800", "\0", "9" * 300, [], {}]
PIECES = [*"0123456789.,eE+-−/×x*^'%()⁻⁶²٣３ \u00a0\u202f\0", "10", "000", "e999", "inf", "nan", " in ", "9" * 400]


def places(node):
    for step in node if isinstance(node, dict) else range(min(len(node), 4)):
        yield node, step
        if isinstance(node[step], dict | list):
            yield from places(node[step])


@pytest.mark.parametrize("trials", [60, pytest.param(3000, marks=pytest.mark.soak)])
def test_a_whole_study_with_any_part_changed_is_read_back_or_refused(trials):
    chance, content, read = random.Random(4), json.loads(study_to_json(whole_study())), 0
    everywhere = list(places(content))
    for _ in range(trials):
        (node, step), (other, other_step) = chance.choices(everywhere, k=2)
        kept = node[step]
        node[step] = chance.choice([*VALUES, [kept] * 2, *[json.loads(json.dumps(other[other_step]))] * 4])
        text = json.dumps(content)
        node[step] = kept
        try:
            study = study_from_json(text.encode())
        except InputError:
            continue
        read += 1
        assert study_from_json(study_to_json(study)) == study
    assert 0 < read < trials


@pytest.mark.parametrize("trials", [3000, pytest.param(300_000, marks=pytest.mark.soak)])
def test_anything_typed_is_a_finite_number_or_is_refused(trials):
    chance, read = random.Random(5), 0
    for _ in range(trials):
        text = "".join(chance.choices(PIECES, k=chance.randint(1, 7)))
        with suppress(InputError):
            assert math.isfinite(parse_number(text)), text
            read += 1
    assert read > trials / 20
