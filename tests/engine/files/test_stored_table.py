import subprocess
import sys

import pandas as pd
import pytest
from pydantic import ValidationError

from engine.files.stored_table import StoredTable
from engine.files.table import Table
from engine.files.tables import parse_table
from tests.support import ROOT

TEXT = """Title
unit,when,at,n,x
,,,,h
007,2024-01-31 10:00:00.25,10:30,1,0.1
007,2024-01-31,,2,oops

,,36:00:01.5,3,1e-300
007,1900-01-01 05:00,0:00,4,
"""


def test_a_table_comes_back_exactly_from_json():
    table = parse_table(TEXT, "log.csv")
    back = Table.restored(StoredTable.model_validate_json(table.stored().model_dump_json()))
    pd.testing.assert_frame_equal(back.frame, table.frame, check_exact=True)
    assert [table.kind(name) for name in table.headings] == ["text", "date", "time", "number", "number"]
    assert back.rows.tolist() == [4, 5, 7, 8]
    for name in ("units", "reading", "left_out", "bad_cells", "notes"):
        assert getattr(back, name) == getattr(table, name)


@pytest.mark.parametrize(
    "column",
    [
        {"kind": "number", "values": ["1"]},
        {"kind": "number", "values": [float("nan")]},
        {"kind": "number", "values": [10**400]},
        {"kind": "number", "values": [1, 2]},
        {"kind": "date", "values": ["2024-02-30"]},
        {"kind": "text", "values": ["a"], "codes": [1]},
    ],
)
def test_a_stored_table_that_makes_no_sense_is_refused(column):
    with pytest.raises(ValidationError):
        StoredTable.model_validate({"columns": [{"name": "a", **column}], "row_runs": [[2, 2]]})


def test_the_stored_forms_load_no_heavy_library():
    code = "import sys, engine.files.mappings; sys.exit(bool({'numpy', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
