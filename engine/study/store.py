"""The studies in the database. Every change is applied to the latest version, inside one transaction."""

import sqlite3
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from pydantic import ValidationError

from ..errors import InputError
from ..records import explain, new_id
from .database import Database
from .model import Study

Change = Callable[[Study], Study]
_STUDIES_IN_MEMORY = 8


@dataclass(frozen=True)
class Listing:
    id: str
    name: str
    changed: datetime
    deleted: bool


@dataclass(frozen=True)
class _Loaded:
    revisions: dict[str, int]
    study: Study


class Store:
    def __init__(self, folder: Path) -> None:
        self.database = Database(folder)
        self._loaded: OrderedDict[str, _Loaded] = OrderedDict()
        self._loaded_lock = threading.Lock()

    def listings(self, deleted: bool = False) -> list[Listing]:
        """The studies in use, or those in the bin, last changed first."""
        with self.database.reading() as connection:
            rows = connection.execute(
                "SELECT id, name, changed FROM studies WHERE (deleted IS NOT NULL) = ? ORDER BY changed DESC",
                (deleted,),
            ).fetchall()
        return [Listing(study_id, name, datetime.fromisoformat(changed), deleted) for study_id, name, changed in rows]

    def add(self, study: Study) -> str:
        """Store a new study and return its id."""
        study_id = new_id()
        with self.database.writing() as connection:
            connection.execute("INSERT INTO studies VALUES (?, ?, 0, ?, NULL)", (study_id, study.name, _timestamp()))
            _write_parts(connection, study_id, study, list(Study.model_fields), 0)
        return study_id

    def load(self, study_id: str) -> Study:
        with self.database.reading() as connection:
            return self._read(connection, study_id).study

    def update(self, study_id: str, change: Change) -> Study:
        """Apply `change` to the study as it now stands. If it raises, nothing is written."""
        with self.database.writing() as connection:
            before = self._read(connection, study_id)
            study = change(before.study)
            changed = [name for name, part in study if _differs(part, getattr(before.study, name))]
            if not changed:
                return before.study
            revision = max(before.revisions.values()) + 1
            _write_parts(connection, study_id, study, changed, revision)
            connection.execute(
                "UPDATE studies SET name = ?, revision = ?, changed = ? WHERE id = ?",
                (study.name, revision, _timestamp(), study_id),
            )
        self._remember(study_id, _Loaded(before.revisions | dict.fromkeys(changed, revision), study))
        return study

    def copy(self, study_id: str) -> str:
        study = self.load(study_id)
        return self.add(study.replace(name=f"{study.name[:190]} (copy)"))

    def delete(self, study_id: str) -> None:
        """Put the study in the bin, from where `restore` brings it back."""
        with self.database.writing() as connection:
            connection.execute("UPDATE studies SET deleted = ? WHERE id = ?", (_timestamp(), study_id))

    def restore(self, study_id: str) -> None:
        with self.database.writing() as connection:
            connection.execute("UPDATE studies SET deleted = NULL WHERE id = ?", (study_id,))

    def _read(self, connection: sqlite3.Connection, study_id: str) -> _Loaded:
        row = connection.execute("SELECT name, deleted FROM studies WHERE id = ?", (study_id,)).fetchone()
        if row is None:
            raise InputError("There is no such study in this store.")
        if row[1] is not None:
            raise InputError(f"The study “{row[0]}” has been deleted. It can be restored on the Home page.")
        revisions = dict(connection.execute("SELECT name, revision FROM parts WHERE study = ?", (study_id,)))
        known = self._loaded.get(study_id)
        if known is None or known.revisions != revisions:
            if missing := Study.model_fields.keys() - revisions.keys():
                raise self.database.damaged(f"the study “{row[0]}” has lost its {min(missing)}")
            parts = connection.execute("SELECT name, json FROM parts WHERE study = ?", (study_id,))
            try:
                study = Study.model_validate_json("{" + ",".join(f'"{name}":{text}' for name, text in parts) + "}")
            except ValidationError as error:
                raise self.database.damaged(f"in the study “{row[0]}”, {explain(error)}") from None
            known = _Loaded(revisions, study)
        self._remember(study_id, known)
        return known

    def _remember(self, study_id: str, loaded: _Loaded) -> None:
        with self._loaded_lock:
            self._loaded[study_id] = loaded
            self._loaded.move_to_end(study_id)
            if len(self._loaded) > _STUDIES_IN_MEMORY:
                self._loaded.popitem(last=False)


def _differs(new: object, old: object) -> bool:
    return new is not old and new != old


def _write_parts(connection: sqlite3.Connection, study_id: str, study: Study, names: list[str], revision: int) -> None:
    for name in names:
        text = study.model_dump_json(include={name}).removeprefix(f'{{"{name}":').removesuffix("}")
        connection.execute("INSERT OR REPLACE INTO parts VALUES (?, ?, ?, ?)", (study_id, name, revision, text))


def _timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")
