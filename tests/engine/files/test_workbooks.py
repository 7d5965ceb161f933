"""The fixtures are synthetic, written with xlwt and odfpy. Each has a cover, a table, and a sheet of error cells."""

import io
import random
import re
import struct
import zipfile
from contextlib import suppress

import openpyxl
import pandas as pd
import pytest

from engine import InputError, read_table
from engine.files.count_rows import counts_from
from engine.files.proposals import propose
from engine.files.tables import parse_table
from tests.support import ROOT

FIXTURES = ROOT / "tests" / "fixtures" / "workbooks"
ERRORS = "Unit,Failures,Hours\nA,1,10\nB,#DIV/0!,20\nC,3,#N/A\nD,4,40\nE,5,50\nF,6,#REF!"


def xlsx(**cells):
    book = openpyxl.Workbook()
    book.active["A1"] = "Cover"
    sheet = book.create_sheet("Errors")
    for line in ERRORS.splitlines():
        sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    for place, value in cells.items():
        sheet[place] = value
    book.save(file := io.BytesIO())
    return file.getvalue()


def rewritten(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return file.getvalue()


def sample(kind):
    if kind == "xlsx formulas":
        return rewritten(xlsx(), lambda text: text.replace(b't="e"><v>', b't="e"><f>A1/0</f><v>'))
    return xlsx() if kind == "xlsx" else (FIXTURES / f"pool.{kind}").read_bytes()


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_workbook_formatted_to_its_far_corner_is_read(kind):
    frame = read_table(FIXTURES / f"pool.{kind}", sheet="Data")
    assert frame.to_dict("list") == {
        "Unit": ["Kühler", "Fan", "Pump A"],
        "Failures": [3, 0, 14],
        "Hours": [1200.5, 800, 60000],
        "Seen": [pd.Timestamp(2024, 1, 31, 10, 30), pd.Timestamp(2024, 2, 3), pd.Timestamp(2024, 3, 2)],
        "Spare": ["TRUE", "FALSE", "TRUE"],
    }
    assert len(frame.attrs["left_out"]) == 3
    assert parse_table(sample(kind)).reading.sheet == "Data"


@pytest.mark.parametrize("kind", ["xlsx", "xlsx formulas", "xls", "ods"])
def test_an_error_cell_is_a_bad_cell_as_it_is_in_a_csv_file(kind):
    table = parse_table(sample(kind), sheet="Errors")
    assert [(cell.row, cell.column, cell.text) for cell in table.bad_cells] == [
        (3, "Failures", "#DIV/0!"),
        (7, "Hours", "#REF!"),
    ]
    pd.testing.assert_frame_equal(table.frame, parse_table(ERRORS).frame)
    with pytest.raises(InputError, match="#DIV/0!"):
        counts_from(table, propose(table).mapping)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_stray_cell_is_refused_before_the_sheet_is_laid_out(kind):
    with pytest.raises(InputError, match=r"Sheet 2 spans (65,536 rows and 256|1,048,576 rows and 16,384) columns"):
        read_table(FIXTURES / f"stray.{kind}")


@pytest.mark.parametrize("stated", [b'<dimension ref="A1:C7"/>', b""])
@pytest.mark.parametrize("place", ["XFD1048576", "Z1000000"])
def test_the_size_that_a_sheet_states_is_not_trusted(stated, place):
    data = rewritten(xlsx(**{place: 1}), lambda text: re.sub(b"<dimension [^>]*>", stated, text))
    with pytest.raises(InputError, match="stray cells"):
        parse_table(data)


def test_an_xls_file_whose_sectors_run_in_a_circle_is_refused():
    data = bytearray(sample("xls"))
    (table_sector,) = struct.unpack_from("<I", data, 76)
    struct.pack_into("<I", data, 512 * (table_sector + 1) + 4, 0)
    with pytest.raises(InputError, match="damaged"):
        parse_table(bytes(data))


@pytest.mark.parametrize("trials", [60, pytest.param(3000, marks=pytest.mark.soak)])
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_damage_gives_a_table_or_an_input_error(kind, trials):
    whole, chance = sample(kind), random.Random(3)

    def damaged(data):
        data = bytearray(data)
        data[chance.randrange(len(data))] = chance.choice([chance.randrange(256), ord("9"), 255])
        return bytes(data)

    for _ in range(trials):
        if kind == "xls":
            data = damaged(damaged(whole))
        else:
            data = rewritten(whole, lambda part: damaged(part) if b"Failures" in part else part)
        with suppress(InputError):
            assert parse_table(data, sheet="Errors").frame.size
