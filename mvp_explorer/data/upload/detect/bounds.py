"""Finds the lower and upper bounds that belong together, and the model they belong to."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from mvp_core._support.wording import name_words
from mvp_explorer.data.upload.detect import names
from mvp_explorer.data.upload.detect.sample import Sample

_LOWER = r"lower|lo|lwr|lb|lcl|untere?|inf"
_UPPER = r"upper|hi|upr|ub|ucl|obere?|sup"
# These also name a day's range of prices or temperatures.
_LOW = r"low|min|down"
_HIGH = r"high|max|up"
_INTERVAL = r"ci|pi|bounds?|limits?|interval|band|conf\w*|coverage"
_SIDES = f"{_LOWER}|{_UPPER}|{_LOW}|{_HIGH}"
_QUANTILE = r"q|ql|p|quantiles?|percentile|pct|pctl|perc|th"


@dataclass(frozen=True)
class Bound:
    column: str
    is_upper: bool
    level: float | None  # the coverage of the pair that it would be part of
    owner: frozenset[str]  # the rest of its name


@dataclass(frozen=True)
class Pair:
    lower: str
    upper: str
    level: float | None
    owner: frozenset[str]


def read_bound(name: str) -> Bound | None:
    """As in yhat_lower, Net-lo-90, Lo 80, load 0.9 lower, q05, p90, pred_0.95 and 5%."""
    figure, rest = _split(name)
    lower = names.says(name, _LOWER, _LOW)
    upper = names.says(name, _UPPER, _HIGH)
    if lower == upper:
        return _read_quantile(name, _quantile(name, figure))
    level = _share(figure) if figure else None
    level = level if level and 0.5 <= level < 1 else None
    owner = names.without(rest if level else name, _SIDES, _INTERVAL)
    return Bound(name, upper, level, owner)


def is_one_side(name: str) -> bool:
    return names.says(name, _LOWER, _UPPER, _INTERVAL)


def is_median(name: str) -> bool:
    return _quantile(name, _split(name)[0]) == 0.5 and not names.says(name, _SIDES)


def is_quantile(name: str) -> bool:
    return names.says(name, _QUANTILE) and _quantile(name, _split(name)[0]) is not None


def find_pairs(sample: Sample, among: list[str] | None = None) -> list[Pair]:
    read = [bound for name in among or sample.columns if (bound := read_bound(name))]
    read = [b for b in read if sample.holds_numbers(b.column) and _may_bound(sample, b.column)]
    pairs = _matching(read)
    # In lower_5 and upper_95, the figures are quantiles after all.
    single = [b.column for b in read if not any(b.column in (p.lower, p.upper) for p in pairs)]
    tails = [_read_quantile(name, _share(_split(name)[0] or "0")) for name in single]
    pairs += _matching([tail for tail in tails if tail and names.says(tail.column, _SIDES)])
    if not pairs and len(read) == 2 and read[0].is_upper != read[1].is_upper:
        pairs = _uneven_pair(*sorted(read, key=lambda bound: bound.is_upper))
    return [p for p in pairs if names.says(p.lower, _LOWER, _QUANTILE) or in_order(sample, p)]


def pairs_of(sample: Sample, pairs: list[Pair], model: str, rivals: list[str]) -> list[Pair]:
    """Those named after the model; failing that, those around it that are no rival's."""
    ordered = [pair for pair in pairs if in_order(sample, pair)]
    if its_pairs := [pair for pair in ordered if is_named_after(pair, model)]:
        return its_pairs
    models = [rival for rival in rivals if not is_median(rival)]
    return [
        pair
        for pair in ordered
        if not (pair.owner and any(is_named_after(pair, rival) for rival in rivals))
        and inside(sample, pair, model) > 0.9
        and (is_about(pair, model) or is_centre(sample, pair, model))
        and min([model, *models], key=partial(_off_centre, sample, pair)) == model
    ]


def is_named_after(pair: Pair, column: str) -> bool:
    if is_median(column):
        return pair.owner == names.without(_split(column)[1], _QUANTILE, "x")
    words = set(name_words(column))
    return bool(pair.owner) and pair.owner in (words, words - {"median", "mean"})


def is_about(pair: Pair, column: str) -> bool:
    """Whether the pair's names mention nothing that the column's does not."""
    return names.topic(" ".join(pair.owner)) <= names.topic(column)


def nearest(pairs: list[Pair], coverage: float) -> Pair:
    """Of two that are equally near, the wider."""

    def distance(pair: Pair) -> tuple[float, float]:
        level = pair.level or coverage
        return round(abs(level - coverage), 6), -level

    return min(pairs, key=distance)


def _bounded(sample: Sample, pair: Pair) -> Sample:
    return sample.having(pair.lower, pair.upper)


def in_order(sample: Sample, pair: Pair) -> bool:
    lower, upper = _bounded(sample, pair).bounding(pair.lower, pair.upper)
    return bool((lower < upper).sum() >= 2 * (lower > upper).sum())


def is_centre(sample: Sample, pair: Pair, column: str) -> bool:
    """A forecast keeps its place between its bounds, where an outcome moves about."""
    lower, upper, values = _bounded(sample, pair).paired(pair.lower, pair.upper, column)
    wide = upper > lower
    if not wide.any():
        return False
    place = (values - lower)[wide] / (upper - lower)[wide]
    return bool(place.min() >= 0 and place.max() <= 1 and place.std() < 0.08)


def _may_bound(sample: Sample, name: str) -> bool:
    if names.says(name, "mean ci") and sample.named("obs ci"):
        return False  # statsmodels' interval for the mean, beside the one for an observation
    if names.says(name, names.OUTCOME) and not names.says(name, _INTERVAL, names.FORECAST):
        return False  # observed_hi
    if names.says(name, _LOW, _HIGH) and not names.says(name, names.FORECAST, _INTERVAL):
        rest = names.without(name, _LOW, _HIGH)
        return not rest and not sample.named("open|close")
    return True


def _matching(read: list[Bound]) -> list[Pair]:
    uppers = {(bound.owner, bound.level): bound.column for bound in read if bound.is_upper}
    return [
        Pair(low.column, uppers[low.owner, low.level], low.level, low.owner)
        for low in read
        if not low.is_upper and (low.owner, low.level) in uppers
    ]


def _split(name: str) -> tuple[str | None, str]:
    """The last figure in a name, and the rest of it."""
    words = name_words(name)
    figures = [place for place, word in enumerate(words) if word[0].isdigit()]
    figure = words.pop(figures[-1]) if figures else None
    return figure, " ".join(words)


def _read_quantile(name: str, share: float | None) -> Bound | None:
    if share is None or share == 0.5 or not 0 < share < 1:
        return None
    owner = names.without(_split(name)[1], _QUANTILE, _SIDES, _INTERVAL, "x")
    return Bound(name, share > 0.5, round(abs(2 * share - 1), 6), owner)


def _uneven_pair(low: Bound, high: Bound) -> list[Pair]:
    """The table's only two bounds, such as q05 and q90, unless their names set them apart."""
    if names.topic(" ".join(low.owner)) != names.topic(" ".join(high.owner)):
        return []
    if low.level and high.level and not names.says(low.column, _QUANTILE, r"0\.[0-4]\d*"):
        return []
    level = (low.level + high.level) / 2 if low.level and high.level else None
    return [Pair(low.column, high.column, level, low.owner & high.owner)]


def _quantile(name: str, figure: str | None) -> float | None:
    if figure is None:
        return None
    share = _share(figure)
    marked = names.says(name, _QUANTILE) or "%" in name
    if figure.startswith("0.") or (marked and (len(figure) > 1 or figure == "5")):
        return share if 0 < share < 1 else None
    usual = figure in ("05", "5", "10", "50", "90", "95")
    return share if usual and names.says(name, names.FORECAST) else None


def _share(figure: str) -> float:
    """0.9, 90 and 97.5 as written; 025 and 975 are thousandths."""
    if re.fullmatch(r"\d{3}", figure) and figure != "100":
        return int(figure) / 1000
    return float(figure) if float(figure) < 1 else round(float(figure) / 100, 6)


def inside(sample: Sample, pair: Pair, column: str) -> float:
    lower, upper, values = _bounded(sample, pair).bounding(pair.lower, pair.upper, column)
    return float(((lower <= values) & (values <= upper)).mean()) if len(values) else 0.0


def _off_centre(sample: Sample, pair: Pair, column: str) -> float:
    lower, upper, values = _bounded(sample, pair).paired(pair.lower, pair.upper, column)
    return float(np.abs(values - (lower + upper) / 2).mean()) if len(values) else np.inf
