"""The knobs' effects, and the trade-off of error and width."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from mvp_core.evaluation.sweeps import Point
from mvp_explorer.experiments.figures import METRICS
from mvp_explorer.experiments.formats import knob_text
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.views.common import markup, style
from mvp_explorer.views.common.blocks import Chart, Grid, Panel
from mvp_explorer.views.common.colors import GREY, TEXT
from mvp_explorer.views.common.numbers import figure_text
from mvp_explorer.views.common.style import PERCENT, axis, method_style, padded, series
from mvp_explorer.views.explore.charts.group_rows import row_axis
from mvp_explorer.views.sensitivity import advice
from mvp_explorer.views.sensitivity.advice import Effect

_TRADED = (
    "coverage",
    "lowest_group",
    "worst_group_error",
    "lowest_stretch",
    "mean_width",
    "unbounded_share",
)


def effect_chart(effects: Sequence[Effect]) -> Chart:
    tried = {knob: list(map(knob_text, values)) for knob, values in advice.SENSIBLE.items()}
    options = Settings().options()
    labels = [
        f"{options[e.knob].title}, {tried[e.knob][0]} to {tried[e.knob][-1]}" for e in effects
    ]
    rows = np.arange(len(effects))
    blue = method_style("mvp").color
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "hoverinfo": "skip",
            "marker": {"color": color},
            "x": lengths,
            "y": rows + shift,
            "width": width,
            "textposition": "outside",
            "text": [text.format(100 * length) for length in lengths],
            "textfont": {"size": size},
        }
        for lengths, color, shift, width, text, size in (
            ([e.effect for e in effects], blue, -0.1, 0.4, "{:.1f} points", 20),
            ([e.noise for e in effects], GREY, 0.2, 0.12, "noise {:.1f}", 14),
        )
    ]
    longest = max(max(e.effect, e.noise, advice.NEGLIGIBLE) for e in effects)
    names, left = row_axis(labels)
    layout = style.layout(
        axis(range=[0, 1.25 * longest], visible=False), names, left, barmode="overlay"
    )
    layout["font"]["size"] = 17
    return Chart(
        id="effects",
        title="How far each knob moves MVP’s worst-group error",
        data=bars,
        layout=layout,
    )


def trade_off(medians: pd.DataFrame, marked: Mapping[str, Point], unit: str) -> Grid:
    titles = {"early": "Earlier half, where we choose", "late": "Later half, where we report"}
    names = [f"m = {m}, η = {knob_text(eta)}" for m, eta in medians.index]
    charts = []
    for half, title in titles.items():
        x = medians[f"{half}_mean_width"]
        y = medians[f"{half}_worst_group_error"]
        hover = "%{text}<br>width %{x:.4~g}, error %{y:.1%}<extra></extra>"
        tried = {"text": names, "hovertemplate": hover, "showlegend": False}
        data = [series("", "markers", x.to_numpy(), y.to_numpy(), **tried)]
        data[0]["marker"] |= {"symbol": "circle", "opacity": 0.4}
        notes = []
        middle = np.mean([y[point["m"], point["eta"]] for point in marked.values()])
        for (name, point), color in zip(
            marked.items(), (method_style("mvp").color, TEXT), strict=True
        ):
            at = (point["m"], point["eta"])
            dot = series("", "markers", x[[at]].to_numpy(), y[[at]].to_numpy(), showlegend=False)
            data.append(dot | {"marker": {"color": color, "size": 16}, "hoverinfo": "skip"})
            if np.isfinite(x[at]):
                shift = 20 if (y[at], name) > (middle, "Now") else -20  # away from the other
                notes.append(style.annotation(name, x[at], y[at], color, 16, yshift=shift))
        error = axis("Worst-group error", range=padded(y, [0]), **PERCENT)
        layout = style.layout(
            axis(f"Mean width ({unit})", range=padded(x, share=0.12)), error, annotations=notes
        )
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
    header = [METRICS[name] + (f" ({unit})" if name == "mean_width" else "") for name in _TRADED]
    table = markup.table(["On the later half", *header], rows)
    return Grid([*charts, Panel(id="later", html=table)], fill=(1, 0))
