"""A host that does not look for `st.App` in app.py, and runs it as an ordinary script."""

import sys

import pytest
from playwright.sync_api import expect

from tests.pages import driver
from tests.pages.test_live import headline_at, linked

HOST = """
import sys
from streamlit.web import bootstrap

flags = {"server_port": int(sys.argv[-1]), "server_headless": True}
bootstrap.load_config_options(flags)
bootstrap.run("app.py", False, [], flags)
"""


@pytest.fixture(scope="module")
def server(browser):
    with driver.serving([sys.executable, "-c", HOST]) as started:
        yield started


def test_a_link_to_a_page_works_as_the_first_visit_and_its_chart_loads(visit):
    user = visit("compare")
    expect(user.block("scatter").locator(".point").first).to_be_visible()
    expect(user.page.get_by_role("link", name="Learn")).to_be_visible()
    expect(user.page.get_by_role("link", name="router")).to_have_count(0)
    user.click("Paper")
    user.click("8 Sorted scores")
    user.click("Open in Explore")
    expect(user.headline).to_contain_text("unbounded")


def test_knobs_redraw_on_release_and_nothing_asks_for_a_route(visit):
    user = visit()
    asked = []
    user.page.on("request", lambda request: asked.append(request.url))
    user.page.reload()
    expect(user.headline).to_have_text(headline_at())
    user.settle()
    user.grab("Buckets m")
    user.drag("Buckets m", 1)
    expect(user.page.locator(".grid.fill")).to_have_css("opacity", "0.25")
    user.page.mouse.up()
    expect(user.headline).to_have_text(headline_at(m=1000))
    expect(user.page.locator(".grid.fill")).to_have_css("opacity", "1")
    user.settle()
    assert linked(user).m == 1000
    assert asked and not [url for url in asked if "/live/" in url or "mvp-explorer.js" in url]
