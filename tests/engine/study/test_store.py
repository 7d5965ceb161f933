import os
import sqlite3
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from engine import InputError
from engine.study import editing, examples
from engine.study.database import FILE_NAME, Database, StoreError
from engine.study.model import Study
from engine.study.store import Store
from tests.support import ROOT


def run_sql(folder, statement):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection, connection:
        connection.execute(statement)


def test_a_study_comes_back_whole_in_another_process_s_store(tmp_path):
    study = examples.revie()
    assert Store(tmp_path).load(Store(tmp_path).add(study)) == study


def test_a_copy_is_its_own_study_and_deleting_can_be_undone(tmp_path):
    store = Store(tmp_path)
    original = store.add(examples.revie())
    copy = store.copy(original)
    store.update(copy, lambda study: study.replace(notes="changed"))
    assert store.load(original).notes != "changed"
    store.delete(original)
    assert [listing.id for listing in store.listings()] == [copy]
    with pytest.raises(InputError, match="deleted"):
        store.update(original, lambda study: study.replace(notes="too late"))
    store.restore(original)
    assert store.load(original).judgements == store.load(copy).judgements


def test_changes_from_many_threads_and_two_stores_all_land(tmp_path):
    stores = Store(tmp_path), Store(tmp_path)
    study_id = stores[0].add(Study(name="Shared"))
    with ThreadPoolExecutor(8) as pool:
        list(
            pool.map(
                lambda n: stores[n % 2].update(study_id, lambda study: editing.add_quantity(study, f"Q{n}")), range(40)
            )
        )
    assert {quantity.name for quantity in stores[1].load(study_id).quantities} == {f"Q{n}" for n in range(40)}


def test_a_refused_change_writes_nothing(tmp_path):
    store = Store(tmp_path)
    study_id = store.add(examples.revie())
    before = (tmp_path / FILE_NAME).read_bytes()
    with pytest.raises(InputError, match="cannot both be called “Test result”"):
        store.update(study_id, lambda study: editing.add_quantity(study, "Test result"))
    assert (tmp_path / FILE_NAME).read_bytes() == before


def overwrite_middle(folder):
    data = bytearray((folder / FILE_NAME).read_bytes())
    data[4096:12288] = b"\xff" * 8192
    (folder / FILE_NAME).write_bytes(data)


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda folder: (folder / FILE_NAME).write_bytes(b"not a database" * 50), "damaged"),
        (lambda folder: (folder / FILE_NAME).write_bytes(b"x"), "not a Tertile store"),
        (lambda folder: os.truncate(folder / FILE_NAME, 6000), "damaged"),
        (overwrite_middle, "damaged"),
        (lambda folder: run_sql(folder, "PRAGMA user_version = 99"), "newer Tertile"),
        (lambda folder: run_sql(folder, "PRAGMA application_id = 7"), "not a Tertile store"),
        (lambda folder: run_sql(folder, "UPDATE parts SET json = '[' WHERE name = 'judgements'"), "damaged"),
        (lambda folder: run_sql(folder, "DELETE FROM parts WHERE name = 'judgements'"), "lost its judgements"),
    ],
)
def test_a_damaged_foreign_or_newer_store_is_refused_and_left_untouched(tmp_path, harm, cause):
    study_id = Store(tmp_path).add(examples.revie())
    harm(tmp_path)
    before = (tmp_path / FILE_NAME).read_bytes()
    with pytest.raises(StoreError, match=cause):
        Store(tmp_path).update(study_id, lambda study: study.replace(notes="new"))
    assert (tmp_path / FILE_NAME).read_bytes() == before


def test_a_full_disk_is_named_and_loses_nothing(tmp_path, full_disk):
    store = Store(tmp_path)
    study = examples.revie()
    study_id = store.add(study)
    with full_disk(), pytest.raises(StoreError, match="disk is full"):
        store.update(study_id, lambda study: study.replace(notes="x" * 20_000))
    assert store.load(study_id) == Store(tmp_path).load(study_id) == study


READ_ONLY_TRIAL = """
import os, sys
from pathlib import Path
from engine.study import examples
from engine.study.database import StoreError
from engine.study.store import Store
folder = Path(sys.argv[1])
study_id = Store(folder).add(examples.revie())
Store(folder).load(study_id)
if os.geteuid() == 0:
    for path in (folder, *folder.iterdir()):
        os.chown(path, 65534, 65534)
    os.setuid(65534)
folder.chmod(0o555)
store = Store(folder)
try:
    store.update(study_id, lambda study: study.replace(name="Renamed"))
except StoreError as error:
    print(error)
print(store.load(study_id).name)
folder.chmod(0o755)
print(store.update(study_id, lambda study: study.replace(name="Renamed")).name)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_read_only_folder_is_named_still_reads_and_recovers():
    # pytest's own folder is closed to the user that root drops to.
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run([sys.executable, "-c", READ_ONLY_TRIAL, folder], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    message, while_locked, afterwards = done.stdout.splitlines()
    assert "writable" in message
    assert (while_locked, afterwards) == ("Revie's three MTBFs", "Renamed")


def test_a_backup_taken_during_writes_opens_at_one_instant(tmp_path):
    store = Store(tmp_path / "live")
    study_id = store.add(Study(name="0", notes="0"))

    def write():
        for count in range(1, 60):
            store.update(study_id, lambda study, count=count: study.replace(name=str(count), notes=str(count)))

    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(write)
        for attempt in range(8):
            folder = tmp_path / str(attempt)
            folder.mkdir()
            Database(tmp_path / "live").back_up(folder / FILE_NAME)
            restored = Store(folder).load(study_id)
            assert restored.name == restored.notes
        writing.result()
    with pytest.raises(StoreError, match="exists already"):
        store.database.back_up(Path(folder / FILE_NAME))


def test_a_sound_store_that_refuses_a_write_is_not_called_damaged(tmp_path):
    with pytest.raises(StoreError, match="too big") as refusal, Store(tmp_path).database.writing() as connection:
        connection.execute("SELECT zeroblob(2000000000)")
    assert "damaged" not in str(refusal.value)
