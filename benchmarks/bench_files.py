"""Reading a synthetic log from its bytes to an `EventLog`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Figure, peak_megabytes, seconds
from engine import limits
from engine.errors import InputError
from engine.files.log_rows import LogRows, log_from
from engine.files.mappings import LogMapping
from engine.files.proposals import propose
from engine.files.tables import parse_table


def synthetic_log(events: int) -> bytes:
    """Unsorted and European: day-first dates, nearly all different, with semicolons and decimal commas."""
    chance = np.random.default_rng(1)
    stamps = np.datetime_as_string(np.datetime64("2000-01-01") + chance.integers(0, 6 * 10**8, events).astype("m8[s]"))
    numbers = chance.integers(0, (50, 40, 99, 10), (events, 4)).tolist()
    lines = (
        f"{at[8:10]}/{at[5:7]}/{at[:4]} {at[11:]};Pump {unit};Cause {cause};{whole},{tenths}\n"
        for at, (unit, cause, whole, tenths) in zip(stamps.tolist(), numbers, strict=True)
    )
    return f"Date;Unit;Cause;Downtime (h)\n{''.join(lines)}".encode()


def read_log(data: bytes) -> LogRows:
    table = parse_table(data)
    mapping = propose(table).mapping
    assert isinstance(mapping, LogMapping)
    return log_from(table, mapping)


def refuse(data: bytes) -> None:
    try:
        parse_table(data)
    except InputError:
        return
    raise AssertionError("The file should have been refused.")


def figures() -> Iterator[Figure]:
    small, large = (partial(read_log, synthetic_log(events)) for events in (100_000, 1_000_000))
    quick, slow = seconds(small), seconds(large, repeats=1, warm=False)
    yield Figure("Read a log of 100,000 events", quick, "s", at_most=1.5)
    yield Figure("Read 1,000,000 events, against 100,000", slow / quick, "times", at_most=12, beside=f"{slow:.1f} s")
    yield Figure("Memory to read 1,000,000 events", peak_megabytes(large), "MB", at_most=2000)
    yield Figure("Refuse a file over 50 MB", seconds(partial(refuse, bytes(limits.FILE_BYTES + 1))), "s", at_most=0.1)
    yield Figure("Refuse 2,000,000 rows", seconds(partial(refuse, b"1,2\n" * 2_000_000), 1, False), "s", at_most=2)
