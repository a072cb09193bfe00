"""Reads the probabilities and the classes that are given to `LabelCalibrator`."""

import math
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Bools, Floats, Ints
from mvp_core._support.frame import Frame, label_text
from mvp_core._support.wording import listed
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


def names_by_class(probabilities: Any, classes: list[Any], fitted: Sequence[str] = ()) -> list[str]:
    """The columns' names as text, in the order of the classes.

    That is told by the names that `fit` got, or by the classes' own names, or else by position.
    """
    names = as_texts(_names_in(probabilities))
    if sorted(names) == sorted(fitted):
        return list(fitted)
    if names == [str(position) for position in range(len(names))]:
        return names  # as pandas numbers the columns of an array
    if sorted(names) == sorted(as_texts(classes)):
        return as_texts(classes)
    if len(names) == len(fitted) > 1 and set(names) & set(fitted):
        raise InputError(
            f"The probabilities were {listed(map(repr, fitted), most=10)} in fit, and "
            f"{min(set(fitted) - set(names))!r} is missing now"
        )
    return names


def probability_matrix(
    frame: Frame, probabilities: Any, classes: list[Any], fitted: Sequence[str] = ()
) -> Floats:
    """With a column for each class, in their order."""
    columns = _names_in(probabilities)
    if order := names_by_class(probabilities, classes, fitted):
        places = {name: place for place, name in enumerate(order)}
        columns.sort(key=lambda name: places[label_text(name)])
    if hasattr(probabilities, "columns"):
        columns = [probabilities[name] for name in columns]
    elif not columns:
        is_matrix = np.ndim(probabilities) == 2
        columns = list(np.transpose(probabilities)) if is_matrix else [probabilities]
    matrix = np.column_stack([frame.numbers(column, "a probability") for column in columns])
    outside = np.asarray(((matrix < 0) | (matrix > 1)).any(axis=1))
    frame.refuse(outside, "a probability is outside [0, 1]. Apply softmax to logits")
    return np.c_[1 - matrix, matrix] if len(columns) == 1 else matrix


def classes_of(probabilities: Any, outcomes: pd.Series) -> list[Any]:
    values = pd.Series(outcomes.unique()).sort_values().tolist()
    names = _names_in(probabilities)
    columns = np.shape(probabilities)[1] if np.ndim(probabilities) == 2 else len(names)
    count = max(columns, 2)  # one probability stands for two classes
    if len(names) == count and set(as_texts(values)) <= set(as_texts(names)):
        return names
    by_text = dict(zip(as_texts(values), values, strict=True))
    last_words = [re.split(r"[\W_]", name)[-1] for name in as_texts(names)]  # as in "p_cat"
    if sorted(last_words) == sorted(by_text) and len(names) == count:
        return [by_text[word] for word in last_words]
    if len(values) == count:
        return values
    raise InputError(
        f"There are {count} probabilities a row, but the past rows have {len(values)} classes. "
        "Give the classes in the order of the probabilities, as classes="
    )


def as_texts(classes: list[Any]) -> list[str]:
    return list(map(label_text, classes))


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
            stacklevel=5,
        )


def warn_of_rare_classes(classes: list[Any], truth: Ints, protected: Bools, delta: float) -> None:
    """Split conformal would put such a class in every set. Other methods can only guess."""
    needed = math.ceil(1 / delta - 1 - 1e-9)
    counts = np.bincount(truth, minlength=len(classes))
    if len(rare := np.flatnonzero(protected & (counts < needed))):
        named = listed((f"{classes[i]!r} has {counts[i]}" for i in rare), most=5)
        warnings.warn(
            f"A class needs {needed} past rows to be bounded at delta={delta:g}, and {named}. "
            "Until more come, such a class may be in every set, or be missed too often.",
            stacklevel=5,
        )
