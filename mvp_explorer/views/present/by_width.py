"""Two methods side by side, each with a bar for its narrowest ranges up to its widest."""

import numpy as np

from mvp_explorer.experiments.by_width import WidthBins
from mvp_explorer.lessons.talk.story import Story
from mvp_explorer.lessons.talk.vocabulary import heading, number
from mvp_explorer.views.common.markup import Html, box, classes, tag
from mvp_explorer.views.common.style import method_style

_ROOM_FOR_FIGURES = 0.16  # of the height, above and below the bars


def width_columns(story: Story, both: tuple[WidthBins, WidthBins]) -> Html:
    target = story.result.target
    reach = min(target, 1 - target) / 4
    shares = np.concatenate([[target - reach, target + reach], *(bins.coverage for bins in both)])

    def height(coverage: float) -> float:
        along = (coverage - shares.min()) / np.ptp(shares)
        return float(_ROOM_FOR_FIGURES + (1 - 2 * _ROOM_FOR_FIGURES) * along)

    def column(bins: WidthBins, index: int) -> Html:
        coverage = bins.coverage[index]
        low, high = sorted((height(coverage), height(target)))
        figure = tag("b", story.words.share(coverage))
        direction = "downward" if coverage < target else "upward"
        bar = box(f"bar {direction}", figure, bottom=low, height=high - low)
        is_short = bins.short[index]
        is_waste = bins.over_covered[index]
        kind = classes(
            "bin",
            short=is_short,
            waste=is_waste,
            kept=not (is_short or is_waste),
            recedes=is_short and index != bins.worst_failing_bin,
        )
        is_in_the_middle = bins is both[0] and index == len(bins) - 1
        promise = tag("span", f"Promise: {story.words.target}") if is_in_the_middle else ""
        level = box("level", promise, bottom=height(target))
        return box(kind, box("shaft", bar, level), tag("span", number(bins.widths[index])))

    def side(bins: WidthBins) -> Html:
        columns = box("bins", *(column(bins, index) for index in range(len(bins))))
        words = story.words
        labels = (f"← {words.narrower}", f"{words.wider} →")
        ends = box("ends", *(tag("span", text) for text in labels))
        color = method_style(bins.method).color
        name = heading(bins.method) + (" (ACI)" if bins.method == "aci" else "")
        return box("side", tag("h3", name), columns, ends, _color=color)

    return box("by-width", *map(side, both))
