"""The sizes past which Tertile refuses at once."""

from .errors import InputError

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 500_000_000
EVENTS = 1_000_000
POOL_UNITS = 100_000
COUNT = 1_000_000
LINKED_QUANTITIES = 2_000
EXPERTS = 100
JSON_DEPTH = 32
FORMULA_CHARACTERS = 1_000
INVERSION_PARAMETERS = 12
INVERSION_POINTS = 10_000_000


def within_limit(size: float, limit: int, what: str) -> None:
    """Refuse a `size` over `limit`; `what` is the plural of the thing counted, such as "events"."""
    if size > limit:
        raise InputError(f"There are {size:,.0f} {what}, and Tertile's limit is {limit:,}.")
