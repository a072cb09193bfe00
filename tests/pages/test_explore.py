import io

import pandas as pd
from playwright.sync_api import expect

from datasets.stock import Stock
from experiments import storage
from experiments.run import run
from experiments.settings import Settings
from mvp_core.groups import every_kth
from tests.datasets.forecasts import as_csv, forecast_log
from tests.pages import driver
from views import findings


def test_change_the_data_add_a_group_and_move_delta(visit):
    user = visit()
    expect(user.headline).to_have_text(findings.headline(run(Settings())))
    user.choose("Data set", "Stock volatility")
    expect(user.block("groups")).to_contain_text("Mondays")
    user.click("Groups")
    user.choose("Kind of group", "Every k-th round")
    user.click("Add group")
    expect(user.block("groups")).to_contain_text("every 7th round · 682")
    user.click("Add group")
    expect(user.alert).to_contain_text("already a group called")
    user.nudge("Miss rate δ")
    stock = Settings(data=Stock(), delta=0.15)
    expected = run(stock.changed(groups=(*run(stock).setup.stream.groups, every_kth(7))))
    expect(user.headline).to_have_text(findings.headline(expected))
    expect(user.block("scoreboard")).to_contain_text(f"{expected.summaries['mvp'].coverage:.1%}")
    user.click("Edit")
    user.type("Name", "weekly")
    user.click("Protected")
    expect(user.block("groups")).to_contain_text("weekly (watched)")
    user.click("Remove this group")
    expect(user.block("groups")).not_to_contain_text("weekly")
    user.click("Reset")
    expect(user.headline).to_have_text(findings.headline(run(Settings(data=Stock()))))


def test_zoom_survives_a_change_and_the_replay_moves_the_groups(visit):
    user = visit()
    expect(user.block("thresholds")).to_contain_text("Round")
    box = user.block("thresholds").locator(".stage").bounding_box()
    user.page.mouse.move(box["x"] + 150, box["y"] + 40)
    user.page.mouse.down()
    user.page.mouse.move(box["x"] + 300, box["y"] + 140, steps=4)
    user.page.mouse.up()
    expect(user.block("thresholds").get_by_text("Reset zoom")).to_be_visible()
    zoom, before = user.plotted("thresholds", "plot.layout.xaxis.range"), user.headline.inner_text()
    user.nudge("Buckets m", "End")
    expect(user.headline).not_to_have_text(before)
    assert user.plotted("thresholds", "plot.layout.xaxis.range") == zoom and zoom[1] < 19_000
    final = user.plotted("groups", "plot._fullData[2].x[1]")
    user.click("Play")
    user.click("Pause")
    expect(user.page.locator(".player output")).not_to_have_text("to round 20,000")
    assert user.plotted("groups", "plot._fullData[2].x[1]") != final


def test_bad_settings_are_explained_and_the_result_stays(visit):
    user = visit()
    user.click("More settings")
    user.type("Buckets m", "1")
    expect(user.alert).to_contain_text("greater than or equal to 2")
    user.type("Warm-up rounds", "19999")
    expect(user.alert).to_contain_text("Shorten it")
    expect(user.block("scoreboard")).to_be_visible()
    user.choose("Data set", "Stock volatility, any ticker")
    user.type("Ticker", "no such")
    expect(user.alert).to_contain_text("is not a ticker")
    expect(user.block("scoreboard")).to_be_visible()


def test_every_view_pinning_and_chart_downloads(visit):
    user = visit()
    views = {"Over time": "rolling", "Sets": "intervals-mvp", "Calibration": "cells"}
    for view, block in {**views, "Table": "group-table", "Overview": "groups"}.items():
        user.click(view)
        expect(user.block(block)).to_be_visible()
    user.click("Pin")
    user.nudge("Buckets m")
    expect(user.block("scoreboard")).to_contain_text("Pinned: Buckets m = 40")
    assert user.download("PNG").startswith(b"\x89PNG")
    assert b"trait A = yes" in user.download("SVG")


def test_a_link_and_a_file_restore_everything_on_a_new_server(visit):
    saved = Settings(groups=(every_kth(3),), seed=7, methods=("multiscale", "aci"))
    user = visit(f"?s={storage.to_token(saved)}")
    user.nudge("Miss rate δ")
    expected = findings.headline(run(saved.changed(delta=0.15)))
    expect(user.headline).to_have_text(expected)
    user.click("Save and share")
    file = user.download("Settings (JSON)")
    assert storage.from_json(file) == saved.changed(delta=0.15)
    with driver.serving() as other:
        expect(visit(f"{other.url}/?{user.page.url.partition('?')[2]}").headline).to_have_text(
            expected
        )
    stranger = visit("?s=broken")
    expect(stranger.alert).to_contain_text("link is broken")
    expect(stranger.headline).to_have_text(findings.headline(run(Settings())))
    stranger.click("Save and share")
    stranger.upload("settings.json", b"{")
    expect(stranger.alert).to_contain_text("not valid JSON")
    stranger.upload("settings.json", file)
    expect(stranger.headline).to_have_text(expected)


def test_an_upload_agrees_with_the_command_and_its_text_stays_text(visit, command, tmp_path):
    name = "<img src=x onerror=a()>*b*"
    log = forecast_log(2000).replace("Zürich", name).rename(columns={"region": "r"})
    (tmp_path / "log.csv").write_bytes(as_csv(log))
    expected = command.json("run", tmp_path / "log.csv")
    user = visit()
    user.choose("Data set", "Your own data")
    user.upload("log.csv", as_csv(log))
    expect(user.headline).to_have_text(expected["headline"])
    expect(user.headline).to_contain_text(name)
    expect(user.block("groups")).to_contain_text(name)
    user.click("Save and share")
    groups = pd.read_csv(io.BytesIO(user.download("Groups (CSV)"))).set_index("group")
    for method, figures in expected["methods"].items():
        coverage = {group: own["coverage"] for group, own in figures["groups"].items()}
        assert groups[f"{method}_coverage"].to_dict() == coverage

    (tmp_path / "report.html").write_bytes(user.download("Report (HTML)"))
    report = visit((tmp_path / "report.html").as_uri())
    expect(report.block("groups")).to_contain_text(name)
    expect(report.page.locator(".headline")).to_have_text(expected["headline"])
    assert report.page.locator(".js-plotly-plot").count() >= 6

    stranger = visit(user.page.url)
    expect(stranger.page.get_by_text("please provide that file")).to_be_visible()
    expect(stranger.headline).to_have_count(0)
    stranger.upload("log.csv", as_csv(log))
    expect(stranger.headline).to_have_text(expected["headline"])


def test_an_ambiguous_upload_is_settled_on_the_page(visit):
    log = forecast_log(1200)
    user = visit()
    user.choose("Data set", "Your own data")
    user.upload("log.csv", as_csv(log[log["date"].dt.day <= 12], date_format="%d/%m/%Y"))
    expect(user.alert).to_contain_text("date order")
    user.click("More")
    user.choose("Date order", "dmy")
    expect(user.block("groups")).to_contain_text("region = NA")
    expect(user.alert).to_have_count(0)
