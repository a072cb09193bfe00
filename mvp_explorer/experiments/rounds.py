"""A run's rounds as a plain table, which is what `mvp_core.load_rounds` gives."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_core.groups import BLANK
from mvp_core.scores.sets import ClassSets, Intervals
from mvp_explorer.data.reader.limits import add_file
from mvp_explorer.data.registry import SOURCES
from mvp_explorer.data.source import MAX_FILE_BYTES, Context
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.experiments.setup import Setup, prepare
from mvp_explorer.experiments.streams import load_stream

_OURS = (
    "history",
    "scored",
    "made",
    "known",
    "score",
    "weight",
    "series",
    "horizon",
    "exact",
    "predicted",
    "lower",
    "upper",
    "actual",
)
_SHORTEST_LINK = 40
_NOT_FOR_FILES = (
    "load_rounds takes a built-in data set's name, or the s of a link, and not a file. Read your "
    "file with pandas and give it to Calibrator, or give it to mvp_explorer.run."
)


def rounds_named(source: str, files: Iterable[str | PathLike[str]]) -> pd.DataFrame:
    source = str(source)
    if Path(source).suffix or "/" in source or "\\" in source:
        raise InputError(_NOT_FOR_FILES)
    if source in SOURCES or len(source) < _SHORTEST_LINK:
        settings = Settings().with_data(Settings.checked({"data": {"kind": source}}).data)
    else:
        settings = storage.from_token(source)
    context = Context(byte_limit=MAX_FILE_BYTES)
    for file in files:
        try:
            add_file(context, Path(file))
        except OSError as error:
            raise InputError(f"{file}: {error.strerror}.") from None
    return _table_of(prepare(settings, load_stream(settings.data, context)))


def _table_of(setup: Setup) -> pd.DataFrame:
    """The rounds with an outcome: first the history, in the order that it is replayed."""
    stream = setup.stream
    rounds = np.arange(setup.stop)
    past = setup.schedule.history
    table: dict[str, Any] = {
        "history": np.isin(rounds, past),
        "scored": rounds >= setup.warm_up,
        "made": setup.clock.forecast_times[rounds],
        "known": setup.clock.outcome_times,
        "score": setup.log.scores_as_seen,
    }
    if isinstance(sets := stream.sets, Intervals):
        ends = {"lower": sets.lower, "upper": sets.upper}
        ends = {"predicted": sets.lower} if sets.lower is sets.upper else ends
        table |= {"actual": sets.outcomes} | {name: end[rounds] for name, end in ends.items()}
    if isinstance(sets, ClassSets) and _needs_label_calibrator(setup):
        table["actual"] = pd.Categorical.from_codes(sets.outcomes, sets.classes)
        conformity = 1 - setup.log.pipeline.scale.to_unit(sets.class_scores[rounds]).clip(0, 1)
        table |= {f"of class {index}": column for index, column in enumerate(conformity.T)}
    extras: dict[str, Any] = {"weight": stream.weights, "series": stream.series}
    if isinstance(sets, Intervals) and setup.has_error_model:
        extras |= {"horizon": stream.horizons, "exact": sets.exact}
    for name, extra in extras.items():
        if extra is not None:
            table[name] = extra[rounds]
    for name in stream.features.columns if not stream.columns else _grouped_by(setup):
        column = stream.features[name].iloc[: setup.stop]
        if column.dtype == "category" and column.hasnans:
            column = column.astype(object).fillna(BLANK).astype("category")
        table[_column_name(name)] = column
    for index, members in enumerate(setup.given_membership[rounds].T):
        table[f"in group {index}"] = members
    order = np.r_[past, rounds[~table["history"]]]
    return pd.DataFrame(table).iloc[order].reset_index(drop=True)


def _needs_label_calibrator(setup: Setup) -> bool:
    """Otherwise one threshold tells each set, and the true class's score is enough."""
    sets = setup.stream.sets
    return isinstance(sets, ClassSets) and bool(setup.log.classes or sets.never_empty)


def _grouped_by(setup: Setup) -> list[str]:
    used = (condition.column for group in setup.groups for condition in group.conditions)
    return [name for name in dict.fromkeys(used) if name in setup.stream.features]


def _column_name(name: str) -> str:
    ours = name in _OURS or name.startswith(("in group ", "of class "))
    return f"{name} (data)" if ours else name
