from playwright.sync_api import expect

from mvp_explorer.data.upload.source import Upload
from tests.mvp_explorer.data.forecasts import as_csv
from tests.mvp_explorer.data.upload.detect.spellings import spelled


def test_a_question_is_answered_with_one_click(visit, command, tmp_path):
    name = "*load* [MW] :red[x]"
    content = as_csv(spelled(f"date=date, raw=twin, {name}=actual, forecast=good"))
    (tmp_path / "log.csv").write_bytes(content)
    methods = [f"--method={method}" for method in Upload.suits["methods"]]
    expected = command.json("run", tmp_path / "log.csv", "--actual", name, *methods)
    user = visit()
    user.click("Your own data")
    user.upload("log.csv", content)
    expect(user.page.get_by_text("Which column holds the outcome")).not_to_contain_text("--")
    expect(user.headline).to_have_count(0)
    user.click(f"“forecast” predicts “{name}”")
    expect(user.headline).to_have_text(expected["headline"])
    expect(user.page.get_by_text(expected["notes"][0]).first).to_be_visible()


def test_a_question_about_timing_is_answered_by_a_button(visit, shared):
    path = shared / "data/cases/run_date_and_lead_hours.csv"
    user = visit()
    user.click("Your own data")
    user.upload(path.name, path.read_bytes())
    user.click("Outcomes come hours later")
    expect(user.block("notes")).to_contain_text("“leadtime” hours later")
