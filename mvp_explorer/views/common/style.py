"""One colour, marker and dash per method, and the parts that all figures share."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mvp_explorer.experiments.formats import GIVEN, exact_percent, label
from mvp_explorer.experiments.run import Result
from mvp_explorer.plugins.methods import METHODS, OWN_METHODS
from mvp_explorer.views.common.blocks import Spec
from mvp_explorer.views.common.colors import GREY, TEXT

PANE_WIDTH = 120  # the least in which a method's name and figures fit
_MOST_TICKS = 6
IDEAL = "Ideal"
PERCENT = {"tickformat": ".3~%"}


@dataclass(frozen=True)
class MethodStyle:
    color: str
    symbol: str
    glyph: str
    dash: str


# After Okabe and Ito's palette for colour-blind readers, adjusted to show on light and dark.
_STYLES = {
    "mvp": MethodStyle("#1479c4", "circle", "●", "solid"),
    "adaptive": MethodStyle("#c33fb4", "star", "★", "solid"),
    "aci": MethodStyle("#d98c00", "diamond", "◆", "dot"),
    "split": MethodStyle("#00a078", "square", "■", "dash"),
    "mondrian": MethodStyle("#9356c9", "hexagram", "✶", "dashdot"),
    "conservative": MethodStyle("#cc79a7", "triangle-up", "▲", "dashdot"),
    "weighted": MethodStyle("#a0764a", "triangle-down", "▼", "longdash"),
    "multiscale": MethodStyle("#3aa9e0", "pentagon", "⬟", "solid"),
    "gcaci": MethodStyle("#b8651b", "cross", "✚", "dash"),
    "pogo": MethodStyle("#8a6fe0", "x", "✖", "dot"),
    "dtaci": MethodStyle("#99991a", "triangle-left", "◀", "dashdot"),
    "tracker": MethodStyle("#3d9ca3", "triangle-right", "▶", "longdash"),
    "given": MethodStyle("#74808f", "hexagon", "⬢", "longdash"),
}
_OWN_STYLES = (
    MethodStyle("#b0507f", "hexagon", "⬢", "solid"),
    MethodStyle("#6b6ecf", "triangle-down", "▼", "dash"),
    MethodStyle("#7d8b3a", "cross", "✚", "dot"),
    MethodStyle("#8a7560", "pentagon", "⬟", "dashdot"),
)
_OTHER = MethodStyle(GREY, "triangle-right", "▶", "longdash")


def method_style(method: str) -> MethodStyle:
    if method in OWN_METHODS:
        return _OWN_STYLES[list(OWN_METHODS).index(method) % len(_OWN_STYLES)]
    return _STYLES.get(method, _OTHER)


def shown_name(method: str) -> str:
    """A series that is no method, such as the cheater, goes by its own name."""
    return label(method) if method in METHODS or method == "given" else method


def short_name(method: str) -> str:
    """Without its aside in brackets, for where room is scarce."""
    return shown_name(method).partition(" (")[0]


def chart_name(method: str, result: Result) -> str:
    """Split conformal is known for giving every row one width, which an error model undoes."""
    if method == "split" and result.setup.has_error_model:
        return "Split + error model"
    if method == GIVEN and result.other_level:
        return f"Yours ({exact_percent(result.other_level)})"
    return short_name(method)


@cache
def faded(color: str, opacity: float) -> str:
    return f"rgba({', '.join(str(int(color[i : i + 2], 16)) for i in (1, 3, 5))}, {opacity})"


def plain(text: str) -> str:
    """Plotly reads tags in its labels, so users' text goes through here."""
    return html.escape(text, quote=False)


def compact(values: ArrayLike) -> np.ndarray:
    """Half the bytes, and still finer than a pixel."""
    return np.asarray(values, dtype=np.float32)


def axis(title: str = "", **more: Any) -> Spec:
    return {"title": {"text": plain(title)}, **more}


def layout(x: Spec, y: Spec, left: int = 58, **more: Any) -> Spec:
    return {
        "xaxis": x,
        "yaxis": y,
        "margin": {"l": left, "r": 14, "t": 8, "b": 42},
        "font": {"family": '"Source Sans", system-ui, sans-serif', "size": 13, "color": TEXT},
        **more,
    }


def pane_axis(pane: int) -> str:
    """How a trace names the x axis of a pane."""
    return f"x{pane + 1 if pane else ''}"


def side_by_side(
    result: Result, methods: Sequence[str], x: Spec, y: Spec, left: int = 58, middle: float = 0.5
) -> Spec:
    """A layout with one pane per method, under its name, which stands at `middle` of its width."""
    whole = layout(x, y, left, annotations=[])
    gap = 0.035
    whole["margin"] |= {"t": 24, "b": 22, "r": 18}
    width = (1 + gap) / len(methods)
    for pane, method in enumerate(methods):
        start = pane * width
        end = min((pane + 1) * width - gap, 1)
        whole[pane_axis(pane).replace("x", "xaxis")] = {**x, "domain": [start, end]}
        name = chart_name(method, result)
        style = method_style(method)
        above = {"xref": "paper", "yref": "paper", "yanchor": "bottom", "yshift": 2}
        heading = annotation(
            name, start + middle * (end - start), 1, style.color, 15, xanchor="center", **above
        )
        whole["annotations"].append(heading)
    return whole


def padded(*values: ArrayLike, share: float = 0.06) -> list[float]:
    """An axis range that holds all the finite values."""
    flat = np.concatenate([np.ravel(part) for part in values])
    flat = flat[np.isfinite(flat)]
    low, high = (float(flat.min()), float(flat.max())) if len(flat) else (0, 1)
    pad = share * (high - low) or share * abs(high) or share
    return [low - pad, high + pad]


def round_ticks(low: float, high: float, linear: bool) -> list[float]:
    """A few round numbers from `low` to `high`."""
    powers = range(math.floor(math.log10(high or 1)) - 7, math.floor(math.log10(high or 1)) + 2)
    if linear:
        steps = (digit * 10.0**power for power in powers for digit in (1, 2, 5))
        least = max((high - low) / _MOST_TICKS, 1 if isinstance(high, int) else 0)
        step = next(step for step in steps if step >= least)
        multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        return [round(multiple * step, 12) for multiple in multiples]
    for digits, stride in ((range(1, 10), 1), ((1, 2, 5), 1), ((1,), 1), ((1,), 2)):
        ticks = [float(f"{digit}e{power}") for power in powers for digit in digits]
        ticks = [tick for tick in ticks if low <= tick <= high][::stride]
        if len(ticks) <= _MOST_TICKS:
            break
    return ticks or [low, high]


def series(method: str, mode: str, x: Any, y: Any, **more: Any) -> Spec:
    style = method_style(method)
    trace = {
        "x": x,
        "y": y,
        "mode": mode,
        "name": shown_name(method),
        "legendgroup": method,
        "showlegend": True,
    }
    if "lines" in mode:
        trace["line"] = {"color": style.color, "dash": style.dash, "width": 2}
    if "markers" in mode:
        trace["marker"] = {"color": style.color, "symbol": style.symbol, "size": 8}
    return trace | more


def labelled(trace: Spec, text: str | None = None, bold: bool = False) -> Spec:
    """Names a line at its right end, or a dot beside it. The browser keeps labels apart."""
    label = plain(trace["name"] if text is None else text)
    return {**trace, "meta": {"label": f"<b>{label}</b>" if bold else label}, "showlegend": False}


def annotation(
    text: str, x: float, y: float, color: str = TEXT, size: int = 13, **more: Any
) -> Spec:
    """Plain text at a point of the chart. `xanchor` and `xshift` and their like move it aside."""
    font = {"color": color, "size": size, "weight": more.pop("weight", 600)}
    return {"text": plain(text), "x": x, "y": y, "font": font, **more}


def band(x: ArrayLike, y: ArrayLike, color: str, opacity: float = 0.16, **more: Any) -> Spec:
    """The area inside an outline."""
    fill = {"fill": "toself", "fillcolor": faded(color, opacity), "line": {"width": 0}}
    quiet = {"mode": "lines", "hoverinfo": "skip", "showlegend": "name" in more}
    return {"x": compact(x), "y": compact(y), **fill, **quiet, **more}


def level_band(low: float, high: float, color: str, opacity: float) -> Spec:
    """A shape across the whole chart, behind its traces."""
    return {"y0": low, "y1": high, "fillcolor": faded(color, opacity)}


def between(x: ArrayLike, low: ArrayLike, high: ArrayLike, color: str, **more: Any) -> Spec:
    return band(np.append(x, np.flip(x)), np.append(low, np.flip(high)), color, **more)


def rule(name: str, x: Any, y: Any, dash: str = "solid", **more: Any) -> Spec:
    """A reference line, in the colour of the text."""
    line = {"line": {"color": TEXT, "width": 1, "dash": dash}}
    shown = {"mode": "lines", "name": name, "showlegend": True, "hoverinfo": "skip"}
    return {"x": x, "y": y, **line, **shown, **more}


def ideal_line(x: Any, y: Any) -> Spec:
    """What a method that knew the truth would play. It lies behind the methods' lines."""
    line = {"color": faded(GREY, 0.55), "width": 5}
    named = {"name": IDEAL, "legendgroup": IDEAL, "showlegend": False}
    return {"x": x, "y": y, "mode": "lines", "line": line, "hovertemplate": "%{y:.3~g}", **named}


def target_line(target: float, span: Any, upright: bool = False) -> Spec:
    x, y = ([target] * 2, span) if upright else (span, [target] * 2)
    return rule(f"Target {exact_percent(target)}", x, y)
