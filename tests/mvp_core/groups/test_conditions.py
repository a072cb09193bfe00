"""A condition means the same in the library and in the command."""

import numpy as np
import pandas as pd
import pytest

from mvp_core import Calibrator, InputError
from mvp_core.groups.group import every_kth, membership_of, one_per_value, quantile_ranges
from mvp_core.groups.text import as_text, typed_group


def orders(rows=600):
    rng = np.random.default_rng(0)
    countries = ["Peru", "New Zealand", "Trinidad and Tobago", "Côte d'Ivoire", None]
    log = pd.DataFrame(
        {
            "date": pd.date_range("2024-01-01", periods=rows, freq="5h"),
            "x": np.where(rng.random(rows) < 0.1, np.nan, rng.integers(-50, 3000, rows)),
            "slot": rng.integers(4, 8, rows),
            "sales country": rng.choice(countries, rows),
            "code": rng.choice(["007", "7a", "12", ">50K"], rows),
            "predicted": rng.uniform(50, 150, rows).round(2),
        }
    )
    return log.assign(actual=(log.predicted + rng.normal(size=rows)).round(2))


LOG = orders()
COUNTRY = LOG["sales country"]
MEANINGS = {
    "x > 100": LOG.x > 100,
    "x ≥ 100 AND slot = 5": (LOG.x >= 100) & (LOG.slot == 5),
    "(x ≤ 2,000) & (slot≠5)": (LOG.x <= 2000) & (LOG.slot != 5),
    "X over 100, slot at most 6": (LOG.x > 100) & (LOG.slot <= 6),
    "−5 < x ≤ 1e3": (LOG.x > -5) & (LOG.x <= 1000),
    "slot = 4 or 7": LOG.slot.isin([4, 7]),
    "slot NOT IN (4, 7)": ~LOG.slot.isin([4, 7]),
    "slot is a multiple of 2": LOG.slot % 2 == 0,
    "x = (blank)": LOG.x.isna(),
    "x.notna()": LOG.x.notna(),
    "sales country = New Zealand and x < 900": (COUNTRY == "New Zealand") & (LOG.x < 900),
    "sales country = Trinidad and Tobago": COUNTRY == "Trinidad and Tobago",
    "sales_country == “Côte d'Ivoire”": COUNTRY == "Côte d'Ivoire",
    "sales country in [Peru, 'New Zealand']": COUNTRY.isin(["Peru", "New Zealand"]),
    "`sales country` != 'Peru'": COUNTRY != "Peru",
    "code = 007": LOG.code == "007",
    "code != 12": LOG.code != "12",
    "code = >50K": LOG.code == ">50K",
    "date >= 2024-02-01": LOG.date >= "2024-02-01",
    "date <= '2024-02-01'": LOG.date < "2024-02-02",
    "date = 2024-01-10": LOG.date.dt.normalize() == "2024-01-10",
    "2024-01-05 12:00 < date < 2024-03-01": LOG.date.between(
        "2024-01-05 12:01", "2024-02-29 23:59"
    ),
    "date.dt.hour >= 18": LOG.date.dt.hour >= 18,
}
REFUSALS = {
    "slot != '5'": "“slot” holds numbers, and '5' is text",
    "slot in [5, 'six']": "“slot” holds numbers",
    "code > 5": "“code” holds text",
    "date > 5": "“date” holds dates",
    "date != 31/01/2024": "“date” holds dates",
    "date > 2024-02-30": "needs one number, or a date",
    "x > 2024-01-31": "“x” does not hold dates",
    "x > slot": "needs one number",
    "code != slot": "“slot” is a column",
    "x > 5 or x < 2": "cannot be read",
    "slot = 5 or code = 12": "cannot be read",
    "x > 5 and": "needs one number",
    "x ≥": "cannot be read",
}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("orders") / "orders.csv"
    LOG.to_csv(path, index=False)
    return path


@pytest.mark.parametrize("text", MEANINGS)
def test_it_gives_the_same_rows_in_the_library_and_in_the_command(text, command, file):
    expected = MEANINGS[text]
    assert 0 < expected.sum() < len(LOG)
    calibrator = Calibrator(groups=text).fit(LOG, "predicted", "actual")
    calibrator.replay(LOG, "predicted", "actual")
    assert calibrator.report().n[text] == expected.sum()
    found = command.json("run", file, "--group", text, "--method", "split")
    _, group = found["methods"]["split"]["groups"].values()
    assert group["n"] == expected[found["warm_up"] :].sum()


@pytest.mark.parametrize("text", REFUSALS)
def test_it_is_refused_in_both(text, command, file):
    with pytest.raises(InputError, match=REFUSALS[text]):
        Calibrator(groups=text).fit(LOG, "predicted", "actual")
    assert REFUSALS[text] in command.refusal("run", file, "--group", text)


def test_whatever_the_app_prints_can_be_typed_again():
    table = LOG.assign(**{"round number": LOG.index + 1})
    groups = [
        *(typed_group(text, table) for text in MEANINGS),
        *(
            group
            for name in ("sales country", "code", "slot")
            for group in one_per_value(table, name)
        ),
        *quantile_ranges(table, "x", 4),
    ]
    for group in groups:
        printed = (group.name, group.describe(), as_text(group.conditions))
        members = membership_of([group, *(typed_group(text, table) for text in printed)], table)
        assert (members == members[:, :1]).all(), printed
    assert typed_group(every_kth(7).describe(), table).conditions == every_kth(7).conditions


def test_a_column_wins_over_a_condition_of_the_same_name():
    log = LOG.assign(**{"x > 100": LOG.slot})
    calibrator = Calibrator(groups="x > 100").fit(log, "predicted", "actual")
    assert list(calibrator.report().index[1:3]) == ["x > 100 = 4", "x > 100 = 5"]


def test_dates_are_read_by_the_columns_own_clock_and_from_text():
    for dates in (LOG.date.dt.tz_localize("Asia/Tokyo"), LOG.date.astype(str), LOG.date.dt.date):
        table = pd.DataFrame({"date": dates})
        members = membership_of([typed_group("date >= 2024-02-01", table)], table)[:, 0]
        assert np.array_equal(members, LOG.date >= "2024-02-01")
