"""Arrays inside frozen values."""

from typing import Any

import numpy as np


def read_only(values: Any) -> Any:
    """`values` as an array that cannot be changed, so that pages may cache and share it. An array is not copied."""
    result = np.asarray(values)
    result.setflags(write=False)
    return result
