import pytest
from playwright.sync_api import expect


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
    assert len(set(headlines)) == 8 and ("long flights" in headlines[1]) == ("Explore" in source)
