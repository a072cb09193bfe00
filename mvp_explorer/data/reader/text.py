"""Columns of text, whether pandas holds them as strings or as objects."""

import pandas as pd


def is_text(column: pd.Series) -> bool:
    return pd.api.types.is_string_dtype(column.dtype)


def cell_texts(column: pd.Series) -> pd.Series:
    """A missing value becomes an empty cell."""
    return column.astype(str).where(column.notna(), "")
