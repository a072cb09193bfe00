"""Finds a classifier's output: the true label, and a probability per class or just one."""

import re

import numpy as np
import pandas as pd

from mvp_core._support.wording import listed, name_words
from mvp_core.errors import InputError
from mvp_explorer.data.reader import Table
from mvp_explorer.data.reader.numbers import BLANKS
from mvp_explorer.data.upload.detect import names
from mvp_explorer.data.upload.detect.questions import Choice, Unclear
from mvp_explorer.data.upload.detect.sample import Sample
from mvp_explorer.data.upload.roles import Roles

_SAMPLE_ROWS = 50
_MOST_TRIED = 30
_CLEAR_GAP = 0.1  # between the mean probabilities of two classes
_BEYOND_CHANCE = 2.5  # standard errors
_CHANCE = r"prob\w*|^p"
_MOST_CLASSES_AS_NUMBERS = 10


def guess_classes(sample: Sample) -> Roles | None:
    forecasts = [name for name in sample.named(names.FORECAST) if _has_fractions(sample, name)]
    if not all(_is_chance(sample, name) for name in forecasts):
        return None
    for label in label_columns(sample):
        if roles := _with_label(sample, label):
            return roles
    if sample.named(names.OUTCOME, names.TARGET, names.QUANTITY):
        return None
    if sample.named(_CHANCE) or len(sample.table.columns) <= 3:
        return _with_unnamed_label(sample)
    return None


def around_label(sample: Sample, label: str) -> Roles:
    """With a probability per class, the roles need not list them."""
    roles = Roles(layout="classes", label=label, date=sample.date)
    single = single_probabilities(sample, label)
    if single and len(probability_columns(sample.table, label)) < 2:
        return roles.changed(inputs=single[:1])
    return roles


def likely_readings(sample: Sample) -> list[Choice]:
    """Each column of chances with a column of two classes that it tells apart, the best first."""
    chances = [name for name in sample.measures[:_MOST_TRIED] if _is_chance(sample, name)]
    labels = label_columns(sample)
    gaps = {}
    for label in sample.columns[:_MOST_TRIED] if chances else []:
        values = sample.labels(label)
        if not 2 <= values.nunique() <= 3:  # a third may be a draw
            continue
        for chance in (name for name in chances if name != label):
            numbers = pd.Series(sample.values(chance), values.index)
            by_class = numbers.groupby(values, observed=True).agg(["mean", "count"])
            first, second = (row for _, row in by_class.nlargest(2, "count").iterrows())
            noise = numbers.std() * np.sqrt(1 / first["count"] + 1 / second["count"])
            gap = abs(first["mean"] - second["mean"]) / noise
            if gap > _BEYOND_CHANCE or label in labels:
                gaps[label, chance] = gap
    # One side's win goes with that side's chance, though the other's tells it apart as well.
    shared = {pair: len({*name_words(pair[0])} & {*name_words(pair[1])}) for pair in gaps}
    alike = [
        pair for pair in gaps if shared[pair] == max(shared[o] for o in gaps if o[0] == pair[0])
    ]
    return [
        Choice(Roles(layout="classes", label=label, inputs=(chance,), date=sample.date))
        for label, chance in sorted(alike, key=lambda pair: -gaps[pair])[:2]
    ]


def label_columns(sample: Sample) -> list[str]:
    named = [name for name in sample.columns if names.says(name, names.LABEL)]
    return sorted((n for n in named if not names.says(n, names.FORECAST, "prob\\w*")), key=len)


def probability_columns(table: Table, label: str) -> list[str]:
    """The columns that lie in [0, 1] and together add up to 1, judged on the first rows."""
    head = Table(table.cells.head(_SAMPLE_ROWS), table.options, points_are_decimal=True)
    plain = head.plain_numbers(head.columns)
    shares = {}
    for name in head.columns:
        if name != label and (name in plain or head.share_of_numbers(name) == 1):
            values = plain[name] if name in plain else head.numbers_or_labels(name)
            if values.dtype.kind == "f" and 0 <= values.min() <= values.max() <= 1:
                shares[name] = values.to_numpy()
    unpredicted = {n: v for n, v in shares.items() if (v % 1 > 0).any() or not _is_class(n)}
    fractions = {name: values for name, values in shares.items() if (values % 1 > 0).any()}
    per_class = {n: v for n, v in fractions.items() if not names.says(n, "max|top|confidence")}
    for chosen in (unpredicted, fractions, per_class):
        totals = pd.DataFrame(chosen).dropna().sum(axis=1)
        if totals.between(0.95, 1.05).mean() > 0.5:
            return list(chosen)
    return []


def single_probabilities(sample: Sample, label: str) -> list[str]:
    """Where the label has two values, the columns that may give the chance of one of them."""
    if len(two_classes(sample.table, label)) != 2:
        return []
    candidates = sample.named(names.PROBABILITY) + sample.named(names.FORECAST, "^model|^fit$")
    others = [name for name in sample.measures if name != label]
    if not candidates and len(others) == 1:
        candidates = others
    return [
        name
        for name in dict.fromkeys(candidates)
        if name != label
        and not names.says(name, names.ERROR, "confidence|max|top")
        and _is_chance(sample, name)
    ]


def two_classes(table: Table, label: str) -> list[str]:
    """The label's values, if it has just two."""
    values = list(table.labels(label).cat.categories)
    if len(values) > 2:
        values = [value for value in values if value.casefold() not in BLANKS]
    return values if len(values) == 2 else []


def class_meant(table: Table, label: str, probability: str) -> str:
    """Which of two classes a lone probability is for: by name or custom, if its values agree."""
    both = two_classes(table, label)
    if len(both) != 2:
        counts = table.labels(label).value_counts()
        held = listed((f"{value} ({count:,} rows)" for value, count in counts.items()), most=5)
        raise InputError(
            f"One probability serves two classes, but “{label}” holds {held}. Keep the rows of two "
            "(--where COL=VALUE, for each), or give a probability for each class (--probability, "
            "repeated)."
        )
    named = [c for c in both if name_words(c) and set(name_words(c)) <= {*name_words(probability)}]
    usual = [c for c in both if re.fullmatch(r"(?i)\+?1(\.0+)?|true|t|yes|y|pos\w*|ja|oui", c)]
    if set(both) == {"1", "2"}:
        usual = []  # 1 is then only the first class, and need not mean yes
    means = table.numbers(probability).groupby(table.labels(label), observed=True).mean()[both]
    expected = named if len(named) == 1 else usual
    if len(expected) == 1 and not means.max() - means[expected[0]] > _CLEAR_GAP:
        return expected[0]
    return str(means.fillna(0).idxmax())


def refuse_bare_labels(sample: Sample, roles: Roles) -> None:
    """An interval around a class number means nothing, but counts look much the same."""
    if roles.layout != "predictions":
        return
    actual = roles.column("actual")
    predicted = roles.column("predicted")
    values = np.unique(np.append(sample.present(actual), sample.present(predicted)))
    named = names.says(actual, "label|class|y ?(true|test)")
    few = len(values) <= _MOST_CLASSES_AS_NUMBERS and not (values % 1).any()
    if set(values) == {0, 1} or (named and few and len(values)):
        raise Unclear(
            f"“{actual}” and “{predicted}” look like class labels. Sets of classes need each "
            "class's probability, so add those columns. Or are these plain numbers?",
            [Choice(roles)],
            None if named else roles,
        )


def refuse_labels_without_probabilities(sample: Sample) -> None:
    called = [n for n in sample.columns if names.says(n, names.FORECAST, "logits?|prob\\w*")]
    for label in label_columns(sample) if called else []:
        is_text = not sample.holds_numbers(label) and sample.table.labels(label).nunique() > 1
        few = 1 < len(set(sample.present(label))) <= _MOST_CLASSES_AS_NUMBERS
        as_text = is_text and any(
            not sample.holds_numbers(n) and not sample.table.holds_dates(n) for n in called
        )
        if as_text or ((few or is_text) and sample.named("logits?|prob\\w*")):
            raise Unclear(
                f"“{label}” looks like class labels, but no columns are their probabilities: each "
                "must lie in [0, 1], and a row must add up to 1. Apply softmax to logits, and "
                "divide percentages by 100."
            )


def _with_label(sample: Sample, label: str) -> Roles | None:
    if _has_fractions(sample, label):
        return None
    roles = Roles(layout="classes", label=label, date=sample.date)
    columns = probability_columns(sample.table, label)
    # Dummy variables and shares of a whole also add up to 1.
    fits = sample.table.labels(label).nunique() <= 2 * len(columns)
    if len(columns) > 1 and fits and any(_has_fractions(sample, name) for name in columns):
        return roles
    if not (found := single_probabilities(sample, label)):
        return None
    if not names.without(found[0], names.SCORE) and not names.says(label, names.OUTCOME):
        return None  # it may be a nonconformity score, so it is asked about
    return roles.changed(inputs=found[:1])


def _with_unnamed_label(sample: Sample) -> Roles | None:
    """The label is the column whose name or classes the probabilities' names repeat."""
    chances = [name for name in sample.measures if _is_chance(sample, name)]
    chances = [name for name in chances if not names.says(name, names.SCORE, names.ERROR)]
    written = {word for name in chances for word in name_words(name)}
    classes = {
        name: {value.casefold() for value in sample.table.labels(name).cat.categories}
        for name in (sample.columns[:_MOST_TRIED] if chances else [])
        if name not in chances and not names.says(name, names.FORECAST)
    }
    found = [name for name, values in classes.items() if len(values) > 1 and values <= written]
    if len(chances) == 1:
        binary = [name for name, values in classes.items() if len(values) == 2]
        found = [name for name in binary if {*name_words(name)} <= written]
        found = found or [name for name in binary if classes[name] == {"0", "1"}]
    options = [roles for name in found if (roles := _with_label(sample, name))]
    return options[0] if len(options) == 1 and names.says(chances[0], _CHANCE) else None


def _is_chance(sample: Sample, name: str) -> bool:
    values = sample.present(name)
    return _has_fractions(sample, name) and 0 <= values.min() <= values.max() <= 1


def _has_fractions(sample: Sample, name: str) -> bool:
    return bool((sample.present(name) % 1).any())


def _is_class(name: str) -> bool:
    return names.says(name, names.FORECAST, "correct") and not any(map(str.isdigit, name))
