"""Each limit is refused by name, in a process whose memory and processor time are capped."""

import json
import os
import subprocess
import sys

import pytest

from tests.past_limits import CASES
from tests.support import ROOT


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    # Each thread of the linear algebra library reserves memory, which would count against the cap.
    settings = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
    command, folder = [sys.executable, "-m", "tests.past_limits"], tmp_path_factory.mktemp("limits")
    done = subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("case", CASES)
def test_a_limit_is_refused_by_name(outcomes, case):
    assert outcomes[case].startswith("InputError: ")
    assert CASES[case][1] in outcomes[case]
