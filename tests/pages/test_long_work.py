"""Long work asks first, and stops when it is cancelled or left."""

import time

import psutil
from playwright.sync_api import expect

from mvp_explorer.data.registry import data_set
from mvp_explorer.experiments import storage
from mvp_explorer.lessons.presets import LANDING
from tests.pages import driver

LONG_SWEEP = "sensitivity?sweep=Two+knobs&seeds=1000"
LONG_RUN = LANDING.with_data(data_set("drift", length=2_000_000)).changed(
    methods=("multiscale", "aci", "dtaci"), m=10_000, lookback=100_000
)


def start(user):
    expect(user.page.get_by_text("would take about")).to_be_visible()
    user.page.get_by_role("button", name="Start").click()
    expect(user.page.get_by_test_id("stProgress")).to_be_visible()


def comes_to_rest(server):
    """Long before the work could have ended."""
    process = psutil.Process(server.pid)
    deadline = time.monotonic() + 25
    while time.monotonic() < deadline:
        if process.cpu_percent(interval=1) < 10:
            return True
    return False


def test_a_sweep_stops_when_it_is_cancelled_and_when_its_visitor_leaves(visit, server):
    user = visit(f"{LONG_SWEEP}&values=14")
    start(user)
    user.page.get_by_role("button", name="Cancel").click()
    expect(user.page.get_by_text("The sweep is cancelled.")).to_be_visible()
    assert comes_to_rest(server)
    user.page.get_by_role("button", name="Start").click()
    expect(user.block("heat")).to_be_visible()
    user.page.close()
    assert comes_to_rest(server)


def test_a_run_stops_when_it_is_cancelled_and_when_its_visitor_leaves(visit, server):
    user = visit(f"?s={storage.to_token(LONG_RUN)}")
    start(user)
    user.page.get_by_role("button", name="Cancel").click()
    expect(user.page.get_by_text("The run is cancelled.")).to_be_visible()
    assert comes_to_rest(server)
    user.page.get_by_role("button", name="Start").click()
    expect(user.page.get_by_test_id("stProgress")).to_contain_text("Playing")
    user.page.close()
    assert comes_to_rest(server)


def test_a_sweep_follows_a_run_that_could_be_cancelled(visit, server):
    slow = LONG_RUN.changed(data=data_set("drift", length=200_000), methods=("mvp", "aci"), m=40)
    user = visit(f"sensitivity?s={storage.to_token(slow)}&seeds=1000&redraw=off")
    start(user)
    user.page.get_by_role("button", name="Cancel").click()
    expect(user.page.get_by_text("The sweep is cancelled.")).to_be_visible()


def test_a_visit_that_was_left_is_forgotten_with_its_file(visit):
    log = driver.ROOT / "docs/tutorial/deliveries.csv"
    with driver.serving([*driver.DASHBOARD, "--server.disconnectedSessionTTL", "8"]) as server:
        user = visit(server.url)
        user.upload_file(log)
        link = user.page.url
        user.page.goto("about:blank")
        user.page.wait_for_timeout(15_000)
        user.page.goto(link)
        expect(user.page.get_by_text("please provide that file")).to_be_visible()
        assert "Traceback" not in server.log.read_text()
