import random
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, classical_model, read_excalibur
from engine.elicit.panel import Item, Panel
from engine.files.excalibur import write_excalibur
from tests.support import public_file

# Illustrative judgements.
DTT = """\
* CLASS ASCII OUTPUT FILE. NQ=   3   QU=   5  50  95
    1   Sécu A    1   Débit 2020 L UNI -1.00000E+0000  2.00000E+0000  3.00000E+0000   Flow in 2020?
    1   Sécu A    2      Seal rate log  1.00000E-0007  2.00000E-0006  3.00000E-0005
    2        B    1   Débit 2020 L UNI  1.50000E+0000  2.50000E+0000  4.00000E+0000
    2        B    2      Seal rate LOG -9.99500E+0002 -9.99500E+0002 -9.99500E+0002
"""
RLS = """\
    2      Seal rate -9.99600E+0002 LOG   Leaks per hour in the 5 LOG books
    1   Débit 2020 L  2.20000E+0000 uni
"""
PANEL = Panel.from_answers(
    [Item("Débit 2020 L", 2.2, False, "Flow in 2020?"), Item("Seal rate", None, True, RLS[42:].split("\n")[0])],
    {"Sécu A": {"Débit 2020 L": [-1, 2, 3], "Seal rate": [1e-7, 2e-6, 3e-5]}, "B": {"Débit 2020 L": [1.5, 2.5, 4]}},
)


def read(dtt=DTT, rls=RLS):
    return read_excalibur(dtt.encode(), rls.encode())


def round_trip(panel):
    files = write_excalibur(panel)
    return read_excalibur(files.dtt, files.rls), files.notes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"])
def test_paths_in_any_encoding(tmp_path, encoding):
    (tmp_path / "a.dtt").write_text(DTT, encoding)
    (tmp_path / "a.rls").write_text(RLS, encoding)
    panel = read_excalibur(tmp_path / "a.dtt", str(tmp_path / "a.rls"))
    assert panel == PANEL
    assert bool(panel.notes) == encoding.startswith("cp")


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "  \n\n"),
        (" +", "\t"),
        ("(?m)^ +", ""),
        (r"\.(?=\d)", ","),
        (r"\Z", "\x1a"),
    ],
)
def test_files_as_editors_leave_them(pattern, replacement):
    assert read(*(re.sub(pattern, replacement, text) for text in (DTT, RLS))) == PANEL


@pytest.mark.parametrize(
    ("dtt", "rls", "words"),
    [
        (DTT.replace(" 1.50000E+0000", "-9.99500E+0002"), RLS, "read as skipped: .dtt line 4"),
        (DTT[: DTT.rindex("    2        B")], RLS, "no line for 1 of the answers"),
        (DTT, RLS.split("\n")[1], "no line for 'Seal rate'"),
        (DTT, RLS + "3 Extra 1 UNI", "'Extra', so it was left out"),
        (DTT.replace("        B", "   Sécu A"), RLS, "experts share the name 'Sécu A'"),
        (*(text.replace("   Seal rate", "Débit 2020 L") for text in (DTT, RLS)), "items share the name"),
    ],
)
def test_what_had_to_be_interpreted_is_noted(dtt, rls, words):
    panel = read(dtt, rls)
    assert words in " ".join(panel.notes)
    assert (panel.answers.shape, panel.items[0].realisation) == ((2, 2, 3), 2.2)


@pytest.mark.parametrize(
    ("dtt", "rls", "words"),
    [
        ("", RLS, ".dtt file is empty"),
        (DTT, "", ".rls file is empty"),
        (RLS, DTT, "not swapped"),
        (DTT.split("\n")[0], RLS, "needs an expert"),
        (DTT.replace("NQ=   3", "NQ=   4"), RLS, "NQ=4 but 3"),
        (DTT.replace("  4.00000E+0000", ""), RLS, "Line 4 of the .dtt file .* but has 2"),
        (DTT.replace("4.00000E+0000", "4.00000E+0000  5.00000E+0000"), RLS, "Line 4 .* but has more"),
        (DTT.replace("4.00000E+0000", "4,000"), RLS, "Line 4 .* '4,000'"),
        (DTT.replace("4.00000E+0000", "1"), RLS, "'B' gives 1.5, 2.5 and 1"),
        (DTT + DTT.split("\n")[3], RLS, "Line 6 .* repeats"),
        (DTT, RLS + RLS, "Line 3 of the .rls file repeats"),
        (DTT, RLS.replace("uni", "log"), "different scales"),
        (DTT, RLS.replace("Seal", "Seel"), "'Seel rate', which the .dtt file lacks"),
        (DTT, "1 Seal rate LOG", "Line 1 of the .rls file"),
        (DTT + "".join(f"{n} X{n} 2 Seal rate LOG 1 2 3\n" for n in range(3, 102)), RLS, "101 experts"),
    ],
    ids=lambda text: text[-20:],
)
def test_refusals(dtt, rls, words):
    with pytest.raises(InputError, match=words):
        read(dtt, rls)


def test_what_is_not_a_file_is_refused(tmp_path):
    for source in (tmp_path / "absent.dtt", tmp_path, None):
        with pytest.raises(InputError, match="cannot be read"):
            read_excalibur(source, b"")


@pytest.mark.parametrize("name", ["daniela", "atcep", "arkansas"])
def test_a_public_panel_is_written_as_excalibur_wrote_it(name):
    dtt = public_file(f"{name}.dtt")
    panel = read_excalibur(dtt, public_file(f"{name}.rls"))
    assert round_trip(panel) == (panel, ())
    original = dtt.read_bytes().replace(b"-9.99600E+0002", b"-9.99500E+0002").splitlines()
    for ours, theirs in zip(write_excalibur(panel).dtt.splitlines(), original, strict=True):
        assert theirs.startswith(ours)


def test_long_and_clashing_names_are_changed_openly():
    panel = replace(PANEL, experts=("Maintenance lead", "Maintena"))
    again, notes = round_trip(panel)
    assert again.experts == ("Mainte~2", "Maintena")
    assert len(notes) == 1
    assert "'Maintenance lead' is written as 'Mainte~2'" in notes[0]


@pytest.mark.parametrize("name", ["Type 2 log", "1 2 UNI 3", "泵", "Łódź", "12345678901234"])
def test_awkward_names_and_levels_survive(name):
    panel = Panel(["7 UNI 8"], [Item(name, 1 / 3, question="1 LOG")], (0.025, 0.333, 0.975), [[[0.1, 0.1 + 0.2, 1e99]]])
    assert round_trip(panel)[0] == panel


def test_a_value_that_would_read_as_missing_is_not_written():
    with pytest.raises(InputError, match=r"-995.*missing"):
        write_excalibur(Panel(["A"], [Item("q")], (0.1, 0.9), [[[-995, 0]]]))


names = st.lists(st.text(min_size=1, max_size=20).filter(str.strip), min_size=1, max_size=4, unique=True)


@given(names, names, st.text(max_size=200), st.integers(-200, 200))
def test_writing_then_reading_changes_only_what_is_noted(experts, item_names, question, power):
    answers = np.random.default_rng(0).random((len(experts), len(item_names), 3)).cumsum(axis=2) * 10.0**power
    items = [Item(name, 7.0**power, True, question) for name in item_names]
    panel = Panel(experts, items, (0.05, 0.5, 0.95), answers)
    again, notes = round_trip(panel)
    assert again == panel or notes
    assert np.array_equal(again.answers, answers)
    assert [item.realisation for item in again.items] == [7.0**power] * len(items)


@pytest.mark.parametrize("trials", [1500, pytest.param(30_000, marks=pytest.mark.soak)])
def test_damaged_files_give_a_result_or_a_sentence(trials):
    generator = random.Random(3)
    pieces = [
        b"",
        b" ",
        b"\n",
        b"\t",
        b"\0",
        b"\xff",
        b"-",
        b"0",
        b"9",
        b"E+9999",
        b"E-0320",
        b"LOG",
        b"nan",
        b"9" * 5000,
    ]
    results = 0
    for _ in range(trials):
        files = [bytearray(DTT.encode()), bytearray(RLS.encode())]
        for _ in range(generator.randint(1, 3)):
            file = generator.choice(files)
            start = generator.randrange(len(file) + 1)
            piece = generator.choice([*pieces, generator.randbytes(2), file[: generator.randrange(90)]])
            file[start : start + generator.choice([0, 1, 1, 6, 80])] = piece
        try:
            model = classical_model(read_excalibur(*files), "item", "optimise")
        except InputError:
            continue
        results += 1
        assert 0 <= model.calibration <= 1
        assert 0 <= model.information < np.inf
    assert results > trials / 20
