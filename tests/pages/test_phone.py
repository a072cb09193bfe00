import pytest
from playwright.sync_api import expect

IS_ON_TOP = """alert => {
  const { x, y } = alert.getBoundingClientRect();
  alert.style.pointerEvents = "auto";
  return document.elementFromPoint(x + 20, y + 10) === alert;
}"""


@pytest.mark.parametrize(
    "path", ["", "sensitivity", "paper", "learn", "how", "adversary", "present"]
)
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
    assert (user.settings.m, user.settings.delta) == (1000, 0.105)


def test_the_side_panel_hides_no_refusal_and_closes_behind_a_chosen_page(visit):
    user = visit(width=390, height=720)
    panel = user.page.get_by_test_id("stSidebar")
    for _ in range(8):
        user.page.keyboard.press("Tab")
        expect(panel.locator(":focus")).to_have_count(0)
    user.page.get_by_test_id("stExpandSidebarButton").click()
    field = panel.get_by_role("textbox", name="Buckets m")
    field.fill("1")
    field.press("Enter")
    expect(user.alert).to_be_in_viewport(ratio=1)
    assert user.alert.evaluate(IS_ON_TOP)
    panel.get_by_role("link", name="Sensitivity").click()
    user.settle()
    expect(panel).to_have_attribute("data-collapsed", "true")


def test_the_map_of_two_knobs_has_a_scale_in_place_of_its_figures(visit):
    user = visit("sensitivity?preset=short-stream&sweep=Two+knobs", width=390, height=800)
    expect(user.block("heat").locator(".colorbar")).to_be_attached()
    expect(user.block("heat").locator(".heatmap-label")).to_have_count(0)
