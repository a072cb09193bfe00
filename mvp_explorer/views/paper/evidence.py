"""An experiment's trials, and its claims checked against them."""

from typing import Any

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core._support.wording import shortened
from mvp_core.evaluation.verdicts import unbounded_worth_showing
from mvp_explorer.experiments.formats import amount, label, percent
from mvp_explorer.experiments.paper.evidence import TARGET, Evidence
from mvp_explorer.experiments.paper.reproduce import Reproduction
from mvp_explorer.views.common import markup, style
from mvp_explorer.views.common.blocks import Block, Chart, Grid, Panel, Spec
from mvp_explorer.views.common.style import PERCENT, axis, method_style, padded, series
from mvp_explorer.views.explore.charts.over_time import (
    Timeline,
    coverage_chart,
    on_page,
    threshold_chart,
)
from mvp_explorer.views.export.tables import about_widths

_GOLDEN = 0.6180339887


def evidence_grid(reproduction: Reproduction) -> Grid:
    figure = reproduction.experiment.figure
    run = reproduction.main
    place: dict[str, Any] = {"columns": 6, "height": 250}
    charts: list[Block]
    if figure == "trials":
        charts = _by_trial(run)
    elif figure == "thresholds":
        line = Timeline(run.first)
        charts = [on_page(draw(line, **place)) for draw in (threshold_chart, coverage_chart)]
    elif figure == "set sizes":
        charts = [_set_sizes(run, **place), on_page(coverage_chart(Timeline(run.first), **place))]
    else:
        runs = reproduction.variants.items()
        charts = [chart for name, variant in runs for chart in _by_group(variant, name)]
    # Two rows of charts leave the tables no room on the first screen.
    fill = (1, 0) if len(charts) == 2 else ()
    return Grid([*charts, _checks(reproduction), _means(reproduction)], fill=fill)


def _bars(method: str, x: np.ndarray, y: np.ndarray) -> Spec:
    marker = {"color": method_style(method).color}
    return {
        "type": "bar",
        "x": x,
        "y": y,
        "name": label(method),
        "marker": marker,
        "showlegend": True,
    }


def _by_trial(run: Evidence) -> list[Block]:
    coverages, widths = (
        {method: run.values(method, figure) for method in run.methods}
        for figure in ("coverage", "mean_width")
    )
    spreads = [
        f"{figures.mean():.1%} ± {100 * figures.std():.1f}" for figures in coverages.values()
    ]
    return [
        _strips("Coverage: a dot for each trial", coverages, spreads, TARGET),
        _strips(f"Mean width ({run.first.setup.stream.unit})", widths, _prices(run)),
    ]


def _by_group(run: Evidence, title: str) -> list[Block]:
    filled = np.flatnonzero(run.first.group_sizes)
    names = [style.plain(run.group_names[index]) for index in filled]
    coverages, widths = (
        {method: run.group_medians(method, figure)[filled] for method in run.methods}
        for figure in ("group_coverage", "group_widths")
    )
    lowest = [
        f"lowest {percent(shares.min())}, {shortened(run.group_names[filled[shares.argmin()]], 30)}"
        for shares in coverages.values()
    ]
    unit = run.first.setup.stream.unit
    return [
        _strips(f"{title or 'Coverage'}: a dot for each group", coverages, lowest, TARGET, names),
        _strips(f"Mean width ({unit})", widths, _prices(run), names=names, variant=title),
    ]


def _prices(run: Evidence) -> list[str]:
    prices = []
    for method in run.methods:
        price = amount(run.mean(method, "mean_width"))
        if unbounded_worth_showing(share := run.mean(method, "unbounded_share")):
            price += f", and {percent(share)} unbounded"
        prices.append(price)
    return prices


def _strips(
    title: str,
    values: dict[str, Floats],
    captions: list[str],
    target: float | None = None,
    names: list[str] | None = None,
    variant: str = "",
) -> Chart:
    """A row of dots for each method, under its name and a caption."""
    data = []
    notes = []
    for row, ((method, figures), caption) in enumerate(zip(values.items(), captions, strict=True)):
        # The golden ratio scatters a row's dots evenly, however many there are.
        heights = row + 0.15 + 0.4 * (np.arange(len(figures)) * _GOLDEN % 1 - 0.5)
        hover = {"text": names, "hoverinfo": "x+text"} if names else {"hoverinfo": "x"}
        dots = series(method, "markers", figures, heights, showlegend=False, **hover)
        dots["marker"] |= {"size": 11 if len(figures) <= 50 else 7, "opacity": 0.75}
        data.append(dots)
        text = f"{label(method)}: {caption}"
        place = {"xref": "paper", "xanchor": "left"}
        notes.append(style.annotation(text, 0, row - 0.3, method_style(method).color, 16, **place))
    if target:
        line = style.target_line(target, [-1, len(values)], upright=True)
        data.append(line | {"showlegend": False})
    span = padded(*values.values(), [target] if target else [])
    x = axis(range=span, **(PERCENT if target else {}))
    rows = axis(range=[len(values) - 0.5, -0.5], visible=False, fixedrange=True)
    layout = style.layout(x, rows, left=8, annotations=notes)
    layout["margin"]["b"] = 24
    return Chart(
        id=title + variant,
        title=title,
        data=data,
        layout=layout,
        columns=6,
        height=75 * len(values) + 50,
    )


def _set_sizes(run: Evidence, **placement: Any) -> Chart:
    data = []
    for method, of_method in run.first.runs.items():
        sizes, counts = np.unique(of_method.scored.widths.clip(max=20), return_counts=True)
        data.append(_bars(method, sizes, counts / counts.sum()))
    x = axis("Labels in the set (20 stands for 20 or more)", dtick=1)
    layout = style.layout(x, axis("Share of images", **PERCENT))
    return Chart(id="sizes", title="Set sizes", data=data, layout=layout, **placement)


def _checks(reproduction: Reproduction) -> Panel:
    marks = {"holds": True, "does not hold": False}
    tables = []
    for table in (reproduction.check_table(), reproduction.check_table(ours=True)):
        rows = [
            [*cells, markup.marked(here, marks[here]) if here in marks else here]
            for *cells, here in table.to_numpy().tolist()
        ]
        if rows:
            tables.append(markup.table(list(table.columns), rows, "prose"))
    html = markup.joined(tables)
    return Panel(id="checks", title="Published against recomputed", html=html, columns=7)


def _means(reproduction: Reproduction) -> Panel:
    rows = [
        [
            markup.method_name(method, f", {variant.partition(',')[0].lower()}" if variant else ""),
            percent(figures["coverage"], 1),
            percent(figures["worst_group_error"], 1),
            amount(run.mean(method, "mean_width")),
            percent(figures["unbounded_share"], 1),
        ]
        for variant, run in reproduction.variants.items()
        for method, figures in run.figures().items()
    ]
    header = ["", "Coverage", "Worst-group error", "Mean width", "Unbounded"]
    html = markup.table(header, rows)
    note = about_widths(reproduction.main.first)
    return Panel(id="means", title="Means over the trials", html=html, note=note, columns=5)
