"""The exception for a user's mistake. This module must import nothing heavy."""


class InputError(ValueError):
    """Bad data, a bad setting or a bad call. It is a subclass of `ValueError`.

    The object that raises it is left as it was. The dashboard and the command show this exception
    as advice, and log any other as a fault of their own.

    Parameters
    ----------
    *args
        The message, which names the cause for the user to read.

    Examples
    --------
    >>> from mvp_core import MVP, InputError
    >>> try:
    ...     MVP(delta=2)
    ... except InputError as error:
    ...     print(error)
    delta must be a number above 0 and below 1, not 2
    """
