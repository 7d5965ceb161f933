"""Numbers as people type them: 3e-6, 0,5, 1 200, 3×10^-6, 1/3000."""

import math
import re
import unicodedata

from .errors import InputError

_LONGEST = 60
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_PARTS = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9., ']*[0-9][.,]?)(?: ?(?:e|[x×*·] ?10 ?(?:\^|\*\*)) ?(?P<power>[+-]?[0-9]{1,4}))?"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?P<mark>[., '])[0-9]{3}(?:(?P=mark)[0-9]{3})*")


class AmbiguousNumberError(InputError):
    """Text with two readings, such as 1,200. `readings` holds both, so that a page can ask."""

    def __init__(self, text: str, readings: tuple[float, float]) -> None:
        first, second = (as_typed(reading) for reading in readings)
        super().__init__(f"“{text}” could mean {first} or {second}. Which do you mean?")
        self.readings = readings


def parse_number(text: str) -> float:
    """The finite number that `text` spells. A lone point is always a decimal point, as Tertile prints it."""
    text = text.strip()
    if not text:
        raise InputError("The number is missing. Type one such as 1200, 0.5 or 3e-6.")
    if len(text) > _LONGEST:
        raise InputError(f"“{text[:20]}…” is too long to be a number.")
    top, slash, bottom = text.partition("/")
    try:
        value = _plain_number(top)
        if slash:
            divisor = _plain_number(bottom)
            value = value / divisor if math.isfinite(divisor) else math.inf
    except AmbiguousNumberError:
        if slash:
            raise InputError(f"The comma in “{text}” could be read two ways. Use a decimal point, or none.") from None
        raise
    except ZeroDivisionError:
        raise InputError(f"“{text}” divides by zero. Give a finite number.") from None
    except OverflowError:
        raise InputError(f"“{text}” is too small to compute with. Use a smaller unit, or 0.") from None
    except ValueError:
        raise InputError(
            f"“{text}” is not a number that Tertile can read. Type one such as 1200, 0.5 or 3e-6, with no unit."
        ) from None
    if not math.isfinite(value):
        raise InputError(f"“{text}” is infinite, or too large to compute with. Give a finite number.")
    return value


def as_typed(value: float | None) -> str:
    """A number as it is put back into a field: full precision, less the noise that a change of unit leaves."""
    return "" if value is None else re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.12g}")


def _plain_number(original: str) -> float:
    text = _SUPERSCRIPT.sub(r"^\g<0>", original)
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    text = text.replace("−", "-").replace("–", "-").replace("’", "'")
    if text.lstrip("+-") in ("inf", "infinity", "∞"):
        return math.inf
    parts = _PARTS.fullmatch(re.sub(r"^10 ?\^", "1e", text))
    if parts is None:
        raise ValueError(text)
    digits = parts["digits"]

    def read(mantissa: str) -> float:
        value = float(f"{parts['sign']}{mantissa}e{parts['power'] or 0}")
        if value == 0 and float(mantissa) != 0:
            raise OverflowError(text)
        return value

    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise AmbiguousNumberError(original.strip(), (read(digits.replace(",", "")), read(digits.replace(",", "."))))
    return read(_without_grouping(digits))


def _without_grouping(digits: str) -> str:
    if re.fullmatch(r"[0-9]*[.,]?[0-9]*", digits):
        return digits.replace(",", ".")
    if grouped := _GROUPED.match(digits):
        fraction = digits[grouped.end() :]
        if re.fullmatch(r"([.,][0-9]*)?", fraction) and not fraction.startswith(grouped["mark"]):
            return grouped[0].replace(grouped["mark"], "") + fraction.replace(",", ".")
    raise ValueError(digits)
