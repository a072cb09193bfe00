from playwright.sync_api import expect


def test_the_adversary_plays_by_hand_and_by_strategy(visit):
    user = visit("adversary")
    user.click("Play this round")
    expect(user.headline).to_contain_text("Round 1: you got past MVP")
    user.choose("Strategy", "Always the same score")
    user.click("Unleash for 2,000 rounds")
    expect(user.page.get_by_text("smoothness assumption")).to_be_visible()
    expect(user.block("verdicts")).to_contain_text("Cheater")
