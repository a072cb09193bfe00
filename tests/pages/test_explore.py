import io

import pandas as pd
from mvp_explorer.datasets.stock import Stock
from playwright.sync_api import expect

from mvp_core.groups.group import every_kth
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.run import run
from mvp_explorer.experiments.settings import Settings
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.explore.headline import headline_of
from tests.mvp_explorer.data.forecasts import as_csv, forecast_log
from tests.pages import driver

PINS_ON_FIGURES = r"""chart => {
  const pins = [...chart.querySelectorAll("path[fill=none][stroke-width='1.5']")].flatMap((path) =>
    [...path.getAttribute("d").matchAll(/M(\S+) (\S+?)m/g)].map(([, x, y]) =>
      new DOMPoint(x, y).matrixTransform(path.getScreenCTM())));
  if (!pins.length) throw new Error("No pinned mark is drawn.");
  return [...chart.querySelectorAll(".chart-plot text")].filter((text) => {
    const { left, right, top, bottom } = text.getBoundingClientRect();
    // A figure has a space at each end.
    return pins.some(({ x, y }) => x > left + 4 && x < right - 4 && y > top && y < bottom);
  }).map((text) => text.textContent);
}"""


def test_change_the_data_add_a_group_and_move_delta(visit):
    user = visit()
    expect(user.headline).to_have_text(headline_of(run(LANDING)))
    user.click("Stocks")
    expect(user.block("groups")).to_contain_text("Mondays")
    user.click("Edit groups")
    user.choose("Kind of group", "Every k-th round")
    user.click("Add group")
    expect(user.block("group-list")).to_contain_text("every 7th round682")
    user.click("Add group")
    expect(user.alert).to_contain_text("already a group called")
    user.dismiss()
    user.nudge("Miss rate δ")
    stock = LANDING.with_data(Stock()).changed(delta=0.105)
    expected = run(stock.changed(groups=(*run(stock).setup.stream.groups, every_kth(7))))
    expect(user.headline).to_have_text(headline_of(expected))
    lowest = expected.summaries["mvp"].group_coverage.min()
    expect(user.block("scoreboard")).to_contain_text(f"{lowest:.1%}")
    user.click("Edit groups")
    user.click("Edit")
    user.type("Name", "weekly")
    user.click("Protected")
    expect(user.block("groups")).to_contain_text("weekly (watched)")
    user.click("Remove this group")
    expect(user.block("groups")).not_to_contain_text("weekly")
    user.dismiss()
    user.click("Reset")
    expect(user.headline).to_have_text(headline_of(run(LANDING.with_data(Stock()))))


def test_protect_a_weak_spot_and_add_a_typed_condition(visit):
    user = visit()
    found = "airline = 9E, leaving from 16:00"
    user.click("Weak spots")
    expect(user.headline).to_contain_text(f"MVP covers only 83% of “{found}”")
    user.click("Protect")
    expect(user.headline).to_contain_text("Unprotected, the whole group got 81%")
    expect(user.block("group-list")).to_contain_text("airline = 9E")
    user.click("Only watch it")
    expect(user.headline).to_contain_text(f"MVP covers 81% of “{found}”")
    user.click("Remove the group")
    expect(user.block("group-list")).not_to_contain_text("airline = 9E")
    user.click("Edit groups")
    user.type("Type a condition", "miles > 2000 and")
    expect(user.alert).to_contain_text("cannot be read")
    user.type("Type a condition", "miles > 2000 and hour >= 17")
    matching = len(run(LANDING).setup.stream.features.query("miles > 2000 and hour >= 17"))
    expect(user.page.get_by_text(f"It matches {matching:,} of")).to_be_visible()
    user.click("Add group")
    expect(user.block("group-list")).to_contain_text("miles > 2000")


def test_one_click_follows_a_group_unprotects_it_or_splits_by_a_column(visit):
    user = visit()
    expect(user.block("thresholds")).to_contain_text("long flights")
    label = user.block("groups").get_by_text("left late").bounding_box()
    user.page.mouse.click(label["x"] + 5, label["y"] + 5)
    expect(user.block("thresholds")).to_contain_text("left late")
    expect(user.block("widths")).to_contain_text("left late")
    user.page.get_by_role("switch", name="Protect long flights").click()
    expect(user.block("groups")).to_contain_text("long flights (watched)")
    expect(user.headline).to_contain_text("MVP falls short too")
    user.click("Edit groups")
    user.click("weekday")
    expect(user.block("group-list")).to_contain_text("weekday = Sunday")
    expect(user.block("groups")).to_contain_text("other groups")
    user.click("weekday")
    expect(user.block("group-list")).not_to_contain_text("weekday = Sunday")
    user.dismiss()
    user.click("More settings")
    user.type("Horizon", "3")
    expect(user.page.get_by_test_id("stSidebar")).to_contain_text("at least 3 days before")


def test_the_three_pictures_fill_the_window_and_the_controls_are_in_it(visit):
    user = visit()
    for width, height in ((1280, 720), (1920, 1080)):
        user.page.set_viewport_size({"width": width, "height": height})
        user.settle()
        boxes = [user.block(name).bounding_box() for name in ("groups", "thresholds", "widths")]
        assert 0.95 * height < max(box["y"] + box["height"] for box in boxes) <= height
        listing = user.block("group-list").bounding_box()
        assert listing["y"] + listing["height"] <= height
    assert sum(box["width"] * box["height"] for box in boxes) > 1920 * 1080 / 2


def test_zoom_survives_a_change_and_the_replay_covers_what_is_to_come(visit):
    user = visit()
    thresholds = user.block("thresholds")
    expect(thresholds).to_contain_text("Nov")
    box = thresholds.locator(".chart-area").bounding_box()
    user.page.mouse.move(box["x"] + 60, box["y"] + 60)
    user.page.mouse.down()
    user.page.mouse.move(box["x"] + 140, box["y"] + 100, steps=4)
    user.page.mouse.up()
    before = user.headline.inner_text()
    user.nudge("Buckets m", "End")
    expect(user.headline).not_to_have_text(before, use_inner_text=True)
    expect(thresholds).to_contain_text("May")
    expect(thresholds).not_to_contain_text("Nov")
    thresholds.get_by_text("Reset zoom").click()
    expect(thresholds).to_contain_text("Nov")
    user.click("Over time")
    covers = user.page.locator(".chart-cover").locator("visible=true")
    expect(covers).to_have_count(0)
    user.click("Play")
    user.click("Pause")
    expect(covers).to_have_count(2)


def test_bad_settings_are_explained_and_the_last_result_fades(visit):
    user = visit()
    pictures = user.page.locator(".grid.fill")
    user.type("Buckets m", "1")
    expect(user.alert).to_contain_text("Buckets m must be greater than or equal to 2")
    expect(user.page.get_by_role("textbox", name="Buckets m")).to_have_value("40")
    expect(pictures).to_have_css("opacity", "1")
    user.click("More settings")
    user.type("Warm-up rounds", "29999")
    expect(user.alert).to_contain_text("Shorten")
    expect(pictures).to_have_css("opacity", "0.25")
    user.dismiss()
    user.click("More data")
    user.choose("Data set", "Stock volatility, any ticker")
    user.type("Ticker", "no such")
    expect(user.alert).to_contain_text("is not a ticker")
    expect(user.block("scoreboard")).to_be_visible()


def test_every_view_pinning_and_chart_downloads(visit):
    user = visit()
    views = {"Over time": "rolling", "Sets": "intervals-mvp", "Calibration": "cells"}
    for view, block in {**views, "Table": "group-table", "Overview": "groups"}.items():
        user.click(view)
        expect(user.block(block).locator("svg, table").first).to_be_visible()
    user.click("Pin")
    user.nudge("Buckets m")
    expect(user.block("scoreboard")).to_contain_text("Pinned: Buckets m = 40")
    user.type("Buckets m", "8")
    assert not user.block("groups").evaluate(PINS_ON_FIGURES)
    assert user.download("PNG").startswith(b"\x89PNG")
    assert b"long flights" in user.download("SVG")


def test_calibration_follows_a_dragged_knob_and_its_small_print_stays_open(visit):
    user = visit()
    user.click("Calibration")
    expect(user.headline).to_contain_text("ACI covers only 84% with its narrowest fifth")
    bound = user.block("small-print").get_by_text("Theorem 3.1")
    expect(bound).to_be_hidden()
    user.block("small-print").locator("summary").click()
    user.grab("Buckets m")
    user.drag("Buckets m", 1)
    expect(user.block("cells")).to_contain_text("of its 1,000 buckets")
    expect(user.headline).to_contain_text("MVP covers only 71%")
    expect(bound).to_be_visible()
    user.page.mouse.up()


def test_stocks_export_the_bands_that_they_show(visit):
    user = visit()
    user.click("Stocks")
    expect(user.block("widths")).to_contain_text("Mean width (% return)")
    user.click("Save and share")
    exported = pd.read_csv(io.BytesIO(user.download("Groups (CSV)")))
    width = exported["mvp_band_mean_finite_width"][0]
    expect(user.block("scoreboard")).to_contain_text(f"{width:.3g}")


def test_a_link_and_a_file_restore_everything_on_a_new_server(visit):
    saved = Settings(groups=(every_kth(3),), seed=7, methods=("multiscale", "aci"))
    user = visit(f"?s={storage.to_token(saved)}")
    user.type("Miss rate δ", "0.15")
    expected = headline_of(run(saved.changed(delta=0.15)))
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
    expect(stranger.headline).to_have_text(headline_of(run(LANDING)))
    stranger.click("Save and share")
    stranger.upload("settings.json", b"{")
    expect(stranger.alert).to_contain_text("not valid JSON")
    stranger.upload("settings.json", file)
    expect(stranger.headline).to_have_text(expected)


def test_an_upload_agrees_with_the_command_and_its_text_stays_text(visit, command, tmp_path):
    name = "<img src=x onerror=a()>*b*"
    log = forecast_log(2000).replace("Zürich", name).rename(columns={"region": "r"})
    log.loc[log["date"] == log["date"].max(), "actual"] = None
    (tmp_path / "log.csv").write_bytes(as_csv(log))
    expected = command.json("run", tmp_path / "log.csv")
    user = visit()
    user.click("Your own data")
    user.upload("log.csv", as_csv(log))
    expect(user.headline).to_have_text(expected["headline"])
    expect(user.headline).to_contain_text(name)
    expect(user.block("group-list")).to_contain_text(name)
    expect(user.block("groups")).to_contain_text("<img src=")
    expect(user.block("thresholds")).to_be_in_viewport(ratio=1)
    user.click("Save and share")
    groups = pd.read_csv(io.BytesIO(user.download("Groups (CSV)")), engine="pyarrow").set_index(
        "group"
    )
    for method, figures in expected["methods"].items():
        coverage = {group: own["coverage"] for group, own in figures["groups"].items()}
        assert groups[f"{method}_coverage"].to_dict() == coverage

    assert (
        len(pd.read_csv(io.BytesIO(user.download("Forecasts (CSV)"))))
        == len(expected["forecasts"])
        > 0
    )

    (tmp_path / "report.html").write_bytes(user.download("Report (HTML)"))
    report = visit((tmp_path / "report.html").as_uri())
    expect(report.block("groups")).to_contain_text("<img src=")
    expect(report.page.locator(".headline")).to_have_text(expected["headline"])
    assert report.page.locator(".chart-plot > *").count() >= 10

    stranger = visit(user.page.url)
    expect(stranger.page.get_by_text("please provide that file")).to_be_visible()
    expect(stranger.headline).to_have_count(0)
    stranger.upload("log.csv", as_csv(log))
    expect(stranger.headline).to_have_text(expected["headline"])


def test_an_ambiguous_upload_is_settled_on_the_page(visit):
    log = forecast_log(1200)
    user = visit()
    user.click("Your own data")
    user.upload("log.csv", as_csv(log[log["date"].dt.day <= 12], date_format="%d/%m/%Y"))
    expect(user.alert).to_contain_text("date order")
    user.click("More")
    user.choose("Date order", "dmy")
    expect(user.block("groups")).to_contain_text("region = NA")
    expect(user.alert).to_have_count(0)
