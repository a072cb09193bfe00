"""The price of each promise, under its slider, and the recommendation's three numbers."""

import math

import numpy as np

from lessons.talk.runs import PROMISES, Story
from lessons.talk.standing import Standing
from lessons.talk.words import heading, number
from views.common.markup import Html, tag
from views.common.sheet import box
from views.common.style import look


def at_stop(story: Story, promise: int, *content: object, kind: str = "") -> Html:
    """What talk.js marks as `chosen` while the slider stands at this promise."""
    kind += " chosen" * (promise == story.nearest_promise)
    return tag("div", *content, kind=kind.strip(), **{"data-stop": str(promise)})


def price_columns(story: Story) -> Html:
    widths = [one.width for one in story.prices.values() if not one.useless]
    widest = max(widths, default=0) or 1.0
    columns = []
    for promise, one in story.prices.items():
        endless = one.useless
        label = tag("b", "∞" if endless else number(one.width))
        height = 1.0 if endless else one.width / widest
        column = box("column" + " endless" * endless, label, height=height)
        kind = "stop" + " marked" * (promise % 5 == 0 or promise == PROMISES[-1])
        columns.append(at_stop(story, promise, column, tag("span", f"{promise}%"), kind=kind))
    ends = {"min": PROMISES[0], "max": PROMISES[-1], "value": story.nearest_promise}
    slider = Html(
        '<input type="range" aria-label="Promise" autocomplete="off" '
        + " ".join(f'{name}="{value}"' for name, value in ends.items())
        + ">"
    )
    about = box(
        "about",
        f"The average {story.words.range}, in {story.words.unit}",
        tag("small", "Drag the promise ↓"),
    )
    return box("prices", about, box("stops", *columns), slider)


def three_numbers(story: Story) -> Html:
    """Each beside what the audience would use otherwise, or beside MVP if that is the choice."""
    choice = story.choice
    words = story.words
    rival = story.standings["mvp"] if choice is story.today else story.today
    both = (choice, rival)
    lowest = [float(one.coverage[story.lowest_group(one)]) for one in both]
    spells = [one.worst_spell for one in both]
    widths = [math.inf if one.useless else one.width for one in both]
    widest = max(filter(math.isfinite, widths), default=0) or 1.0
    who = "inside, in the worst group" if story.groups else "inside, overall"
    return box(
        "numbers",
        _card(both, who, lowest, list(map(words.share, lowest)), choice.target),
        _card(
            both,
            f"inside, in the worst spell of {story.spell_length} {words.cases}",
            spells,
            list(map(words.share, spells)),
            choice.target,
        ),
        _card(
            both,
            f"{words.unit} per {words.range}{words.endless(choice.unbounded)}; less is better",
            np.minimum(np.divide(widths, widest), 1).tolist(),
            list(map(number, widths)),
        ),
    )


def _card(
    both: tuple[Standing, Standing],
    about: str,
    lengths: list[float],
    texts: list[str],
    target: float | None = None,
) -> Html:
    line = [] if target is None else [box("tick", tag("span", "Promise"), left=target)]
    pairs = [
        box(
            "pair",
            box("says", tag("span", heading(one.method)), tag("b", text)),
            box("bar", width=length),
            _ink=look(one.method).color,
        )
        for one, length, text in zip(both, lengths, texts, strict=True)
    ]
    figure = tag("strong", texts[0], style=f"--letters:{len(texts[0])}")
    return box("card", figure, tag("p", about), box("pairs", *pairs, *line))
