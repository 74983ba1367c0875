"""The refusal of a figure that no exact method here can give."""

from maintopt.errors import InputError

MAX_UNITS = 10_000


class NoMethod(InputError):
    """The model is legal, but this figure has no exact method. The message gives an alternative."""


class TooLarge(NoMethod):
    """Raised before the work starts. The message gives the size, the limit and an alternative."""


class QueueTooLong(TooLarge):
    """It is the order of a repair queue that makes the model too large."""
