"""Reads the probabilities and the classes that are given to `LabelCalibrator`."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats, Ints
from mvp_core._support.frame import Frame, label_codes
from mvp_core.errors import InputError

_CLEAR_CORRELATION = 3.0  # in standard errors


def frame_of(table: Any, probabilities: Any) -> Frame:
    if table is None and not isinstance(probabilities, str):
        table = pd.DataFrame(index=pd.DataFrame(probabilities).index)
    return Frame(table, probabilities)


def _names_in(probabilities: Any) -> list[Any]:
    """Of the columns, if the probabilities are given by name or as a table."""
    if isinstance(probabilities, list | tuple) and all(isinstance(p, str) for p in probabilities):
        return list(probabilities)
    return list(getattr(probabilities, "columns", ()))


def probability_matrix(frame: Frame, probabilities: Any) -> Floats:
    columns = _names_in(probabilities)
    if hasattr(probabilities, "columns"):
        columns = [probabilities[name] for name in columns]
    elif not columns:
        is_matrix = np.ndim(probabilities) == 2
        columns = list(np.transpose(probabilities)) if is_matrix else [probabilities]
    matrix = np.column_stack([frame.numbers(column, "a probability") for column in columns])
    outside = np.asarray(((matrix < 0) | (matrix > 1)).any(axis=1))
    frame.refuse(outside, "a probability is outside [0, 1]. Apply softmax to logits")
    return np.c_[1 - matrix, matrix] if len(columns) == 1 else matrix


def classes_of(probabilities: Any, count: int, outcomes: pd.Series) -> list[Any]:
    values = pd.Series(outcomes.unique()).sort_values().tolist()
    names = _names_in(probabilities)
    if len(names) == count and set(as_texts(values)) <= set(as_texts(names)):
        return names
    if len(values) == count:
        return values
    raise InputError(
        f"There are {count} probabilities a row, but the past rows have {len(values)} classes. "
        "Give the classes in the order of the probabilities, as classes="
    )


def as_texts(labels: list[Any]) -> list[str]:
    codes, values = label_codes(pd.Series(labels))
    return [values[code] for code in codes]


def warn_of_swapped_classes(classes: list[Any], matrix: Floats, truth: Ints) -> None:
    """Swapped classes are still covered, by larger sets, so nothing else would show it."""
    if len(classes) != 2 or not np.ptp(truth) or not np.ptp(matrix[:, 1]):
        return
    correlation = np.corrcoef(matrix[:, 1], truth)[0, 1]
    if correlation * np.sqrt(len(truth)) < -_CLEAR_CORRELATION:
        first, second = classes
        warnings.warn(
            f"What was taken as the probability of {second!r} is higher where the class is "
            f"{first!r}. If it belongs to {first!r}, give classes={[second, first]!r}.",
            stacklevel=4,
        )
