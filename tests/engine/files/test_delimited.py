import pytest

from engine import InputError
from engine.files import delimited


@pytest.fixture(autouse=True)
def room_for_three_rows(monkeypatch):
    monkeypatch.setattr(delimited, "MOST_FILLED_ROWS", 3)


@pytest.mark.parametrize("ending", ["\n", "\r", "\r\n"])
def test_too_many_rows_are_refused_before_they_are_read(ending):
    with pytest.raises(InputError, match="1,000,000 rows"):
        delimited.read_delimited(f"1;2{ending}" * 4, ";")


@pytest.mark.parametrize("text", ["a^b\n^\n\n ^ \n1^2\n3^4\n", 'a^b\n"one\ntwo\nthree"^2\n3^4\n'])
def test_empty_rows_and_the_lines_of_one_cell_do_not_count(text):
    assert delimited.read_delimited(text, "^")[0].rows.size == 3
