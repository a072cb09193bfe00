import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize("path", ["", "sensitivity", "paper", "how", "adversary", "present"])
def test_pages_fit_a_phone(visit, path):
    user = visit(path, width=390, height=800)
    expect(user.page.locator(".chart-plot svg, .drawing, .talk").first).to_be_attached()
    assert user.page.get_by_test_id("stMain").evaluate("e => e.scrollWidth <= e.clientWidth")
