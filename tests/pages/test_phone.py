import pytest
from playwright.sync_api import expect

from mvp_explorer.experiments import storage


@pytest.mark.parametrize("path", ["", "sensitivity", "paper", "how", "adversary", "present"])
def test_pages_fit_a_phone(visit, path):
    user = visit(path, width=390, height=800)
    expect(user.page.locator(".chart-plot svg, .drawing, .talk").first).to_be_attached()
    assert user.page.get_by_test_id("stMain").evaluate("e => e.scrollWidth <= e.clientWidth")


def test_a_knob_and_its_chart_are_on_screen_together(visit):
    user = visit(width=390, height=720)
    knob = user.block("docked-knob").get_by_role("slider")
    chart = user.block("groups")
    expect(knob).to_be_in_viewport(ratio=1)
    box = chart.bounding_box()
    assert box["y"] + box["height"] <= user.block("docked-knob").bounding_box()["y"]
    before = chart.text_content()
    place = knob.bounding_box()
    user.page.mouse.move(place["x"] + place["width"] - 3, place["y"] + place["height"] - 6)
    user.page.mouse.down()
    expect(chart).not_to_have_text(before)
    user.page.mouse.up()
    user.settle()
    user.page.get_by_role("button", name="Show Miss rate δ").click()
    knob.press("ArrowRight")
    expect(user.page.locator(".introduction")).to_contain_text("89.5%")
    user.settle()
    settings = storage.from_token(user.page.url.partition("s=")[2])
    assert (settings.m, settings.delta) == (1000, 0.105)
