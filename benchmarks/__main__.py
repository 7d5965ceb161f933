"""`python -m benchmarks [topic ...]` runs `figures()` of each `bench_<topic>.py`, and fails on a missed target."""

import importlib
import os
import platform
import sys
from pathlib import Path


def main(wanted: list[str]) -> int:
    topics = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(wanted) - set(topics):
        print(f"No benchmark is called {', '.join(sorted(unknown))}. There are: {', '.join(topics)}.")
        return 2
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    missed = 0
    for topic in wanted or topics:
        print(f"\n{topic}")
        for figure in importlib.import_module(f"benchmarks.bench_{topic}").figures():
            print(f"  {figure}", flush=True)
            missed += not figure.met
    print(f"\n{missed} targets missed")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
