"""Every method at its present step and at its best, on the later half of the stream."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from mvp_core.evaluation.verdicts import too_many_unbounded
from mvp_explorer.experiments.figures import METRICS
from mvp_explorer.experiments.formats import amount, knob_text, percent
from mvp_explorer.experiments.sweep_knobs import symbol_of
from mvp_explorer.experiments.tuning import TOLERANCE, Tuned, shortfall
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Grid
from mvp_explorer.views.common.numbers import COVERAGES, SHARES, figure_text
from mvp_explorer.views.common.style import PERCENT, axis, method_style, padded, series, short_name
from mvp_explorer.views.explore.charts.group_rows import row_axis


def about_rivals(found: Mapping[str, Tuned], metric: str, target: float) -> str:
    best = pd.DataFrame({method: tuned.best for method, tuned in found.items()}).T
    bad = shortfall(best[metric], metric, target)[~too_many_unbounded(best["unbounded_share"])]
    if bad.empty:
        return "Even at its best step, every method gives many unbounded sets here."
    first = best.loc[bad.index[bad <= bad.min() + TOLERANCE], "mean_width"].idxmin()

    def result(method: str) -> str:
        figures = best.loc[method]
        return f"{figure_text(metric, figures[metric])} at width {amount(figures['mean_width'])}"

    start = f"{METRICS[metric]}, each at its best: {short_name(first)} leads with {result(first)}"
    return start + ("." if first == "mvp" else f"; MVP has {result('mvp')}.")


def rivals_grid(found: Mapping[str, Tuned], metric: str, target: float, unit: str) -> Grid:
    figure = _moves(found, metric, target if metric in COVERAGES else None, named=True)
    price = _moves(found, "mean_width", None, named=False)
    price.title += f" ({unit})"
    return Grid([figure, price], fill=(1,))


def _name(method: str, tuned: Tuned) -> str:
    if not tuned.knob:
        return f"{short_name(method)}, no step"
    steps = " → ".join(dict.fromkeys(map(knob_text, tuned.values)))
    return f"{short_name(method)}, {symbol_of(tuned.knob)} = {steps}"


def _moves(found: Mapping[str, Tuned], metric: str, target: float | None, named: bool) -> Chart:
    data = []
    notes = []
    drawn = [target] if target else []
    for row, (method, tuned) in enumerate(found.items()):
        now = tuned.now[metric]
        best = tuned.best[metric]
        color = method_style(method).color
        move = series(method, "lines+markers", pd.Series([now, best]).to_numpy(), [row] * 2)
        move["marker"] |= {"symbol": ["circle-open", "circle"], "size": [11, 16], "opacity": 1}
        data.append(move | {"line": {"color": color, "width": 3}, "showlegend": False})
        text = amount(best) if metric == "mean_width" else figure_text(metric, best)
        if metric == "mean_width" and too_many_unbounded(share := tuned.best["unbounded_share"]):
            text += f", {percent(share)} unbounded"
        if pd.notna(best):
            # Close to the target, a figure stands aside of its line.
            side: dict[str, Any] = {}
            if target and abs(best - target) < 0.01:
                side["xanchor"] = "right" if best <= target else "left"
            notes.append(style.annotation(text, best, row, color, 15, yshift=19, **side))
        drawn += [now, best]
    if target:
        data.append(
            style.target_line(target, [-1, len(found)], upright=True) | {"showlegend": False}
        )
    rows, left = row_axis(
        [_name(method, tuned) if named else "" for method, tuned in found.items()]
    )
    x = axis(range=padded(drawn, share=0.13), nticks=6, **(PERCENT if metric in SHARES else {}))
    layout = style.layout(x, rows, left, annotations=notes)
    layout["font"]["size"] = 15
    layout["margin"]["b"] = 26
    title = f"{METRICS[metric]}: ○ as set now, ● at its best" if named else METRICS[metric]
    return Chart(id=metric, title=title, data=data, layout=layout, columns=8 if named else 4)
