"""Input just past each of Tertile's limits. Run as a program, it caps its own resources and prints each refusal."""

import gzip
import io
import json
import sys
import zipfile
from pathlib import Path

import numpy as np

import engine
from engine.elicit.pooling import linear_pool
from engine.rates.event_log import EventLog
from engine.study.document import read_study, study_from_json
from tests.support import ROOT

MEMORY_BYTES, CPU_SECONDS = 2_000_000_000, 60
_MEGABYTE = b" " * 10**6


def written(name, data):
    Path(name).write_bytes(data)
    return Path(name)


def large_file():
    with open("large", "wb") as file:
        file.truncate(50_000_001)
    return Path("large")


def packed_workbook():
    file = io.BytesIO()
    with (
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as sheet,
    ):
        for _ in range(501):
            sheet.write(_MEGABYTE)
    return written("packed.xlsx", file.getvalue())


def packed_study():
    with gzip.open("packed.json.gz", "wb", compresslevel=1) as file:
        for _ in range(501):
            file.write(_MEGABYTE)
    return Path("packed.json.gz")


def panel_files(experts):
    lines = [f"{n:5} {n:>8}    1           Seed UNI  1.0E+0000  2.0E+0000  3.0E+0000" for n in range(1, experts + 1)]
    answers = "\n".join(["* CLASS ASCII OUTPUT FILE. NQ=   3   QU=   5  50  95", *lines])
    return answers.encode(), b"    1           Seed  2.2E+0000 UNI"


def uniform(parameters):
    return {f"p{number}": ("uniform", 0, 1) for number in range(parameters)}


def linked(call):
    ones = np.ones(2001)
    return call(ones, ones, np.eye(2001), ones, ones)


# What is tried, and the words of its refusal that name the limit.
CASES = {
    "table file": (lambda: engine.read_table(large_file()), "limit is 50 MB"),
    "study file": (lambda: read_study(large_file()), "limit is 50"),
    "panel file": (lambda: engine.read_excalibur(large_file(), large_file()), "limit of 50 MB"),
    "unpacked workbook": (lambda: engine.read_table(packed_workbook()), "limit is 500 MB"),
    "unpacked study": (lambda: read_study(packed_study()), "limit is 500"),
    "stray cell": (lambda: engine.read_table(ROOT / "tests/fixtures/workbooks/stray.ods"), "limit is 60,000,000"),
    "rows": (lambda: engine.read_table(written("log.csv", b"hours\n" + b"1\n" * 1_000_001)), "limit is 1,000,000"),
    "50 MB of lines": (lambda: engine.read_table(written("log.csv", b"1\n" * 24_999_999)), "1,000,000 rows"),
    "events": (lambda: EventLog.of(np.arange(1_000_001)), "limit is 1,000,000"),
    "units": (lambda: engine.fit_pool(np.ones(100_001), np.ones(100_001)), "limit is 100,000"),
    "simulated units": (lambda: engine.simulate_pool_mse(1, 100_001, [0], [0], 2, 1), "limit is 100,000"),
    "count": (lambda: engine.BivariateGamma(1, 1, 0.5).posterior((0, 1_000_001), (1, 1)), "limit is 1,000,000"),
    "count in a pool": (lambda: engine.fit_pool([1, 1_000_001], [1, 1]), "limit is 1,000,000"),
    "linked rates": (lambda: linked(engine.poisson_kinematics), "limit is 2,000"),
    "linked chances": (lambda: linked(engine.binomial_kinematics), "limit is 2,000"),
    "experts in a file": (lambda: engine.read_excalibur(*panel_files(101)), "limit is 100"),
    "experts in a pool": (lambda: linear_pool([engine.Gamma(1, 1)] * 101), "limit is 100"),
    "depth": (lambda: study_from_json("[" * 33 + "]" * 33), "limit of 32"),
    "endless depth": (lambda: study_from_json("[" * 10**7), "limit of 32"),
    "formula": (lambda: engine.Inversion(uniform(1), grid=2).expectation("1+" * 500 + "1"), "limit is 1,000"),
    "parameters": (lambda: engine.Inversion(uniform(13)), "limit is 12"),
    "grid": (lambda: engine.Inversion(uniform(2), grid=3163), "limit is 10,000,000"),
    "vast grid": (lambda: engine.Inversion(uniform(12), grid=10**6), "limit is 10,000,000"),
}


def outcome(attempt):
    try:
        attempt()
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return "accepted"


if __name__ == "__main__":
    # Only Linux enforces a cap on memory.
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    print(json.dumps({name: outcome(attempt) for name, (attempt, _) in CASES.items()}))
