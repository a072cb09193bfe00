"""The exception for a user's mistake. This module must import nothing heavy."""


class InputError(ValueError):
    """Bad data, a bad setting or a bad call. The message names the cause, for the user to read.

    The dashboard and the command show only this exception as advice, and log any other as a fault.
    """
