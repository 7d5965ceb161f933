import gzip
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, limits
from engine.study import answers, document, examples
from engine.study.document import study_from_json, study_to_json
from engine.study.judgements import Topic, record
from tests.support import ROOT

NUMBER = st.none() | st.floats(allow_nan=False, allow_infinity=False)
WORDS = st.text(max_size=30)
ANSWERS = st.one_of(
    st.builds(
        answers.Percentiles, p05=NUMBER, p50=NUMBER, p95=NUMBER, unit=st.sampled_from(["per_year", "mtbf_hours"])
    ),
    st.builds(answers.Tertiles, lower=NUMBER, median=NUMBER, upper=NUMBER),
    st.builds(answers.TypedPrior, shape=NUMBER, error_factor=NUMBER),
    st.builds(answers.DirectCalculation, step=NUMBER, move=NUMBER, p05=NUMBER),
    st.builds(answers.Settled, correlation=NUMBER, low=NUMBER),
)


@given(st.text(min_size=1, max_size=30), st.lists(st.tuples(ANSWERS, WORDS), max_size=8))
def test_export_then_import_is_the_identity(name, said):
    study = examples.two_rates().replace(name=name)
    for answer, reason in said:
        about = ("new", "old") if isinstance(answer, answers.PairAnswer) else ("new",)
        study = record(study, Topic(answer.method, about), answer, reason)
    assert study_from_json(study_to_json(study)) == study


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_a_file_saved_again_by_an_editor_opens(encoding):
    study = examples.revie()
    assert study_from_json(study_to_json(study).decode().replace("\n", "\r\n").encode(encoding)) == study


def test_a_study_too_large_for_plain_json_is_packed_and_still_imports(monkeypatch):
    monkeypatch.setattr(document, "_INDENT_UP_TO_BYTES", 10)
    monkeypatch.setattr(limits, "FILE_BYTES", 3000)
    study = examples.revie()
    data = study_to_json(study)
    assert document.is_packed(data)
    assert study_from_json(data) == study


GOOD = study_to_json(examples.two_rates())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (GOOD[:900], "not valid JSON"),
        (b"[1]", "not a Tertile study"),
        (b'{"format": "tertile-priors"}', "not a whole study"),
        (GOOD.replace(b'"format_version": 1', b'"format_version": 2'), "newer Tertile"),
        (GOOD.replace(b'"lower": 11.0', b'"lower": NaN'), "finite"),
        (GOOD.replace(b'"lower": 11.0', b'"lower": "11"'), "lower"),
        (GOOD.replace(b'"lower": 11.0', b'"lower": 11, "lower": 12'), "twice"),
        (GOOD.replace(b'"lower": 11.0', b'"lowest": 11'), "not a field"),
        (GOOD.replace(b'"id": "old"', b'"id": "gone"'), "not in the study"),
        (GOOD.replace(b'"unit": "per_year"', b'"unit": "per_km"'), "cannot be converted"),
        (GOOD.replace(b"New compressor", "Neuer Läufer".encode("cp1252")), "UTF-8"),
        (b"[" * 100_000, "nested deeper"),
        (b"9" * 5000, "digits"),
        (gzip.compress(GOOD)[:20] + b"\xff" * 40, "damaged|empty|not valid"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_or_newer_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        study_from_json(data)


def places(node, path=()):
    yield path
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for step, child in children:
        yield from places(child, (*path, step))


@settings(max_examples=300)
@given(
    st.sampled_from([path for path in places(json.loads(GOOD)) if path]),
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | WORDS, lambda inner: st.lists(inner, max_size=2)
    ),
)
def test_any_changed_value_gives_a_study_that_round_trips_or_an_input_error(path, value):
    content = node = json.loads(GOOD)
    for step in path[:-1]:
        node = node[step]
    node[path[-1]] = value
    try:
        study = study_from_json(json.dumps(content).encode())
    except InputError as error:
        assert str(error)
    else:
        assert study_from_json(study_to_json(study)) == study


def test_a_whole_number_may_be_written_with_a_point_as_the_schema_allows():
    whole = (ROOT / "tests/fixtures/format-1/study.json").read_bytes()
    pointed = json.dumps(json.loads(whole, parse_int=float))
    assert '"format_version": 1.0' in pointed and '"round": 0.0' in pointed
    assert study_from_json(pointed) == study_from_json(whole)
    with pytest.raises(InputError, match=r"round” is 0\.5"):
        study_from_json(pointed.replace('"round": 0.0', '"round": 0.5'))
    with pytest.raises(InputError, match="newer Tertile"):
        study_from_json(pointed.replace('"format_version": 1.0', '"format_version": 2.0'))
