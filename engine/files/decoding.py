"""Bytes to text, whatever encoding the file was saved in."""

import codecs
import re
from dataclasses import dataclass

from ..errors import InputError

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Most likely first: a tie goes to the earlier one.
CODE_PAGES = ("cp1252", "cp1250", "cp850", "mac-roman", "cp1254", "cp1251", "cp1253", "iso8859-2", "cp866", "koi8-r")
_ALPHABETS = (
    *("äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúüºª", "áàâãçéêíóôõúºª", "àèéìòù", "åäöéü", "åæøé", "áðéíóúýþæö"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıİöşü"),
    *("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїє", "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊ"),
)
_SIGNS = frozenset("€£¥°±µ²³×§©®™½¼‰–—‘’“”„«»…•·´¿¡Øø№\u00a0")
_SIGNS_WITHIN_WORDS = frozenset("’–—´·…µ°\u00a0")
_SAMPLE_BYTES = 65_536


@dataclass(frozen=True)
class Decoded:
    """A file's text. `guessed` is true when a legacy code page was chosen by how its words look."""

    text: str
    encoding: str
    guessed: bool


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """The text of a file, without its byte-order mark. Give `encoding` to overrule what is detected."""
    if encoding is None:
        encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    if encoding is not None:
        return Decoded(_text(data, encoding), encoding, guessed=False)
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        if (mended := _utf8_with_strays(data)) is not None:
            return Decoded(_cleaned(mended), "utf-8", guessed=True)
        code_page = _code_page(data)
        return Decoded(_text(data, code_page), code_page, guessed=True)
    return Decoded(_text(data, "utf-8"), "utf-8", guessed=False)


def _text(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line} of the file is not {encoding} text. Give the right `encoding`, or save the file as UTF-8."
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(f"The `encoding` {encoding!r} is unknown. Try 'utf-8', 'utf-16' or 'cp1252'.") from None
    return _cleaned(text)


def _cleaned(text: str) -> str:
    if "\x00" in text and re.search("[\x01-\x08]", text):
        raise InputError("The file does not hold text. Save it again as CSV, or as an xlsx, xls or ods workbook.")
    # Old DOS programs end a file with Ctrl-Z, and fixed-width exports pad their fields with zeros.
    return text.lstrip("\ufeff").replace("\x00", "").rstrip("\x1a")


def _utf8_with_strays(data: bytes) -> str | None:
    """UTF-8 into which a Windows program has put a few letters of its own code page."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(data) - len(text.encode("utf-8", "ignore"))
    if len(text) - len(text.encode("ascii", "ignore")) - strays < 2 * strays:
        return None
    return re.sub("[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, known by the zero bytes that pad its digits and separators."""
    sample = data[:_SAMPLE_BYTES].rstrip(b"\x00")
    if b"\x00" not in sample:
        return None
    zeros = [sample[offset::4].count(0) / max(len(sample[offset::4]), 1) for offset in range(4)]
    if min(zeros[2], zeros[3]) > 0.95:
        return "utf-32-le"
    if min(zeros[0], zeros[1]) > 0.95:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > max(4 * min(even, odd), 0.2):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """The code page under which the words look most like one language.

    Statistical detectors need more text than a table with three accents holds, so they come second.
    """
    start = next(re.finditer(rb"[\x80-\xff]", data)).start()
    sample = data[max(start - 100, 0) : start + 16 * _SAMPLE_BYTES]
    words = [word for word in dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", sample)) if not word.isascii()][:300]
    high_bytes = bytes(set(data.translate(None, bytes(range(128)))))
    oddness = {
        name: _oddness([word.decode(name) for word in words])
        for name in CODE_PAGES
        if "\ufffd" not in high_bytes.decode(name, "replace")
    }
    best = min(oddness, key=oddness.__getitem__)
    if (oddness[best] > 0 or best not in ("cp1252", "cp1251")) and (paired := _chinese_or_korean(words)):
        return paired
    if oddness[best] > 0.5 * len(words):
        from charset_normalizer import from_bytes

        match = from_bytes(data, cp_isolation=["cp932", "gb18030", "big5", "cp949", "cp1255", "cp1256", "cp874"]).best()
        if match is not None and sum(len(word) for word in words) >= 12:
            return match.encoding
    return best


def _chinese_or_korean(words: list[bytes]) -> str | None:
    """Both write their everyday characters as pairs of high bytes, and Korean's first bytes stop sooner."""
    runs = re.findall(rb"[\x80-\xff]+", b" ".join(words))
    firsts = b"".join(runs)[::2]
    if len(firsts) < 3 or not all(re.fullmatch(rb"(?:[\xb0-\xd7][\xa1-\xfe])+", run) for run in runs):
        return None
    return "cp949" if max(firsts) <= 0xC8 else "gb18030"


def _oddness(words: list[str]) -> float:
    foreign = [{letter.lower()[0] for letter in word if not letter.isascii()} - _SIGNS - {"i"} for word in words]
    # A list of names may mix languages, so each word needs only an alphabet of its own; one for all is better.
    mixed = min(sum(not letters <= set(alphabet) for letters in foreign) for alphabet in _ALPHABETS)
    alien = sum(not any(letters <= set(alphabet) for alphabet in _ALPHABETS) for letters in foreign)
    return 0.2 * mixed + alien + sum(_misshapen(word) for word in words)


def _misshapen(word: str) -> bool:
    accented = [letter for letter in word if letter.isalpha() and not letter.isascii() and letter != "µ"]
    if any("\u0370" <= letter <= "\u04ff" for letter in accented):
        if len(word) == 1 or any(letter.isascii() for letter in word):
            return True
    elif len(accented) >= 3 and len(accented) > 0.75 * len(word):
        return True
    for before, letter, after in zip(f" {word}", word, f"{word[1:]} ", strict=False):
        if letter.isupper() and before.islower() and not (letter + before).isascii() and before not in "ßµ":
            return True
        if not letter.isalpha() and letter not in _SIGNS_WITHIN_WORDS and before.isalpha() and after.isalpha():
            return True
    return False
