"""HTML for panels. Every string is escaped unless it is `Html` already."""

from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd

from views.common.style import look, short_name, shown_name


class Html(str):
    """Markup that is safe as it stands."""


def joined(parts: Iterable[object]) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(str(part)) for part in parts))


def tag(name: str, *content: object, kind: str = "", **attributes: str) -> Html:
    named = {"class": kind, **attributes}
    written = "".join(f' {key}="{escape(value)}"' for key, value in named.items() if value)
    return Html(f"<{name}{written}>{joined(content)}</{name}>")


def classes(*names: str, **switched: object) -> str:
    """CSS classes: all of `names`, and each keyword whose value is true."""
    return " ".join([*names, *(name for name, on in switched.items() if on)])


def headline(text: str) -> Html:
    return tag("h3", text, kind="headline")


def bullets(items: Iterable[object]) -> Html:
    return tag("ul", *(tag("li", item) for item in items))


def marked(text: object, good: bool) -> Html:
    return tag("span", text, kind="good" if good else "bad")


def method_name(method: str, suffix: str = "", short: bool = False) -> Html:
    own = look(method)
    name = (short_name if short else shown_name)(method)
    return joined([tag("span", own.glyph, style=f"color: {own.color}"), f"\xa0{name}{suffix}"])


def table(header: Sequence[object], rows: Iterable[Iterable[object]], kind: str = "") -> Html:
    head = tag("thead", tag("tr", *(tag("th", name) for name in header)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("table", head, body, kind=kind)


def frame_table(frame: pd.DataFrame, kind: str = "") -> Html:
    return table(list(frame.columns), frame.itertuples(index=False), kind)
