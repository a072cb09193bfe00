"""The talk's words for cases, groups, options, widths, money and dates: the presenter's first."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mvp_core._support.wording import shortened
from mvp_core.scores.sets import ClassSets, Intervals
from mvp_explorer.experiments.formats import GIVEN, exact_percent, percent
from mvp_explorer.experiments.presenter import Presenter, one_line
from mvp_explorer.experiments.run import Result
from mvp_explorer.lessons.talk.options import BOTH, MODEL

_NAMES = {
    GIVEN: "your own method",
    "split": "the standard method",
    MODEL: "the error model",
    "mvp": "MVP",
    "adaptive": "Adaptive MVP",
    BOTH: "MVP with the error model",
    "adaptive+model": "Adaptive MVP with the error model",
    "conservative": "the cautious fix",
    "aci": "a popular rival",
}
_UNIT_IN_A_NAME = re.compile(r"[(\[]((?![a-z]{4})[^\s()\[\]]{1,8})[)\]]$")  # as in “load (MW)”
_LONGEST_NAME = 32
_LARGE = ((1e6, "M"), (1e9, "B"))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def plural(word: str) -> str:
    if "/" in word:
        return word.partition("/")[2].strip()
    if re.search(r"(ss|us|x|ch|sh)$", word):
        return f"{word}es"
    return re.sub(r"(?<=[^aeiou])y$", "ie", word).removesuffix("s") + "s"


def number(width: float) -> str:
    """Few figures, which is all that a room takes in."""
    if not math.isfinite(width):
        return "no limit"
    for size, letter in _LARGE:
        if 0.9995 * size <= abs(width) < 999.5 * size:
            return f"{width / size:.3g}{letter}"
    if 1e4 <= abs(width) < 1e6:
        width = float(f"{width:.3g}")
    return f"{width:,.0f}" if 99.95 <= abs(width) < 1e6 else f"{width:.3g}"


def like(typical: float, width: float) -> str:
    """With the decimals that give `typical` three figures, so that differences add up."""
    if not (math.isfinite(width) and 1e-4 < typical < 1e4 and width < 1e6):
        return number(width)
    return f"{width:,.{max(2 - math.floor(math.log10(typical)), 0)}f}"


@dataclass(frozen=True)
class Vocabulary:
    result: Result
    presenter: Presenter
    today: str  # the option that the presenter may have named

    def name(self, option: str) -> str:
        return (option == self.today and self.presenter.today) or _NAMES[option]

    def heading(self, option: str) -> str:
        name = self.name(option)
        return capital(name.removeprefix("the ") if name == _NAMES[option] else name)

    @property
    def about_flights(self) -> bool:
        return self.result.settings.data.kind == "flights" and self.cases == "flights"

    @property
    def about_labels(self) -> bool:
        return isinstance(self.result.setup.stream.sets, ClassSets)

    @property
    def cases(self) -> str:
        if self.presenter.case:
            return plural(self.presenter.case)
        noun = self.result.setup.stream.noun
        return "cases" if noun == "rounds" else noun

    @property
    def range(self) -> str:
        return "shortlist" if self.about_labels else "range"

    @property
    def wider(self) -> str:
        return "longer" if self.about_labels else "wider"

    @property
    def narrower(self) -> str:
        return "shorter" if self.about_labels else "narrower"

    @property
    def narrowest(self) -> str:
        return "shortest" if self.about_labels else "narrowest"

    @property
    def target(self) -> str:
        return exact_percent(self.result.target)

    @property
    def odds(self) -> str:
        for whole in (10, 20, 100):
            if math.isclose(part := whole * self.result.target, round(part), abs_tol=1e-12):
                return f"{part:.0f} in {whole}"
        return f"{self.target} of"

    @property
    def unit(self) -> str:
        unit = self.result.setup.stream.unit
        if self.presenter.unit:
            return self.presenter.unit
        if self.about_labels:
            return "labels"
        if self.result.setup.stream.widths_of_bands:
            return "percentage points"
        if unit.startswith("units of "):
            unit = one_line(unit.partition(", from the prediction")[0])
            named = _UNIT_IN_A_NAME.search(unit)
            return named[1] if named else shortened(unit, _LONGEST_NAME)
        return "units" if {",", "×"} & set(unit) else unit

    @property
    def has_real_unit(self) -> bool:
        """Otherwise it only names a column or a score, and stays out of the titles."""
        return bool(self.presenter.unit) or not self.unit.startswith("units")

    def money(self, amount: float, digits: int = 3) -> str:
        currency = self.presenter.currency
        amount = float(f"{amount:.{digits}g}")
        figure = f"{amount:,.15g}" if digits > 3 else number(amount)
        if re.search(r"\.\d$", figure):
            figure += "0"
        if digits <= 3 and 1e4 <= amount < 1e6:
            figure = f"{amount / 1000:g}k"
        if not math.isfinite(amount) or not currency:
            return figure
        return f"{figure} {currency}" if currency[-1].isalpha() else f"{currency}{figure}"

    @property
    def one_sided(self) -> str:
        sets = self.result.setup.stream.sets
        if not isinstance(sets, Intervals) or sets.side == "both":
            return ""
        return f"A range has only its {sets.side} end, and its size counts from the forecast. "

    def share(self, coverage: float) -> str:
        """Finer for a promise so high that whole points would hide a broken one."""
        return percent(coverage, int(self.result.target > 0.975 and coverage < 1))

    def width(self, width: float) -> str:
        return f"{number(width)} {self.unit}" if math.isfinite(width) else "no limit"

    def price(self, width: float, unbounded: float) -> str:
        if not math.isfinite(width):
            return f"no {self.range} rules anything out"
        return f"{self.range}s average {self.width(width)}{self.unbounded_note(unbounded)}"

    def unbounded_note(self, unbounded: float) -> str:
        """What a mean width leaves out, if anything."""
        return f"; {percent(unbounded)} rule nothing out" if unbounded else ""

    def group(self, index: int) -> str:
        if not index:
            return f"all {self.cases}"
        return self.group_called(self.result.setup.groups[index].name)

    def group_called(self, name: str) -> str:
        if own := dict(self.presenter.group_names).get(name):
            return own
        name = one_line(name)
        if len(name) > _LONGEST_NAME and name.count(" = ") == 1:
            name = name.partition(" = ")[2]  # the value tells groups apart, the column does not
        return shortened(name.replace(" = ", ": "), 2 * _LONGEST_NAME)

    def group_in_a_sentence(self, index: int) -> str:
        return self.quoted(self.result.setup.groups[index].name) if index else self.group(0)

    def quoted(self, group: str) -> str:
        """Unless its name reads as words."""
        name = self.group_called(group)
        is_own = dict(self.presenter.group_names).get(group)
        return name if is_own or name.endswith(f" {self.cases}") else f"“{name}”"

    @cached_property
    def dates(self) -> pd.DatetimeIndex | None:
        """Of the scored rounds, if they were played in about that order."""
        column = self.result.setup.stream.identity.get("date")
        if column is None or column.dtype.kind != "M":
            return None
        dates = pd.DatetimeIndex(column.iloc[self.result.setup.scored])
        probes = dates[np.linspace(0, len(dates) - 1, 10).astype(int)]
        ordered = not dates.hasnans and probes.is_monotonic_increasing and probes[0] < probes[-1]
        return dates if ordered else None

    def when(self, first: int, last: int) -> str:
        """Both count among the scored rounds."""
        if self.dates is None:
            return f"{self.cases} {first + 1:,} to {last + 1:,}"
        stretch = self.dates[first : last + 1]
        start = stretch.min()
        end = stretch.max()
        if (end - start).days > 60:
            return f"{start:%b %Y} to {end:%b %Y}"
        if start.month != end.month:
            return f"{start.day} {start:%b} to {end.day} {end:%b %Y}"
        if start.day != end.day:
            return f"{start.day}–{end.day} {end:%B %Y}"
        return f"{end.day} {end:%B %Y}"
