"""Reading a synthetic log from its bytes to its counts and exposures."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Figure, growth, peak_megabytes, seconds
from engine import limits
from engine.errors import InputError
from engine.files.log_rows import log_from
from engine.files.mappings import LogMapping
from engine.files.proposals import propose
from engine.files.tables import parse_table
from engine.rates.log_counts import Pareto, count_log, select_others, select_units
from engine.rates.observation import observe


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


def summarise(data: bytes) -> Pareto:
    table = parse_table(data)
    mapping = propose(table).mapping
    assert isinstance(mapping, LogMapping)
    seen = observe(log_from(table, mapping).log)
    target = select_units(seen, "Pump 0")
    return count_log(seen, target, select_others(seen, target)).pareto()


def refuse(data: bytes) -> None:
    try:
        parse_table(data)
    except InputError:
        return
    raise AssertionError("The file should have been refused.")


def figures() -> Iterator[Figure]:
    small, large = (partial(summarise, synthetic_log(events)) for events in (100_000, 1_000_000))
    yield Figure("Read and summarise a log of 100,000 events", seconds(small), "s", at_most=3)
    yield Figure("The same for ten times the events", growth(small, large), "times", at_most=12)
    yield Figure("Memory for 1,000,000 events", peak_megabytes(large), "MB", at_most=2000)
    yield Figure("Refuse a file over 50 MB", seconds(partial(refuse, bytes(limits.FILE_BYTES + 1))), "s", at_most=0.1)
    yield Figure("Refuse 2,000,000 rows", seconds(partial(refuse, b"1,2\n" * 2_000_000), 1, False), "s", at_most=2)
