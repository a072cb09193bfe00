"""An experiment's trials, drawn as the paper draws them."""

from typing import Any

import numpy as np

from experiments.formats import amount, label, percent
from experiments.paper.evidence import TARGET, Evidence
from experiments.paper.reproduce import Reproduction
from views import markup, style
from views.board import Block, Board, Chart, Panel, Spec
from views.group_charts import UNBOUNDED_PANEL_SHARE, dodged, row_axis
from views.style import PERCENT, axis, look, padded, series
from views.time_charts import Timeline, coverage_chart, threshold_chart

_BINS = 24


def paper_board(reproduction: Reproduction) -> Board:
    figure, run = reproduction.experiment.figure, reproduction.main
    unit = run.first.setup.stream.unit
    place: dict[str, Any] = {"columns": 6, "height": 250}
    charts: list[Block]
    if figure == "histograms":
        charts = [
            _histogram(run, "coverage", "Coverage", **place),
            _histogram(run, "median_width", f"Median width ({unit})", **place),
        ]
    elif figure == "thresholds":
        line = Timeline(run.first)
        charts = [threshold_chart(line, **place), coverage_chart(line, **place)]
    elif figure == "set sizes":
        charts = [_set_sizes(run, **place), coverage_chart(Timeline(run.first), **place)]
    else:
        runs = reproduction.variants.items()
        charts = [_groups(own, name, columns=12 // len(runs)) for name, own in runs]
    return Board([*charts, _checks(reproduction), _means(reproduction)])


def _bars(method: str, x: np.ndarray, y: np.ndarray) -> Spec:
    marker = {"color": style.faded(look(method).color, 0.7)}
    return {
        "type": "bar",
        "x": x,
        "y": y,
        "name": label(method),
        "marker": marker,
        "showlegend": True,
    }


def _histogram(run: Evidence, figure: str, title: str, **placement: Any) -> Chart:
    values = {method: run.values(method, figure) for method in run.methods}
    low, high = padded(*values.values(), share=0.01)
    edges = np.linspace(low, high, _BINS + 1)
    counts = {method: np.histogram(own, edges)[0] for method, own in values.items()}
    data = [_bars(method, (edges[1:] + edges[:-1]) / 2, own) for method, own in counts.items()]
    tallest = max(map(max, counts.values()))
    if figure == "coverage":
        data.append(style.target_line(TARGET, [0, tallest], upright=True))
    y = axis("Trials", **({"dtick": 1} if tallest < 5 else {}))
    unbounded = sum(int(np.isinf(own).sum()) for own in values.values())
    x = axis(title, **(PERCENT if figure == "coverage" else {}))
    return Chart(
        id=figure,
        title=f"{title}, trial by trial",
        note=f"{unbounded} trials with an unbounded median are off the chart." * bool(unbounded),
        data=data,
        layout=style.layout(x, y, barmode="overlay", bargap=0.05),
        subject=repr(run.first.settings),
        **placement,
    )


def _groups(run: Evidence, variant: str, **placement: Any) -> Chart:
    shown = np.flatnonzero(run.first.group_sizes)
    panels = {"group_coverage": "Coverage", "group_widths": "Mean bounded width"}
    unbounded = max(run.mean(method, "unbounded_share") for method in run.methods)
    if variant or unbounded > UNBOUNDED_PANEL_SHARE:
        panels["group_unbounded"] = "Unbounded"
    rows, left = row_axis([style.shortened(run.group_names[index], 30) for index in shown])
    layout = style.layout({}, rows, left)
    data = [style.target_line(TARGET, [-1, len(shown)], upright=True)]
    for place, (figure, title) in enumerate(panels.items()):
        suffix = str(place + 1) if place else ""
        domain = [place / len(panels) + 0.04 * bool(place), (place + 1) / len(panels)]
        ticks: Spec = {} if figure == "group_widths" else PERCENT
        if figure == "group_unbounded":
            ticks = {**PERCENT, "range": [-0.1, 1.1], "tickvals": [0, 0.5, 1]}
        layout[f"xaxis{suffix}"] = axis(title, domain=domain, nticks=5, tickangle=0, **ticks)
        for position, method in enumerate(run.methods):
            low, median, high = run.group_quartiles(method, figure)[:, shown]
            bars = {"array": high - median, "arrayminus": median - low, "width": 0}
            y = dodged(len(shown), position, len(run.methods))
            dots = series(method, "markers", median, y, xaxis=f"x{suffix}", showlegend=not place)
            data.append(dots | {"error_x": bars | {"color": look(method).color}, "hoverinfo": "x"})
    return Chart(
        id=f"groups {variant}",
        title=variant or "Coverage and width in each group",
        note="Medians over the trials, with bars from quartile to quartile.",
        data=data,
        layout=layout,
        height=int(np.clip(70 + 30 * len(shown), 150, 380)),
        subject=repr(run.first.settings),
        **placement,
    )


def _set_sizes(run: Evidence, **placement: Any) -> Chart:
    data = []
    for method, played in run.first.played.items():
        sizes, counts = np.unique(played.scored.widths.clip(max=20), return_counts=True)
        data.append(_bars(method, sizes, counts / counts.sum()))
    x = axis("Labels in the set (20 stands for 20 or more)", dtick=1)
    layout = style.layout(x, axis("Share of images", **PERCENT))
    return Chart(id="sizes", title="Set sizes", data=data, layout=layout, **placement)


def _checks(reproduction: Reproduction) -> Panel:
    table = reproduction.check_table()
    rows = [
        [*row[:-1], row[-1] if check.holds is None else markup.marked(row[-1], check.holds)]
        for row, check in zip(table.to_numpy().tolist(), reproduction.checks, strict=True)
    ]
    html = markup.table(list(table.columns), rows, "prose")
    return Panel(id="checks", title="Published against recomputed", html=html, columns=7)


def _means(reproduction: Reproduction) -> Panel:
    rows = [
        [
            markup.method_name(method, f", {variant.partition(',')[0].lower()}" * bool(variant)),
            percent(figures["coverage"], 1),
            percent(figures["worst_group_error"], 1),
            amount(figures["mean_width"]),
            percent(figures["unbounded_share"], 1),
        ]
        for variant, run in reproduction.variants.items()
        for method, figures in run.figures().items()
    ]
    header = ["", "Coverage", "Worst-group error", "Mean bounded width", "Unbounded"]
    html = markup.table(header, rows)
    return Panel(id="means", title="Means over the trials", html=html, columns=5)
