import io

import pandas as pd
from playwright.sync_api import expect

WATCH_FOR_PROGRESS = """() => new MutationObserver(() => {
  window.sawProgress ||= Boolean(document.querySelector("[data-testid=stProgress]"));
}).observe(document.body, { childList: true, subtree: true })"""


def test_sweeps_run_and_open_in_explore(visit):
    user = visit("sensitivity?preset=short-stream")
    expect(user.headline).to_contain_text("MVP’s lowest group runs from")
    assert len(pd.read_csv(io.BytesIO(user.download("CSV")))) == 10 * 10 * 3
    user.click("Which knob matters?")
    expect(user.headline).to_contain_text("m matters here")
    user.click("Trade-off")
    expect(user.block("later")).to_contain_text("Suggested: m =")

    user.click("Rivals at their best")
    expect(user.block("lowest_group")).to_contain_text("ACI, γ = 0.005")
    user.click("One knob")
    user.choose("Knob", "Knob: Horizon")
    user.choose("Figure", "Figure: Lowest stretch")
    expect(user.block("lowest_stretch")).to_contain_text("Horizon")
    expect(user.block("mean_width")).to_be_visible()

    user.click("Two knobs")
    expect(user.block("heat")).to_contain_text("no guarantee")
    user.block("heat").locator(".nsewdrag").click(position={"x": 20, "y": 10}, force=True)
    expect(user.block("groups")).to_be_visible()
    expect(user.page.get_by_text("This is one run, with one seed.")).to_be_visible()
    opened = user.settings
    assert (opened.m, opened.eta, opened.data.length) == (2, 1000, 2000)

    user.page.evaluate(WATCH_FOR_PROGRESS)
    user.page.get_by_role("link", name="Sensitivity").click()
    expect(user.headline).to_contain_text("MVP’s lowest group runs from")
    assert not user.page.evaluate("window.sawProgress")


def test_an_oversized_sweep_is_refused_and_a_long_one_is_abandoned(visit):
    user = visit("sensitivity?preset=hidden-group&redraw=off")
    user.click("Which knob matters?")
    user.click("Seeds and values")
    seeds = user.page.get_by_role("spinbutton", name="Seeds")
    seeds.fill("900")
    seeds.press("Enter")
    expect(user.page.get_by_test_id("stProgress")).to_contain_text("of 16,200 runs")
    expect(user.block("effects")).to_be_visible()
    user.page.keyboard.press("Escape")
    user.page.get_by_text("Two knobs").click()
    expect(user.block("effects")).to_have_count(0)  # or the earlier view's menu would open
    user.page.get_by_text("Seeds and values").click()
    user.type("Values", "40")
    expect(user.alert).to_contain_text("The limits are")
    user.type("Values", "10")
    user.type("Seeds", "2")
    expect(user.block("heat")).to_be_visible()
