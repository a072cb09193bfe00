"""A page that is one drawing in HTML, with its own buttons. Its type grows with the window.

Marks are placed by their share of a box, so the same markup serves a projector and a phone.
"""

from dataclasses import dataclass, field

import numpy as np

from views.common.markup import Html, tag


@dataclass
class Sheet:
    html: Html
    lead_in: list[Html] = field(default_factory=list)  # played once, as a film that ends on `html`
    seconds: float = 0  # the film's length
    then: str = ""  # an action that is sent a moment after the sheet appears
    fills: bool = True  # the window's height; off where something follows it


def title(sentence: str) -> Html:
    return tag("h2", sentence, kind="page-headline")


def box(kind: str, *content: object, **style: object) -> Html:
    """Numbers in `style` are shares, and names such as `_ink` are CSS variables."""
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
) -> Html:
    """A click sends `action` to the page. `on` makes it a switch, and `key` is its shortcut."""
    attributes = {
        "data-action": action,
        "aria-keyshortcuts": key,
        "aria-pressed": "" if on is None else str(on).lower(),
        "disabled": "" if enabled else "disabled",
    }
    return tag("button", *content, kind=kind, title=hint, **attributes)


def switches(action: str, names: dict[str, str], chosen: str) -> Html:
    """One of several. A click sends `action:name`."""
    choices = (button(f"{action}:{name}", text, on=name == chosen) for name, text in names.items())
    return box("switches", *choices)


def apart(heights: list[float], gap: float) -> list[float]:
    """Heights between 0 and 1, moved until they lie `gap` apart. Their order is kept."""
    order = np.argsort(heights, kind="stable")
    steps = gap * np.arange(len(heights))
    slack = np.take(heights, order) - steps
    # Pushing up from below and down from above each leave the gap, and so does their mean.
    even = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return (even.clip(0, 1 - steps[-1]) + steps)[np.argsort(order)].tolist()
