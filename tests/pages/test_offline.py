"""Explore and Learn as files of their own, in Chromium."""

import sys

import pytest
from playwright.sync_api import expect

from mvp_explorer.experiments import storage
from mvp_explorer.lessons.presets import PRESETS
from mvp_explorer.views.learn.mvp.chapter import MVPChapter
from tests.pages import driver
from tests.pages.test_live import headline_at


@pytest.fixture
def reader(browser):
    """Opens an address. A script error fails, and so does any request but for the page itself."""
    contexts, faults = [], []

    def open_page(address, **how):
        contexts.append(browser.new_context(**{"viewport": {"width": 1280, "height": 720}} | how))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.resource_type == "document" or faults.append(r.url[:80]))
        page.goto(address)
        return driver.Visit(page)

    yield open_page
    for context in contexts:
        context.close()
    assert not [fault for fault in faults if not fault.startswith("data:")]


def type_in(user, label, text):
    field = user.page.get_by_role("textbox", name=label)
    field.fill(text)
    field.press("Enter")
    return field


def test_the_knobs_combine_while_held_and_back_and_reload_keep_the_place(reader, explore_html):
    user = reader(explore_html.as_uri())
    expect(user.headline).to_have_text(headline_at())
    expect(user.page.locator(".knob .curve svg")).to_have_count(4)
    user.grab("Buckets m")
    user.drag("Buckets m", 1)
    expect(user.headline).to_have_text(headline_at(m=1000))
    assert "#" not in user.page.url
    user.page.mouse.up()
    for label in ("Miss rate δ", "Resolution r", "Learning rate η"):
        slider = user.page.get_by_role("slider", name=label)
        slider.press("Home" if label == "Resolution r" else "End")
    moved = headline_at(delta=0.2, m=1000, r=1, eta=1000)
    expect(user.headline).to_have_text(moved)
    user.page.wait_for_url("**&eta=1000")
    user.page.get_by_role("button", name="Calibration").click()
    expect(user.page.locator(".introduction")).to_contain_text("80% of the time. Is it, at every")
    user.page.reload()
    expect(user.page.get_by_text("Coverage by width")).to_be_visible()
    user.page.go_back()
    expect(user.headline).to_have_text(moved)


def test_a_typed_value_snaps_to_the_nearest_and_the_page_says_so(reader, explore_html):
    user = reader(explore_html.as_uri() + "#view=nonsense&m=many&colour=red")
    notice = user.page.get_by_role("status")
    expect(type_in(user, "Buckets m", "900")).to_have_value("1,000")
    expect(notice).to_contain_text("no picture for 900, so it shows the nearest, for 1,000")
    for useless in ("many", ""):
        expect(type_in(user, "Buckets m", useless)).to_have_value("1,000")
        expect(notice).to_have_text("That knob needs a number.")
    expect(user.headline).to_have_text(headline_at(m=1000))
    type_in(user, "Learning rate η", "1000")
    expect(type_in(user, "Learning rate η", "")).to_have_value("")
    assert not notice.count()


def test_it_works_in_a_frame_of_a_static_host_and_fits_a_phone(reader, explore_html):
    frame = '<iframe src="explore.html" sandbox="allow-scripts" style="width: 100%; height: 700px">'
    head = '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
    explore_html.with_name("index.html").write_text(f"{head}{frame}</iframe>")
    host = (sys.executable, "-m", "http.server", "--bind", "localhost")
    with driver.serving(host, explore_html.parent, flags=()) as server:
        user = reader(server.url, viewport={"width": 390, "height": 760}, has_touch=True)
        inner = user.page.frame_locator("iframe")
        knob = inner.get_by_role("slider", name="Buckets m")
        box = knob.bounding_box()
        knob.tap(position={"x": box["width"] - 3, "y": box["height"] - 6})
        expect(inner.locator(".page-headline")).to_have_text(headline_at(m=1000))
        assert inner.locator("html").evaluate("e => e.scrollWidth <= e.clientWidth")
        inner.locator("[data-block=thresholds]").scroll_into_view_if_needed()
        expect(knob).to_be_in_viewport()
        assert user.page.evaluate("history.length") <= 2


def test_a_file_that_was_cut_or_changed_says_so(reader, explore_html, tmp_path):
    damaged = tmp_path / "damaged.html"
    damaged.write_bytes(explore_html.read_bytes().replace(b">H4sI", b">AAAA"))
    expect(reader(damaged.as_uri()).page.locator("main")).to_contain_text("cannot be read")


def test_the_menu_makes_a_file_that_shows_what_the_page_does(visit, reader, tmp_path):
    settings = PRESETS["scenario"].changed(methods=("aci", "split"), delta=0.123)
    user = visit(f"?s={storage.to_token(settings)}")
    user.click("Save and share")
    user.page.get_by_text("Make Explore as one file").click()
    expect(user.page.get_by_test_id("stProgress")).to_contain_text("settings")
    user.page.get_by_role("button", name="Cancel").click()
    user.page.get_by_role("combobox", name="Its knobs").press("Backspace")
    user.settle()
    user.page.get_by_role("combobox", name="Its knobs").press("Backspace")
    user.settle()
    user.page.get_by_text("Make Explore as one file").click()
    with user.page.expect_download() as started:
        user.page.get_by_text("Explore as one file (HTML").click()
    started.value.save_as(tmp_path / "explore.html")
    offline = reader((tmp_path / "explore.html").as_uri())
    expect(offline.headline).to_have_text(user.headline.text_content())
    assert offline.block("scoreboard").text_content() == user.block("scoreboard").text_content()
    expect(offline.page.get_by_role("slider")).to_have_count(2)


def test_learn_goes_from_the_first_chapter_to_the_last(reader, learn_html):
    user = reader(learn_html.as_uri())

    def press(name):
        user.page.get_by_role("button", name=name).first.press("Enter")

    type_in(user, "Miss rate δ", "0.05")
    type_in(user, "Past deliveries n", "18")
    expect(user.headline).to_contain_text("only an unbounded band can promise 95%")
    press("Coverage is random")
    expect(user.page.get_by_role("textbox", name="Miss rate δ")).to_have_value("0.05")
    press("Draw again")
    expect(user.headline).to_contain_text("These 31 bands")
    press("Draw 1,000 times")
    expect(user.headline).to_contain_text("These 1,000 bands")
    press("An average hides")
    user.grab("Traits, rain included")
    user.drag("Traits, rain included", 1)
    expect(user.headline).to_contain_text("9 traits make 512 combinations")
    user.page.mouse.up()
    press("The world shifts")
    press("Step through")
    user.page.keyboard.press("ArrowRight")
    expect(user.block("levels")).to_contain_text("Delivery 152 is")
    press("MVP")
    expect(user.headline).to_contain_text(f"Round {MVPChapter().round}:")
    user.page.goto(learn_html.as_uri() + "?chapter=mvp&round=198")
    press("Play")
    expect(user.headline).to_contain_text("Round 200:")
    expect(user.page.get_by_role("button", name="Step", exact=True)).to_be_disabled()
    expect(user.page.get_by_role("button", name="Play", exact=True)).to_be_visible()
