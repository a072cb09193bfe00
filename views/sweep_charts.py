"""How the metrics respond to one knob, to two, and what trading them off looks like."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from experiments import formats
from experiments.formats import amount, knob_text
from experiments.run import Result
from experiments.sensitivity import KNOBS, LINEAR_KNOBS, METRICS, Point, Sweep, quartiles
from mvp_core.theory import ETA_LIMIT
from views import advice, markup, style
from views.advice import Effect
from views.board import Board, Chart, Panel, Player, Spec, flip_book
from views.explore import scoreboard
from views.findings import SHARES, figure_text
from views.group_charts import group_chart, row_axis
from views.style import GREY, PERCENT, UNDER, axis, look, padded, rule, series
from views.time_charts import Timeline, threshold_chart

# Where groups differ widely, the median width leaps between theirs, so a trade-off uses the mean.
_TRADED = {**METRICS, "mean_width": "Mean bounded width"}


def one_knob(sweep: Sweep, table: pd.DataFrame, theory_eta: float | None) -> Board:
    charts = [_response(sweep, table, metric, theory_eta) for metric in METRICS]
    guide = markup.bullets(
        [
            "Lines are medians over the seeds; bands hold the middle half.",
            "A flat line is a method that does not have this knob.",
            "Worst-group error is the largest distance of a group’s coverage from the target.",
            "A gap in a width line means that most sets were unbounded.",
        ]
    )
    return Board([*charts, Panel(id="guide", html=guide, columns=4)])


def _response(sweep: Sweep, table: pd.DataFrame, metric: str, theory_eta: float | None) -> Chart:
    ((knob, values),) = sweep.grid.items()
    spread = quartiles(table, ["method", knob], metric).replace(np.inf, np.nan)
    data = []
    for method in sweep.settings.methods:
        own = spread.loc[method].sort_index()
        whole = own.dropna()
        data += [
            style.between(
                whole.index, whole["low"], whole["high"], look(method).color, legendgroup=method
            ),
            series(method, "lines+markers", own.index.to_numpy(float), own["median"].to_numpy()),
        ]
        data[-1]["marker"]["size"] = 5
    targets = [1 - (value if knob == "delta" else sweep.settings.delta) for value in values]
    least = {"coverage": targets, "median_width": [], "unbounded_share": [0, 0.01]}.get(metric, [0])
    span = padded(spread.to_numpy(), least)
    if metric == "coverage":
        data.append(rule("Target", list(values), targets))
    if knob == "eta":
        data += _eta_marks(values[-1], span, theory_eta)
    for trace in data:
        trace["showlegend"] = trace.get("showlegend", False) and metric == "coverage"
    ticks = {"tickvals": list(values[:: -(-len(values) // 5)]), "tickangle": 0}
    ticks["ticktext"] = list(map(knob_text, ticks["tickvals"]))  # type: ignore[call-overload]
    x = axis(KNOBS[knob], type="linear" if knob in LINEAR_KNOBS else "log", **ticks)
    y = axis(range=span, **(PERCENT if metric in SHARES else {}))
    return Chart(
        id=metric,
        title=METRICS[metric],
        data=data,
        layout=style.layout(x, y, left=46),
        height=175,
        columns=4,
        subject=repr((knob, sweep.settings.data)),
    )


def _eta_marks(last: float, span: list[float], theory_eta: float | None) -> list[Spec]:
    edges = [ETA_LIMIT, max(last, ETA_LIMIT)]
    beyond = style.between(
        edges, span[:1] * 2, span[1:] * 2, UNDER, opacity=0.1, name="No guarantee"
    )
    return [beyond, *[rule("η from theory", [theory_eta] * 2, span, "dash")] * bool(theory_eta)]


def heat_map(sweep: Sweep, table: pd.DataFrame, method: str, metric: str) -> Chart:
    """Its x and y are positions in the grid's two lists of values."""
    (across, xs), (up, ys) = sweep.grid.items()
    medians = quartiles(table[table["method"] == method], [up, across], metric)["median"]
    cells = medians.unstack().reindex(index=ys, columns=xs).to_numpy()
    heat = {
        **{"type": "heatmap", "z": np.where(np.isinf(cells), np.nan, cells), "xgap": 1, "ygap": 1},
        "text": [[figure_text(metric, value) for value in row] for row in cells],
        "texttemplate": "%{text}" if len(xs) <= 12 else "",
        "hovertemplate": "%{text}<br>Click to open in Explore<extra></extra>",
        "colorscale": "Cividis",
        "colorbar": {"thickness": 10, "outlinewidth": 0, **(PERCENT if metric in SHARES else {})},
    }
    x, y = (
        axis(
            KNOBS[knob] + " (* no guarantee)" * (knob == "eta"),
            tickvals=list(range(len(values))),
            ticktext=[knob_text(v) + "*" * (knob == "eta" and v >= ETA_LIMIT) for v in values],
            showgrid=False,
            fixedrange=True,
        )
        for knob, values in sweep.grid.items()
    )
    return Chart(
        id="heat",
        title=f"{METRICS[metric]} of {formats.label(method)}, median over the seeds",
        note="Click a cell to open its setting in Explore.",
        data=[heat],
        layout=style.layout(x, y, left=84),
        height=370,
        pickable=True,
    )


def effect_chart(effects: Sequence[Effect]) -> Chart:
    tried = {knob: list(map(knob_text, values)) for knob, values in advice.SENSIBLE.items()}
    labels = [f"{KNOBS[e.knob]}, {tried[e.knob][0]} to {tried[e.knob][-1]}" for e in effects]
    bars = [
        {
            **{"type": "bar", "orientation": "h", "name": name, "showlegend": True},
            **{"x": lengths, "y": list(range(len(effects))), "marker": {"color": color}},
            **{"texttemplate": "%{x:.2%}", "textposition": "outside", "hoverinfo": "skip"},
        }
        for name, color, lengths in (
            ("The knob’s effect", look("mvp").color, [e.effect for e in effects]),
            ("Noise between seeds", GREY, [e.noise for e in effects]),
        )
    ]
    longest = max(max(e.effect, e.noise, advice.NEGLIGIBLE) for e in effects)
    rows, left = row_axis(labels)
    x = axis("Change in MVP’s worst-group error", range=[0, 1.15 * longest], **PERCENT)
    return Chart(
        id="effects",
        title="Each knob’s effect against the noise between seeds",
        note="Effect: how far the median moves over six values. Noise: two standard deviations "
        "between seeds. A knob matters if its effect exceeds both the noise and 0.2 points. "
        "η stays below ½, where the guarantee ends.",
        data=bars,
        layout=style.layout(x, rows, left),
        height=320,
    )


def scrub_frame(result: Result, groups: np.ndarray) -> tuple[Chart, Chart, Panel]:
    return (
        group_chart(result, groups=groups, panels=["coverage", "width"], columns=6, rows=2),
        threshold_chart(Timeline(result), full_height=True, columns=6, height=200),
        scoreboard(result, columns=6),
    )


def scrubber(knob: str, frames: Mapping[Any, tuple[Chart, Chart, Panel]], start: int) -> Board:
    groups, thresholds, scores = map(list, zip(*frames.values(), strict=True))
    panel = replace(scores[start], frames=[score.html for score in scores])
    labels = [knob_text(v) + " (no guarantee)" * (knob == "eta" and v >= ETA_LIMIT) for v in frames]
    books = [flip_book(groups, start), flip_book(thresholds, start)]
    books[0].height = min(books[0].height, 380)
    return Board([*books, panel], Player(KNOBS[knob], labels, start, seconds=6))


def trade_off(medians: pd.DataFrame, marked: Mapping[str, Point], unit: str) -> Board:
    titles = {"early": "Earlier half, where we choose", "late": "Later half, where we report"}
    names = [f"m = {m}, η = {knob_text(eta)}" for m, eta in medians.index]
    charts = []
    for half, title in titles.items():
        x, y = medians[f"{half}_mean_width"], medians[f"{half}_worst_group_error"]
        hover = "%{text}<br>width %{x:.4~g}, error %{y:.1%}<extra></extra>"
        tried = {"text": names, "hovertemplate": hover, "name": "Settings tried"}
        data = [series("", "markers", x.to_numpy(), y.to_numpy(), **tried)]
        data[0]["marker"]["symbol"] = "circle"
        for (name, point), like in zip(marked.items(), ("multiscale", "gcaci"), strict=True):
            at = [(point["m"], point["eta"])]
            dot = series(like, "markers", x[at].to_numpy(), y[at].to_numpy(), hoverinfo="skip")
            data.append(dot | {"name": name, "marker": dot["marker"] | {"size": 15}})
        error = axis("Worst-group error", range=padded(y, [0]), **PERCENT)
        layout = style.layout(axis(f"Mean bounded width ({unit})"), error)
        charts.append(Chart(id=half, title=title, data=data, layout=layout, columns=6, height=250))
    rows = [
        [
            f"{name}: m = {point['m']}, η = {knob_text(point['eta'])}",
            *(
                figure_text(f, medians.loc[(point["m"], point["eta"]), f"late_{f}"])
                for f in _TRADED
            ),
        ]
        for name, point in marked.items()
    ]
    note = (
        f"Medians over the seeds. The suggestion is the narrowest setting within "
        f"{amount(100 * advice.TOLERANCE)} points of the best worst-group error, judged on the "
        "earlier half alone."
    )
    table = markup.table(["On the later half", *_TRADED.values()], rows)
    return Board([*charts, Panel(id="later", html=table, note=note)])
