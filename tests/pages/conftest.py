import pytest
from playwright.sync_api import expect

from tests.pages import driver

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def server(browser):
    with driver.serving() as started:
        yield started


@pytest.fixture
def visit(browser, server):
    """Opens a path as a new visitor. Script errors, outside requests and tracebacks fail."""
    contexts, faults, logged = [], [], len(server.log.read_text())

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def open_page(path="", width=1280, height=720):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}))
        contexts[-1].route(lambda url: url.startswith("http") and "//localhost:" not in url, refuse)
        page = contexts[-1].new_page()
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(path if "://" in path else f"{server.url}/{path}")
        visitor = driver.Visit(page)
        if not path.startswith("file:"):
            visitor.settle()
        return visitor

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
    assert "Traceback" not in (log := server.log.read_text()[logged:]), log
