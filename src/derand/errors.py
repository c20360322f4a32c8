"""The exceptions and the warning that derand raises on purpose."""


class InputError(ValueError):
    """A graph, set system, option or file is not acceptable. The message names the cause."""


class InputWarning(UserWarning):
    """The input was read, but part of it was set aside or had to be interpreted."""


class VerificationError(Exception):
    """An answer breaks its guarantee.

    Attributes
    ----------
    witness
        The edge, vertex, set or element at fault, numbered from 0, or the two sides of the
        inequality that fails.
    """

    def __init__(self, message: str, witness: object = None) -> None:
        super().__init__(message)
        self.witness = witness
