"""Compare's three views, under the buttons that choose between them."""

from dataclasses import dataclass

import pandas as pd

from mvp_core._support.wording import counted
from mvp_core.evaluation.verdicts import unbounded_worth_showing
from mvp_explorer.experiments import compare
from mvp_explorer.experiments.bands import with_band_widths
from mvp_explorer.experiments.compare import FIGURES, SEEDS, TARGET, Tables
from mvp_explorer.experiments.figures import faults_in
from mvp_explorer.experiments.formats import percent
from mvp_explorer.views.common.blocks import Grid, Panel, drawing
from mvp_explorer.views.common.markup import (
    Html,
    box,
    button,
    joined,
    method_name,
    page_headline,
    recompute_button,
    switches,
    tag,
)
from mvp_explorer.views.common.style import short_name
from mvp_explorer.views.compare import tables as written
from mvp_explorer.views.compare.scatter import scatter

VIEWS = {
    "lowest_group": "Lowest group",
    "lowest_stretch": "Lowest stretch",
    "which": "Which should I use?",
    "league": "Every figure",
}
_FEATS = {
    "lowest_group": f"keeps every group near {percent(TARGET)}",
    "lowest_stretch": "holds up in every stretch",
}
_HOLDING = {
    "lowest_group": "with no group clearly short",
    "lowest_stretch": "that holds up in every stretch",
}
_RULE = "A method holds if, in most seeds, any shortfall is slight or within chance."
_OURS = (
    "All were computed on this server, with Explore’s default data and settings. Adaptive and "
    "multiscale MVP are this project’s own, and were designed on the built-in data sets, but not "
    "on the scenario."
)


# What a reader can choose, the usual one first. A button's action has the key as its verb.
CHOICES: dict[str, list[str]] = {
    "view": list(VIEWS),
    "data": list(compare.data_sets()),
    "metric": list(dict.fromkeys(["lowest_group", *FIGURES])),
    "seeds": list(map(str, SEEDS)),
}


@dataclass(frozen=True)
class Selection:
    view: str = CHOICES["view"][0]
    data: str = CHOICES["data"][0]
    metric: str = CHOICES["metric"][0]
    seeds: str = CHOICES["seeds"][0]


def compare_grid(tables: Tables, selection: Selection) -> Grid:
    faults = _faults(tables)
    tables = {name: with_band_widths(table) for name, table in tables.items() if len(table)}
    seeds = switches("seeds", {str(count): f"{count} seeds" for count in SEEDS}, selection.seeds)
    bar = box("bar", switches("view", VIEWS, selection.view), box("gap"), seeds, recompute_button())
    bar = joined([*faults, bar])
    if selection.view == "league":
        headline, table = written.league(tables, selection.metric)
        metrics = switches("metric", FIGURES, selection.metric)
        grid = drawing("compare", joined([page_headline(headline), bar, metrics, table]))
        grid.fill = ()  # a button follows it
        return grid
    if selection.view == "which":
        headline, table = written.advice(tables)
        note = tag("p", f"{_RULE} {_OURS}", kind="note")
        return drawing("compare", joined([page_headline(headline), bar, table, note]))
    name = selection.data if selection.data in tables else next(iter(tables))
    headline = about(name, tables[name], selection.view)
    medians = (
        f"Medians of {counted(tables[name]['seed'].nunique(), 'seed')}; click a dot to open one."
    )
    if getattr(compare.data_sets()[name], "origin", "") == "stand-in":
        medians += " The data are a stand-in for the paper’s."
    blocks = [
        Panel(id="compare", html=joined([page_headline(headline), bar])),
        scatter(name, tables[name], selection.view, columns=11),
        Panel(id="data-sets", html=_data_sets(tables, name, selection.view), columns=1),
        Panel(id="method", html=tag("p", f"{medians} {_RULE} {_OURS}", kind="note")),
    ]
    return Grid(blocks, fill=(0, 1, 0), style="drawing compare")


def _faults(tables: Tables) -> list[Html]:
    """One line for each of the user's methods and data sets that failed."""
    found: dict[str, list[tuple[str, str]]] = {}
    for name, table in tables.items():
        for fault in faults_in(table):
            found.setdefault(fault.partition(" failed")[0], []).append((name, fault))
    lines = []
    for (name, fault), *others in found.values():
        more = f" It also failed on {counted(len(others), 'other data set')}." if others else ""
        lines.append(tag("p", f"{name}: {fault}{more}", kind="notice", role="alert"))
    return lines


def about(name: str, table: pd.DataFrame, promise: str) -> str:
    typical = compare.medians(table)
    lows = typical[promise]
    holding = compare.methods_that_hold(table, promise)
    if not holding:
        return f"{name}: no method {_FEATS[promise]}; MVP gives {percent(lows['mvp'])}."
    start = f"{name}: {short_name(holding[0])} is the narrowest {_HOLDING[promise]}"
    if unbounded_worth_showing(share := typical.loc[holding[0], "unbounded_share"]):
        start += f", but for {percent(share)} unbounded"
    for method in ("mvp", "split"):
        if method in compare.falling_short(table, promise):
            return f"{start}; {short_name(method)} falls to {percent(lows[method])}."
    return f"{start}."


def _data_sets(tables: Tables, shown: str, promise: str) -> Html:
    """A button for each, with its narrowest method that keeps the promise."""
    buttons = []
    for name in compare.data_sets():
        if name not in tables:
            best = "…"
        elif holding := compare.methods_that_hold(tables[name], promise):
            best = method_name(holding[0], short=True)
        else:
            best = "none"
        cells = (tag("span", name), tag("span", best))
        buttons.append(button(f"data:{name}", *cells, on=name == shown, enabled=name in tables))
    heading = box("heading", tag("h3", "Data set"), tag("small", "narrowest that holds"))
    return box("data", heading, *buttons)
