from playwright.sync_api import expect

from mvp_explorer.lessons.adversary import MIN_ROUNDS


def test_the_adversary_plays_by_mouse_by_key_and_by_attack(visit):
    user = visit("adversary")
    chart = user.page.locator(".group-chart").first
    pad = chart.locator(".pad").bounding_box()

    def play(score):
        user.page.mouse.click(pad["x"] + 50, pad["y"] + (1 - score) * pad["height"])

    play(0.4)
    expect(user.headline).to_have_text("Round 1: your 0.40 in A got past MVP and GCACI.")
    expect(chart.locator(".end:has(.missed)")).to_have_text(["MVPmissed", "GCACImissed"])
    for _ in range(MIN_ROUNDS - 1):  # faster than the server answers
        play(0.9)
    expect(user.page.locator(".won").first).to_contain_text(f"round {MIN_ROUNDS}, by hand")
    user.page.keyboard.press("ArrowDown")
    user.page.keyboard.press("Enter")
    expect(user.headline).to_contain_text(f"Round {MIN_ROUNDS + 1}: your 0.85 in A")

    user.click("Undo")
    user.reload()
    expect(user.headline).to_contain_text(f"Round {MIN_ROUNDS}: your 0.90 in A")

    user.click("Aim at MVP")
    user.page.get_by_role("button", name="Start the attack").click()
    expect(user.page.locator("[data-playing=true]")).to_contain_text("Aim at MVP, round")
    expect(user.page.locator("[data-playing=false]")).to_contain_text("smoothness assumption")
    user.click("Start again")
    expect(user.page.locator(".won")).to_have_count(0)
