"""Named conditions as users write them. Text is parsed, never run."""

import ast
import re
from typing import Any, get_args

import numpy as np

from mvp_core.errors import InputError
from mvp_core.groups import Condition, Test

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
_MIRRORED = {"<": ">", "≤": "≥", ">": "<", "≥": "≤"}
_FORMS = (
    "Write it like \"miles > 2000 and airport in ['JFK', 'EWR']\", with backticks around a name "
    "that has spaces; or as (column, test, value); or as a function of the table"
)


def parse(name: str, written: Any) -> tuple[Condition, ...]:
    try:
        if isinstance(written, str):
            return tuple(_from_text(written))
        several = isinstance(written[0], tuple | list)
        return tuple(_condition(*triple) for triple in (written if several else [written]))
    except (SyntaxError, ValueError, TypeError, KeyError, IndexError):
        raise InputError(f"The condition of the group {name!r} cannot be read. {_FORMS}") from None


def _condition(column: Any, test: Any, value: Any) -> Condition:
    values = value if isinstance(value, tuple | list | set) else [value]
    plain = (v.item() if isinstance(v, np.generic) else v for v in values)
    return Condition(column, _TESTS[test], tuple(plain))


def _from_text(text: str) -> list[Condition]:
    quoted = re.findall(r"`([^`]*)`", text)
    names = {f"quoted_{index}": name for index, name in enumerate(quoted)}
    for stand_in, name in names.items():
        text = text.replace(f"`{name}`", stand_in, 1)
    return _from_tree(ast.parse(text.strip(), mode="eval").body, names)


def _from_tree(node: ast.expr, names: dict[str, str]) -> list[Condition]:
    match node:
        case ast.BoolOp(ast.And(), parts):
            return [condition for part in parts for condition in _from_tree(part, names)]
        case ast.BinOp(left, ast.BitAnd(), right):
            return _from_tree(left, names) + _from_tree(right, names)
        case ast.Name(column):
            return [_condition(names.get(column, column), "is", True)]
        case ast.Compare(first, tests, others):
            found = []
            for left, operator, right in zip([first, *others], tests, others, strict=False):
                test = _TESTS[type(operator)]
                if isinstance(right, ast.Name):
                    left, test, right = right, _MIRRORED.get(test, test), left
                if not isinstance(left, ast.Name):
                    raise SyntaxError
                found.append(_condition(names.get(left.id, left.id), test, ast.literal_eval(right)))
            return found
    raise SyntaxError
