"""Columns whose names say that they came with the outcome."""

import re
from collections.abc import Collection

ERROR = r"errors?|err|resid\w*|ape|mape|mae|fehler|abweichung|covered"
_ERROR = rf"\b({ERROR}|nonconformity)\b"
_EARLIER = r"\b(lag\w*|prev\w*|last|yester\w*)"
_FORECAST = r"\b(forecast\w*|fcst|pred\w*|plan\w*|expected|sched\w*)"
_OUTCOME_WORDS = {"actual", "actuals", "observed", "realised", "realized", "outcome"}
# These mark an outcome only in a table whose outcome is marked with them.
_SHARED_WORDS = {"next", "true", "target", "obs", "final", "future", "tomorrow"}


def is_called_an_error(name: str) -> bool:
    words = _words(name)
    return bool(re.search(_ERROR, words)) and not re.search(_EARLIER, words)


def is_called_an_outcome(name: str, outcome: str, forecast: str, columns: Collection[str]) -> bool:
    """As `Next_Tmin` beside the outcome `Next_Tmax`, or `returns` beside `returns_forecast`."""
    words = _words(name)
    if re.search(_EARLIER, words) or re.search(_FORECAST, words):
        return False
    marks = _OUTCOME_WORDS | (_SHARED_WORDS & set(_words(outcome).split()))
    has_a_forecast = (
        bool(outcome) and outcome in forecast and (forecast.replace(outcome, name) in columns)
    )
    return has_a_forecast or bool(marks & set(words.split()))


def _words(name: str) -> str:
    return name.replace("_", " ").casefold()
