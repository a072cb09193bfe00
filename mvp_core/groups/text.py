"""Named conditions as users write them. Text is parsed, never run."""

import ast
from collections.abc import Sequence
from typing import Any, get_args

import numpy as np

from mvp_core.errors import InputError
from mvp_core.groups import BLANK, Condition, Test, operands

EVERY_ROW = "index == index"  # pandas' query has no plainer way to say it

_TESTS: dict[Any, Any] = {
    **{test: test for test in get_args(Test)},
    "==": "is",
    "in": "is",
    "!=": "is not",
    "not in": "is not",
    "<=": "≤",
    ">=": "≥",
    ast.Eq: "is",
    ast.In: "is",
    ast.NotEq: "is not",
    ast.NotIn: "is not",
    ast.Lt: "<",
    ast.LtE: "≤",
    ast.Gt: ">",
    ast.GtE: "≥",
}
_SYMBOLS = {"is": "==", "is not": "!=", "≤": "<=", "≥": ">="}
_MIRRORED = {"<": ">", "≤": "≥", ">": "<", "≥": "≤"}
_FORMS = (
    "Write it like \"miles > 2000 and airport in ['JFK', 'EWR']\", with backticks around a name "
    "that has spaces; or as (column, test, value); or as a function of the table"
)


def parse(name: str, written: Any) -> tuple[Condition, ...]:
    try:
        if isinstance(written, str):
            return from_text(written)
        several = isinstance(written[0], tuple | list)
        return tuple(_condition(*triple) for triple in (written if several else [written]))
    except (SyntaxError, ValueError, TypeError, KeyError, IndexError):
        raise InputError(f"The condition of the group {name!r} cannot be read. {_FORMS}") from None


def _condition(column: Any, test: Any, value: Any) -> Condition:
    values = value if isinstance(value, tuple | list | set) else [value]
    plain = (v.item() if isinstance(v, np.generic) else v for v in values)
    return Condition(column, _TESTS[test], tuple(plain))


def as_text(conditions: Sequence[Condition]) -> str:
    """What `parse` and pandas' `query` both read as these conditions."""
    return " and ".join(map(_as_text, conditions)) or EVERY_ROW


def _as_text(condition: Condition) -> str:
    operand = operands.as_text(condition.column)
    if len(condition.values) > 1:
        return f"{operand} {'in' if condition.test == 'is' else 'not in'} {list(condition.values)}"
    (value,) = condition.values
    if value == BLANK:
        return f"{operand}.isna()" if condition.test == "is" else f"{operand}.notna()"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        value = int(value)
    return f"{operand} {_SYMBOLS.get(condition.test, condition.test)} {value!r}"


def from_text(text: str) -> tuple[Condition, ...]:
    if text.strip() == EVERY_ROW:
        return ()
    return tuple(_from_tree(operands.tree_of(text)))


def _from_tree(node: ast.expr) -> list[Condition]:
    match node:
        case ast.BoolOp(ast.And(), parts):
            return [condition for part in parts for condition in _from_tree(part)]
        case ast.BinOp(left, ast.BitAnd(), right):
            return _from_tree(left) + _from_tree(right)
        case ast.Name(column):
            return [_condition(column, "is", True)]
        case ast.Call(ast.Attribute(operand, "isna" | "notna" as method), [], []):
            test = "is" if method == "isna" else "is not"
            return [_condition(operands.named_by(operand), test, BLANK)]
        case ast.Compare(first, tests, others):
            found = []
            for left, operator, right in zip([first, *others], tests, others, strict=False):
                test = _TESTS[type(operator)]
                if any(isinstance(part, ast.Name) for part in ast.walk(right)):
                    left, test, right = right, _MIRRORED.get(test, test), left
                found.append(_condition(operands.named_by(left), test, ast.literal_eval(right)))
            return found
    raise SyntaxError
