"""Two knobs as a map of one method's figure, or of its difference from another method's.

A difference is within the seeds' spread if, taken seed by seed, its median is no more than two
standard deviations from 0. On a map of one method, it is each cell's difference from the best.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools, Floats
from mvp_core.evaluation.verdicts import too_many_unbounded
from mvp_core.methods.theory import ETA_LIMIT
from mvp_explorer.experiments.figures import METRICS
from mvp_explorer.experiments.formats import knob_text
from mvp_explorer.experiments.sensitivity import Sweep
from mvp_explorer.views.common import style
from mvp_explorer.views.common.blocks import Chart, Spec
from mvp_explorer.views.common.colors import OVER, TEXT, UNDER
from mvp_explorer.views.common.numbers import COVERAGES, SHARES, figure_text
from mvp_explorer.views.common.style import PERCENT, axis, method_style, short_name
from mvp_explorer.views.sensitivity.advice import about_extremes, best_and_worst

_MOST_WRITTEN = 12  # columns whose cells have room for their figure
_PALE = "#f2f5f8"
_DEVIATIONS = 2


@dataclass(frozen=True)
class KnobMap:
    """Its arrays have a row for each value of the second knob, and a column for the first's."""

    sweep: Sweep
    table: pd.DataFrame
    metric: str
    method: str
    rival: str | None = None

    @property
    def has_cells(self) -> bool:
        return {self.method, self.rival or self.method} <= set(self.table["method"])

    @cached_property
    def cells(self) -> Floats:
        """Medians over the seeds."""
        return self._laid_out(self._shown.median(axis=1))

    @cached_property
    def within_spread(self) -> Bools:
        differences = self._shown
        if not self.rival:
            medians = (
                self._rows(self.method).groupby(list(self.sweep.grid)).median(numeric_only=True)
            )
            differences = differences - differences.loc[best_and_worst(medians, self.metric)[0]]
        spread = _DEVIATIONS * differences.std(axis=1)
        return self._laid_out(differences.median(axis=1).abs() - spread) <= 0

    @property
    def key(self) -> str:
        spread = "within the seeds’ spread, which is two standard deviations"
        if self.rival:
            return f"Outlined and marked ≈: the difference is {spread}."
        return f"Outlined and marked ≈: the difference from the best cell is {spread}."

    def headline(self) -> str:
        if not self.has_cells:
            return "There is nothing to map, since every run of a method failed."
        if not self.rival:
            return about_extremes(self.table, list(self.sweep.grid), self.method, self.metric)
        clear = np.where(self.within_spread, np.nan, self.cells)
        return (
            f"{short_name(self.method)}’s {METRICS[self.metric].lower()} is above "
            f"{short_name(self.rival)}’s in {np.sum(clear > 0)} of {clear.size} cells, below it in "
            f"{np.sum(clear < 0)}, and within the seeds’ spread in {self.within_spread.sum()}."
        )

    def chart(self, unit: str) -> Chart:
        """Its x and y are positions in the grid's two lists of values."""
        metric = self.metric
        marks = np.where(self._many_unbounded & (metric != "unbounded_share"), " ∞", "")
        texts = np.char.add([list(map(self._text, row)) for row in self.cells], marks)
        texts = np.char.add(np.where(self.within_spread, "≈ ", ""), texts)
        is_written = self.cells.shape[1] <= _MOST_WRITTEN
        heat = {
            "type": "heatmap",
            "z": np.where(np.isinf(self.cells), np.nan, self.cells),
            "xgap": 1,
            "ygap": 1,
            "text": texts.tolist(),
            "texttemplate": "%{text}" if is_written else "",
            "hovertemplate": "%{text}<extra></extra>",
            **self._shades(),
            "showscale": not is_written,
            "textfont": {"size": 14},
            "colorbar": {
                "thickness": 10,
                "outlinewidth": 0,
                **(PERCENT if metric in SHARES else {}),
            },
        }
        x, y = (self._axis(knob) for knob in self.sweep.grid)
        title = METRICS[metric] + (f" ({unit})" if metric.endswith("_width") else "")
        title += f" of {short_name(self.method)}"
        if self.rival:
            title += f" minus that of {short_name(self.rival)}"
        title += ", median over the seeds"
        return Chart(
            id="heat",
            title=title + (" (∞: many sets are unbounded)" if (marks != "").any() else ""),
            data=[heat, self._outline()],
            layout=style.layout(x, y, left=84),
            height=370,
            point_action="open",
        )

    @cached_property
    def _shown(self) -> pd.DataFrame:
        figures = self._by_seed(self.method, self.metric)
        return figures - self._by_seed(self.rival, self.metric) if self.rival else figures

    @property
    def _many_unbounded(self) -> Bools:
        methods = filter(None, (self.method, self.rival))
        shares = [self._by_seed(name, "unbounded_share").median(axis=1) for name in methods]
        return np.any([too_many_unbounded(self._laid_out(share)) for share in shares], axis=0)

    def _rows(self, method: str) -> pd.DataFrame:
        return self.table[self.table["method"] == method]

    def _by_seed(self, method: str, metric: str) -> pd.DataFrame:
        """A row for each cell, and a column for each seed."""
        return self._rows(method).pivot(index=list(self.sweep.grid), columns="seed", values=metric)

    def _laid_out(self, by_cell: pd.Series) -> Floats:
        across, up = self.sweep.grid.values()
        return by_cell.unstack(0).reindex(index=up, columns=across).to_numpy()

    def _text(self, value: float) -> str:
        if not (self.rival and np.isfinite(value)):
            return figure_text(self.metric, value)
        return ("−" if value < 0 else "+") + figure_text(self.metric, abs(value))

    def _axis(self, knob: str) -> Spec:
        values = self.sweep.grid[knob]
        stars = ["*" if knob == "eta" and value >= ETA_LIMIT else "" for value in values]
        return axis(
            self.sweep.title(knob) + (" (* no guarantee)" if any(stars) else ""),
            range=[-0.53, len(values) - 0.47],
            tickvals=list(range(len(values))),
            ticktext=[knob_text(value) + star for value, star in zip(values, stars, strict=True)],
            showgrid=False,
            fixedrange=True,
        )

    def _shades(self) -> Spec:
        """Red is kept for too few covered. A difference has the colour of the method it favours."""
        if self.rival:
            ends = [
                style.faded(method_style(name).color, 0.75) for name in (self.method, self.rival)
            ]
            low, high = ends[::-1] if self.metric in COVERAGES else ends
            return {"colorscale": [[0, low], [0.5, _PALE], [1, high]], "zmid": 0}
        if self.metric in COVERAGES and "delta" not in self.sweep.grid:
            target = 1 - self.sweep.settings.delta
            return {"colorscale": [[0, UNDER], [0.5, _PALE], [1, OVER]], "zmid": target}
        return {"colorscale": [[0, _PALE], [1, "#334760"]]}

    def _outline(self) -> Spec:
        """Every edge between a cell that is within the spread and one that is not."""
        inside = np.pad(self.within_spread, 1)
        x: list[float] = []
        y: list[float] = []
        for row, column in np.argwhere(inside[1:-1, 1:] != inside[1:-1, :-1]):
            x += [column - 0.5, column - 0.5, np.nan]
            y += [row - 0.5, row + 0.5, np.nan]
        for row, column in np.argwhere(inside[1:, 1:-1] != inside[:-1, 1:-1]):
            x += [column - 0.5, column + 0.5, np.nan]
            y += [row - 0.5, row - 0.5, np.nan]
        line = {"mode": "lines", "line": {"color": TEXT, "width": 3}, "hoverinfo": "skip"}
        named = {"name": "Within the seeds’ spread", "showlegend": False}
        return {"x": style.compact(x), "y": style.compact(y), **line, **named}
