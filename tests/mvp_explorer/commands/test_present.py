import io
import re
import zipfile

import numpy as np
import pandas as pd
import pptx
import pytest

from mvp_explorer.experiments import storage
from mvp_explorer.experiments.presenter import Presenter, Prices
from mvp_explorer.lessons.presets import LANDING
from tests.mvp_explorer.lessons.test_talk import about_file

MARKUP = "</script><img src=x>"
ROLES = ("--actual", "sales", "--predicted", "forecast", "--group", "region")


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
    printed = command("present", log, *ROLES, "--delta", 0.2, "--out", out)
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


def parts_of(file):
    """Each XML part of a deck by its name, with those of the charts' workbooks."""
    with zipfile.ZipFile(file) as archive:
        for name in archive.namelist():
            if name.endswith(".xlsx"):
                for inner, text in parts_of(io.BytesIO(archive.read(name))):
                    yield f"{name}/{inner}", text
            elif name.endswith((".xml", ".rels")):
                yield name, archive.read(name).decode()


def test_the_deck_has_real_titles_native_charts_and_notes(command, tmp_path):
    command("present", "--out", tmp_path / "talk.pptx", "--title", "On time", "--drop", "average")
    deck = pptx.Presentation(tmp_path / "talk.pptx")
    opening, *slides = deck.slides
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9, abs=0.001)
    assert opening.shapes.title.text == "On time" and len(slides) == 10
    for slide in slides:
        assert slide.shapes.title.is_placeholder and slide.shapes.title.text.endswith(".")
        is_decision = slide.shapes.title.text.startswith("Switch to")  # figures and steps alone
        assert any(shape.has_chart for shape in slide.shapes) != is_decision
        assert len(slide.notes_slide.notes_text_frame.text) > 80
    with zipfile.ZipFile(tmp_path / "talk.pptx") as archive:
        assert not [name for name in archive.namelist() if name.startswith("ppt/media")]


def test_the_remedys_chart_and_its_workbook_hold_what_the_mended_group_had_before(
    command, tmp_path
):
    command("present", "--out", tmp_path / "talk.pptx")
    groups, remedy = (
        next(shape.chart for shape in slide.shapes if shape.has_chart)
        for slide in list(pptx.Presentation(tmp_path / "talk.pptx").slides)[2:4]
    )
    before, after = remedy.series
    assert before.values == (groups.series[0].values[0], *[None] * 6)
    workbook = io.BytesIO(remedy.part.chart_workbook.xlsx_part.blob)
    sheet = pd.read_excel(workbook, index_col=0, engine="calamine")
    assert sheet.loc["long flights"].tolist() == pytest.approx([before.values[0], after.values[0]])


def test_in_the_deck_a_users_text_stays_text_and_no_row_is_held(command, log, tmp_path):
    names = ("--name-group", "region = north=@SUM(A1)", "--name-group", f"region={MARKUP}==1+1")
    words = ("--today", "http://example.invalid", "--unit", "a\x07b")
    command("present", log, *ROLES, *names, *words, "--out", tmp_path / "talk.pptx")
    parts = dict(parts_of(tmp_path / "talk.pptx"))
    workbooks = "".join(text for name, text in parts.items() if ".xlsx/" in name)
    assert "<t>=1+1</t>" in workbooks and "<t>@SUM(A1)</t>" in workbooks
    assert "example.invalid" in workbooks and not re.findall("<f>|<hyperlink", workbooks)
    everything = "".join(parts.values())
    values = set(pd.read_csv(log)[["sales", "forecast"]].to_numpy(float).ravel())
    cells = {float(cell) for cell in re.findall(r"<(?:c:)?v>(-?[\d.]+)</", everything)}
    assert cells and not cells & values and "secret" not in everything


def test_flags_are_laid_over_the_words_and_prices_of_saved_settings(command, tmp_path):
    presenter = Presenter(title="Saved", currency="€", prices=Prices(width=2, miss_below=7))
    saved = tmp_path / "settings.json"
    saved.write_text(storage.to_json(LANDING.changed(presenter=presenter)), "utf-8")
    flags = ("--price-unit", 3, "--price-unit-above", 5, "--retitle", "groups=Who = let down?")
    command("present", "--settings", saved, *flags, "--out", tmp_path / "talk.html")
    talk = (tmp_path / "talk.html").read_text("utf-8")
    assert "<h2>Saved</h2>" in talk and "<h2>Who = let down?</h2>" in talk
    prices = "€2 per unit of width, €7 per miss below, €5 per unit missed above and €3 per unit"
    assert f"Prices from the presenter: {prices}" in talk


def test_a_report_holds_none_of_the_presenters_prices(command, tmp_path):
    saved = tmp_path / "settings.json"
    presenter = Presenter(priced_by="the secret desk")
    saved.write_text(storage.to_json(LANDING.changed(presenter=presenter)), "utf-8")
    command("run", "--settings", saved, "--out", tmp_path / "report.html")
    assert "secret desk" not in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("wrong", "words", "right"),
    [
        (["--retitle", "end=Thanks"], "decision", ["--retitle", "decision=Thanks"]),
        (["--name-group", "nobody=x"], "“region = north”", ["--name-group", "region=north=x"]),
        (["--price-width", "-1"], "greater than or equal to 0", ["--price-width", "1"]),
        (["--price-width", "nan"], "width", ["--price-width", "0"]),
        (["--unit", "x" * 41], "40", ["--unit", "x" * 40]),
    ],
)
def test_a_wrong_flag_is_told_what_would_work(command, log, tmp_path, wrong, words, right):
    start = ("present", log, *ROLES, "--out", tmp_path / "talk.html")
    assert words in command.refusal(*start, *wrong)
    assert not (tmp_path / "talk.html").exists()
    assert "Written to" in command(*start, *right)


def test_a_shortlists_miss_has_one_price(command, tmp_path):
    start = ("present", "--data", "digits", "--out", tmp_path / "talk.html")
    assert "(--price-miss)" in command.refusal(*start, "--price-miss-above", 5)
    assert "money" in command(*start, "--price-miss", 5)


@pytest.mark.parametrize(
    ("name", "option"), [("model_is_enough.csv", "model"), ("weak_by_age.csv", "mvp")]
)
def test_as_python_plays_the_recommended_method(
    command, cases, tmp_path, monkeypatch, name, option
):
    monkeypatch.chdir(cases)
    command("present", name, "--out", tmp_path / "method.py")
    script = {}
    exec((tmp_path / "method.py").read_text("utf-8"), script)
    chosen = about_file(name, (cases / name).read_bytes()).recommendation
    repeated = script["result"]
    played = repeated.summary.index.drop("given", errors="ignore")  # the file's own intervals
    assert chosen.name == option and list(played) == [chosen.run.name]
    assert list(repeated.groups.index) == [group.name for group in chosen.run.setup.groups]
    assert repeated.summary["coverage"].iloc[0] == chosen.verdict.overall
    assert repeated.summary["mean_width"].iloc[0] == pytest.approx(chosen.verdict.width)
