"""HTML for panels. Every string is escaped unless it is `Html` already."""

from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd

from mvp_explorer.views.common.style import method_style, short_name, shown_name


class Html(str):
    """Markup that is safe as it stands."""

    def _repr_html_(self) -> str:
        """With this, Streamlit takes the text as it is and spends no time on dedenting it."""
        return self


def joined(parts: Iterable[object]) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(str(part)) for part in parts))


def tag(name: str, *content: object, kind: str = "", **attributes: str) -> Html:
    named = {"class": kind, **attributes}
    written = "".join(f' {key}="{escape(value)}"' for key, value in named.items() if value)
    return Html(f"<{name}{written}>{joined(content)}</{name}>")


def classes(*names: str, **switched: object) -> str:
    """CSS classes: all of `names`, and each keyword whose value is true."""
    return " ".join([*names, *(name for name, on in switched.items() if on)])


def box(kind: str, *content: object, **style: object) -> Html:
    """Numbers in `style` are shares, and names such as `_color` are CSS variables."""
    rules = (
        f"{name.replace('_', '--')}:{value if isinstance(value, str) else f'{value:.2%}'}"
        for name, value in style.items()
    )
    return tag("div", *content, kind=kind, style=";".join(rules))


def button(
    action: str,
    *content: object,
    kind: str = "",
    on: bool | None = None,
    enabled: bool = True,
    key: str = "",
    hint: str = "",
    repeats: bool = False,
) -> Html:
    """A click sends `action` to the page. `on` makes it a switch, and `key` is its shortcut.

    A double click acts once, unless the button `repeats`.
    """
    attributes = {
        "data-action": action,
        "data-repeats": "true" if repeats else "",
        "aria-keyshortcuts": key,
        "aria-pressed": "" if on is None else str(on).lower(),
        "disabled": "" if enabled else "disabled",
    }
    return tag("button", *content, kind=kind, title=hint, **attributes)


def recompute_button() -> Html:
    hint = "These results were computed on this server and kept on its disk. This runs them again."
    return button("recompute:", "Recompute", hint=hint)


def switches(verb: str, names: dict[str, str], chosen: str) -> Html:
    """One of several. A click sends `verb:name`."""
    choices = (button(f"{verb}:{name}", text, on=name == chosen) for name, text in names.items())
    return box("switches", *choices)


def label_column(kind: str, labels: Iterable[tuple[float, Html]], gap: float) -> Html:
    """Labels at heights from 0 to 1, which the browser moves until they lie `gap` apart."""
    placed = (
        tag("div", label, style=f"bottom:{height:.2%}", **{"data-height": f"{height:.4f}"})
        for height, label in labels
    )
    return tag("div", *placed, kind=kind, **{"data-label-gap": f"{gap:g}"})


def page_headline(*content: object) -> Html:
    return tag("h2", *content, kind="page-headline")


def headline(text: str) -> Html:
    return tag("h3", text, kind="headline")


def bullets(items: Iterable[object]) -> Html:
    return tag("ul", *(tag("li", item) for item in items))


def marked(text: object, good: bool) -> Html:
    return tag("span", text, kind="good" if good else "bad")


def method_name(method: str, suffix: str = "", short: bool = False, name: str = "") -> Html:
    style = method_style(method)
    name = name or (short_name if short else shown_name)(method)
    return joined([tag("span", style.glyph, style=f"color: {style.color}"), f"\xa0{name}{suffix}"])


def table(header: Sequence[object], rows: Iterable[Iterable[object]], kind: str = "") -> Html:
    head = tag("thead", tag("tr", *(tag("th", name) for name in header)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("table", head, body, kind=kind)


def frame_table(frame: pd.DataFrame, kind: str = "") -> Html:
    return table(list(frame.columns), frame.itertuples(index=False), kind)
