"""Where in the data a method's lowest stretch lies, and the rows that it missed there."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Ints
from mvp_core.groups.condition import show
from mvp_core.scores.sets import Intervals
from mvp_explorer.data.reader.text import cell_texts
from mvp_explorer.data.spans import in_words, span_text
from mvp_explorer.experiments.formats import GIVEN, percent
from mvp_explorer.experiments.run import MethodRun, Result
from mvp_explorer.views.common import markup
from mvp_explorer.views.common.blocks import Panel, Spec
from mvp_explorer.views.common.colors import UNDER
from mvp_explorer.views.common.markup import button, tag
from mvp_explorer.views.common.style import between
from mvp_explorer.views.explore.headline import its

_MOST_MISSES = 50
_MOST_LABELS = 3


@dataclass(frozen=True)
class Stretch:
    run: MethodRun

    @property
    def dates(self) -> str:
        return self._span("date")

    @property
    def rounds(self) -> str:
        return span_text(pd.Series(self.run.worst_stretch + 1))

    @property
    def rows(self) -> str:
        """Those of the user's file."""
        return self._span("row")

    @property
    def span(self) -> str:
        """What leaves it out of a user's file. Empty if that would take most of the file."""
        stream = self.run.setup.stream
        column = next((name for name in ("date", "step", "row") if name in stream.identity), None)
        if not column or not stream.columns:
            return ""
        times = stream.identity[column]
        own = times.iloc[self.run.worst_stretch]
        return span_text(own) if times.between(own.min(), own.max()).mean() < 0.5 else ""

    def describe(self) -> str:
        run = self.run
        where = f"rows {in_words(self.rows)}" if self.rows else f"rounds {in_words(self.rounds)}"
        when = f"{in_words(self.dates)}, " if self.dates else ""
        figure = percent(run.verdict.lowest_stretch, 1)
        count = f"{len(run.worst_stretch)} {run.setup.stream.noun}"
        return f"{its(run.name)} worst {count} ({figure}) lie in {when}{where}."

    def as_json(self) -> dict[str, Any]:
        return {"rounds": self.rounds, "dates": self.dates or None}

    def _span(self, column: str) -> str:
        identity = self.run.setup.stream.identity
        times = identity[column].iloc[self.run.worst_stretch].dropna() if column in identity else ()
        return span_text(pd.Series(times)) if len(times) else ""


def worst_of(result: Result) -> Stretch:
    """The one that a headline would name: that of the user's own intervals first."""

    def order(run: MethodRun) -> tuple[bool, bool, float]:
        is_short = run.verdict.stretch_is_short
        gap = run.verdict.lowest_stretch - run.verdict.target
        return not is_short, not (is_short and run.name == GIVEN), gap

    return Stretch(min(result.runs.values(), key=order))


def stretch_notes(result: Result) -> list[str]:
    """Faulty data hits every method, so only then is leaving it out suggested."""
    stretch = worst_of(result)
    if not stretch.run.verdict.stretch_is_short:
        return []
    note = stretch.describe()
    others = (run for name, run in result.runs.items() if name != GIVEN)
    if all(run.verdict.stretch_is_short for run in others) and (span := stretch.span):
        note += f" If the data is at fault there, leave it out (--leave-out {span})."
    return [note]


def shading(stretch: Stretch, low: float, high: float) -> Spec:
    ends = stretch.run.worst_stretch[[0, -1]] + 1.0
    return between(ends, np.full(2, low), np.full(2, high), UNDER, opacity=0.2)


def stretch_panel(stretch: Stretch) -> Panel:
    run = stretch.run
    missed = run.worst_stretch[~run.scored.covered[run.worst_stretch - run.setup.warm_up]]
    parts: list[object] = [tag("p", "Shaded: ", stretch.describe())]
    if len(missed):
        shown = missed[:_MOST_MISSES]
        summary = tag("summary", f"The {len(missed)} misses")
        cut = f"These are the first {len(shown)}." if len(shown) < len(missed) else ""
        parts.append(tag("details", summary, markup.frame_table(_misses(run, shown)), cut))
    if run.verdict.stretch_is_short and (span := stretch.span):
        hint = "Only if the data is at fault there. Back undoes it."
        parts.append(button(f"leave-out:{span}", "Leave them out", hint=hint))
    return Panel(id="worst-stretch", html=markup.box("stretch", *parts))


def _misses(run: MethodRun, rounds: Ints) -> pd.DataFrame:
    stream = run.setup.stream
    table: dict[str, Any] = {"round": rounds + 1}
    table |= {name: cell_texts(column.iloc[rounds]) for name, column in stream.identity.items()}
    grouping = (c.column for group in run.setup.groups for c in group.conditions)
    labels = dict.fromkeys([*stream.columns.get("series", ()), *grouping])
    for name in [name for name in labels if name in stream.features][:_MOST_LABELS]:
        table.setdefault(name, stream.features[name].iloc[rounds].map(show, na_action="ignore"))
    if isinstance(run.sets, Intervals) and not stream.widths_of_bands:
        assert isinstance(stream.sets, Intervals)
        lower, upper = run.sets.filled_bounds(run.raw_thresholds)
        figures = {"predicted": stream.sets.centres, "lower": lower, "upper": upper}
        figures["actual"] = stream.sets.outcomes
        table |= {name: [f"{v:,.6g}" for v in values[rounds]] for name, values in figures.items()}
    return pd.DataFrame({name: np.asarray(values) for name, values in table.items()}).fillna("")
