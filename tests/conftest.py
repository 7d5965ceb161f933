import os
from contextlib import contextmanager

# Workers run side by side, and a thread pool in each only slows them down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from engine.study.database import Database

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def full_disk(monkeypatch):
    """Within `with full_disk():` the store cannot grow, and SQLite fails as it does on a full disk."""
    connect = Database._connect

    def capped(database):
        connection = connect(database)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    @contextmanager
    def full():
        with monkeypatch.context() as patch:
            patch.setattr(Database, "_connect", capped)
            yield

    return full
