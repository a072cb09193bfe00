"""Compare's three views, under the buttons that choose between them."""

from collections.abc import Container
from dataclasses import dataclass

import pandas as pd

from experiments import compare
from experiments.compare import FIGURES, TARGET, Tables
from experiments.formats import percent
from mvp_core.metrics import STRETCH
from mvp_core.wording import counted
from views.common.markup import Html, joined, method_name, tag
from views.common.sheet import Sheet, box, button, switches, title
from views.common.style import short_name
from views.compare import tables as written
from views.compare.scatter import scatter

VIEWS = {
    "lowest_group": "Lowest group",
    "lowest_stretch": "Lowest stretch",
    "which": "Which should I use?",
    "league": "Every figure",
}
SEEDS = (5, 10, 20)
_FEATS = {
    "lowest_group": f"keeps every group near {percent(TARGET)}",
    "lowest_stretch": "holds up in every stretch",
}
_RULE = "A method holds if, in most seeds, Explore would mark no shortfall."
_OURS = (
    "All have default settings. Adaptive and multiscale MVP are this project’s own, and were "
    "designed with these data sets in view."
)


@dataclass
class Choice:
    """What the reader has chosen. `act` takes the buttons' actions."""

    view: str = "lowest_group"
    data: str = next(iter(compare.built_in()))
    metric: str = "lowest_group"
    seeds: str = str(SEEDS[0])

    def act(self, verb: str, argument: str) -> None:
        offered: dict[str, Container[str]] = {
            "view": VIEWS,
            "data": compare.built_in(),
            "metric": FIGURES,
            "seeds": list(map(str, SEEDS)),
        }
        if argument in offered.get(verb, ()):
            setattr(self, verb, argument)


def compare_sheet(tables: Tables, choice: Choice) -> Sheet:
    if choice.view == "league":
        headline, table = written.league(tables, choice.metric)
        body = joined([switches("metric", FIGURES, choice.metric), table])
    elif choice.view == "which":
        headline, table = written.advice(tables)
        body = joined([table, tag("p", f"{_RULE} {_OURS}", kind="note")])
    else:
        name = choice.data if choice.data in tables else next(iter(tables))
        headline = about(name, tables[name], choice.view)
        body = _picture(tables, name, choice.view)
    seeds = switches("seeds", {str(count): f"{count} seeds" for count in SEEDS}, choice.seeds)
    bar = box("bar", switches("view", VIEWS, choice.view), box("gap"), seeds)
    return Sheet(joined([title(headline), bar, body]), fills=choice.view != "league")


def about(name: str, table: pd.DataFrame, promise: str) -> str:
    lows = compare.medians(table)[promise]
    holding = compare.methods_that_hold(table, promise)
    if not holding:
        return f"{name}: no method {_FEATS[promise]}; MVP gives {percent(lows['mvp'])}."
    start = f"{name}: {short_name(holding[0])} is the narrowest that {_FEATS[promise]}"
    for method in ("mvp", "split"):
        if method in compare.falling_short(table, promise):
            return f"{start}; {short_name(method)} falls to {percent(lows[method])}."
    return f"{start}."


def _picture(tables: Tables, shown: str, promise: str) -> Html:
    choices = []
    for name in compare.built_in():
        kept = compare.methods_that_hold(tables[name], promise) if name in tables else None
        best = "…" if kept is None else method_name(kept[0], short=True) if kept else "none"
        own = (tag("span", name), tag("span", best))
        choices.append(button(f"data:{name}", *own, on=name == shown, enabled=name in tables))
    heading = box("heading", tag("h3", "Data set"), tag("small", "narrowest that holds"))
    what = f"lowest {'group' if promise == 'lowest_group' else f'{STRETCH} rounds in a row'}"
    seeds = tables[shown]["seed"].nunique()
    note = f"Medians of {counted(seeds, 'seed')}. {_RULE} {_OURS}"
    drawn = scatter(tables[shown], promise, what)
    return joined(
        [box("picture", drawn, box("data", heading, *choices)), tag("p", note, kind="note")]
    )
