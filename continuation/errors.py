"""The two ways in which a request can fail."""

from verification.refusals import InputError

__all__ = ["InputError", "SolveError"]


class SolveError(RuntimeError):
    """A computation on valid input did not succeed. The message says what to try."""
