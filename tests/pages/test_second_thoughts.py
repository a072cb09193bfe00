"""Menus, double clicks, Back and reloads, none of which may lose or change a user's work."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from mvp_explorer.experiments.run import run
from mvp_explorer.lessons.presets import LANDING
from mvp_explorer.views.explore.headline import headline_of
from tests.mvp_explorer.data.forecasts import forecast_log
from tests.pages.driver import ROOT

DELIVERIES = ROOT / "docs/tutorial/deliveries.csv"


def workbook(**sheets):
    content = io.BytesIO()
    with pd.ExcelWriter(content) as book:
        for name, table in sheets.items():
            table.to_excel(book, sheet_name=name, index=False)
    return content.getvalue()


def look_into_more(user):
    user.click("Weak spots")
    user.click("More")
    user.dismiss()
    user.click("Overview")


def test_looking_into_the_files_menu_changes_nothing(visit):
    user = visit()
    user.upload_file(DELIVERIES)
    before = user.settings
    user.click("Your file")
    look_into_more(user)
    assert user.settings == before
    expect(user.alert).to_have_count(0)


def test_a_corrected_column_and_a_floor_outlast_a_look_and_go_with_back(visit):
    log = forecast_log(600)
    user = visit()
    user.upload("log.xlsx", workbook(log=log.assign(rival=log["predicted"] + 5)))
    user.click("Your file")
    user.choose("Predicted", "rival")
    user.click("More")
    user.type("Floor", "0,5")
    user.dismiss()
    corrected = user.settings
    assert (corrected.data.roles.predicted, corrected.data.floor) == ("rival", 0.5)
    look_into_more(user)
    assert user.settings == corrected
    user.click("Save and share")
    rounds = pd.read_csv(io.BytesIO(user.download("Rounds (CSV)")))
    assert rounds["predicted"].tolist() == pytest.approx(log["predicted"] + 5)
    user.dismiss()
    for _ in range(3):  # the two views, and then the floor
        user.back()
    look_into_more(user)  # the closed menu still held the floor
    assert user.settings == corrected.changed(data=corrected.data.changed(floor=None))


@pytest.mark.parametrize("counted", [True, False])
def test_a_double_click_acts_once(visit, counted):
    user = visit("?view=Weak+spots")
    usual = len(run(LANDING).setup.groups) - 1
    user.double_click(user.page.get_by_role("button", name="Protect", exact=True).first, counted)
    assert len(user.settings.groups) == usual + 1
    user.double_click(user.page.get_by_role("switch", name="Protect long flights"), counted)
    assert [group.name for group in user.settings.groups if not group.protected] == ["long flights"]
    user.click("Edit groups")
    user.click("Edit")
    user.double_click(user.page.get_by_role("button", name="Remove this group"), counted)
    assert len(user.settings.groups) == usual


def test_a_double_click_on_one_of_streamlits_switches_acts_once(visit):
    user = visit()
    user.click("Methods")
    user.double_click(user.page.get_by_text("POGO", exact=True))
    assert user.settings.methods == (*LANDING.methods, "pogo")


def test_a_button_that_steps_takes_both_clicks(visit):
    user = visit("how?round=10")
    user.double_click(user.page.get_by_role("button", name="Step", exact=True))
    assert user.address("round") == "12"


def test_back_undoes_one_act_and_forward_does_it_again(visit):
    user = visit()
    user.type("Buckets m", "10")
    user.click("Stocks")
    user.click("Learn")
    user.back()
    expect(user.block("widths")).to_contain_text("% return")
    user.back()
    expect(user.headline).to_have_text(headline_of(run(LANDING.changed(m=10))))
    user.back()
    expect(user.page.get_by_role("textbox", name="Buckets m")).to_have_value("40")
    assert user.settings == LANDING
    user.page.go_forward()
    expect(user.page.get_by_role("textbox", name="Buckets m")).to_have_value("10")


@pytest.mark.parametrize(
    ("path", "clicks"),
    [
        ("", ["Calibration"]),
        ("sensitivity?preset=short-stream", ["Which knob matters?"]),
        ("paper?experiment=1", ["← All nine", "8 Sorted scores"]),
        ("compare", ["Lowest stretch", "Sorted scores"]),
        ("how", ["Step 100", "When η and r matter"]),
    ],
)
def test_a_reload_keeps_the_place(visit, path, clicks):
    user = visit(path)
    opening = user.headline.inner_text()
    for text in clicks:
        user.click(text)
    said = user.headline.inner_text()
    assert said != opening
    user.reload()
    expect(user.headline).to_have_text(said, use_inner_text=True)


def test_an_address_that_was_edited_by_hand_opens_the_usual_place(visit):
    user = visit("?view=Nonsense&experiment=12&round=x&=y&z")
    expect(user.headline).to_have_text(headline_of(run(LANDING)))


def test_a_reload_keeps_the_talks_data_and_scene_for_this_browser_alone(visit):
    user = visit()
    user.upload_file(DELIVERIES)
    user.click("Present")
    user.click("The data in Explore")
    for _ in range(3):
        user.page.keyboard.press("PageDown")
    scene = user.page.locator(".current")
    title = scene.locator("h2").inner_text()
    user.reload()
    expect(scene.locator("h2")).to_have_text(title)
    expect(scene.locator("footer")).to_contain_text("deliveries.csv")

    stranger = visit(user.page.url)
    expect(stranger.page.get_by_text("please provide that file")).to_be_visible()
    expect(stranger.page.locator(".talk")).to_have_count(0)
    stranger.upload_file(DELIVERIES)
    expect(stranger.page.locator(".current h2")).to_have_text(title)


def test_each_file_has_its_own_groups_and_gets_them_back(visit, shared):
    right, other = (shared / f"data/cases/{name}.csv" for name in ("weak_by_age", "other_regions"))
    user = visit("?view=Weak+spots")
    user.upload_file(right)
    user.click("Protect")
    protected = user.settings
    user.upload_file(other)
    assert user.settings.groups is None
    expect(user.block("group-list")).not_to_contain_text("empty")
    user.back()
    assert user.settings == protected
    expect(user.block("group-list")).to_contain_text(protected.groups[-1].name)

    stranger = visit(user.page.url)
    stranger.upload_file(other)
    expect(stranger.alert).to_contain_text("This is not the “weak_by_age.csv”")
    assert stranger.settings.groups is None
    stranger.upload_file(right)
    assert stranger.settings == protected


def test_ones_own_groups_come_back_after_a_run_from_another_page(visit):
    user = visit("?view=Weak+spots&experiment=8")
    user.upload_file(DELIVERIES)
    user.click("Protect")
    own = user.settings
    user.click("Paper")
    user.click("Open in Explore")
    user.click("Your own data")
    assert (user.settings.data, user.settings.groups) == (own.data, own.groups)


def test_a_corrected_file_keeps_its_groups_but_no_search_found_them_in_it(visit):
    user = visit("?view=Weak+spots")
    user.upload_file(DELIVERIES)
    user.click("Protect")
    groups = user.settings.groups
    assert groups[-1].found
    user.upload(DELIVERIES.name, b"date,area")
    expect(user.alert).to_contain_text("no rows")
    user.upload(DELIVERIES.name, DELIVERIES.read_bytes().rsplit(b"\n", 30)[0])
    assert [group.name for group in user.settings.groups] == [group.name for group in groups]
    assert not user.settings.groups[-1].found


def test_each_sheet_has_its_own_groups(visit):
    log = forecast_log(600)
    user = visit()
    user.upload("log.xlsx", workbook(first=log, second=log[:500].replace("Zürich", "Bern")))
    user.page.get_by_role("switch", name="Protect region = Zürich").click()
    user.settle()
    groups = user.settings.groups
    user.click("Your file")
    user.click("More")
    user.choose("Sheet", "second")
    expect(user.block("group-list")).to_contain_text("Bern")
    assert user.settings.groups is None
    user.choose("Sheet", "first")
    assert user.settings.groups == groups
