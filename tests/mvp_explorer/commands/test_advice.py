"""Every refusal that names a flag is provoked, and each piece of its advice is followed."""

import ast
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from tests.conftest import ROOT
from tests.mvp_explorer.data.forecasts import forecast_log

pytestmark = pytest.mark.slow

LOG = forecast_log(400)
DAY = pd.Timedelta(days=1)
RNG = np.random.default_rng(0)
CHANCE = RNG.random(400).round(3)
WON = 1 * (RNG.random(400) < CHANCE)
PRICES = pd.DataFrame({"date": LOG.date, "close": 100 * np.exp(RNG.normal(0, 0.01, 400).cumsum())})
CLASSES = pd.DataFrame({"label": WON, "probability": CHANCE, "plan": LOG.region})


def with_dates(pattern):
    return LOG.assign(date=LOG.date.dt.strftime(pattern))


def with_cell(table, column, value):
    return table.assign(**{column: table[column].astype(str).mask(table.index == 7, value)})


def early_days(pattern):
    """Dates that can be read day first or month first, and are uneven either way."""
    days = pd.to_datetime({"year": 2010, "month": RNG.integers(1, 13, 400), "day": 1})
    return LOG.assign(date=(days + RNG.integers(0, 12, 400) * DAY).dt.strftime(pattern))


# The table, the flags that are refused, some words of the refusal, and the flags of each remedy.
# A remedy takes the place of a flag of the same name.
CASES = [
    (LOG, "--where region", "--where takes", ["--where region=NA"]),
    (LOG, "--set side", "--set takes", ["--set side=upper"]),
    (LOG.assign(a=900, b=1500), "--lower a", "Give --score", ["--upper b --actual actual"]),
    (LOG, "--horizon 399", "delay is too long", ["--horizon 30", "--horizon 0"]),
    (LOG, "--scale series", "A scale for each", ["--series region"]),
    (LOG, "--floor 1000", "no set could cover", ["--floor 0"]),
    (LOG, "--leave-out 5..9", "Write the range", ["--leave-out 2021-01-01..2021-01-20"]),
    (LOG, "--made region", "holds neither dates", ["--made none"]),
    (LOG, "--target actual --train 390", "Once the model knows", ["--train 100"]),
    (LOG, "--target actual --horizon 345", "Once the model knows", ["--horizon 5"]),
    (LOG.assign(lead=2), "--lead-after-date days --made none", "column of leads", ["--made lead"]),
    (
        LOG.assign(cutoff=LOG.date + DAY),
        "--made cutoff",
        "A forecast is made before",
        ["--date cutoff --made date", "--made none"],
    ),
    (
        LOG.assign(date=range(400), cutoff=LOG.date),
        "--date date --made cutoff",
        "cannot be compared",
        ["--made none"],
    ),
    (
        LOG.assign(cutoff=LOG.date - DAY),
        "--made cutoff --order shuffle",
        "needs the rows in date order",
        ["--order date"],
    ),
    (
        LOG.drop(columns="date").assign(n=range(400)),
        "--order date",
        "needs a date column",
        ["--date n"],
    ),
    (with_cell(LOG, "date", "14:05"), "", "play them so", ["--order file"]),
    (with_dates("%b-%d"), "", "play them so", ["--order file"]),
    (with_dates("%d/%m/%Y"), "--date-order mdy", "another date order", ["--date-order dmy"]),
    (early_days("%d/%m/%Y"), "", "are ambiguous", ["--date-order dmy", "--date-order mdy"]),
    (early_days("%d%m%Y"), "", "are ambiguous", ["--date-order dmy", "--date-order mdy"]),
    (
        LOG.assign(
            actual=(LOG.actual + 1000).map("{:,.0f}".format),
            predicted=(LOG.predicted + 1000).map("{:,.0f}".format),
        ),
        "",
        "Choose the decimal mark",
        ["--decimal point", "--decimal comma"],
    ),
    (
        LOG.assign(actual=LOG.actual * 1e6).rename(columns={"actual": "zz"}),
        "",
        "There are no outcomes",
        ["--actual zz"],
    ),
    (PRICES, "--window 390", "history is too short", ["--window 100"]),
    (
        PRICES.rename(columns={"close": "a"}).assign(b=WON + 0.5),
        "--prices",
        "closing price",
        ["--prices a"],
    ),
    (
        pd.concat([PRICES.assign(ticker="A"), PRICES[:3].assign(close=101, ticker="B")]),
        "",
        "repeated with another price",
        ["--where ticker=A"],
    ),
    (
        with_cell(CLASSES, "label", "2"),
        "--label label --probability probability",
        "One probability serves two",
        ["--where label=0 --where label=1"],
    ),
    (
        CLASSES.rename(columns={"probability": "zz"}).assign(age=CHANCE * 90),
        "--label label",
        "No columns of class probabilities",
        ["--probability zz"],
    ),
]
# These name only the flag that was given, or ask for the command's own arguments. Then come those
# that have tests of their own below.
WITHOUT_A_CASE = (
    "--help`",
    "does not apply to this data set",
    "Give a data FILE",
    "--vary:",
    "so it cannot be ignored",
    "cannot be the header",
    "series; the limit is",
    "Class data needs one array",
    "It can be watched",
    "The file has no header",
    # Those of the talk are followed in test_present.py.
    "--retitle takes",
    "--name-group takes",
    "miss has no side",
    # That of the export is in test_offline.py.
    "takes only --out",
)


# What an answer may still run into. Each has its own advice, above.
SECOND_STEPS = ("history is too short", "One probability serves two")


def replaced(flags, remedy):
    def pairs(text):
        return [shlex.split(f"--{part}") for part in f" {text}".split(" --")[1:]]

    new = pairs(remedy)
    kept = [pair for pair in pairs(flags) if pair[0] not in {flag for flag, *_ in new}]
    return [word for pair in kept + new for word in pair]


@pytest.mark.parametrize(("table", "flags", "words", "remedies"), CASES, ids=[c[2] for c in CASES])
def test_advice_works_when_it_is_followed(command, tmp_path, table, flags, words, remedies):
    table.to_csv(file := tmp_path / "table.csv", index=False)
    refusal = command.refusal("run", file, *shlex.split(flags))
    assert words in refusal
    for remedy in remedies:
        assert remedy.split()[0] in refusal
        assert command.json("run", file, "--method", "split", *replaced(flags, remedy))["rounds"]


def test_no_refusal_that_names_a_flag_is_without_a_case():
    known = [words for _, _, words, _ in CASES] + list(WITHOUT_A_CASE)
    for source in (ROOT / "mvp_explorer").rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Raise) and re.search(r"--[a-z{]", text := ast.unparse(node)):
                assert any(words in text for words in known), text


def test_every_choice_that_a_question_offers_runs(command, cases):
    asked = 0
    for file in sorted(cases.glob("*.csv")):
        if file.stat().st_size < 60_000 and (refusal := command.refusal_if_any("run", file)):
            for flags in refusal.partition("Choose with: ")[2].split("; or "):
                if flags.strip():
                    asked += 1
                    again = command.refusal_if_any("run", file, *shlex.split(flags))
                    assert not again or any(w in again for w in SECOND_STEPS), (file.name, flags)
    assert asked > 20


def test_prices_with_a_bad_date_are_not_told_to_ignore_their_dates(command, cases, tmp_path):
    refusal = command.refusal("run", cases / "quote_row.csv")
    assert "--" not in refusal and "empty the cell" in refusal
    text = (cases / "quote_row.csv").read_text().replace("14:05", "")
    (tmp_path / "emptied.csv").write_text(text)
    assert command.json("run", tmp_path / "emptied.csv")["rounds"]


def test_one_date_is_no_timeline_and_each_win_is_offered_with_its_own_chance(command, cases):
    offers = re.findall(
        r"--label (\w+)_Won --probability (\w+)_Win", command.refusal("run", cases / "one_date.csv")
    )
    assert offers == [("Home", "Home"), ("Away", "Away")]
    flags = ("--label", "Home_Won", "--probability", "Home_WinProbability")
    named = command.json("run", cases / "one_date.csv", *flags, "--date", "forecastdate")
    assert "no timeline" in " ".join(named["notes"])


def test_too_many_series_can_be_taken_as_none(command, tmp_path, monkeypatch):
    monkeypatch.setattr("mvp_explorer.data.upload.series.MAX_SERIES", 2)
    LOG.to_csv(file := tmp_path / "log.csv", index=False)
    assert "(--series none)" in command.refusal("run", file, "--series", "region")
    assert command("run", file, "--series", "none")


def test_probabilities_without_labels_take_them_from_a_second_file(command, tmp_path):
    np.save(tmp_path / "p.npy", np.c_[1 - CHANCE, CHANCE])
    np.save(tmp_path / "y.npy", WON)
    assert "(--labels FILE)" in command.refusal("run", tmp_path / "p.npy")
    assert command("run", tmp_path / "p.npy", "--labels", tmp_path / "y.npy")


def test_a_group_within_a_class_can_be_watched(command, tmp_path):
    CLASSES.to_csv(file := tmp_path / "classes.csv", index=False)
    group = "label == 1 and confidence > 0.7"
    assert "(--watch)" in command.refusal("run", file, "--group", group)
    assert "> 0.7 (watched)" in command("run", file, "--watch", group)


def test_columns_without_a_header_can_be_named_by_their_place(command, tmp_path):
    table = LOG[["actual", "predicted"]].assign(other=LOG.actual[::-1].to_numpy(), last=CHANCE)
    table.to_csv(file := tmp_path / "bare.csv", index=False, header=False)
    example = re.search(r"as in (--actual .*')\.", command.refusal("run", file))[1]
    assert command("run", file, *shlex.split(example))
