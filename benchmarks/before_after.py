"""Explore's speed against that of an earlier commit, which runs with its own requirements."""

import io
import os
import re
import subprocess
import sys
import tempfile
import venv
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.dashboard import KNOBS, pictures_a_second
from benchmarks.timing import Measurements, compared, verdict
from tests.pages import driver

BEFORE = os.environ.get("MVP_BEFORE", "c58c987")
_REPEATS = 5
_CLASS_WAIT = re.compile(r"wait for a picture \|.*\| ([\d.]+) s ")


@dataclass
class _Checkout:
    folder: Path
    python: str
    rates: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))  # by knob
    class_waits: list[float] = field(default_factory=list)

    def drag_each_knob(self, browser: Browser) -> None:
        command = (self.python, "-m", "streamlit", "run", "app.py")
        with (
            driver.serving(command, self.folder) as server,
            browser.new_context(viewport={"width": 1280, "height": 720}) as context,
        ):
            user = driver.Visit(context.new_page())
            user.page.goto(server.url)
            user.page.wait_for_selector(".knob .curve svg", timeout=300_000)
            for knob in KNOBS:
                user.grab(knob)
                self.rates[knob].append(pictures_a_second(user, knob))
                user.page.mouse.up()
                user.click("Reset")

    def teach_a_class(self) -> None:
        """Each commit's own benchmark knows how its page reports a release."""
        command = [self.python, "-m", "benchmarks", "classroom"]
        printed = subprocess.check_output(command, cwd=self.folder, encoding="utf-8")
        found = _CLASS_WAIT.search(printed)
        assert found, printed
        self.class_waits.append(float(found[1]))


def rows() -> Measurements:
    now = _Checkout(driver.ROOT, sys.executable)
    with tempfile.TemporaryDirectory() as scratch, driver.chromium() as browser:
        before = _installed(BEFORE, Path(scratch))
        for _ in range(_REPEATS):
            for checkout in (before, now):
                checkout.drag_each_knob(browser)
                checkout.teach_a_class()
    for knob in KNOBS:
        ratio, measured = compared(now.rates[knob], before.rates[knob])
        name = f"Pictures a second, dragging {knob[-1]}, against {BEFORE}"
        yield name, "≥ 1.4×", measured, verdict(ratio >= 1.4)
    ratio, measured = compared(now.class_waits, before.class_waits, unit=" s")
    name = f"A class’s 95th-percentile wait for a picture, against {BEFORE}"
    yield name, "≤ 0.5×", measured, verdict(ratio <= 0.5)


def _installed(commit: str, scratch: Path) -> _Checkout:
    folder = scratch / "checkout"
    archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=driver.ROOT)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    venv.create(scratch / "venv", with_pip=True)
    programs = scratch / "venv" / "bin"
    install = [str(programs / "pip"), "install", "--quiet", "-e", ".[benchmarks]"]
    subprocess.run(install, cwd=folder, check=True)
    subprocess.run([programs / "mvp-explorer", "warm"], check=True, stdout=subprocess.DEVNULL)
    return _Checkout(folder, str(programs / "python"))
