"""The two ways in which the checker says no."""


class NotProved(Exception):
    """A refusal. The message names the inequality that failed, and what to try."""


class InputError(ValueError):
    """A mistake in an argument or a bad file. The message names the cause."""
