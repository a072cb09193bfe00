import re

import numpy as np
import pandas as pd
import pytest

MARKUP = "</script><img src=x>"


@pytest.fixture
def log(tmp_path):
    random = np.random.default_rng(0)
    forecast = random.uniform(50_000, 90_000, 600).round()
    table = {
        "customer": [f"secret-{row}" for row in range(600)],
        "region": random.choice(["north", MARKUP], 600),
        "sales": forecast + random.normal(0, 50, 600).round(),
        "forecast": forecast,
    }
    pd.DataFrame(table).to_csv(tmp_path / "log.csv", index=False)
    return tmp_path / "log.csv"


def test_the_talk_takes_runs_flags_and_holds_none_of_the_rows(command, log, tmp_path):
    out = tmp_path / "talk.html"
    roles = ("--actual", "sales", "--predicted", "forecast", "--group", "region")
    printed = command("present", log, *roles, "--delta", 0.2, "--out", out)
    talk = re.sub(r"base64,[^)]+", "", out.read_text("utf-8"))
    assert "8 in 10 outcomes" in talk and "units of sales" in talk
    assert printed.partition(". ")[0] in talk.partition('data-scene="decision"')[2]
    assert MARKUP not in talk and "&lt;/script&gt;&lt;img src=x&gt;" in talk
    values = pd.read_csv(log)[["sales", "forecast"]].to_numpy(int).ravel()
    assert "secret" not in talk and talk.count('class="case"') == 20
    assert not [value for value in values if f"{value}" in talk or f"{value:,}" in talk]


def test_the_talk_replaces_no_input_and_needs_its_name(command, log):
    assert "is an input" in command.refusal("present", log, "--out", log)
    assert ".html" in command.refusal("present", log, "--out", log.with_suffix(".pdf"))
    assert "--out" in command.refusal("present", log)
