"""One data set: how far each method falls short in its lowest group or stretch, and its width."""

import numpy as np
import pandas as pd

from experiments import compare
from experiments.compare import TARGET
from experiments.formats import amount, percent
from experiments.verdicts import unbounded_worth_showing
from mvp_core.arrays import Floats
from views.common.markup import Html, tag
from views.common.sheet import box
from views.common.style import look, short_name
from views.compare.placing import placed

_SIZES = {"wide": (47, 23), "narrow": (25, 30)}  # the plot at its smallest, in its labels' em
_WIDEST = 1.7  # times the narrowest
_LOWEST = 0.4


def scatter(table: pd.DataFrame, promise: str, what: str) -> Html:
    """`what` names the promise's subject on the axis."""
    typical = compare.medians(table)
    kept = compare.methods_that_hold(table, promise)
    bar = _top_of_short_zone(typical[promise], compare.falling_short(table, promise))
    widths = typical["mean_width"]
    lows = typical[promise]
    x = _span([*widths[widths <= _WIDEST * widths.min()]], 0.12)
    y = _span([*lows[lows >= _LOWEST], TARGET, bar - 0.01], 0.12)
    marked = list(dict.fromkeys([*kept[:1], "mvp", "split"]))
    order = [*marked, *(name for name in widths.sort_values().index if name not in marked)]
    twins: dict[tuple[float, float], list[str]] = {}  # methods with the very same result
    for name in order:
        twins.setdefault((widths[name], lows[name]), []).append(name)
    shares = np.array([[_along(width, x), _along(low, y)] for width, low in twins])
    texts = [_text(names, typical.loc[names[0]], promise, x[1], y[0]) for names in twins.values()]
    ways = {
        kind: placed(shares * size, texts, size, _furniture(size, _along(TARGET, y)))
        for kind, size in _SIZES.items()
    }
    beneath = "Promise broken" if promise == "lowest_group" else "Worse than luck"
    dots = (
        _dot(names[0], texts[i], shares[i], {k: way[i] for k, way in ways.items()}, marked, kept)
        for i, names in enumerate(twins.values())
    )
    plot = box(
        "plot",
        box("short-zone", tag("span", beneath), height=_along(bar, y)),
        *(box("x tick", amount(at), left=_along(at, x)) for at in _ticks(*x)),
        *(box("y tick", percent(at), bottom=_along(at, y)) for at in _ticks(*y) if at <= 1),
        box("target", tag("span", "Target"), bottom=_along(TARGET, y)),
        *reversed(list(dots)),
    )
    across = f"Mean width ({table['unit'].iloc[0]}): narrower is better"
    return box("scatter", tag("h3", f"Coverage of the {what}"), plot, box("across", across))


def _top_of_short_zone(lows: pd.Series, short: list[str]) -> float:
    """Between the methods that fall short and the lowest that does not."""
    lowest_holding = lows.drop(short).min() if len(short) < len(lows) else TARGET
    highest_short = lows[lows < lowest_holding].max()
    return float(np.nanmax([(highest_short + min(lowest_holding, TARGET)) / 2, 0]))


def _furniture(size: tuple[float, float], target: float) -> Floats:
    """The boxes of the target's line and of the two captions."""
    right = size[0]
    line = target * size[1]
    return np.array(
        [
            [0, line - 0.03, right, line + 0.03],
            [0, line, 3, line + 1.2],
            [right - 7.5, 0, right, 1.3],
        ]
    )


def _span(values: list[float], room: float) -> tuple[float, float]:
    low = min(values)
    high = max(values)
    pad = room * (high - low or high)
    return low - pad, high + pad


def _along(value: float, span: tuple[float, float]) -> float:
    """What lies off the axis is pinned at its end."""
    return float(np.clip((value - span[0]) / (span[1] - span[0]), 0.015, 0.985))


def _ticks(low: float, high: float) -> Floats:
    power = 10 ** np.floor(np.log10((high - low) / 6))
    step = next(k * power for k in (1, 2, 5, 10) if (high - low) / (k * power) <= 6)
    margin = 0.015 * (high - low)
    return step * np.arange(np.ceil((low + margin) / step), (high - margin) / step)


def _text(names: list[str], own: pd.Series, promise: str, widest: float, lowest: float) -> str:
    remarks = [
        *[f"{amount(own['mean_width'])} wide, off scale →"] * bool(own["mean_width"] > widest),
        *[f"{percent(own[promise])} ↓"] * bool(own[promise] < lowest),
    ]
    if unbounded_worth_showing(own["unbounded_share"]):
        remarks.insert(0, f"{percent(own['unbounded_share'])} unbounded")
    alike = {1: "", 2: f" = {short_name(names[-1]).lower()}"}.get(len(names), " and its variants")
    return ", ".join([short_name(names[0]) + alike, *remarks])


def _dot(
    name: str, text: str, at: Floats, ways: dict[str, Floats], marked: list[str], kept: list[str]
) -> Html:
    labels = (_label(text, way, kind) for kind, way in ways.items())
    kind = "dot" + " marked" * (name in marked) + " best" * (name in kept[:1])
    own = look(name)
    return box(kind, *labels, tag("i", own.glyph), left=at[0], bottom=at[1], color=own.color)


def _label(text: str, way: Floats, kind: str) -> Html:
    (across, up) = way
    reach = np.hypot(*way)
    line = box("line", width=f"{reach:.2f}em", rotate=f"{-np.arctan2(up, across):.3f}rad")
    side = "text before" if across < 0 else "text"
    words = box(side, text, left=f"{across:.2f}em", bottom=f"{up:.2f}em")
    return box(f"label {kind}", line if reach > 1 else "", words)
