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
    user.click("Why η and r matter little")
    expect(user.headline).to_contain_text("the line stays put")
    user.click("Why it works")
    user.page.get_by_role("button", name="Play", exact=True).click()
    expect(user.headline).to_contain_text(f"Round {instructive + 7}:")
    expect(user.block("potential").locator(".js-plotly-plot")).to_be_visible()
