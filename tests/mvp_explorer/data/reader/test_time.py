import numpy as np
import pandas as pd
import pytest

from mvp_core.errors import InputError
from mvp_explorer.data.reader import ReadOptions, find_time, read_table
from mvp_explorer.data.source import Context

DAYS = pd.date_range("2020-01-01", periods=120)
HOURS = pd.date_range("2020-01-30", periods=120, freq="h")
WEEKS = pd.date_range("2019-01-07", periods=120, freq="7D")
MONTHS = pd.date_range("2001-01-01", periods=120, freq="MS")
QUARTERS = pd.date_range("1990-01-01", periods=120, freq="QS")
SECONDS = HOURS.as_unit("s").astype("int64")


def table_of(columns, **options):
    frame = pd.DataFrame(columns)
    frame = frame.assign(actual=np.arange(len(frame)) % 7 + 0.5, predicted=3.5)
    context = Context()
    file = context.add_file("log.csv", frame.to_csv(index=False).encode())
    return read_table(file, context, ReadOptions(**options))


def quarters(form):
    return [form.format(y=q.year, yy=f"{q:%y}", q=q.quarter) for q in QUARTERS]


def ranges(times, form, joiner, end=None):
    return times.strftime(form) + joiner + (times + times.freq).strftime(end or form)


SPELLINGS = [
    *[
        (QUARTERS, {"when": quarters(form)})
        for form in ("{y}Q{q}", "{y}-Q{q}", "Q{q} {y}", "Q{q}'{yy}", "{q}Q{yy}", "FY{yy} Q{q}")
    ],
    (QUARTERS, {"quarter": quarters("{y}{q}")}),
    (QUARTERS, {"Year": QUARTERS.year, "Quarter": quarters("Q{q}")}),
    (QUARTERS, {"qtr": QUARTERS.quarter, "fiscal_year": QUARTERS.year}),
    *[
        (MONTHS, {"when": MONTHS.strftime(form)})
        for form in (
            *("%YM%m", "%Y-M%m", "%b-%y", "%y-%b", "%b %Y", "%B %Y", "%Y %b", "%b%y", "%Y-%m"),
            *("%Y/%m", "%m/%Y", "%Y%m", "%-m/1/%Y", "1/%-m/%Y", "%m/01/%y", "01/%m/%y", "%Y年%m月"),
        )
    ],
    *[(MONTHS, {"month": MONTHS.strftime(form)}) for form in ("%m.%Y", "%m%Y", "%m/%y")],
    (MONTHS, {"year": MONTHS.year, "month": MONTHS.month}),
    (MONTHS, {"sale_year": MONTHS.year + 0.0, "sale_month": MONTHS.month}),
    (WEEKS, {"when": WEEKS.strftime("w/c %d/%m/%Y")}),
    (WEEKS, {"when": ranges(WEEKS, "%Y-%m-%d", "–")}),
    (MONTHS, {"Monat": MONTHS.strftime("%B"), "Jahr": MONTHS.year}),
    *[
        (WEEKS, {"when": WEEKS.strftime(form)})
        for form in ("%G-W%V", "%GW%V", "%G-W%V-1", "KW %V/%G", "Week %-V, %G", "%G-%V", "%G%V")
    ],
    (WEEKS, {"year": WEEKS.strftime("%G"), "week": WEEKS.strftime("%V")}),
    (WEEKS, {"when": WEEKS.to_period("W").astype(str)}),
    (WEEKS, {"when": ranges(WEEKS, "%d %b %Y", " to ")}),
    (WEEKS, {"when": ranges(WEEKS, "%d.%m.%Y", "-")}),
    *[(DAYS, {"day": DAYS.strftime(form)}) for form in ("%y%m%d", "%d%m%Y", "%m%d%Y", "%Y%j")],
    (DAYS, {"when": DAYS.strftime("%Y%m%d")}),
    (DAYS, {"day": (DAYS - pd.Timestamp("1899-12-30")).days}),
    (DAYS, {"year": DAYS.year, "month": DAYS.month, "day": DAYS.day}),
    *[
        (HOURS, {"when": HOURS.strftime(form)})
        for form in (
            *("%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y%m%dT%H%M%SZ", "%Y%m%d %H:%M"),
            *("%a %b %d %H:%M:%S UTC %Y", "%d%b%Y:%H:%M:%S", "%m/%d/%Y %I %p", "%Y-%m-%dT%H"),
        )
    ],
    (HOURS, {"MTU": ranges(HOURS, "%d.%m.%Y %H:%M", " - ")}),
    (HOURS, {"MTU": ranges(HOURS, "%d/%m/%Y %H:%M:%S", " – ") + " (CET)"}),
    (HOURS, {"MTU": ranges(HOURS, "%Y-%m-%d %H:%M", "-", "%H:%M")}),
    (HOURS, {"MTU": ranges(HOURS, "%Y-%m-%dT%H:%MZ", "/")}),
    *[(HOURS, {"ts": SECONDS * 10**zeros}) for zeros in (0, 3, 6, 9)],
    (HOURS, {"opened": SECONDS + 0.0}),
    (HOURS, {"Date": HOURS.date, "Time": HOURS.strftime("%I:%M %p")}),
    (HOURS, {"date": HOURS.date, "hour": HOURS.hour}),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("times", "columns"),
    SPELLINGS,
    ids=[" ".join(str(next(iter(cells))) for cells in c.values()) for _, c in SPELLINGS],
)
def test_time_is_found_and_read_in_any_spelling(times, columns):
    table = table_of({name: list(cells)[::-1] for name, cells in columns.items()})
    assert list(table.times(find_time(table))) == list(times[::-1])


@pytest.mark.parametrize("name", ["ds", "t", "time_idx", "step", "period"])
@pytest.mark.parametrize("first", [0, 1, 3000])
def test_step_numbers_of_stacked_series_stay_numbers(name, first):
    steps = [*range(first, first + 60), *range(first, first + 50)]
    table = table_of({name: steps})
    assert find_time(table) == name
    assert table.times(name).tolist() == steps


def test_named_steps_are_numbers():
    table = table_of({"week": [f"Week {number}" for number in range(120, 0, -1)]})
    assert table.times(find_time(table)).tolist() == list(range(120, 0, -1))


RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize(
    "columns",
    [
        {"time": RANDOM.uniform(1, 90, 120).round(1)},
        {"time": RANDOM.integers(1, 40, 120)},
        {"year": RANDOM.integers(1990, 2010, 120)},
        {"day": DAYS.day},
        {"month": MONTHS.month},
        {"sales last year": RANDOM.integers(30_000, 45_000, 120)},
        {"revenue": RANDOM.integers(10**9, 2 * 10**9, 120)},
        {"order": np.arange(120) + 1_500_000_000},
        {"customer": np.arange(120) + 40_000},
        {"shop": ["Market 12", "Market 13", "Marina 14"] * 40},
        {"size": ["S12", "M10", "T20"] * 40},
    ],
    ids=lambda columns: next(iter(columns)),
)
def test_other_numbers_are_not_taken_for_time(columns):
    assert find_time(table_of(columns)) is None


def test_the_outcomes_date_wins_over_the_forecasts():
    assert (
        find_time(table_of({"forecast_date": DAYS, "target_end_date": DAYS})) == "target_end_date"
    )


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S%z", "%d.%m.%Y %H:%M %Z", "%Y-%m-%d %H:%M"])
def test_a_change_of_the_clocks_keeps_both_order_and_hour(form):
    local = pd.date_range("2021-10-30 12:00", periods=120, freq="15min", tz="Europe/Berlin")
    table = table_of({"time": local.strftime(form)[::-1]})
    assert list(table.times("time")) == list(local.tz_localize(None)[::-1])
    assert (table.instants("time").diff().dropna() < pd.Timedelta(0)).all()


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (DAYS.strftime("%b-%d"), "no year"),
        (["2019Q4"] * 119 + ["2019Q5"], "Row 121.*2019Q5"),
        ([f"{month}/1/2019" for month in range(1, 13)] * 10, "ambiguous"),
        ([*DAYS.strftime("%Y%m%d")[:-1], "20201345"], "Row 121.*20201345"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unclear_times_are_refused(cells, message):
    with pytest.raises(InputError, match=message):
        table_of({"date": cells}).times("date")
