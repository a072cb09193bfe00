"""Class probabilities and labels, from a table's columns or from NumPy arrays."""

import re

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core._support.wording import name_key, name_words
from mvp_core.errors import InputError
from mvp_explorer.data.reader import ReadOptions, Table
from mvp_explorer.data.reader.arrays import read_arrays
from mvp_explorer.data.reader.numbers import BLANKS
from mvp_explorer.data.source import Context, FileRef

LABEL = "label"


def table_from_arrays(files: tuple[FileRef, ...], context: Context) -> Table | None:
    """One column per class and one of labels, if the files hold a matrix of probabilities."""
    arrays: dict[str, np.ndarray] = {}
    for file in files:
        arrays |= read_arrays(file.name, context.content(file), context.byte_limit)
    matrices = [a for a in arrays.values() if a.ndim == 2 and a.shape[1] > 1 and len(a)]
    matrices = [matrix for matrix in matrices if matrix.dtype.kind == "f"]
    if not matrices:
        return None
    labels = {n: a.ravel() for n, a in arrays.items() if a.size == len(matrices[0])}
    if len(labels) > 1:
        labels = {name: a for name, a in labels.items() if re.search(r"label|^y|target", name)}
    if len(matrices) > 1 or len(labels) != 1:
        found = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(
            "Class data needs one array of probabilities (rows × classes) and one of as many "
            f"labels, in one .npz or in two .npy files (--labels FILE). Found: {found}."
        )
    cells = pd.DataFrame(matrices[0], copy=False).rename(columns=str)
    cells[LABEL] = next(iter(labels.values()))
    return Table(cells.set_axis(pd.RangeIndex(1, len(cells) + 1)), ReadOptions())


def class_names(columns: list[str]) -> tuple[str, ...]:
    """p_cat and p_dog are the classes cat and dog."""
    pattern = r"(?i)^(?:probability|proba?|class|score|p)(?:[ _.:]+|(?=\d))|^p\((?=.*\)$)"
    short = tuple(re.sub(pattern, "", name) for name in columns)
    short = tuple(s if s == c else s.removesuffix(")") for s, c in zip(short, columns, strict=True))
    return short if len(set(short)) == len(short) and all(short) else tuple(columns)


def label_positions(table: Table, label: str, columns: list[str]) -> pd.Series:
    """Each row's class as a position among `columns`; NaN where it is blank, or a word like NA."""
    written = table.labels(label)
    values = [name_key(value).removesuffix(".0") for value in written.cat.categories]
    spellings = (class_names(columns), columns, [str(index) for index in range(len(columns))])
    lookups = [{name_key(name): index for index, name in enumerate(names)} for names in spellings]
    lookups.append(_by_words(values, columns))
    lookup = max(lookups, key=lambda index_of: sum(value in index_of for value in values))
    unknown = [np.nan if value.casefold() in BLANKS else -1 for value in written.cat.categories]
    positions = np.array([*map(lookup.get, values, unknown), np.nan])[written.cat.codes]
    if (positions == -1).any():
        row = written.index[np.argmax(positions == -1)]
        raise InputError(
            f"Row {row:,}, column “{label}”: “{written[row]}” is not one of the {len(columns)} "
            "classes. A label is a probability column's name, or its position counted from 0."
        )
    return pd.Series(positions, written.index, name=label)


def _by_words(labels: list[str], columns: list[str]) -> dict[str, int]:
    """The one column whose name holds a label's words, as p_up_move holds “up”.

    Longer labels choose first, so that “strong up” does not leave “up” in doubt.
    """
    free = {index: set(name_words(name)) for index, name in enumerate(columns)}
    found = {}
    for label in sorted(labels[: len(columns) + 1], key=lambda label: -len(name_words(label))):
        words = set(name_words(label))
        holding = [index for index, name in free.items() if words and words <= name]
        if len(holding) == 1:
            found[label] = holding[0]
            del free[holding[0]]
    return found


def check_probabilities(probabilities: Floats, rows: pd.Index) -> None:
    totals = probabilities.sum(axis=1)
    wrong = (np.abs(totals - 1) > 0.05) | (probabilities.min(axis=1) < 0)
    if wrong.any():
        first = int(wrong.argmax())
        raise InputError(
            f"Row {rows[first]:,}: the class probabilities must be at least 0 and add up to 1, "
            f"and these add up to {totals[first]:.4g}. Apply softmax to logits, and check which "
            "columns are chosen."
        )
