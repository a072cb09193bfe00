"""What a condition can test: a column, its text, the midpoint of two, or a date's hour or weekday.

A computed operand is stored where a column's name would be, as its text in pandas' `query`.
"""

import ast
import keyword
import re
from collections.abc import Collection, Container
from typing import Any

import pandas as pd

from mvp_core._support.wording import name_key
from mvp_core.errors import InputError

HOUR = "hour"
WEEKDAY = "day_name()"
_AS_DATE = "astype('datetime64[ns]')"
_NAME = r"`((?:[^`]|``)*)`"
_STRING = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_MIDPOINT = re.compile(rf"\({_NAME} \+ {_NAME}\) / 2")
_AS_LABEL = re.compile(rf"{_NAME}\.astype\('str'\)")
_DATE_PART = re.compile(rf"{_NAME}(?:\.{re.escape(_AS_DATE)})?\.dt\.({HOUR}|{re.escape(WEEKDAY)})")


def midpoint(lower: str, upper: str) -> str:
    return f"({_quoted(lower)} + {_quoted(upper)}) / 2"


def date_part(column: str, part: str, from_text: bool = False) -> str:
    conversion = f".{_AS_DATE}" if from_text else ""
    return f"{_quoted(column)}{conversion}.dt.{part}"


def as_label(column: str) -> str:
    return f"{_quoted(column)}.astype('str')"


def columns(operand: Any, names: Container[Any] = ()) -> list[Any]:
    """The columns that it is made from. One of the `names` is a column, whatever it looks like."""
    if operand in names or not _is_computed(operand):
        return [operand]
    return [_unquoted(name) for name in re.findall(_NAME, operand)]


def spelled(name: Any, names: Collection[Any]) -> Any:
    """As the table has it. Case and underscores may differ, and in text the column 0 is `0`."""
    if name in names:
        return name
    return {name_key(str(other)): other for other in names}.get(name_key(str(name)), name)


def values(operand: Any, features: pd.DataFrame) -> pd.Series:
    sources = [_column(name, features) for name in columns(operand, features)]
    if operand in features:
        return sources[0]
    try:
        if len(sources) == 2:
            return (sources[0] + sources[1]) / 2
        if _AS_LABEL.fullmatch(operand):
            return sources[0].astype("str").where(sources[0].notna())
        dates = sources[0].astype("datetime64[ns]") if _AS_DATE in operand else sources[0]
        return dates.dt.hour if operand.endswith(HOUR) else dates.dt.day_name()
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{as_text(operand)} cannot be computed: {error}") from None


def as_text(operand: str) -> str:
    """With backticks only around the names that need them."""

    def plain_if_possible(match: re.Match[str]) -> str:
        name = match[1]
        plain = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
        return name if plain else match[0]

    return re.sub(_NAME, plain_if_possible, operand if _is_computed(operand) else _quoted(operand))


def tree_of(text: str) -> ast.expr:
    """Python's syntax tree of the text, in which a name may stand in backticks."""
    names: dict[str, str] = {}

    def stand_in(match: re.Match[str]) -> str:
        if match[1] is None:  # a string, whose backticks are its own
            return match[0]
        identifier = f"_quoted_{len(names)}_"
        names[identifier] = _unquoted(match[1])
        return identifier

    tree = ast.parse(re.sub(f"{_NAME}|{_STRING}", stand_in, text).strip(), mode="eval").body
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = names.get(node.id, node.id)
    return tree


def named_by(node: ast.expr) -> str:
    match node:
        case ast.Name(column):
            return column
        case ast.BinOp(
            ast.BinOp(ast.Name(lower), ast.Add(), ast.Name(upper)), ast.Div(), ast.Constant(2)
        ):
            return midpoint(lower, upper)
        case ast.Call(ast.Attribute(ast.Name(column), "astype"), [ast.Constant("str")]):
            return as_label(column)
        case ast.Attribute(ast.Attribute(dates, "dt"), "hour"):
            return _part_of(dates, HOUR)
        case ast.Call(ast.Attribute(ast.Attribute(dates, "dt"), "day_name"), [], []):
            return _part_of(dates, WEEKDAY)
    raise SyntaxError


def _part_of(dates: ast.expr, part: str) -> str:
    match dates:
        case ast.Name(column):
            return date_part(column, part)
        case ast.Call(ast.Attribute(ast.Name(column), "astype"), [ast.Constant("datetime64[ns]")]):
            return date_part(column, part, from_text=True)
    raise SyntaxError


def _column(name: Any, features: pd.DataFrame) -> pd.Series:
    if name not in features.columns:
        raise InputError(
            f"No group can use “{name}”: groups are built from what is known before the outcome, "
            f"which here is {', '.join(map(str, features.columns[:30]))}."
        )
    return features[name]


def _is_computed(operand: Any) -> bool:
    patterns = (_MIDPOINT, _DATE_PART, _AS_LABEL)
    return isinstance(operand, str) and any(pattern.fullmatch(operand) for pattern in patterns)


def _quoted(name: str) -> str:
    return f"`{name.replace('`', '``')}`"


def _unquoted(inner: str) -> str:
    return inner.replace("``", "`")
