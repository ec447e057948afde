"""The two ways in which a request can fail."""


class InputError(ValueError):
    """A mistake in an argument or a bad file. The message names the cause."""


class SolveError(RuntimeError):
    """A computation on valid input did not succeed. The message says what to try."""
