"""The time of day, and its offset from UTC."""

import numpy as np
import pandas as pd

CLOCK = (
    r"(?P<hour>[0-9]{1,2})[:h](?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}(?:[.,][0-9]+)?))?"
    r" *(?P<half>[ap]\.?m\.?)?"
)
_TIME = (
    rf"(?:t|_|:|,? +(?:at +)?){CLOCK} *\(?(?P<zone>[a-z]{{1,4}})?\)? *"
    r"(?:(?P<sign>[-+])(?P<hours>[0-9]{1,2}):?(?P<minutes>[0-9]{2})?)?(?: *[(\[].*[)\]])?$"
)
_ZONES = {  # hours ahead of UTC
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "wet": 0,
    "bst": 1,
    "west": 1,
    "cet": 1,
    "mez": 1,
    "cest": 2,
    "mesz": 2,
    "eet": 2,
    "eest": 3,
    "aest": 10,
    "aedt": 11,
    "nzst": 12,
    "nzdt": 13,
    "edt": -4,
    "est": -5,
    "cdt": -5,
    "cst": -6,
    "mdt": -6,
    "mst": -7,
    "pdt": -7,
    "pst": -8,
}
_MOST_OFFSETS = 8  # more, and “09:00-10:00” is a range


def split_clock(text: pd.Series) -> tuple[pd.Series, pd.Series, pd.Series]:
    """The text of the day, the time into it, and the offset, which is NaT where none is given."""
    if text.str.contains("[0-9]:[0-9]{2}|[0-9]h[0-9]{2}$").any():
        parts = text.str.extract(_TIME)
        text = text.str.replace(_TIME, "", regex=True)
    else:
        parts = text.iloc[:0].str.extract(_TIME).reindex(text.index)
    offset = 60 * parts["hours"].astype(np.float64) + parts["minutes"].astype(np.float64).fillna(0)
    offset = offset.where(parts["sign"] != "-", -offset)
    if offset.nunique() > _MOST_OFFSETS and offset.max() <= 0:
        offset[:] = np.nan
    offset = offset.fillna(60 * parts["zone"].map(_ZONES).astype(np.float64))
    return text, time_into_day(parts), pd.to_timedelta(offset, unit="min")


def time_into_day(parts: pd.DataFrame) -> pd.Series:
    """`parts` are the groups of CLOCK."""
    hour, minute, second = (
        parts[part].str.replace(",", ".").astype(np.float64).fillna(0)
        for part in ("hour", "minute", "second")
    )
    hour = hour.where(parts["half"].isna(), hour % 12 + 12 * parts["half"].str.startswith("p"))
    return pd.to_timedelta(3600 * hour + 60 * minute + second, unit="s")


def untangle_repeated_hour(times: pd.Series) -> pd.Series | None:
    """Local times with no offset pass through one hour twice when the clocks go back.

    If nothing else repeats, each pass gets half of that hour, in the order of the file.
    """
    repeated = times[times.duplicated(keep=False) & times.notna()]
    at_night = (repeated.dt.day_of_week == 6) & repeated.dt.hour.between(1, 3)
    if repeated.empty or len(repeated) > len(times) / 4 or not at_night.all():
        return None
    newest_first = times.dropna().iloc[0] > times.dropna().iloc[-1]
    passes = repeated.groupby(repeated).cumcount(ascending=not newest_first)
    if passes.max() > 1 or not repeated.dt.month.isin((4, 9, 10, 11)).all():
        return None
    hour = repeated.dt.floor("h")
    spread = hour + (repeated - hour) / 2 + passes * pd.Timedelta(minutes=30)
    return spread.reindex(times.index).fillna(times)
