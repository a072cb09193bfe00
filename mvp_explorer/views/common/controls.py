"""Messages name the command's flags. On a page, each gives way to its control."""

import re

from mvp_explorer.data.options import Options
from mvp_explorer.data.reader import ReadOptions
from mvp_explorer.data.upload.roles import Roles
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments.settings import OF_THE_METHODS, Settings
from mvp_explorer.views.common.style import short_name

_FILE = "Your file › "
_MORE = "Your file › More › "
_OPTIONS = Settings().options()


def _titles(options: type[Options], menu: str) -> dict[str, str]:
    fields = options.model_fields.items()
    return {name.replace("_", "-"): menu + field.title for name, field in fields if field.title}


CONTROLS = {
    **_titles(Upload, _MORE),
    **_titles(ReadOptions, _MORE),
    **_titles(Roles, _FILE),
    **_titles(Settings, "More settings › "),
    "horizon": "Horizon",
    **{name: _OPTIONS[name].title for name in OF_THE_METHODS},
    "never-empty": "Never-empty sets",
    "method": "Methods",
    "group": "Groups",
    "watch": "Groups",
    "labels": "Your file",
    "made": f"{_FILE}Made",
    "series": f"{_FILE}Series",
    "prices": f"{_FILE}Price",
    "feature": f"{_FILE}Features",
    "probability": f"{_FILE}Probability columns",
    "ignore": f"{_MORE}Ignored columns",
    "leave-out": f"{_MORE}Left out",
    "price-miss": "Edit the talk › Prices › A miss",
    "where": f"{_MORE}Keep only rows where",
}
_PLACEHOLDER = r" (?:COL=VALUE|COL|FILE)\b"
_VALUE = r" (?!(?:or|and|with|has)\b)(?P<value>\w+(?:[-.:]+\w+)*|“[^”]*”|'[^']*')"
# What is in quotation marks is a user's own text, and stays as it is.
_QUOTE_OR_FLAG = re.compile(
    rf"“[^”]*”|(?<![\w-])--(?P<flag>[a-z]+(?:-[a-z]+)*)(?:{_PLACEHOLDER}|{_VALUE})?"
)
_QUOTE_OR_ASIDE = re.compile(r"(?P<quote>“[^”]*”)| \(--[^)]*\)")


def naming_controls(message: str) -> str:
    return _QUOTE_OR_FLAG.sub(_control, message)


def without_flags(message: str) -> str:
    """For a reader who has neither the command nor the controls."""
    return _QUOTE_OR_ASIDE.sub(lambda match: match["quote"] or "", message)


def _control(match: re.Match[str]) -> str:
    flag = match["flag"]
    value = match["value"]
    if flag not in CONTROLS:
        return match[0]
    if not value:
        return CONTROLS[flag]
    return f"{CONTROLS[flag]}: {short_name(value) if flag == 'method' else value}"
