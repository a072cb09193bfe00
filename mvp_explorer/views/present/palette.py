"""The colour of each of the talk's options."""

from mvp_explorer.lessons.talk.options import MODEL, OPTIONS
from mvp_explorer.views.common.style import method_style

_OF_THE_MODEL = "#7a5cd6"


def color_of(name: str) -> str:
    """That of its method, but the error model alone must differ from the standard method."""
    if name == MODEL:
        return _OF_THE_MODEL
    return method_style(OPTIONS[name][0] if name in OPTIONS else name).color
