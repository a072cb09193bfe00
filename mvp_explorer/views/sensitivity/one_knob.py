"""How one figure responds to one knob, beside its price in width."""

import numpy as np
import pandas as pd

from mvp_core.evaluation.verdicts import too_many_unbounded
from mvp_core.methods.theory import ETA_LIMIT
from mvp_explorer.experiments.figures import METRICS, quartiles
from mvp_explorer.experiments.formats import knob_text, percent
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.experiments.sweep_knobs import affects, knob_named
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Grid, Spec
from mvp_explorer.views.common.colors import GREY, TEXT
from mvp_explorer.views.common.numbers import COVERAGES, SHARES
from mvp_explorer.views.common.style import (
    PERCENT,
    axis,
    labelled,
    method_style,
    padded,
    round_ticks,
    rule,
    series,
    short_name,
)


def one_knob(sweep: Sweep, table: pd.DataFrame, metric: str, now: float | None, unit: str) -> Grid:
    """`now` is the knob's present value, where it has one."""
    figure, price = (response(sweep, table, name, now) for name in (metric, "mean_width"))
    price.title += f" ({unit})"
    return Grid([figure, price], fill=(1,))


def response(sweep: Sweep, table: pd.DataFrame, metric: str, now: float | None) -> Chart:
    (knob,) = sweep.grid
    values = sorted(sweep.grid[knob])
    spread = quartiles(table, ["method", knob], metric).replace(np.inf, np.nan)
    data = [
        trace
        for method in table["method"].unique()[::-1]
        for trace in _line(method, spread.loc[method].sort_index(), affects(knob, method))
    ]
    targets = [1 - (value if knob == "delta" else sweep.settings.delta) for value in values]
    if metric in COVERAGES:
        always_shown = targets
    elif "width" in metric:
        always_shown = []
    else:
        always_shown = [0, 0.01]
    span = padded(spread.to_numpy(), always_shown, share=0.08)
    if metric in COVERAGES:
        data.append(labelled(rule("Target", list(values), targets)))
    # Annotations on a logarithmic axis are placed by their logarithm.
    option = knob_named(knob, sweep.settings)
    is_linear = min(values) <= 0 or not (option.range and option.range.log)
    along = float if is_linear else np.log10
    top: Spec = {"yref": "paper", "yanchor": "bottom", "weight": 400}
    notes = []
    if now is not None and values[0] <= now <= values[-1]:
        data.append(rule("", [now] * 2, span, "dot", showlegend=False))
        notes.append(style.annotation(f"now {knob_text(now)}", along(now), 1, size=14, **top))
    if knob == "eta":
        beyond = [ETA_LIMIT, max(values[-1], ETA_LIMIT)]
        data.insert(0, style.between(beyond, span[:1] * 2, span[1:] * 2, GREY, opacity=0.12))
        notes.append(style.annotation("no guarantee", along(beyond[1]), 1, xanchor="right", **top))
    if metric == "mean_width":
        data += _unbounded(table, knob)
    shown = round_ticks(min(values), max(values), linear=is_linear)
    ticks = {"tickvals": shown, "ticktext": list(map(knob_text, shown)), "tickangle": 0}
    x = axis(option.title, type="linear" if is_linear else "log", **ticks)
    y = axis(range=span, nticks=7, **(PERCENT if metric in SHARES else {}))
    layout = style.layout(x, y, left=46, annotations=notes)
    layout["margin"]["t"] = 22
    layout["font"]["size"] = 14
    zoom_key = repr((knob, metric, sweep.settings.data))
    return Chart(
        id=metric, title=METRICS[metric], data=data, layout=layout, columns=6, zoom_key=zoom_key
    )


def _line(method: str, spread: pd.DataFrame, has_knob: bool) -> list[Spec]:
    """The median in a band of the middle half. A method without the knob recedes."""
    x = spread.index.to_numpy(float)
    whole = spread.dropna()
    line = series(method, "lines+markers" if has_knob else "lines", x, spread["median"].to_numpy())
    line["line"]["width"] = 3.5 if has_knob else 1.5
    band = style.between(whole.index, whole["low"], whole["high"], method_style(method).color)
    return [band, labelled(line, short_name(method).removesuffix(" conformal"))]


def _unbounded(table: pd.DataFrame, knob: str) -> list[Spec]:
    """A ring on each mean that leaves out many unbounded sets."""
    medians = table.groupby(["method", knob])[["mean_width", "unbounded_share"]].median()
    vague = medians[too_many_unbounded(medians["unbounded_share"])].reset_index()
    if vague.empty:
        return []
    shares = vague["unbounded_share"]
    rings = {
        "x": vague[knob].to_numpy(float),
        "y": vague["mean_width"].to_numpy(),
        "mode": "markers+text",
        "textposition": np.where(
            vague[knob] == table[knob].max(), "top left", "top right"
        ).tolist(),
        "hoverinfo": "skip",
        "text": [
            percent(share) + (" unbounded" if share == shares.max() else "") for share in shares
        ],
        "marker": {"symbol": "circle-open", "size": 16, "color": TEXT},
        "cliponaxis": False,
    }
    return [rings]
