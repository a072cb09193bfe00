"""The price of coverage: how wide the sets are, for everyone and for the two groups followed."""

import re
import textwrap
from typing import Any

import numpy as np

from experiments.formats import amount, percent
from views import style
from views.board import Chart, Spec
from views.coverage_panes import followed_row, pinned_figures, pinned_marks
from views.focus import Focus
from views.group_charts import row_axis
from views.style import axis, compact, look
from views.time_charts import UNBOUNDED_SHOWN

_FIGURES = {
    "mode": "text",
    "textposition": "middle right",
    "cliponaxis": False,
    "hoverinfo": "skip",
}
_LETTER_SHARE = 0.04  # of the longest bar, for one letter of a name
_ROOMY = 0.45
_LABEL_LETTERS = 15
_CLUSTER = 0.72  # of a row's height, shared by its bars


def width_bars(focus: Focus, **placement: Any) -> Chart:
    result, pinned = focus.result, focus.view.pinned
    rows = list(dict.fromkeys([*focus.pair, 0]))
    thickness = _CLUSTER / len(focus.methods)
    data: list[Spec] = []
    names: list[Spec] = []
    all_widths = np.nan_to_num([result.summaries[m].group_widths[rows] for m in focus.methods])
    top = float(all_widths.max()) or 1
    # The first group whose bars are long enough says whose they are.
    named_row = int(np.minimum(all_widths.min(axis=0) / top, _ROOMY).argmax())
    extent, vague = [], False
    for position, method in enumerate(focus.methods):
        summary, color = result.summaries[method], look(method).color
        widths, unbounded = summary.group_widths[rows], summary.group_unbounded[rows]
        y = np.arange(len(rows)) - _CLUSTER / 2 + thickness * (position + 0.5)
        texts = [_text(*figures) for figures in zip(widths, unbounded, strict=True)]
        name = _fitting(style.short_name(method), widths[named_row] / top)
        inside = {"x": [0], "y": [y[named_row]], "text": [f"\xa0\xa0{name}"]}
        names.append({**_FIGURES, **inside, "textfont": {"size": 12}})
        place = {"x": compact(np.nan_to_num(widths)), "y": compact(y), "hoverinfo": "skip"}
        bars = {"type": "bar", "orientation": "h", "width": 0.84 * thickness}
        font = {"color": color, "size": 14, "weight": 600}
        data += [
            {
                **bars,
                **place,
                "marker": {"color": style.faded(color, 0.6)},
                "name": style.shown_name(method),
            },
            {**_FIGURES, **place, "text": [f"\xa0{text}" for text in texts], "textfont": font},
        ]
        extent.append(widths)
        vague |= unbounded.max() >= UNBOUNDED_SHOWN
        if pinned and pinned.setup.stream.unit == result.setup.stream.unit:
            extent.append(pinned_figures(pinned, result, method, "group_widths")[rows])
            data.append(pinned_marks(extent[-1], y))
    y_axis, left = row_axis([focus.name(group) for group in rows])
    y_axis["ticktext"] = [_wrapped(focus.name(group, 32)) for group in rows]
    y_axis |= {"showgrid": False, "tickfont": {"size": 14}}
    top = float(np.nan_to_num(extent).max()) or 1
    layout = style.layout(axis(range=[0, top], fixedrange=True, visible=False), y_axis, left)
    layout["margin"] |= {"t": 2, "b": 2, "r": 80 if vague else 40}
    layout["shapes"] = [followed_row(rows.index(focus.followed))] if focus.followed else []
    return Chart(
        id="widths",
        title=f"Mean width ({result.setup.stream.unit})",
        data=[*data, *names],
        layout=layout,
        height=len(rows) * (12 + 19 * len(focus.methods)),
        quick=True,
        picks=[result.setup.groups[group].name for group in rows],
        **placement,
    )


def _fitting(name: str, share: float) -> str:
    """As much of a name as a bar holds. The scoreboard above has it in full."""
    return next(
        (part for part in (name, name.split()[0]) if share >= _LETTER_SHARE * len(part)), ""
    )


def _wrapped(name: str) -> str:
    kept_together = re.sub(r"([<≤>≥]) ", "\\1\xa0", name)
    return "<br>".join(map(style.plain, textwrap.wrap(kept_together, _LABEL_LETTERS)))


def _text(width: float, unbounded: float) -> str:
    return amount(width) + f", {percent(unbounded)} ∞" * bool(unbounded >= UNBOUNDED_SHOWN)
