import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from datasets.adversarial import Sorted
from experiments import storage
from experiments.run import run
from experiments.settings import Settings
from lessons.walkthrough import Step
from views import findings


def test_sweeps_run_scrub_and_open_in_explore(visit):
    user = visit("sensitivity?preset=short-stream")
    expect(user.headline).to_contain_text("MVP’s worst-group error runs from")
    assert len(pd.read_csv(io.BytesIO(user.download("CSV")))) == 10 * 10 * 3
    user.click("Which knob matters here?")
    expect(user.headline).to_contain_text("m matters here")
    user.click("Trade-off")
    expect(user.block("later")).to_contain_text("Suggested: m =")

    user.click("Scrub")
    before, slider = user.block("scoreboard").inner_text(), user.page.locator(".player input")
    box = slider.bounding_box()
    slider.hover()
    user.page.mouse.down()
    user.page.mouse.move(box["x"] + box["width"], box["y"], steps=5)
    expect(user.page.locator(".player output")).to_have_text("1,000")
    assert user.block("scoreboard").inner_text() != before
    user.page.mouse.up()

    user.click("Two knobs")
    expect(user.block("heat")).to_contain_text("no guarantee")
    user.block("heat").locator(".nsewdrag").click(position={"x": 20, "y": 10}, force=True)
    expect(user.block("groups")).to_be_visible()
    opened = storage.from_token(user.page.url.partition("?s=")[2])
    assert (opened.m, opened.eta, opened.data.length) == (2, 1000, 2000)


def test_an_oversized_sweep_is_refused_and_a_long_one_is_abandoned(visit):
    user = visit("sensitivity")
    user.click("Which knob matters here?")
    seeds = user.page.get_by_role("spinbutton", name="Seeds")
    seeds.fill("900")
    seeds.press("Enter")
    expect(user.page.get_by_test_id("stProgress")).to_contain_text("of 16,200 runs")
    expect(user.block("effects")).to_be_visible()
    user.click("Two knobs")
    expect(user.alert).to_contain_text("would take about")
    user.type("Seeds", "2")
    expect(user.block("heat")).to_be_visible()


def test_the_paper_page_runs_stops_and_opens_in_explore(visit):
    user = visit("paper")
    expect(user.headline).to_contain_text("Reproduced")
    user.click("Full")
    user.page.get_by_role("button", name="Start").click()
    expect(user.page.get_by_test_id("stProgress")).to_contain_text("of 500 trials")
    user.click("Stop")
    expect(user.page.get_by_role("button", name="Start")).to_be_visible()
    user.click("Quick")
    user.choose("Experiment", "8. Sorted adversarial scores")
    expect(user.block("checks")).to_contain_text("1.839")
    user.click("Open in Explore")
    opened = run(Settings(data=Sorted(), normalize=False))
    expect(user.headline).to_have_text(findings.headline(opened))


@pytest.mark.parametrize("path", ["", "paper"])
def test_a_shift_between_states_takes_one_file_for_each(visit, shared, path):
    user = visit(path)
    if path:
        user.choose("Experiment", "5. An unknown shift between states")
    else:
        user.choose("Data set", "Income, moving to another state")
        user.click("Data options")
    user.choose("Data from", "A file")
    for name in ("tx2018.csv", "ma2018.csv"):
        user.upload(name, (shared / "data/acs" / name).read_bytes())
    expect(user.page.get_by_text("Texas, the scored rounds from Massachusetts")).to_be_visible()
    expect(user.alert).to_have_count(0)


def test_compare_shows_where_a_rival_wins(visit):
    user = visit("compare")
    expect(user.headline).to_contain_text("of 9 data sets")
    expect(
        user.block("league").locator("tr", has_text="GCACI").locator(".good").first
    ).to_be_visible()
    expect(user.block("promises")).to_contain_text("Multiscale MVP (our extension)")


def test_the_walkthrough_steps_both_ways_and_plays(visit):
    user = visit("how")
    for button, number in (("Step 100", 101), ("Step 10", 111), ("Back", 110)):
        user.click(button)
        expect(user.headline).to_have_text(Step(number).headline)
    user.page.keyboard.press("ArrowRight")
    user.click("Show the formulas")
    expect(user.block("stages")).to_contain_text(Step(111).stages()[2].formula)
    user.click("Reset")
    user.page.get_by_role("button", name="Play").click()
    expect(user.headline).to_contain_text(re.compile(r"Round ([3-9]|\d\d+):"))
    user.click("Pause")
    expect(user.page.get_by_role("button", name="Play")).to_be_visible()


def test_the_adversary_plays_by_hand_and_by_strategy(visit):
    user = visit("adversary")
    user.click("Play this round")
    expect(user.headline).to_contain_text("Round 1: you got past MVP")
    user.choose("Strategy", "Always the same score")
    user.click("Unleash for 2,000 rounds")
    expect(user.page.get_by_text("smoothness assumption")).to_be_visible()
    expect(user.block("verdicts")).to_contain_text("Cheater")


@pytest.mark.parametrize("source", ["Wages and stock prices", "The data in Explore"])
def test_the_talk_turns_by_keyboard_and_fits_the_screen(visit, source):
    user, headlines = visit("present"), []
    user.click(source)
    for scene, key in enumerate(["PageDown", "ArrowRight"] * 4, 1):
        expect(user.page.locator(".counter")).to_have_text(f"{scene} / 8")
        expect(user.page.locator(".js-plotly-plot")).to_have_count(1)
        headlines.append(user.block("headline").inner_text())
        assert user.page.get_by_test_id("stMain").evaluate("e => e.scrollHeight <= e.clientHeight")
        user.page.keyboard.press(key)
    user.page.keyboard.press("PageUp")
    expect(user.block("headline")).to_have_text(headlines[6])
    assert len(set(headlines)) == 8 and ("trait A" in headlines[1]) == ("Explore" in source)


@pytest.mark.parametrize("path", ["", "sensitivity", "paper", "how", "present"])
def test_pages_fit_a_phone(visit, path):
    user = visit(path, width=390, height=800)
    expect(user.page.locator(".js-plotly-plot").first).to_be_attached()
    assert user.page.get_by_test_id("stMain").evaluate("e => e.scrollWidth <= e.clientWidth")
