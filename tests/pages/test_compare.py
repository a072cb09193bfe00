from playwright.sync_api import expect


def test_compare_shows_where_a_rival_wins(visit):
    user = visit("compare")
    expect(user.headline).to_contain_text("of 9 data sets")
    expect(
        user.block("league").locator("tr", has_text="GCACI").locator(".good").first
    ).to_be_visible()
    expect(user.block("promises")).to_contain_text("Multiscale MVP (our extension)")
