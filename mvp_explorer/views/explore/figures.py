"""The view of every figure, in tables."""

import math

from mvp_core.evaluation.verdicts import Verdict
from mvp_explorer.experiments.formats import amount, percent
from mvp_explorer.views.common import markup
from mvp_explorer.views.common.blocks import Block, Grid, Panel
from mvp_explorer.views.explore.focus import Focus
from mvp_explorer.views.explore.headline import its, unbounded_sentences
from mvp_explorer.views.export import tables


def draw(focus: Focus) -> Grid:
    unit = tables.about_widths(focus.result)
    scores = markup.frame_table(tables.scoreboard(focus.result))
    groups = markup.frame_table(tables.readable_groups(focus.result))
    blocks: list[Block] = [
        Panel(id="scores", title="Methods", html=scores, note=unit),
        Panel(id="group-table", title="Coverage and width by group", html=groups, note=unit),
    ]
    if focus.view.searched and len(spots := tables.readable_spots(focus.result)):
        note = f"Coverage is measured on the rounds that did not choose the group. {unit}"
        html = markup.frame_table(spots)
        blocks.append(Panel(id="spot-table", title="Weak spots", html=html, note=note))
    return Grid(blocks)


def headline(focus: Focus) -> list[str]:
    """The best lowest group and the least width, each with the other figure as its price."""
    result = focus.result
    verdicts = list(result.verdicts.values())
    bounded = [verdict for verdict in verdicts if not verdict.too_many_unbounded] or verdicts
    grouped = len(focus.filled) > 1

    def lowest(verdict: Verdict) -> float:
        return float(verdict.coverage[verdict.lowest_group])

    def figures(verdict: Verdict) -> str:
        share = percent(lowest(verdict), 1)
        if grouped:
            share += f" in “{focus.name(verdict.lowest_group, 40)}”"
        if not math.isfinite(verdict.width):
            return f"{share}, with no bounded set"
        return f"{share}, at a mean width of {amount(verdict.width)}"

    best = max(bounded, key=lowest)
    narrowest = min(bounded, key=lambda verdict: (verdict.width, verdict is not best))
    what = "lowest group" if grouped else "coverage"
    if len(bounded) == 1:
        sentences = [f"{its(best.method)} {what} is {figures(best)}."]
    else:
        sentences = [f"{its(best.method)} {what} is the highest: {figures(best)}."]
        if narrowest is best:
            sentences.append("No other method is narrower.")
        else:
            whose = f"{its(narrowest.method)} {what}"
            sentences.append(f"{whose} is {figures(narrowest)}, which is the narrowest.")
    return [*sentences, *unbounded_sentences(result)]
