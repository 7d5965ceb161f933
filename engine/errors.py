"""The errors that Tertile raises on purpose. Their messages are written to be shown to users."""


class InputError(ValueError):
    """Bad input. The message names the value at fault and what would do instead."""


class IncoherentError(InputError):
    """An answer that cannot hold together with the earlier ones.

    `coherent_range` is the (low, high) range of answers that could, in the answer's own units.
    """

    def __init__(self, message: str, coherent_range: tuple[float, float] | None = None) -> None:
        super().__init__(message)
        self.coherent_range = coherent_range
