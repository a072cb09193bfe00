"""Small pieces of English that messages everywhere share, and names as people type them."""

import re
import unicodedata
from collections.abc import Iterable

WARNING = "Warning: "  # opens a note that changes what the figures mean, and so stands above them


def listed(
    items: Iterable[str], conjunction: str = "and", most: int | None = None, rest: str = "more"
) -> str:
    """As in “a, b and c”. Of more than `most` items, the last ones are only counted."""
    names = list(items)
    if most is not None and len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} {rest}"]
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}"


def counted(count: int, noun: str) -> str:
    """As in “1 trial” and “1,000 trials”."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def ordinal(number: int) -> str:
    """As in “2nd” and “112th”."""
    is_teen = number % 100 in (11, 12, 13)
    suffix = "th" if is_teen else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{suffix}"


def shortened(text: str, most: int) -> str:
    """Cut in the middle, since names that begin alike differ at their ends."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def tidy_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).replace("\u200b", "").split())


def name_key(name: str) -> str:
    return tidy_name(name.replace("_", " ")).casefold()


def name_words(name: str) -> list[str]:
    """“AutoETS-lo-99.5” gives auto, ets, lo and 99.5."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", spaced.casefold())


def spaced_name(name: str) -> str:
    """Its words with one space between them, for a pattern to match."""
    return " ".join(name_words(name))
