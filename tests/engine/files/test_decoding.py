import pytest

from engine.errors import InputError
from engine.files.decoding import decode

TABLE = "unit;hours\nKühler;12\nPumpe µ;3\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_with_or_without_a_mark(mark, encoding):
    found = decode((mark + TABLE).encode(encoding))
    assert (found.text, found.encoding, found.guessed) == (TABLE, encoding, False)


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        *[(words, "cp1252") for words in ("Kühler", "é", "Société à côté", "São João", "Øst Ålesund", "Peña", "£ €")],
        *[(words, "cp1252") for words in ("°C µm m³", "Größe", "won’t – “open”", "Zoë Müller Núñez Søren", "ÉTÉ")],
        ("Kühler Größe Gebläse", "cp850"),
        ("Kühler Größe Gebläse", "mac-roman"),
        ("Łożysko pęknięte wał", "cp1250"),
        ("Čerpadlo těsnění hřídel", "cp1250"),
        ("Насос отказ подшипника", "cp1251"),
        ("ポンプの故障 軸受の交換 冷却水が漏れている", "cp932"),
    ],
)
def test_short_files_in_legacy_code_pages(words, encoding):
    text = f"unit,failures\n{words},3\n"
    found = decode(text.encode(encoding))
    assert (found.text, found.guessed) == (text, True)


def test_a_stated_encoding_wins():
    assert decode("é".encode("cp850"), "cp850").text == "é"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [(b"a\n\xe9", "utf-8", "Line 2"), (b"a", "klingon", "unknown"), (b"\x89PNG\x00\x00\x01\x02" * 9, None, "text")],
)
def test_refusals(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode(data, encoding)


@pytest.mark.parametrize(("words", "encoding"), [("轴承故障", "gbk"), ("펌프 고장", "cp949")])
def test_a_few_chinese_or_korean_characters(words, encoding):
    assert decode(f"unit\n{words}\n".encode(encoding)).text == f"unit\n{words}\n"


def test_one_windows_letter_does_not_spoil_a_utf8_file():
    found = decode("Kühler,Größe,caf".encode() + b"\xe9")
    assert (found.text, found.guessed) == ("Kühler,Größe,café", True)


def test_zero_padding_after_a_field_is_removed():
    assert decode(b"unit,failures\nPump\x00,3\nFan,12\n").text == "unit,failures\nPump,3\nFan,12\n"
