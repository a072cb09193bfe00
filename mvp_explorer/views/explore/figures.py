"""The view of every figure, in tables."""

import math

from mvp_core.evaluation.verdicts import Verdict
from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.views.common import markup
from mvp_explorer.views.common.blocks import Block, Grid, Panel
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import does, unbounded_sentences
from mvp_explorer.views.export import tables


def draw(focus: Focus) -> Grid:
    stream = focus.result.setup.stream
    unit = f"Widths ({stream.unit}) are means over the bounded sets."
    if stream.widths_of_bands:
        unit += " The interval score is that of the squared returns."
    scores = markup.frame_table(tables.scoreboard(focus.result))
    groups = markup.frame_table(tables.readable_groups(focus.result))
    blocks: list[Block] = [
        Panel(id="scores", title="Methods", html=scores),
        Panel(id="group-table", title="Coverage and width by group", html=groups, note=unit),
    ]
    if focus.view.searched and len(spots := tables.readable_spots(focus.result)):
        note = "Coverage is measured on the rounds that did not choose the group."
        html = markup.frame_table(spots)
        blocks.append(Panel(id="spot-table", title="Weak spots", html=html, note=note))
    return Grid(blocks)


def headline(focus: Focus) -> list[str]:
    """The best lowest group and the least width, each with the other figure as its price."""
    result = focus.result
    verdicts = list(result.verdicts.values())
    bounded = [verdict for verdict in verdicts if not verdict.too_many_unbounded] or verdicts
    what = "the lowest group" if len(focus.filled) > 1 else "everyone"

    def lowest(verdict: Verdict) -> float:
        return float(verdict.coverage[verdict.lowest_group])

    def figures(verdict: Verdict) -> str:
        share = percent(lowest(verdict), 1)
        if not math.isfinite(verdict.width):
            return f"{share}, with no bounded set"
        return f"{share}, at a mean width of {amount(verdict.width)}"

    best = max(bounded, key=lowest)
    narrowest = min(bounded, key=lambda verdict: (verdict.width, verdict is not best))
    if len(bounded) == 1:
        sentences = [f"{does(best.method, 'give')} {what} {figures(best)}."]
    else:
        sentences = [f"{does(best.method, 'give')} {what} the most: {figures(best)}."]
        if narrowest is best:
            sentences.append("No other method is narrower.")
        else:
            gives = does(narrowest.method, "give")
            sentences.append(f"{gives} it {figures(narrowest)}, which is the least.")
    return [*sentences, *unbounded_sentences(result)]
