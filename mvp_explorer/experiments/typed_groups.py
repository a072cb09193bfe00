"""A group from a condition that a user has typed."""

from dataclasses import replace
from typing import Any

import pandas as pd

from mvp_core.errors import InputError
from mvp_core.groups import Condition, Group
from mvp_core.groups.text import from_text
from mvp_explorer.data.reader.names import name_key

_FORM = (
    "This condition cannot be read. Compare a column with a value by ==, !=, <, <=, >, >= or in, "
    "and join such parts with “and”. Put text in quotes, and a column’s name in backticks if it "
    "has spaces: `sales region` == 'North' and price > 20."
)


def typed_group(text: str, features: pd.DataFrame) -> Group:
    try:
        conditions = from_text(text.translate(str.maketrans("‘’“”", "''\"\"")))
    except (SyntaxError, ValueError, TypeError, KeyError, RecursionError):
        raise InputError(_FORM) from None
    group = Group("", tuple(_fitted(condition, features) for condition in conditions))
    for condition in group.conditions:
        condition.holds(features)  # raises for a column that is missing, or is of the wrong kind
    return replace(group, name=group.describe())


def _fitted(condition: Condition, features: pd.DataFrame) -> Condition:
    """With the column as the data spells it, and values that settings can store."""
    column = condition.column
    if column not in features:
        column = {name_key(name): name for name in features.columns}.get(name_key(column), column)
    return Condition(column, condition.test, tuple(map(_storable, condition.values)))


def _storable(value: Any) -> str | float:
    if isinstance(value, str):
        return value
    if not isinstance(value, int | float) or not abs(value) < 1e300:
        raise InputError(f"{value!r:.40} is neither text nor a number to compare with.")
    return float(value)
