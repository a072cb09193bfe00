"""Column names, and the ways in which a user may type them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import permutations

from mvp_core._support.wording import name_key, tidy_name

_MOST_LEVELS = 4


def unique_names(names: Iterable[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for position, written in enumerate(names, 1):
        name = wanted = tidy_name(written) or f"column {position}"
        seen[wanted] += 1
        if seen[wanted] > 1:
            while (name := f"{wanted} ({seen[wanted]})") in seen:
                seen[wanted] += 1
            seen[name] += 1
        unique.append(name)
    return unique


def by_key(columns: Iterable[str]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for column in columns:
        found[name_key(column)].append(column)
    return dict(found)


def by_part(levels: Mapping[str, tuple[str, ...]]) -> dict[str, list[str]]:
    """Under stacked headers, a column answers to any of its parts, in any order."""
    found = defaultdict(list)
    for column, parts in levels.items():
        keys = [name_key(part) for part in parts[-_MOST_LEVELS:]]
        for key in {" ".join(some) for n in range(len(keys)) for some in permutations(keys, n + 1)}:
            found[key].append(column)
    # Saved settings may call the second column under one heading “Close (2)”.
    numbered = {
        f"{key} ({place})": [column]
        for key, columns in found.items()
        for place, column in enumerate(columns[1:], 2)
    }
    return numbered | found
