"""A run as tables, and a table as CSV."""

import codecs
import io
import math
from typing import Any

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core.groups import ROUND
from mvp_core.groups.text import as_text
from mvp_core.scores.sets import OUT_OF_REACH, BareScores, ClassSets, Intervals
from mvp_explorer.data.reader.text import cell_texts
from mvp_explorer.experiments.bands import PREFIX, band_widths, exported_units
from mvp_explorer.experiments.formats import GIVEN, amount, label, percent
from mvp_explorer.experiments.run import MethodRun, Result
from mvp_explorer.experiments.weak_spots import spots_of
from mvp_explorer.views.common.style import IDEAL, short_name

_MOST_LISTED = 20  # classes written out per set
_OF_THE_ERROR_MODEL = ("anchor", "reach below", "reach above")


def scoreboard(result: Result) -> pd.DataFrame:
    """One row of formatted figures per method."""
    rows = []
    for name, run in result.runs.items():
        summary = run.summary
        rows.append(
            {
                "Method": label(name),
                "Coverage": percent(summary.coverage, 1),
                "Lowest group": percent(run.verdict.coverage[run.verdict.lowest_group], 1),
                "Lowest stretch": percent(summary.lowest_stretch, 1),
                "Calibration error": f"{summary.calibration_error:.3f}",
                "Median width": amount(summary.median_width),
                "Mean finite width": amount(summary.mean_width),
                "Interval score": amount(run.interval_score),
                "Unbounded": percent(summary.unbounded_share, 1),
                "Empty": percent(summary.empty_share, 1),
            }
        )
    table = pd.DataFrame(rows)
    stream = result.setup.stream
    # A band of returns can have a gap, and so is no more an interval than a set of labels is.
    has_intervals = not (isinstance(stream.sets, ClassSets) or stream.widths_of_bands)
    return table if has_intervals else table.drop(columns="Interval score")


def about_widths(result: Result) -> str:
    """What goes with every table of widths."""
    unit = f"Widths are in {result.setup.stream.unit}."
    outcomes = [run.scored for run in result.runs.values()]
    of_unbounded = np.concatenate([each.widths[each.thresholds >= 1] for each in outcomes])
    if not len(of_unbounded):
        return unit
    if np.isfinite(of_unbounded).all():
        return f"{unit} An unbounded set counts as {amount(of_unbounded.max())}, the whole range."
    return f"{unit} Means leave out the unbounded sets."


def group_table(result: Result) -> pd.DataFrame:
    groups = result.setup.groups
    table: dict[str, Any] = {
        "group": [group.name for group in groups],
        "protected": [group.protected for group in groups],
        "rounds": result.group_sizes,
    }
    added: dict[str, Any] = {}
    for name, run in result.runs.items():
        for figure, values in run.exported(group_figures).items():
            column = f"{name}_{figure.replace('mean_width', 'mean_finite_width')}"
            (added if figure.startswith(PREFIX) else table)[column] = values
    if result.ideal_widths is not None:
        added["ideal_mean_width"] = result.ideal_widths
    return pd.DataFrame(table | added | exported_units(result.setup.stream))


def group_figures(run: MethodRun) -> dict[str, Floats]:
    summary = run.summary
    return {
        "coverage": summary.group_coverage,
        "mean_width": summary.group_widths,
        "unbounded_share": summary.group_unbounded,
    }


def readable_groups(result: Result) -> pd.DataFrame:
    """Per group and method: coverage, mean finite width, and any unbounded share."""
    names = [g.name + ("" if g.protected else " (watched)") for g in result.setup.groups]
    table = {"Group": names, "Rounds": [f"{size:,}" for size in result.group_sizes]}
    if result.ideal_widths is not None:
        table[IDEAL] = [f"±{amount(w / 2)}, width {amount(w)}" for w in result.ideal_widths]
    for name, summary in result.summaries.items():
        figures = summary.group_coverage, summary.group_widths, summary.group_unbounded
        table[label(name)] = [
            f"{percent(coverage, 1)}, width {amount(width)}"
            + (f", {percent(unbounded)} unbounded" if unbounded > 0 else "")
            for coverage, width, unbounded in zip(*figures, strict=True)
        ]
    return pd.DataFrame(table)


def readable_spots(result: Result) -> pd.DataFrame:
    """Every method's weak spots, but for those that the table of groups has already."""
    rows = [
        {
            "Method": short_name(spot.method),
            "Weak spot": spot.group.name,
            "Rounds": f"{spot.found.rows:,}",
            "Coverage": percent(spot.found.coverage, 1),
            "95% interval": f"{percent(spot.found.low, 1)} to {percent(spot.found.high, 1)}",
            "Mean finite width": amount(spot.mean_width(run)),
            "Condition": as_text(spot.found.conditions),
        }
        for run in result.runs.values()
        for spot in spots_of(run)
        if not spot.is_named
    ]
    return pd.DataFrame(rows)


def round_table(result: Result, first: int = 0) -> pd.DataFrame:
    """Every round from `first` on. Thresholds and scores are on the raw scale."""
    stream = result.setup.stream
    scored = result.setup.scored
    rounds = np.arange(len(stream.features))
    phase = (rounds >= scored.start).astype(int) + (rounds >= len(stream))
    table: dict[str, Any] = {"round": rounds + 1, **dict(stream.identity.items())}
    phase[result.setup.schedule.unplayed] = 0
    table["phase"] = pd.Categorical.from_codes(phase, ["warm-up", "scored", "forecast"])
    if isinstance(stream.sets, ClassSets):
        truth = pd.Categorical.from_codes(stream.sets.outcomes, stream.sets.classes)
        table["actual"] = pd.Series(truth)
    elif isinstance(stream.sets, Intervals):
        table["actual"] = pd.Series(stream.sets.outcomes)
        if isinstance(stream.sets.spread, np.ndarray) and stream.error_scale:
            table["error scale"] = stream.sets.spread
        if stream.sets.ends is not None:
            table |= dict(zip(_OF_THE_ERROR_MODEL, stream.sets.ends.T, strict=True))
    table["score"] = pd.Series(stream.sets.scores()).replace(OUT_OF_REACH, np.inf)
    for name, run in result.runs.items():
        raw = run.raw_thresholds
        sets = run.sets
        if not isinstance(sets, ClassSets):
            raw = _significant(raw, 8)  # 6.94, not the 6.9400000005 that the unit scale gives back
        if name != GIVEN:
            table[f"{name}_threshold"] = raw
        if isinstance(sets, Intervals):
            lower, upper = sets.bounds(raw)
            table[f"{name}_lower"] = np.where(lower <= upper, lower, np.nan)
            table[f"{name}_upper"] = np.where(lower <= upper, upper, np.nan)
        elif isinstance(sets, ClassSets):
            listed = [list_labels(sets.members(t, raw[t])) for t in rounds[first:]]
            table[f"{name}_set"] = pd.Series(listed, rounds[first:], dtype=str)
        covered = pd.Series(run.scored.covered, rounds[scored], dtype="boolean")
        table[f"{name}_covered"] = covered[run.has_set]
    # These come last, so that the others keep their places for a program that counts them.
    last = _predictions_and_bands(result)
    for column, values in stream.features.drop(columns=ROUND).items():
        is_taken = column in table or (column in last and not np.array_equal(values, last[column]))
        table[f"{column} (data)" if is_taken else column] = values
    table |= last
    return pd.DataFrame(table, index=rounds).iloc[first:]


def _predictions_and_bands(result: Result) -> dict[str, Any]:
    sets = result.setup.stream.sets
    if isinstance(sets, ClassSets):
        return {"predicted": np.take(sets.classes, sets.class_scores.argmin(axis=1))}
    if not isinstance(sets, Intervals):
        return {}
    columns = {"predicted": sets.centres}
    if not np.array_equal(sets.lower, sets.upper):
        columns |= {"predicted lower": sets.lower, "predicted upper": sets.upper}
    if result.setup.stream.widths_of_bands:
        for name, run in result.runs.items():
            columns[f"{name}_{PREFIX}width"] = band_widths(run.sets, run.raw_thresholds)
    return columns


def _significant(values: np.ndarray, digits: int) -> np.ndarray:
    with np.errstate(all="ignore"):
        factor = 10.0 ** (digits - np.ceil(np.log10(np.abs(values))))
        rounded = np.round(values * factor) / factor
    return np.where(np.isfinite(rounded), rounded, values)


def forecast_table(result: Result) -> pd.DataFrame:
    """The sets for each series' last rows, whose outcomes are not in yet. Empty ones are NaN."""
    stream = result.setup.stream
    table = round_table(result, first=len(stream))
    kinds = ("lower", "upper", "set") if not isinstance(stream.sets, BareScores) else ("threshold",)
    ends = [f"{name}_{kind}" for name in result.runs for kind in kinds]
    grouping = [c.column for group in result.setup.groups for c in group.conditions]
    labels = dict.fromkeys(
        [*stream.columns.get("series", ()), stream.columns.get("made"), *grouping]
    )
    forecasts = table[list(stream.identity.columns)].copy()
    for name in filter(stream.features.__contains__, labels):
        taken = name in (*forecasts, *ends, "predicted")
        forecasts[f"{name} (data)" if taken else name] = _as_written(stream.features[name])
    if isinstance(stream.sets, Intervals):
        forecasts["predicted"] = stream.sets.centres[len(stream) :]
    return forecasts.join(table[[end for end in ends if end in table]])[
        table["phase"] == "forecast"
    ]


def readable_forecasts(result: Result, most: int) -> tuple[pd.DataFrame, str]:
    """The first forecasts as text, one column per method, and a word on any that are cut."""
    table = forecast_table(result)
    shown = table.head(most)
    columns = {}
    for name, column in shown.items():
        method, _, end = name.rpartition("_")
        if method not in result.runs:
            columns[name] = column.map(_cell) if column.dtype.kind == "f" else cell_texts(column)
        elif end == "lower":
            columns[label(method)] = list(map(_interval, column, shown[f"{method}_upper"]))
        elif end != "upper":
            columns[label(method)] = column.map(_cell).replace("", "empty")
    cut = ""
    if len(table) > most:
        cut = f"These are the first {len(shown)} of {len(table):,} forecasts."
    return pd.DataFrame(columns), cut


def _interval(lower: float, upper: float) -> str:
    if math.isnan(lower):
        return "empty"
    if math.isinf(lower):
        return "unbounded" if math.isinf(upper) else f"at most {_cell(upper)}"
    return f"at least {_cell(lower)}" if math.isinf(upper) else f"{_cell(lower)} to {_cell(upper)}"


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"


def list_labels(labels: list[str]) -> str:
    shown = labels[:_MOST_LISTED]
    if len(labels) > _MOST_LISTED:
        shown.append(f"and {len(labels) - _MOST_LISTED} more")
    return " | ".join(shown)


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that would run as a formula gets a leading '."""
    import pyarrow
    from pyarrow import csv

    columns = {}
    for name, column in zip(_defused(table.columns.to_series()), table.columns, strict=True):
        values = _as_written(table[column])
        if values.dtype.kind == "O" or values.dtype.kind == "M":
            values = _defused(values.astype(str)).where(values.notna())
        columns[name] = pyarrow.array(values, from_pandas=True)
    written = io.BytesIO()
    written.write(codecs.BOM_UTF8)
    csv.write_csv(pyarrow.table(columns), written)
    return written.getvalue()


def _as_written(column: pd.Series) -> pd.Series:
    """Whole numbers in full, so that a long code is not written as 4.006381333931e+12."""
    if column.dtype.kind != "f":
        return column
    numbers = column.dropna()
    is_whole = len(numbers) and (numbers.abs() < 2**53).all() and not (numbers % 1).any()
    return column.astype("Int64") if is_whole else column


def _defused(text: pd.Series) -> pd.Series:
    return text.str.replace(r"^(\s*[-=+@]|[\t\r])", r"'\1", regex=True)
