"""What the charts with a row for each group have in common."""

from collections.abc import Sequence

import numpy as np

from mvp_core._support.arrays import Floats
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Spec
from mvp_explorer.views.common.colors import GREY
from mvp_explorer.views.common.style import axis


def row_axis(labels: Sequence[str]) -> tuple[Spec, int]:
    """An axis with one row per label from the top down, and the margin that it needs."""
    ticks: Spec = {"tickvals": list(range(len(labels))), "ticktext": list(map(style.plain, labels))}
    rows = axis(range=[len(labels) - 0.5, -0.5], fixedrange=True, automargin=True, **ticks)
    return rows, 14 + round(5.6 * max(map(len, labels)))


def chance_band(margins: Floats, target: float) -> Spec:
    """An outline that steps down the rows' lower margins and back up the upper ones."""
    steps = np.nan_to_num(margins).repeat(2)
    outline = (target + np.concatenate([-steps, steps[::-1]])).clip(0, 1)
    edges = (np.arange(len(margins))[:, None] + [-0.5, 0.5]).ravel()
    return style.band(
        outline, np.concatenate([edges, edges[::-1]]), GREY, 0.3, name="Within chance"
    )


def followed_row(row: int) -> Spec:
    return style.level_band(row - 0.5, row + 0.5, GREY, 0.14)


def follow_actions(result: Result, groups: Sequence[int]) -> list[str]:
    return [f"follow:{result.setup.groups[group].name}" for group in groups]
