"""Every method on every data set, beside what each one promises."""

import pandas as pd

from experiments import compare
from experiments.formats import label
from experiments.sensitivity import quartiles
from mvp_core.registry import METHODS
from views import markup
from views.board import Board, Panel
from views.findings import figure_text
from views.markup import joined, tag

_WHICH = (
    ("Rounds are exchangeable, and only overall coverage counts", "Split conformal"),
    ("The data drift, and only overall coverage counts", "The quantile tracker, ACI or DtACI"),
    ("Each group must be on target soon, at whatever threshold", "GCACI, or POGO with no tuning"),
    (
        "Groups and thresholds must both be calibrated in a few thousand rounds",
        label("multiscale"),
    ),
    ("You need the published guarantee, and have tens of thousands of rounds", "MVP"),
    ("No group may fall short, rounds are exchangeable, and width is cheap", "Group-conservative"),
    ("The inputs shift in a way that you know", "Weighted split"),
)


def compare_board(tables: dict[str, pd.DataFrame], metric: str, target: float) -> Board:
    names = list(compare.built_in())
    columns = [_column(tables.get(name), metric, target) for name in names]
    rows = [[markup.method_name(m), *(column[m] for column in columns)] for m in METHODS]
    note = (
        "The median over the seeds, with the middle half below it. Shaded: the best, and those "
        "whose middle half overlaps its. On width and unbounded sets, only methods within 2 points "
        "of the target or above it can lead. Speed is measured now, on this server."
    )
    promises = [[markup.method_name(m), e.cls.guarantee, e.cls.assumes] for m, e in METHODS.items()]
    return Board(
        [
            Panel(id="league", html=markup.table(["", *names], rows), note=note),
            Panel(
                id="promises",
                title="What each method guarantees",
                html=markup.table(["", "Guarantees", "Assumes"], promises, "prose"),
                columns=8,
            ),
            Panel(
                id="which",
                title="Which should I use?",
                html=markup.table(["If", "Start with"], _WHICH, "prose"),
                columns=4,
            ),
        ]
    )


def _column(table: pd.DataFrame | None, metric: str, target: float) -> dict[str, object]:
    if table is None:
        return dict.fromkeys(METHODS, "…")
    best, cells = compare.leaders(table, metric, target), {}
    for method, figures in quartiles(table, ["method"], metric).iterrows():
        low, median, high = (figure_text(metric, value) for value in figures)
        middle = markup.marked(median, good=True) if method in best else median
        cells[method] = joined([middle, tag("small", f"{low}–{high}" if low != high else "\xa0")])
    return dict(cells)
