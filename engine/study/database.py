"""The one SQLite file: opening it safely, and turning its failures into sentences."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from platformdirs import user_data_path

from ..errors import InputError

FILE_NAME = "tertile.sqlite3"
DATA_DIR_VARIABLE = "TERTILE_DATA_DIR"
APPLICATION_ID = 0x54455254  # "TERT"
SCHEMA_VERSION = 1

_SCHEMA = (
    """CREATE TABLE studies (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, revision INTEGER NOT NULL, changed TEXT NOT NULL, deleted TEXT
    )""",
    # One row for each top-level field of a study, so that an answer does not rewrite a large table of data.
    """CREATE TABLE parts (
        study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, name TEXT NOT NULL, revision INTEGER NOT NULL,
        json TEXT NOT NULL, PRIMARY KEY (study, name)
    )""",
    # Apart from the studies, so that no copy, export or report can carry one.
    """CREATE TABLE keys (
        key TEXT PRIMARY KEY, study TEXT REFERENCES studies ON DELETE CASCADE, expert TEXT
    )""",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {SCHEMA_VERSION}",
)


class StoreError(InputError):
    """The store cannot be read or written. It is left as it was."""


def data_folder() -> Path:
    chosen = os.environ.get(DATA_DIR_VARIABLE)
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("tertile", appauthor=False)


class Database:
    """Each use gets a connection of its own, so one `Database` serves every thread."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        # Writers queue here, which is fairer and quicker than SQLite's sleep and retry.
        self._writer = threading.Lock()
        with self._failures_explained():
            folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            if not self.path.exists():
                self.path.touch(mode=0o600)
        with self.reading() as connection:
            is_new = self._check(connection)
        if is_new:
            with self.writing() as connection:
                # Another process may have got there first.
                for statement in _SCHEMA if self._check(connection) else ():
                    connection.execute(statement)

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._failures_explained(), closing(self._connect()) as connection:
            connection.execute("BEGIN")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction, which is on the disk when the block ends, or is undone whole."""
        with self._writer, self._failures_explained(), closing(self._connect()) as connection:
            connection.execute("PRAGMA synchronous = EXTRA")
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")

    def back_up(self, target: Path) -> None:
        """Copy the store as it stands at one instant, even while others write to it."""
        try:
            target.touch(mode=0o600, exist_ok=False)
        except FileExistsError:
            raise StoreError(f"{target} exists already. Give a new name, so that nothing is overwritten.") from None
        except OSError as error:
            raise StoreError(f"{target} cannot be written: {error.strerror}.") from None
        try:
            with closing(self._connect()) as source, closing(sqlite3.connect(target)) as copy:
                source.backup(copy)
        except sqlite3.Error as error:
            target.unlink()
            raise StoreError(f"The backup to {target} failed: {error}.") from None

    def _connect(self) -> sqlite3.Connection:
        # mode=rw: a file that vanished is an error, not a new and empty store.
        return sqlite3.connect(f"{self.path.absolute().as_uri()}?mode=rw", uri=True, timeout=15, isolation_level=None)

    def _check(self, connection: sqlite3.Connection) -> bool:
        """Refuse a file that is foreign, newer or damaged. True if it is still empty."""
        application, version, tables = (
            connection.execute(query).fetchone()[0]
            for query in ("PRAGMA application_id", "PRAGMA user_version", "SELECT count(*) FROM sqlite_master")
        )
        # SQLite reads a file of one byte as empty, and would overwrite it.
        if (application, version, tables) == (0, 0, 0) and self.path.stat().st_size != 1:
            return True
        if application != APPLICATION_ID:
            raise StoreError(f"{self.path} is not a Tertile store. It was left untouched; choose another data folder.")
        if version > SCHEMA_VERSION:
            raise StoreError(
                f"{self.path} was written by a newer Tertile (store version {version}; this one reads up to "
                f"{SCHEMA_VERSION}). It was left untouched. Upgrade Tertile to open it."
            )
        if (finding := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise self.damaged(" ".join(finding.split()))
        return False

    def damaged(self, cause: str) -> StoreError:
        return StoreError(
            f"{self.path} is damaged ({cause}). It was left untouched. Restore a backup, or move the file away "
            "to start afresh."
        )

    @contextmanager
    def _failures_explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            kind = getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_").partition("_")[0]
            causes = {
                "FULL": "the disk is full. Free some space",
                "READONLY": "the folder or the file is read-only. Make both writable",
                "CANTOPEN": "the file cannot be opened. Check that it is there and that its folder is writable",
                "BUSY": "another program has locked it. Close that program",
                "IOERR": "the disk reported a fault, or is full. Check it",
            }
            # Tertile's statements are fixed, so a plain ERROR means that a table or a column is gone.
            if kind in ("CORRUPT", "NOTADB", "ERROR", ""):
                raise self.damaged(str(error)) from error
            cause = causes.get(kind, f"SQLite says “{error}”. Nothing was changed. Mend that")
            raise StoreError(f"Tertile cannot use {self.path}: {cause}, then try again.") from error
        except OSError as error:
            raise StoreError(
                f"Tertile cannot use {self.path}: {error.strerror}. Make the folder writable, or choose another."
            ) from error
