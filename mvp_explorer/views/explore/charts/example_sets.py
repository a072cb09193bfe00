"""The prediction sets themselves, around what really happened."""

import base64
import io
from typing import Any

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Ints
from mvp_core.scores.sets import ClassSets, Intervals
from mvp_explorer.experiments.run import Result
from mvp_explorer.views.common import markup, style
from mvp_explorer.views.common.blocks import Chart, Panel
from mvp_explorer.views.common.colors import TEXT, UNDER
from mvp_explorer.views.common.style import axis, faded, method_style, padded
from mvp_explorer.views.export import tables

_MOST_FORECASTS = 50


def interval_charts(
    result: Result, rounds: Ints, centred: bool = False, **placement: Any
) -> list[Chart]:
    """One chart per method on a common axis. `rounds` are positions among the scored ones.

    If `centred`, heights are measured from each round's forecast.
    """
    at = rounds + result.setup.scored.start
    parts = {}
    for name, run in result.runs.items():
        if isinstance(run.sets, Intervals):
            lower, upper = run.sets.bounds(run.raw_thresholds)
        else:
            lower = np.zeros(len(run.raw_thresholds))
            upper = run.raw_thresholds
        zero = run.sets.centres[at] if centred and isinstance(run.sets, Intervals) else 0
        parts[name] = lower[at] - zero, upper[at] - zero, run.sets.outcomes[at] - zero
    span = padded(*(array for part in parts.values() for array in part))
    is_bare = not isinstance(result.setup.stream.sets, Intervals)
    y = axis("Score" if is_bare else result.setup.stream.unit, range=span)
    whence = ", measured from each forecast" if centred else ""
    charts: list[Chart] = []
    for name, (lower, upper, outcomes) in parts.items():
        outcome = result.runs[name].scored[rounds]
        x = np.arange(1.0, len(at) + 1)
        hit = outcome.covered
        has_set = result.runs[name].has_set[rounds]
        unbounded = (outcome.thresholds >= 1) | np.isinf(outcome.widths)
        lower = lower.clip(span[0] - 10 * (span[1] - span[0]), span[1])
        sizes = np.maximum(np.minimum(upper, span[1] + 10 * (span[1] - span[0])) - lower, 0)
        bars = {"type": "bar", "width": 0.7, "hoverinfo": "skip"}
        dots = {"mode": "markers", "showlegend": True, "hovertemplate": "round %{text}: %{y:.5~g}"}
        data = []
        for kind, chosen, opacity in (("Range", ~unbounded, 0.45), ("Unbounded", unbounded, 0.15)):
            place = {"x": x[chosen], "base": lower[chosen].tolist(), "y": sizes[chosen]}
            color = {"marker": {"color": faded(method_style(name).color, opacity)}}
            data.append({**bars, **place, **color, "name": kind, "showlegend": chosen.any()})
        for kind, chosen, marker in (
            ("Outcome, inside", hit, {"color": TEXT, "symbol": "circle", "size": 6}),
            ("Outcome, missed", has_set & ~hit, {"color": UNDER, "symbol": "x", "size": 11}),
        ):
            place = {
                "x": x[chosen],
                "y": outcomes[chosen],
                "text": [str(t + 1) for t in at[chosen]],
            }
            data.append({**dots, **place, "marker": marker, "name": kind})
        ticks = {"tickvals": x[::10].tolist(), "ticktext": [f"{t + 1:,}" for t in at[::10]]}
        rounds_axis = axis("Round", range=[0, len(at) + 1], showgrid=False, **ticks)
        covered = f"{hit.sum()} of {has_set.sum()} covered"
        charts.append(
            Chart(
                id=f"intervals-{name}",
                title=f"{style.chart_name(name, result)}: {covered}{'' if charts else whence}",
                data=data,
                layout=style.layout(rounds_axis, dict(y), left=64, barmode="overlay"),
                zoom_key=repr((result.settings.data, at[0])),
                **placement,
            )
        )
    return charts


def forecasts_dwarf_errors(result: Result, rounds: Ints) -> bool:
    """Whether ranges drawn at their forecasts would be too small to see."""
    sets = result.setup.stream.sets
    at = rounds + result.setup.scored.start
    if not isinstance(sets, Intervals):
        return False
    centres = sets.centres[at]
    return bool(np.ptp(centres) > 10 * np.quantile(np.abs(sets.outcomes[at] - centres), 0.8))


def telling_rounds(result: Result, members: Ints, place: float, count: int) -> Ints:
    """Rounds from this place in the stream, with some of each kind that is not plain."""
    outcomes = [run.scored[members] for run in result.runs.values()]
    covered = np.array([outcome.covered for outcome in outcomes])
    several = np.any([outcome.widths > 1 for outcome in outcomes], axis=0)
    # The methods disagree; all miss; a set has several labels; or nothing happens.
    kinds = np.select([~covered.any(axis=0), ~covered.all(axis=0), several], [1, 0, 2], 3)
    distances = np.abs(np.arange(len(members)) - place * len(members))
    turns = pd.Series(distances).groupby(kinds).rank(method="first").to_numpy()
    return members[np.sort(np.lexsort([kinds, turns, kinds == 3])[:count])]


def label_set_panel(result: Result, rounds: Ints) -> Panel:
    stream = result.setup.stream
    rows = []
    assert isinstance(stream.sets, ClassSets)
    for position in rounds:
        t = position + result.setup.scored.start
        picture = "" if stream.images is None else _image(stream.images[t])
        rows.append([f"{t + 1:,}", picture, stream.sets.classes[stream.sets.outcomes[t]]])
        for run in result.runs.values():
            assert isinstance(run.sets, ClassSets)
            labels = tables.list_labels(run.sets.members(t, run.raw_thresholds[t]))
            hit = bool(run.scored[position : position + 1].covered[0])
            rows[-1].append(markup.marked(f"{'✓' if hit else '✗'} {labels or 'empty'}", hit))
    header = ["Round", "", "True label", *map(markup.method_name, result.runs)]
    html = markup.table(header, rows, "prose")
    note = "Rounds with a miss or with several labels come first, so these are not typical."
    return Panel(id="label-sets", title="Telling label sets", html=html, note=note)


def forecast_panel(result: Result) -> Panel:
    shown, cut = tables.readable_forecasts(result, _MOST_FORECASTS)
    return Panel(
        id="forecasts",
        title="Forecasts for the rows that have no outcome yet",
        html=markup.frame_table(shown),
        note=cut and f"{cut} The forecasts’ CSV has them all.",
    )


def _image(pixels: np.ndarray) -> markup.Html:
    from PIL import Image

    png = io.BytesIO()
    Image.fromarray((255 * (1 - pixels)).astype(np.uint8)).save(png, "PNG")
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return markup.Html(f'<img alt="the image" src="{source}">')
