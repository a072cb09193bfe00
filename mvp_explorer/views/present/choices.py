"""The price of each promise, under its slider, and the recommendation's key numbers."""

import math

import numpy as np

from mvp_core.evaluation.metrics import STRETCH
from mvp_core.evaluation.verdicts import Verdict
from mvp_explorer.lessons.talk.story import PROMISES, Story
from mvp_explorer.lessons.talk.vocabulary import heading, number
from mvp_explorer.views.common.markup import Html, box, classes, tag
from mvp_explorer.views.common.style import method_style


def at_stop(story: Story, promise: int, *content: object, kind: str = "") -> Html:
    """What the browser marks as `chosen` while the slider stands at this promise."""
    kind = classes(kind, chosen=promise == story.nearest_promise)
    return tag("div", *content, kind=kind.strip(), **{"data-stop": str(promise)})


def price_columns(story: Story) -> Html:
    widths = [verdict.width for verdict in story.prices.values() if not verdict.too_many_unbounded]
    widest = max(widths, default=0) or 1.0
    columns = []
    for promise, verdict in story.prices.items():
        unbounded = verdict.too_many_unbounded
        label = tag("b", "∞" if unbounded else number(verdict.width))
        height = 1.0 if unbounded else verdict.width / widest
        column = box(classes("column", unbounded=unbounded), label, height=height)
        kind = classes("stop", marked=promise % 5 == 0 or promise == PROMISES[-1])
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


def key_numbers(story: Story) -> Html:
    """Each beside what the audience would use otherwise, or beside MVP if that is recommended."""
    chosen = story.recommendation
    words = story.words
    rival = story.verdicts["mvp"] if chosen is story.baseline else story.baseline
    both = (chosen, rival)

    def coverage_card(about: str, shares: list[float]) -> Html:
        return _card(both, about, shares, list(map(words.share, shares)), chosen.target)

    lowest_groups = [float(verdict.coverage[story.lowest_group(verdict)]) for verdict in both]
    cards = [
        coverage_card(
            "inside, in the worst group" if story.groups else "inside, overall", lowest_groups
        )
    ]
    if story.has_stretches:
        lowest_stretches = [verdict.lowest_stretch for verdict in both]
        about = f"inside, in the worst spell of {STRETCH} {words.cases}"
        cards.append(coverage_card(about, lowest_stretches))
    widths = [math.inf if verdict.too_many_unbounded else verdict.width for verdict in both]
    widest = max(filter(math.isfinite, widths), default=0) or 1.0
    lengths = np.minimum(np.divide(widths, widest), 1).tolist()
    unbounded = words.unbounded_note(chosen.unbounded_share)
    about = f"{words.unit} per {words.range}{unbounded}; less is better"
    cards.append(_card(both, about, lengths, list(map(number, widths))))
    return box("numbers", *cards)


def _card(
    both: tuple[Verdict, Verdict],
    about: str,
    lengths: list[float],
    texts: list[str],
    target: float | None = None,
) -> Html:
    line = [] if target is None else [box("tick", tag("span", "Promise"), left=target)]
    pairs = [
        box(
            "pair",
            box("says", tag("span", heading(verdict.method)), tag("b", text)),
            box("bar", width=length),
            _color=method_style(verdict.method).color,
        )
        for verdict, length, text in zip(both, lengths, texts, strict=True)
    ]
    figure = tag("strong", texts[0], style=f"--letters:{len(texts[0])}")
    return box("card", figure, tag("p", about), box("pairs", *pairs, *line))
