"""Names that suggest that a column came with the outcome. Only its values can confirm that."""

import re

from mvp_core._support.wording import name_words, spaced_name

ERROR = r"errors?|err|resid(ual)?s?|ape|mape|mae|fehler|abweichung|covered"
_ERROR = (
    rf"\b({ERROR}|r?mse|[sw]m?ape|nonconformity|loss|pinball|crps|wis|winkler|interval score|hit"
    r"|miss(ed)?)\b"
)
_EARLIER = r"\b(lag\w*|prev\w*|prior|past|last|yester\w*)\b"
_BEFOREHAND = r"\b(forecast\w*|fcst|pred\w*|plan\w*|expected|sched\w*|holiday)"
_OUTCOME_WORDS = {"actual", "actuals", "observed", "realised", "realized", "outcome"}
# These mark an outcome only in a table whose outcome is marked with them.
_SHARED_WORDS = {"next", "true", "target", "obs", "final", "future", "tomorrow"}


def is_called_an_error(name: str) -> bool:
    spaced = spaced_name(name)
    return bool(re.search(_ERROR, spaced)) and not re.search(_EARLIER, spaced)


def is_called_an_outcome(name: str, outcome: str, has_forecast: bool) -> bool:
    """As `Next_Tmin` beside the outcome `Next_Tmax`, or `returns` beside `returns_forecast`."""
    spaced = spaced_name(name)
    if re.search(_EARLIER, spaced) or re.search(_BEFOREHAND, spaced):
        return False
    marks = _OUTCOME_WORDS | (_SHARED_WORDS & set(name_words(outcome)))
    return has_forecast or bool(marks & set(name_words(name)))


def forecast_of(name: str, outcome: str, forecast: str) -> str | None:
    """What a column's forecast would be called, if the outcome's is named after it."""
    return forecast.replace(outcome, name) if outcome and outcome in forecast else None
