"""The price of coverage: how wide the sets are, for everyone and for the two groups followed."""

import re
import textwrap
from typing import Any

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_core.evaluation.verdicts import unbounded_worth_showing
from mvp_explorer.experiments.formats import amount
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.colors import GREY
from mvp_explorer.views.common.numbers import unbounded_aside
from mvp_explorer.views.common.style import axis, compact, method_style
from mvp_explorer.views.explore.charts.coverage_panes import pinned_figures, pinned_marks
from mvp_explorer.views.explore.charts.group_rows import follow_actions, followed_row, row_axis
from mvp_explorer.views.explore.focus import Focus

_LETTER_SHARE = 0.04  # of the longest bar, for one letter of a name
_ROOMY = 0.45
_CRAMPED = 0.7  # what is left of the bars where their figures name unbounded sets too
_MOST_WITH_EVERYONE = 4  # bars in a row; more would be thinner than their figures
_LABEL_LETTERS = 15
_CLUSTER = 0.72  # of a row's height, shared by its bars


def width_bars(focus: Focus, **placement: Any) -> Chart:
    result = focus.result
    bars_in_a_row = len(focus.methods) + (result.ideal_widths is not None)
    everyone = [0] if bars_in_a_row <= _MOST_WITH_EVERYONE else []
    rows = list(dict.fromkeys([*focus.pair, *everyone]))
    summaries = [result.summaries[method] for method in focus.methods]
    names = [style.chart_name(method, result) for method in focus.methods]
    colors = [method_style(method).color for method in focus.methods]
    widths = np.array([summary.group_widths[rows] for summary in summaries])
    unbounded = np.array([summary.group_unbounded[rows] for summary in summaries])
    pinned = _pinned_widths(focus)[:, rows]
    if result.ideal_widths is not None:
        names.insert(0, style.IDEAL)
        colors.insert(0, GREY)
        widths = np.vstack([result.ideal_widths[rows], widths])
        unbounded = np.vstack([np.zeros(len(rows)), unbounded])
        pinned = np.vstack([np.full(len(rows), np.nan), pinned])
    names_unbounded = unbounded_worth_showing(unbounded.max())
    lengths = np.nan_to_num(widths)
    ends = np.fmax(lengths, pinned)
    top = float(ends.max()) or 1
    thickness = _CLUSTER / len(widths)
    # The first group whose bars are long enough says whose they are.
    named_row = int(np.minimum(lengths.min(axis=0) / top, _ROOMY).argmax())
    data: list[Spec] = []
    for index, (name, color) in enumerate(zip(names, colors, strict=True)):
        y = compact(np.arange(len(rows)) - _CLUSTER / 2 + thickness * (index + 0.5))
        bars = {"type": "bar", "orientation": "h", "width": 0.84 * thickness}
        bars |= {"x": compact(lengths[index]), "y": y, "marker": {"color": style.faded(color, 0.6)}}
        figures = list(map(_text, widths[index], unbounded[index]))
        fitting = _fitting(
            name, lengths[index, named_row] / top * (_CRAMPED if names_unbounded else 1)
        )
        data += [
            bars,
            _beside(compact(ends[index]), y, figures, color=color, size=14, weight=600),
            _beside([0], [y[named_row]], [fitting], size=12),
            pinned_marks(pinned[index], y),
        ]
    y_axis, left = row_axis([focus.name(group) for group in rows])
    y_axis["ticktext"] = [_wrapped(focus.name(group, 32)) for group in rows]
    y_axis |= {"showgrid": False, "tickfont": {"size": 14}}
    layout = style.layout(axis(range=[0, top], fixedrange=True, visible=False), y_axis, left)
    layout["margin"] |= {"t": 2, "b": 2, "r": 86 if names_unbounded else 46}
    layout["shapes"] = [followed_row(rows.index(focus.followed))] if focus.followed else []
    return Chart(
        id="widths",
        title=f"Mean width ({result.setup.stream.unit})",
        data=data,
        layout=layout,
        height=len(rows) * (12 + 19 * len(names)),
        renderer="svg",
        row_actions=follow_actions(result, rows),
        **placement,
    )


def _pinned_widths(focus: Focus) -> Floats:
    """(methods, groups). Widths in another unit cannot be compared."""
    result = focus.result
    pinned = focus.view.pinned
    alike = pinned if pinned and pinned.setup.stream.unit == result.setup.stream.unit else None
    return np.array([pinned_figures(alike, result, m, "group_widths") for m in focus.methods])


def _beside(x: Any, y: Any, texts: list[str], **font: Any) -> Spec:
    words = {"text": [f"\u2002{text}" for text in texts], "textfont": font}
    place = {"x": x, "y": y, "textposition": "middle right", "cliponaxis": False}
    return {"mode": "text", **words, **place}


def _fitting(name: str, share: float) -> str:
    """As much of a name as a bar holds. The scoreboard above has it in full."""
    return next(
        (part for part in (name, name.split()[0]) if share >= _LETTER_SHARE * len(part)), ""
    )


def _wrapped(name: str) -> str:
    kept_together = re.sub(r"([<≤>≥]) ", "\\1\xa0", name)
    return "<br>".join(map(style.plain, textwrap.wrap(kept_together, _LABEL_LETTERS)))


def _text(width: float, unbounded: float) -> str:
    return amount(width) + unbounded_aside(unbounded)
