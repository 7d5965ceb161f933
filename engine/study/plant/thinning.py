"""Drawing a few of very many points."""

import numpy as np

from ...rates.event_log import Codes


def evenly(size: int, most: int) -> Codes:
    """At most `most` of the positions below `size`, evenly spaced, with the first and the last among them."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(np.intp)
