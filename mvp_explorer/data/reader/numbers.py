"""Numbers as people write them: 1,234.50 or 1.234,50 €, (12) or −12, 7%."""

import re

import numpy as np
import pandas as pd

from mvp_explorer.data.reader.text import cell_texts

BLANKS = (
    "",
    "null",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "none",
    "nil",
    "<na>",
    "nat",
    "\\n",
    "missing",
    ".",
    "..",
    "?",
    "#n/a",
    "#na",
    "#nv",
    "#div/0!",
    "#value!",
    "#num!",
)
DASHES = ("-", "--", "–", "—")
MISSING = BLANKS + DASHES
_CODES = "USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR"
_CURRENCY = f"(?:US|[ACR])?[$€£¥₹₩₽₺]|{_CODES}|kr\\.?|zł|Kč|Fr\\."
_GAP = " \xa0\u202f\u2009'’"
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋％", "0123456789.,-+%")
_CLEANING = (
    (f"^(?:{_CURRENCY})[ \xa0]*|[ \xa0]*(?:{_CURRENCY})$", ""),
    ("[−–]", "-"),
    (r"^\((.*)\)$|^(.*[0-9])-$", r"-\1\2"),
    (f"^([-+]?)[ \xa0]*(?:{_CURRENCY})?[ \xa0]*|[ \xa0]*(?:{_CURRENCY}|%)$|^'", r"\1"),
    (f"[{_GAP}]([0-9]{{3}})", r"\1"),
)


def _number_pattern(mark: str, thousands: str) -> str:
    plain = f"(?:[0-9]+(?:{mark}[0-9]*)?|{mark}[0-9]+)(?:[eE][-+]?[0-9]+)?"
    lead = f"[1-9][0-9]{{0,2}}(?:{thousands}[0-9]{{2,3}})*"  # pairs too, as in 12,34,567
    return f"[-+]?(?:{plain}|{lead}{thousands}[0-9]{{3}}(?:{mark}[0-9]*)?)"


STYLES = {"point": _number_pattern("[.]", ","), "comma": _number_pattern(",", "[.]")}
LARGEST = 1e100  # beyond this, a number counts as infinite
_INFINITY = r"[-+−]?(?:inf(?:inity)?|∞)"
_SIMPLE = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def is_missing(cells: pd.Series, also: tuple[str, ...] = ()) -> pd.Series:
    return cells.str.lower().isin(MISSING + also)


def is_dash(cells: pd.Series) -> pd.Series:
    """Also as Excel's accounting format saves a zero: “$ -” or “- €”."""
    currency = f"[ \xa0]*(?:{_CURRENCY})?[ \xa0]*"
    return cells.str.fullmatch(f"{currency}[-–—−]{{1,3}}{currency}")


def is_word(cells: pd.Series) -> pd.Series:
    """Text that cannot be a mistyped number."""
    return ~cells.str.contains(r"[0-9０-９∞]|^[-+−]?inf(?:inity)?$", case=False)


def looks_numeric(cell: str) -> bool:
    text = cell.strip().strip('"')
    if _SIMPLE.fullmatch(text):
        return True
    for pattern, replacement in _CLEANING:
        text = re.sub(pattern, replacement, text)
    return any(re.fullmatch(style, text) for style in STYLES.values())


def share_of_numbers(cells: list[str]) -> float:
    if all(map(_SIMPLE.fullmatch, cells)):
        return float(bool(cells))
    written = pd.Series(cells, dtype=str)
    is_infinite = infinities(written) != 0
    if not any(character.isdigit() for cell in cells for character in cell):
        return float(is_infinite.all())
    fits = fitting_styles(bare(written))
    return float((fits["point"] | fits["comma"] | is_dash(written) | is_infinite).mean())


def infinities(column: pd.Series) -> pd.Series:
    """Infinity with its sign where a cell holds that, and 0 elsewhere."""
    if column.dtype.kind in "iuf":
        return column.astype(np.float64).where(column.abs() == np.inf, 0.0)
    text = cell_texts(column)
    signed = pd.Series(np.where(text.str.match("[-−]"), -np.inf, np.inf), column.index)
    return signed.where(text.str.fullmatch(_INFINITY, case=False), 0.0)


def bare(cells: pd.Series) -> pd.Series:
    """Without currency, percent signs and spaces between thousands, and with a plain minus."""
    if not cells.str.contains(r"[^-+0-9.,eE]|-$").any():
        return cells
    if cells.str.contains("[０-９]").any():
        cells = cells.str.translate(_FULL_WIDTH)
    for pattern, replacement in _CLEANING:
        cells = cells.str.replace(pattern, replacement, regex=True)
    return cells


def fitting_styles(cells: pd.Series) -> dict[str, pd.Series]:
    """For each decimal mark, which of the bare cells are numbers under it."""
    return {style: cells.str.fullmatch(pattern) for style, pattern in STYLES.items()}


def to_floats(cells: pd.Series, written: pd.Series, style: str) -> np.ndarray:
    """`cells` are bare and fit the style; `written` is how they stood in the file."""
    plain = cells.str.replace("," if style == "point" else ".", "", regex=False)
    text = plain.str.replace(",", ".", regex=False).str.removeprefix("+")
    values = text.astype("float64[pyarrow]").to_numpy(np.float64)
    return np.where(written.str.endswith("%"), values / 100, values)
