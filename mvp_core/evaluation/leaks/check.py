"""The one check of a table's columns, which the command, the pages and the audit all use."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from mvp_core._support.arrays import Floats
from mvp_core.evaluation.leaks import by_name, computed, copies, models
from mvp_core.evaluation.leaks.names import is_called_an_error
from mvp_core.evaluation.leaks.outcomes import Outcomes

_LEAST_ROWS = 50
_ROWS = 3000
_CELLS = 1_000_000  # of a very wide table, fewer rows are examined


class Leaks(NamedTuple):
    copies: list[str]  # the outcome itself, under another name
    suspects: list[str]  # these may be honest after all, so a user can still ask for them


def find_leaks(table: pd.DataFrame, outcomes: Outcomes, trusted: Collection[str] = ()) -> Leaks:
    """`table` is in the order of the outcomes. `trusted` columns are forecasts and their bounds."""
    examined = table.drop(columns=list(trusted), errors="ignore")
    with np.errstate(all="ignore"):
        same, alike = copies.repeating_columns(examined.select_dtypes("number"), outcomes)
        suspects = set(alike)
        for name in same:
            suspects |= copies.quality_flags(
                examined.drop(columns=same), table[name], outcomes.values
            )
        if len(table) >= _LEAST_ROWS and examined.shape[1] > len(same) + len(alike):
            suspects |= _made_from_outcome(table.drop(columns=same + alike), outcomes, trusted)
    return Leaks(same, [name for name in table.columns if name in suspects])


def _made_from_outcome(
    table: pd.DataFrame, outcomes: Outcomes, trusted: Collection[str]
) -> set[str]:
    size = min(len(table), max(min(_ROWS, _CELLS // table.shape[1]), 6 * _LEAST_ROWS))
    rows = np.random.default_rng(0).choice(len(table), size, replace=False)
    sample = table.iloc[rows]
    sampled = outcomes.of_rows(rows)
    examined = sample.drop(columns=list(trusted), errors="ignore")
    forecasts: list[Floats] = [] if sampled.forecast is None else [sampled.forecast]
    # An outcome that only ever rises is also a function of the row's number.
    references: list[computed.Reference] = [(sampled.values, [*forecasts, rows.astype(np.float64)])]
    references += [(error, forecasts) for error in sampled.errors]
    clustered = [sampled.values, *sampled.errors[:1]]
    found = computed.functions_of(examined, references, clustered)
    found |= by_name.borne_out(table, outcomes) - set(trusted)
    others = examined.drop(columns=list(found)).select_dtypes("number")
    parts = computed.parts_of(others, sampled.values)
    # Where a model and its error add up to the outcome, the model is not to blame.
    found |= set(filter(is_called_an_error, parts)) or parts
    numbers = sample.select_dtypes("number")
    if of_models := models.references(numbers, sampled):
        found |= computed.functions_of(examined, of_models, clustered)
    return found | models.rankings(examined, numbers, sampled)
