"""Conditions as text: as pandas' `query` has them, as the app prints them, and as people type them.

Text is parsed, and never run.
"""

import ast
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any, get_args

import numpy as np
import pandas as pd

from mvp_core.errors import InputError
from mvp_core.groups import operands
from mvp_core.groups.condition import BLANK, COMPARISONS, Condition, Test, is_date
from mvp_core.groups.group import EVERY_ROUND, Group

EVERY_ROW = "index == index"  # pandas' query has no plainer way to say it

_TESTS: dict[Any, Any] = {
    **{test: test for test in get_args(Test)},
    **dict.fromkeys(("=", "==", "in", ast.Eq, ast.In), "is"),
    **dict.fromkeys(("≠", "!=", "<>", "not in", ast.NotEq, ast.NotIn), "is not"),
    **dict.fromkeys(("under", ast.Lt), "<"),
    **dict.fromkeys(("<=", "up to", "at most", ast.LtE), "≤"),
    **dict.fromkeys(("over", ast.Gt), ">"),
    **dict.fromkeys((">=", "at least", ast.GtE), "≥"),
}
_SYMBOLS = {"is": "==", "is not": "!=", "≤": "<=", "≥": ">="}
_MIRRORED = {"<": ">", "≤": "≥", ">": "<", "≥": "≤"}
_SYMBOL = re.compile(r"[<>=!]=|<>|[<>=≤≥≠]")
_WORD = re.compile(
    r"(?<= )(is a multiple of|is not|not in|in|is|under|up to|at most|over|at least)(?= )", re.I
)
_AND = re.compile(r" and |&&?|, ", re.I)
_OR = re.compile(r" or ", re.I)
_ENCLOSED = re.compile(r"""(?<!\w)(['"`]).*?\1|\[.*?\]|(?<=in )\(.*?\)""", re.I)
_NUMBER = re.compile(r"[-+−]?(0|[1-9]\d{0,2}(,\d{3})+|[1-9]\d*|(?=\.\d))(\.\d*)?([eE][-+]?\d+)?")
_UNREADABLE = (SyntaxError, ValueError, TypeError, KeyError, IndexError, RecursionError)
_FORMS = (
    "Compare a column with a value by =, ≠, <, ≤, >, ≥ or in, and join such parts with “and”, as "
    "in: miles >= 2000 and airport in ['JFK', 'EWR']. If need be, put text in quotes and a "
    "column’s name in backticks."
)


def is_condition(text: object) -> bool:
    """Whether it has a test, and so is more than the name of a column."""
    return isinstance(text, str) and bool(_first_test(text) or text.endswith("na()"))


def parse(written: Any, name: str | None = None) -> tuple[Condition, ...]:
    """From text, from (column, test, value), or from a list of those."""
    try:
        if isinstance(written, str):
            return tuple(_from_text(written.strip()))
        several = isinstance(written[0], tuple | list)
        return tuple(_condition(*triple) for triple in (written if several else [written]))
    except _UNREADABLE as error:
        subject = "This condition" if name is None else f"The condition of the group {name!r}"
        reason = error if isinstance(error, InputError) else _FORMS
        raise InputError(f"{subject} cannot be read. {reason}") from None


def typed_group(text: str, features: pd.DataFrame) -> Group:
    """As settings can store it, and named by its conditions."""
    fitted = (condition.fitted_to(features) for condition in parse(text))
    group = Group("", tuple(replace(c, values=tuple(map(_storable, c.values))) for c in fitted))
    return replace(group, name=group.describe())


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


def _storable(value: Any) -> str | float:
    if isinstance(value, str):
        return value
    if not isinstance(value, int | float) or not abs(value) < 1e300:
        raise InputError(f"{value!r:.40} is neither text nor a number to compare with.")
    return float(value)


def _condition(column: Any, test: Any, value: Any) -> Condition:
    values = value if isinstance(value, tuple | list | set) else [value]
    return Condition(column, _TESTS[test], tuple(map(_plain, values)))


def _plain(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, date):
        return value.isoformat()
    return value.item() if isinstance(value, np.generic) else value


def _from_text(text: str) -> list[Condition]:
    if text in (EVERY_ROW, EVERY_ROUND):
        return []
    with suppress(*_UNREADABLE):
        return _from_tree(operands.tree_of(text))
    clauses = list(_clauses(re.sub(r"(?<!\w)[‘’](.*?)[’]|[“”](.*?)[”“]", _straight_quotes, text)))
    if len(clauses) > 1:
        return [condition for clause in clauses for condition in _from_text(clause)]
    return _from_clause(clauses[0])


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


def _straight_quotes(match: re.Match[str]) -> str:
    return f"'{match[1]}'" if match[2] is None else f'"{match[2]}"'


def _masked(text: str) -> str:
    """Of the same length, with nothing to find in what stands in quotes or brackets."""
    return _ENCLOSED.sub(lambda enclosed: "_" * len(enclosed[0]), text)


def _first_test(text: str) -> re.Match[str] | None:
    """A symbol comes before a word, since the name of a column may hold such a word."""
    return _SYMBOL.search(_masked(text)) or _WORD.search(_masked(text))


def _split(text: str, separator: re.Pattern[str]) -> Iterator[tuple[int, int]]:
    start = 0
    for found in separator.finditer(_masked(text)):
        yield start, found.start()
        start = found.end()
    yield start, len(text)


def _clauses(text: str) -> Iterator[str]:
    """The parts between “and”. One with no test goes on a bare label, as in Trinidad and Tobago."""
    spans = _split(text, _AND)
    start, end = next(spans)
    for next_start, next_end in spans:
        ends_in_a_word = _first_test(text[start:end]) and text[start:end].strip()[-1].isalpha()
        if not ends_in_a_word or _first_test(text[next_start:next_end]):
            yield text[start:end].strip()
            start = next_start
        end = next_end
    yield text[start:end].strip()


def _from_clause(clause: str) -> list[Condition]:
    """One column with its values, or a range such as 10 < x ≤ 20."""
    left, test, right = _around_test(re.sub(r"^\(([^()]*)\)$", r"\1", clause))
    if test not in COMPARISONS or (isinstance(low := _value(left), str) and not is_date(low)):
        return [_condition(_operand(left), test, _values(right))]
    column = _around_test(right)[0] if _SYMBOL.search(_masked(right)) else right
    further = _from_clause(right) if column != right else []
    return [_condition(_operand(column), _MIRRORED[test], low), *further]


def _around_test(clause: str) -> tuple[str, str, str]:
    if not (found := _first_test(clause)):
        raise SyntaxError
    left = clause[: found.start()].strip()
    right = clause[found.end() :].strip()
    if not left or not right:
        raise SyntaxError
    return left, _TESTS[found[0].lower()], right


def _operand(text: str) -> str:
    with suppress(*_UNREADABLE):
        return operands.named_by(operands.tree_of(text))
    return text


def _values(text: str) -> list[Any]:
    is_list = text[0] + text[-1] in ("[]", "()") and text != BLANK
    text = text[1:-1] if is_list else text
    parts = [
        text[start:end].strip() for start, end in _split(text, re.compile(",") if is_list else _OR)
    ]
    # Conditions cannot be joined by “or”, though a label may begin with a symbol, as >50K does.
    if not all(parts) or any(re.search(r"\w\s*[<>=!≤≥≠]", _masked(part)) for part in parts):
        raise SyntaxError
    return list(map(_value, parts))


def _value(text: str) -> Any:
    if text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1]
    if _NUMBER.fullmatch(text):
        return ast.literal_eval(text.replace(",", "").replace("−", "-"))
    return {"true": True, "false": False}.get(text.lower(), text)
