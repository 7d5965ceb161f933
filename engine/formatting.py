"""Numbers as people read them."""

import math
from collections.abc import Sequence

# A no-break space between thousands is unambiguous in every locale, so the text can be typed back in.
_THOUSANDS = "\u00a0"


def significant(value: float, digits: int = 3) -> str:
    """Round to significant figures, keeping whole digits: 3.2e-6, 0.0420 as 0.042, 1355, 60 000."""
    if not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "-∞"}.get(value, "undefined")
    if value == 0:
        return "0"
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    exponent = int(power)
    if not -4 <= exponent < 9:
        return f"{_without_trailing_zeros(mantissa)}e{exponent}"
    decimals = max(digits - 1 - exponent, 0)
    if exponent >= 4:
        return _without_trailing_zeros(f"{value:,.{decimals}f}").replace(",", _THOUSANDS)
    return _without_trailing_zeros(f"{value:.{decimals}f}")


def percent(share: float, digits: int = 3) -> str:
    """A share as a percentage. One short of certainty gets the digits that keep it from reading 100%."""
    while 0 < share < 1 and significant(100 * share, digits) == "100" and digits < 17:
        digits += 1
    return f"{significant(100 * share, digits)}%"


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    """Join words as in a sentence: "a, b and c"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def _without_trailing_zeros(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def name_rows(rows: Sequence[int], most: int = 8) -> str:
    """Rows as in a sentence: "row 3", "rows 3 and 5", or the first few and a count of the rest."""
    rest = [f"{len(rows) - most:,} more"] if len(rows) > most else []
    return f"row{'s' * (len(rows) != 1)} {listed([*map(str, rows[:most]), *rest])}"


def family_name(family: str) -> str:
    """A family of distributions as it is written within a sentence."""
    return "Weibull" if family == "weibull" else family
