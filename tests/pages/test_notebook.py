"""The homework notebook and its live Explore, in a real JupyterLab."""

import re
import shutil
import sys

import pytest
from playwright.sync_api import expect

from tests.conftest import ROOT
from tests.pages import driver
from tests.pages.test_live import headline_at

JUPYTERLAB = (
    *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
    "--IdentityProvider.token=homework",
    "--LabApp.expose_app_in_browser=True",
    # Each of these would ask another host.
    "--LabApp.extension_manager=readonly",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
)


@pytest.fixture
def homework(browser, tmp_path, monkeypatch):
    """Open, with all of its cells run."""
    shutil.copy(ROOT / "examples/homework.ipynb", tmp_path)
    for folder in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(folder, str(tmp_path / f".{folder}"))
    faults = []
    with driver.serving(JUPYTERLAB, tmp_path, flags=["--port"]) as server:
        # Tall enough for every cell, since JupyterLab draws only those that are in sight.
        context = browser.new_context(viewport={"width": 1280, "height": 3200})
        context.route(lambda url: "//localhost:" not in url, lambda route: route.abort())
        page = context.new_page()
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: "blob:" in error.stack and faults.append(error.stack))
        page.goto(f"{server.url}/lab/tree/homework.ipynb?token=homework")
        expect(page.locator(".jp-StatusBar-Widget, #jp-main-statusbar").first).to_contain_text(
            "Idle"
        )
        command(page, "notebook:run-all-cells")
        yield driver.Visit(page)
        page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
        context.close()
    assert not faults


def command(page, name):
    page.evaluate("name => jupyterapp.commands.execute(name).then(() => null)", name)


def test_the_homework_runs_and_python_reads_back_a_dragged_knob(homework):
    user, page = homework, homework.page
    outputs = page.locator(".jp-OutputArea")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()  # the last cell's
    assert not page.locator("[data-mime-type='application/vnd.jupyter.error']").count()
    printed = " ".join(outputs.all_inner_texts())
    assert "Error" not in printed
    lesson = " ".join((ROOT / "docs/lesson.md").read_text("utf-8").split())
    watched, protected = re.findall(r"ed: (\d+%) covered, (\d+) minutes wide", printed)
    assert f"both get {watched[0]}. Protected, they get {protected[0]}," in lesson
    assert f"from {watched[1]} to {protected[1]} minutes" in lesson

    expect(user.headline).to_have_text(headline_at())
    expect(page.locator(".knob .curve svg")).to_have_count(4)
    user.grab("Buckets m")
    user.drag("Buckets m", 1)
    expect(user.headline).to_have_text(headline_at(m=1000))
    page.mouse.up()
    expect(page.locator(".quiet-line")).to_contain_text("Also found by a search")

    # A digit is also JupyterLab's shortcut for making a cell a heading.
    field = page.get_by_role("textbox", name="Miss rate δ")
    for typed in ("3", "0.2"):
        field.select_text()
        field.press_sequentially(typed)
        field.press("Enter")
        if typed == "3":
            expect(page.locator(".page-notice")).to_contain_text("must be less than 1")
            expect(field).to_have_value("0.1")
    expect(user.headline).to_have_text(headline_at(m=1000, delta=0.2))

    page.locator(".jp-Cell", has_text="print(explorer.settings)").locator(".cm-content").click()
    command(page, "notebook:run-cell")
    record = outputs.filter(has_text="{'delta': 0.2, 'm': 1000,")
    expect(record).to_contain_text(headline_at(m=1000, delta=0.2))
