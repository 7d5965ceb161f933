import io
import pickle
import random
import zipfile
from contextlib import suppress
from datetime import date, datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest

from engine import limits, read_table
from engine.errors import InputError
from engine.files.ambiguity import AmbiguityError
from engine.files.tables import BadCellWarning, parse_table
from tests.support import public_file

HEAD, BODY = "Unit,Failures,Hours\n", "Kühler,3,1200.5\nFan,0,800\nPump A,14,60000\n"
CLEAN = HEAD + BODY
POOL = {"Unit": ["Kühler", "Fan", "Pump A"], "Failures": [3, 0, 14], "Hours": [1200.5, 800, 60000]}
EUROPEAN = "Unit;Failures;Hours\nKühler;3;1.200,5\nFan;0;800\nPump A;14;60.000\n"


def columns(source, **options):
    return parse_table(source, **options).frame.to_dict("list")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("source", "left_out"),
    [
        *[(CLEAN.encode(encoding), []) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")],
        *[(CLEAN.replace(",", separator), []) for separator in (";", "\t", "|", " , ")],
        *[(CLEAN.replace("\n", end), []) for end in ("\r\n", "\r", ",\n")],
        (EUROPEAN, []),
        (EUROPEAN.replace(".", "\u202f"), []),
        (CLEAN.replace("1200.5", '"1,200.5"').replace("60000", '"60,000"'), []),
        (CLEAN.replace("60000", "6.0E+04").replace(",3,", ",3.0,").replace("ü", "u\u0308"), []),
        ("sep=;\n" + EUROPEAN, [1]),
        ("sep=,\n" + CLEAN, [1]),
        ("Pumps, fans\nSite 3, 2024\n\n" + EUROPEAN, [1, 2, 3]),
        ("Report,,\nExported:,2024-01-31,\nPlant,12,\n,,\n" + CLEAN, [1, 2, 3, 4]),
        ("Details,Values,\n" + CLEAN, [1]),
        ("# Pumps, fans, coolers\n# old, new, spare, and others\n" + CLEAN, [1, 2]),
        (HEAD + ",-,h\n" + BODY, []),
        (HEAD + "name,(count),[h]\n" + BODY, []),
        (HEAD + ",-,-\n,count,h\n" + BODY, [2]),
        ("".join(f",{line}\n" for line in CLEAN.splitlines()), []),
        (CLEAN.replace("Fan", ",,\n  \nFan") + ",,\n\n", [3, 4]),
        (CLEAN + "Total,17,62000.5\n", [5]),
        (CLEAN + "TOTAL:,,62001\n\nSource: the plant\n", [5, 6, 7]),
        (CLEAN + ",17,62000.5\n", [5]),
        (CLEAN + "All units,17,62000.5\nAverage,5.67,20667\n", [5, 6]),
        (CLEAN.replace("Pump", "Site total,3,2000.5\nPump") + "Grand Total,17,62000.5\n", [4, 6]),
        (CLEAN.replace("Pump", HEAD + "Pump"), [4]),
        ("```csv\n" + CLEAN + "```", [1, 6]),
        ("|Unit|Failures|Hours|\n|---|--:|--:|\n|Kühler|3|1200.5|\n|Fan|0|800|\n|Pump A|14|60000|", []),
    ],
)
def test_a_file_as_people_save_it_equals_the_clean_one(source, left_out):
    table = parse_table(source)
    assert table.frame.to_dict("list") == POOL
    assert [str(dtype) for dtype in table.frame.dtypes] == ["str", "int64", "float64"]
    assert sorted(row for entry in table.left_out for row in entry.rows) == left_out


def test_what_was_understood_is_reported():
    table = parse_table(("Title\n\n" + EUROPEAN.replace("\n", "\n;;[h]\n", 1)).encode("cp1252"), "pool.csv")
    assert table.summary() == (
        "Read 3 rows and 3 columns, in cp1252, separated by semicolons, with headings in row 3, units in row 4, "
        "a decimal comma."
    )
    assert (table.units, table.rows.tolist()) == ({"Hours": "h"}, [5, 6, 7])


@pytest.mark.parametrize(
    "last", ["Total,2,900", "Total loss,20,90000", "Mean Machine,1,5", "Idle,,", ",1,5", "All,1,5"]
)
def test_data_that_look_like_a_total_or_a_note_are_kept(last):
    assert len(parse_table(CLEAN + last).frame) == 4


@pytest.mark.parametrize("first", ["Valve,NA,NA", "Valve,-,-", "Valve,few,many", "Valve,few,10", "Valve,5,50"])
@pytest.mark.parametrize("units", ["", ",count,h\n"])
def test_an_odd_first_row_is_neither_headings_nor_units(first, units):
    assert columns(f"{HEAD}{units}{first}\n{BODY}")["Unit"] == ["Valve", *POOL["Unit"]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("hours\n1,5\n2,25\n", {"hours": [1.5, 2.25]}),
        ("hours\n1.258\n2.345\n", {"hours": [1.258, 2.345]}),
        ("a,b\nx,1.258\ny,2.345\n", {"a": ["x", "y"], "b": [1.258, 2.345]}),
        ("a;b\n0,5;1,258\n1;2,345\n", {"a": [0.5, 1], "b": [1.258, 2.345]}),
        ("a\tb\n1.234.567\t1.258\n", {"a": [1234567], "b": [1258]}),
        ("a;b\n1.5;2,5\n−3;1'000\n", {"a": [1.5, -3], "b": [2.5, 1000]}),
        ("a,b\n12 h,$5.50\n3 h,$7\n", {"a": [12, 3], "b": [5.5, 7]}),
        ("a   b\n1  2\n3 4\n", {"a": [1, 3], "b": [2, 4]}),
        ("a,b\n007,12345678901234567\n12,1\n", {"a": ["007", "12"], "b": ["12345678901234567", "1"]}),
        ("Tag,Unit\n1.10,12E3\n1.1,101\n", {"Tag": ["1.10", "1.1"], "Unit": ["12E3", "101"]}),
        ("region,n\nNA,1\nNone,2\nEU,3\n", {"region": ["NA", "None", "EU"], "n": [1, 2, 3]}),
        ("a,b\nx,y\nz,w\n", {"a": ["x", "z"], "b": ["y", "w"]}),
        ("x,1\ny,2\n", {"Column 1": ["x", "y"], "Column 2": [1, 2]}),
        ("unit,2019,2020\nx,1,2\n", {"unit": ["x"], "2019": [1], "2020": [2]}),
        ("Title\nwho,5%,50%,95%\nx,1,2,3\n", {"who": ["x"], "5%": [1], "50%": [2], "95%": [3]}),
        (",Old,New\nunit,n,n\nx,1,2\n", {"unit": ["x"], "Old n": [1], "New n": [2]}),
        (",n,n\nx,1,2\n", {"Column 1": ["x"], "n": [1], "n (3)": [2]}),
        ('a,b\n"two\nlines",1\n5" pipe,2\n', {"a": ["two\nlines", '5" pipe'], "b": [1, 2]}),
        ("a,b\nx;y,1\nz;w,2\n", {"a": ["x;y", "z;w"], "b": [1, 2]}),
    ],
)
def test_numbers_are_numbers_and_text_keeps_its_spelling(text, expected):
    assert columns(text) == expected


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d %H:%M", "%Y/%m/%dT%H:%M:%S.000Z", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d.%m.%Y %H:%M:%S"),
        *("%d-%b-%y %H:%M", "%A, %B %d, %Y %I:%M:%S %p", "%d %B %Y, %H:%M", "%a %b %d %H:%M:%S %Y", "%d%b%Y:%H:%M:%S"),
        *("%Y%m%dT%H%M%S", "%Y-%m-%d %H:%M+02:00", "%b %d %Y %H:%M"),
    ],
)
def test_any_usual_spelling_of_a_date(spelling):
    moments = [datetime(2024, 1, 31, 0, 5), datetime(1999, 3, 4, 12, 30), datetime(2024, 2, 29, 23, 59)]
    assert columns("when;n\n" + "".join(f"{moment:{spelling}};1\n" for moment in moments))["when"] == moments


@pytest.mark.parametrize("cell", ["3. März 2024", "3 mars 2024", "March 3rd, 2024", "20240303", "45354", "3/3/2024"])
def test_more_spellings_of_one_day(cell):
    assert columns(f"Date;n\n{cell};1\n")["Date"] == [datetime(2024, 3, 3)]


def test_a_change_of_zone_keeps_the_true_gap():
    first, second = columns("t\n2024-03-31T01:30+01:00\n2024-03-31T03:30+02:00\n")["t"]
    assert second - first == timedelta(hours=1)


@pytest.mark.parametrize(
    ("text", "argument", "outcomes"),
    [
        ('a,b\nx,"1,234"\n', "decimal", {".": 1234, ",": 1.234}),
        ("a;b\nx;1.234\n", "decimal", {".": 1.234, ",": 1234}),
        ("a,b\nx,03/04/2020\n", "date_order", {"day-first": datetime(2020, 4, 3), "month-first": datetime(2020, 3, 4)}),
    ],
)
def test_an_ambiguous_file_names_the_argument_that_settles_it(text, argument, outcomes):
    with pytest.raises(AmbiguityError, match=f"Row 2, column 'b'.*{argument}=") as raised:
        parse_table(text)
    error = pickle.loads(pickle.dumps(raised.value))
    assert {choice: columns(text, **{error.argument: choice})["b"][0] for choice in error.choices} == outcomes


def test_dates_in_both_orders_are_asked_about_and_another_column_may_settle_them():
    with pytest.raises(AmbiguityError, match="both ways"):
        parse_table("a\n13/01/2020\n01/14/2020\n03/04/2020\n")
    assert columns("a,b\n03/04/2020,13/04/2020\n")["a"] == [datetime(2020, 4, 3)]


@pytest.mark.parametrize("separator", [";", "\t", "|"])
@pytest.mark.parametrize("first", ["2024-01-13", "Pump"])
@pytest.mark.parametrize("headed", [True, False])
def test_one_decimal_comma_among_many_words_is_no_separator(separator, first, headed):
    rows = ["When;Unit;Event;Cause;Down"] * headed + [f"{first};A;Failure;Seal;{row},5" for row in range(200)]
    table = parse_table("\n".join(rows).replace(";", separator))
    assert (table.reading.separator, table.frame.iloc[-1, -1]) == (separator, 199.5)


@pytest.mark.parametrize("head", ["Unit,Parts,Failures\n", ""])
def test_a_semicolon_inside_every_row_is_no_separator(head):
    assert parse_table(head + "A,seal;shaft,3\n" * 200).reading.separator == ","


def test_an_unquoted_separator_does_not_shift_a_row_in_silence():
    text = CLEAN + "Valve,2,1,500\n"
    with pytest.raises(AmbiguityError, match="row 5"):
        parse_table(text)
    assert columns(text, long_rows="drop") == POOL
    assert columns(text, long_rows="keep")["Column 4"][3] == 500


def test_every_guess_can_be_overruled():
    assert columns("a~b\n1~2\n", separator="~") == {"a": [1], "b": [2]}
    assert columns("a,b\n1,2\n3,4\n", header_row=2) == {"1": [3], "2": [4]}
    assert columns("a,b\nx,y\n", header_row=0) == {"Column 1": ["a", "x"], "Column 2": ["b", "y"]}
    assert columns(CLEAN, units_row=2, skip_rows=[3], text_columns=["hours"])["Hours"] == ["60000"]
    assert len(columns(HEAD + ",-,h\n" + BODY + "Total,17,62000.5", units_row=0, keep_rows=[6])["Unit"]) == 5
    assert columns("a\n21/03/04\n", date_order="year-first") == {"a": [datetime(2021, 3, 4)]}


def test_a_bad_cell_is_named_and_keeps_its_text(tmp_path):
    (path := tmp_path / "pool.csv").write_text("a,b\n2024-02-30,1\n2024-02-28,n/a\n2024-03-01,1O\n2024-03-02,4\n")
    with pytest.warns(BadCellWarning, match="Row 2, column 'a' holds '2024-02-30'.*Row 4, column 'b' holds '1O'"):
        frame = read_table(path)
    assert frame["b"].dropna().tolist() == [1, "1O", 4]
    assert parse_table(path.read_bytes()).preview().loc[4].tolist() == ["2024-03-01", "1O"]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (" \n,,\n", {}, "empty"),
        (HEAD, {}, "no rows of data"),
        (HEAD + '"Valve,1,2\n' + BODY, {}, "Row 2 opens a quotation mark"),
        (HEAD + '"Valve,1,2\nFan,2,3\n"Pump",1,2\n', {}, "Row 2 opens a quotation mark"),
        ("<html><table>", {}, "web page"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), {}, "damaged"),
        (CLEAN, {"header_row": 9}, "header_row"),
        (CLEAN, {"decimal": ";"}, "decimal"),
        (CLEAN, {"separator": "ab"}, "separator"),
        (CLEAN, {"text_columns": ["Cost"]}, "Cost"),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(InputError, match=message):
        parse_table(source, **options)


def test_limits_are_refused_by_name(tmp_path, monkeypatch):
    with (path := tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="50 MB"):
        read_table(path)
    with pytest.raises(InputError, match="no such file"):
        read_table(tmp_path / "absent.csv")
    book = workbook(Data=[["a"], [1]])
    book["Data"]["XFD1000000"] = "stray"
    with pytest.raises(InputError, match="stray cells"):
        parse_table(saved(book))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        parse_table(saved(book))
    monkeypatch.setattr(limits, "EVENTS", 2)
    with pytest.raises(InputError, match="limit is 2"):
        parse_table(CLEAN)


def test_a_workbook_with_a_cover_sheet_merged_labels_and_typed_cells():
    rows = [
        ["Unit", "Day", "At", "Down", "Hours"],
        ["A", date(2024, 3, 4), time(17, 5), timedelta(hours=30), 1.258],
        [None, "5 Mar 2024", "5:10 PM", "0:30", "2,5"],
    ]
    book = workbook(Cover=[["Pump study"], ["Read me first"]], Log=rows, Other=[["n"], [1]])
    book["Log"].merge_cells("A2:A3")
    table = parse_table(saved(book))
    assert (table.reading.sheet, table.reading.sheets) == ("Log", ("Cover", "Log", "Other"))
    assert table.frame.to_dict("list") == {
        "Unit": ["A", "A"],
        "Day": [datetime(2024, 3, 4), datetime(2024, 3, 5)],
        "At": [timedelta(hours=17, minutes=5), timedelta(hours=17, minutes=10)],
        "Down": [timedelta(hours=30), timedelta(minutes=30)],
        "Hours": [1.258, 2.5],
    }
    assert columns(saved(book), sheet="other") == columns(saved(book), sheet=2) == {"n": [1]}
    with pytest.raises(InputError, match="'Cover', 'Log' and 'Other'"):
        parse_table(saved(book), sheet="Data")


def test_an_opendocument_sheet():
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    cells = ('office:value-type="string"><text:p>n</text:p>', 'office:value-type="float" office:value="2.5">')
    rows = "".join(f"<table:table-row><table:table-cell {cell}</table:table-cell></table:table-row>" for cell in cells)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="S">{rows}'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    assert columns(file.getvalue()) == {"n": [2.5]}


def test_a_damaged_workbook_gives_a_table_or_an_input_error():
    whole, chance = saved(workbook(Data=[["a", "b"], [1, 2]])), random.Random(1)
    for _ in range(100):
        data = bytearray(whole)
        data[chance.randrange(len(data))] = chance.randrange(256)
        with suppress(InputError):
            assert parse_table(bytes(data)).frame.size


@pytest.mark.parametrize(
    "name", ["airline_safety", "angina", "grampus", "halfbeak", "nc_sids", "pumps", "ships", "shunters"]
)
def test_tidy_public_files_agree_with_pandas(name):
    path = public_file(f"{name}.csv")
    pd.testing.assert_frame_equal(read_table(path), pd.read_csv(path))


def test_the_outage_workbook_agrees_with_pandas():
    path = public_file("us_power_outages.xlsx")
    frame, expected = read_table(path), pd.read_excel(path, skiprows=[0, 1, 2, 3, 4, 6], engine="calamine")
    numbers = expected.drop(columns="variables").select_dtypes("number")
    pd.testing.assert_frame_equal(frame[numbers.columns], numbers, check_dtype=False)
    assert frame.attrs["units"]["OUTAGE.DURATION"] == "mins"


def test_a_long_file_keeps_its_values_and_finds_its_repeated_headings():
    lines = [f"U{number % 7},{number}.5\n" for number in range(25_000)]
    found = columns("".join(["unit,hours\n", *lines[:20_000], "unit, hours\n", *lines[20_000:]]))
    assert found == {"unit": [f"U{number % 7}" for number in range(25_000)], "hours": [n + 0.5 for n in range(25_000)]}
