"""Signs that a log's timing was read wrongly. Each asks a question, or gives a warning."""

from contextlib import suppress

import pandas as pd

from mvp_core._support.wording import WARNING
from mvp_core.errors import InputError
from mvp_explorer.data.reader import Table
from mvp_explorer.data.upload.detect.questions import Choice, Unclear
from mvp_explorer.data.upload.roles import Roles

_COLUMNS_SEEN = 30
_ROWS_SEEN = 50_000
_FEW_OUTCOMES = 20  # distinct values, with which rows share an outcome by chance
_FORETOLD = 0.03  # of the forecast's error: what is left of it once the last outcome is known
_STRAY_REPEATS = 0.1  # of the rows; real logs have a few


def unused_dates(table: Table, dates: pd.Series, taken: set[str]) -> list[str]:
    """Another column of dates could be the time of the forecast, or that of the outcome."""
    for name in table.columns[:_COLUMNS_SEEN]:
        if name in taken or dates.dtype.kind != "M" or not table.holds_dates(name):
            continue
        with suppress(InputError):
            others = table.instants(name)
            if (others < dates).mean() > 0.9:
                return [
                    f"{WARNING}“{name}” holds earlier dates than “{dates.name}”. If it says when "
                    "each forecast was made, name it (--made COL), or sets may use later outcomes."
                ]
            if (others > dates).mean() > 0.9:
                return [
                    f"{WARNING}“{name}” holds later dates than “{dates.name}”. If it says when "
                    "each outcome came, make it the date (--date COL) and the other the cutoff "
                    "(--made COL), or sets may use later outcomes."
                ]
    return []


def repeated_rows(moments: pd.Series, series: pd.Series | None, outcome: pd.Series) -> list[str]:
    """`moments` numbers each pair of date and cutoff. Rows may share one, as a day's orders do."""
    rows = pd.DataFrame({"moment": moments, "outcome": outcome}).dropna().head(_ROWS_SEEN)
    if rows["outcome"].nunique() > _FEW_OUTCOMES:
        # Rows that share an outcome by chance would share it with the next date as often.
        later = rows.assign(moment=rows["moment"] + 1)
        by_chance = rows.merge(later.drop_duplicates()).size / rows.size
        if rows.duplicated().mean() - by_chance > 0.3:
            return [
                f"{WARNING}Most dates have several rows with the same “{outcome.name}”, and each "
                "is scored as a forecast of its own. If they were made at different times, name "
                "the column that says so (--made COL). If they are models or samples, keep one "
                "(--where COL=VALUE)."
            ]
    if series is None:
        return []
    share = pd.DataFrame({"moment": moments, "series": series}).duplicated().mean()
    if share <= _STRAY_REPEATS:
        return []
    return [
        f"{WARNING}{share:.0%} of the rows repeat a date of their series. If they look different "
        "distances ahead, name the column that says so (--made COL), or sets may use later "
        "outcomes."
    ]


def dates_of_the_forecasts(
    roles: Roles,
    dates: pd.Series,
    leads: pd.Series,
    series: pd.Series | None,
    outcome: pd.Series,
    ask: bool,
) -> list[str]:
    """Forecasts for one date share its outcome. If they do not, it may be when they were made."""
    rows = pd.DataFrame({"date": dates, "lead": leads, "outcome": outcome})
    rows["series"] = 0 if series is None else series
    rows = rows.dropna().head(_ROWS_SEEN)
    if (
        dates.dtype.kind != "M"
        or rows.duplicated(["date", "series", "lead"]).mean() > _STRAY_REPEATS
    ):
        return []
    counts = rows.groupby(["date", "series"])["outcome"].agg(["size", "nunique"]).query("size > 1")
    if counts.empty or (counts["nunique"] > 1).mean() < 0.8:
        return []
    sign = (
        f"The rows of one “{dates.name}” have different outcomes, so it may be when the forecasts "
        f"were made, with each outcome “{leads.name}” later."
    )
    could_be_hours = rows["lead"].max() >= 12 and (rows["lead"] % 24).any()
    if not (ask and could_be_hours):
        advice = "If so, give the unit (--lead-after-date), or sets use later outcomes."
        return [f"{WARNING}{sign} {advice}"]
    raise Unclear(
        f"{sign} Is that so, and in which unit?",
        [
            *(
                Choice(roles, option=("lead_after_date", unit), text=f"Outcomes come {unit} later")
                for unit in ("hours", "days")
            ),
            Choice(roles, option=("lead_after_date", "no"), text="The date is the outcome’s"),
        ],
    )


def outcomes_foretold(rows: pd.DataFrame, name: str) -> list[str]:
    """As with a remaining life, which counts down to an end that nobody knew at the time.

    `rows` has each one's `outcome`, `error`, `series` and `time`, in the order of time.
    """
    rows = rows.head(_ROWS_SEEN)
    changes = rows.groupby("series")[["outcome", "time"]].diff()
    # Outcomes that are mostly 0 repeat themselves without telling anything.
    telling = (changes["time"] > 0) & (rows["outcome"] != rows["outcome"].mode().iloc[0])
    if telling.sum() < max(_FEW_OUTCOMES, len(rows) / 2):
        return []
    change = changes.loc[telling, "outcome"]
    elapsed = changes.loc[telling, "time"]
    guesses = (change.median(), (change / elapsed).median() * elapsed)
    surprise = min((change - guess).abs().quantile(0.8) for guess in guesses)
    error = rows.loc[telling, "error"]
    if not surprise < _FORETOLD * (error - error.median()).abs().quantile(0.8):
        return []
    return [
        f"{WARNING}Each “{name}” gives away the next one, as a countdown does. When do the "
        "outcomes really become known? If that is later than their own row, these sets could not "
        "have been had: give the wait (--horizon). If they are known at once, say so (--horizon 1)."
    ]
