"""Tables that spread one forecast over several rows, or time over the columns."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from mvp_explorer.data.reader import Table
from mvp_explorer.data.reader.layout import counted_rows
from mvp_explorer.data.reader.text import is_text
from mvp_explorer.data.reader.time.column import looks_like_date
from mvp_explorer.data.upload.detect import names
from mvp_explorer.data.upload.detect.questions import Unclear
from mvp_explorer.data.upload.detect.sample import Sample, rough_numbers

_LEVEL = r"quantiles?|percentiles?|output type id|^(q|tau|p|prob|probability|level|alpha)$"
_SAMPLE = (
    r"^(samples?|draws?|(ens(emble)? )?members?|reali[sz]ations?|sim(ulation)?s?|trajectory|path|"
    r"output type)( id| no| nr| number| index| idx)?$"
)
_SAMPLE_LEVELS = (0.05, 0.5, 0.95)
_KIND = r"^(output )?type$"
_MOST_LEVELS = 101
_MOST_COLUMNS = 20
_LEAST_PERIODS = 6


@dataclass(frozen=True)
class Pivoted(Table):
    """Each row stands for the rows of one forecast, and has the number of the first."""


def one_row_per_forecast(table: Table) -> Table:
    """Gives a column to each quantile, or to actuals and forecasts, where the file gives a row."""
    sample = Sample(table, None)
    forecasts = sample.named(names.FORECAST)
    values = [n for n in forecasts if not names.says(n, names.ERROR, names.BOOKKEEPING, _LEVEL)]
    values += sample.named("^values?$")
    for name in table.columns if values else []:
        if names.says(name, _LEVEL) and (levels := _levels(table, name)) is not None:
            columns = {
                level: values[0] if level == 0.5 else f"{values[0]} q{level:g}"
                for level in levels.dropna().unique().tolist()
            }
            return _pivoted(table, levels, values[0], columns) or table
    for name in table.columns if values else []:
        if names.says(name, _SAMPLE) and (joined := _of_samples(sample, name, values[0])):
            return joined
    if forecasts or sample.named(names.OUTCOME) or len(table.columns) > _MOST_COLUMNS:
        return table
    for name in table.columns if len(sample.measures) == 1 else []:
        if kinds := _kinds(sample, name):
            labels = table.labels(name)
            labels = labels.astype("str").where(labels.notna())
            return _pivoted(table, labels, sample.measures[0], {k: k for k in kinds}) or table
    return table


def refuse_periods_as_columns(table: Table) -> None:
    header = table.columns[:200]
    if all(map(names.is_unnamed, header)):  # a header of dates passes for a row of data
        header = [str(cell) for cell in table.cells.iloc[:1, :200].to_numpy().ravel()]
        if len(table.cells) > 1 and _is_period(str(table.cells.iloc[1, len(header) - 1])):
            return
    periods = [name for name in header if _is_period(name)]
    if len(periods) >= max(_LEAST_PERIODS, len(header) / 2):
        raise Unclear(
            f"The columns are periods (“{periods[0]}”, “{periods[1]}”, …), but each row must be "
            "one forecast. Unpivot the table, so that it has one column each for the date, the "
            "actual and the prediction."
        )


def _is_period(name: str) -> bool:
    months = r"jan\w*|feb\w*|mar(ch)?|apr(il)?|may|june?|july?|aug\w*|sep\w*|oct\w*|nov\w*|dec\w*"
    written = rf"^({months})( \d+)?$|^((19|20)\d\d )?(w|wk|week|m|q) \d+( \d+)?$|^(19|20)\d\d$"
    return looks_like_date(name) or names.says(name, written)


def _levels(table: Table, name: str) -> pd.Series | None:
    """Each row's quantile level, if the column holds levels on both sides of the median."""
    written = table.labels(name)
    if not 2 <= len(written.cat.categories) <= _MOST_LEVELS:
        return None
    distinct = Table(pd.DataFrame({name: written.cat.categories.astype("str")}), table.options)
    values = rough_numbers(distinct, name, distinct.cells.index)
    if names.says(name, "quantiles?|percentiles?") and (values > 1).any():
        values = values / 100
    values = np.where((values > 0) & (values < 1), values.round(6), np.nan)
    if not ((values < 0.5).any() and (values > 0.5).any()):
        return None
    return pd.Series(np.append(values, np.nan)[written.cat.codes], written.index, name=name)


def _kinds(sample: Sample, name: str) -> list[str]:
    """The column's values, if they are such as “Actual” and “Forecast”."""
    kinds = [] if sample.holds_numbers(name) else [*sample.table.labels(name).cat.categories]
    if len(kinds) > _MOST_COLUMNS or not any(names.says(kind, names.OUTCOME) for kind in kinds):
        return []
    return kinds if any(names.says(kind, names.FORECAST, names.MODEL) for kind in kinds) else []


def _of_samples(sample: Sample, name: str, value: str) -> Table | None:
    """The samples' median and range, if they come several to an outcome."""
    table = sample.table
    cells = table.cells
    keys = [n for n in cells if n not in (name, value) and 2 * cells[n].nunique() <= len(cells)]
    if not set(keys) & {*sample.named(names.OUTCOME, names.TARGET)}:
        return None
    forecast = cells.groupby(keys, sort=False, dropna=False).ngroup()
    repeats = pd.DataFrame({"forecast": forecast, "sample": cells[name]}).duplicated()
    if 3 * forecast.nunique() > len(cells) or repeats.mean() > 0.02:
        return None
    first = cells.loc[~forecast.duplicated(), keys]
    samples = table.numbers(value).groupby(forecast)
    for level in _SAMPLE_LEVELS:
        column = value if level == 0.5 else f"{value} q{level:g}"
        first[column] = samples.quantile(level).to_numpy()
    note = (
        f"The {len(cells):,} rows were taken as samples, by “{name}”, and joined into "
        f"{len(first):,} forecasts, each with their median and their 5% and 95% quantiles."
    )
    return _as_pivoted(table, first, [note])


def _as_pivoted(table: Table, cells: pd.DataFrame, notes: list[str]) -> Pivoted:
    kept = {field.name: getattr(table, field.name) for field in fields(table) if field.init}
    kept.update(cells=cells, notes=[*table.notes, *notes])
    return Pivoted(**kept)


def _pivoted(table: Table, levels: pd.Series, value: str, columns: dict) -> Table | None:
    """`columns` names the new column for each value of `levels`."""
    cells = table.cells[levels.notna()]
    most = 0.75 * len(cells)  # a row number or a loss differs between the rows of one forecast
    keys = [name for name in cells if name not in (levels.name, value)]
    keys = [name for name in keys if cells[name].nunique() <= most and not names.says(name, _KIND)]
    if not keys:
        return None
    forecast = cells.groupby(keys, sort=False, dropna=False).ngroup()
    if forecast.nunique() > most:
        return None
    long = pd.DataFrame({"forecast": forecast, "level": levels.dropna(), "value": cells[value]})
    repeated = long.duplicated(["forecast", "level"])
    if repeated.mean() > 0.5 and len(keys) < len(cells.columns) - 2:
        return None  # the rows differ in a column that was set aside, so each is a forecast
    if (clash := repeated & ~long.duplicated()).any():
        row = clash.idxmax()
        raise Unclear(
            f"Row {row:,} gives a second “{value}” where “{levels.name}” is {levels[row]}. "
            "Remove it, or add the column that tells the two apart."
        )
    wide = long[~repeated].pivot(index="forecast", columns="level", values="value")
    wide = wide.rename(columns=columns).rename_axis(columns=None)
    first = cells.loc[~forecast.duplicated(), [name for name in keys if name not in wide]]
    wide = wide.loc[forecast[first.index]].set_axis(first.index)
    wide = wide.apply(lambda c: c.fillna("") if is_text(c) else c)
    notes = [
        f"The {len(cells):,} rows were joined into {len(first):,} forecasts, with a column for "
        f"each value of “{levels.name}”.",
        *counted_rows(table.cells.index[levels.isna()], f"“{levels.name}” names no quantile"),
    ]
    return _as_pivoted(table, pd.concat([first, wide], axis=1), notes)
