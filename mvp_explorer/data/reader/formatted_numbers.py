"""Reads a column of numbers that needs judgement: a decimal mark, dashes, or stray words."""

import re
from collections.abc import Callable

import pandas as pd

from mvp_core.errors import InputError
from mvp_explorer.data.reader import numbers
from mvp_explorer.data.reader.messages import read_as_missing, require_cells
from mvp_explorer.data.reader.options import ReadOptions

_MOST_WORDS = 5  # different ones, that may stand for a missing number


def formatted_numbers(
    column: pd.Series,
    options: ReadOptions,
    also_missing: tuple[str, ...] | None,
    usual_mark: Callable[[bool], str | None],
) -> tuple[pd.Series, list[str]]:
    """The floats, and notes on what was guessed."""
    dashes = numbers.is_dash(column)
    written = column[~dashes & ~numbers.is_missing(column, also_missing or ())]
    words = written[numbers.is_word(written)]
    if also_missing is not None or words.nunique() > _MOST_WORDS or 2 * len(words) > len(written):
        words = words.iloc[:0]
    written = written.drop(words.index)
    bare = numbers.bare(written)
    fits = numbers.fitting_styles(bare)
    style = _decimal_mark(bare, fits, usual_mark) if options.decimal == "auto" else options.decimal
    require_cells(fits[style], written, f"is not a number with a decimal {style}")
    values = pd.Series(numbers.to_floats(bare, written, style), written.index)
    values = values.reindex(column.index).rename(column.name)
    notes = [read_as_missing(words)] if len(words) else []
    if options.dash == "zero":
        values[dashes] = 0
    elif dashes.any():
        notes.append(f"{read_as_missing(column[dashes])} If it means 0, say so (--dash zero).")
    return values, notes


def _decimal_mark(
    bare: pd.Series, fits: dict[str, pd.Series], usual_mark: Callable[[bool], str | None]
) -> str:
    point = fits["point"].sum()
    comma = fits["comma"].sum()
    if point != comma:
        return "point" if point > comma else "comma"
    marked = bare[fits["point"] & fits["comma"] & bare.str.contains("[.,]")]
    if marked.empty:
        return "point"
    if mark := usual_mark(marked.str.contains(",").any()):
        return mark
    example = marked.iloc[0]
    raise InputError(
        f"The numbers in column “{bare.name}” are ambiguous: “{example}” in row "
        f"{marked.index[0]:,} could be {re.sub('[.,]', '', example)} or "
        f"{example.replace(',', '.')} with decimals. Choose the decimal mark "
        "(--decimal point or --decimal comma)."
    )
