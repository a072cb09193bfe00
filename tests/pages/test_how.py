import re

from playwright.sync_api import expect

from lessons.walkthrough import Step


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
