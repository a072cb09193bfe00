"""A table whose columns become numbers, dates or labels on request."""

import unicodedata
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from mvp_core._support.wording import name_key
from mvp_core.errors import InputError
from mvp_explorer.data.reader import numbers
from mvp_explorer.data.reader.formatted_numbers import formatted_numbers
from mvp_explorer.data.reader.messages import require_cells, require_dates
from mvp_explorer.data.reader.names import by_key, by_part
from mvp_explorer.data.reader.options import ReadOptions
from mvp_explorer.data.reader.plain import LONG_CODE, plain_numbers
from mvp_explorer.data.reader.text import cell_texts, is_text
from mvp_explorer.data.reader.time import parts
from mvp_explorer.data.reader.time.column import (
    Times,
    from_numbers,
    from_text,
    from_timestamps,
    looks_like_date,
)

_SAMPLE = 200
_FEW_VALUES = 50  # up to here, numbers among words are labels too


@dataclass(frozen=True)
class Table:
    """`cells` is indexed by the file's row numbers. A column is text unless the file typed it."""

    cells: pd.DataFrame
    options: ReadOptions
    notes: list[str] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    points_are_decimal: bool = False  # in a comma-separated file, 1.234 is not a thousand
    levels: dict[str, tuple[str, ...]] = field(default_factory=dict)  # parts of stacked headers
    sheet: str | None = None  # the one of the `sheets` that was read
    _times: dict[str, Times] = field(default_factory=dict, init=False, repr=False)
    _shares: dict[str, float] = field(default_factory=dict, init=False, repr=False)
    _guesses: dict[str, list[str]] = field(default_factory=dict, init=False, repr=False)

    @property
    def columns(self) -> list[str]:
        return self.cells.columns.tolist()

    def has(self, name: str) -> bool:
        return name_key(name) in self._by_key

    def find(self, name: str) -> str:
        """The column meant by `name`, whatever its letter case and spacing."""
        matches = self._by_key.get(name_key(name)) or self._by_part.get(name_key(name), [])
        if name in matches:
            matches = [name]
        if not matches and parts.JOINER in name:
            return parts.JOINER.join(map(self.find, name.split(parts.JOINER)))
        if not matches:
            raise InputError(
                f"There is no column “{name}”. The columns are: {', '.join(self.columns[:30])}."
            )
        if len(matches) > 1 and not self.has(name):
            raise InputError(
                f"“{name}” could be any of {', '.join(matches[:30])}. Name one in full."
            )
        if len(matches) > 1 or f"{matches[0]} (2)" in self.cells:
            raise InputError(f"More than one column is called “{name}”. Rename the others.")
        return matches[0]

    def with_part(self, part: str) -> str | None:
        """The only column that has this among its stacked headers."""
        matches = self._by_part.get(name_key(part), [])
        return matches[0] if len(matches) == 1 else None

    def numbers(self, name: str, also_missing: tuple[str, ...] | None = None) -> pd.Series:
        """Floats, with NaN for blanks and a few words. Anything else is refused with its row.

        `also_missing` names the words that are allowed, in place of a guess.
        """
        column = self.cells[self.find(name)]
        values = self._floats(column, also_missing)
        require_cells(~(values.abs() > numbers.LARGEST), column, "is infinite or far too large")
        return values

    def bounds(self, name: str) -> pd.Series:
        """As `numbers`, but they may be infinite."""
        column = self.cells[self.find(name)]
        infinities = numbers.infinities(column)
        values = self._floats(column.mask(infinities != 0)).mask(infinities != 0, infinities)
        return values.mask(values.abs() > numbers.LARGEST, values * np.inf)

    def plain_numbers(self, names: list[str]) -> pd.DataFrame:
        """Those of the columns that need no judgement, read all at once."""
        return plain_numbers(self.cells, names, self.options.decimal, self._usual_mark)

    def dates(self, name: str) -> pd.Series:
        """Timestamps as written, with NaT for blanks."""
        times = self.times(name)
        if times.dtype.kind != "M":
            require_dates(times.isna(), self._written(self.find(name)))
        return times

    def times(self, name: str) -> pd.Series:
        """Timestamps as written, or floats where the column only numbers the steps.

        Blanks are missing. The name may join columns, as in “year + month”.
        """
        return self._read_times(name).written

    def instants(self, name: str) -> pd.Series:
        """Like `times`, but in UTC where offsets are given. Order and compare by these."""
        return self._read_times(name).instants

    def notes_on(self, name: str) -> list[str]:
        """What was guessed in reading this column."""
        name = self.find(name)
        return self._guesses.get(name, []) + (
            self._times[name].notes if name in self._times else []
        )

    def labels(self, name: str) -> pd.Series:
        """Text as written, so that a region NA and a code 007 survive. Only blanks are missing."""
        text = self._text(self.cells[name])
        codes, values = pd.factorize(text.where(text != ""))
        if not "".join(values).isascii():
            values = values.map(lambda value: unicodedata.normalize("NFC", value))
        merged, categories = pd.factorize(values, sort=True)
        codes = np.append(merged, -1)[codes]
        return pd.Series(pd.Categorical.from_codes(codes, categories), text.index, name=name)

    def numbers_or_labels(self, name: str) -> pd.Series:
        column = self.cells[name]
        if (share := self.share_of_numbers(name)) > 0.9:
            is_code = is_text(column) and column.str.match(r"0[0-9]|[0-9]{16}").any()
            is_code = is_code or (column.dtype.kind in "iu" and column.max() >= LONG_CODE)
            with suppress(InputError):  # not numbers after all, and as labels nothing is misread
                if not is_code and (share == 1 or column.nunique() > _FEW_VALUES):
                    return self.numbers(name)
        return self.labels(name)

    def share_of_numbers(self, name: str) -> float:
        """Judged on a sample of the cells that are not blank."""
        if name not in self._shares:
            column = self.cells[name]
            if not is_text(column):
                return float(column.dtype.kind in "iuf")
            self._shares[name] = numbers.share_of_numbers(self._sample(name))
        return self._shares[name]

    def holds_dates(self, name: str) -> bool:
        if name not in self.cells:
            return self.times(name).dtype.kind == "M"
        if not is_text(self.cells[name]):
            return pd.api.types.is_datetime64_any_dtype(self.cells[name])
        sample = self._sample(name)
        sample = sample[:: max(1, len(sample) // 40)]
        return sum(map(looks_like_date, sample)) > 0.8 * len(sample)

    @cached_property
    def _by_key(self) -> dict[str, list[str]]:
        return by_key(self.columns)

    @cached_property
    def _by_part(self) -> dict[str, list[str]]:
        return by_part(self.levels)

    def _floats(self, column: pd.Series, also_missing: tuple[str, ...] | None = None) -> pd.Series:
        if pd.api.types.is_numeric_dtype(column):
            return column.astype(np.float64)
        name = str(column.name)
        if name in (plain := self.plain_numbers([name])):
            return plain[name]
        text = cell_texts(column)
        values, notes = formatted_numbers(text, self.options, also_missing, self._usual_mark)
        self._guesses[name] = notes
        return values

    def _read_times(self, name: str) -> Times:
        name = self.find(name)
        if name not in self._times:
            self._times[name] = self._one_time(name) if name in self.cells else self._joined(name)
        return self._times[name]

    def _one_time(self, name: str) -> Times:
        if self.cells[name].dtype.kind == "M":
            return from_timestamps(self.cells[name], [])
        written = self._written(name)
        if written.isna().all():
            raise InputError(f"The date column “{name}” is empty. Choose another, or none.")
        months = written.dropna().str.fullmatch(r"[01]?[0-9]\.(19|20)[0-9]{2}").all()
        if self.share_of_numbers(name) == 1 and not months:
            return from_numbers(self.numbers(name), self.options.date_order)
        return from_text(written, self.options.date_order)

    def _joined(self, name: str) -> Times:
        first, *others = name.split(parts.JOINER)
        finer = [self._written(other) for other in others]
        if parts.split_unit(first)[1] == "year" or self._written(first).str.len().max() <= 4:
            times = parts.from_calendar([self._written(first), *finer])
            notes = []
        else:
            times = parts.with_clock(self.dates(first), finer)
            notes = self.notes_on(first)
        return from_timestamps(times.rename(name), notes)

    def _written(self, name: str) -> pd.Series:
        text = self._text(self.cells[name])
        return text.where(~numbers.is_missing(text))

    def _sample(self, name: str) -> list[str]:
        column = self.cells[name]
        cells = _evenly_spaced(column)
        if any(cell.lower() in numbers.MISSING for cell in cells):
            # Values may be missing at just the places that are sampled.
            cells = _evenly_spaced(column[~numbers.is_missing(column)])
        return cells

    def _usual_mark(self, has_commas: bool) -> str | None:
        """The decimal mark for a column such as 1.234, which does not settle its own."""
        if self.options.decimal != "auto":
            return self.options.decimal
        if len(self._marks_elsewhere) == 1:
            return self._marks_elsewhere[0]
        return "point" if self.points_are_decimal and not has_commas else None

    @cached_property
    def _marks_elsewhere(self) -> list[str]:
        """The decimal marks that some column of the file uses beyond doubt."""
        marks = set()
        for name in self.columns[:100]:
            if is_text(self.cells[name]):
                fits = numbers.fitting_styles(
                    numbers.bare(pd.Series(self._sample(name), dtype=str))
                )
                whole = [style for style, fit in fits.items() if fit.all()]
                marks.update(whole if len(whole) == 1 else [])
        return sorted(marks)

    @staticmethod
    def _text(column: pd.Series) -> pd.Series:
        text = cell_texts(column)
        return text.str.removesuffix(".0") if column.dtype.kind == "f" else text


def _evenly_spaced(column: pd.Series) -> list[str]:
    return column.array[:: max(1, len(column) // _SAMPLE)].tolist()
