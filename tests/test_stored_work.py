"""A store and a study file of each released format open whole. The fixtures are never written again."""

import json
import shutil

import pytest

from engine.study.database import FILE_NAME
from engine.study.document import read_study, study_to_json
from engine.study.export.formats import export_text
from engine.study.export.report import report_html
from engine.study.model import Study
from engine.study.store import Store
from engine.study.workshop import keys
from tests.support import ROOT

FORMAT_1 = ROOT / "tests" / "fixtures" / "format-1"


def lost(written, now, place="study"):
    """The places at which `now` lacks or changes what was `written`. Later versions may add fields."""
    if isinstance(written, dict) and isinstance(now, dict):
        return [fault for name in written for fault in lost(written[name], now.get(name, ...), f"{place}.{name}")]
    if isinstance(written, list) and isinstance(now, list) and len(written) == len(now):
        return [
            fault
            for index, pair in enumerate(zip(written, now, strict=True))
            for fault in lost(*pair, f"{place}[{index}]")
        ]
    return [] if written == now else [place]


@pytest.fixture(scope="module")
def study():
    return read_study(FORMAT_1 / "study.json")


def test_the_study_file_opens_whole(study):
    written = json.loads((FORMAT_1 / "study.json").read_bytes())["study"]
    assert lost(written, json.loads(study_to_json(study))["study"]) == []
    empty = Study(name="Empty")
    assert [part for part in written if getattr(study, part) == getattr(empty, part)] == []


def test_the_store_opens_whole_with_its_bin_and_keys_and_takes_changes(study, tmp_path):
    shutil.copy(FORMAT_1 / FILE_NAME, tmp_path)
    store = Store(tmp_path)
    (listing,), (binned,) = store.listings(), store.listings(deleted=True)
    assert store.load(listing.id) == study
    holder = keys.holder_of(store.database, "fixture-key-that-opens-nothing-real")
    assert (holder.study, holder.expert) == (listing.id, study.experts[1].id)
    store.restore(binned.id)
    assert store.load(binned.id).name == "Revie's three MTBFs"
    store.update(listing.id, lambda stored: stored.replace(notes="Changed"))
    assert Store(tmp_path).load(listing.id) == study.replace(notes="Changed")


def test_its_priors_and_report_still_come_out(study):
    written, now = json.loads((FORMAT_1 / "priors.json").read_bytes()), json.loads(export_text(study, "json"))
    assert written.keys() <= now.keys()
    for before, after in zip(written["quantities"], now["quantities"], strict=True):
        assert before.keys() <= after.keys()
        assert after["moments"] == pytest.approx(before["moments"], rel=1e-6)
    report = report_html(study, False)
    assert [quantity.name for quantity in study.quantities if quantity.name not in report] == []
