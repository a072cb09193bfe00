import io
import re
from itertools import cycle

import pptx
import pytest
from mvp_explorer.datasets.regression import Regression
from playwright.sync_api import expect

from mvp_explorer.commands import cli
from mvp_explorer.data.upload.source import Upload
from mvp_explorer.experiments import storage
from mvp_explorer.experiments.settings import Settings

OUTSIDE_THE_SLIDE = """slide => {
  const edge = slide.getBoundingClientRect();
  return [...slide.querySelectorAll("*")].filter((part) => {
    const box = part.getBoundingClientRect();
    const within = box.left > edge.left - 1 && box.right < edge.right + 1
      && box.top > edge.top - 1 && box.bottom < edge.bottom + 1;
    return part.checkVisibility({ visibilityProperty: true }) && part.innerText && !within;
  }).map((part) => part.innerText);
}"""


def title(page):
    return page.locator(".current h2")


def counter(page):
    return page.locator(".current .counter")


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    file = tmp_path_factory.mktemp("talk") / "talk.html"
    assert cli.main(["present", "--out", str(file)]) == 0
    return file


@pytest.fixture
def offline(browser, exported):
    """The exported talk, with no network and no server. It may ask for nothing but itself."""
    context, asked, faults = browser.new_context(offline=True), set(), []
    page = context.new_page()
    page.on("request", lambda request: asked.add(request.url.partition("#")[0]))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.goto(exported.as_uri())
    yield page
    context.close()
    assert {url for url in asked if not url.startswith("data:")} == {exported.as_uri()}
    assert not faults


@pytest.mark.parametrize("size", [(1280, 720), (1024, 768), (390, 800)])
def test_the_exported_talk_turns_by_keys_and_clicker_and_fits(offline, size):
    offline.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    titles = []
    places = [f"{n} / 8" for n in range(1, 9)] + [f"Appendix {n} / 3" for n in range(1, 4)]
    for place, key in zip(places, cycle(["PageDown", "ArrowRight", "Space", "ArrowDown"])):
        expect(counter(offline)).to_have_text(place)
        titles.append(title(offline).inner_text())
        assert offline.locator(".current .slide").evaluate(OUTSIDE_THE_SLIDE) == []
        offline.keyboard.press(key)
    assert len(set(titles)) == 11 and "flights" in titles[0]
    offline.keyboard.press("PageUp")
    offline.reload()
    expect(counter(offline)).to_have_text("Appendix 2 / 3")


def test_the_exported_talk_has_notes_and_a_slider_that_shows_the_price(offline):
    def minutes():
        return float(re.search(r"([\d.]+) minutes", title(offline).inner_text())[1])

    expect(offline.locator(".current aside")).to_be_hidden()
    offline.keyboard.press("n")
    expect(offline.get_by_text("Count the misses with the room")).to_be_visible()
    offline.keyboard.press("End")
    for _ in range(4):
        offline.get_by_role("button", name="Back").click()
    track, widths = offline.get_by_role("slider").bounding_box(), [minutes()]
    level = track["y"] + track["height"] / 2
    offline.mouse.move(track["x"] + track["width"] / 2, level)
    offline.mouse.down()
    for end, promise in ((track["x"], "80%"), (track["x"] + track["width"], "99%")):
        offline.mouse.move(end, level, steps=3)
        assert promise in title(offline).inner_text()  # while the button is still held
        widths.append(minutes())
    offline.mouse.up()
    assert widths[1] < widths[0] < widths[2]
    expect(offline.locator(".stop.chosen b")).to_have_text(f"{widths[2]:g}")
    offline.keyboard.press("-")
    assert "98%" in title(offline).inner_text()
    expect(offline.get_by_role("slider")).not_to_be_focused()
    offline.keyboard.press("ArrowRight")
    expect(counter(offline)).to_have_text("8 / 8")


def test_printed_it_gives_one_scene_per_page(offline):
    offline.keyboard.press("n")
    for paper in ({"prefer_css_page_size": True}, {"format": "A4"}):
        assert len(re.findall(rb"/Type /Page\b", offline.pdf(**paper))) == 11


def open_with(visit, data):
    return visit(f"present?s={storage.to_token(Settings().with_data(data))}")


def saved(user, kind):
    user.click("Save the talk")
    content = user.download(kind)
    close_menu(user)
    return content


def close_menu(user):
    user.page.keyboard.press("Escape")
    user.settle()


def test_the_page_tells_either_story_and_saves_it(visit, exported):
    user = open_with(visit, Regression())
    expect(title(user.page)).to_contain_text("flights")
    assert user.page.get_by_test_id("stMain").evaluate("e => e.scrollHeight <= e.clientHeight")
    user.page.get_by_role("button", name="Next →").click()
    expect(counter(user.page)).to_have_text("2 / 8")
    assert saved(user, "Web page") == exported.read_bytes()
    user.click("The data in Explore")
    expect(title(user.page)).to_contain_text("outcomes")
    user.page.keyboard.press("ArrowRight")
    user.page.keyboard.press("PageDown")
    expect(title(user.page)).to_contain_text("trait A")
    assert title(user.page).inner_text().encode() in saved(user, "Web page")


def test_data_that_cannot_run_is_named_and_the_flights_stay(visit):
    user = open_with(visit, Upload())
    user.click("The data in Explore")
    expect(user.alert).to_contain_text("Choose a file")
    expect(title(user.page)).to_contain_text("flights")
    expect(user.page.get_by_role("button", name="Save the talk")).to_be_in_viewport(ratio=1)


def test_the_decisions_steps_grow_with_the_slide(visit):
    page = visit("present", width=1920, height=1080).page
    steps, caption = (
        page.locator(f"[data-scene=decision] {part}").first.evaluate(
            "element => parseFloat(getComputedStyle(element).fontSize)"
        )
        for part in ("li", ".caption")
    )
    assert steps > 0.7 * caption


def test_the_wheel_reaches_the_editors_last_scene(visit):
    user = visit("present")
    user.click("Edit the talk")
    user.click("Scenes")
    user.page.mouse.wheel(0, 1000)
    expect(user.page.get_by_label("Title of by-width")).to_be_in_viewport(ratio=1)


def test_editing_the_talk_keeps_its_scene_also_through_a_reload(visit):
    user = visit("present")
    scene = user.page.locator(".talk .current")
    for _ in range(2):
        user.page.keyboard.press("PageDown")
    user.click("Edit the talk")
    user.type("Title", "On time")
    expect(counter(user.page)).to_have_text("4 / 9")
    user.click("Prices")
    user.type("Currency", "$")  # which changes the address, but no scene
    user.reload()
    expect(scene).to_have_attribute("data-scene", "groups")


def test_the_presenters_words_and_prices_reach_the_link_and_the_deck(visit):
    user = visit("present")
    user.click("Edit the talk")
    user.type("Title", "Fast <b>and</b> safe")  # its n, f and b are also the talk's keys
    user.page.get_by_label("Name of group 1").press_sequentially("far-off banks")
    user.click("Scenes")
    user.double_click(user.page.get_by_text("Average", exact=True))  # which counts once
    user.click("Prices")
    user.type("Currency", "$")
    user.type("A miss above", "200")
    close_menu(user)
    expect(user.page.locator(".current aside")).to_be_hidden()
    assert user.settings.presenter.dropped == ("average",)

    stranger = visit(user.page.url)
    expect(title(stranger.page)).to_have_text("Fast <b>and</b> safe")
    slides = pptx.Presentation(io.BytesIO(saved(stranger, "PowerPoint"))).slides
    titles = [slide.shapes.title.text for slide in slides]
    assert titles[:7] == stranger.page.locator(".talk h2").all_text_contents()[:7]
    assert "far-off banks" in titles[2] and "$" in titles[6]
    assert b"methods=['adaptive']" in saved(stranger, "As Python")
