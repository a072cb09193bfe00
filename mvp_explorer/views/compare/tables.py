"""Every figure of every method, and what to make of them."""

from collections import Counter

import pandas as pd

from mvp_core._support.wording import listed
from mvp_explorer.experiments import compare
from mvp_explorer.experiments.compare import FIGURES, Tables
from mvp_explorer.experiments.figures import quartiles
from mvp_explorer.plugins.methods import METHODS, OWN_METHODS
from mvp_explorer.views.common import markup
from mvp_explorer.views.common.markup import Html, box, button, classes, joined, tag
from mvp_explorer.views.common.numbers import figure_text
from mvp_explorer.views.common.style import method_style, short_name

_WHICH = {
    "adaptive": "Groups and bad spells both count, or the log is short",
    "gcaci": "Each group must be on target soon, at whatever threshold",
    "mvp": "You need the published guarantee, and have tens of thousands of steady rounds",
    "multiscale": "You want MVP’s own rule, but quicker to learn",
    "mondrian": "Rounds are exchangeable, and the groups are few or do not overlap",
    "conservative": "Rounds are exchangeable, and width is cheap",
    "split": "Rounds are exchangeable, and only overall coverage counts",
    "weighted": "The inputs shift in a way that you know",
    "aci": "The data drift, and only overall coverage counts",
    "dtaci": "As for ACI, with no step to tune",
    "tracker": "As for ACI, with no past scores to keep",
    "pogo": "As for GCACI, with no step to tune, and width is cheap",
}


def league(tables: Tables, metric: str) -> tuple[str, Html]:
    """A headline and its table."""
    names = list(compare.data_sets())
    columns = [_column(name, tables.get(name), metric) for name in names]
    header = [_heading(name, tables.get(name), metric) for name in names]
    rows = [
        [markup.method_name(method, short=True), *(column.get(method, "–") for column in columns)]
        for method in METHODS
    ]
    note = (
        "Medians over the seeds; point at one for its middle half, or click to open a run. Shaded: "
        "the best, and those whose middle half overlaps its. No method leads by covering "
        "everything, nor on width while it falls short overall. Speed is measured on this server."
    )
    drawn = box("scrolls", markup.table(["", *header], rows, "league"))
    return league_headline(tables, metric), joined([drawn, tag("p", note, kind="note")])


def league_headline(tables: Tables, metric: str) -> str:
    wins = Counter(name for table in tables.values() for name in compare.leaders(table, metric))
    most = max(wins.values(), default=0)
    best = [name for name in METHODS if wins[name] == most]
    who = listed(list(map(short_name, best))) if len(best) < 3 else f"{len(best)} methods"
    start = (
        f"{FIGURES[metric]}: {who} {'is' if len(best) == 1 else 'are'} best or level with the "
        f"best on {most} of {len(tables)} data sets"
    )
    if "mvp" in best:
        return f"{start}, MVP too." if len(best) > 2 else f"{start}."
    return f"{start}, MVP on {wins['mvp'] or 'none'}."


def _heading(name: str, table: pd.DataFrame | None, metric: str) -> Html:
    if table is None or not metric.endswith("_width"):
        return joined([name])
    return joined([name, tag("small", table["unit"].iloc[0])])


def _column(name: str, table: pd.DataFrame | None, metric: str) -> dict[str, object]:
    if table is None:
        return dict.fromkeys(METHODS, "…")
    best = compare.leaders(table, metric)
    cells = {}
    for method, figures in quartiles(table, ["method"], metric).iterrows():
        low, median, high = (figure_text(metric, value) for value in figures)
        kind = classes(good=method in best)
        cells[method] = button(f"open:{method}:{name}", median, kind=kind, hint=f"{low} to {high}")
    return dict(cells)


def advice(tables: Tables) -> tuple[str, Html]:
    """A headline and its table, with the methods that keep the most promises on top."""
    groups, stretches = (compare.times_kept(tables, p) for p in ("lowest_group", "lowest_stretch"))
    widths = pd.DataFrame([compare.medians(table)["mean_width"] for table in tables.values()])
    prices = widths.div(widths["split"], axis=0).median()
    played = [name for name in METHODS if name in prices]
    order = sorted(played, key=lambda name: (-groups[name] - stretches[name], prices[name]))
    rows = [
        [
            markup.method_name(name, short=True),
            _WHICH.get(name, "It is your own"),
            *(_tally(kept[name], len(tables), name) for kept in (groups, stretches)),
            f"{prices[name] - 1:+.0%}".replace("-", "−"),
        ]
        for name in order
    ]
    header = ["", "Choose it if", "Keeps every group", "Keeps every stretch", "Width against split"]
    terms = [
        [
            markup.method_name(name, short=True),
            *(_stated(name, term) for term in ("guarantee", "assumes")),
        ]
        for name in order
    ]
    first = order[0]
    headline = (
        f"{short_name(first)} keeps the most promises here: every group on {groups[first]} of "
        f"{len(tables)} data sets, every stretch on {stretches[first]}."
    )
    promised = box("scrolls", markup.table(["", "Guarantees", "Assumes"], terms, "terms"))
    folded = tag("details", tag("summary", "What each guarantees and assumes"), promised)
    return headline, joined([box("scrolls grown", markup.table(header, rows, "which")), folded])


def _stated(method: str, term: str) -> str:
    """A user's subclass does not inherit a guarantee."""
    cls = METHODS[method].cls
    return str(vars(cls).get(term, "Not stated") if method in OWN_METHODS else getattr(cls, term))


def _tally(count: int, among: int, method: str) -> Html:
    filled = box("", width=count / among, background=method_style(method).color)
    return box("tally", box("track", filled), f"{count} of {among}")
