import csv
import io

import pytest

from engine.files.safe_csv import to_csv


def read(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


@pytest.mark.parametrize("text", ["=1+1", "+1", "-x", "@SUM(A1)", "\tx", " =1"])
def test_text_that_a_spreadsheet_would_run_is_marked_as_text(text):
    assert read(to_csv([{text: text}])) == [[f"'{text}"], [f"'{text}"]]


def test_numbers_and_ordinary_text_come_back_whole():
    rows = read(to_csv([{"name": 'Pump "A",\nß', "rate": -3.2e-6 / 7}, {"name": "B"}]))
    assert (rows[1][0], float(rows[1][1]), rows[2]) == ('Pump "A",\nß', -3.2e-6 / 7, ["B", ""])
