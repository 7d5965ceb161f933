"""The keys that open a shared server. They are kept beside the studies, never in one."""

import secrets
from dataclasses import dataclass

from ..database import Database

_KEY_BYTES = 24


@dataclass(frozen=True)
class Holder:
    """Whom a key belongs to: one expert in one study or, with neither, the facilitator."""

    study: str | None = None
    expert: str | None = None


FACILITATOR = Holder()


def holder_of(database: Database, key: str | None) -> Holder | None:
    """Every stored key is compared in full, so the time taken says nothing of how near a guess was."""
    if not key:
        return None
    with database.reading() as connection:
        rows = connection.execute("SELECT key, study, expert FROM keys").fetchall()
    offered = key.encode(errors="replace")
    matches = [
        Holder(study, expert) for known, study, expert in rows if secrets.compare_digest(known.encode(), offered)
    ]
    return matches[0] if matches else None


def issue(database: Database, holder: Holder) -> str:
    """The holder's key, which is made if they have none."""
    with database.writing() as connection:
        whose = (holder.study, holder.expert)
        if row := connection.execute("SELECT key FROM keys WHERE study IS ? AND expert IS ?", whose).fetchone():
            return row[0]
        key = secrets.token_hex(_KEY_BYTES)
        connection.execute("INSERT INTO keys VALUES (?, ?, ?)", (key, *whose))
    return key


def withdraw(database: Database, holder: Holder) -> None:
    with database.writing() as connection:
        connection.execute("DELETE FROM keys WHERE study IS ? AND expert IS ?", (holder.study, holder.expert))


def of_experts(database: Database, study_id: str) -> dict[str, str]:
    """The key of each expert in the study who has one."""
    with database.reading() as connection:
        return dict(connection.execute("SELECT expert, key FROM keys WHERE study = ?", (study_id,)))
