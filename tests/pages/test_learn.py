from playwright.sync_api import expect

from mvp_explorer.lessons.learn.walkthrough import Round, next_instructive_round, opening


def test_the_walkthrough_jumps_steps_and_plays(visit):
    user, instructive = visit("how"), next_instructive_round(opening())
    expect(user.headline).to_have_text(Round(opening()).headline)
    user.click("Next telling round")
    for _ in range(5):  # faster than the server answers
        user.page.keyboard.press("ArrowRight")
    expect(user.headline).to_have_text(Round(instructive + 5).headline)
    user.click("Formulas")
    expect(user.page.locator(".formula")).to_have_count(4)
    user.page.get_by_role("button", name="Play", exact=True).click()
    expect(user.headline).to_contain_text(f"Round {instructive + 7}:")
    user.page.get_by_role("button", name="When η and r matter").click()
    expect(user.headline).to_contain_text("At η = 1,000 it is")


def test_a_knob_redraws_while_held_and_its_value_outlasts_a_refusal_and_a_reload(visit):
    user = visit("learn")
    user.grab("Past deliveries n")
    user.drag("Past deliveries n", 0)
    expect(user.headline).to_contain_text("only an unbounded band")
    assert not user.address("n")
    user.page.mouse.up()
    user.settle()
    user.type("Past deliveries n", "501")
    expect(user.alert).to_contain_text("less than or equal to 500")
    expect(user.page.get_by_role("textbox", name="Past deliveries n")).to_have_value("1")
    user.reload()
    expect(user.headline).to_contain_text("smallest of 1,")
    user.back()
    expect(user.headline).to_contain_text("Take the 46th of 50")


def test_the_histogram_fills_in_and_aci_is_stepped(visit):
    user = visit("learn?chapter=luck")
    user.double_click(user.page.get_by_role("button", name="Draw again"))
    expect(user.headline).to_contain_text("These 32 bands")
    user.page.get_by_role("button", name="Draw 1,000 times").click()
    expect(user.page.locator("[data-playing=true]")).to_be_attached()
    early = user.block("histogram").inner_html()
    expect(user.page.locator("[data-playing=true]")).to_have_count(0)
    assert user.block("histogram").inner_html() != early
    user.page.get_by_role("button", name="The world shifts").click()
    user.click("Step through")
    user.page.keyboard.press("ArrowRight")
    expect(user.block("levels")).to_contain_text("Delivery 152 is")
